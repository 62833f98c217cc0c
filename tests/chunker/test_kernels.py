import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from xmlcorpus.chunker import kernels
from xmlcorpus.chunker.chart import ALIVE, END, FIELDS, LAYER, START, Chart, Sets
from xmlcorpus.chunker.grammar import Category
from xmlcorpus.model.corpus import Column, Regions

SPANS = st.lists(st.tuples(st.integers(0, 11), st.integers(0, 11)).map(sorted).map(tuple), max_size=12)


def arrays(spans):
    return np.array(spans, np.int64).reshape(-1, 2).T.copy()


def cross(a, b):
    return a[0] < b[0] <= a[1] < b[1] or b[0] < a[0] <= b[1] < a[1]


def nested(spans):
    kept = []
    for span in spans:
        if not any(cross(span, other) for other in kept):
            kept.append(span)
    return sorted(kept, key=lambda span: (span[0], -span[1]))


@given(SPANS.map(sorted))
def test_without_overlap(spans):
    taken = []
    for n, (start, _) in enumerate(spans):
        if all(spans[other][1] < start for other in taken):
            taken.append(n)
    assert np.flatnonzero(kernels.without_overlap(*arrays(spans))).tolist() == taken


@given(SPANS.map(nested))
def test_parents(spans):
    expected = [max((m for m in range(n) if spans[m][1] >= end), default=-1) for n, (_, end) in enumerate(spans)]
    assert kernels.parents(*arrays(spans)).tolist() == expected


def chart_with(spans, category="x"):
    sentence = Regions(np.array([0]), np.array([11]))
    categories = [Category("x", (), False, None), Category("firm", (), True, None)]
    chart = Chart({"word": Column.of("abcdefghijkl")}, sentence, categories, Sets())
    for number, span in enumerate(spans):
        phrase = np.zeros((FIELDS, 1), np.int32)
        phrase[[START, END, LAYER, ALIVE], 0] = *span, number, 1
        chart.add(category, phrase)
    return chart


@given(SPANS)
def test_the_chart_shows_the_maximal_phrases_that_no_later_one_crosses(spans):
    alive = {span for n, span in enumerate(spans) if not any(cross(span, later) for later in spans[n:])}
    maximal = [a for a in sorted(alive) if not any(b != a and b[0] <= a[0] and a[1] <= b[1] for b in alive)]
    regions = chart_with(spans)["x"]
    assert list(zip(regions.starts.tolist(), regions.ends.tolist(), strict=True)) == maximal


@given(SPANS.map(nested), SPANS)
def test_crosses_firm(firm, spans):
    chart = chart_with(firm, "firm")
    crossing = [any(cross(span, other) for other in firm) for span in spans]
    assert chart.crosses_firm("firm", *arrays(spans)).tolist() == crossing
    holding = [any(a <= c and d <= b and (a, b) != (c, d) for c, d in firm) for a, b in spans]
    assert chart.crosses_firm("x", *arrays(spans)).tolist() == np.logical_or(crossing, holding).tolist()
