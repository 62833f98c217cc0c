"""A field is one value for each match, as in `match .. matchend lemma %c`. Tables and sorts are made of fields."""

from collections.abc import Iterator
from functools import reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xmlcorpus.cqp.results.result import ANCHORS, UNSET, Anchor, Result, first_of_runs, unfolded
from xmlcorpus.cqp.scanner import Cursor, Place
from xmlcorpus.cqp.strings import without_diacritics
from xmlcorpus.model.corpus import Column, Corpus, Ints
from xmlcorpus.model.errors import unknown

BATCH = 1 << 17
"""So many tokens are turned into text at a time."""
_MAX_OFFSET = 100_000


class Field(NamedTuple):
    """Without an attribute, the field holds corpus positions."""

    first: Anchor = Anchor("match")
    last: Anchor = Anchor("matchend")
    attribute: str | None = None
    flags: str = ""
    place: Place = Place()

    @property
    def is_one_token(self) -> bool:
        return self.first[:2] == self.last[:2]

    def __str__(self) -> str:
        first, last = (name + f"[{offset}]" * bool(offset) for name, offset, _ in (self.first, self.last))
        if self.attribute and (first, last) == ("match", "matchend"):
            first = last = ""
        parts = [first if first == last else f"{first} .. {last}", self.attribute, self.flags and f"%{self.flags}"]
        return " ".join(filter(None, parts))


def read_anchor(cursor: Cursor) -> Anchor:
    word = cursor.accept(*ANCHORS)
    if word is None:
        raise cursor.surprise("match, matchend, target or keyword")
    if not cursor.accept("["):
        return Anchor(word.text, 0, word.place)
    offset = cursor.take("int", "an offset such as -1")
    if len(offset.text) > 18 or abs(int(offset.text)) > _MAX_OFFSET:
        raise offset.place.error(f"an offset is at most {_MAX_OFFSET:,} tokens, not {offset.text}")
    cursor.expect("]")
    return Anchor(word.text, int(offset.text), word.place)


def read_anchors(cursor: Cursor) -> tuple[Anchor, Anchor]:
    first = read_anchor(cursor)
    return first, read_anchor(cursor) if cursor.accept("..") else first


def read_flags(cursor: Cursor) -> str:
    if cursor.peek().kind != "flags":
        return ""
    flags = cursor.next()
    if not set(flags.value) <= set("cd"):
        raise flags.place.error(f"unknown flag in '{flags.text}'; use %c, %d or %cd")
    return flags.value


def read_field(cursor: Cursor, keywords: tuple[str, ...] = ()) -> Field:
    """`[anchor [.. anchor]] [attribute [flags]]`. An attribute alone stands for that of the whole match."""
    has_anchor = cursor.peek().text in ANCHORS
    first, last = read_anchors(cursor) if has_anchor else (Anchor("match"), Anchor("matchend"))
    if has_anchor and (cursor.peek().kind != "name" or cursor.peek().text in keywords):
        return Field(first, last, place=first.place)
    name = cursor.take("name", "an attribute, or match, matchend, target or keyword")
    return Field(first, last, name.value, read_flags(cursor), name.place)


def folded(strings: list[str], flags: str) -> list[str]:
    if "d" in flags:
        strings = list(map(without_diacritics, strings))
    return list(map(str.casefold, strings)) if "c" in flags else strings


class Attribute:
    """A p-attribute, or the values of an s-attribute, as something that each token has."""

    def __init__(self, corpus: Corpus, name: str, place: Place) -> None:
        if name not in corpus.columns and name not in corpus.regions:
            raise place.error(unknown("attribute", name, [*corpus.columns, *corpus.regions]))
        self._size = corpus.size
        self._regions = None if name in corpus.columns else corpus.regions[name]
        column = corpus.columns[name] if self._regions is None else self._regions.values
        if column is None:
            others = ", ".join(other for other in corpus.regions if other.startswith(f"{name}_") and other[-1] > "9")
            raise place.error(f"the s-attribute '{name}' has no values" + (f"; try {others}" if others else ""))
        self._column: Column = column
        self.kinds = len(column.lexicon)

    def ids(self, positions: Ints) -> Ints:
        """The id of the value at each position; -1 outside the corpus and outside all regions."""
        if self._regions is None and len(positions) and positions.min() >= 0 and positions.max() < self._size:
            return self._column.ids.take(positions).astype(np.intp)
        inside = (positions >= 0) & (positions < self._size)
        if self._regions is not None:
            positions = self._regions.around(np.where(inside, positions, UNSET).astype(np.int32))
            inside = positions >= 0
        if not inside.any():
            return np.full(len(positions), -1, np.int32)
        ids: Ints = np.where(inside, self._column.ids[np.where(inside, positions, 0)], -1)
        return ids

    def strings(self, ids: Ints, flags: str = "") -> list[str]:
        lexicon = self._column.lexicon.strings
        return folded([lexicon[n] if n >= 0 else "" for n in ids.tolist()], flags)

    def distinct(self, positions: Ints, flags: str = "") -> tuple[list[str], Ints]:
        """The values at these positions, and for each position the number of its value among them."""
        ids = self.ids(positions)
        seen = np.zeros(self.kinds + 1, np.bool_)
        seen[ids] = True
        used = np.flatnonzero(seen[:-1])
        numbers = np.empty(self.kinds + 1, np.int32)
        numbers[used], numbers[-1] = np.arange(len(used)), len(used)
        return [*self.strings(used, flags), ""], numbers.take(ids)

    def texts(self, positions: Ints, flags: str = "") -> list[str]:
        """The value at each position, or the empty string."""
        strings, numbers = self.distinct(positions, flags)
        texts: list[str] = np.array(strings, object).take(numbers).tolist()
        return texts


class Stretches(NamedTuple):
    """For each match some tokens in a row, which run backwards where the step is -1."""

    firsts: Ints
    lengths: Ints
    steps: Ints

    def only(self, rows: Ints | slice) -> "Stretches":
        return Stretches(self.firsts[rows], self.lengths[rows], self.steps[rows])

    def batches(self) -> Iterator["Stretches"]:
        return map(self.only, batches(self.lengths))

    def positions(self) -> Ints:
        return self.firsts if (self.lengths == 1).all() else unfolded(*self)

    def joined(self, tokens: list[str]) -> list[str]:
        """One string for each stretch, given one for each of the `positions`."""
        if (self.lengths == 1).all():
            return tokens
        stops = np.cumsum(self.lengths).tolist()
        return list(map(" ".join, map(tokens.__getitem__, map(slice, [0, *stops], stops))))


def batches(lengths: Ints) -> Iterator[slice]:
    """Runs of rows that have about `BATCH` tokens between them."""
    cuts = np.flatnonzero(first_of_runs(np.cumsum(np.maximum(lengths, 1)) // BATCH)).tolist()
    return map(slice, cuts, [*cuts[1:], len(lengths)])


def bounds(result: Result, field: Field, rows: Ints | slice = slice(None)) -> tuple[Ints, Ints, NDArray[np.bool_]]:
    """The first and last position of a field, which may lie outside the corpus, and whether both anchors are set."""
    first = result.required(field.first)[rows]
    if field.is_one_token:
        position = first + np.int64(field.first.offset)
        return position, position, first >= 0
    last = result.required(field.last)[rows]
    return first + np.int64(field.first.offset), last + np.int64(field.last.offset), (first >= 0) & (last >= 0)


class Cells:
    """A field as `tabulate` prints it, for some of the matches."""

    def __init__(self, corpus: Corpus, result: Result, field: Field, rows: Ints) -> None:
        self.attribute = None if field.attribute is None else Attribute(corpus, field.attribute, field.place)
        self.flags = field.flags
        first, last, known = bounds(result, field, rows)
        ones = np.broadcast_to(1, len(rows))
        lengths = ones if field.is_one_token else np.where(known, np.maximum(last - first + 1, 0), 1)
        self.stretches = Stretches(np.where(known, first, UNSET), lengths, ones)

    def texts(self, lines: slice = slice(None)) -> list[str]:
        part = self.stretches.only(lines)
        if self.attribute is None:
            return part.joined(list(map(str, part.positions().tolist())))
        return part.joined(self.attribute.texts(part.positions(), self.flags))


def table_batches(cells: list[Cells]) -> Iterator[slice]:
    return batches(reduce(np.maximum, (column.stretches.lengths for column in cells)))


def cell_batches(cells: list[Cells]) -> Iterator[list[list[str]]]:
    """The columns of a table, some lines at a time."""
    return ([column.texts(lines) for column in cells] for lines in table_batches(cells))
