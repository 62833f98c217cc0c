"""The decorator for hot loops. Importing numba takes half a second, so only modules with kernels import this."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

_F = TypeVar("_F", bound=Callable[..., object])


def compiled(function: _F) -> _F:
    """Compile on first use, and keep the machine code on disk if there is a place to write it."""
    try:
        return cast(_F, numba.njit(cache=True, nogil=True)(function))
    except RuntimeError:
        return cast(_F, numba.njit(nogil=True)(function))


def as_stored(ints: NDArray[Any]) -> tuple[NDArray[np.uint32], bool]:
    """32-bit integers for a compiled loop, which knows one byte order only, and whether it must take them `swapped`."""
    stored = (ints if ints.itemsize == 4 else ints.astype(np.int32)).view(np.uint32)
    stored.flags.writeable = False  # So that a mapped file and an array in memory share their machine code.
    return stored, ints.itemsize == 4 and not ints.dtype.isnative


@compiled
def swapped(value: np.uint32) -> np.uint32:
    low, high = np.uint32(value << np.uint32(16)), np.uint32(value >> np.uint32(16))
    halves, mask, byte = np.uint32(low | high), np.uint32(0x00FF00FF), np.uint32(8)
    return np.uint32(np.uint32((halves & mask) << byte) | np.uint32((halves >> byte) & mask))
