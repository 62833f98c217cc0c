import pytest
from lxml import etree

from tests.bracketed import EXCERPT, NESTED, corpus, write
from xmlcorpus.model.errors import QueryError, UsageError
from xmlcorpus.model.report import Report
from xmlcorpus.transform.xpath import count_hits, select


@pytest.fixture
def source(tmp_path):
    text = corpus(NESTED, "[np:Hund Hund ]", NESTED).replace('<s id="s3"', '</text><text id="b"><s id="s3"')
    return write(tmp_path, text)


@pytest.mark.parametrize(
    "expression",
    [
        "//np",
        "//s",
        "//np//np",
        "//s/np",
        "/corpus/text/s//pp",
        "//text[@id='b']//np",
        "//np/@h",
        "//text",
        "//@id",
        "/*",
    ],
)
def test_counts_are_those_on_the_whole_document(source, expression):
    wanted = len(etree.parse(source).xpath(expression))
    assert count_hits(expression, source) == len(list(select(expression, source))) == wanted
    assert count_hits(f"let $all := {expression} return $all", source) == wanted


@pytest.mark.parametrize(
    ("expression", "hits"),
    [
        ("np", [("s2", "Hund")]),
        (".//np[yac:matches(@agr, 'Gen:.*')]", [("s1", "des Hauses"), ("s3", "des Hauses")]),
        ("//np[matches(@h, '^Hu')]/upper-case(@h)", [("s2", "HUND")]),
        ("count(//t)", [("s1", "8"), ("s2", "1"), ("s3", "8")]),
        ("not(//pp)", [("s2", "true")]),
        ("string(np/@h)", [("s2", "Hund")]),
        ("np/t/a[2]", [("s2", "NN")]),
    ],
)
def test_hits(source, expression, hits):
    assert [(hit.sentence, hit.text) for hit in select(expression, source)] == hits


def test_an_excerpt(tmp_path):
    assert [hit.text for hit in select("//pp | /s/vc", write(tmp_path, EXCERPT))] == ["holt", "wegen des Laufs"]


@pytest.mark.parametrize(
    ("expression", "warning"),
    [
        ("np[@h]", "write //np for any depth: 6"),
        ("//NP", "did you mean 'np'"),
        ("//np[@arg]", "did you mean '@agr'"),
        ("//np[t and not(@h = 'x/y')]/ancestor::cl", None),
        ("//np[@h or @arg]", "did you mean '@agr'"),
        ("//s[not(NP)]", "did you mean 'np'"),
        ("./np", None),
        ("//np[matches(@agr, 'Gen:.*')]", "yac:matches() tests its members"),
        ("//np[contains(@f, 'ne')]", "yac:contains() tests its members"),
        ("//np[contains(@f, '|ne|') or yac:contains(@f, 'norm')]", None),
    ],
)
def test_an_expression_that_finds_too_little_is_warned_of(source, expression, warning):
    report = Report()
    count_hits(expression, source, report=report)
    assert [warning in line for line in report.warnings()] == ([True] if warning else [])


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        ("", "empty"),
        ("//np[", "bad XPath"),
        ("//nothing[nosuch(.)]", "nosuch"),
        ("$x", "variable"),
        ("yac:word(.)", "did you mean 'yac:words'"),
        ("//np[ambiguity(@agr) = 1]", "did you mean 'yac:ambiguity'"),
        ("yac:words(@id)", "selects elements"),
        ("//np[yac:contains(@f)]", "2 argument"),
        ("//np[yac:contains(@f, '(')]", "no regular expression"),
        ("//s[1]", "one at a time"),
        ("//text[2]//np", "one at a time"),
        ("following-sibling::s", "one at a time"),
        ("doc('other.xml')", "not available"),
    ],
)
def test_a_bad_expression(source, expression, message):
    with pytest.raises(QueryError, match=message):
        count_hits(expression, source)


def test_numbers_are_not_counted(source):
    with pytest.raises(UsageError, match="not their sum"):
        count_hits("count(//np)", source)


@pytest.mark.parametrize(
    ("expression", "doubt"),
    [
        ("//np[@f = 'pron']", "bare value"),
        ("//np[yac:contains(@f, 'pronoun')]", "'pronoun' in @f"),
        ("//np[yac:matches(@agr, 'Acc:.*')]", "Akk:M:Sg"),
        ("//np[yac:matches(@agr, 'Akk')]", "'Akk' in @agr"),
        ("distinct-values(//np/@h)", "each sentence apart"),
        ("//np[@f = '|pron|'][yac:matches(@agr, 'Akk:.*')]", ""),
    ],
)
def test_likely_miscounts_draw_a_warning(tmp_path, expression, doubt):
    path, report = tmp_path / "one.xml", Report()
    path.write_text('<s><np f="|pron|" h="er" agr="|Akk:M:Sg|"><t><a>ihn</a><a>PPER</a><a>er</a></t></np></s>')
    list(select(expression, path, report=report))
    warnings = list(report.warnings())
    assert [doubt in warning for warning in warnings] == [True] * bool(doubt)
