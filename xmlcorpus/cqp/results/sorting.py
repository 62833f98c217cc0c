"""Sorting and counting. Strings are compared once per lexicon entry; the matches are then sorted as numbers."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xmlcorpus.cqp.results.fields import Attribute, Field, Stretches, bounds
from xmlcorpus.cqp.results.result import Result, first_of_runs
from xmlcorpus.model.corpus import Corpus, Ints


class Key:
    """The values of a field as something to sort by. `reverse` reads them from the last letter to the first."""

    def __init__(self, corpus: Corpus, result: Result, field: Field, reverse: bool = False) -> None:
        if field.attribute is None:
            raise field.place.error(f"name an attribute, as in '{field} lemma'")
        self._attribute = Attribute(corpus, field.attribute, field.place)
        self._flags, self._reverse, self._size = field.flags, reverse, corpus.size
        first, last, known = bounds(result, field)
        known &= (np.maximum(first, last) >= 0) & (np.minimum(first, last) < corpus.size)
        first, last = (np.clip(side, 0, corpus.size - 1) for side in ((last, first) if reverse else (first, last)))
        self._stretches = Stretches(first, (abs(last - first) + 1) * known, np.where(last < first, -1, 1))

    def texts(self, rows: Ints) -> list[str]:
        texts: list[str] = []
        for part in self._stretches.only(rows).batches():
            tokens = self._attribute.texts(part.positions(), self._flags)
            texts += part.joined([token[::-1] for token in tokens] if self._reverse else tokens)
        return texts

    def ranks(self, *, folded: bool = True) -> Ints:
        """A number for each match, below the number of matches, that sorts as its value does."""
        firsts, lengths, steps = self._stretches
        table = self._token_ranks(self._flags if folded else "")
        bits = max(int(table.max()).bit_length(), 1)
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
        seen = np.full(self._attribute.kinds + 1, self._stretches.lengths.sum() > self._size)
        if not seen[0]:
            for part in self._stretches.batches():
                seen[self._attribute.ids(part.positions())] = True
        used = np.flatnonzero(seen[:-1])
        strings = self._attribute.strings(used, flags)
        strings = [*([string[::-1] for string in strings] if self._reverse else strings), ""]
        ranks = {string: n for n, string in enumerate(sorted(set(strings)), 1)}
        table = np.zeros(len(seen), np.int64)
        table[np.append(used, -1)] = list(map(ranks.__getitem__, strings))
        if not self._stretches.lengths.all() and self._stretches.lengths.max() == 1:
            table[table == 1] = 0  # An empty value looks the same as a missing token, so the two are counted as one.
        return table

    def sorted(self, descending: bool = False) -> tuple[Ints, Ints]:
        """The matches in order, and their ranks in that order. What the flags make equal is sorted without them."""
        ranks = self.ranks()
        order = _order(ranks) if not self._flags else _order(ranks, _order(self.ranks(folded=False)))
        order = order[::-1] if descending else order
        return order, ranks[order]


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


def _counts(order: Ints, ranks: Ints, least: int) -> Counts:
    lines = np.flatnonzero(first_of_runs(ranks))
    sizes = np.diff(lines, append=len(order))
    lines, sizes = lines[sizes >= least], sizes[sizes >= least]
    frequent = _order(len(order) - sizes)
    return Counts(order, lines[frequent], sizes[frequent])


def count(key: Key, least: int = 1, descending: bool = False) -> Counts:
    return _counts(*key.sorted(descending), least)


def cross_count(keys: Sequence[Key], least: int = 1) -> Counts:
    """The combinations of the values of several keys. Ties are in the order of the values."""
    ranks = [key.ranks() for key in keys]
    order = _order(ranks[-1])
    for other in ranks[-2::-1]:
        order = _order(other, order)
    new = np.any([first_of_runs(other[order]) for other in ranks], axis=0)
    return _counts(order, np.cumsum(new), least)


def grouped(counts: Counts, key: Key) -> Counts:
    """The same counts with those together that agree in `key`, its most frequent value first."""
    ranks = key.ranks()
    groups = ranks[counts.examples]
    order = np.lexsort((groups, -np.bincount(ranks)[groups]))
    return Counts(counts.order, counts.lines[order], counts.sizes[order])
