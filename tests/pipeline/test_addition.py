"""Phrases for a corpus that exists."""

import subprocess
from pathlib import Path

import pytest

import xmlcorpus

TEXT = "<s>\nDie\tART\nTür\tNN\ndes\tART\nHauses\tNN\nknarrt\tVVFIN\n.\t$.\n</s>\n"
SCRIPT = 'OLD; A = <np_agr1 matches "Gen:.*"> []+ </np_agr1>; dump A; B = [lemma = "knarren"]; dump B;\n'


@pytest.fixture(params=["utf8", "latin1"])
def old(tmp_path, request):
    """The registry file of a corpus, beside which stands its parse."""
    registry_file = tmp_path / "registry" / "old"
    (tmp_path / "old.vrt").write_text(TEXT, "utf-8")
    xmlcorpus.encode(tmp_path / "old.vrt", tmp_path / "data", registry_file, charset=request.param, encoding="utf-8")
    registry_file.write_text(registry_file.read_text() + "# a remark of the owner")
    xmlcorpus.parse(registry_file, tmp_path / "parsed.xml")
    return registry_file


def files(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_phrases_and_lemmas_are_added_and_nothing_else_changes(old, tmp_path, run):
    before, entry = files(tmp_path / "data"), old.read_text()
    result = run("cwb-xml-encode", tmp_path / "parsed.xml", "--add", "-R", old)
    assert result.returncode == 0, result.stderr
    after = files(tmp_path / "data")
    assert all(after[path] == data for path, data in before.items() if not path.name.startswith("."))
    assert old.read_text().startswith(entry + "\n\nATTRIBUTE lemma\n")
    assert run("xmlcorpus", "cqp", "-r", old.parent, stdin=SCRIPT).stdout == "2\t3\t-1\t-1\n4\t4\t-1\t-1\n"


def test_the_real_cqp_reads_them(old, tmp_path, real_cqp):
    xmlcorpus.add_attributes(tmp_path / "parsed.xml", old, compress=True)
    result = subprocess.run(
        [real_cqp, "-c", "-r", old.parent], input=SCRIPT, capture_output=True, text=True, check=True
    )
    assert result.stdout.endswith("2\t3\t-1\t-1\n4\t4\t-1\t-1\n")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (("<a>Tür</a>", "<a>Tor</a>"), "has 'Tor' at position 1, where the corpus has 'Tür'"),
        (("</s>", "<t><a>x</a><a>XY</a><a>x</a><a>|</a></t></s>"), "has 7 tokens, and the corpus 6"),
    ],
)
def test_other_words_are_refused(old, tmp_path, change, message):
    parsed = tmp_path / "parsed.xml"
    parsed.write_text(parsed.read_text("utf-8").replace(*change), "utf-8")
    before = files(tmp_path)
    with pytest.raises(xmlcorpus.DataError, match=message):
        xmlcorpus.add_attributes(parsed, old)
    assert files(tmp_path) == before


def test_phrases_are_not_replaced(old, tmp_path):
    xmlcorpus.add_attributes(tmp_path / "parsed.xml", old)
    with pytest.raises(xmlcorpus.DataError, match="already; to replace its phrases"):
        xmlcorpus.add_attributes(tmp_path / "parsed.xml", old)


def test_a_foreign_file_is_not_overwritten(old, tmp_path):
    (tmp_path / "data" / "np.rng").write_bytes(b"mine")
    before = files(tmp_path)
    with pytest.raises(xmlcorpus.DataError, match=r"np\.rng.*is in the way"):
        xmlcorpus.add_attributes(tmp_path / "parsed.xml", old)
    assert files(tmp_path) == before


def test_a_failure_leaves_the_corpus_and_allows_another_try(old, tmp_path, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    entry = old.read_bytes()
    with monkeypatch.context() as patch, pytest.raises(xmlcorpus.DataError, match="No space left"):
        patch.setattr(Path, "replace", full)
        xmlcorpus.add_attributes(tmp_path / "parsed.xml", old)
    assert old.read_bytes() == entry
    assert not (tmp_path / "data" / "np.rng").exists()
    assert xmlcorpus.add_attributes(tmp_path / "parsed.xml", old).tokens == 6
