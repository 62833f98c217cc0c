import gzip
import io
import lzma
import sys
import textwrap
import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from xmlcorpus.formats import decoding, structure
from xmlcorpus.formats.inputs import Inputs
from xmlcorpus.lexical.tokenizer import tokenize
from xmlcorpus.model.document import Open, Sentence, Span
from xmlcorpus.model.errors import DataError, UsageError
from xmlcorpus.model.report import Report

FIRST = "Der\tART\tder\nBär\tNN\tBär\nist\tVAFIN\tsein\nmüde\tADJD\tmüde\n.\t$.\t.\n"
SECOND = "Er\tPPER\ter\nhat\tVAFIN\thaben\nHunger\tNN\tHunger\n!\t$.\t!\n"
VRT = f"<s>\n{FIRST}</s>\n<s>\n{SECOND}</s>\n"
CONLLU = """\
# newdoc id = brief
# newpar
# sent_id = b1
# text = Geh zum Arzt
1	Geh	gehen	VERB	VVIMP	Mood=Imp	0	root	_	_
2-3	zum	_	_	_	_	_	_	_	_
2	zu	zu	ADP	APPR	_	4	case	_	_
3	dem	der	DET	ART	Case=Dat|PronType=Art	4	det	_	_
4	Arzt	Arzt	NOUN	NN	Case=Dat	1	obl	_	_
4.1	geh	_	_	_	_	_	_	_	_

1	#	_	SYM	XY	_	0	root	_	_
"""
XML = """\
<corpus attributes="word pos lemma agr/ sense/">
<text id="a" year="2021"><s id="x"><cl><vf><np h="Öl"><hi><t><a>Öl</a><a>NN</a><a/><a>|Nom:N:Sg|</a><a>|</a></t></hi>
</np></vf></cl><t><a>&amp;</a><a>KON</a><a>&amp;</a><a>|</a><a>|x|</a></t></s></text>
</corpus>
"""


def rearranged(text, order):
    lines = (line.split("\t") for line in text.splitlines())
    return "".join("\t".join(cells if len(cells) == 1 else [cells[at] for at in order]) + "\n" for cells in lines)


def test_a_clean_vertical_file(read):
    result = read(VRT)
    assert result.shape == "<text>[Der Bär ist müde .][Er hat Hunger !]</text>"
    assert result.events[0] == Open("text", {"id": "in"})
    assert (result.columns, result.ids, result.warnings) == (["word", "pos", "lemma"], ["s1", "s2"], "")
    assert result.column("lemma")[:3] == ["der", "Bär", "sein"]


SAVED = {
    "bom": VRT.encode("utf-8-sig"),
    "utf-16": VRT.encode("utf-16"),
    "crlf": VRT.replace("\n", "\r\n"),
    "decomposed": unicodedata.normalize("NFD", VRT),
    "no final newline": VRT.rstrip(),
    "blank lines": f"\n{FIRST}\n \n{SECOND}\n",
    "full stops": FIRST + SECOND.rstrip(),
    "double-spaced": (FIRST + SECOND).replace("\n", "\n\n"),
    "blank lines in s": VRT.replace("\n", "\n\n"),
    "spaces": VRT.replace("\t", "  "),
    "padded": VRT.replace("\t", " \t ").replace("\n", " \n"),
    "trailing tabs": VRT.replace("\n", "\t\t\n"),
    "header": "Token\tTag\tLemma\n" + FIRST + SECOND,
    "header in another order": "lemma\tword\tpos\n" + rearranged(FIRST + SECOND, [2, 0, 1]),
    "tags first": rearranged(VRT, [1, 0, 2]),
    "lemmas second": rearranged(VRT, [0, 2, 1]),
    "lemmas first": rearranged(VRT, [2, 1, 0]),
    "quoted": "".join('"' + line.replace("\t", '"\t"') + '"\n' for line in (FIRST + SECOND).splitlines()),
    "root": f'<?xml version="1.0"?>\n<!-- a remark -->\n<corpus>\n{VRT}</corpus>\n',
    "sentence": VRT.replace("s>", "sentence>"),
    "no end tags": VRT.replace("</s>\n", ""),
}


@pytest.mark.parametrize("way", SAVED)
def test_files_as_people_save_them(read, way):
    assert read(SAVED[way]).events == read(VRT).events


def test_compression_and_a_named_encoding(read):
    clean = read(VRT).events
    assert read(gzip.compress(VRT.encode()), "in.vrt.gz").events == clean
    assert read(lzma.compress(VRT.encode("latin-1")), "in.xz", encoding="latin-1").events == clean


def test_blocks_do_not_show(read, monkeypatch):
    texts = [VRT * 3, (FIRST + SECOND) * 300, CONLLU, XML, "Das ist\nein Satz. Und\n\nnoch einer."]
    whole = [read(text).events for text in texts]
    monkeypatch.setattr(decoding, "_CHUNK", 23)
    assert [read(text).events for text in texts] == whole


@pytest.mark.parametrize("order", [[0], [0, 1], [0, 1, 2]])
def test_tokens_that_look_like_markup(read, order):
    words = ["<", "#", "&", "<3", "&amp;lt;", "&lt;s&gt;", "_", "#tag", "&x;", '"', "<-"]
    text = rearranged("<s>\n" + "".join(f"{word}\tXY\t{word}\n" for word in words) + "</s>\n", order)
    result = read(text)
    assert result.column("word") == ["<", "#", "&", "<3", "&lt;", "<s>", "_", "#tag", "&x;", '"', "<-"]
    assert result.warnings == ""


def test_words_alone_are_not_tokenised_again(read):
    assert read("Dr.\nMeier\nkommt\n").shape == "<text>[Dr. Meier kommt]</text>"
    assert read("<s>\nNew York\nist\ngroß\n</s>\n").column("word") == ["New York", "ist", "groß"]


def test_missing_and_ambiguous_values(read):
    result = read(VRT + "<s>\nXy\tNE\t<unknown>\nfällt\t_\tfallen|fällen\nda\n</s>\n")
    assert result.sentences[2].columns == {
        "word": ["Xy", "fällt", "da"],
        "pos": ["NE", "", ""],
        "lemma": ["", "fallen|fällen", ""],
    }
    assert "too few columns, filled up with missing values: 1" in result.warnings


def test_a_short_and_a_long_row_do_not_cancel_out(read):
    result = read(VRT * 4000 + "<s>\nein\tART\nHund\tNN\tHund\tzu viel\n</s>\n")
    assert result.sentences[-1].columns == {"word": ["ein", "Hund"], "pos": ["ART", "NN"], "lemma": ["", "Hund"]}
    assert "beyond the last column dropped" in result.warnings
    assert ":52003" in result.warnings


def test_further_columns(read):
    rows = "Den\tART\tDET\tZ5\tden\tder\tAcc.Sg\t|Akk:M:Sg|\nhat\tVAFIN\tAUX\tA9\that\thaben\t3.Sg\t|\n"
    result = read(rows)
    assert result.columns == ["word", "pos", "lemma", "agr", "upos", "col4", "col5", "morph"]
    assert result.column("lemma") == ["der", "haben"]
    assert read(rows, columns=["word", "pos", "u"]).columns[:4] == ["word", "pos", "u", "col4"]
    assert read("<!-- #vrt positional-attributes: word pos base -->\n" + VRT).columns == ["word", "pos", "base"]


@pytest.mark.parametrize("options", [{}, {"columns": ["word", "pos"]}])
@pytest.mark.parametrize(("tags", "name"), [("DET NOUN ADV", "upos"), ("DT NN RB", "tag"), ("art nn adv", "tag")])
def test_another_tagset_is_never_pos(read, tags, name, options):
    result = read("".join(f"{w}\t{t}\n" for w, t in zip(["der", "Hund", "da"], tags.split(), strict=True)), **options)
    assert (result.columns, result.column(name)) == (["word", name], tags.split())
    assert "not STTS" in result.warnings


def test_variants_of_stts_stay_and_stray_tags_are_counted(read):
    result = read("damit\tPAV\nHund\tN.Reg.Nom.Sg.Masc\nja\tPTKMA\nso\tFOO\n")
    assert result.column("pos") == ["PAV", "N.Reg.Nom.Sg.Masc", "PTKMA", "FOO"]
    assert "1 (first: 'FOO'" in result.warnings


def test_structure_and_inline_elements(read):
    result = read(
        '<corpus name=k>\n<text xml:id=\'a\' title="A &amp; "B" & C">\n<p>\n<s id="7" n="1">\n<np>\n<a to="x">\n'
        "Anna\n</a>\n</np>\n<pb/>\nlacht\n</s>\n</p>\n</text>\n</corpus>\n"
    )
    assert result.shape == "<text><p>[Anna lacht]</p></text>"
    assert result.events[0].attributes == {"id": "a", "title": 'A & "B" & C', "corpus_name": "k"}
    assert result.sentences[0].attributes == {"id": "7", "n": "1"}
    assert result.sentences[0].spans == [Span("a_", {"to": "x"}, 0, 1), Span("pb", {}, 1, 1)]


@pytest.mark.parametrize(
    ("lines", "shape"),
    [
        ("<doc> <s> a </s> </doc>", "<text><doc>[a]</doc></text>"),
        ("<year> <text> <s> a </s> </text> <s> b </s> </year>", "<year><text>[a]</text><text>[b]</text></year>"),
        ("<text> <p> a <p> b <text> c", "<text><p>[a]</p><p>[b]</p></text><text>[c]</text>"),
        ("<p> <ne> Anna </ne> lacht . Ja . </p>", "<text><p>[Anna lacht .][Ja .]</p></text>"),
        ("<s> a </s> b <s> </s>", "<text>[a][b]</text>"),
        ("„ Wer ? “ fragt er . „ Ich . “ Gut ; ja", "<text>[„ Wer ? “ fragt er .][„ Ich . “][Gut ; ja]</text>"),
    ],
)
def test_texts_and_sentences_are_supplied(read, lines, shape):
    assert read(lines.replace(" ", "\n")).shape == shape


def test_blank_lines_mark_sentences_unless_they_are_rare(read):
    assert len(read(f"{FIRST}{SECOND}\n{FIRST}{SECOND}").sentences) == 2
    result = read(f"{FIRST * 4}\n{SECOND * 4}")
    assert len(result.sentences) == 8
    assert "few blank lines" in result.warnings


def test_endless_sentences(read, monkeypatch):
    result = read("und\n" * 2500)
    assert [len(sentence) for sentence in result.sentences] == [1000, 1000, 500]
    assert "sentences cut" in result.warnings
    monkeypatch.setattr(structure, "MAX_SENTENCE", 2000)
    with pytest.raises(DataError, match="more than 2,000 tokens"):
        read("<s>\n" + "und\n" * 2500)


def test_conllu(read):
    result = read(CONLLU)
    assert result.shape == "<text><p>[Geh zum Arzt][#]</p></text>"
    assert result.events[0].attributes == {"id": "brief"}
    assert result.sentences[0].attributes == {"id": "b1", "text": "Geh zum Arzt"}
    assert result.column("pos") == ["VVIMP", "APPRART", "NN", "XY"]
    assert result.column("lemma") == ["gehen", "zu", "Arzt", ""]
    assert result.column("morph")[1] == "Case=Dat|PronType=Art"
    assert result.column("dephead") == ["0", "3", "1", "0"]
    assert read(CONLLU.replace("\n\n", "\n").rstrip()).events == result.events


def test_conllu_plus_without_stts(read):
    result = read("# global.columns = ID FORM UPOS MY:NE\n1\tAnna\tPROPN\tPER\n")
    assert result.columns == ["word", "upos", "my_ne"]
    assert "Universal POS tags, not STTS" in result.warnings


def test_our_xml(read):
    result = read(XML)
    assert (result.columns, result.sets) == (["word", "pos", "lemma", "agr", "sense"], {"agr", "sense"})
    assert result.shape == "<text>[Öl &]</text>"
    assert (result.column("lemma"), result.sentences[0].spans) == (["", "&"], [Span("hi", {}, 0, 1)])
    assert "parsed anew: 3" in result.warnings


def test_a_bare_indented_sentence(read):
    result = read('<s id="s9">\n <np>\n  <t><a> Ida </a> <a>NE</a> <a>Ida</a></t>\n </np>\n</s>')
    assert result.sentences == [Sentence({"word": ["Ida"], "pos": ["NE"], "lemma": ["Ida"]}, {"id": "s9"})]


PARAGRAPHS = [
    "Am frühen Morgen fuhr die Fähre über den See. Die Gäste standen an der Reling und sahen den Möwen zu, die über "
    "dem Wasser kreisten. Niemand sprach ein Wort, bis der Kapitän die Glocke läutete.",
    "Später gab es Kaffee und Kuchen für alle Reisenden, die schon seit Stunden auf den Beinen waren. Dann kam Regen.",
]


@pytest.mark.parametrize("width", [40, 60, 72, 80])
def test_wrapped_text_reads_as_unwrapped(read, width):
    result = read("\n".join(PARAGRAPHS))
    assert (result.columns, len(result.sentences), result.shape.count("<p>")) == (["word", "class"], 5, 2)
    assert read("\n\n".join(textwrap.fill(text, width) for text in PARAGRAPHS)).events == result.events


def test_divided_words(read):
    lines = ["Der Verein sammelt seit vielen Jahren alte Zei-", "tungen und kümmert sich außerdem um den An-"]
    result = read("\n".join([*lines, "und Verkauf von Büchern aus den meisten EU-", "Staaten und Län\u00addern."]))
    assert {"Zeitungen", "An-", "EU-Staaten", "Ländern"} <= set(result.column("word"))
    assert "joined without the hyphen: 1" in result.warnings


@pytest.mark.parametrize(
    ("text", "shape"),
    [
        ("der hund bellt\nna und", "<p>[der hund bellt]</p><p>[na und]</p>"),
        ("Hallo.", "<p>[Hallo .]</p>"),
        ("Der Titel\nAnna lacht,\nBen auch.", "<p>[Der Titel]</p><p>[Anna lacht , Ben auch .]</p>"),
        ('<text id="a">\n<p>\nA &amp; B lachen. Ja.\n</p>\n</text>', "<p>[A & B lachen .][Ja .]</p>"),
        ("Es gilt a < b & c.", "<p>[Es gilt a < b & c .]</p>"),
    ],
)
def test_plain_text(read, text, shape):
    assert read(text).shape == f"<text>{shape}</text>"


def test_folders_and_standard_input(read_paths, tmp_path, monkeypatch):
    (tmp_path / "b ä").mkdir()
    for name, text in {"a.txt": "Es regnet.", "b ä/a.vrt": '<s id="s1">\nJa\n</s>', "c": "", ".hidden": "x"}.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(VRT.encode())))
    result = read_paths([tmp_path, "-"])
    assert result.columns == ["word", "pos", "lemma", "class"]
    assert result.ids == ["ss1", "s1", "ss3", "ss4"]
    assert [e.attributes["id"] for e in result.events if isinstance(e, Open) and e.name == "text"] == [
        "a",
        "a_2",
        "stdin",
    ]
    assert "empty files skipped: 1" in result.warnings


def test_a_given_id_far_down_that_equals_a_made_one_is_reported(read):
    result = read(VRT * 3000 + '<s id="s2">\nJa\n</s>\n')
    assert "ids that occur twice, kept as given: 1 (first: 's2'" in result.warnings


def test_progress_reaches_the_size(tmp_path):
    (tmp_path / "a").write_bytes(VRT.encode())
    calls = []
    with Inputs([tmp_path / "a"] * 2, tokenize, Report()) as inputs:
        list(inputs.events(lambda *call: calls.append(call)))
    assert calls[-1] == ("reading", 2 * len(VRT.encode()), 2 * len(VRT.encode()))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "in:1: is empty"),
        (" \n\n", "in:1: is empty"),
        ("<s>\n</s>\n", "in:1: holds no token"),
        (VRT.encode("cp850"), "in:3: byte 0x84.*--encoding"),
        (VRT + '<text id="a\n', "in:14: .* not one whole tag"),
        (VRT + "\tNN\tx\n", "in:14: the line has no word"),
        ("Liste\nword\tpos\nJa\tPTKANT\n", "in:2: the header row"),
        (CONLLU + "2\tkurz\n", "in:13: .* no CoNLL-U line"),
        (XML.replace("</np>", ""), "in:3:3: broken XML: mismatched tag"),
        (XML[:-10], "broken XML"),
        (XML.replace("<a/>", ""), "in:2: the token has 4 <a> for 5 columns"),
        (XML.replace("<hi>", "<hi>los"), "in:2: the text 'los' stands outside"),
        ('<!DOCTYPE corpus [<!ENTITY e "x">]>\n' + XML, "in:1: the entity 'e' is refused"),
        ('<?xml version="1.0"?>\n<TEI xmlns="x">\n<text/></TEI>', "holds no token"),
        ("<D-Spin>\n</D-Spin>", "holds no token"),
        ("<!DOCTYPE html>\n<html><p>Ja</p></html>", "is HTML"),
        ("<doc>\n<p>Es regnet.</p>\n</doc>", "in:2: .* is XML, but not"),
        ('{"text": "Ja"}', "is JSON"),
        ("Anna:\tIch komme.\nBen:\tGut so.\n", "running text in a table"),
        ("a\t" * 300, "more than 200 columns"),
        ("#BOS 1\nJa\tPTKANT\n#EOS 1", "in:2: .* no line of format"),
        ("Der/ART Hund/NN bellt/VVFIN", "word/TAG"),
        (FIRST.replace("\t", ";"), "save it with tabs"),
        ("1\tDas ist nur ein kurzer Satz.\n", "--format text"),
    ],
)
def test_bad_input_gets_one_message(read, content, message):
    with pytest.raises(DataError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"format": "conll"}, "did you mean 'conllu'"),
        ({"columns": ["pos"]}, "must name the column 'word'"),
        ({"columns": ["word", "word"]}, "twice"),
        ({"columns": ["word", "a b"]}, "no column name"),
        ({"columns": ["word"], "format": "text"}, "not for --format text"),
    ],
)
def test_wrong_calls(read, options, message):
    with pytest.raises(UsageError, match=message):
        read(VRT, **options)


TAGS = [f"<{mark}{name}>" for name in ("s", "text", "p", "ne", "x", "np") for mark in ("", "/")] + ["<pb/>", ""]
WORDS = ["a", "B", ".", "<", "#", '"']


@settings(max_examples=400)
@given(st.lists(st.sampled_from(TAGS + WORDS * 2), max_size=30), st.sampled_from([3, 1000]))
def test_any_order_of_tags_keeps_every_token(read, lines, limit):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(structure, "MAX_UNMARKED", limit)
        result = read("\n".join([*lines, "Ende"]), format="vrt")
    result.check()
    assert result.column("word") == [line for line in lines if line in WORDS] + ["Ende"]


@pytest.mark.parametrize(
    ("name", "tokens", "sentences", "columns"),
    [
        ("gold/registers.words.vrt", 3495, 273, "word"),
        ("cwb/gsd.vrt", 28979, 1776, "word pos lemma agr"),
        ("formats/empirist.vrt", 22858, 2081, "word pos lemma upos col4 col5 col7 col8"),
        ("formats/ud-gsd-dev.conllu", 12316, 799, "word pos lemma upos morph dephead deprel misc"),
        ("formats/eltec-tei.xml", 21956, 1687, "word lemma upos"),
        ("formats/weblicht-tcf.xml", 12, 2, "word pos lemma dephead deprel morph norm"),
        ("treebanks/kallmeyer-figures.export", 17, 3, "word pos lemma"),
    ],
)
def test_real_files(read_paths, shared, name, tokens, sentences, columns):
    result = read_paths([shared / "data" / name])
    assert (len(result.column("word")), len(result.sentences), result.columns) == (tokens, sentences, columns.split())


def test_xml_and_vrt_of_one_corpus_agree(read_paths, shared):
    assert read_paths([shared / "data/cwb/gsd.xml"]).events == read_paths([shared / "data/cwb/gsd.vrt"]).events
