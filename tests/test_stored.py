"""A file of each format version, made from `stored/trees.mrg` by the code of that version. None may be made anew."""

import lzma
from pathlib import Path

import pytest
from lxml import etree

import xmlcorpus

STORED = Path(__file__).parent / "stored"
MARKED = "Er/PPER sieht/VVFIN [das/ART Haus/NN der/ART Frau/NN] ./$."


@pytest.mark.parametrize(("version", "probability"), [(1, "0.471"), (2, "0.512")])
def test_a_model_gives_the_results_that_it_gave(tmp_path, version, probability):
    model = STORED / f"format-{version}.model"
    (tmp_path / "marked.txt").write_text(MARKED)
    xmlcorpus.annotate_phrases(tmp_path / "marked.txt", tmp_path / "out.mrg", model=model)
    assert (tmp_path / "out.mrg").read_text().splitlines() == [
        f"%% p={probability} das Haus der Frau",
        "( (PPER Er) (VVFIN sieht) (NP (ART das) (NN Haus) (NP (ART der) (NN Frau))) ($. .))",
    ]
    (tmp_path / "in.vrt").write_text(MARKED.translate(str.maketrans("/ ", "\t\n", "[]")))
    xmlcorpus.parse(tmp_path / "in.vrt", tmp_path / "out.xml", model=model, jobs=1)
    assert [np.get("h") for np in etree.parse(tmp_path / "out.xml").iterfind(".//np//np")] == ["Frau"]


def test_a_treebank_opens_whole(tmp_path):
    (tmp_path / "old").write_bytes(lzma.decompress((STORED / "format-1.treebank.xz").read_bytes()))
    xmlcorpus.import_treebank(STORED / "trees.mrg", tmp_path / "new")
    for name in ("old", "new"):
        with xmlcorpus.open_treebank(tmp_path / name) as treebank:
            treebank.export(tmp_path / f"{name}.xml", format="tiger")
    assert len(etree.parse(tmp_path / "old.xml").findall(".//t")) == 43
    assert (tmp_path / "old.xml").read_bytes() == (tmp_path / "new.xml").read_bytes()
