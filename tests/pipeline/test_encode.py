import errno
import gzip
from pathlib import Path

import pytest

from xmlcorpus.cwb import install
from xmlcorpus.cwb.reader import open_corpus
from xmlcorpus.model.errors import DataError, UsageError
from xmlcorpus.pipeline.encode import encode, encode_staged


@pytest.fixture(autouse=True)
def inputs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("old.vrt").write_text('<p n="1">\nalt\tADJD\n</p>\n')
    Path("new.vrt").write_text("<s>\nganz\nneu\n</s>\n")
    Path("bad.xml").write_text("<s><t><a>x</a></t>\n</np>")


def snapshot():
    return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}


def words(name="demo"):
    return open_corpus(name, "registry").columns["word"].values()


def test_a_failed_first_run_leaves_nothing():
    before = snapshot()
    with pytest.raises(DataError):
        encode("bad.xml", "out/data", "out/registry/demo")
    assert snapshot() == before


@pytest.mark.parametrize("source", ["bad.xml", "absent.xml", ["new.vrt", "bad.xml"]])
def test_a_failed_run_leaves_the_earlier_corpus(source):
    encode("old.vrt", "data", "registry/demo")
    before = snapshot()
    with pytest.raises(DataError):
        encode(source, "data", "registry/demo")
    assert snapshot() == before


@pytest.mark.parametrize("fault", [OSError(errno.ENOSPC, "No space left on device"), KeyboardInterrupt()])
@pytest.mark.parametrize("failing", ["word.corpus", "word.huf", "s.rng", "demo"])
def test_a_fault_while_the_files_are_moved_is_undone(monkeypatch, failing, fault):
    encode("old.vrt", "data", "registry/demo")
    Path("data/word.huf").write_text("fremd")
    before, rename, faults = snapshot(), Path.rename, [fault]

    def rename_or_fail(source, target):
        if target.name == failing and not target.parent.name.startswith(".") and faults:
            raise faults.pop()
        return rename(source, target)

    monkeypatch.setattr(Path, "rename", rename_or_fail)
    with pytest.raises((DataError, KeyboardInterrupt)):
        encode("new.vrt", "data", "registry/demo")
    assert snapshot() == before


def test_our_stale_files_go_and_other_files_stay():
    encode("old.vrt", "data", "registry/demo", compress=True)
    Path("data/notes.txt").write_text("meins")
    assert not encode("new.vrt", "data", "registry/demo").counts
    assert words() == ["ganz", "neu"]
    assert {path.name.split(".")[0] for path in Path("data").iterdir()} == {"", "word", "s", "notes"}
    assert not Path("data/word.huf").exists()
    assert [path.name for path in Path("registry").iterdir()] == ["demo"]


def test_stale_files_of_other_tools_are_moved_aside():
    encode("old.vrt", "data", "registry/demo", compress=True)
    Path("data", install.MANIFEST).unlink()
    stream, entry = Path("data/word.huf").read_bytes(), Path("registry/demo").read_text() + "# von Hand\n"
    Path("registry/demo").write_text(entry)
    report = encode("new.vrt", "data", "registry/demo")
    assert words() == ["ganz", "neu"]
    assert Path("data/replaced-1/word.huf").read_bytes() == stream
    assert Path("data/replaced-1/registry").read_text() == entry
    assert list(report.warnings()) == [
        "files of the earlier corpus that xmlcorpus did not write, moved to data/replaced-1: 10"
    ]


def test_what_a_killed_run_left_is_cleared_but_a_running_one_is_not_disturbed():
    Path("data/.xmlcorpus-encoding-killed").mkdir(parents=True)
    with install.staging(Path("data"), Path("registry/demo")) as stage:
        with pytest.raises(DataError, match="another run"):
            encode("new.vrt", "data", "registry/demo")
        assert list(Path("data").iterdir()) == [Path("data", stage.name)]


@pytest.mark.parametrize(
    ("data", "registry_file", "message"),
    [
        ("data", "registry/other", "holds the corpus DEMO"),
        ("new.vrt", "registry/other", "is a file"),
        ("new.vrt/data", "registry/other", "cannot be written"),
        ("fresh", "registry", "is a folder"),
        ("fresh", "fresh", "is a folder"),
        ("fresh", "elsewhere/", "not its folder"),
        ("fresh", "notes", "no registry file"),
        ("fresh", "registry/My Corpus", "as in 'my_corpus'"),
    ],
)
def test_a_wrong_place_is_refused(data, registry_file, message):
    encode("old.vrt", "data", "registry/demo")
    Path("notes").write_text("meins")
    before = snapshot()
    with pytest.raises((DataError, UsageError), match=message):
        encode("new.vrt", data, registry_file)
    assert snapshot() == before


def test_a_folder_stands_for_its_files_in_order():
    Path("in").mkdir()
    Path("in/b.vrt.gz").write_bytes(gzip.compress(b"zwei"))
    Path("in/a.xml").write_text("<s><t><a>eins</a></t></s>")
    Path("in/liesmich.txt").write_text("Kein Korpus.")
    report = encode(["in", "new.vrt"], ".", "registry/demo")
    assert words() == ["eins", "zwei", "ganz", "neu"]
    assert list(report.examples.values()) == ["in/liesmich.txt"]


def test_files_with_other_columns_are_refused():
    Path("other.xml").write_text('<corpus attributes="word lemma"><t><a>x</a><a>y</a></t></corpus>')
    with pytest.raises(DataError, match=r"other\.xml:1: the columns are 'word lemma', but were 'word pos'"):
        encode(["old.vrt", "other.xml"], "data", "registry/demo")


def test_a_staged_corpus_opens_at_its_home():
    stages = set()
    encode_staged(
        "new.vrt", Path("stage"), Path("registry/demo"), home=Path("data"), progress=lambda name, *_: stages.add(name)
    )
    Path("stage").rename("data")
    assert words() == ["ganz", "neu"]
    assert stages == {"encoding", "indexing"}
