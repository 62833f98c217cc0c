"""Queries that a careless matcher would not finish."""

import numpy as np
import pytest

from xmlcorpus.cqp import kernel
from xmlcorpus.cqp.matcher import Window
from xmlcorpus.cqp.parser import parse_query
from xmlcorpus.cqp.search import search
from xmlcorpus.model.corpus import Column, Corpus, Regions
from xmlcorpus.model.errors import QueryError


def corpus(size):
    return Corpus(size, {"word": Column.of(["a"] * (size - 1) + ["x"])})


@pytest.mark.parametrize(
    ("query", "size", "start"),
    [
        ('([]*)* "x"', 1000, 499),
        ('([] | [] [] | [::])* "x"', 1000, 499),
        ('[]* @[] []* @1[] []* "x"', 1000, 499),
        ('a:[] ([word = a.word] | [])* "x"', 60, 0),
        ('a:[] ([: word = a.word :] | [: word = a.word :] | [])* "x"', 60, 0),
    ],
)
def test_ambiguous_repetitions_end(query, size, start):
    found = search(corpus(size), parse_query(query))
    assert (found.starts.tolist(), found.ends.tolist()) == ([start], [size - 1])
    assert bool(found.unfinished) == (start > 0)


def test_a_long_search_returns_to_python_on_the_way(monkeypatch):
    """Only there is Ctrl-C heard."""
    calls, advance = [], kernel.advance
    monkeypatch.setattr(kernel, "advance", lambda *arguments: calls.append(1) or advance(*arguments))
    found = search(corpus(2000), parse_query('([] | [] | [] | [])* "x"'))
    assert found.starts.tolist() == [1499]
    assert len(calls) > 2


def test_labels_with_too_many_places_are_refused(monkeypatch):
    monkeypatch.setattr("xmlcorpus.cqp.matcher.MAX_PATHS", 4096)
    with pytest.raises(QueryError, match="too many ways"):
        search(corpus(100), parse_query('[] []* a:[] []* b:[] []* c:[] []* "x" :: a & b & c'))


def test_a_window_forgets_look_aheads_on_changed_regions():
    regions = {"np": Regions(np.array([0], np.int32), np.array([0], np.int32))}
    window = Window(Corpus(2, {"word": Column.of("ab")}, regions), 0, 2)
    lookahead = parse_query("[: !np :]").pattern
    assert window.test(lookahead).tolist() == [False, True, True]
    regions["np"] = Regions(np.array([1], np.int32), np.array([1], np.int32))
    window.forget(["np"])
    assert window.test(lookahead).tolist() == [True, False, True]
