import pytest

from xmlcorpus.cqp.repeats import repeats_too_much


@pytest.mark.parametrize("pattern", ["(a{999}){999}", "((a{99}b|c){99,}){99}", "a{999}{999}", "a{" + "9" * 5000 + "}"])
def test_counts_inside_counts_multiply(pattern):
    assert repeats_too_much(pattern)


@pytest.mark.parametrize(
    "pattern", ["a{999}b{999}", "(a{999})(b){999}", r"a{999}\){999}", "(a{1,999}){999}", "[a{999999}]"]
)
def test_counts_side_by_side_do_not(pattern):
    assert not repeats_too_much(pattern)


def test_the_query_is_refused_at_once(cqp):
    assert "repeats a part more than 100,000 times" in cqp('"(a{9999}){9999}";').messages[0]
    assert cqp('"(a{9999}){9999}"%l;').messages == []
