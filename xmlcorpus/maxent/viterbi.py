"""The most probable states of a second-order Markov model, and their probability."""

from typing import NamedTuple

import numpy as np

from xmlcorpus.maxent.features import BOUNDARY, Floats, add_up, find, score_of
from xmlcorpus.maxent.observations import Keys
from xmlcorpus.model.compiled import compiled
from xmlcorpus.model.corpus import Ints

_TINY = 1e-100


class Table(NamedTuple):
    """Features with their layout, in the form that compiled code takes."""

    older: Keys
    newer: Keys
    tag: Keys
    future_parts: Ints
    cue_parts: Ints
    keys: Keys
    directory: Ints
    starts: Ints
    parts: Ints
    weights: Floats
    part_count: int


class Chain(NamedTuple):
    """A transition is the product of two factors."""

    joint: Table
    """The probability of a future, given the history."""
    futures: Ints
    """By state, the future of `joint` that it is."""
    linear: bool
    """Whether the weights of `joint` are probabilities to be added."""
    power: float
    """What the probability from `joint` is raised to."""
    history_weight: float
    """What the scores that `choice` gives the history are multiplied by."""
    choice: Table
    """The probability of a state, given the history, its tag and the cues; 1 if it has no features."""
    of_tag: Ints


class Memo(NamedTuple):
    """What was last worked out. Each key has one slot, and takes it from whatever was there."""

    keys: Keys
    values: Floats
    """By history and tag, what `transitions` writes."""
    history_keys: Keys
    histories: Floats
    """By history, the probabilities of all futures of the first factor."""


@compiled
def _slot(key: int, keys: Keys) -> int:
    return (key * 0x9E3779B1 >> 11) & (len(keys) - 1)


@compiled
def _scores(table: Table, older: int, newer: int, tag: int, first: int, stop: int) -> Floats:
    contexts, sums = np.empty(table.older.shape[1], np.int32), np.empty(table.part_count)
    for pattern in range(len(contexts)):
        key = table.older[older, pattern] ^ table.newer[newer, pattern] ^ table.tag[tag, pattern]
        contexts[pattern] = find(table.keys, table.directory, key)
    add_up(contexts, table.starts, table.parts, table.weights, sums)
    scores = np.empty(stop - first)
    for future in range(first, stop):
        scores[future - first] = score_of(table.future_parts, future, sums)
    return scores


@compiled
def _exponentiate(scores: Floats, count: int) -> float:
    """Up to a common factor. Returns their sum."""
    highest, total = -np.inf, 0.0
    for n in range(count):
        highest = max(highest, scores[n])
    for n in range(count):
        scores[n] = np.exp(scores[n] - highest) + _TINY
        total += scores[n]
    return total


@compiled
def transitions(chain: Chain, memo: Memo, older: int, newer: int, tag: int, out: Floats) -> None:
    """For each state of a tag after a history: the second factor up to cues and norm, and the first factor."""
    first, stop = chain.of_tag[tag], chain.of_tag[tag + 1]
    key = chain.futures[older] * len(chain.futures) + chain.futures[newer]
    joint = memo.histories[_slot(key, memo.history_keys)]
    if memo.history_keys[_slot(key, memo.history_keys)] != key:
        memo.history_keys[_slot(key, memo.history_keys)] = key
        scores = _scores(chain.joint, older, newer, tag, chain.of_tag[BOUNDARY], len(joint))
        total = 1.0 if chain.linear else _exponentiate(scores, len(scores))
        for future in range(len(joint)):
            joint[future] = scores[future] / total
    for state in range(first, stop):
        out[0, state - first] = 1.0
        out[1, state - first] = joint[chain.futures[state]] ** chain.power
    if len(chain.choice.keys):
        scores = _scores(chain.choice, older, newer, tag, first, stop) * chain.history_weight
        _exponentiate(scores, len(scores))
        for state in range(stop - first):
            out[0, state] = scores[state]


@compiled
def best_states(
    chain: Chain, memo: Memo, tags: Ints, cues: Ints, bounds: Ints, beam: float, sharpness: float
) -> tuple[Ints, Floats]:
    """The states of all tokens, and for each sequence the share of its best path in the probability of all.

    A path is given up when it has less than `beam` times the probability of the best one so far. For the
    shares, all probabilities are raised to the power of `sharpness`.
    """
    best, shares = np.zeros(len(tags), np.int32), np.ones(len(bounds) - 1)
    choice, of_tag, keys, values = chain.choice, chain.of_tag, memo.keys, memo.values
    widest, count = values.shape[2], of_tag[-1]
    sums, cued = np.empty(choice.part_count), np.ones(widest)
    # The paths at one token, by their last two states: probability, sum over all that end so, and the path before.
    slots = np.full((widest, widest), -1, np.int32)
    scores, totals = np.empty((2, widest * widest)), np.empty((2, widest * widest))
    states, sources = np.empty(widest * widest, np.int64), np.empty(widest * widest, np.int64)
    # The paths that were kept: last state and the path before. The first is the boundary, and follows itself.
    trail = np.zeros((1024 + widest * widest, 2), np.int64)
    for sequence in range(len(bounds) - 1):
        low, high, before = 0, 1, 0
        scores[0, 0], totals[0, 0] = 1.0, 1.0
        for n in range(bounds[sequence], bounds[sequence + 1] + 1):
            tag = tags[n] if n < bounds[sequence + 1] else BOUNDARY
            first, size = of_tag[tag], of_tag[tag + 1] - of_tag[tag]
            if cues.shape[1] and tag != BOUNDARY:
                add_up(cues[n], choice.starts, choice.parts, choice.weights, sums)
                for state in range(size):
                    cued[state] = score_of(choice.cue_parts, first + state, sums)
                _exponentiate(cued, size)
            made, highest = 0, 0.0
            for path in range(low, high):
                newer, older = trail[path, 0], trail[trail[path, 1], 0]
                key = (older * count + newer) * len(of_tag) + tag
                slot = _slot(key, keys)
                if keys[slot] != key:
                    transitions(chain, memo, older, newer, tag, values[slot])
                    keys[slot] = key
                norm = 0.0
                for state in range(size):
                    norm += values[slot, 0, state] * cued[state]
                factor = 1 / norm if cues.shape[1] else 1.0
                for state in range(size):
                    step = values[slot, 0, state] * cued[state] * factor * values[slot, 1, state]
                    score = scores[0, path - low] * step
                    if score < highest * beam:
                        continue
                    highest = max(highest, score)
                    if slots[newer - before, state] < 0:
                        slots[newer - before, state] = made
                        states[made], scores[1, made], totals[1, made] = first + state, -1.0, 0.0
                        made += 1
                    new = slots[newer - before, state]
                    totals[1, new] += totals[0, path - low] * (step if sharpness == 1 else step**sharpness)
                    if score > scores[1, new]:
                        scores[1, new], sources[new] = score, path
            if high + made > len(trail):
                trail = np.concatenate((trail, trail))
            low, scale = high, highest**sharpness
            for new in range(made):
                slots[trail[sources[new], 0] - before, states[new] - first] = -1
                if scores[1, new] >= highest * beam:
                    scores[0, high - low], totals[0, high - low] = scores[1, new] / highest, totals[1, new] / scale
                    trail[high, 0], trail[high, 1] = states[new], sources[new]
                    high += 1
            before = first
        path = low + int(np.argmax(scores[0, : high - low]))
        shares[sequence] = 1 / totals[0, : high - low].sum()
        for n in range(bounds[sequence + 1] - 1, bounds[sequence] - 1, -1):
            path = trail[path, 1]
            best[n] = trail[path, 0]
    return best, shares
