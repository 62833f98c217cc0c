from dataclasses import dataclass, field

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from xmlcorpus.maxent.chunks import chunks_of
from xmlcorpus.maxent.measures import Count, expressible, measured
from xmlcorpus.maxent.sample import Collector
from xmlcorpus.maxent.scheme import Scheme
from xmlcorpus.maxent.structure import MAX_LEVELS, RELATIONS, brackets_of, nested, structural_tags

FIGURE_2 = "(PP (APPR mit) (AP (ADV etwa) (NM (CARD 50) (CARD 000))) (NN DM) (PP (APPR pro) (NN Jahr)))"


def sample_of(tree):
    collector = Collector("annotation", Scheme())
    collector.add(tree)
    return collector.sample()


@pytest.mark.parametrize(
    ("text", "relations"),
    [
        (FIGURE_2, "1 - - 0 ++ - 0"),
        ("(NP (AP (ADV sehr) (ADJA alte)) (NN Leute))", "1 0 +"),
        ("(NP (ART die) (AP (PP (APPR auf) (PPER ihn)) (ADJA stolze)) (NN Frau))", "1 -- 0 + +"),
        ("(NP (NN Fahrt) (PP (APPR von) (NE Ulm)) (PP (APPR nach) (NE Bonn)))", "1 - 0 = 0"),
    ],
    ids=["figure-2", "left-corner", "two-down", "cousins"],
)
def test_relations_and_the_way_back(tree_of, text, relations):
    tags = structural_tags(chunks_of(tree_of(text), Scheme(), "annotation"))
    assert " ".join(RELATIONS[relation] for relation, _, _ in tags) == relations
    for grandparents in (False, True):
        count = expressible(sample_of(tree_of(text)), grandparents)
        assert count == Count(*[text.count("(") - len(relations.split())] * 3)


def test_a_jump_of_three_levels_is_counted_as_not_expressible(tree_of):
    text = "(NP (ART die) (AP (PP (APPR um) (NN Teile) (NP (ART des) (NN Parks) (NP (ART der) (NN Stadt)))) (ADJA besorgten)) (NN Leute))"  # noqa: E501
    count = expressible(sample_of(tree_of(text)), True)
    assert count.total == 5 > count.correct


def test_measures(tree_of):
    sample = sample_of(tree_of(FIGURE_2))
    pp, ap, nm = map(sample.categories.index, ("PP", "AP", "NM"))
    # The number has the wrong category, and "pro Jahr" is missed.
    found = nested(np.array([0, 1, 2]), np.array([6, 3, 3]), np.array([pp, ap, ap]))
    assert nm != ap
    assert measured(sample, np.array([6, 3, 3, 0, 2, 0, 0]), found) == {
        "tags": Count(7, 7, 6),
        "bracketing": Count(4, 3, 3),
        "labelled bracketing": Count(4, 3, 2),
        "structural match": Count(1, 1, 0),
        "external bounds": Count(1, 1, 1),
    }


@dataclass
class Phrase:
    start: int
    category: int
    sure: int = 0
    end: int = -1
    children: list = field(default_factory=list)

    def rows(self):
        return [(self.start, self.end, self.category), *(row for child in self.children for row in child.rows())]


def plain_brackets(tags, whole):
    """The reference. `path` has the open phrases, from the outermost."""
    chunks, path = [], []

    def grow_upwards():
        path.insert(0, Phrase(path[0].start, path[0].category, end=path[0].end, children=[path[0]]))
        chunks[-1] = path[0]

    for n, (relation, parent, grandparent) in enumerate(tags):
        if not parent and not whole:
            path = []
            continue
        if not path or (RELATIONS[relation] == "1" and not whole):
            path = [Phrase(n, parent)]
            chunks.append(path[0])
        else:
            moves = {"0": (0, 0), "+": (1, 0), "++": (2, 0), "-": (0, 1), "--": (0, 2), "=": (1, 1)}
            up, down = moves.get(RELATIONS[relation], (len(path) - 1, int(parent != path[0].category)))
            while len(path) <= up:
                grow_upwards()
            del path[len(path) - up :]
            for _ in range(down):
                path.append(Phrase(n, parent))
                path[-2].children.append(path[-1])
        if path[-1].sure < 2:
            path[-1].category, path[-1].sure = parent, 2
        if grandparent:
            if len(path) == 1:
                grow_upwards()
            if not path[-2].sure:
                path[-2].category, path[-2].sure = grandparent, 1
        for phrase in path:
            phrase.end = n
    rows = [row for chunk in chunks for row in chunk.rows()]
    return [row for n, row in enumerate(rows) if not n or row != rows[n - 1]]


@settings(max_examples=300)
@given(
    st.lists(st.tuples(st.integers(0, 6), st.integers(0, 3), st.integers(0, 3)), min_size=1, max_size=12), st.booleans()
)
def test_any_tags_decode_to_a_tree_as_in_the_reference(tags, whole):
    found = brackets_of(*np.array(tags * 2).T, np.array([0, len(tags), 2 * len(tags)]), whole)
    rows = list(zip(*(column.tolist() for column in found[:3]), strict=True))
    expected = plain_brackets(tags, whole)
    assert rows == expected + [(start + len(tags), end + len(tags), category) for start, end, category in expected]
    assert all(a <= b and not a < c <= b < d for a, b, _ in rows for c, d, _ in rows)
    assert not whole or np.sum(found.parents < 0) == 2


@pytest.mark.parametrize("whole", [False, True])
@pytest.mark.parametrize("relation", ["+", "++", "-", "--", "="])
def test_depth_is_limited(relation, whole):
    size = 1000
    categories = np.arange(size) % 2 + 1
    found = brackets_of(
        np.full(size, RELATIONS.index(relation)), categories, 3 - categories, np.array([0, size]), whole
    )
    depths = np.zeros(len(found.parents) + 1, int)
    for n, parent in enumerate(found.parents):
        depths[n] = depths[parent] + 1
    assert depths.max() <= MAX_LEVELS + 3
    assert (found.ends - found.starts + 1)[found.parents < 0].sum() == size
