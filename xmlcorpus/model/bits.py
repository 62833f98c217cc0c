"""Sets of positions as bits: position `p` is bit `p % 64` of word `p // 64`."""

import numpy as np
from numpy.typing import NDArray

from xmlcorpus.model.corpus import Bools

Bits = NDArray[np.uint64]
NONE, ONE, LAST, FULL = np.uint64(0), np.uint64(1), np.uint64(63), np.uint64(2**64 - 1)
"""Numba would turn a plain integer beside an unsigned one into a float."""


def packed(flags: Bools) -> Bits:
    octets = np.zeros(-(-len(flags) // 64) * 8, np.uint8)
    octets[: -(-len(flags) // 8)] = np.packbits(flags, bitorder="little")
    return octets.view("<u8").astype(np.uint64, copy=False)


def unpacked(bits: Bits, count: int) -> Bools:
    return np.unpackbits(bits.astype("<u8").view(np.uint8), count=count, bitorder="little").view(np.bool_)
