"""The decorator for hot loops."""

from collections.abc import Callable
from functools import cached_property, update_wrapper
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

_F = TypeVar("_F", bound=Callable[..., object])


def compiled(function: _F) -> _F:
    """Compile on first use, and keep the machine code on disk if there is a place to write it."""
    return cast(_F, update_wrapper(_Kernel(function), function))


class _Kernel:
    """Importing numba takes half a second, which only a command that runs a kernel should pay."""

    def __init__(self, function: Callable[..., object]) -> None:
        self.py_func = function

    @cached_property
    def _dispatcher(self) -> Any:
        from xmlcorpus.model.machinecode import dispatcher

        return dispatcher(self.py_func)

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        return self._dispatcher(*arguments, **named)

    @property
    def _numba_type_(self) -> Any:
        """Numba asks for this when one kernel calls another."""
        return self._dispatcher._numba_type_

    def __reduce__(self) -> str:
        return self.py_func.__qualname__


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
