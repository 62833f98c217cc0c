from functools import cache

import pytest

import xmlcorpus
from xmlcorpus.chunker.grammar import load_grammar
from xmlcorpus.formats.trees.reading import read_trees
from xmlcorpus.maxent.scheme import Scheme
from xmlcorpus.maxent.treebank import treebank_of
from xmlcorpus.model.report import Report
from xmlcorpus.pipeline.learning import train_model

# Model-labelled trees in the manner of TIGER: flat PPs, and no phrase of one word.
TREES = """
(S (NP-SB (ART-NK Der) (NN-NK Hund)) (VVFIN-HD liegt) (PP-MO (APPR-AC auf) (ART-NK dem) (NN-NK Sofa)) ($. .))
(S (PPER-SB Sie) (VVFIN-HD streicht) (NP-OA (ART-NK das) (NN-NK Dach) (NP-AG (ART-NK des) (NN-NK Hauses))) ($. .))
(S (PPER-SB Wir) (VVFIN-HD warten) (PP-MO (APPR-AC auf) (ART-NK den) (AP-NK (ADV-MO sehr) (ADJA-HD späten)) (NN-NK Zug)) ($. .))
(S (NP-SB (ART-NK Die) (ADJA-NK alte) (NN-NK Frau)) (VVFIN-HD kauft) (CNP-OA (NN-CJ Brot) (KON-CD und) (NN-CJ Käse)) ($. .))
(S (PPER-SB Er) (VVFIN-HD liest) (NP-OA (ART-NK ein) (NN-NK Buch) (PP-MNR (APPR-AC über) (NN-NK Vögel))) ($. .))
(S (PN-SB (NE-PNC Anna) (NE-PNC Holm)) (VVFIN-HD wohnt) (PP-MO (APPRART-AC im) (NN-NK Dorf)) ($. .))
"""  # noqa: E501


_load_once = cache(load_grammar)


@pytest.fixture(autouse=True)
def one_grammar(monkeypatch):
    """Reading the grammar is most of what a small `parse` costs."""
    monkeypatch.setattr("xmlcorpus.pipeline.parse.load_grammar", _load_once)


@pytest.fixture(scope="session")
def treebank(tmp_path_factory):
    path = tmp_path_factory.mktemp("treebank") / "small.mrg"
    path.write_text(TREES * 4, "utf-8")
    return path


@pytest.fixture(scope="session")
def model(treebank):
    train_model(treebank, treebank.with_suffix(".model"))
    return treebank.with_suffix(".model")


@pytest.fixture(scope="session")
def sample(treebank):
    report = Report()
    return treebank_of(read_trees(treebank, report), Scheme(), ["parsing"], treebank, report).samples["parsing"]


@pytest.fixture(scope="session")
def magazine(samples, tmp_path_factory):
    """A sample as the rules parse it."""
    path = tmp_path_factory.mktemp("magazine") / "magazin.xml"
    xmlcorpus.parse(samples / "magazin.vrt", path, jobs=1)
    return path


@pytest.fixture
def tree_of(tmp_path):
    def read(text):
        (tmp_path / "one.mrg").write_text(text, "utf-8")
        return next(read_trees(tmp_path / "one.mrg", Report()))

    return read
