import pytest

from xmlcorpus.formats import decoding, passages
from xmlcorpus.model.document import Open, Span
from xmlcorpus.model.errors import DataError

HEADER = """<teiHeader><fileDesc>
<titleStmt><title type="main">Der <hi>alte</hi>
  Bär</title><title type="sub">Ein Märchen</title>
<author><persName ref="gnd:1"><forename>Ida</forename><surname>Ost</surname></persName><idno>Q1</idno></author>
<author>Jan West</author></titleStmt>
<publicationStmt><date when="1600-01-02"/><p>Frei</p></publicationStmt>
<sourceDesc><bibl>Ulm, <date>1901</date></bibl><bibl type="first"><date when="1899"/></bibl></sourceDesc>
</fileDesc></teiHeader>"""


def tei(body, header=""):
    return f'<TEI xmlns="http://www.tei-c.org/ns/1.0">{header}<text><body>{body}</body></text></TEI>'


def inner(result):
    return result.shape.removeprefix("<text><body>").removesuffix("</body></text>")


def texts(result):
    return [event.attributes for event in result.events if isinstance(event, Open) and event.name == "text"]


def test_the_header_becomes_metadata(read):
    assert texts(read(tei("<p>Ja.</p>", HEADER))) == [
        {
            "id": "in",
            "title": "Der alte Bär",
            "title_sub": "Ein Märchen",
            "author": "Ida Ost; Jan West",
            "author_ref": "gnd:1",
            "author_idno": "Q1",
            "date": "1600-01-02",
            "publicationStmt": "Frei",
            "source": "Ulm, 1901",
            "source_date": "1901",
            "source_first_date": "1899",
            "year": "1899",
        }
    ]


def test_each_text_of_a_corpus_has_its_own_header(read):
    def document(title, attributes=""):
        return f"<TEI{attributes}><teiHeader><title>{title}</title></teiHeader><text><p>Ja.</p></text></TEI>"

    both = document("A", ' xml:id="a"') + document("B")
    result = read(f"<teiCorpus><teiHeader><title>Alle</title></teiHeader>{both}</teiCorpus>")
    assert texts(result) == [
        {"id": "a", "corpus_title": "Alle", "title": "A"},
        {"id": "in", "corpus_title": "Alle", "title": "B"},
    ]
    assert "xml:id" in result.warnings


@pytest.mark.parametrize(
    ("body", "shape", "warning"),
    [
        ("<head>Eins</head><p>Es regnet. Wir gehen.</p>", "<head>[Eins]</head><p>[Es regnet .][Wir gehen .]</p>", ""),
        ("<p><s>Es regnet. Noch.</s></p>", "<p>[Es regnet . Noch .]</p>", ""),
        ("<p><hi>D</hi>er Zei<pb/>ger<lb/>steht.</p>", "<p>[Der Zeiger steht .]</p>", ""),
        ("<p>Die Zei-<lb/>\n<pb/><fw>7</fw>tung</p>", "<p>[Die Zeitung]</p>", "without the hyphen"),
        ('<p>Die Zei\n<lb break="no"/>\n  tung, Zei¬<lb/>le</p>', "<p>[Die Zeitung , Zeile]</p>", "hyphen: 1"),
        ("<p>An-<lb/>und Verkauf in EU-<lb/>Staaten</p>", "<p>[An- und Verkauf in EU-Staaten]</p>", ""),
        ("<p>Ein <choice><sic>Hnud</sic><corr>Hund</corr></choice> <del>nie</del></p>", "<p>[Ein Hund]</p>", "<sic>"),
        ("<p><app><rdg>Ja</rdg><lem>Nein</lem></app></p>", "<p>[Nein]</p>", "<rdg>"),
        ("<p>Er<note>Der Wirt.</note> lacht.</p>", "<p>[Er lacht .]<note>[Der Wirt .]</note></p>", "notes moved"),
        ("<s>Er<note>Wirt</note> lacht.</s>", "[Er lacht .]<note>[Wirt]</note>", "notes moved"),
        ("<lg><l>Der Mond</l><l>geht auf.</l></lg>", "<lg>[Der Mond geht auf .]</lg>", ""),
        ("<quote><p>Ja.</p><p>Nein.</p></quote>", "<quote><p>[Ja .]</p><p>[Nein .]</p></quote>", ""),
        ("<p>Erst <list><item>dies</item></list> dann</p>", "<p>[Erst]<list><item>[dies]</item></list>[dann]</p>", ""),
        ("<p><w>Ja</w>, gut. <w>Nein</w><c> </c><pc>!</pc></p>", "<p>[Ja , gut .][Nein !]</p>", ""),
        ("<s><w>Zei<lb/>\n<hi>tung</hi></w><w/></s>", "[Zeitung]", "without a word dropped: 1"),
        ('<s><w>zum<w norm="zu"/><w norm="dem"/></w></s>', "[zum]", "kept as one token"),
        (
            "<floatingText><text><p>Ja</p></text></floatingText>",
            "<floatingText><div><p>[Ja]</p></div></floatingText>",
            "",
        ),
    ],
)
def test_the_text_and_its_structure(read, body, shape, warning):
    result = read(tei(body))
    result.check()
    assert inner(result) == shape
    assert warning in result.warnings if warning else not result.warnings


def test_inline_elements_keep_their_tokens(read):
    result = read(tei('<p>Sie rief <q xml:id="q"><name>Jan Ost</name>. Dann kam</q> er.</p>'))
    assert [sentence.spans for sentence in result.sentences] == [
        [Span("q", {"id": "q"}, 2, 5), Span("name", {}, 2, 4)],
        [Span("q", {}, 0, 2)],
    ]
    assert "<q> elements that cross the end of a sentence: 1" in result.warnings


@pytest.mark.parametrize("tag", ['pos="{}"', "type='{}'", 'ana="#{}"'])
def test_attributes_of_tokens_are_columns(read, tag):
    words = f'<w xml:id="w1" lemma="Öl" msd="Nom.Sg" {tag.format("NN")}>Öl</w> <pc {tag.format("$.")}>.</pc>'
    result = read(tei(f'<s xml:id="x">{words}</s>'))
    assert result.ids == ["x"]
    assert result.sentences[0].columns == {
        "word": ["Öl", "."],
        "id": ["w1", ""],
        "lemma": ["Öl", ""],
        "morph": ["Nom.Sg", ""],
        "pos": ["NN", "$."],
    }
    assert "xml:id, kept as the column id" in result.warnings


def test_tokens_behind_a_long_header_keep_their_tags(read):
    header = "<teiHeader>" + "<change>eine Änderung</change>\n" * 12_000 + "</teiHeader>"
    assert read(tei('<w pos="NN">Öl</w>', header)).column("pos") == ["NN"]


def test_a_file_on_one_line_and_without_paragraphs_has_no_limit(read, monkeypatch):
    text = tei("<w>Es</w><w>geht</w><pc>.</pc>" * 100)
    whole = read(text).events
    monkeypatch.setattr(decoding, "_CHUNK", 100)
    monkeypatch.setattr(decoding, "MAX_LINE", 500)
    monkeypatch.setattr(passages, "_LONG", 10)
    monkeypatch.setattr(passages, "MAX_SENTENCE", 20)
    assert read(text).events == whole
    assert len(whole) == 104


def test_the_output_of_a_tagger_for_a_tei_file_is_vertical(read):
    result = read("<TEI>\n<text>\nEs\tPPER\tes\ngeht\tVVFIN\tgehen\n</text>\n</TEI>\n")
    assert result.column("lemma") == ["es", "gehen"]


@pytest.mark.parametrize("body", ["<p>B&auml;r</p>", '<p n="B&auml;r">Ja</p>'])
def test_an_entity_of_a_dtd_is_not_lost_silently(read, body):
    with pytest.raises(DataError, match="in:2: the entity 'auml' is refused"):
        read('<!DOCTYPE TEI SYSTEM "tei.dtd">\n' + tei(body))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("<name>Goethe</name>-<lb/>Haus", ["Goethe-Haus"]),
        ("<hi>Zei</hi>-<lb/>tung", ["Zeitung"]),
        ("Zei-\n<pb/>\ntung, Zei-<cb/>tung, Zei<pb/>tung", ["Zeitung", ",", "Zeitung", ",", "Zeitung"]),
        ("An-<pb/>und <pb/> Abbau", ["An-", "und", "Abbau"]),
        ("<address><addrLine>Markt</addrLine><addrLine>Ulm</addrLine></address>", ["Markt", "Ulm"]),
        ("<app><rdg>kam</rdg><rdgGrp><rdg>lief</rdg><lem>ging</lem></rdgGrp></app>", ["ging"]),
        ("<app><note>Randglosse</note><rdg>kam</rdg></app>", ["kam"]),
        ("<w>\n <m>Haus</m>\n <m>tür</m>\n</w>", ["Haustür"]),
    ],
)
def test_markup_neither_breaks_nor_doubles_words(read, content, words):
    assert read(tei(f"<p>{content}</p>")).column("word") == words


def test_text_beside_alternatives_is_reported(read):
    assert "beside the readings of <choice>" in read(tei("<p><choice>Er <sic>kahm</sic></choice></p>")).warnings


def test_the_document_and_its_text_keep_their_own_attributes(read):
    result = read('<TEI xml:id="a" n="1" type="x"><text xml:id="b" n="2" type="x"><p>Ja.</p></text></TEI>')
    assert texts(result) == [{"id": "b", "n": "2", "type": "x", "document_id": "a", "document_n": "1"}]
