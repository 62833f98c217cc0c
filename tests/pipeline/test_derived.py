import sqlite3
from contextlib import closing

import pytest

from tests.bracketed import NESTED, corpus, write
from xmlcorpus import apply_stylesheet
from xmlcorpus.formats import portions
from xmlcorpus.model.report import no_progress
from xmlcorpus.pipeline.derived import EVIDENCE, derive
from xmlcorpus.transform import tiger


def derived(xml, staging, jobs):
    staging.mkdir()
    derive(xml, staging, staging.parent / "out", "demo", None, jobs, None, no_progress)
    return staging


def files(folder):
    found = (path for path in folder.rglob("*") if path.is_file() and path.name != ".xmlcorpus-files")
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in found}


def rows(path):
    with closing(sqlite3.connect(path)) as store:
        return list(store.iterdump())


@pytest.mark.parametrize("size", [10, 1000])
def test_pages_and_tiger_are_those_of_transform(tmp_path, monkeypatch, size):
    monkeypatch.setattr(portions, "BATCH_SENTENCES", size)
    monkeypatch.setattr(portions, "PORTION_SENTENCES", 2 if size > 10 else 5)
    monkeypatch.setattr(tiger, "_BLOCK", 1000)
    text = corpus(*[NESTED, "[np:Hund Hund ]", ""] * 4, "[adjp:gut gut/XY ]").replace(' id="s9"', "")
    text = text.replace('<s id="s3"', '</text>\n<text id="b">\n<pb/>\n<p>\n<s id="s3"')
    text = text.replace('<s id="s7"', '</p>\n</text>\n<text id="c">\n<pb/>\n<s id="s7"')
    xml = write(tmp_path, text)
    ours = derived(xml, tmp_path / "staging", 1)
    apply_stylesheet("tiger", xml, tmp_path / "tiger.xml", parameters={"title": "demo"})
    apply_stylesheet("html", xml, f"{tmp_path}/html/", parameters={"title": "demo", "page-size": size})
    assert (ours / "tiger.xml").read_bytes() == (tmp_path / "tiger.xml").read_bytes()
    assert files(ours / "html") == files(tmp_path / "html")


def test_the_files_depend_neither_on_batches_nor_on_jobs(built, tmp_path, monkeypatch):
    monkeypatch.setattr(portions, "BATCH_SENTENCES", 40)
    ours = derived(built / "corpus.xml", tmp_path / "staging", 2)
    assert {path.name for path in ours.iterdir()} == {"data", "registry", "html", "tables", "tiger.xml", EVIDENCE}
    assert files(ours / "tables") == files(built / "tables")
    assert rows(ours / EVIDENCE) == rows(built / EVIDENCE)
    assert (ours / "tiger.xml").read_bytes() == (built / "tiger.xml").read_bytes().replace(b">corpus<", b">demo<", 1)
