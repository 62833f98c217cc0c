"""Two things that NumPy does slowly for the arrays that queries have."""

import numpy as np

from xmlcorpus.model.compiled import compiled
from xmlcorpus.model.corpus import Ints
from xmlcorpus.model.watch import pulse

_AT_ONCE = 1 << 18


def count_below(ascending: Ints, bounds: Ints, shift: int = 0) -> Ints:
    """`searchsorted(ascending, bounds + shift)`, several times as fast where the bounds mostly ascend too."""
    ascending, counts = _fixed(ascending, np.int32), np.empty(len(bounds), np.intp)
    for at in range(0, len(bounds), _AT_ONCE):
        pulse()
        _gallop(ascending, _fixed(bounds[at : at + _AT_ONCE], np.int64), shift, counts[at : at + _AT_ONCE])
    return counts


def numbered(keys: Ints) -> tuple[Ints, Ints]:
    """The first row of each distinct key, and for each row the number of its key among these. Nothing is sorted."""
    rows, numbers = np.empty((2, len(keys)), np.intp)
    slots = 1 << 10
    while (count := _number(_fixed(keys, np.int64), np.full(slots, -1, np.int32), rows, numbers)) < 0:
        slots *= 8
    return rows[:count], numbers


def _fixed(array: Ints, dtype: type) -> Ints:
    """Every other kind of array would be compiled for anew."""
    view: Ints = np.ascontiguousarray(array, dtype).view()
    view.flags.writeable = False
    return view


@compiled
def _gallop(ascending: Ints, bounds: Ints, shift: int, counts: Ints) -> None:
    low, size = 0, len(ascending)
    for n in range(len(bounds)):
        bound, step = bounds[n] + shift, 1
        high = low
        while low > 0 and ascending[low - 1] >= bound:
            low, high, step = max(low - step, 0), low - 1, 2 * step
        if low + 4 <= size and ascending[low + 3] >= bound:
            # Near enough to count, which takes no branch.
            low += (ascending[low] < bound) + (ascending[low + 1] < bound) + (ascending[low + 2] < bound)
            counts[n] = low
            continue
        while high < size and ascending[high] < bound:
            low, high, step = high + 1, min(high + step, size), 2 * step
        while low < high:
            middle = (low + high) >> 1
            low, high = (middle + 1, high) if ascending[middle] < bound else (low, middle)
        counts[n] = low


@compiled
def _number(keys: Ints, slots: Ints, rows: Ints, numbers: Ints) -> int:
    """Returns the number of distinct keys, or -1 if the hash table is too small."""
    count, mask = 0, len(slots) - 1
    distinct = np.empty(len(slots) // 2 + 1, np.int64)
    for row in range(len(keys)):
        slot = (keys[row] * 0x1E3779B97F4A7C15 >> 32) & mask
        while slots[slot] >= 0 and distinct[slots[slot]] != keys[row]:
            slot = (slot + 1) & mask
        if slots[slot] < 0:
            if 2 * count > mask:
                return -1
            slots[slot], distinct[count], rows[count] = count, keys[row], row
            count += 1
        numbers[row] = slots[slot]
    return count
