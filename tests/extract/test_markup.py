"""Inline elements of the input change no table."""

import random
from pathlib import Path

import pytest
from lxml import etree

from xmlcorpus import parse
from xmlcorpus.extract.extractor import Extractor, builtin_names
from xmlcorpus.transform.functions import FIELDS

SAMPLE = Path(__file__).parents[2] / "samples" / "nachrichten.txt"
NP = '<np f="|norm|" h="Hund"><hi rend="i"><t><a>Hund</a><a>NN</a><a>Hund</a></t></hi></np>'


@pytest.fixture(scope="module")
def plain_and_marked(tmp_path_factory):
    path = tmp_path_factory.mktemp("markup") / "corpus.xml"
    parse(SAMPLE, path, jobs=1)
    root, chance = etree.parse(path).getroot(), random.Random(1)
    plain = etree.tostring(root, encoding="unicode")
    for element in root.xpath("//s//*[not(self::a)]"):
        if chance.random() < 0.3:
            element.addprevious(etree.Element("pb", n="1"))
        if chance.random() < 0.3:
            element.addprevious(wrapper := etree.Element("hi", rend="i"))
            wrapper.append(element)
    return plain, etree.tostring(root, encoding="unicode")


@pytest.mark.parametrize("name", builtin_names())
def test_evidence_is_the_same_with_markup(table, plain_and_marked, name):
    plain, marked = (table(name, text, evidence=True) for text in plain_and_marked)
    assert marked == plain


def test_built_in_extractors_name_no_markup():
    names = frozenset().union(*(Extractor(name).names for name in builtin_names()))
    assert names <= {"a", "t", "np", "pp", "ap", "advp", "vc", "cl", *FIELDS}


@pytest.mark.parametrize("path", ["descendant::np[t]", "descendant::hi", ".//*[@rend]", ".//*[name() = 'hi']"])
def test_markup_is_seen_where_it_is_asked_for(table, tmp_path, path):
    own = tmp_path / "own.toml"
    own.write_text(f'[columns]\nwords = "$x"\n[patterns.one]\nx = "{path}"\n')
    assert table(own, f"<corpus><s>{NP}</s></corpus>")[1][:2] == ["Hund", "1"]
