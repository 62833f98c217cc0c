"""The two loops of the chunker that arrays cannot express."""

import numpy as np
from numpy.typing import NDArray

from xmlcorpus.model.compiled import compiled

Array = NDArray[np.int64]


@compiled
def without_overlap(starts: Array, ends: Array) -> NDArray[np.bool_]:
    """Of spans ordered by start, take each that begins after the end of the last one taken."""
    taken = np.zeros(len(starts), np.bool_)
    reach = np.iinfo(np.int64).min
    for n in range(len(starts)):
        if starts[n] > reach:
            taken[n] = True
            reach = ends[n]
    return taken


@compiled
def parents(starts: Array, ends: Array) -> Array:
    """For well-nested spans in the order of their start tags, the number of the span around each, or -1."""
    result = np.empty(len(starts), np.int64)
    for n in range(len(starts)):
        parent = n - 1
        while parent >= 0 and ends[parent] < starts[n]:
            parent = result[parent]
        result[n] = parent
    return result
