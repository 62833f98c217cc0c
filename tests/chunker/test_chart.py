"""The chart's compiled loops beside a plain list of phrases."""

from dataclasses import dataclass

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from xmlcorpus.chunker.chart import Chart, Sets
from xmlcorpus.chunker.grammar import Category
from xmlcorpus.chunker.store import ALIVE, END, FIELDS, HEAD, LAYER, START
from xmlcorpus.model.corpus import Column, Regions

# The sentence in the middle lies across two words of 64 positions.
FIRST, LAST = 58, 69
SENTENCES = Regions(np.array([0, FIRST, LAST + 1]), np.array([FIRST - 1, LAST, 127]))
CATEGORIES = [Category(name, (), name == "firm", None) for name in ("x", "y", "firm")]
PLACES = st.lists(st.integers(FIRST, LAST), min_size=3, max_size=3).map(sorted)
STEPS = st.lists(
    st.tuples(st.sampled_from(["x", "x", "y", "firm"]), PLACES, st.integers(0, 1), st.booleans()), max_size=14
)


@dataclass
class Phrase:
    category: str
    start: int
    head: int
    end: int
    layer: int
    alive: bool = True

    def table(self):
        table = np.zeros((FIELDS, 1), np.int32)
        table[[START, HEAD, END, LAYER, ALIVE], 0] = self.start, self.head, self.end, self.layer, 1
        return table

    def identity(self):
        return self.category, self.head, self.layer

    def within(self, other):
        return other.start <= self.start and self.end <= other.end

    def crosses(self, other):
        return self.start < other.start <= self.end < other.end or other.start < self.start <= other.end < self.end

    def holds_edge_of(self, other):
        return self.start < other.start <= self.end or self.start <= other.end < self.end


def is_new(new, built):
    versions = [old for old in built if old.identity() == new.identity()]
    return not any(new.within(old) and (old.alive or old.within(new)) for old in versions)


def crosses_firm(new, built):
    latest = {old.identity(): old for old in built if old.alive and old.category == "firm"}.values()
    return any(map(new.crosses if new.category == "firm" else new.holds_edge_of, latest))


def visible(category, built):
    alive = {(old.start, old.end): old for old in built if old.alive and old.category == category}.values()
    return sorted((a.start, a.end, a.head) for a in alive if not any(a is not b and a.within(b) for b in alive))


@given(STEPS)
def test_the_chart_does_what_a_list_of_phrases_would(steps):
    chart, built = Chart({"word": Column.of("a" * 128)}, SENTENCES, CATEGORIES, Sets()), []
    chart.put("x", Phrase("x", 0, 0, FIRST - 1, 0).table())
    chart.put("x", Phrase("x", LAST + 1, 127, 127, 0).table())
    for category, places, layer, dissolve in steps:
        new = Phrase(category, *places, layer)
        assert chart.is_new(category, new.table()).tolist() == [is_new(new, built)]
        assert chart.crosses_firm(category, new.table()).tolist() == [crosses_firm(new, built)]
        if not is_new(new, built) or crosses_firm(new, built):
            continue
        [number] = chart.around("y", np.array([new.head]))
        if dissolve and number:
            chart.remove_versions(np.array([number]))
            for old in built:
                old.alive &= old.identity() != built[number - 3].identity()
        chart.add(category, new.table())
        for old in built:
            old.alive &= not (
                old.category != "firm" and old.holds_edge_of(new) if category == "firm" else old.crosses(new)
            )
        built.append(new)
        assert chart.table[ALIVE, 2:].tolist() == [old.alive for old in built]
    for category, others in (("x", [(0, FIRST - 1, 0), (LAST + 1, 127, 127)]), ("y", [])):
        regions = chart[category]
        heads = chart.field(category, HEAD, regions.ends)
        assert list(zip(regions.starts, regions.ends, heads, strict=True)) == sorted(visible(category, built) + others)
