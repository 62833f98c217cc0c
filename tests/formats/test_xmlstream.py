import gzip

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from tests.bracketed import EXCERPT, corpus, token, write
from xmlcorpus.formats import xmlstream
from xmlcorpus.formats.xmlstream import line_of, read_sentences, read_slices
from xmlcorpus.model.errors import DataError
from xmlcorpus.model.report import Report

SENTENCE = f"<s>{token('ja')}</s>"
STRUCTURE = st.recursive(
    st.sampled_from([SENTENCE, "<pb/>", "\n"]), lambda inner: st.lists(inner).map(lambda all: f"<p>{''.join(all)}</p>")
)


@given(body=st.lists(STRUCTURE), size=st.integers(1, 4))
def test_slices_hold_every_element_once_and_every_sentence_under_its_ancestors(tmp_path_factory, body, size):
    whole = etree.fromstring(f"<corpus>{''.join(body)}{SENTENCE}</corpus>")
    for number, element in enumerate(whole.iter()):
        element.set("n", str(number))
    path = write(tmp_path_factory.mktemp("slices"), etree.tostring(whole, encoding="unicode"))

    def chain(sentence):
        return [element.get("n") for element in (sentence, *sentence.iterancestors())]

    chains, numbers = [], []
    for piece in read_slices(path, size=size):
        assert piece.first == len(chains) + 1
        assert 0 < len(piece.sentences) <= size
        assert piece.sentences[0].xpath("//s") == piece.sentences
        chains += map(chain, piece.sentences)
        numbers += [int(element.get("n")) for element in piece.root.iter() if element not in piece.originals]
    assert chains == [chain(sentence) for sentence in whole.iter("s")]
    assert sorted(numbers) == list(range(len(list(whole.iter()))))


def test_what_has_been_read_leaves_the_tree(tmp_path):
    path = write(tmp_path, "<corpus>" + f"<text><p>{SENTENCE}</p></text>\n" * 8000 + "</corpus>")
    sizes = [len(piece.originals[piece.root]) for piece in read_slices(path, size=100) if not piece.is_last]
    assert len(sizes) == 79
    assert max(sizes) < 1200


def test_counts_labels_and_compression(tmp_path):
    path = tmp_path / "in.xml.gz"
    path.write_bytes(gzip.compress(corpus("a b", "c").replace(' id="s2"', "").encode()))
    report = Report()
    assert [piece.label() for piece in read_sentences(path, report=report)] == ["s1", "#2"]
    assert (report.sentences, report.tokens) == (2, 3)


def test_a_bare_sentence(tmp_path):
    assert [piece.root.tag for piece in read_sentences(write(tmp_path, EXCERPT))] == ["s"]


def test_lines_beyond_65535(tmp_path):
    path = write(tmp_path, "<corpus>" + "\n" * 70000 + f"{SENTENCE}\n{SENTENCE}</corpus>")
    assert [line_of(piece.sentences[0]) for piece in read_sentences(path)] == [70001, 70002]


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        ("", 1, "is empty"),
        (" \n", 1, "is empty"),
        ("Das ist Text.\n", 1, "is not XML"),
        ("<corpus/>", 1, "no sentence"),
        ("<corpus>\n<s>Nur Text.</s></corpus>", 2, "no tokens"),
        (f"<corpus>{SENTENCE}\n{token('x')}{SENTENCE}</corpus>", 2, "outside any sentence"),
        (f"<corpus>\n{SENTENCE}\n<s><np></s></corpus>", 3, "broken XML"),
        (f"<corpus>\n{SENTENCE}\n<s>", 3, "broken XML"),
        (f"<corpus>\n{SENTENCE}\n<s>&nbsp;</s>\n" + f"{SENTENCE}\n" * 3000 + "</corpus>", 3, "nbsp"),
        (f'<?xml version="1.0"?>\n<!DOCTYPE s [<!ENTITY e "x">]>\n{SENTENCE}', 2, "entity"),
        (f'<!DOCTYPE s SYSTEM "own.dtd">{SENTENCE}', 1, "DTD"),
        (f'<!--{" " * 70000}--><!DOCTYPE s [<!ENTITY e "x">]>{SENTENCE}', 1, "entity"),
        ("<s>" + "<np>" * 300, 1, "nested"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_input_is_named_with_its_line(tmp_path, text, line, message):
    path = write(tmp_path, text)
    with pytest.raises(DataError, match=message) as caught:
        list(read_sentences(path))
    assert (caught.value.path, caught.value.line) == (str(path), line)


def test_a_file_without_sentences_is_refused_before_it_fills_the_memory(tmp_path, monkeypatch):
    monkeypatch.setattr(xmlstream, "_SENTENCE_BYTES", 100_000)
    with pytest.raises(DataError, match="no sentence ends"):
        list(read_sentences(write(tmp_path, "<corpus>" + "<p/>" * 100_000)))
