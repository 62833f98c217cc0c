"""Cutting at byte level gives what the parser gives: the same sentences in the same places, or the same error."""

from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from tests.bracketed import EXCERPT, corpus, token
from xmlcorpus import DataError
from xmlcorpus.formats import portions, xmlstream
from xmlcorpus.formats.xmlstream import read_slices
from xmlcorpus.model.report import no_progress
from xmlcorpus.pipeline.batches import map_batches

T = token("Tür")
SENTENCES = [f"<s>{T}</s>\n", f'<s id="a>b">\n{T}</s>\n', f"  <s n='1'>{T}</s>\r\n", f'<s x:id="c">{T}</s>\n']
BETWEEN = ["<pb/>\n", "<!-- <p> -->\n", "<?x <s> ?>\n", "<head>Titel</head>\n", "\n\n\n"]
ODD = [
    *(f"<s>{T}</s>", f"<s>{T}</s >\n", "<s/>\n", f"<s><s>{T}</s>\n<s >{T}</s></s>\n", "<![CDATA[</s>]]>\n"),
    *(f"<s><!-- </s>\n<s > -->{T}</s>\n", "<!-- </s> -->\n"),
]
BROKEN = [f"{T}\n", "<s><np></s>\n", "<s>&nbsp;</s>\n", "</p>\n", "<p>\n", "<s>\0</s>\n", "<y:p/>\n", "</corpus>\n"]


def bodies(leaves):
    def wrap(inner):
        return st.builds('<p\n n="{}">\n{}</p>\n'.format, st.integers(0, 9), st.lists(inner, max_size=4).map("".join))

    return st.lists(st.recursive(st.sampled_from(leaves), wrap, max_leaves=6), min_size=4, max_size=12).map("".join)


def document(body):
    return f'<?xml version="1.0" encoding="UTF-8"?>\n\n<corpus xmlns:x="urn:x">\n{SENTENCES[0]}{body}</corpus>\n'


def described(piece):
    return [
        (number, etree.tostring(one, with_tail=False), [(up.tag, up.items()) for up in one.iterancestors()])
        for number, one in enumerate(piece.sentences, piece.first)
    ]


def read_batch(_, batch):
    pieces = [portion.parsed() for portion in batch.portions]
    return None if None in pieces else [sentence for piece in pieces for sentence in described(piece)]


def batches(path, jobs=1):
    with (
        patch.multiple(portions, BATCH_SENTENCES=3, PORTION_SENTENCES=2, _BLOCK=50),
        map_batches(None, read_batch, path, jobs, None, no_progress, "") as results,
    ):
        return list(results)


def outcome(read):
    try:
        return read()
    except DataError as error:
        return str(error)


def compare(path, jobs=1):
    wanted = outcome(lambda: [(n, p.is_last, described(p)) for n, p in enumerate(read_slices(path, size=3), 1)])
    assert outcome(lambda: [(batch.number, batch.is_last, found) for batch, found in batches(path, jobs)]) == wanted
    return wanted


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("batches") / "in.xml"


@settings(max_examples=60)
@given(bodies(SENTENCES * 2 + BETWEEN))
def test_usual_xml_is_cut_without_the_parser(path, body):
    path.write_bytes(document(body).encode())
    with patch.object(portions, "SentenceParser", None):
        assert isinstance(compare(path), list)


@settings(max_examples=60)
@given(bodies(SENTENCES * 5 + BETWEEN + ODD))
def test_odd_xml(path, body):
    path.write_bytes(document(body).encode())
    assert isinstance(compare(path), list)


@pytest.mark.parametrize("fault", BROKEN)
@settings(max_examples=8)
@given(before=bodies(SENTENCES * 5 + BETWEEN + ODD), after=bodies(SENTENCES))
def test_an_error_has_its_line_and_column(path, fault, before, after):
    path.write_bytes(document(f"<div>\n{before}{fault}{after}</div>\n").encode())
    assert isinstance(compare(path), str)


@pytest.mark.parametrize(
    "data",
    [
        EXCERPT.encode(),
        corpus(*["Tür"] * 8).replace("UTF-8", "UTF-16").encode("utf-16"),
        corpus(*["Tor"] * 7, "Ã¼").replace("UTF-8", "ISO-8859-1").encode("latin-1"),
        corpus(*["Tür"] * 8).encode("utf-8-sig"),
        corpus(*["Tür"] * 8).replace("\n", "").encode(),
        corpus(*["Tür"] * 8).replace("<corpus", "<!DOCTYPE corpus [<!ENTITY a 'b'>]>\n<corpus").encode(),
        corpus(*["Tür"] * 8).encode()[:-30],
        (EXCERPT * 5).encode(),
        b"",
        b"<corpus/>",
    ],
    ids=range(10),
)
def test_other_shapes(path, data):
    path.write_bytes(data)
    compare(path)


def test_workers_that_ran_ahead_of_a_wrong_cut_count_nothing_twice(path):
    path.write_bytes(document(SENTENCES[1] * 7 + ODD[5] + SENTENCES[1] * 40).encode())
    assert len(compare(path, jobs=2)) == 17


def test_long_sentences_end_a_batch_where_they_end_a_slice(path, monkeypatch):
    for module in (portions, xmlstream):
        monkeypatch.setattr(module, "SLICE_BYTES", 40_000)
    path.write_bytes(document(f"<s>{T * 400}</s>\n" * 12).encode())
    assert [len(found) for _, _, found in compare(path)] == [2, 3, 3, 2, 3]
