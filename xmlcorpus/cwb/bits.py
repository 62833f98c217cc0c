"""Streams of bits, which fill each byte from its most significant bit down."""

from typing import IO

import numpy as np

from xmlcorpus.cwb.files import Bytes, check_size
from xmlcorpus.model.compiled import compiled
from xmlcorpus.model.corpus import Bools, Ints


class BitWriter:
    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self._written = 0
        self._last = 0
        self._used = 0

    def write(self, ones: Ints, codes: Ints, lengths: Ints, aligned: Bools) -> Ints:
        """Write each item as a run of one-bits and then a code of so many bits.

        An aligned item starts a new byte. The result is the byte offset of each of these.
        """
        offsets = np.empty(np.count_nonzero(aligned), np.int64)
        out = np.zeros((int(ones.sum()) + int(lengths.sum())) // 8 + len(offsets) + 2, np.uint8)
        out[0] = self._last
        whole, self._used = divmod(_pack(ones, codes, lengths, aligned, self._used, out, offsets), 8)
        self._file.write(out[:whole].data)
        self._last = int(out[whole])
        offsets += self._written
        self._written += whole
        check_size(self._written, "bytes in a compressed file")
        return offsets

    def flush(self) -> None:
        if self._used:
            self._file.write(bytes([self._last]))


@compiled
def _pack(ones: Ints, codes: Ints, lengths: Ints, aligned: Bools, bit: int, out: Bytes, offsets: Ints) -> int:
    count = 0
    for n in range(len(codes)):
        if aligned[n]:
            bit = (bit + 7) & ~7
            offsets[count] = bit >> 3
            count += 1
        for _ in range(ones[n]):
            out[bit >> 3] |= 128 >> (bit & 7)
            bit += 1
        for shift in range(lengths[n] - 1, -1, -1):
            out[bit >> 3] |= ((codes[n] >> shift) & 1) << (7 - (bit & 7))
            bit += 1
    return bit
