import pytest
from lxml import html

from tests.bracketed import write
from xmlcorpus import DataError, QueryError, apply_stylesheet
from xmlcorpus.model.resources import shipped

FRAMES = (
    "lemma\tframe\tcount\texample\tsentence\n"
    "zählen\tsubj+acc\t9\tSie zählt Geld .\ts1\n"
    "zählen\tsubj\t2\tDas zählt .\ts2\n"
    "zählen\t?\t1\tGezählt !\ts3\n"
    "ändern\tsubj+refl\t4\tEs ändert sich .\ts4\n"
    "Zahn\tsubj\t1\tZahn\ts5\n"
    "bauen\tsubj\t3\tWir bauen .\ts6\n"
)
PREPOSITIONS = (
    "lemma\tpreposition\tcase\tcount\tscore\texample\tsentence\nzählen\tauf\tAkk\t5\t-1.50\tZähl auf mich !\ts7\n"
)


def texts(page, path):
    return [" ".join(element.text_content().split()) for element in page.xpath(f"//main//{path}")]


def lexicon(tmp_path, source, **parameters):
    apply_stylesheet("lexicon", source, tmp_path / "out.html", parameters=parameters)
    return html.fromstring((tmp_path / "out.html").read_bytes())


@pytest.fixture
def tables(tmp_path):
    (tmp_path / "tables").mkdir()
    write(tmp_path / "tables", FRAMES, "verb-frames.tsv")
    write(tmp_path / "tables", PREPOSITIONS, "verb-prepositions.tsv")
    return tmp_path / "tables"


def test_an_entry_gathers_all_tables_in_dictionary_order(tmp_path, tables):
    page = lexicon(tmp_path, tables, limit=1)
    assert texts(page, "h2") == ["A", "B", "Z"]
    assert texts(page, "h3") == ["ändern", "bauen", "zählen", "Zahn"]
    assert texts(page, "article[h3 = 'zählen']//*[self::h4 or self::li]") == [
        "verb, frames 12×",
        "subj+acc 9× Sie zählt Geld . s1",
        "and 2 more (3×)",
        "verb with preposition",
        "auf + Akk 5× score -1.50 Zähl auf mich ! s7",
    ]


def test_rare_rows_are_counted(tmp_path, tables):
    report = apply_stylesheet("lexicon", tables / "verb-frames.tsv", tmp_path / "out", parameters={"min-count": 4})
    assert texts(html.fromstring((tmp_path / "out").read_bytes()), "h3") == ["ändern", "zählen"]
    assert list(report.counts.values()) == [4]


def test_many_entries_become_linked_pages(tmp_path, tables):
    index = lexicon(tmp_path, tables, **{"page-size": 2})
    links = index.xpath("//li/a")
    assert [link.text for link in links] == ["ändern – bauen", "zählen – Zahn"]
    assert texts(html.fromstring((tmp_path / links[1].get("href")).read_bytes()), "h3") == ["zählen", "Zahn"]


def test_the_xml_gives_what_the_folder_of_build_gives(tmp_path, built):
    options = {"title": "x", "page-size": 100_000}
    from_xml, from_tables = (lexicon(tmp_path, source, **options) for source in (built / "corpus.xml", built))
    assert html.tostring(from_xml) == html.tostring(from_tables)
    assert texts(from_xml, "article[h3 = 'stolz']//b")[0] == "auf"


def test_saxon_makes_the_same_entries(tmp_path, tables):
    sheet, entries = shipped("xslt") / "lexicon.xsl", tmp_path / "entries.xml"
    apply_stylesheet("lexicon", tables, entries, parameters={"format": "xml"})
    apply_stylesheet(sheet, entries, tmp_path / "saxon.html")
    theirs = html.fromstring((tmp_path / "saxon.html").read_bytes())
    assert texts(theirs, "*") == texts(lexicon(tmp_path, tables), "*") != []
    with pytest.raises(QueryError, match="format=xml"):
        apply_stylesheet(sheet, write(tmp_path, "<s/>"), tmp_path / "saxon.html")


def test_corpus_text_stays_text(tmp_path):
    table = write(tmp_path, 'word\tother\tcount\texample\n\'=1+1\t<script>\t1\t"& "" </main>"\n', "mine.tsv")
    page = lexicon(tmp_path, table)
    assert texts(page, "*[self::h3 or self::h4 or self::b or self::i]") == ["=1+1", "mine", "<script>", '& " </main>']
    assert page.xpath("//script | //link | //@src") == []


def test_tables_without_rows_give_a_page_that_says_so(tmp_path):
    assert texts(lexicon(tmp_path, write(tmp_path, "lemma\tcount\n", "t.tsv")), "p") == [
        "The tables have no row to show."
    ]


@pytest.mark.parametrize(
    ("content", "line", "message"),
    [
        (b"", 1, "no column 'count'"),
        (b"lemma\tcount\na\t1\nb\n", 3, "has 1 cells"),
        (b"lemma\tcount\na\tviele", 2, "'viele' is no whole number"),
        (b"lemma\tcount\n\xe4\t1\n", 2, "not UTF-8"),
        (b"lemma\tcount\n\x01\t1\n", 2, "control character"),
        (b'lemma\tcount\n"a\t1\n', 2, "is no TSV"),
    ],
)
def test_a_bad_table(tmp_path, content, line, message):
    (tmp_path / "t.tsv").write_bytes(content)
    with pytest.raises(DataError, match=message) as caught:
        lexicon(tmp_path, tmp_path / "t.tsv")
    assert (caught.value.line, (tmp_path / "out.html").exists()) == (line, False)
