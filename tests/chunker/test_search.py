"""A rule's query finds on a chart what the query engine finds there without any of the chart's short cuts."""

import random

import numpy as np
import pytest

from xmlcorpus.chunker.chart import Chart, Sets
from xmlcorpus.chunker.grammar import Category
from xmlcorpus.chunker.lookups import Board, Lookups
from xmlcorpus.chunker.search import Search
from xmlcorpus.chunker.store import ALIVE, END, FEATURES, FIELDS, HEAD, LEMMA, START
from xmlcorpus.cqp.matcher import Window
from xmlcorpus.cqp.parser import parse_query
from xmlcorpus.model.corpus import Column, Regions

CATEGORIES = [Category(name, ("f", "h"), False, None) for name in "xy"]
CONDITIONS = [
    'word = "a"',
    'word != "a|b"',
    'word = "[BC]" %c',
    'lemma = "b.?"',
    'pos = "N"',
    'pos != "V"',
    "word = lemma",
    "x",
    "!y",
    "s",
    "lbound(x)",
    "rbound(y)",
    "lbound(s)",
    '_.x_f contains "p"',
    '_.y_h != "a"',
    "strlen(_.x_h) > 1",
    "word = match.word",
]
TAGS = ["<s>", "</s>", "<x>", "</x>", "<y>", "</y>", '<x_f contains "q">', "</x_f>"]
CONSTRAINTS = ["", "", " :: a.x", ' :: a.x_f contains "p" | !a', ' :: matchend.y_h != "b"', " :: a.y_h = match.lemma"]


def condition(rng):
    parts = rng.sample(CONDITIONS, rng.choice([0, 1, 1, 1, 2]))
    return rng.choice([" & ", " | "]).join(parts)


def pattern(rng, depth):
    kind = rng.randrange(9 if depth else 4)
    if kind < 2:
        return f"[{condition(rng)}]{rng.choice(['', '', '+', '*', '?'])}"
    if kind < 4:
        return rng.choice(TAGS) if kind == 2 else f"[: {condition(rng)} :]"
    left, right, name = pattern(rng, depth - 1), pattern(rng, depth - 1), rng.choice("xy")
    forms = [f"{left} {right}", f"({left} | {right})", f"({left} {right})+", f"<{name}> {left} []* </{name}>"]
    return [*forms, f"({left} | {right})*"][kind - 4]


def change(rng, chart):
    """Add phrases in some sentences, and give some tokens another tag."""
    for first, last in zip(chart.sentences.starts, chart.sentences.ends, strict=True):
        for _ in range(rng.randrange(3)):
            start = rng.randint(first, last)
            features, lemma = (
                chart.sets.features.add(rng.choice(["|p|", "|q|"])),
                chart.lemmas.add(rng.choice(["a", "bb"])),
            )
            table = np.zeros((FIELDS, 1), np.int32)
            table[[START, HEAD, END, FEATURES, LEMMA, ALIVE], 0] = (
                start,
                start,
                min(last, start + rng.randrange(5)),
                features,
                lemma,
                1,
            )
            chart.add(rng.choice("xy"), table)
    chart.retag(np.array(rng.sample(range(chart.size), 2)), "V")


def spans(batches):
    return {row for batch in batches for row in zip(*(each.tolist() for each in batch.anchors().values()), strict=True)}


@pytest.mark.parametrize("seed", range(8))
def test_random_queries_on_a_changing_chart(seed):
    rng = random.Random(seed)
    lookups, texts = Lookups("xy"), []
    for _ in range(40):
        before, after = (pattern(rng, rng.randrange(3)) for _ in range(2))
        texts.append(f"{before} a:[{condition(rng)}] {after}{rng.choice(CONSTRAINTS)}")
    searches = [Search(parse_query(text), ["a"], lookups) for text in texts]
    lengths = [rng.choice([1, 2, 5, 9, 14, 70]) for _ in range(12)]
    lengths.append(64 - sum(lengths) % 64 + seed % 2)
    stops, size = np.cumsum(lengths, dtype=np.int32), sum(lengths)
    columns = {
        name: Column.of(rng.choices(values, k=size))
        for name, values in [("word", "abc"), ("lemma", "ab"), ("pos", "NA")]
    }
    chart = Chart(columns, Regions(stops - lengths, stops - 1), CATEGORIES, Sets())
    board = Board(lookups, chart)
    limits = np.minimum(stops[chart.sentence_of] - 1, np.arange(size) + 11).astype(np.int32)
    found = 0
    for _ in range(2):
        change(rng, chart)
        allowed = np.array([rng.random() < 0.8 for _ in lengths])
        for text, search in zip(texts, searches, strict=True):
            expected = spans(search.matcher.search(Window(chart.corpus, 0, size), limits, allowed[chart.sentence_of]))
            assert spans(search.matches(board, limits, allowed)) == expected, text
            found += bool(expected)
    assert found > 20
