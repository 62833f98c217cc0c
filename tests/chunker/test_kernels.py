import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from xmlcorpus.chunker import kernels
from xmlcorpus.model.agreement import ALL, CASE_MASKS, mask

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


MASKS = st.sampled_from([mask(readings) for readings in ("Nom", "Gen:Sg", "Gen:Pl Dat:F", "Nom:M:Sg", "Sg Pl")])


@given(SPANS.map(nested), st.data())
def test_handed_down(spans, data):
    parents = kernels.parents(*arrays(spans))
    own, fixed = (data.draw(st.lists(MASKS, min_size=len(spans), max_size=len(spans))) for _ in range(2))
    shares = [data.draw(st.integers(0, 2)) for _ in spans]
    expected = []
    for n, parent in enumerate(parents):
        above = expected[parent] if parent >= 0 else 0
        shared = [ALL, sum(case for case in CASE_MASKS if case & above), above][shares[n]]
        expected.append((own[n] & fixed[n] & shared if parent >= 0 else 0) or own[n])
    handings = np.array([shares, fixed], np.int64).T.copy()
    assert kernels.handed_down(np.array(own, np.int32), parents, handings).tolist() == expected
