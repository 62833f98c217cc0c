"""Corpus text stays text in every format."""

import csv
import io
import json

import pytest
from lxml import html

from xmlcorpus import encode, run_cqp

WORDS = ["=1+1", '"', "<b>&amp;", "a\u2028b", "%s", "\\"]


@pytest.fixture(scope="module")
def printed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("odd")
    tokens = "".join(
        f"<t><a>{word.replace('&', '&amp;').replace('<', '&lt;')}</a><a>X</a><a>x</a></t>" for word in WORDS
    )
    text = f'<text id="&lt;i&gt;"><s><np h="&lt;u&gt;">{tokens}</np></s></text>'
    (folder / "odd.xml").write_text(f'<corpus attributes="word pos lemma">{text}</corpus>', encoding="utf-8")
    encode(folder / "odd.xml", folder / "data", folder / "registry/odd")

    def call(mode, command):
        script = f'set PrintMode {mode}; set ps "text_id"; set c 1 word; A = []; {command};'
        out = io.StringIO()
        assert run_cqp(script, registry=folder / "registry", out=out) == 0
        return out.getvalue()

    return call


def test_json_lines(printed):
    rows = list(map(json.loads, printed("jsonl", "cat A").splitlines()))
    assert [row["match"] for row in rows] == WORDS
    assert rows[0] == {"start": 0, "end": 0, "text_id": "<i>", "left": "", "match": "=1+1", "right": '"'}
    row = json.loads(printed("jsonl", "tabulate A 4 4 match, word %c, match"))
    assert row == {"match": 4, "word %c": "%s", "match (2)": 4}
    assert json.loads(printed("jsonl", "group A match pos")) == {"match pos": "X", "count": 6}


def test_tsv(printed, capsys):
    rows = list(csv.DictReader(io.StringIO(printed("tsv", "cat A")), delimiter="\t"))
    assert [row["match"] for row in rows] == ["'=1+1", '"', "<b>&amp;", "a b", "%s", "\\"]
    assert "so that no spreadsheet runs them as a formula: 2" in capsys.readouterr().err
    assert printed("tsv", "dump A 0 0") == "match\tmatchend\ttarget\tkeyword\n0\t0\t-1\t-1\n"
    assert printed("tsv", "count A by pos") == "count\tline\tpos\n6\t0\tX\n"


@pytest.mark.parametrize(("command", "column"), [("cat A", 5), ("tabulate A word", 1)])
def test_html(printed, command, column):
    page = html.fromstring(printed("html", command))
    assert [cell.text_content() for cell in page.xpath(f"//tbody/tr/td[{column}]")] == WORDS
    assert page.xpath("//b | //i") == []


def test_html_has_brackets(printed):
    page = html.fromstring(printed("html", "show +np +np_h; cat A 0 0"))
    assert page.xpath("//span[@class='tag']/text()") == ["[np:<u> "]


def test_brackets_nest_and_take_the_values_of_their_phrase(cqp):
    outcome = cqp('set Brackets on; show -cpos +phrases +np_h1; set c s; "Lack";')
    assert outcome.lines == ["[np Der [pp aus [np1:Öl Öl]] gewonnene <Lack> [np1:Firma der Firma]] glänzt ."]
