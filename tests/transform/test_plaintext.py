import pytest
from lxml import etree

from tests.bracketed import EXCERPT, HOSTILE, NESTED, corpus, token, write
from xmlcorpus import UsageError, apply_stylesheet, encode


@pytest.fixture
def lines(tmp_path):
    def call(sheet, text, **parameters):
        call.report = apply_stylesheet(sheet, write(tmp_path, text), tmp_path / "out", parameters=parameters)
        return (tmp_path / "out").read_text(encoding="utf-8").splitlines()

    return call


@pytest.mark.parametrize(
    ("parameters", "line"),
    [
        ({}, "s1\t[cl [vf [np Das Dach [np des Hauses]]] [lk [vc tropft]] [mf [pp seit [np Montag]]]] ."),
        ({"categories": "pp", "show": "heads"}, "s1\tDas Dach des Hauses tropft [pp h=seit:Montag seit Montag] ."),
        (
            {"categories": "pp,vc", "style": "penn"},
            "(S (ART Das) (NN Dach) (ART des) (NN Hauses) (VC (VVFIN tropft)) (PP (APPR seit) (NN Montag)) ($. .))",
        ),
    ],
)
def test_brackets(lines, parameters, line):
    assert lines("brackets", corpus(NESTED), **parameters) == [line]


def test_a_bracket_in_the_text_is_no_bracket_of_a_phrase(lines):
    text = corpus(token("[a]\\") + token("(", "$(") + token("New\xa0York City"))
    assert lines("brackets", text) == ["s1\t\\[a\\]\\\\ ( New\xa0York City"]
    assert lines("brackets", text, style="penn") == ["(S (NN [a]\\) ($-LRB- -LRB-) (NN New_York_City))"]
    assert list(lines.report.counts.values()) == [2]


def test_sentences_without_ids_are_numbered_across_slices(lines):
    text = "<corpus>" + f"<s>{token('a')}</s>" * 250 + "</corpus>"
    assert lines("brackets", text) == [f"#{n}\ta" for n in range(1, 251)]


def test_conll_has_the_outermost_phrases_and_counts_the_others(lines):
    found = lines("conll", corpus(NESTED, "[np:a a ] [np:b b ]"))
    assert found[:2] == ["Das\tART\tB-NP", "Dach\tNN\tI-NP"]
    assert " ".join(line.split("\t")[-1] for line in found) == "B-NP I-NP I-NP I-NP B-VC B-PP I-PP O  B-NP B-NP "
    assert list(lines.report.counts.values()) == [2]


@pytest.mark.parametrize(
    ("column", "text", "wanted"),
    [
        ("inner", EXCERPT, "B-NP B-VC B-NP B-PP B-NP I-NP B-AP B-NP O O"),
        ("pp", EXCERPT, "O O O B-PP I-PP I-PP O O O O"),
        ("np", corpus(NESTED), "B-NP I-NP I-NP I-NP O O B-NP O"),
        ("field", corpus(NESTED), "B-VF I-VF I-VF I-VF B-LK B-MF I-MF O"),
        ("clause", corpus("[cl:x a [pb ] b [mf [cl:y c ] ] d ]"), "B-CL I-CL B-CL B-CL"),
        ("number", corpus("a b"), "1 2"),
    ],
    ids=lambda value: value[:6],
)
def test_conll_columns(lines, column, text, wanted):
    assert lines("conll", text, columns=column) == [*wanted.split(), ""]


def test_vrt_opens_and_closes_each_element_once_however_it_is_sliced(lines):
    text = corpus(*[NESTED] * 450).replace('<text id="a">', '<text id="a&quot;&#10;"><p/><div><p>')
    for number, tags in ((101, "</p><p>"), (150, "<gap/>"), (201, "</p></div><div><p>"), (301, "<gap/>")):
        text = text.replace(f'<s id="s{number}"', f'{tags}<s id="s{number}"')
    text = text.replace("</text>", "</p></div></text>")
    found = lines("vrt", text)

    def shape(root):
        return [(node.tag, dict(node.attrib), len(list(node.iterancestors()))) for node in root.iter()]

    wanted = etree.fromstring(text.encode())
    etree.strip_elements(wanted, "t")
    assert shape(etree.fromstring("\n".join(found))) == shape(wanted)
    assert found.count("Hauses\tNN\tHaus\t|") == 450


def test_vrt_is_encoded_to_the_same_corpus_as_the_xml(built, tmp_path):
    apply_stylesheet("vrt", built / "corpus.xml", tmp_path / "corpus.vrt")
    encode(tmp_path / "corpus.vrt", tmp_path / "data", tmp_path / "registry" / "corpus")
    for name in ("word.corpus", "word.lexicon", "agr.lexicon", "np1.rng", "cl_h.avs", "text_id.avs"):
        assert (tmp_path / "data" / name).read_bytes() == (built / "data" / name).read_bytes()


def test_corpus_text_stays_text(lines):
    text = corpus("".join(map(token, HOSTILE)))
    assert lines("brackets", text) == ["s1\t" + " ".join(HOSTILE).replace("]", "\\]")]
    assert [line.split("\t")[0] for line in lines("conll", text)] == [*HOSTILE, ""]
    sentence = etree.fromstring("\n".join(lines("vrt", text))).find(".//s")
    assert [line.split("\t")[0] for line in sentence.text.strip().split("\n")] == HOSTILE


@pytest.mark.parametrize(
    ("sheet", "parameters", "message"),
    [
        ("brackets", {"categories": "NP"}, "did you mean 'np'"),
        ("brackets", {"style": "pen"}, "did you mean 'penn'"),
        ("brackets", {"style": "penn", "show": "heads"}, "leave out show"),
        ("conll", {"columns": "word,chunks"}, "did you mean 'chunk'"),
        ("conll", {"columns": ""}, "is empty"),
        ("vrt", {"title": "x"}, "unknown parameter"),
    ],
)
def test_a_wrong_parameter_leaves_nothing(lines, tmp_path, sheet, parameters, message):
    with pytest.raises(UsageError, match=message):
        lines(sheet, corpus(NESTED), **parameters)
    assert not (tmp_path / "out").exists()
