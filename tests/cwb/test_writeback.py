"""Results stored as s-attributes."""

import io
from pathlib import Path

import pytest

from xmlcorpus import DataError, encode, open_corpus, run_cqp

WORDS = ["an", "alten", "Ufern", "am", "See"]
TEXT = "<s>\n" + "".join(f"{word}\t{word[0].upper()}\t{word}\n" for word in WORDS) + "</s>\n"


@pytest.fixture
def corpus(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("x.vrt").write_text(TEXT)
    encode("x.vrt", "data", "registry/x")
    return open_corpus(registry="registry")


def files():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def run(script):
    failures = run_cqp(script, registry="registry", out=(out := io.StringIO()))
    return out.getvalue().split(), failures


def test_regions_and_values_serve_later_queries(corpus):
    corpus.query('[pos="A"] [pos!="A"]').store("nc", {"h": "matchend lemma", "f": '"|schön|"', "": "word"})
    for opened in (corpus, open_corpus(registry="registry")):
        found = opened.query('<nc_f contains "schön"> []+ </nc_f>').table("match nc", "match nc_h")
        assert found == [("alten Ufern", "Ufern"), ("am See", "See")]


def test_an_empty_result_is_an_empty_attribute(corpus):
    assert run('A = "x"; store A as nc with h = word, f = "y"; B = <nc_h "x"> []; size B;') == (["0"], 0)


def test_overlaps_are_refused_or_counted(corpus, capsys):
    before = files()
    with pytest.raises(DataError, match=r"2 of the matches overlap an earlier one \(first: 1-2\)"):
        corpus.query("[] []").store("pair")
    assert files() == before
    assert run("undump A;\n4\n0 0\n0 2\n2 3\n3 4\nstore A as x drop overlaps; B = <<x>>; tabulate B match;")[0] == [
        "0",
        "3",
    ]
    warnings = capsys.readouterr().err
    assert "lie inside another: 1 (first: 0-0)" in warnings
    assert "overlap an earlier one: 1 (first: 2-3)" in warnings


def test_only_what_was_written_back_can_be_overwritten_and_only_when_asked(corpus):
    corpus.query('"an"').store("nc", {"h": "word"})
    corpus.query('"an"').store("nc_other")
    with pytest.raises(DataError, match="say overwrite"):
        corpus.query('"am"').store("nc")
    corpus.query('"See"').store("nc", overwrite=True)
    assert corpus.query("<<nc>>").table("word") == [("See",)]
    assert corpus.s_attributes[-2:] == ["nc_other", "nc"]
    assert sorted(path.name for path in Path("data").glob("nc*")) == ["nc.rng", "nc_other.rng"]


@pytest.mark.parametrize(
    ("name", "values", "message"),
    [
        ("s", {}, "has an attribute s, which cannot be replaced"),
        ("Lemma", {}, "has an attribute lemma"),
        ("../x", {}, "allows no attribute"),
        ("größe", {}, "allows no attribute"),
        ("HOME", {}, "allows no attribute"),
        ("match", {}, "has a meaning of its own"),
        ("nc", {"a b": "word"}, "allows no attribute"),
        ("nc", {"h": f'"{"x" * 4096}"'}, "at most 4,095 bytes"),
    ],
)
def test_what_is_refused_changes_nothing(corpus, name, values, message):
    before = files()
    with pytest.raises(DataError, match=message):
        corpus.query("[]").store(name, values, overwrite=True)
    assert files() == before


def test_values_are_written_in_the_charset_of_the_corpus(corpus):
    Path("registry/x").write_text(Path("registry/x").read_text().replace("utf8", "latin1"))
    corpus.query('"an"').store("nc", {"f": '"schön"'})
    assert Path("data/nc_f.avs").read_bytes() == b"sch\xf6n\0"
    with pytest.raises(DataError, match="is not latin1"):
        corpus.query('"an"').store("price", {"f": '"€"'})


@pytest.mark.parametrize("error", [OSError(28, "No space left on device"), KeyboardInterrupt()])
@pytest.mark.parametrize("step", range(10))
def test_a_failure_at_any_step_leaves_the_corpus_as_it_was(corpus, monkeypatch, step, error):
    corpus.query('"an"').store("nc", {"h": "word"})
    before, steps = files(), iter(range(100))
    for name in ("rename", "replace"):

        def failing(source, target, real=getattr(Path, name)):  # noqa: B008
            if next(steps) == step:
                raise error
            return real(source, target)

        monkeypatch.setattr(Path, name, failing)
    with pytest.raises((DataError, KeyboardInterrupt)):
        corpus.query('"am"').store("nc", {"h": "word"}, overwrite=True)
    assert files() == before


def test_after_a_failed_store_the_old_attribute_gives_no_count(corpus):
    script = 'A = "an"; store A as nc with h = word; A = []; store A as nc; B = <<nc>>; size B; B = <<nc_h>>; size B;'
    assert run(script + "store A as nc overwrite; B = <<nc>>; size B;") == (["5"], 5)


def test_encoding_anew_says_that_the_attribute_is_gone(corpus):
    stale = open_corpus(registry="registry").query('"See"')
    corpus.query('"See"').store("nc")
    Path("x.vrt").write_text(TEXT * 2)
    assert any("moved to" in warning for warning in encode("x.vrt", "data", "registry/x").warnings())
    assert "nc" not in open_corpus(registry="registry").s_attributes
    with pytest.raises(DataError, match="encoded anew"):
        stale.store("other")
