import gzip
from urllib.parse import unquote

import pytest
from lxml import html

from tests.bracketed import EXCERPT, HOSTILE, NESTED, corpus, token, write
from xmlcorpus.model.errors import DataError, UsageError
from xmlcorpus.pipeline.stylesheets import apply_stylesheet
from xmlcorpus.transform import books

FIVE = corpus(*(f"Satz{n}" for n in range(1, 6)))


def load(path):
    return html.fromstring(path.read_bytes())


def texts(page, path="p"):
    return [element.text_content() for element in page.xpath(f"//main//{path}")]


def page_of(tmp_path, text, **parameters):
    apply_stylesheet("html", write(tmp_path, text), tmp_path / "out.html", parameters=parameters)
    return load(tmp_path / "out.html")


def test_labels_heads_and_genitives(tmp_path):
    page = page_of(tmp_path, corpus(NESTED))
    assert [" ".join(text.split()) for text in texts(page)] == ["Das Dach des Hauses tropft seit Montag ."]
    assert page.xpath("//main//sub/@data-c") == ["cl", "vf", "np", "np", "lk", "vc", "mf", "pp", "np"]
    assert page.xpath("//main//sub/@title")[1].split() == ["Dach", "|norm|", "|Nom:M:Sg|Akk:M:Sg|"]
    assert texts(page, "*[@class='t head']") == ["Dach", "Hauses", "seit"]
    assert texts(page, "*[@class='p np gen']") == ["des Hauses"]


def test_heads_are_found_by_lemma_in_an_excerpt(tmp_path):
    page = page_of(tmp_path, EXCERPT)
    assert texts(page) == ["Jana holt das wegen des Laufs müde Kind ab ."]
    assert texts(page, "*[@class='t head']") == ["wegen", "Laufs", "müde", "Kind"]
    assert texts(page, "*[@class='p ap attr']") == ["wegen des Laufs müde"]


def test_corpus_text_stays_text_and_nothing_is_loaded(tmp_path):
    text = corpus("".join(map(token, HOSTILE))).replace('id="a"', 'id="&lt;script>"').replace('"s1"', "'\"&lt;b>'")
    page = page_of(tmp_path, text, title="<script>'\"")
    assert texts(page, "p/span") == HOSTILE
    assert page.findtext(".//h1") == "<script>'\""
    assert page.xpath("//script | //link | //@src | //@href[not(starts-with(., '#'))]") == []


def test_switches_can_be_on_from_the_start(tmp_path):
    page = page_of(tmp_path, FIVE, show="aps,genitives", view="tree")
    assert page.xpath("//input[@checked]/@id") == ["view-tree", "show-aps", "show-genitives"]


@pytest.mark.parametrize("output", ["mein Korpus #1.html", "folder/"])
def test_a_large_corpus_becomes_linked_pages_and_a_small_one_removes_them(tmp_path, output):
    source, target = write(tmp_path, FIVE), f"{tmp_path}/{output}"
    apply_stylesheet("html", source, target, parameters={"page-size": "2"})
    index = tmp_path / (output + "index.html" * output.endswith("/"))
    pages = [index.parent / unquote(link) for link in load(index).xpath("//td/a/@href")]
    assert [texts(load(page)) for page in pages] == [["Satz1", "Satz2"], ["Satz3", "Satz4"], ["Satz5"]]
    links = [(pages[1].parent / unquote(link)).resolve() for link in load(pages[1]).xpath("//header//@href")]
    assert links == [pages[0], index, pages[2]]
    apply_stylesheet("html", source, target)
    assert list(tmp_path.rglob("*.html")) == [index]


def test_a_stream_gets_one_page(tmp_path):
    apply_stylesheet("html", write(tmp_path, FIVE), tmp_path / "out.html.gz", parameters={"page-size": "2"})
    page = html.fromstring(gzip.decompress((tmp_path / "out.html.gz").read_bytes()))
    assert texts(page) == [f"Satz{n}" for n in range(1, 6)]
    assert len(texts(page, "h2")) == 1


def test_fields_lie_in_their_clause_and_inline_markup_is_shown(tmp_path):
    page = page_of(tmp_path, corpus(NESTED))
    assert texts(page, "*[@class='c cl']/span/*[contains(@class, 'c f')]") == [
        "Das Dach des Hauses",
        "tropft",
        "seit Montag",
    ]
    assert texts(page, "*[@class='inline'][@title='hi']") == ["Hauses"]


@pytest.mark.parametrize("output", ["out.html", "out/"])
def test_many_pages_get_an_index_in_parts(tmp_path, monkeypatch, output):
    monkeypatch.setattr(books, "PAGES_IN_INDEX", 2)
    apply_stylesheet("html", write(tmp_path, FIVE), f"{tmp_path}/{output}", parameters={"page-size": "1"})
    index = tmp_path / (output + "index.html" * output.endswith("/"))
    assert load(index).xpath("//td/a/text()") == ["Page\xa01–2", "Page\xa03–4", "Page\xa05–5"]
    parts = [index.parent / link for link in load(index).xpath("//td/a/@href")]
    pages = [part.parent / link for part in parts for link in load(part).xpath("//td/a/@href")]
    assert [texts(load(page)) for page in pages] == [[f"Satz{n}"] for n in range(1, 6)]
    assert load(parts[1]).xpath("//td/a/text()") == ["Page\xa03", "Page\xa04"]
    assert [(parts[1].parent / link).resolve() for link in load(parts[1]).xpath("//header//@href")] == [index]


def test_a_late_error_leaves_nothing(tmp_path):
    source = write(tmp_path, corpus(*["a b c"] * 2000)[:-5])
    with pytest.raises(DataError):
        apply_stylesheet("html", source, tmp_path / "out.html", parameters={"page-size": "500"})
    assert list(tmp_path.iterdir()) == [source]


@pytest.mark.parametrize(
    "parameters", [{"titel": "x"}, {"show": "genitiv"}, {"view": "baum"}, {"page-size": "0"}, {"title": "\0"}]
)
def test_a_wrong_parameter_is_refused(tmp_path, parameters):
    with pytest.raises(UsageError):
        page_of(tmp_path, FIVE, **parameters)
