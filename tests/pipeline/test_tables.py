import pickle
import subprocess
import sys

import pytest

from tests.bracketed import NESTED, corpus, write
from xmlcorpus import QueryError, extract_table
from xmlcorpus.extract.extractor import Extractor
from xmlcorpus.formats import portions

OWN = """[columns]
head = "$np/@h"
text = "ancestor::text/@id"
[patterns.p]
np = "np | //np[@lemma or pp or yac:contains(@f, 'time') or yac:contains(@f, 'tmie')]"
"""
SCRIPT = """
import multiprocessing, xmlcorpus
def count(name):
    return xmlcorpus.extract_table("verb-frames", "in.xml", name).sentences
print(count("a.tsv"))
if "fork" in multiprocessing.get_all_start_methods():
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply(count, ["b.tsv"]) == 1001
"""


@pytest.mark.parametrize("evidence", [False, True])
def test_rows_and_warnings_depend_neither_on_batches_nor_on_jobs(tmp_path, monkeypatch, evidence):
    source, own = write(tmp_path, corpus(*["[np:Hund Hund ]"] * 4, NESTED, NESTED, NESTED)), write(tmp_path, OWN, "o")
    whole = extract_table(own, source, tmp_path / "whole.tsv", evidence=evidence)
    monkeypatch.setattr(portions, "BATCH_SENTENCES", 2)
    assert extract_table(own, source, tmp_path / "cut.tsv", evidence=evidence, jobs=2) == whole
    assert (tmp_path / "cut.tsv").read_bytes() == (tmp_path / "whole.tsv").read_bytes()
    assert list(whole.counts.values()) == [1, 9, 1]


def test_an_error_in_a_worker_names_the_line_of_the_extractor(tmp_path, monkeypatch):
    monkeypatch.setattr(portions, "BATCH_SENTENCES", 2)
    own = write(tmp_path, '[columns]\nh = "."\n[patterns.p]\nh = "//pp/@h"', "own.toml")
    with pytest.raises(QueryError, match=r"own\.toml:4: 'h' must select elements"):
        extract_table(own, write(tmp_path, corpus("a", "b", "c", NESTED)), tmp_path / "out.tsv", jobs=2)


def test_a_script_needs_no_guard_and_may_have_a_pool_of_its_own(tmp_path):
    write(tmp_path, corpus(*["ja"] * 1001))
    script = write(tmp_path, SCRIPT, "script.py")
    done = subprocess.run([sys.executable, script], cwd=tmp_path, capture_output=True, text=True, check=False)
    assert (done.stdout, done.stderr) == ("1001\n", "")


def test_an_extractor_reaches_a_cluster_without_its_file(tmp_path):
    own = write(tmp_path, OWN, "verb-frames")
    packed = pickle.dumps(Extractor(own))
    own.unlink()
    arrived = pickle.loads(packed)
    assert (arrived.columns, arrived.path) == (("head", "text"), own)
    assert arrived.doubts()
