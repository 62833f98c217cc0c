import pytest

from xmlcorpus.model.document import Span
from xmlcorpus.model.errors import DataError

WORDS = ("Ja", ".", "Ida", "Ost", "lacht")
TOKENS = "<tokens>" + "".join(f'<token ID="{n}">{word}</token>' for n, word in enumerate(WORDS)) + "</tokens>\n"
SENTENCES = '<sentences><sentence ID="a" tokenIDs="0 1"/><sentence ID="b" tokenIDs="2 3 4"/></sentences>\n'


def tcf(layers):
    head = "<D-Spin><MetaData><source>Brief</source></MetaData>\n"
    return f'{head}<TextCorpus lang="de">\n{layers}</TextCorpus></D-Spin>'


def test_layers_become_columns_and_elements(read):
    features = '<f name="case">nominative</f><f name="person">3</f>'
    result = read(
        tcf(
            f'{TOKENS}{SENTENCES}<POStags tagset="stts"><tag tokenIDs="2 3">NE</tag></POStags>'
            f'<morphology><analysis tokenIDs="2"><tag><fs>{features}</fs></tag></analysis></morphology>'
            '<depparsing><parse><dependency depIDs="4" func="ROOT"/><dependency govIDs="4" depIDs="3" func="SB"/>'
            '</parse></depparsing><namedEntities><entity class="PER" tokenIDs="2 3"/><entity tokenIDs="1 2"/>'
            '</namedEntities><textstructure><textspan start="2" end="4" type="paragraph"/></textstructure><geo/>'
        )
    )
    assert (result.shape, result.ids) == ("<text>[Ja .]<p>[Ida Ost lacht]</p></text>", ["a", "b"])
    assert result.events[0].attributes == {"id": "in", "source": "Brief", "lang": "de", "POStags_tagset": "stts"}
    assert result.sentences[1].columns == {
        "word": ["Ida", "Ost", "lacht"],
        "pos": ["NE", "NE", ""],
        "morph": ["Case=Nom|person=3", "", ""],
        "dephead": ["", "3", "0"],
        "deprel": ["", "SB", "ROOT"],
    }
    assert result.sentences[1].spans == [Span("ne", {"class": "PER"}, 0, 2)]
    assert "layers of TCF left out: 1 (first: geo" in result.warnings
    assert "named entities left out" in result.warnings


def test_a_layer_far_behind_the_tokens(read):
    result = read(tcf(TOKENS + "<!-- -->\n" * 40_000 + '<lemmas><lemma tokenIDs="4">lachen</lemma></lemmas>'))
    assert result.column("lemma") == ["", "", "", "", "lachen"]


@pytest.mark.parametrize(
    ("layers", "shape"),
    [
        (TOKENS, "[Ja .][Ida Ost lacht]"),
        (TOKENS + '<sentences><sentence tokenIDs="1 2"/></sentences>', "[Ja][. Ida][Ost lacht]"),
        ("<text>Ja. Die Kuh lacht.</text>", "<p>[Ja .][Die Kuh lacht .]</p>"),
    ],
)
def test_missing_layers_are_supplied(read, layers, shape):
    assert read(tcf(layers)).shape == f"<text>{shape}</text>"


@pytest.mark.parametrize(
    ("layers", "message"),
    [
        (TOKENS + '<lemmas><lemma tokenIDs="9">x</lemma></lemmas>', "in:4: <lemma> points at '9'"),
        (TOKENS + SENTENCES.replace("2 3 4", "2 4"), "in:4: the sentence has a gap"),
        (TOKENS + SENTENCES.replace("2 3 4", "1 2 3 4"), "overlaps another"),
        (TOKENS.replace('"1"', '"0"'), "in:3: the ID '0' stands twice"),
    ],
)
def test_broken_pointers(read, layers, message):
    with pytest.raises(DataError, match=message):
        read(tcf(layers))
