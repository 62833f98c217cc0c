"""Features: a context, known by its key, with a part of the coming structural tag."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xmlcorpus.maxent.observations import Keys, hashed
from xmlcorpus.maxent.patterns import Pattern
from xmlcorpus.maxent.structure import SIBLING
from xmlcorpus.model.compiled import compiled
from xmlcorpus.model.corpus import Ints

Floats = NDArray[np.float64]
BOUNDARY = 0
"""The number of the state and of the tag that stand before and after each sequence."""


@dataclass
class States:
    """The structural tags that a model knows, ordered by tag."""

    tags: list[str]
    categories: list[str]
    rows: Ints
    """Four rows: tag, relation, category of the parent and of the grandparent."""

    def __len__(self) -> int:
        return int(self.rows.shape[1])

    def of_tag(self) -> Ints:
        """Where the states of each tag start, and lastly their number."""
        return np.searchsorted(self.rows[0], np.arange(len(self.tags) + 1))

    def triples(self) -> Ints:
        """By state, the number of its tag, relation and category, which are all that the paper has."""
        return self.projected("trc")

    def projected(self, attributes: str) -> Ints:
        """A number for each state, the same for those that share the attributes."""
        values = dict(zip("trcg", self.rows, strict=True)) | {"s": self.rows[1] == SIBLING}
        numbers = np.zeros(len(self), np.int64)
        for attribute in attributes:
            numbers = np.unique(numbers << 32 | values[attribute], return_inverse=True)[1]
        return numbers


class Layout(NamedTuple):
    """How patterns see the states. A context's key is `older ^ newer ^ tag`, each by number and pattern."""

    older: Keys
    newer: Keys
    tag: Keys
    parts: Ints
    """By state and projection, the number of that part of the state. No two projections share a number."""
    cue_parts: Ints
    """The columns of `parts` that cues have."""
    projections: Ints
    """That of each pattern, and then of each cue."""


def layout_of(states: States, patterns: Sequence[Pattern], cue_futures: Sequence[str], tag_given: bool) -> Layout:
    """With `tag_given`, the coming tag belongs to the context."""

    def hashes(role: str, numbers: list[Ints], size: int) -> Keys:
        table = np.zeros((size, len(patterns)), np.int64)
        for n, own in enumerate(numbers):
            table[:, n] = np.array([hashed(f"{role} {n} {value}") for value in range(own.max() + 1)])[own]
        return table

    futures = [pattern.future.replace("t", "") if tag_given else pattern.future for pattern in patterns]
    distinct = list(dict.fromkeys((*cue_futures, *futures)))
    parts, count = np.zeros((len(states), len(distinct)), np.int32), 0
    for n, attributes in enumerate(distinct):
        parts[:, n] = states.projected(attributes) + count
        count = parts[:, n].max() + 1
    tags = np.arange(len(states.tags))
    return Layout(
        hashes("older", [states.projected(pattern.older) for pattern in patterns], len(states)),
        hashes("newer", [states.projected(pattern.newer) for pattern in patterns], len(states)),
        hashes("tag", [tags * (tag_given and "t" in pattern.future) for pattern in patterns], len(tags)),
        parts,
        np.ascontiguousarray(parts[:, [n for n, future in enumerate(distinct) if future in cue_futures]]),
        np.array([distinct.index(future) for future in (*futures, *cue_futures)], np.int32),
    )


class Features(NamedTuple):
    """The features of context n are those from `starts[n]` to `starts[n + 1]`. The keys ascend."""

    keys: Keys
    starts: Ints
    parts: Ints
    weights: Floats


def no_features() -> Features:
    return Features(np.empty(0, np.int64), np.zeros(1, np.int32), np.empty(0, np.int32), np.empty(0))


def seen_features(seen: Iterable[tuple[Keys, Ints, int]]) -> Features:
    """All that occur, with their frequencies as weights.

    Each pattern gives the key and the part of every event, and how often a context must occur to be kept.
    """
    found = []
    for keys, parts, least in seen:
        contexts, numbers, sizes = np.unique(keys, return_inverse=True, return_counts=True)
        pairs, counts = np.unique((numbers << 32 | parts)[sizes[numbers] >= least], return_counts=True)
        found.append((contexts[pairs >> 32], pairs & 0xFFFFFFFF, counts))
    keys, parts, counts = (np.concatenate(column) for column in zip(*found, strict=True))
    order = np.argsort(keys, kind="stable")
    contexts, starts = np.unique(keys[order], return_index=True)
    starts = np.append(starts, len(order)).astype(np.int32)
    return Features(contexts, starts, parts[order].astype(np.int32), counts[order].astype(np.float64))


def directory_of(keys: Keys) -> Ints:
    """Keys are spread evenly, so their first bits tell where to look. Here is where each value of these starts."""
    bits = max(len(keys).bit_length(), 1)
    return np.searchsorted(keys >> (63 - bits), np.arange((1 << bits) + 1)).astype(np.int32)


@compiled
def find(keys: Keys, directory: Ints, key: int) -> int:
    """The number of a context, or -1."""
    slot = (key >> 31) * (len(directory) - 1) >> 32
    for n in range(directory[slot], directory[slot + 1]):
        if keys[n] == key:
            return n
    return -1


@compiled
def find_all(keys: Keys, directory: Ints, wanted: Keys) -> Ints:
    found = np.empty(wanted.shape, np.int32)
    for row in range(wanted.shape[0]):
        for column in range(wanted.shape[1]):
            found[row, column] = find(keys, directory, wanted[row, column])
    return found


@compiled
def add_up(contexts: Ints, starts: Ints, parts: Ints, weights: Floats, sums: Floats) -> None:
    """Set `sums` to the weight that the contexts give each part."""
    sums[:] = 0
    for context in contexts:
        if context >= 0:
            for feature in range(np.uint32(starts[context]), np.uint32(starts[context + 1])):
                sums[np.uint32(parts[feature])] += weights[feature]


@compiled
def score_of(parts: Ints, future: int, sums: Floats) -> float:
    score = 0.0
    for projection in range(parts.shape[1]):
        score += sums[np.uint32(parts[future, projection])]
    return score
