import pytest

from xmlcorpus.pipeline import version as module


@pytest.mark.parametrize(
    ("name", "counts"),
    [("lexical/a.py", True), ("lexical/data/a.tsv", True), ("lexical/__pycache__/a.nbi", False), ("cli/a.py", False)],
)
def test_code_and_data_count_and_caches_do_not(tmp_path, monkeypatch, name, counts):
    monkeypatch.setattr(module, "PACKAGE", tmp_path)
    (tmp_path / name).parent.mkdir(parents=True)
    versions = set()
    for text in "12":
        (tmp_path / name).write_text(text)
        versions.add(module.version.__wrapped__())
    assert len(versions) == 1 + counts
