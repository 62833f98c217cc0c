import re
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from xmlcorpus.cwb import feeder
from xmlcorpus.cwb.nested import cut_markup
from xmlcorpus.formats import decoding
from xmlcorpus.model.errors import DataError

T = "<t><a>x</a></t>"
PAPER_STYLE = """<s id="s7">
  <np f="|norm|" h="Dach" agr="|Nom:N:Sg|...">
    <t><a> das </a> <a>ART</a> <a>d</a></t>
    <t><a> Dach</a> <a>NN</a> <a>Dach</a></t>
    <np f="|norm|det|" h="Haus" agr="|Gen:N:Sg|">
      <t><a> des </a> <a>ART</a> <a>d</a></t>
      <t>
        <a> Hauses </a> <a>NN</a> <a>Haus</a>
      </t>
    </np>
  </np>
</s>
"""


def test_a_bare_indented_sentence_as_in_the_paper(encoded):
    result = encoded(PAPER_STYLE)
    assert list(result.corpus.columns) == ["word", "pos", "lemma"]
    assert result.column("word") == ["das", "Dach", "des", "Hauses"]
    assert result.regions("s_id") == [(0, 3, "s7")]
    assert result.regions("np_agr") == [(0, 3, "|Nom:N:Sg|")]
    assert result.regions("np_f1") == [(2, 3, "|det|norm|")]
    assert result.count("lack a bar") == 1
    assert (result.report.tokens, result.report.sentences) == (4, 1)


def test_phrases_are_declared_even_when_there_are_none(encoded):
    result = encoded(f"<corpus><s>{T}</s></corpus>")
    nested = {f"{p}{a}{n}" for p in ("np", "pp", "ap") for a in ("", "_f", "_h", "_agr") for n in ("", "1", "2")}
    flat = {f"{p}{a}" for p in ("advp", "vc") for a in ("", "_f", "_h")}
    assert set(result.corpus.regions) == {"s"} | nested | flat
    assert result.corpus.regions["pp_agr2"].values is not None
    assert not result.report.counts


@pytest.mark.parametrize(("depth", "dropped"), [(0, 3), (2, 1), (3, 0)])
def test_deep_regions_are_dropped_and_counted(encoded, depth, dropped):
    result = encoded(f"<s>\n<np>{T}<pp><np>{T}<np>{T}<np>{T}</np></np></np></pp></np></s>", depth=depth)
    assert result.count("<np> regions deeper") == dropped
    assert result.regions(f"np{depth or ''}") == [(depth, 3)]
    assert result.regions("pp") == [(1, 3)]
    assert f"np{depth + 1}" not in result.corpus.regions


def test_an_attribute_that_turns_up_late_is_empty_before(encoded):
    with patch.object(decoding, "_CHUNK", 32), patch.object(feeder, "BLOCK_BYTES", 1):
        result = encoded("<corpus>\n" + f"<p>{T}</p>\n" * 9 + '<p n="1">\n<t>\n<a>y</a>\n</t></p>\n</corpus>')
    assert result.regions("p_n") == [*((n, n, "") for n in range(9)), (9, 9, "1")]


def test_clauses_and_fields_need_no_declaration(encoded):
    result = encoded(f'<s><cl f="|v2|" h="a"><vf><cl f="|wh|sub|" h="b"><vf>{T}</vf></cl></vf><lk>{T}</lk></cl></s>')
    assert result.regions("cl_f1") == [(0, 0, "|sub|wh|")]
    assert (result.regions("cl2"), result.regions("vf1"), result.regions("lk")) == ([], [(0, 0)], [(1, 1)])


def test_all_ways_to_write_text_in_xml(encoded):
    result = encoded(
        '<?xml version="1.0"?><!DOCTYPE corpus SYSTEM "absent.dtd"><corpus xmlns="urn:x"><!-- <t> --><?note <t> ?>'
        "<s n='a > &#x22;b&quot;\n&amp;lt;'><t><a>&lt;&#228;</a></t><t><a><![CDATA[</t>]]></a></t>"
        '<t id="3"><a>a<!-- </t> -->b</a></t ><t><a>u&#x308;</a></t><t><a/></t><t><a>a\tb</a></t><pb/></s></corpus>'
    )
    assert result.column("word") == ["<ä", "</t>", "ab", "ü", "__UNDEF__", "a b"]
    assert result.regions("s_n") == [(0, 5, 'a > "b" &lt;')]
    notes = ("attributes on <t>", "NFC", "empty or missing", "tabs", "<pb> elements without tokens")
    assert [result.count(words) for words in notes] == [1] * 5


def test_empty_values_are_counted_by_column(encoded):
    result = encoded(
        '<corpus attributes="word pos agr/"><s><t><a>Ja</a><a/><a/></t><t><a>gern</a><a>ADV</a><a/></t></s></corpus>'
    )
    assert (result.column("pos"), result.column("agr")) == (["__UNDEF__", "ADV"], ["|", "|"])
    assert result.count("'pos' is empty or missing, stored as __UNDEF__") == 1
    assert result.count("'agr' is empty or missing, stored as |") == 2


def test_the_root_is_a_region_only_if_it_has_metadata(encoded):
    assert encoded(f'<corpus attributes="word" title="T">{T}</corpus>').regions("corpus_title") == [(0, 0, "T")]


def test_xml_on_one_line_after_its_declaration_is_known_by_its_content(encoded):
    assert encoded(f'<?xml version="1.0"?>\n<s>{T}{T}</s>', "no-suffix").column("word") == ["x", "x"]


def test_the_declared_encoding_is_read(encoded):
    text = '<?xml version="1.0" encoding="ISO-8859-1"?><s><t><a>Füße</a></t></s>'
    assert encoded(text.encode("latin-1")).column("word") == ["Füße"]
    assert encoded(text.replace("ISO-8859-1", "UTF-16").encode("utf-16")).column("word") == ["Füße"]


def test_declarations_overrule_what_is_found(encoded):
    flags = {"columns": ["tag"], "structures": ["np:0+h"], "ignored": ["hi", "vc"]}
    result = encoded('<s><np h="a" f="|b|"><hi><t><a>x</a><a>NN</a></t></hi></np></s>', flags=flags)
    assert result.column("tag") == ["NN"]
    assert {"s", "np_h"} <= set(result.corpus.regions)
    assert not {"np1", "np_f", "hi", "vc"} & set(result.corpus.regions)


def test_names_that_cwb_forbids_are_mapped_and_reported(encoded):
    result = encoded(
        '<corpus attributes="word ID größe"><div1 xml:id="a" n="1" N="2"><div><div><np1><NAME>'
        "<t><a>x</a><a>y</a><a>z</a></t></NAME></np1></div></div></div1></corpus>"
    )
    assert list(result.corpus.columns) == ["word", "ID_", "groesse"]
    assert result.regions("div1_xml_id") == [(0, 0, "a")]
    assert result.regions("div1_N_") == [(0, 0, "2")]
    assert result.regions("div_1") == result.regions("np1_") == result.regions("NAME_") == [(0, 0)]
    assert result.regions("np1") == []
    assert result.count("names that CWB forbids") == 7


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        (f"<s>\n{T}\n</np>", 3, "mismatched tag"),
        (f"<s>\n{T}\n<t><a>a & b</a></t></s>", 3, "near '<t><a>a & b"),
        (f"<s>\n{T}\n<t><a>ab", 3, "is the file whole"),
        (f"<s>{T}</s>\n<s>{T}</s>", 2, "one element around the whole"),
        (f"<s>\n{T}\nlose Wörter\n</s>", 3, "'lose Wörter' stands outside"),
        ("<TEI>\n<p>Ein Satz.</p></TEI>", 2, "xmlcorpus parse"),
        (f"<s>\n{T}\n<t><a>y</a><a>NN</a></t></s>", 3, "'y' has 2 <a>"),
        (f"<s>{T}\n<t><a>y<b/></a></t></s>", 2, "is no token"),
        (f"<s>{T}\n<t>y<a>y</a></t></s>", 2, "is no token"),
        (f'\n<!DOCTYPE s [<!ENTITY e "x">]><s>{T}</s>', 2, "declares entities"),
        (f'<!DOCTYPE s SYSTEM "absent.dtd">\n<s n="&auml;">{T}</s>', 2, "&auml;"),
        (f'<corpus attributes="form">{T}</corpus>', 1, "'form'"),
        (f"<s>\n{T}\n<t><a>F".encode() + b"\xfc</a></t></s>", 3, "0xFC"),
        ("<corpus>\n</corpus>", 1, "no token"),
        ("", 1, "no token"),
    ],
)
def test_bad_xml_is_one_message_with_file_and_line(encoded, text, line, words):
    with pytest.raises(DataError, match=re.escape(words)) as caught:
        encoded(text)
    assert (caught.value.path[-6:], caught.value.line) == ("in.xml", line)


def test_more_attributes_than_cwb_takes_are_refused(encoded):
    attributes = " ".join(f'a{n}="x"' for n in range(1100))
    with pytest.raises(DataError, match="1,024 s-attributes"):
        encoded(f"<s {attributes}>{T}</s>")


@settings(max_examples=80)
@given(st.integers(0, len(PAPER_STYLE)), st.integers(0, 12), st.text("<>/&;\"'t a!-[]?\n\0#", max_size=4))
def test_damaged_xml_gives_a_corpus_or_our_own_error(encoded, at, removed, inserted):
    try:
        result = encoded(PAPER_STYLE[:at] + inserted + PAPER_STYLE[at + removed :])
    except DataError as error:
        assert error.path and error.line
    else:
        assert result.corpus.size == 4


_ITEM = re.compile(r"""[^<]+(?=<)|<\?.*?\?>|<!--.*?-->|<!\[CDATA\[.*?]]>|<(?![!?])(?:[^>"']|"[^"]*"|'[^']*')*>""", re.S)
_PARTS = ["<t>", "</t>", "</t\n>", "<t n='>'>", "<t/>", "<t />", "<text>", '<a n="\'">', "</a>", "x", " ", "<!---->"]
_PARTS += ["<!-- <t> -->", "<![CDATA[]]>", "<![CDATA[</t>]]]>", "<?p <t> ?>"]


def plain_cut(text):
    at, in_token = 0, False
    while item := _ITEM.match(text, at):
        at = item.end()
        if re.match(r"</?t[\s>]", item[0]):
            in_token = not item[0].startswith("</") and not item[0].endswith("/>")
        if not in_token:
            yield at


@settings(max_examples=300)
@given(st.lists(st.sampled_from(_PARTS), max_size=15), st.integers(0, 8))
def test_the_compiled_cutter_agrees_with_a_regular_expression(parts, missing):
    text = "".join(parts)[: -missing or None]
    ends = np.empty(len(text), np.int64)
    assert ends[: cut_markup(np.frombuffer(text.encode(), np.uint8), ends)].tolist() == list(plain_cut(text))
