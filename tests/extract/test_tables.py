import csv
import json
import re
from collections import Counter
from pathlib import Path

import pytest
from lxml import etree, html

from tests.bracketed import EXCERPT, HOSTILE, NESTED, corpus, token, write
from xmlcorpus.extract.extractor import Extractor, builtin_names
from xmlcorpus.extract.scores import log_dice, log_likelihood
from xmlcorpus.formats import portions
from xmlcorpus.model.errors import DataError, QueryError, UsageError
from xmlcorpus.pipeline.tables import extract_table, write_tables

NAME = "adjective-prepositions"
ON = "[pp:auf~er::Akk auf/APPR [np:er:pron:Akk ihn/PPER/er ] ]"
FOR = "[pp:für~wir::Akk für/APPR [np:wir:pron:Akk uns/PPER/wir ] ]"
WORDS = '[columns]\nword = "."\n[patterns.all]\ntoken = "//t"\n'
TEXTS = [*HOSTILE, "+1", "-1", "@x", '"=1"', "a,b", "a\u2028b"]


def lines(path):
    return [json.loads(line) for line in path.read_text(encoding="utf-8").splitlines()]


def test_an_excerpt_has_no_clauses_and_is_told_so(table, tmp_path):
    assert table(NAME, EXCERPT) == [
        ["lemma", "preposition", "case", "count", "score", "example", "sentence"],
        ["müde", "wegen", "Gen", "1", "0.00", "Jana holt das wegen des Laufs müde Kind ab .", "s77"],
    ]
    [warning] = extract_table("verb-frames", tmp_path / "in.xml", tmp_path / "out").warnings()
    assert "no clauses" in warning


def test_order_example_and_thresholds(table, parsed):
    good = "Sie ist heute wieder stolz auf ihn ."
    text = parsed("Das ist wichtig für uns .", "Er ist stolz auf ihn", good, good, "Er ist stolz auf ihn .")
    rows = table(NAME, text)[1:]
    assert [row[:5] for row in rows] == [["stolz", "auf", "Akk", "4", "5.00"], ["wichtig", "für", "Akk", "1", "5.00"]]
    assert rows[0][5] == good
    assert table(NAME, text, min_count=2)[1:] == rows[:1]
    assert table(NAME, text, min_score=5)[1:] == rows
    assert table(NAME, text, min_score=5.01)[1:] == []
    assert len(table(NAME, text, min_count=2, evidence=True)[1:]) == 4


def test_collocations_are_scored_within_their_relation(table, parsed):
    text = parsed("Der alte Hund bellt .", "Der alte Baum fällt .", "Das Dach des Hauses brennt .")
    assert [row[:6] for row in table("collocations", text)[1:]] == [
        ["Baum", "adjective-noun", "alt", "1", "0.00", "13.42"],
        ["Dach", "genitive", "Haus", "1", "0.00", "14.00"],
        ["Hund", "adjective-noun", "alt", "1", "0.00", "13.42"],
    ]


def test_log_likelihood():
    # 2 (10 ln 2.5 + 10 ln 0.625 + 10 ln 0.625 + 70 ln (70 / 64))
    assert log_likelihood(10, 20, 20, 100) == pytest.approx(12.0714, abs=1e-3)
    assert log_likelihood(4, 20, 20, 100) == 0
    assert log_likelihood(1, 20, 20, 100) < 0


def test_log_dice():
    assert (log_dice(5, 5, 5, 99), log_dice(1, 3, 5, 99)) == (14, 12)


@pytest.mark.parametrize("name", builtin_names())
def test_evidence_matches_the_counts_and_the_corpus(built, tmp_path, monkeypatch, name):
    source, columns = built / "corpus.xml", Extractor(name).columns
    assert Extractor(name).stays_inside
    extract_table(name, source, tmp_path / "rows.jsonl")
    extract_table(name, source, tmp_path / "evidence.jsonl", evidence=True)
    counts = {tuple(map(row.get, columns)): row["count"] for row in lines(tmp_path / "rows.jsonl")}
    evidence = lines(tmp_path / "evidence.jsonl")
    assert list(Counter(tuple(map(line.get, columns)) for line in evidence).items()) == list(counts.items())
    tokens = list(etree.parse(source).iter("t"))
    for line in evidence:
        assert " ".join(one[0].text for one in tokens[line["start"] : line["end"] + 1]) == line["match"]
        assert next(tokens[line["sentence_start"]].iterancestors("s")).get("id") == line["sentence"]
        assert line["spans"]
    # The table of `build` is the same as one from a user's copy, read the slow way, and in small batches.
    monkeypatch.setattr(portions, "BATCH_SENTENCES", 7)
    copy = Extractor(name).path.read_text(encoding="utf-8").replace('"descendant::', '"/descendant::')
    extract_table(write(tmp_path, copy, "copy.toml"), source, tmp_path / "copy.tsv")
    assert (tmp_path / "copy.tsv").read_bytes() == (built / "tables" / f"{name}.tsv").read_bytes()


@pytest.mark.parametrize("evidence", [False, True])
@pytest.mark.parametrize("format", ["tsv", "csv", "jsonl", "html"])
def test_corpus_text_stays_text(tmp_path, format, evidence):
    source, output = write(tmp_path, corpus(*map(token, TEXTS))), tmp_path / f"out.{format}"
    extract_table(write(tmp_path, WORDS, "own.toml"), source, output, evidence=evidence)
    wanted = TEXTS
    if format == "jsonl":
        rows = lines(output)
    elif format == "html":
        page = html.parse(output)
        assert not page.xpath("//script")
        assert len(page.xpath("//mark")) == evidence * len(TEXTS)
        header, *cells = ([cell.text_content() for cell in row] for row in page.iter("tr"))
        rows = [dict(zip(header, row, strict=True)) for row in cells]
    else:
        with output.open(encoding="utf-8-sig", newline="") as stream:
            rows = list(csv.DictReader(stream, dialect="excel" if format == "csv" else "excel-tab"))
        wanted = ["'" * (text[0] in "=+-@") + " ".join(text.split()) for text in TEXTS]
    assert sorted(row["word"] for row in rows) == sorted(row["example"] for row in rows) == sorted(wanted)


def test_a_list_has_each_entry_once_and_counts_what_it_cannot_hold(tmp_path):
    own = write(tmp_path, 'list-entry = "{word}"\n' + WORDS.replace('"."', '"."\ntag = "a[2]"'), "own.toml")
    source = write(tmp_path, corpus(token("a b") + token("a b", "NE") + token("#c") + token("d|e")))
    report = extract_table(own, source, tmp_path, as_list=True)
    assert re.sub("#.*", "", (tmp_path / "own.txt").read_text(encoding="utf-8")).split() == ["a_b"]
    assert report.counts.total() == 2


def test_a_users_extractor_with_metadata_and_xpath_3(table, tmp_path):
    own = '[columns]\ntext = "ancestor::text/@id"\nnoun = "upper-case($np/@h)"\n[patterns.p]\npp = "//pp"\nnp = "np"\n'
    rows = table(write(tmp_path, own, "own.toml"), corpus(ON, f"{FOR} {ON}"))
    assert [row[:3] for row in rows] == [["text", "noun", "count"], ["a", "ER", "2"], ["a", "WIR", "1"]]


@pytest.mark.parametrize(
    "path",
    [
        "//t",
        "ancestor::text//t",
        "../s//t",
        "../*//t",
        "following::t | .//t",
        "./..//t",
        "(. | following-sibling::*)//t",
    ],
)
def test_no_path_sees_another_sentence(table, tmp_path, path):
    own = write(tmp_path, f'[columns]\nsize = "count({path})"\n[patterns.p]\ns = "."\n', "own.toml")
    assert [row[:2] for row in table(own, corpus(ON, ON, ON))[1:]] == [["2", "3"]]


def test_the_example_of_the_manual(table, tmp_path):
    text = (Path(__file__).parents[2] / "docs" / "extractors.md").read_text(encoding="utf-8")
    own = write(tmp_path, re.search(r"```toml[^\n]*\n(.*?)```", text, re.DOTALL)[1], "own.toml")
    assert table(own, corpus(NESTED))[1][:3] == ["Dach", "Haus", "1"]


@pytest.mark.parametrize("place", ['<s id="s1"', '<s id="s2"', "</text>", "</corpus>"])
def test_a_token_outside_a_sentence_is_an_error(table, place):
    with pytest.raises(DataError, match="outside any sentence"):
        table(NAME, corpus(ON, ON, ON).replace(place, f"<p>{token('x')}</p>{place}"))


@pytest.mark.parametrize(
    ("old", "new", "line", "message"),
    [
        ('"//t"', '"//t["', 4, "bad XPath"),
        ('"//t"', "//t", 4, "not TOML"),
        ('"//t"', "3", 4, "must be a string"),
        ('"//t"', '"//pp/@h"', 4, "must select elements"),
        ('"//t"', '"//text"', 4, "above the sentence"),
        ('"."', '"$tokn"', 2, "did you mean 'token'"),
        ('"."', "\"yac:listed('copula', .)\"", 2, "did you mean 'copulas'"),
        ("word", "count", 2, "added to every table"),
        ("[columns]", "[column]", 1, "did you mean 'columns'"),
        ("[patterns.all]", "[patterns]", 3, "expected sections"),
        ("[columns]", 'score = "dice"\n[columns]', 1, "log-likelihood"),
        ("[columns]", 'score = "logDice"\n[columns]', 1, "two columns"),
        ("[columns]", 'within = "wort"\n[columns]', 1, "did you mean 'word'"),
        ("[columns]", 'list-entry = "{wort}"\n[columns]', 1, "did you mean 'word'"),
        ('"."', '"yac:frame(.)"', 2, "takes 2 argument"),
        ('"."', '"yac:case(a/text())"', 2, "needs elements"),
        ('"."', '"upper-case(yac:pos(.))"', 2, "only in XPath 1.0"),
        ('"//t"\n', '"//t"\n[marks]\nm = "$other"\n', 6, "no pattern has"),
    ],
)
def test_a_bad_extractor_is_named_with_its_line(table, tmp_path, old, new, line, message):
    path = write(tmp_path, WORDS.replace(old, new), "own.toml")
    with pytest.raises(QueryError, match=message) as caught:
        table(path, corpus(ON))
    assert (caught.value.path, caught.value.line) == (str(path), line)
    assert not (tmp_path / "out.tsv").exists()


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("adjective-preposition", {}, f"did you mean '{NAME}'"),
        (NAME, {"format": "json"}, "did you mean 'jsonl'"),
        (NAME, {"as_list": True, "evidence": True}, "goes with neither"),
        ("verb-frames", {"as_list": True}, "multiword-names"),
        ("verb-frames", {"min_score": 3}, "has no score"),
    ],
)
def test_wrong_calls(table, name, options, message):
    with pytest.raises(UsageError, match=message):
        table(name, EXCERPT, **options)


def test_all_tables_come_from_one_reading(tmp_path, monkeypatch):
    with write(tmp_path, corpus(NESTED)).open(encoding="utf-8") as stream:
        monkeypatch.setattr("sys.stdin", stream)
        report = write_tables("-", tmp_path / "tables")
    assert (report.sentences, report.tokens) == (1, 8)
    assert sorted(path.stem for path in (tmp_path / "tables").iterdir()) == builtin_names()
    assert "\ntropfen\tsubj\t1\t" in (tmp_path / "tables" / "verb-frames.tsv").read_text(encoding="utf-8")
