"""Clauses and fields on sentences of our own. Tags and brackets are model-labelled."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

import xmlcorpus

FIELDS = "koord lv vf lk mf rk nf"
TAGS = """
    PPER: sie er wir ich es ihn uns | NN: Tee Brot Buch Zeit Frau Mann Brief Regen Leute Haus Kinder | NE: Ute Jan
    ART: der die das den dem ein eine | KOUS: dass weil wenn als ob | KOUI: um | KON: und aber oder | PWS: wer was
    ADV: heute dann nur oft gern | PTKNEG: nicht | PTKVZ: vor an | PTKZU: zu | APPR: mit in | PTKANT: ja | ADJD: gut
    VVFIN: liest kocht singt singen sagt glaube regnet kommt kennt trinkt schreibt hofft bleiben lacht rief
    VAFIN: hat ist | VMFIN: will | VVPP: gelesen gekocht geschrieben | VVINF: lesen kochen ruhen | VVIMP: lies
"""
TAG_OF = {
    word: tag.strip()
    for entry in re.split(r"[|\n]", TAGS.strip())
    for tag, words in [entry.split(":")]
    for word in words.split()
} | {",": "$,", ".": "$.", ":": "$.", "?": "$.", "!": "$.", "(": "$(", ")": "$(", "–": "$(", '"': "$("}

# Each line is a sentence with all its clauses and fields.
LINES = """
[cl [vf sie] [lk hat] [mf das Buch] [rk gelesen]] .
[cl [lk liest] [mf sie den Brief] [rk vor]] ?
[cl [lk lies] [mf den Brief]] .
[cl [vf sie] [lk liest] , [nf [cl [lk weil] [mf es] [rk regnet]]]] .
[cl [vf [cl [lk wenn] [mf es] [rk regnet]]] , [lk liest] [mf sie]] .
[cl [lv [cl [lk wenn] [mf es] [rk regnet]]] , [vf dann] [lk liest] [mf sie]] .
[cl [lv ja] , [vf sie] [lk liest]] .
[cl [vf die Frau , [cl [lk die/PRELS] [mf Tee] [rk trinkt]]] , [lk liest]] .
[cl [vf sie] [lk hat] [mf den Brief , [cl [lk den/PRELS] [mf er] [rk schreibt]] , heute] [rk gelesen]] .
[cl [vf sie] [lk sagt] , [nf [cl [lk dass] [mf die Frau , [cl [lk die/PRELS] [rk singt] , [nf [cl [lk wenn] [mf er] [rk kocht]]]] , Tee] [rk trinkt]]]] .
[cl [vf sie] [lk sagt] , [nf [cl [lk dass] [mf er] [rk kocht] , [nf [cl [lk weil] [mf sie] [rk liest] , [nf [cl [lk wenn] [mf es] [rk regnet]]]]]]]] .
[cl [vf sie] [lk sagt] , [nf [cl [lk dass] [mf er] [rk kocht]] [cl [koord und] [mf Tee] [rk trinkt]]]] .
[cl [vf sie] [lk liest]] [cl [koord und] [lk trinkt] [mf Tee]] .
[cl [vf sie] [lk kocht] [mf Tee]] [cl [koord und] [vf Jan] [lk singt]] .
[cl [vf sie] [lk kocht]] , [cl [koord und] [vf Ute und Jan] [lk singen]] .
[cl [vf sie] [lk kocht]] , [cl [vf er] [lk liest]] .
[cl [vf sie] [lk hat] [mf Tee] [rk gekocht]] [cl [koord und] [mf den Brief] [rk geschrieben]] .
[cl [vf sie] [lk hofft] , [nf [cl [mf das Buch] [rk zu lesen]]]] .
[cl [vf sie] [lk kommt] , [nf [cl [lk um] [rk zu lesen]]]] .
[cl [vf sie] [lk hat] [mf das Buch – [cl [vf es] [lk ist] [mf gut]] – oft] [rk gelesen]] .
[cl [vf das Buch] [lk ist] , [mf [cl [lk glaube] [mf ich]] , gut]] .
[cl [vf ich] [lk glaube] , [nf [cl [vf es] [lk regnet]]]] .
" [cl [vf [cl [vf es] [lk regnet]]] " , [lk sagt] [mf sie]] .
[cl [vf sie] [lk sagt] : [nf [cl [vf es] [lk regnet]]]] .
[cl [vf [cl [lk regnet] [mf es]]] , [lk bleiben] [mf wir]] .
[cl [vf [cl [lk wer] [rk liest]]] , [lk lacht]] .
[cl [vf wer] [lk liest] [mf das Buch]] ?
[cl [vf sie] [lk kennt] [mf Leute] , [nf [cl [lk die] [mf Tee nicht gern] [rk kochen/VVFIN]]]] .
[cl [vf sie] [lk sagt] , [nf [cl [lk dass] [mf wir Tee] [rk kochen]]]] .
[cl [vf sie] [lk will] [mf heute Tee] [rk kochen/VVFIN]] .
[cl [vf sie] [lk kommt] , [nf [cl [lk wenn] [mf sie] [rk hofft] [nf [cl [mf Tee] [rk zu kochen]]]]]] .
[cl [vf sie] [lk hat] [mf Zeit] [nf [cl [mf das Buch] [rk zu lesen]]]] .
[cl [vf sie] [lk sagt] [mf nicht] [nf [cl [lk was] [mf er] [rk liest]]]] .
[cl [vf sie] [lk liest]] , [cl [koord weil] [vf es] [lk ist] [mf gut]] .
[cl [vf sie] [lk hat] [mf ehrlich/ADJD gesagt/VVPP oft Zeit]] .
[cl [vf Ute , die Frau] , [lk liest] [mf heute]] .
[cl [vf die Frau , aber auch/ADV der Mann] [lk singen]] .
[cl [vf der Mann , [cl [lk der/PRELS] [mf heute ( gut ! ) Tee] [rk kocht]]] , [lk liest]] .
nur Regen heute .
"""  # noqa: E501


def tagged(text):
    return " ".join(
        word if "/" in word else f"{word}/{TAG_OF[word]}" for word in re.sub(r"\[\w+ |\]", "", text).split()
    )


@pytest.mark.parametrize("line", LINES.strip().split("\n"))
def test_fields(analyse, brackets, line):
    assert brackets(analyse(tagged(line))[0], f"cl {FIELDS}") == re.sub(r"/[A-Z]+", "", line)


@pytest.mark.parametrize(
    ("text", "clauses"),
    [
        ("sie hat das Buch gelesen", "v2:lesen"),
        ("gelesen hat sie das Buch nicht", "v2:lesen"),
        ("liest sie den Brief , den/PRELS er schreibt , vor ?", "v1:vorlesen rel:schreiben"),
        ("sie liest den Brief – es regnet – vor", "v2:vorlesen v2:regnen"),
        ("sie liest , glaube ich , den Brief vor", "v2:vorlesen v1:glauben"),
        ("sie sagt , wer Tee trinkt , um zu ruhen", "v2:sagen wh:trinken inf:ruhen"),
    ],
)
def test_kinds_and_heads(analyse, text, clauses):
    assert [f"{c.get('f').strip('|')}:{c.get('h')}" for c in analyse(tagged(text))[0].iter("cl")] == clauses.split()


def test_the_main_verb_has_the_features_of_its_whole_predicate(analyse):
    [sentence] = analyse(tagged("sie hat nicht gelesen und Tee gekocht"))
    assert [vc.get("f") for vc in sentence.iter("vc")] == ["|aux|fin|pres|", "|neg|part|perf|", "|part|perf|"]


def test_the_clause_decides_on_coordination(analyse, brackets):
    text = tagged("sie kocht Tee und Kinder singen")
    assert brackets(analyse(text)[0], "np") == "[np sie] kocht [np Tee] und [np Kinder] singen"
    assert brackets(analyse(text, clauses=False)[0], "np") == "[np sie] kocht [np [np Tee] und [np Kinder]] singen"


def test_the_clause_tells_a_relative_pronoun_from_an_article(analyse, brackets):
    [sentence] = analyse(tagged("Leute , die Zeit nicht kochen/VVFIN ."))
    assert brackets(sentence, "np") == "[np Leute] , [np die] [np Zeit] nicht kochen ."


@given(st.lists(st.lists(st.sampled_from(sorted(TAG_OF)), min_size=1, max_size=20), min_size=1, max_size=15))
def test_any_words_give_clauses_of_fields_in_their_order(analyse, sentences):
    for words, sentence in zip(sentences, analyse(*(tagged(" ".join(words)) for words in sentences)), strict=True):
        assert [t[0].text for t in sentence.iter("t")] == words
        for field in sentence.iter(*FIELDS.split()):
            assert field.getparent().tag == "cl"
        for clause in sentence.iter("cl"):
            assert clause.getparent().tag in ("s", "lv", "vf", "mf", "nf")
            assert clause.get("f").strip("|") in ("v1", "v2", "sub", "rel", "wh", "inf")
            order = [FIELDS.split().index(child.tag) for child in clause if child.tag != "t"]
            assert order == sorted(set(order))
            assert all(t[1].text.startswith("$") for t in clause.iterfind("t"))


def test_clauses_and_fields_can_be_queried(built):
    corpus = xmlcorpus.open_corpus(registry=built / "registry")
    hits = corpus.query('<cl_f1 contains "rel"> <lk> []+ </lk> []* <rk> []+ </rk> []* </cl_f1>')
    assert len(hits) > 5
    assert corpus.query("<lv2> []+ </lv2>").matches() == []
