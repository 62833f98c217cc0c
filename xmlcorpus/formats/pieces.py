"""A long text, put together from numbered pieces without a Python object for each use of one."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from xmlcorpus.model.compiled import compiled
from xmlcorpus.model.corpus import Column, Ints

_Array = NDArray[np.int32]
_Places = NDArray[np.int64]
_Bytes = NDArray[np.uint8]


class Pieces:
    """Strings by number. None may hold a NUL."""

    def __init__(self) -> None:
        self._strings = [""]

    def add(self, strings: Iterable[str]) -> Ints:
        first = len(self._strings)
        self._strings += strings
        return np.arange(first, len(self._strings), dtype=np.int32)

    def of(self, column: Column, form: Callable[[list[str]], Iterable[str]]) -> Ints:
        """For each row the piece that `form` makes of its value. It is given the values that occur."""
        table, used = np.zeros(len(column.lexicon), np.int32), np.flatnonzero(np.bincount(column.ids))
        table[used] = self.add(form(Column(column.lexicon, used).values()))
        return table.take(column.ids)

    def joined(self, items: Sequence[tuple[Ints, Ints]], size: int) -> bytes:
        """As UTF-8. An item has positions below `size`, and one or more rows with a piece for each of them.

        The pieces stand by position, at one position by item, and then in the order of their columns and rows.
        """
        text = np.frombuffer("\0".join(self._strings).encode(), np.uint8)
        bounds = np.concatenate([[0], np.flatnonzero(text == 0) + 1, [len(text) + 1]])
        assert len(bounds) == len(self._strings) + 1
        plain = [[np.ascontiguousarray(array, np.int32) for array in (at, np.atleast_2d(rows))] for at, rows in items]
        places = np.zeros(size + 1, np.int64)
        for positions, rows in plain:
            _measure(bounds, positions, rows, places[1:])
        places = np.cumsum(places)
        out = np.empty(places[-1], np.uint8)
        for positions, rows in plain:
            _copy(text, bounds, positions, rows, places, out)
        return out.tobytes()


@compiled
def _measure(bounds: _Places, positions: _Array, rows: _Array, lengths: _Places) -> None:
    for row in rows:
        for n in range(len(positions)):
            lengths[positions[n]] += bounds[row[n] + 1] - bounds[row[n]] - 1


@compiled
def _copy(text: _Bytes, bounds: _Places, positions: _Array, rows: _Array, places: _Places, out: _Bytes) -> None:
    for n in range(len(positions)):
        place = places[positions[n]]
        for row in range(len(rows)):
            start = bounds[rows[row, n]]
            length = bounds[rows[row, n] + 1] - start - 1
            # Unsigned, so that the compiler need not reckon with places counted from the end.
            for k in range(length):
                out[np.uint64(place + k)] = text[np.uint64(start + k)]
            place += length
        places[positions[n]] = place
