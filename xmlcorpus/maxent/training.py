"""From a sample to a Markov model, by one of the three estimators."""

import math
from dataclasses import dataclass
from itertools import count

import numpy as np

from xmlcorpus.maxent import fitting
from xmlcorpus.maxent.chunks import ANNOTATION, CHUNKING, PARSING
from xmlcorpus.maxent.features import (
    BOUNDARY,
    Features,
    Floats,
    Layout,
    States,
    directory_of,
    find_all,
    no_features,
    seen_features,
)
from xmlcorpus.maxent.markov import EXTENDED, INTERPOLATED, PAPER, MarkovModel, layouts
from xmlcorpus.maxent.observations import Keys
from xmlcorpus.maxent.sample import Sample
from xmlcorpus.maxent.structure import APART, NO_CATEGORY
from xmlcorpus.model.corpus import Ints
from xmlcorpus.model.errors import DataError, UsageError, unknown
from xmlcorpus.model.report import Progress, no_progress

LBFGS, IIS, INTERPOLATION = ESTIMATORS = ("lbfgs", "iis", "interpolation")
MOST_STATES = 20_000
MOST_STATES_OF_TAG = 1_000
_ITERATIONS = {LBFGS: 40, IIS: 3}
_VARIANCES = {PAPER: 0.3, EXTENDED: 1.5}
_HISTORY_WEIGHTS = {ANNOTATION: 0.75, CHUNKING: 0.75, PARSING: 0.5}
_LEAST_CUE = 2


@dataclass(frozen=True)
class Method:
    """What is `None` has the default that goes with the rest."""

    estimator: str = LBFGS
    patterns: str | None = None
    iterations: int | None = None
    variance: float | None = None

    def __post_init__(self) -> None:
        if self.estimator not in ESTIMATORS:
            raise UsageError(unknown("estimator", self.estimator, ESTIMATORS))
        if self.patterns not in (None, PAPER, EXTENDED):
            raise UsageError(unknown("set of patterns", str(self.patterns), (PAPER, EXTENDED)))
        if self.estimator == INTERPOLATION and (self.patterns or self.iterations is not None):
            raise UsageError("interpolation has neither patterns nor iterations; leave them out, or take lbfgs or iis")
        if self.variance is not None and self.estimator != LBFGS:
            raise UsageError(f"{self.estimator} has no prior; leave out the variance, or take lbfgs")
        if self.variance is not None and not 0 < self.variance < math.inf:
            raise UsageError(f"the variance must be a number above 0, not {self.variance}")
        if self.iterations is not None and self.iterations < 1:
            raise UsageError(f"the number of iterations must be 1 or more, not {self.iterations}")

    @property
    def form(self) -> str:
        return INTERPOLATED if self.estimator == INTERPOLATION else self.patterns or EXTENDED

    @property
    def name(self) -> str:
        return INTERPOLATION if self.estimator == INTERPOLATION else f"{self.estimator}, {self.form} patterns"


def train(sample: Sample, method: Method, progress: Progress = no_progress) -> MarkovModel:
    """The sample must have a token."""
    states, numbers = _states(sample, method.form == EXTENDED)
    older, newer, future, is_token = _trigrams(numbers, sample.tokens.bounds)
    joint, choice = layouts(states, method.form)
    if method.form == INTERPOLATED:
        return MarkovModel(method.form, states, _interpolated(joint, older, newer, future), no_features())
    iterations, done = method.iterations or _ITERATIONS[method.estimator], count(1)
    stage, total = f"Training for {sample.mode}", iterations * (2 if method.form == EXTENDED else 1)

    def step() -> None:
        progress(stage, next(done), total)

    def fitted(events: fitting.Events, seen: Features, form: str) -> Features:
        if method.estimator == IIS:
            weights = fitting.by_iis(events, seen, iterations, step)
        else:
            weights = fitting.by_lbfgs(events, seen, method.variance or _VARIANCES[form], iterations, step)
        return _with_weights(seen, weights)

    # Histories that differ only in their grandparents are one to the first factor.
    triples = states.triples()
    plain = np.unique(triples, return_index=True)[1][triples]
    first, second = fitted(*joint_events(joint, plain[older], plain[newer], triples[future]), PAPER), no_features()
    if method.form == EXTENDED:
        second = fitted(
            *choice_events(choice, states, older[is_token], newer[is_token], numbers, sample.cue_keys()), EXTENDED
        )
    progress(stage, total, total)
    return MarkovModel(method.form, states, first, second, _HISTORY_WEIGHTS[sample.mode])


def _with_weights(seen: Features, weights: Floats) -> Features:
    """Rounded as a file holds them, so that a model does the same before and after it is saved."""
    return seen._replace(weights=weights.astype(np.float32).astype(np.float64))


def _states(sample: Sample, grandparents: bool) -> tuple[States, Ints]:
    """The structural tags that occur, and the number of each token's."""
    tags, names = sample.tokens.tags.ids, sample.tokens.tags.lexicon.strings
    frequencies = np.bincount(tags)
    order = np.argsort(-frequencies, kind="stable")[: np.count_nonzero(frequencies)]
    rank = np.zeros(len(frequencies), np.int64)
    rank[order] = np.arange(len(order)) + 1
    rows = np.vstack([rank[tags], sample.structure[:2], sample.structure[2] * grandparents])
    sizes = (len(order) + 1, APART + 1, len(sample.categories), len(sample.categories))
    distinct, numbers = np.unique(np.ravel_multi_index(tuple(rows), sizes), return_inverse=True)
    boundary = [[BOUNDARY], [APART], [NO_CATEGORY], [NO_CATEGORY]]
    table = np.hstack([boundary, np.unravel_index(distinct, sizes)]).astype(np.int32, order="C")
    states = States(["", *(names[n] for n in order.tolist())], list(sample.categories), table)
    if len(states) > MOST_STATES or np.diff(states.of_tag()).max() > MOST_STATES_OF_TAG:
        raise DataError(
            f"{len(order):,} tags and {len(sample.categories) - 1:,} categories give {len(states):,} structural tags, "
            "which is too many; take indices and morphology out of the labels"
        )
    return states, numbers + 1


def _trigrams(states: Ints, bounds: Ints) -> tuple[Ints, Ints, Ints, Ints]:
    """Each token and each end of a sequence, with the two states before it; and which of them are tokens."""
    future = np.insert(states, bounds[1:], BOUNDARY)
    newer = np.roll(future, 1)
    return np.where(newer == BOUNDARY, BOUNDARY, np.roll(future, 2)), newer, future, np.flatnonzero(future != BOUNDARY)


def _seen(layout: Layout, older: Ints, newer: Ints, tags: Ints, future: Ints, cues: Keys) -> Features:
    def keys(n: int) -> Keys:
        result: Keys = layout.older[older, n] ^ layout.newer[newer, n] ^ layout.tag[tags, n]
        return result

    patterns = layout.older.shape[1]
    return seen_features(
        (keys(n), layout.parts[future, projection], 1)
        if n < patterns
        else (cues[:, n - patterns], layout.parts[future, projection], _LEAST_CUE)
        for n, projection in enumerate(layout.projections.tolist())
    )


def _contexts(seen: Features, keys: Keys) -> Ints:
    return find_all(seen.keys, directory_of(seen.keys), np.ascontiguousarray(keys))


def joint_events(layout: Layout, older: Ints, newer: Ints, future: Ints) -> tuple[fitting.Events, Features]:
    """Any future can follow a history, so one row stands for all its events."""
    no_cues = np.empty((len(future), 0), np.int64)
    seen = _seen(layout, older, newer, np.zeros_like(future), future, no_cues)
    _, first, counts = np.unique(older << 32 | newer, return_index=True, return_counts=True)
    histories = _contexts(seen, layout.older[older[first]] ^ layout.newer[newer[first]] ^ layout.tag[BOUNDARY])
    futures, rows = np.tile([0, len(layout.parts)], (len(first), 1)), np.arange(len(first) + 1)
    cues = np.empty((len(first), 0), np.int32)
    return fitting.Events(
        histories, futures, rows, cues, counts.astype(np.float64), layout.parts, layout.cue_parts
    ), seen


def choice_events(
    layout: Layout, states: States, older: Ints, newer: Ints, future: Ints, cues: Keys
) -> tuple[fitting.Events, Features]:
    """Only the states of the token's tag can follow, and each token is a row."""
    tags = states.rows[0, future].astype(np.int64)
    seen = _seen(layout, older, newer, tags, future, cues)
    groups = (tags * len(states) + newer) * len(states) + older
    order = np.argsort(groups, kind="stable")
    rows = np.append(np.unique(groups[order], return_index=True)[1], len(order))
    first = order[rows[:-1]]
    histories = _contexts(seen, layout.older[older[first]] ^ layout.newer[newer[first]] ^ layout.tag[tags[first]])
    futures = states.of_tag()[tags[first, None] + [0, 1]]
    return fitting.Events(
        histories, futures, rows, _contexts(seen, cues)[order], np.ones(len(order)), layout.parts, layout.cue_parts
    ), seen


def interpolation_weights(older: Ints, newer: Ints, future: Ints) -> Floats:
    """Deleted interpolation: each event votes for the order that predicts it best when it is itself left out."""

    def frequency(*columns: Ints) -> Ints:
        keys = np.zeros(len(future), np.int64)
        for column in columns:
            keys = keys << 20 | column
        _, numbers, counts = np.unique(keys, return_inverse=True, return_counts=True)
        return counts[numbers]

    histories = ((), (newer,), (older, newer))
    shares = [(frequency(*history, future) - 1) / np.maximum(frequency(*history) - 1, 1) for history in histories]
    # One vote for each to start with, so that no state ever has the probability 0.
    votes = np.bincount(np.argmax(shares, axis=0), minlength=3) + 1
    weights: Floats = votes / votes.sum()
    return weights


def _interpolated(layout: Layout, older: Ints, newer: Ints, future: Ints) -> Features:
    events, seen = joint_events(layout, older, newer, future)
    lambdas = np.zeros(len(seen.keys))
    lambdas[events.histories] = interpolation_weights(older, newer, future)
    totals = np.add.reduceat(seen.weights, seen.starts[:-1])
    return _with_weights(seen, seen.weights * np.repeat(lambdas / totals, np.diff(seen.starts)))
