"""Queries from Python."""

import re
from pathlib import Path

import pytest

from xmlcorpus import DataError, QueryError, UsageError, build, open_corpus


@pytest.fixture
def corpus(registry):
    return open_corpus(registry=registry)


def test_a_corpus(corpus, two_corpora):
    assert (corpus.name, len(corpus), corpus.p_attributes) == ("SMALL", 15, ["word", "pos", "lemma", "agr"])
    assert "np_h1" in corpus.s_attributes
    assert open_corpus("twin", registry=two_corpora).name == "TWIN"
    with pytest.raises(UsageError, match="SMALL, TWIN"):
        open_corpus(registry=two_corpora)
    with pytest.raises(DataError, match="did you mean 'SMALL'"):
        open_corpus("smal", registry=two_corpora)


def test_matches_are_plain_records(corpus):
    (match,) = corpus.query('"aus" @[]').matches()
    assert match._asdict() == {"start": 1, "end": 2, "target": 2, "keyword": None}
    assert type(match.start) is int


def test_context_ends_with_the_corpus_or_its_region(corpus):
    assert corpus.query('"Der|[$]1"').concordance(2) == [(0, 0, "", "Der", "aus Öl"), (14, 14, 'Straße "', "$1", "")]
    (line,) = corpus.query('"alte"').concordance("np", show=["word", "pos", "np"])
    assert line[2:] == ("[np Die/ART", "alte/ADJA", "große/ADJA Straße/NN]")


def test_pages_of_a_sorted_result(corpus):
    nouns = corpus.query('[pos="NN"]')
    by_word = nouns.sorted("word %d", descending=True)
    assert [by_word[n : n + 3].table("word") for n in (0, 3, 6)] == [
        [("Straße",), ("Öl",), ("Lack",)],
        [("Firma",)],
        [],
    ]
    assert [line.match for line in nouns.sorted(backwards=True)[:2].concordance()] == ["Firma", "Straße"]
    assert nouns[::-1].table("match", "match np_h1")[:2] == [("12", ""), ("6", "Firma")]


@pytest.mark.parametrize("field", ["pos", "word %c", "match np_h1", "match[-1] .. match pos", "matchend[2] lemma"])
def test_each_count_opens_that_many_lines(corpus, field):
    result = corpus.query("[]").sorted("lemma")
    table = result.frequencies(field)
    assert sum(row.frequency for row in table) == 15
    assert [len(result.where(field, row.values[0])) for row in table] == [row.frequency for row in table]
    assert len(result.where(field, "nowhere")) == 0


def test_frequencies_of_combinations(corpus):
    table = corpus.query("[] []").frequencies("match pos", "matchend pos", min_count=2)
    assert table == [(("ADJA", "NN"), 2)]
    assert corpus.query('"x"').frequencies() == []


def test_subqueries_lists_and_macros(registry, tmp_path):
    (tmp_path / "m").write_text("MACRO word(0)\n[word = $words]\n;\n")
    corpus = open_corpus(registry=registry, macros=tmp_path / "m")
    lists = {"words": ['"', "$1", "der", "."]}
    assert len(corpus.query("/word[]", lists=lists)) == 4
    assert corpus.query("/word[]", lists=lists, within=corpus.query("<<np>>")).table("word") == [("der",)]


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda corpus: corpus.query("["), QueryError, "expected"),
        (lambda corpus: corpus.query('[]; dump > "file"'), QueryError, "expected the end"),
        (lambda corpus: corpus.query("$l", lists={"l": "abc"}), UsageError, "a list of strings"),
        (lambda corpus: corpus.query("[]").concordance(-1), UsageError, "not -1"),
        (lambda corpus: corpus.query("[]").concordance("sentence"), UsageError, "unknown s-attribute"),
        (lambda corpus: corpus.query('"x"').frequencies("lema"), QueryError, "did you mean 'lemma'"),
        (lambda corpus: corpus.query("[]").frequencies("target lemma"), QueryError, "has no target"),
        (lambda corpus: corpus.query("[]").sorted("match"), QueryError, "name an attribute"),
        (lambda corpus: corpus.query("[]")[0], TypeError, "takes a slice"),
    ],
)
def test_mistakes(corpus, call, error, message):
    with pytest.raises(error, match=message):
        call(corpus)


def test_the_examples_of_the_manual_run(samples, tmp_path, monkeypatch, cqp, capsys):
    manual = (Path(__file__).parents[2] / "docs/cqp-commands.md").read_text(encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    build(samples / "magazin.vrt", "out")
    scripts = re.findall(r"```cqp\n(.*?)```", manual, re.DOTALL)
    assert [cqp(script, "out/registry").failures for script in scripts] == [0, 0, 0]
    (code,) = re.findall(r"```python\n(.*?)```", manual, re.DOTALL)
    exec(code, {})
    assert len(capsys.readouterr().out.splitlines()) > 10


def test_where_folds_the_value_as_it_does_the_field(registry):
    result = open_corpus(registry=registry).query("[]")
    assert [len(result.where("word %cd", value)) for value in ("Der", "Öl", "Straße")] == [2, 1, 1]
