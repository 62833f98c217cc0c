from itertools import product

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from xmlcorpus.lexical.viterbi import BEAM, Sequences, best_tags

TAGS, STATES, EVENTS, CHOICES = 3, 3, 4, 2


def reference(scores, kinds, model):
    """Try every sequence of tags."""

    def total(tags):
        first, second, states = TAGS, TAGS, {0: 0.0}
        for n, tag in enumerate(tags):
            event, after = model.events[kinds[n], second, tag], {}
            for (state, score), choice in product(states.items(), range(CHOICES)):
                target = model.targets[state, event, choice]
                score += scores[n, tag] + model.trigrams[first, second, tag] + model.weights[state, event, choice]
                if target >= 0:
                    after[target] = max(after.get(target, -np.inf), score)
            first, second, states = second, tag, after
        return max(score + model.final[state] for state, score in states.items()) + model.trigrams[first, second, TAGS]

    return list(max(product(range(TAGS), repeat=len(scores)), key=total))


@given(st.integers(0, 10**6), st.integers(1, 4), st.integers(1, 4))
def test_best_tags_are_the_best(seed, first, second):
    assert TAGS * TAGS * STATES <= BEAM
    random = np.random.default_rng(seed)

    def weights(*shape):
        return -random.random(shape, np.float32)

    targets = random.integers(STATES, size=(STATES, EVENTS, CHOICES), dtype=np.int32)
    targets[random.random((STATES, EVENTS)) < 0.5, 1] = -1
    events = random.integers(EVENTS, size=(2, TAGS + 1, TAGS), dtype=np.int32)
    model = Sequences(weights(TAGS + 1, TAGS + 1, TAGS + 1), events, targets, weights(*targets.shape), weights(STATES))
    size = first + second
    scores, kinds = weights(size, TAGS), random.integers(2, size=size, dtype=np.int32)
    scores[np.arange(size), random.integers(TAGS, size=size)] = -np.inf
    found = best_tags(scores, kinds, np.array([0, first]), np.array([first - 1, size - 1]), model).tolist()
    assert found == reference(scores[:first], kinds[:first], model) + reference(scores[first:], kinds[first:], model)
