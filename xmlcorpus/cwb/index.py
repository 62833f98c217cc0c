"""The index of a p-attribute: how often each type occurs, and where."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from xmlcorpus.cwb import golomb
from xmlcorpus.cwb.files import CHUNK, damaged, map_bytes, map_ints, part
from xmlcorpus.model.compiled import as_stored, compiled, swapped
from xmlcorpus.model.corpus import Bools, Column, Ints, Lexicon
from xmlcorpus.model.watch import in_parallel


def indexed_column(stem: Path, lexicon: Lexicon, ids: Ints, stream: Path) -> Column:
    """The column, once its tokens have been counted and its index files, if it has any, found to fit them.

    The count makes the index safe: a list that is as long as the count, and whose entries are right, is complete.
    """
    types = len(lexicon)
    counts = _count(ids, types)
    if counts[types] or not counts[types - 1]:
        raise damaged(stream, f"its ids are not those of the {types:,} strings of {stem.name}.lexicon")
    counts = counts[:types]
    if (path := part(stem, "corpus.cnt")).exists() and not np.array_equal(map_ints(path, types), counts):
        raise damaged(stream, f"its tokens are not those that {path.name} counts")
    if (path := part(stem, "lexicon.srt")).exists():
        map_ints(path, types)
    lists = _lists(stem, counts, len(ids))
    column = Column(lexicon, ids) if lists is None else _IndexedColumn(lexicon, ids, lists, stream)
    column.frequencies = counts
    return column


class _PlainLists:
    def __init__(self, stem: Path, counts: Ints, size: int) -> None:
        self.path, offsets = part(stem, "corpus.rev"), part(stem, "corpus.rdx")
        self._positions = map_ints(self.path, size)
        self._counts, self._firsts = counts, np.cumsum(counts) - counts
        if not np.array_equal(map_ints(offsets, len(counts)), self._firsts):
            raise damaged(offsets, "its offsets do not fit the frequencies of the types")

    def read(self, types: Ints) -> Ints:
        counts = self._counts[types]
        slots: Ints = np.repeat(self._firsts[types] - (np.cumsum(counts) - counts), counts)
        return self._positions.take(slots + np.arange(len(slots))).astype(np.int32)


class _CompressedLists:
    def __init__(self, stem: Path, counts: Ints, size: int) -> None:
        self.path, self._offsets = part(stem, "crc"), part(stem, "crx")
        self._data, self._counts, self._size = map_bytes(self.path), counts, size
        offsets = map_ints(self._offsets, len(counts)).astype(np.int64)
        if offsets[0] or (np.diff(offsets) < 0).any():
            raise damaged(self._offsets, "its offsets do not ascend from 0")
        self._bounds = np.append(offsets, len(self._data))
        self.read(np.array([len(counts) - 1]))  # The last list shows whether the file is whole.

    def read(self, types: Ints) -> Ints:
        counts = self._counts[types]
        positions = np.empty(counts.sum(), np.int32)
        divisors = golomb.parameters(counts, self._size)
        if not golomb.decode(self._data, self._bounds[types], self._bounds[types + 1], counts, divisors, positions):
            raise damaged(self.path, f"its lists do not fit {self._offsets.name} and the frequencies of the types")
        return positions


def _lists(stem: Path, counts: Ints, size: int) -> _PlainLists | _CompressedLists | None:
    """As in CWB, the compressed form wins. Half an index is an error; none at all only makes searches slower."""
    compressed = [part(stem, suffix).exists() for suffix in ("crc", "crx")]
    plain = [part(stem, suffix).exists() for suffix in ("corpus.rev", "corpus.rdx")]
    if all(compressed) or (any(compressed) and not all(plain)):
        return _CompressedLists(stem, counts, size)
    return _PlainLists(stem, counts, size) if any(plain) else None


@dataclass
class _IndexedColumn(Column):
    lists: _PlainLists | _CompressedLists
    stream: Path

    def positions(self, wanted: Bools) -> Ints:
        types = np.flatnonzero(wanted)
        positions = self.lists.read(types)
        right = not len(positions) or 0 <= positions.min() <= positions.max() < len(self)
        right = right and np.array_equal(self.ids[positions], np.repeat(types, self.frequencies[types]))
        if len(types) > 1:
            positions.sort()
        if not right or (positions[1:] <= positions[:-1]).any():
            raise damaged(self.lists.path, f"it does not list the positions of the tokens in {self.stream.name}")
        return positions


def _count(ids: Ints, types: int) -> Ints:
    """The frequency of each id, and last that of all ids that the lexicon lacks."""
    stored, swap = as_stored(ids)
    step = max(4 * CHUNK, 64 * types)

    def count(start: int) -> Ints:
        counts = np.zeros(types + 1, np.int64)
        _add_up(stored[start : start + step], swap, counts)
        return counts

    return sum(in_parallel(count, range(0, len(ids), step)), np.zeros(types + 1, np.int64))


@compiled
def _add_up(ids: NDArray[np.uint32], swap: bool, counts: Ints) -> None:
    beyond = np.uint32(len(counts) - 1)
    for n in range(len(ids)):
        counts[min(swapped(ids[n]) if swap else ids[n], beyond)] += 1
