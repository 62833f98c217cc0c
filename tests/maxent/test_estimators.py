"""The compiled loops against plain versions, and the estimators against what defines them."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize

from xmlcorpus.maxent import fitting, patterns
from xmlcorpus.maxent.features import Features, directory_of, find_all
from xmlcorpus.maxent.observations import Tokens, cue_keys
from xmlcorpus.maxent.training import Method, interpolation_weights, train
from xmlcorpus.model.corpus import Column
from xmlcorpus.model.report import Report

SEEDS = st.integers(0, 1000)
METHODS = [Method("interpolation"), Method("iis", "paper"), Method("lbfgs", "paper"), Method("iis"), Method()]


def problem(seed):
    """Random events, the features, and for each event its count and which features each future makes active."""
    random = np.random.default_rng(seed)
    parts = np.array([[0, 2], [0, 3], [1, 4], [1, 5]], np.int32)
    # Two contexts for each of two patterns and one cue.
    own = [[2, 3, 5], [2, 4], [0, 1], [1], [0, 1], [0]]
    starts, flat = np.cumsum([0, *map(len, own)], dtype=np.int32), np.concatenate(own, dtype=np.int32)
    histories = (random.integers(0, 2, (5, 2)) + np.array([0, 2])).astype(np.int32)
    futures = np.array([[0, 4], [0, 4], [1, 4], [0, 3], [0, 4]])
    cues, counts = random.choice([-1, 4, 5], (10, 1)).astype(np.int32), random.integers(1, 4, 10).astype(float)
    events = fitting.Events(histories, futures, np.arange(0, 11, 2), cues, counts, parts, parts[:, :1].copy())
    context_of = np.repeat(np.arange(len(own)), np.diff(starts))
    active = [
        np.array(
            [
                np.isin(context_of, [*histories[n // 2], *cues[n]]) & np.isin(flat, p)
                for p in parts[slice(*futures[n // 2])]
            ]
        )
        for n in range(10)
    ]
    seen = sum(count * random.dirichlet(np.ones(len(a))) @ a for count, a in zip(counts, active, strict=True))
    return events, Features(np.arange(len(own)), starts, flat, seen), list(zip(counts, active, strict=True))


def plain_expectations(rows, weights):
    log_norms, by_size = 0.0, np.zeros((len(weights), 4))
    for count, active in rows:
        scores = np.exp(active @ weights)
        log_norms += count * np.log(scores.sum())
        for features, score in zip(active, scores, strict=True):
            by_size[features, features.sum()] += count * score / scores.sum()
    return log_norms, by_size


@settings(max_examples=20)
@given(SEEDS)
def test_expectations(seed):
    events, seen, rows = problem(seed)
    weights = np.random.default_rng(seed).normal(size=len(seen.parts))
    log_norms, by_size = plain_expectations(rows, weights)
    found = fitting.expectations(*events, seen.starts, seen.parts, weights)
    assert found[0] == pytest.approx(log_norms)
    assert found[1] == pytest.approx(by_size.sum(axis=1))
    assert fitting.expectations_by_size(*events, seen.starts, seen.parts, weights) == pytest.approx(by_size)
    steps = fitting.scaling_steps(by_size, seen.weights)
    assert (by_size * np.exp(np.outer(steps, range(4)))).sum(axis=1) == pytest.approx(seen.weights)


@settings(max_examples=5)
@given(SEEDS)
def test_lbfgs_finds_the_minimum_that_scipy_finds(seed):
    events, seen, rows = problem(seed)

    def loss(weights):
        return plain_expectations(rows, weights)[0] - weights @ seen.weights + weights @ weights / 4

    found = fitting.by_lbfgs(events, seen, 2.0, 100, lambda: None)
    assert loss(found) == pytest.approx(minimize(loss, np.zeros(len(found))).fun, rel=1e-3)


@settings(max_examples=5)
@given(SEEDS)
def test_iis_meets_the_constraints(seed):
    events, seen, rows = problem(seed)
    weights = fitting.by_iis(events, seen, 500, lambda: None)
    assert plain_expectations(rows, weights)[1].sum(axis=1) == pytest.approx(seen.weights, abs=0.02)


@given(st.sets(st.integers(0, 2**63 - 1), max_size=20), st.lists(st.integers(0, 2**63 - 1), max_size=5))
def test_find(keys, others):
    known = sorted(keys)
    array = np.array(known, np.int64)
    found = find_all(array, directory_of(array), np.array([known + others], np.int64))
    assert found[0].tolist() == [known.index(key) if key in keys else -1 for key in known + others]


def test_deleted_interpolation():
    # Events 1 and 2 need their trigram, 3 and 4 do with their bigram, and only the unigram predicts the last.
    events = [(1, 2, 3), (1, 2, 3), (4, 5, 6), (7, 5, 6), (8, 2, 6)]
    assert interpolation_weights(*np.array(events).T) == pytest.approx(np.array([2, 3, 3]) / 8)


def plain_transition(chain, older, newer, state, tag, cues):
    def scores(table, keys, futures):
        contexts = [n for n in np.searchsorted(table.keys, keys) if n < len(table.keys) and table.keys[n] in keys]
        features = sorted({f for n in contexts for f in range(table.starts[n], table.starts[n + 1])})
        return np.array([table.weights[features] @ np.isin(table.parts[features], parts) for parts in futures])

    def history(table):
        return table.older[older] ^ table.newer[newer] ^ table.tag[tag]

    joint = scores(chain.joint, history(chain.joint), chain.joint.future_parts)
    joint = joint if chain.linear else np.exp(joint) / np.exp(joint).sum()
    assert joint.sum() <= 1.0001
    probability = joint[chain.futures[state]] ** chain.power
    if len(chain.choice.keys):
        rivals = chain.choice.future_parts[chain.of_tag[tag] : chain.of_tag[tag + 1]]
        choice = scores(chain.choice, history(chain.choice), rivals) * chain.history_weight
        choice = np.exp(choice + scores(chain.choice, cues, rivals))
        probability *= choice[state - chain.of_tag[tag]] / choice.sum()
    return probability


@pytest.mark.parametrize("method", METHODS, ids=lambda method: method.name)
def test_viterbi_finds_the_best_of_all_paths(sample, method):
    model, random = train(sample, method), np.random.default_rng(8)
    chain, bounds = model.chain, np.array([0, 1, 4, 8, 12, 16])
    chosen = random.integers(0, len(sample.tokens), bounds[-1])
    tokens = Tokens(*(Column(c.lexicon, c.ids[chosen]) for c in (sample.tokens.words, sample.tokens.tags)), bounds)
    states, shares = model.best(tokens, Report(), 0.0, sharpness := 1.5)
    tags, cues = model.known_tags(tokens.tags, Report()).ids, cue_keys(tokens, patterns.CUES)
    for n, share in enumerate(shares):
        own, known, paths = range(bounds[n], bounds[n + 1]), {}, {}
        for path in product(*(range(*chain.of_tag[tags[i] : tags[i] + 2]) for i in own)):
            padded, paths[path] = (0, 0, *path, 0), 1.0
            for i, (tag, keys) in enumerate([*zip(tags[own], cues[own], strict=True), (0, [])]):
                if (step := (i, padded[i : i + 3])) not in known:
                    known[step] = plain_transition(chain, *step[1], tag, keys)
                paths[path] *= known[step]
        assert paths[tuple(states[own])] == pytest.approx(max(paths.values()), rel=1e-6, abs=0)
        assert share == pytest.approx(max(paths.values()) ** sharpness / sum(p**sharpness for p in paths.values()))


@pytest.mark.parametrize("method", METHODS, ids=lambda method: method.name)
def test_each_estimator_learns_its_training_data(sample, method):
    found = train(sample, method).predict(sample.tokens, "parsing", Report())
    assert found.relations.tolist() == sample.structure[0].tolist()
    assert found.phrases.categories.tolist() == sample.phrases.categories.tolist()


def test_the_paper_has_22_patterns():
    orders = [sum(map(bool, pattern)) for pattern in set(patterns.PAPER)]
    assert [orders.count(order) for order in (3, 2, 1)] == [11, 8, 3]


def test_cues_do_not_see_into_other_sequences(sample):
    together = cue_keys(sample.tokens, patterns.CUES)
    for n in range(6):
        alone = sample.part(np.arange(sample.sentences.max() + 1) == n).tokens
        assert np.array_equal(cue_keys(alone, patterns.CUES), together[slice(*sample.tokens.bounds[n : n + 2])])
