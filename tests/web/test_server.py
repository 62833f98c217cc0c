"""What is served from where, and how the server stands up to hard cases."""

import json
import os
import shutil
import socket
import threading
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlencode

import pytest
from lxml import html

import xmlcorpus
from xmlcorpus.model.errors import XmlcorpusError

HOSTILE = "<script>x</script>\"'&"
# Each word takes the pattern less than the engine's own limit, and all together take a minute.
SLOW = '[word="(.?){7}(.?){7}\\1\\2[xy]"]'
# Two texts without sentences.
ROUGH = [["Maße", "Masse", "masse", "New York", "New", "York", "a=b+c&d|%20"], ["lang" * 900] * 10]


@pytest.fixture(scope="module")
def registry(built, tmp_path_factory):
    """A parsed corpus without the files of `build`, two of words alone, and one with markup for values."""
    folder = tmp_path_factory.mktemp("registry")
    escaped = HOSTILE.replace("&", "&amp;").replace("<", "&lt;").replace('"', "&quot;")
    token = f"<t><a>{escaped}</a><a>{escaped}</a><a>{escaped}</a></t>"
    phrase = f'<np f="|norm|" h="{escaped}" agr="|Nom:M:Sg|"><ap f="|attr|" h="{escaped}">{token}</ap>{token}</np>'
    sentence = f'<s id="{escaped}">{phrase}<np h="a"><np h="b">{token}</np></np></s>'
    (folder / "odd.xml").write_text(f'<corpus><text id="{escaped}">{sentence * 3}</text></corpus>')
    (folder / "plain.vrt").write_text("".join(f"{n:020}\n" for n in range(20_000)))
    texts = (f'<text id="{words[0]}">\n' + "\n".join(words) + "\n</text>\n" for words in ROUGH)
    (folder / "rough.vrt").write_text("".join(texts), "utf-8")
    xmlcorpus.encode(built / "corpus.xml", folder / "bare", folder / "registry" / "bare", depth=9)
    for name in ("odd.xml", "plain.vrt", "rough.vrt"):
        xmlcorpus.encode(folder / name, folder / name[:-4], folder / "registry" / name[:-4], depth=0)
    return folder / "registry"


@pytest.fixture(scope="module")
def theme(tmp_path_factory):
    folder = tmp_path_factory.mktemp("theme")
    for name in ("static", "templates"):
        (folder / name).mkdir()
    (folder / "static" / "custom.css").write_text(":root { --accent: green }")
    (folder / "templates" / "base.html").write_text(
        '{% extends "default/base.html" %}{% block name %}Wortschatz{% endblock %}'
    )
    return folder


@pytest.fixture(scope="module")
def several(serving, registry, theme):
    with serving(registry, "--theme", theme, "--allow-host", "korpus.example") as client:
        yield client


def prepared(client, address, **options):
    while (response := client.get(address, **options)).status_code == 503:
        assert "being prepared" in response.text
        threading.Event().wait(0.5)
    return response


def test_a_registry_gets_its_profiles_made(several, api):
    assert several.get("/api/corpora").json() == {
        "corpora": ["bare", "odd", "plain", "rough"],
        "treebanks": ["bare", "odd"],
    }
    assert prepared(several, "/api/profile?lemma=haben").json() == api("profile", lemma="haben") | {"corpus": "bare"}


def test_what_the_analysis_lacks_is_said(several):
    for address in ("profile?lemma=a", "search?" + urlencode({"lemma": HOSTILE, "relation": "noun-adjectives"})):
        clauses, depth = prepared(several, f"/api/{address}&corpus=odd").json()["warnings"]
        assert "no clauses" in clauses and "too deep to be encoded (3 np)" in depth
    for address in ("hit?corpus=odd&start=2", "trees?treebank=odd&q=1>2"):
        assert "too deep to be encoded (3 np)" in prepared(several, f"/{address}").text


@pytest.mark.parametrize(
    ("address", "expected"),
    [
        ('frequencies?q="New York" | "New" "York"', {"New York": 2}),
        ('frequencies?q="m.*"%25c&fold_case=true', {"masse": 2, "maße": 1}),
        ("frequencies?q=a*", {ROUGH[0][-1]: 1}),
        ('frequencies?q=<<text>> :: match.word = "lang.*"', {" ".join(ROUGH[1]): 1}),
        ("distribution?q=[]", {"Maße": 7, ROUGH[1][0]: 10}),
        ('collocates?q="York"&left=0&min_near=1', {ROUGH[0][-1]: 1}),
        ("collocates?q=<text> []&right=1&min_near=1", {"Masse": 1, ROUGH[1][0]: 1}),
    ],
)
def test_odd_values_are_counted_and_open_their_lines(several, address, expected):
    items = several.get(f"/api/{address}&corpus=rough").json()["items"]
    assert {item["value"]: item["count"] for item in items} == expected
    links = html.fromstring(several.get(f"/{address}&corpus=rough").text).xpath("//a[@class='count']/@href")
    assert [several.get(f"/api/{link}").json()["hits"] for link in links] == [item["count"] for item in items]


def test_context_without_sentences_ends_with_the_text(several):
    [sentence] = several.get("/api/hit?corpus=rough&start=5").json()["sentences"]
    [line] = several.get("/api/search?corpus=rough&q=York&view=sentence").json()["lines"]
    assert [token["word"] for token in sentence["tokens"]] == line["words"] == ROUGH[0]


def test_a_corpus_of_words_alone(several):
    for page in (
        "search?q=0*7",
        "frequencies?q=0*7",
        "collocates?q=0*7",
        "hit?start=19999&context=2",
        "search?q=0*7&view=sentence",
    ):
        assert several.get(f"/{page}&corpus=plain").status_code == 200, page
    assert several.get("/api/search?corpus=plain&q=0*7").json()["hits"] == 2000
    for page, message in (("profile?lemma=a", "parsed corpus"), ("search?q=a&mode=lemma", "no lemmas")):
        assert message in several.get(f"/{page}&corpus=plain").text


@pytest.mark.parametrize(
    ("page", "parameters"),
    [
        ("search", {"q": "@[]"}),
        ("search", {"q": HOSTILE, "mode": "word", "view": "sentence", "meta": f"text_id={HOSTILE}"}),
        ("search", {"q": HOSTILE, "mode": "cqp"}),
        ("search", {"lemma": HOSTILE, "relation": "noun-adjectives", "value": HOSTILE}),
        ("frequencies", {"q": "[]"}),
        ("distribution", {"q": "[]"}),
        ("collocates", {"q": "<<ap>>"}),
        *(("hit", {"start": 4, "context": 1, "view": view}) for view in ("brackets", "tree", "table")),
        ("profile", {"lemma": HOSTILE}),
        ("trees", {"q": "1>2"}),
        ("trees", {"q": "1>2", "frequencies": "2"}),
        ("parse", {"text": "</textarea>" + HOSTILE}),
    ],
)
def test_corpus_text_stays_text(several, page, parameters):
    where = {"trees": {"treebank": "odd"}, "parse": {}}.get(page, {"corpus": "odd"})
    response = prepared(several, f"/{page}", params=parameters | where)
    document = html.fromstring(response.text)
    assert response.status_code == (400 if parameters.get("mode") == "cqp" else 200)
    assert HOSTILE in document.xpath("string(//main)") and not document.xpath("//body//script")


def test_a_theme_and_a_further_host_name(several):
    page = several.get("/", headers={"Host": "Korpus.example:8080"})
    assert html.fromstring(page.text).xpath("string(//a[@class='brand'])") == "Wortschatz"
    assert several.get("/static/custom.css").text == ":root { --accent: green }"
    assert several.get("/", headers={"Host": "other.example"}).status_code == 400


def test_the_time_limit_stops_a_search_and_others_go_on(serving, registry):
    with serving(registry / "plain", "--time-limit", "3") as client, ThreadPoolExecutor(3) as others:
        assert client.get("/api/corpus").status_code == 200
        slow = [others.submit(client.get, "/api/search", params={"q": SLOW}) for _ in range(3)]
        assert [client.get(f"/api/search?q=0*{n}").json()["hits"] for n in range(5)] == [2000] * 5
        assert not any(future.done() for future in slow)
        for future in slow:
            assert future.result().status_code == 422 and "time limit of 3 s" in future.result().json()["message"]
        assert client.get("/api/search?q=0*7").json()["hits"] == 2000
        # The fixture fails if a worker outlives this.
        client.process.kill()


def test_a_copied_folder_is_served_and_left_as_it_is(serving, built, api, tmp_path):
    copy, scratch = shutil.copytree(built, tmp_path / "a copy"), tmp_path / ("scratch" * 20)
    scratch.mkdir()
    entry = copy / "registry" / "corpus"
    entry.write_text(entry.read_text().replace(str(built), "/nowhere"))
    # As an earlier release has built it.
    (copy / "evidence.sqlite").unlink()
    (tmp_path / "one.mrg").write_text("(S (NN Regen))")
    xmlcorpus.import_treebank(tmp_path / "one.mrg", copy / "corpus.duckdb")
    os.utime(copy / "corpus.duckdb", (0, 0))
    before = {path: path.stat().st_mtime_ns for path in copy.rglob("*")}
    with serving(copy, TMPDIR=str(scratch)) as client:
        assert prepared(client, "/api/profile?lemma=sein").json() == api("profile", lemma="sein")
        assert "older than the corpus" in client.get("/trees").text
        assert {path: path.stat().st_mtime_ns for path in copy.rglob("*")} == before
        entry.write_text(entry.read_text())
        assert "has changed since" in json.loads(client.get("/api/search?q=die").text)["message"]
    assert not list(scratch.iterdir())


def test_what_cannot_be_served_is_said_at_the_start(built, tmp_path):
    (tmp_path / "templates").mkdir()
    (tmp_path / "templates" / "hit.html").write_text("\n{% if %}")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        for path, options, message in (
            (tmp_path, {}, "holds no corpus"),
            (built, {}, "give another --port"),
            (built, {"theme": tmp_path}, "hit.html:2: broken template"),
        ):
            with pytest.raises(XmlcorpusError, match=message):
                xmlcorpus.serve(path, port=taken.getsockname()[1], **options)
