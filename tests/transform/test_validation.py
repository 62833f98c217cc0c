import pytest

from tests.bracketed import EXCERPT, NESTED, corpus, token, write
from xmlcorpus.model.errors import DataError
from xmlcorpus.model.report import Report
from xmlcorpus.pipeline.schemas import validate

GOOD = corpus("Ja", NESTED, "Nein")


@pytest.mark.parametrize(
    "text",
    [
        GOOD,
        EXCERPT,
        GOOD.replace('<text id="a">', '<text xml:id="a" n="1"><p/><div><p>').replace("</text>", "</p></div></text>"),
        corpus("[name [np:x x ] ] [xp:y y ]").replace("<name>", '<name type="person">'),
        GOOD.replace("<vf", '<vf rule="front-field"'),
        GOOD.replace(' head="2"', ' rule="base"'),
    ],
    ids=range(6),
)
def test_valid(tmp_path, text):
    assert validate(write(tmp_path, text)) == []


@pytest.mark.parametrize(
    ("old", "new", "line", "message"),
    [
        (' h="Haus"', "", 5, "<np> lacks the attribute h"),
        (' h="Haus"', ' h="Haus" case="x"', 5, 'case="x" of <np> is not allowed'),
        ("|Gen:M:Sg|", "|Gen:M|", 5, 'agr="|Gen:M|" of <np> is no set of readings'),
        ("|Gen:M:Sg|", "|Gen:M:Sg|...", 5, "breaks off"),
        ("|time|", "time", 5, 'f="time" of <np> is no set'),
        ('head="5"', 'head="8"', 5, "from 1 to 7"),
        ('head="5"', 'head="x"', 5, "from 1 to 7"),
        ("seit:Montag", "seit", 5, "adposition:noun"),
        ("seit:Montag", "seit:", 5, "adposition:noun"),
        ("|v2|", "|v3|", 5, 'f="|v3|" of <cl> is no set of the features'),
        ("<vf>", '<vf n="1">', 5, 'n="1" of <vf>'),
        ("<pb></pb>", "<rk/>", 5, "<rk> has no token"),
        ("<pb></pb>", "<a>x</a>", 5, "<a> may not stand in <cl>"),
        ("<pb></pb>", f"<s>{token('x')}</s>", 5, "<s> may not stand in <cl>"),
        ("<pb></pb>", "lose", 5, "the text 'lose' in <cl>"),
        ("<a>Nein</a><a>|</a>", "<a>Nein</a>", 6, "'Nein' has 3 columns"),
        ("<a>Nein</a><a>|</a>", "<a>Nein</a><a>Nom</a>", 6, "is no set"),
        ("<t><a>Nein</a>", "<t><a> </a>", 6, "no word"),
        ("<t><a>Nein</a>", "<t><a>Nein<b/></a>", 6, "plain text"),
        (token("Nein"), f"<mf>{token('Nein')}</mf>", 6, "must lie in a clause"),
        (token("Nein"), "", 6, "<s> has no token"),
        ("</text>", f"{token('x')}</text>", 7, "outside any sentence"),
        ("</text>", "</txet>", 7, "broken XML"),
        ("word pos", "pos word", 2, "must begin with"),
        ("corpus", "korpus", 2, "the root is <korpus>"),
        (GOOD, "", 1, "is empty"),
        (GOOD, "<corpus/>", 1, "no sentence"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_one_fault_is_one_problem_at_its_line(tmp_path, old, new, line, message):
    problems = validate(write(tmp_path, GOOD.replace(old, new)))
    assert [(problem.line, message in problem.message) for problem in problems] == [(line, True)], problems


def test_problems_in_later_slices_and_the_limit(tmp_path):
    text = (
        corpus(*(["a"] * 149 + ["[pp:auf auf ]"]) * 4)
        .replace("word pos", "w pos")
        .replace("<text", "\n" * 70000 + "<text")
    )
    assert [problem.line for problem in validate(write(tmp_path, text))] == [2, 70153, 70303, 70453, 70603]
    report = Report()
    assert len(validate(tmp_path / "in.xml", limit=2, report=report)) == 2
    assert "--limit" in next(report.warnings())


def test_a_missing_file_is_an_error(tmp_path):
    with pytest.raises(DataError, match="cannot be opened"):
        validate(tmp_path / "none.xml")


def test_each_faulty_token_is_given_at_its_own_line(tmp_path):
    text = EXCERPT.replace("<a>d</a>", "")
    assert [problem.line for problem in validate(write(tmp_path, text))] == [9, 14]


def test_repeated_ids_are_counted_across_slices(tmp_path):
    report = Report()
    text = corpus(*["a"] * 300).replace('"s250"', '"s2"').replace('"s300"', '"s2"')
    assert validate(write(tmp_path, text), report=report) == []
    [warning] = report.warnings()
    assert warning.endswith(": 2 (first: 's2' on lines 5 and 253)")
