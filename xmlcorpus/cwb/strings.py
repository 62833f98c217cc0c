"""Distinct byte strings, kept as a CWB lexicon holds them: one after the other, each ended by NUL."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xmlcorpus.cwb.files import Bytes
from xmlcorpus.model.compiled import compiled
from xmlcorpus.model.corpus import Ints


class StringTable:
    """Numbers strings in order of arrival. A string costs about 20 bytes besides its own, a fifth of a dict entry."""

    def __init__(self) -> None:
        self._count = 0
        self._data = np.empty(0, np.uint8)
        self._offsets = np.zeros(1, np.int64)
        self._slots = np.full(1, -1, np.int32)

    def __len__(self) -> int:
        return self._count

    @property
    def data(self) -> Bytes:
        return self._data[: self._offsets[self._count]]

    @property
    def offsets(self) -> Ints:
        return self._offsets[: self._count]

    def strings(self, first: int = 0) -> list[bytes]:
        """The strings from number `first` on. None of them may hold a NUL."""
        return self.data[self._offsets[first] :].tobytes().split(b"\0")[:-1]

    def add(self, strings: Sequence[bytes]) -> Ints:
        """The number of each string."""
        lengths = np.fromiter(map(len, strings), np.int64, len(strings))
        stops = np.cumsum(lengths)
        return self.add_slices(b"".join(strings), stops - lengths, stops)

    def add_slices(self, text: bytes, starts: Ints, stops: Ints) -> Ints:
        """The number of each of these slices of a text, which do not overlap."""
        most = self._count + len(starts)
        self._data = _at_least(self._data, len(self.data) + len(text) + len(starts))
        self._offsets = _at_least(self._offsets, most + 1)
        if len(self._slots) < 1.5 * most:
            # The strings enter the larger table as if they were new, and come to lie where they were.
            known, bounds = self.data.tobytes(), self._offsets[: self._count + 1].copy()
            self._slots, self._count = np.full(1 << int(1.5 * most).bit_length(), -1, np.int32), 0
            self._enter(known, bounds[:-1], bounds[1:] - 1)
        return self._enter(text, starts, stops)

    def _enter(self, text: bytes, starts: Ints, stops: Ints) -> Ints:
        numbers = np.empty(len(starts), np.int32)
        source = np.frombuffer(text, np.uint8)
        self._count = _intern(source, starts, stops, self._data, self._offsets, self._slots, self._count, numbers)
        return numbers


def _at_least(array: NDArray[Any], size: int) -> NDArray[Any]:
    if len(array) >= size:
        return array
    larger = np.empty(size + size // 2, array.dtype)
    larger[: len(array)] = array
    return larger


@compiled
def _intern(
    text: Bytes, starts: Ints, stops: Ints, data: Bytes, offsets: Ints, slots: Ints, count: int, numbers: Ints
) -> int:
    """Open addressing with an FNV-1a hash. The caller has made room for every string to be new."""
    mask = len(slots) - 1
    for n in range(len(starts)):
        string = text[starts[n] : stops[n]]
        length = len(string)
        code = np.uint64(0xCBF29CE484222325)
        for at in range(length):
            code = (code ^ np.uint64(string[at])) * np.uint64(0x100000001B3)
        slot = np.int64(code ^ (code >> np.uint64(32))) & mask
        while slots[slot] >= 0:
            other = data[offsets[slots[slot]] : offsets[slots[slot] + 1] - 1]
            if len(other) == length:
                difference = 0
                for at in range(length):
                    difference |= other[at] ^ string[at]
                if not difference:
                    break
            slot = (slot + 1) & mask
        if slots[slot] < 0:
            slots[slot] = count
            start = offsets[count]
            for at in range(length):
                data[start + at] = string[at]
            data[start + length] = 0
            count += 1
            offsets[count] = start + length + 1
        numbers[n] = slots[slot]
    return count
