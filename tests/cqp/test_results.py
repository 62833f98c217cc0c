"""The vectorised operations on results, held to plain versions."""

from collections import Counter

import numpy as np
from hypothesis import given, strategies

from xmlcorpus.cqp.results import fields, sorting
from xmlcorpus.cqp.results.bulk import tab_separated
from xmlcorpus.cqp.results.fields import Cells, Field, cell_batches
from xmlcorpus.cqp.results.result import Anchor, Result, disjoint, maximal
from xmlcorpus.cqp.results.sampling import Random
from xmlcorpus.model.corpus import Column, Corpus

SIZE = 90
SPANS = strategies.lists(strategies.lists(strategies.integers(0, SIZE - 1), min_size=2, max_size=2).map(sorted))
# Long repetitions, so that a comparison takes several rounds.
WORDS = ["a"] * 70 + ["b", "B", "a", "ä"] * 5


def result_of(spans):
    return Result(*np.array(sorted(spans), np.int32).reshape(-1, 2).T)


@given(SPANS, strategies.booleans())
def test_sorting_and_counting(spans, reverse):
    corpus, result = Corpus(SIZE, {"word": Column.of(WORDS)}), result_of(spans)
    values = [WORDS[start : end + 1][:: -1 if reverse else 1] for start, end in sorted(spans)]
    key = sorting.Key(corpus, result, Field(attribute="word"), reverse)
    counts = sorting.count(key)
    assert counts.order.tolist() == sorted(range(len(spans)), key=values.__getitem__)
    assert dict(zip(key.texts(counts.examples), counts.sizes, strict=True)) == Counter(map(" ".join, values))


def test_a_table_is_the_same_in_small_batches(monkeypatch):
    monkeypatch.setattr(fields, "BATCH", 7)
    spans = [(n, n + n % 11) for n in range(75)]
    result = result_of(spans)
    cells = Cells(Corpus(SIZE, {"word": Column.of(WORDS)}), result, Field(attribute="word"), result.rows())
    texts = [text for (column,) in cell_batches([cells]) for text in column]
    assert texts == [" ".join(WORDS[start : end + 1]) for start, end in spans]
    before = Cells(Corpus(SIZE, {}), result, Field(Anchor("match", -12), Anchor("matchend", -15)), result.rows())
    expected = [
        f"{' '.join(map(str, range(a - 12, b - 14)))}\t{text}\n" for (a, b), text in zip(spans, texts, strict=True)
    ]
    assert "".join(tab_separated([before, cells])) == "".join(expected)


@given(SPANS)
def test_maximal_and_disjoint_matches(spans):
    spans, result = sorted(spans), result_of(spans)
    outermost = {(a, b) for a, b in spans if not any(c <= a and b <= d and (a, b) != (c, d) for c, d in spans)}
    assert [tuple(spans[n]) for n in np.flatnonzero(maximal(result))] == sorted(outermost)
    kept = []
    for n, (start, _) in enumerate(spans):
        kept += [n] if not kept or start > spans[kept[-1]][1] else []
    assert np.flatnonzero(disjoint(result)).tolist() == kept


@given(strategies.integers(0, 2**32 - 1))
def test_random_numbers_in_bulk_are_those_drawn_one_by_one(seed):
    single, bulk = Random(seed), Random(seed)
    assert [*bulk.numbers(37), *bulk.numbers(13)] == [single.numbers(1)[0] for _ in range(50)]
    assert bulk.sample(50, seed % 50).sum() == seed % 50
