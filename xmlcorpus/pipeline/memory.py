"""Spare the garbage collector and the allocator needless work. In the grammar and the compiler, nothing dies."""

import ctypes
import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_OBJECTS_BETWEEN_SEARCHES = 200_000
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3
_MOST_KEPT, _LARGEST_KEPT = 128 << 20, 32 << 20


def settle() -> None:
    """For the rest of a process that is ours and not the caller's.

    The collector leaves what exists now alone, and so does not copy inherited pages. And glibc keeps the memory of one
    slice for the next, where it would hand it back to the system and take a fault for each page again.
    """
    gc.freeze()
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        mallopt(_M_TRIM_THRESHOLD, _MOST_KEPT)
        mallopt(_M_MMAP_THRESHOLD, _LARGEST_KEPT)


@contextmanager
def seldom() -> Iterator[None]:
    """Look for cycles seldom, in a job that makes many small objects and next to none."""
    before = gc.get_threshold()
    if not 0 < before[0] < _OBJECTS_BETWEEN_SEARCHES:
        yield
        return
    gc.set_threshold(_OBJECTS_BETWEEN_SEARCHES)
    try:
        yield
    finally:
        gc.set_threshold(*before)
