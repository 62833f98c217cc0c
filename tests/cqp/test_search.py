"""Queries that a careless matcher would not finish."""

import threading
from random import Random

import pytest

from xmlcorpus.cqp import excerpt, strings
from xmlcorpus.cqp.matcher import Window
from xmlcorpus.cqp.parser import parse_query
from xmlcorpus.cqp.search import search
from xmlcorpus.model.corpus import Column, Corpus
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


class Enough(Exception):
    pass


@pytest.mark.parametrize(
    "query",
    ['[]* "x" :: match = 0', '[] []* a:[] []* "x" :: a = 0', 'MU(meet "a" "x" 1 9)', 'TAB "a" * "x"', '"x"'],
)
@pytest.mark.parametrize("window", [1 << 10, 1 << 19])
def test_progress_can_end_a_search_and_leaves_no_thread(query, window, monkeypatch):
    monkeypatch.setattr(excerpt, "WINDOW", window)
    threads, callers = threading.active_count(), []

    def progress(stage, done, total):
        callers.append(threading.current_thread())
        if len(callers) == 4:
            raise Enough

    with pytest.raises(Enough):
        search(corpus(20_000), parse_query(query), progress=progress)
    assert set(callers) == {threading.current_thread()}
    assert threading.active_count() == threads


def test_a_regular_expression_that_backtracks_for_ever_is_given_up(monkeypatch):
    monkeypatch.setattr(strings, "MAX_SECONDS", 0.01)
    with pytest.raises(QueryError, match="takes too long on 'aaa"):
        search(Corpus(1, {"word": Column.of(["a" * 60 + "bc"])}), parse_query(r'"(a|aa)+\1b"'))


def test_a_rare_element_keeps_the_search_away_from_the_rest_of_the_corpus(monkeypatch):
    sizes, test = [], Window.test
    monkeypatch.setattr(Window, "test", lambda window, what: sizes.append(window.size) or test(window, what))
    assert search(corpus(100_000), parse_query('"a" []{1,3} "x"')).starts.tolist() == [99_995]
    assert max(sizes) < 10


def test_a_query_with_too_many_deterministic_states_is_still_answered():
    words = Random(1).choices("ab", k=40_000)
    found = search(Corpus(len(words), {"word": Column.of(words)}), parse_query('(?longest) []* "a" []{16} within 40'))
    longest = {}
    for start in range(len(words)):
        ends = [at + 16 for at in range(start, min(start + 25, len(words) - 16)) if words[at] == "a"]
        if ends:
            longest.setdefault(ends[-1], start)
    assert list(zip(found.ends.tolist(), found.starts.tolist(), strict=True)) == list(longest.items())


def test_large_lexicons_take_the_short_cuts_to_the_same_answers():
    words, lemmas = [f"w{n % 3000}" for n in range(9000)], [f"w{n % 2500}" for n in range(9000)]
    large = Corpus(9000, {"word": Column.of(words), "lemma": Column.of(lemmas)})
    assert search(large, parse_query('"w2999"')).starts.tolist() == [2999, 5999, 8999]
    assert len(search(large, parse_query('[word != "nowhere"]'))) == 9000
    assert search(large, parse_query("[word = lemma]")).starts.tolist() == list(range(2500))


def test_labels_with_too_many_places_are_refused(monkeypatch):
    monkeypatch.setattr("xmlcorpus.cqp.matcher.MAX_PATHS", 4096)
    with pytest.raises(QueryError, match="too many ways"):
        search(corpus(100), parse_query('[] []* a:[] []* b:[] []* c:[] []* "x" :: a & b & c'))
