import pytest

from tests.bracketed import NESTED, corpus, write
from xmlcorpus import Report, select
from xmlcorpus.transform.reach import leaving_step


@pytest.mark.parametrize(
    ("code", "step"),
    [
        ("//s/preceding-sibling::*", "preceding-sibling::*"),
        ("following-sibling::node()", "following-sibling::node()"),
        ("./following-sibling::*[1]//np", "following-sibling::*"),
        ("//s[np]/self::*/following-sibling::*", "following-sibling::*"),
        ("//s[np and not(preceding-sibling::*)]", "preceding-sibling::*"),
        ("(//s)/preceding-sibling::*", "preceding-sibling::*"),
        ("//np | preceding-sibling::*", "preceding-sibling::*"),
        ("//np[ancestor::s/preceding-sibling::*//pp]", "preceding-sibling::*"),
        ("//np/ancestor::*/preceding-sibling::*", "preceding-sibling::*"),
        ("//text/following-sibling::*", "following-sibling::*"),
        ("//np/following::np", "following::np"),
        ("count(../*)", "*"),
        ("//np[@h = ancestor::text//pp/@h]", "pp"),
        ("//text[count(s) > 3]", "s"),
        ("//np/preceding-sibling::*", ""),
        ("//s/np[following-sibling::pp or preceding-sibling::*]", ""),
        ("//s/*/following-sibling::*", ""),
        ("//np[count(t) * 2 > count(../*)]/../following-sibling::*", ""),
        ("//text[@year = '' and @id]//np/ancestor::cl/following-sibling::*", ""),
        ("/corpus/text/s//np[ancestor::text/@year div 2 = 3]", ""),
        ("//np[ancestor::text/@year and t]", ""),
        ("../@id", ""),
        ("$np/following-sibling::*", ""),
        ("yac:parts(.)/following-sibling::*", ""),
        ("yac:head(np)[following-sibling::*]", ""),
    ],
)
def test_the_step_that_leaves(code, step):
    assert leaving_step(code, starts_at_sentence=True) == step


def test_a_later_step_of_an_extractor_starts_inside():
    assert not leaving_step("following-sibling::*[1]", starts_at_sentence=False)


def test_no_hit_comes_with_a_warning(tmp_path):
    report = Report()
    assert not list(select("//s/preceding-sibling::*", write(tmp_path, corpus(NESTED, NESTED)), report=report))
    assert ["other sentences" in line for line in report.warnings()] == [True]
