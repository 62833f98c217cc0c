"""The weights of a maximum-entropy model, by Improved Iterative Scaling or by L-BFGS with a Gaussian prior."""

from collections import deque
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from xmlcorpus.maxent.features import Features, Floats, add_up, score_of
from xmlcorpus.model.compiled import compiled
from xmlcorpus.model.corpus import Ints

_MEMORY = 6
_TOLERANCE = 1e-4
_NEWTON_STEPS = 30


class Events(NamedTuple):
    """The training data, in groups that share a history, whose contexts are thus looked at once."""

    histories: Ints
    """By group and pattern, the number of the context."""
    futures: Ints
    """By group, the first future that can follow and the one after the last."""
    rows: Ints
    """Where the rows of each group start, and lastly their number."""
    cues: Ints
    """By row and cue, the number of the context, or -1."""
    counts: Floats
    """How many events each row stands for."""
    parts: Ints
    """By future and projection, the number of the part."""
    cue_parts: Ints
    """The columns of `parts` that the features of cues have."""


def by_lbfgs(events: Events, seen: Features, variance: float, iterations: int, step: Callable[[], None]) -> Floats:
    """The weights of `seen` are the frequencies of the features."""

    def loss(weights: Floats) -> tuple[float, Floats]:
        log_norms, expected = expectations(*events, seen.starts, seen.parts, weights)
        value = log_norms - _dot(weights, seen.weights) + _dot(weights, weights) / (2 * variance)
        return value, expected - seen.weights + weights / variance

    # The loss bends more along a frequent feature. To say so at the start saves most of the iterations.
    return minimised(loss, 1 / (np.sqrt(seen.weights) + 1 / variance), iterations, step)


def minimised(
    loss: Callable[[Floats], tuple[float, Floats]], scales: Floats, iterations: int, step: Callable[[], None]
) -> Floats:
    """L-BFGS from 0, with `scales` as the first guess at the inverse Hessian. `loss` also gives its gradient."""
    point = np.zeros(len(scales))
    value, gradient = loss(point)
    past: deque[tuple[Floats, Floats, float]] = deque(maxlen=_MEMORY)
    for _ in range(iterations):
        direction = _direction(gradient, scales, past)
        slope, length = _dot(direction, gradient), 1.0
        while (tried := loss(point + length * direction))[0] > value + 1e-4 * length * slope and length > 1e-9:
            length /= 3
        move, change, gain = length * direction, tried[1] - gradient, value - tried[0]
        if gain <= 0:
            break
        point, (value, gradient) = point + move, tried
        past.append((move, change, _dot(move, change)))
        step()
        if gain < _TOLERANCE * value and length == 1:
            break
    return point


def _direction(gradient: Floats, scales: Floats, past: deque[tuple[Floats, Floats, float]]) -> Floats:
    direction, shares = -gradient, []
    for move, change, curvature in reversed(past):
        shares.append(_dot(move, direction) / curvature)
        direction -= shares[-1] * change
    direction *= scales * (past[-1][2] / _dot(past[-1][1] * scales, past[-1][1]) if past else 0.01)
    for (move, change, curvature), share in zip(past, reversed(shares), strict=True):
        direction += (share - _dot(change, direction) / curvature) * move
    return direction


def _dot(left: Floats, right: Floats) -> float:
    """Not by BLAS, whose sum depends on the number of threads."""
    return float(np.einsum("i,i", left, right))


def by_iis(events: Events, seen: Features, iterations: int, step: Callable[[], None]) -> Floats:
    """Each iteration adds to a weight the d for which Σ expected[m] · exp(d·m) is the feature's frequency."""
    weights = np.zeros(len(seen.weights))
    for _ in range(iterations):
        weights += scaling_steps(expectations_by_size(*events, seen.starts, seen.parts, weights), seen.weights)
        step()
    return weights


@compiled
def expectations(
    histories: Ints,
    futures: Ints,
    rows: Ints,
    cues: Ints,
    counts: Floats,
    parts: Ints,
    cue_parts: Ints,
    starts: Ints,
    feature_parts: Ints,
    weights: Floats,
) -> tuple[float, Floats]:
    """The sum of log Z over the events, and how often the model expects each feature."""
    expected, log_norms = np.zeros(len(weights)), 0.0
    sums, cued = np.zeros(parts.max() + 1), np.zeros(cue_parts.max() + 1 if cue_parts.size else 0)
    base, scores, masses = np.zeros(len(parts)), np.zeros(len(parts)), np.zeros(len(parts))
    for group in range(len(histories)):
        first, stop = futures[group, 0], futures[group, 1]
        add_up(histories[group], starts, feature_parts, weights, sums)
        for future in range(first, stop):
            base[future], masses[future] = score_of(parts, future, sums), 0.0
        for row in range(rows[group], rows[group + 1]):
            add_up(cues[row], starts, feature_parts, weights, cued)
            for future in range(first, stop):
                scores[future] = base[future] + score_of(cue_parts, future, cued)
            log_norms += counts[row] * _normalise(scores, first, stop)
            for future in range(first, stop):
                scores[future] *= counts[row]
                masses[future] += scores[future]
            _by_part(cue_parts, scores, first, stop, cued)
            _hand_out(cues[row], starts, feature_parts, cued, expected)
        _by_part(parts, masses, first, stop, sums)
        _hand_out(histories[group], starts, feature_parts, sums, expected)
    return log_norms, expected


@compiled
def _normalise(scores: Floats, first: int, stop: int) -> float:
    """Turn scores into probabilities, and return log Z."""
    highest, total = -np.inf, 0.0
    for future in range(first, stop):
        highest = max(highest, scores[future])
    for future in range(first, stop):
        scores[future] = np.exp(scores[future] - highest)
        total += scores[future]
    for future in range(first, stop):
        scores[future] /= total
    return float(highest + np.log(total))


@compiled
def _by_part(parts: Ints, masses: Floats, first: int, stop: int, sums: Floats) -> None:
    sums[:] = 0
    for future in range(first, stop):
        for projection in range(parts.shape[1]):
            sums[np.uint32(parts[future, projection])] += masses[future]


@compiled
def _hand_out(contexts: Ints, starts: Ints, feature_parts: Ints, masses: Floats, expected: Floats) -> None:
    for context in contexts:
        if context >= 0:
            for feature in range(np.uint32(starts[context]), np.uint32(starts[context + 1])):
                expected[feature] += masses[np.uint32(feature_parts[feature])]


@compiled
def expectations_by_size(
    histories: Ints,
    futures: Ints,
    rows: Ints,
    cues: Ints,
    counts: Floats,
    parts: Ints,
    cue_parts: Ints,
    starts: Ints,
    feature_parts: Ints,
    weights: Floats,
) -> Floats:
    """By feature and m, how often the model expects the feature in an event in which m features are active."""
    width = histories.shape[1] + cues.shape[1] + 1
    expected, masses = np.zeros((len(weights), width)), np.zeros((parts.max() + 1, width))
    sums, sizes, ones, scores = (
        np.zeros(len(masses)),
        np.zeros(len(masses)),
        np.ones(len(weights)),
        np.zeros(len(parts)),
    )
    for group in range(len(histories)):
        first, stop = futures[group, 0], futures[group, 1]
        for row in range(rows[group], rows[group + 1]):
            contexts = np.concatenate((histories[group], cues[row]))
            add_up(contexts, starts, feature_parts, weights, sums)
            add_up(contexts, starts, feature_parts, ones, sizes)
            for future in range(first, stop):
                scores[future] = score_of(parts, future, sums)
            _normalise(scores, first, stop)
            masses[:] = 0
            for future in range(first, stop):
                size = int(score_of(parts, future, sizes))
                for part in parts[future]:
                    masses[part, size] += counts[row] * scores[future]
            for context in contexts:
                if context >= 0:
                    for feature in range(starts[context], starts[context + 1]):
                        for size in range(width):
                            expected[feature, size] += masses[feature_parts[feature], size]
    return expected


@compiled
def scaling_steps(expected: Floats, frequencies: Floats) -> Floats:
    """By Newton's method on the logarithm of the sum, which is convex and nearly straight."""
    steps = np.zeros(len(frequencies))
    for feature in range(len(frequencies)):
        for _ in range(_NEWTON_STEPS):
            total, slope = 0.0, 0.0
            for size in range(1, expected.shape[1]):
                if expected[feature, size] > 0:
                    term = expected[feature, size] * np.exp(steps[feature] * size)
                    total, slope = total + term, slope + term * size
            if not total > 0:
                break
            correction = np.log(total / frequencies[feature]) * total / slope
            steps[feature] -= correction
            if abs(correction) < 1e-9:
                break
    return steps
