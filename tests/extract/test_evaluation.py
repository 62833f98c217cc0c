import pytest

from tests.bracketed import EXCERPT, NESTED, corpus, write
from xmlcorpus.extract.evaluation import Difference, Score, evaluate
from xmlcorpus.model.errors import DataError, UsageError

GOLD = ["[np:b a b ] [pp:c~d c [np:d d ] ]", "[np:e e ] f"]


def compare(tmp_path, gold, parsed, **options):
    return evaluate(write(tmp_path, corpus(*gold), "gold.xml"), write(tmp_path, corpus(*parsed)), **options)


def test_scores_and_differences(tmp_path):
    result = compare(tmp_path, GOLD, ["a [np:b b ] [pp:c~d c [hi [np:d d ] ] ]", "e [vc:f f ]"])
    assert result.scores == {"np": Score(3, 2, 1), "pp": Score(1, 1, 1), "vc": Score(0, 1, 0)}
    assert result.total == Score(4, 4, 2)
    nps = result.scores["np"]
    assert (nps.precision, nps.recall, nps.f) == (50, pytest.approx(100 / 3), 40)
    assert result.scores["vc"].recall is None
    assert result.differences == [
        Difference("missing", "np", "s1", "", "a b", "c d"),
        Difference("extra", "np", "s1", "a", "b", "c d"),
        Difference("missing", "np", "s2", "", "e", "f"),
        Difference("extra", "vc", "s2", "e", "f", ""),
    ]


def test_sentences_may_be_cut_differently(tmp_path):
    result = compare(tmp_path, GOLD, ["[np:b a b ]", "[pb ]", "[pp:c~d c [np:d d ] ] [np:e e ]", "f"])
    assert (result.total, result.differences) == (Score(4, 4, 4), [])


def test_a_doubled_phrase_is_right_once(tmp_path):
    assert compare(tmp_path, ["[np:a a ]"], ["[np:a [np:a a ] ]"]).total == Score(1, 2, 1)


def test_fields_and_excerpts(tmp_path):
    assert list(compare(tmp_path, [NESTED], [NESTED]).scores) == ["np", "pp", "vc", "cl", "vf", "lk", "mf"]
    assert evaluate(write(tmp_path, EXCERPT), tmp_path / "in.xml").total == Score(6, 6, 6)


def test_categories_and_limit(tmp_path):
    result = compare(tmp_path, GOLD, ["a b c d", "e f"], categories=["np"], limit=1)
    assert (result.total, len(result.differences), result.report.counts.total()) == (Score(3, 0, 0), 1, 2)
    with pytest.raises(UsageError, match="did you mean 'np'"):
        compare(tmp_path, GOLD, GOLD, categories=["NP"])


@pytest.mark.parametrize(
    ("parsed", "message"),
    [
        (["a b c d", "e x"], r"token 6: .*gold.xml:5 has 'f' in sentence s2, but .*in.xml:5 has 'x'"),
        (["a b c d"], r"token 5: .*gold.xml:5 has 'e' .*in.xml has ended"),
        (["a b c d e f g"], r"token 7: .*gold.xml has ended, but .*in.xml:4 has 'g'"),
    ],
)
def test_other_tokens_are_an_error_that_says_where(tmp_path, parsed, message):
    with pytest.raises(DataError, match=message):
        compare(tmp_path, GOLD, parsed)
