import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from xmlcorpus.lexical.lemmas import supply_lemmas
from xmlcorpus.lexical.tagger import supply_tags
from xmlcorpus.model.corpus import Column, Regions
from xmlcorpus.model.report import Report
from xmlcorpus.model.stts import TAGS, to_stts


def analyse(sentences, given=None, report=None):
    words = Column.of(word for sentence in sentences for word in sentence)
    lengths = np.array([len(sentence) for sentence in sentences], np.int32)
    regions = Regions(lengths.cumsum() - lengths, lengths.cumsum() - 1)
    nothing = Column.of([""] * len(words))
    tags = supply_tags(words, Column.of(given) if given else nothing, regions, report or Report())
    return tags.values(), supply_lemmas(words, tags, nothing, regions).values()


@pytest.mark.parametrize(
    "sentence",
    [
        "Er kam –/$( wie immer –/$( zu spät ./$.",
        "Sie rief :/$. „/$( Halt “/$( !/$.",
        "Am 3./ADJA Mai zahlte sie 1.250,50/CARD €/NN für dreihundertzwölf/CARD Hefte .",
        "Unternehmen/NN sind/VAFIN auf Kredite angewiesen .",
        "Sie bekannten/VVFIN , die bekannten/ADJA Lieder nie gehört zu haben .",
        "Der An-/TRUNC und Verkauf ruht .",
        "Wir wissen , dass die Nachbarn jeden Abend im Garten arbeiten/VVFIN .",
        "Wir wollen an jedem Abend mit den Nachbarn im Garten arbeiten/VVINF .",
        "Ich glaube , dass sie es gesehen/VVPP haben/VAFIN .",
        "Sie hat den Kindern am Morgen die Regeln erklärt/VVPP .",
        "Er kennt Bauern , die/PRELS Ziegen halten/VVFIN .",
        "Sie kaufte Brot , die/ART Milch und den Käse .",
        "Er will , dass sie diese/PDAT so schwere Arbeit macht .",
        "Leider hilft das/PDS den Bauern nicht .",
        "Sie hört mit dem Rauchen/NN auf/PTKVZ .",
        "Gestern sprach Anna/NE Fischer/NE mit dem Fischer/NN .",
        "Der Oberkleinbacher/ADJA Bahnhof ist alt .",
        "Ich wasche mich/PRF , und er sieht mich/PPER .",
        "Es regnete , sodass/KOUS wir mithilfe/APPR einer Plane bauten .",
        "Das Haus ist CO2-neutral/ADJD und winterfest/ADJD .",
        "Hallo/ITJ , hast/VAFIN du 'nen/ART Stift ?",
    ],
)
def test_tags(sentence):
    pairs = [token.partition("/")[::2] for token in sentence.split()]
    tags, _ = analyse([[word for word, _ in pairs]])
    assert [(word, wanted and tag) for (word, wanted), tag in zip(pairs, tags, strict=True)] == pairs


def test_given_tags_are_kept_and_are_context():
    words = [["Das", "essen", "wir"]]
    assert analyse(words, ["", "", "FM"])[0][2] == "FM"
    assert analyse(words, ["", "NN", ""])[0][:2] == ["ART", "NN"]
    assert analyse(words, ["", "VVFIN", ""])[0][:2] == ["PDS", "VVFIN"]


def test_nothing_to_tag():
    assert analyse([]) == ([], [])


def test_a_very_long_token_is_counted():
    report = Report()
    tags, lemmas = analyse([["Die", "Ur" * 50_000 + "großmutter", "lacht"]], report=report)
    assert tags == ["ART", "NN", "VVFIN"]
    assert len(lemmas[1]) == 100_010
    assert list(report.counts.values()) == [1]


VOCABULARY = """, . " – der die das dem ich mich von an als was Herr Anna Kinder Essen Spielen Berliner große haben
    laufen weder noch mehr Aber und Ein- Ausgang -bau 3."""
WORDS = st.sampled_from(VOCABULARY.split())


@given(st.lists(st.lists(WORDS, min_size=1, max_size=8), min_size=2, max_size=5))
def test_a_sentence_does_not_depend_on_its_neighbours(sentences):
    alone = [analyse([sentence]) for sentence in sentences]
    assert analyse(sentences) == tuple([value for result in alone for value in result[n]] for n in (0, 1))


@given(st.lists(st.text(max_size=70) | st.text("aenrstAß-'.1İ", max_size=8), min_size=1, max_size=12))
def test_any_token_gets_a_tag_and_a_lemma(words):
    tags, lemmas = analyse([words])
    assert set(tags) <= TAGS
    assert list(map(bool, lemmas)) == list(map(bool, words))


def test_accuracy_on_mixed_registers(shared):
    records = list(map(json.loads, (shared / "data/gold/registers.gold.jsonl").read_bytes().splitlines()))
    tags, _ = analyse([record["words"] for record in records])
    gold = [to_stts(tag) for record in records for tag in record["tags"]]
    assert np.mean(np.array(tags) == np.array(gold)) > 0.95
