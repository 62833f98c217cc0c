"""Sorting and counting. Strings are compared once per lexicon entry; the matches are then sorted as numbers."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xmlcorpus.cqp.results.fields import Attribute, Field, Stretches, bounds
from xmlcorpus.cqp.results.result import UNSET, Result, first_of_runs
from xmlcorpus.model.corpus import Corpus, Ints

_SIGNED = bytes(byte ^ 0x80 for byte in range(256))


class Key:
    """The values of a field as something to sort by. `reverse` reads them from the last letter to the first.

    The order is that of the code points, or with `as_lexicon` that of a CWB lexicon, where `ä` comes before `A`.
    """

    def __init__(
        self, corpus: Corpus, result: Result, field: Field, reverse: bool = False, *, as_lexicon: bool = False
    ) -> None:
        if field.attribute is None:
            raise field.place.error(f"name an attribute, as in '{field} lemma'")
        self._attribute = Attribute(corpus, field.attribute, field.place)
        self.flags, self._reverse, self._size = field.flags, reverse, corpus.size
        self._collation = _signed_bytes if as_lexicon else None
        first, last, known = bounds(result, field)
        if field.is_one_token:
            ones = np.broadcast_to(1, len(result))
            self._stretches = Stretches(np.where(known, first, UNSET), ones, ones)
            return
        known &= (np.maximum(first, last) >= 0) & (np.minimum(first, last) < corpus.size)
        # What is not there is one token without a value, and so counts with the values that are empty.
        sides = (last, first) if reverse else (first, last)
        first, last = (np.where(known, np.clip(side, 0, corpus.size - 1), UNSET) for side in sides)
        self._stretches = Stretches(first, abs(last - first) + 1, np.where(last < first, -1, 1))

    def texts(self, rows: Ints) -> list[str]:
        texts: list[str] = []
        for part in self._stretches.only(rows).batches():
            tokens = self._attribute.texts(part.positions(), self.flags)
            texts += part.joined([token[::-1] for token in tokens] if self._reverse else tokens)
        return texts

    def ranks(self, *, folded: bool = True) -> Ints:
        """A number for each match, below 2³¹, that sorts as its value does."""
        firsts, lengths, steps = self._stretches
        table = self._token_ranks(self.flags if folded else "")
        bits = max(int(table.max()).bit_length(), 1)
        if (longest := int(lengths.max(initial=1))) == 1:
            return table.take(self._attribute.ids(firsts))
        if longest * bits < 63:
            keys = table.take(self._attribute.ids(firsts))
            for n in range(1, longest):
                keys = keys << bits | table.take(self._attribute.ids(firsts + n * steps)) * (lengths > n)
            return _dense(keys)[1]
        at_once = max((62 - len(firsts).bit_length()) // bits, 1)
        ranks, rows, depth = np.zeros(len(firsts), np.int64), np.arange(len(firsts)), 0
        # Each round looks at as many more tokens as fit into a number, and only for the matches that are still tied.
        while len(rows) and (longest := int((length := lengths[rows]).max())) > depth:
            keys, first, step = ranks[rows], firsts[rows], steps[rows]
            for n in range(depth, depth := min(depth + at_once, longest)):
                keys = keys << bits | table[self._attribute.ids(first + n * step)] * (length > n)
            order = np.argsort(keys)
            rows, new = rows[order], first_of_runs(keys[order])
            before, lines = ranks[rows], np.arange(len(rows))
            ranks[rows] = (
                before + np.maximum.accumulate(lines * new) - np.maximum.accumulate(lines * first_of_runs(before))
            )
            tied = ~(new & np.append(new[1:], True))
            rows = rows[tied & (lengths[rows] >= depth)]
        return ranks

    def _token_ranks(self, flags: str) -> Ints:
        """The rank of each id that occurs, from 1. The last entry is for the id -1."""
        seen = np.full(self._attribute.kinds + 1, self._stretches.lengths.sum() > 8 * self._attribute.kinds)
        if not seen[0]:
            for part in self._stretches.batches():
                seen[self._attribute.ids(part.positions())] = True
        used = np.flatnonzero(seen[:-1])
        strings = self._attribute.strings(used, flags)
        strings = [*([string[::-1] for string in strings] if self._reverse else strings), ""]
        ranks = {string: n for n, string in enumerate(sorted(set(strings), key=self._collation), 1)}
        table = np.zeros(len(seen), np.int64)
        table[np.append(used, -1)] = list(map(ranks.__getitem__, strings))
        return table

    def sorted(self, descending: bool = False) -> tuple[Ints, Ints]:
        """The matches in order, and their ranks in that order. What the flags make equal is sorted without them."""
        ranks = self.ranks()
        order = _order(ranks) if not self.flags else _order(ranks, _order(self.ranks(folded=False)))
        order = order[::-1] if descending else order
        return order, ranks[order]


def _dense(keys: Ints) -> tuple[Ints, Ints]:
    """One row for each distinct key in ascending order, and for each row the rank of its key."""
    from xmlcorpus.model.loops import numbered  # Not above, since it brings the compiler with it.

    rows, numbers = numbered(keys)
    order = np.argsort(keys[rows])
    ranks = np.empty(len(rows), np.int64)
    ranks[order] = np.arange(len(rows))
    return rows[order], ranks.take(numbers)


def _signed_bytes(text: str) -> bytes:
    """CQP sorts a missing value by the word that it prints for it."""
    return (text + "\0" if text else "(none)").encode().translate(_SIGNED)


def _order(ranks: Ints, ties: Ints | None = None) -> Ints:
    """A stable sort, several times as fast as `argsort`. Equal ranks stay in the order `ties`."""
    keys = (ranks if ties is None else ranks[ties]).astype(np.int64) << 32 | np.arange(len(ranks))
    keys.sort()
    order: Ints = keys & 0xFFFFFFFF
    return order if ties is None else ties[order]


class Counts(NamedTuple):
    """The distinct values among the sorted matches, the most frequent first: each has `sizes` lines from `lines` on."""

    order: Ints
    lines: Ints
    sizes: Ints

    @property
    def examples(self) -> Ints:
        """One match for each value."""
        return self.order[self.lines]


def _most_frequent(order: Ints, lines: Ints, sizes: Ints, least: int) -> Counts:
    lines, sizes = lines[sizes >= least], sizes[sizes >= least]
    frequent = _order(sizes.max(initial=0) - sizes)
    return Counts(order, lines[frequent], sizes[frequent])


def count(key: Key, least: int = 1, descending: bool = False) -> Counts:
    order, ranks = key.sorted(descending)
    lines = np.flatnonzero(first_of_runs(ranks))
    return _most_frequent(order, lines, np.diff(lines, append=len(order)), least)


def cross_count(keys: Sequence[Key], least: int = 1, regions: Ints | None = None) -> Counts:
    """The combinations of the values of several keys, with one line for each. Ties are in the order of the values.

    Given the number of each match's region, a combination counts once in each.
    """
    ranks = keys[0].ranks()
    for key in keys[1:-1]:
        ranks = _dense(ranks << 32 | key.ranks())[1]
    examples, ranks = _dense(ranks << 32 | keys[-1].ranks() if len(keys) > 1 else ranks)
    if regions is not None:
        ranks = ranks[_dense(ranks << 32 | regions)[0]]
    return _most_frequent(examples, np.arange(len(examples)), np.bincount(ranks), least)


def grouped(counts: Counts, key: Key) -> Counts:
    """The same counts with those together that agree in `key`, its most frequent value first."""
    ranks = key.ranks()
    groups = ranks[counts.examples]
    order = np.lexsort((groups, -np.bincount(ranks)[groups]))
    return Counts(counts.order, counts.lines[order], counts.sizes[order])
