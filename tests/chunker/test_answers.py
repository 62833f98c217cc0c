"""However a test on strings is run, it gives what its regular expression gives."""

import re
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from xmlcorpus.chunker import answers as module
from xmlcorpus.chunker.answers import answers
from xmlcorpus.chunker.spelling import NO_STRING, YES, speller
from xmlcorpus.cqp.scanner import Place
from xmlcorpus.cqp.strings import StringTest
from xmlcorpus.cqp.syntax import Text
from xmlcorpus.model.corpus import Lexicon

ATOMS = st.sampled_from(["a", "b", "Ä", "ß", ".", r"\.", "[ab]", "[^a]", "[A-Zä]", r"[\].]", "-", r"\w"])
COUNTS = st.sampled_from(["?", "*", "+", "{2}", "{0,2}", "{2,}", "{1,3}", "{0}", "+?", "*+"])
PATTERNS = st.recursive(
    ATOMS | st.tuples(ATOMS, COUNTS).map("".join),
    lambda parts: st.one_of(
        st.lists(parts, min_size=2, max_size=3).map("".join),
        st.tuples(parts, parts | st.just("")).map("|".join),
        st.tuples(parts.map("({})".format), COUNTS).map("".join),
    ),
    max_leaves=6,
)
WORDS = st.lists(st.text("aaabbAäÄßẞ.-]\n😀", max_size=4), unique=True, min_size=10, max_size=40)


@pytest.fixture(autouse=True, scope="module")
def every_lexicon_is_spelt():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(module, "SPELT_FROM", 0)
        yield


@settings(max_examples=200)
@given(PATTERNS, st.booleans(), WORDS)
def test_a_growing_lexicon(pattern, any_case, words):
    test, lexicon = StringTest("=", Text(Place(), pattern, "c" * any_case)), Lexicon(words[:5])
    expected = [bool(re.fullmatch(pattern, word, re.IGNORECASE * any_case)) for word in words]
    assert answers(lexicon, test, np.array([4, -1, 4]))[[4, -1, -2]].tolist() == [expected[4], NO_STRING, NO_STRING]
    for word in words:
        lexicon.add(word)
    assert (answers(lexicon, test, np.array([5]))[5] == YES) == expected[5]
    assert answers(lexicon, test)[: len(words)].tolist() == expected


def test_an_expression_with_more_sets_of_states_than_are_kept():
    pattern, words = ".*a.{7}", ["".join(letters) for letters in product("ab", repeat=11)]
    found = answers(Lexicon(words), StringTest("=", Text(Place(), pattern, "")))
    assert found[: len(words)].tolist() == [word[3] == "a" for word in words]


@pytest.mark.parametrize(("pattern", "expected"), [("a*", True), ("a+", False)])
def test_a_lexicon_without_any_character(pattern, expected):
    assert answers(Lexicon([""]), StringTest("=", Text(Place(), pattern, "")))[0] == expected


@pytest.mark.parametrize(
    "pattern", [r"\w", "a+?", "a*+", "(?i)a", "^a", "a$", "[[:alpha:]]", "[]a]", "[^]a]", "a{,2}", "a{b}", r"(a)\1"]
)
def test_what_is_not_plain_is_left_to_the_library(pattern):
    assert speller(pattern) is None


def test_the_grammars_kind_of_expression_is_plain():
    assert speller(r".*([sS]traße|[wW]eg)n?|[0-9]{1,3}\.") is not None
