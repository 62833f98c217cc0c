"""The search for the best tags of each sentence, under a trigram model and a weighted automaton together."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xmlcorpus.model.compiled import compiled
from xmlcorpus.model.corpus import Ints

Scores = NDArray[np.float32]

BEAM = 48
"""The most paths that are kept after a token."""
_MARGIN = 14.0


class Sequences(NamedTuple):
    """What makes a sequence of tags likely. The number after the last tag's stands for either end of the sentence."""

    trigrams: Scores  # by the two tags before and the tag
    events: Ints  # what the automaton reads, by kind of word, tag before and tag
    targets: Ints  # by state, event and choice; -1 after the last choice
    weights: Scores  # as targets
    final: Scores  # by state


@compiled
def best_tags(scores: Scores, kinds: Ints, starts: Ints, ends: Ints, model: Sequences) -> Ints:
    """The tag of each token, given its score under each tag; it must have a finite one."""
    edge, states = scores.shape[1], len(model.final)
    result = np.zeros(len(scores), np.int32)
    # A path is known by its key: its last two tags and its state. Of paths with the same key only the best goes on.
    slots = np.full((edge + 1) * (edge + 1) * states, -1, np.int32)
    room = BEAM * edge * model.targets.shape[2]
    new_keys, new_backs, new_totals = np.empty(room, np.int32), np.empty(room, np.int32), np.empty(room)
    longest = (ends - starts).max() + 2 if len(starts) else 1
    keys, backs, totals = np.empty((longest, BEAM), np.int32), np.empty((longest, BEAM), np.int32), np.empty(BEAM)
    for sentence in range(len(starts)):
        start, length = starts[sentence], ends[sentence] - starts[sentence] + 1
        keys[0, 0], totals[0], paths = (edge * (edge + 1) + edge) * states, 0.0, 1
        for n in range(length):
            found = 0
            for tag in range(edge):
                for path in range(paths if scores[start + n, tag] > -np.inf else 0):
                    pair, state = divmod(keys[n, path], states)
                    first, second = divmod(pair, edge + 1)
                    total = totals[path] + scores[start + n, tag] + model.trigrams[first, second, tag]
                    event = model.events[kinds[start + n], second, tag]
                    for choice in range(model.targets.shape[2]):
                        if model.targets[state, event, choice] < 0:
                            break
                        key = (second * (edge + 1) + tag) * states + model.targets[state, event, choice]
                        if slots[key] < 0:
                            slots[key], new_keys[found], new_totals[found] = found, key, -np.inf
                            found += 1
                        if total + model.weights[state, event, choice] > new_totals[slots[key]]:
                            new_totals[slots[key]] = total + model.weights[state, event, choice]
                            new_backs[slots[key]] = path
            floor = new_totals[:found].max() - _MARGIN
            if found > BEAM:
                floor = max(floor, np.sort(new_totals[:found])[found - BEAM])
            paths = 0
            for new in range(found):
                slots[new_keys[new]] = -1
                if new_totals[new] >= floor and paths < BEAM:
                    keys[n + 1, paths], backs[n + 1, paths] = new_keys[new], new_backs[new]
                    totals[paths] = new_totals[new]
                    paths += 1
        for path in range(paths):
            pair, state = divmod(keys[length, path], states)
            totals[path] += model.trigrams[pair // (edge + 1), pair % (edge + 1), edge] + model.final[state]
        best = int(totals[:paths].argmax())
        for n in range(length, 0, -1):
            result[start + n - 1] = keys[n, best] // states % (edge + 1)
            best = backs[n, best]
    return result
