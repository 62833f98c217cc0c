"""Small loops of the chunker that arrays cannot express."""

import numpy as np
from numpy.typing import NDArray

from xmlcorpus.model.agreement import CASE_MASKS
from xmlcorpus.model.compiled import compiled
from xmlcorpus.model.corpus import Ints

Array = NDArray[np.int64]
SHARES = (None, "case", "all")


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


@compiled
def handed_down(masks: Ints, parents: Array, handings: Ints) -> Ints:
    """Narrow each phrase's readings by its share of its parent's and by fixed ones, unless none would be left."""
    for n in range(len(masks)):
        if parents[n] >= 0:
            share, narrowed, above = handings[n, 0], masks[n] & handings[n, 1], masks[parents[n]]
            for case in CASE_MASKS:
                if share and not above & case:
                    narrowed &= ~case
            narrowed &= above if share == 2 else narrowed
            masks[n] = narrowed if narrowed else masks[n]
    return masks
