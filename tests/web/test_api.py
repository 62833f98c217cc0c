"""The answers against the CQP engine, the tables and the XML."""

import csv
import io
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from math import log2

import pytest
from lxml import etree, html

import xmlcorpus

NOUNS = '[pos="NN"]'


@pytest.fixture(scope="module")
def corpus(built):
    return xmlcorpus.open_corpus(registry=built / "registry")


def match_of(line):
    return " ".join(line["words"][line["start"] - line["first"] : line["end"] + 1 - line["first"]])


@pytest.mark.parametrize(
    ("parameters", "cqp"),
    [
        ({"q": "die"}, '"die"'),
        ({"q": "die", "ignore_case": True}, '"die"%c'),
        ({"q": "."}, r'"\."'),
        ({"q": "?"}, r'"\?"'),
        ({"q": "in d*"}, '"in" "d.*"'),
        ({"q": "fu\u0308r"}, '"für"'),
        ({"q": "sein", "mode": "lemma"}, '[lemma="sein"]'),
        ({"q": '<<np_agr* matches "Gen:.*">>;'}, '<<np_agr* matches "Gen:.*">>'),
        ({"q": 'a:[pos="ART"] b:[] :: a.lemma != b.lemma'}, '[pos="ART"] []'),
        ({"q": NOUNS, "meta": "text_id=brief"}, f'{NOUNS} :: match.text_id = "brief"'),
        ({"q": NOUNS, "meta": ["text_id=brief", "text_id=rede"]}, f'{NOUNS} :: match.text_id = "brief|rede"'),
        ({"q": NOUNS, "meta": ["text_id=bienen", "text_year=2024"]}, f'{NOUNS} :: match.text_id = "bienen"'),
    ],
)
def test_hits_are_those_of_cqp(api, corpus, parameters, cqp):
    expected = [match[:2] for match in corpus.query(cqp).matches()]
    found = api("search", **parameters, size=1000)
    assert [(line["start"], line["end"]) for line in found["lines"]] == expected
    assert found["hits"] == len(expected) > 0


def test_every_example_finds_something(api):
    examples = api("corpus")["examples"]
    assert len(examples) > 5
    assert all(api("search", q=example["q"], mode=example["mode"])["hits"] for example in examples)
    for name in api("corpora")["treebanks"]:
        examples = api("trees", treebank=name)["examples"]
        assert not any(api("trees", treebank=name, q=example["q"])["warnings"] for example in examples)


@pytest.mark.parametrize("sort", ["position", "left", "match", "right", "random", "text_id"])
def test_pages_hold_each_line_once(api, sort):
    whole = api("search", q='[pos="ADJA"]', sort=sort, size=1000)["lines"]
    pages = [api("search", q='[pos="ADJA"]', sort=sort, size=70, page=page)["lines"] for page in range(1, 6)]
    assert [line for page in pages for line in page] == whole
    assert len({line["start"] for line in whole}) == len(whole) > 70
    assert api("search", q='[pos="ADJA"]', sort=sort, size=1000, descending=True)["lines"] == whole[::-1]


def test_sorting_is_that_of_a_dictionary(api):
    words = [match_of(line) for line in api("search", q='"über|Und|und|viel|Tag"', sort="match", size=1000)["lines"]]
    assert list(dict.fromkeys(words)) == ["Tag", "über", "Und", "und", "viel"]
    lines = api("search", q='"und"', sort="left", size=1000)["lines"]
    before = [word.lower() for line in lines if (word := line["words"][line["start"] - line["first"] - 1]).isascii()]
    assert before == sorted(before)


@pytest.mark.parametrize(
    "options", [{"by": "lemma"}, {"by": "pos", "at": "match[-1]", "fold_case": True}, {"by": "text_genre"}]
)
def test_a_frequency_opens_that_many_lines(api, corpus, options):
    table = api("frequencies", q=NOUNS, size=1000, **options)
    expected = corpus.query(NOUNS).frequencies(table["field"])
    assert [(item["value"], item["count"]) for item in table["items"]] == [(v, n) for (v,), n in expected]
    for item in table["items"][:4]:
        assert api("search", q=NOUNS, keep=f"{table['field']}={item['value']}")["hits"] == item["count"]


def test_a_phrase_is_counted_by_its_own_head_at_any_depth(api, server, built):
    phrases = etree.parse(built / "corpus.xml").xpath("//np")
    table = api("frequencies", q="<<np*>>", by="np_h*", size=1000)
    assert {item["value"]: item["count"] for item in table["items"]} == Counter(np.get("h") for np in phrases)
    head = next(np.get("h") for np in phrases if np.xpath("ancestor::np"))
    assert api("search", q="<<np*>>", keep=f"np_h*={head}")["hits"] == sum(np.get("h") == head for np in phrases)
    assert "outermost" in api("frequencies", q="<<np*>>", by="np_h")["warnings"][0]
    offered = html.fromstring(server.get("/frequencies?q=die").text).forms[1].inputs["by"].value_options
    assert "np_h*" in offered and "np_h" not in offered


@pytest.mark.parametrize("by", ["text_id", "text_genre"])
def test_distribution(api, corpus, by):
    items = api("distribution", q=NOUNS, by=by)["items"]
    sizes, hits = (dict(corpus.query(query).frequencies(f"match {by}")) for query in ("[]", NOUNS))
    assert {(item["value"],): (item["count"], item["tokens"]) for item in items} == {
        v: (hits[v], sizes[v]) for v in sizes
    }
    for item in items:
        found = api("search", q=NOUNS, meta=f"{by}={item['value']}")
        assert (found["hits"], found["tokens"]) == (item["count"], item["tokens"])
        assert item["per_million"] == pytest.approx(1e6 * item["count"] / item["tokens"], abs=0.01)


@pytest.mark.parametrize("meta", ["", "text_id=erzaehlung"])
def test_collocates_by_their_definition(api, corpus, meta):
    query = '[pos="ART"] []? [pos="NN"]'
    tokens = corpus.query("[]").table("lemma", "match s_id", "match text_id")
    inside = {n for n, token in enumerate(tokens) if meta in ("", f"text_id={token[2]}")}
    hits = [match[:2] for match in corpus.query(query).matches() if match.start in inside]
    outside = inside - {n for start, end in hits for n in range(start, end + 1)}
    windows = [
        {
            n
            for edge, near in ((a, range(a - 2, a)), (b, range(b + 1, b + 4)))
            for n in near
            if n in inside and tokens[n][1:] == tokens[edge][1:]
        }
        for a, b in hits
    ]
    together = Counter(tokens[n][0] for n in set().union(*windows) & outside)
    items = api("collocates", q=query, meta=meta, left=2, right=3, size=1000)["items"]
    assert {item["value"]: item["tokens_near"] for item in items} == {
        value: n for value, n in together.items() if n > 1
    }
    for item in items:
        assert item["tokens_in_all"] == sum(tokens[n][0] == item["value"] for n in outside)
        assert item["count"] == sum(any(tokens[n][0] == item["value"] for n in window) for window in windows)
        assert item["logdice"] == pytest.approx(
            14 + log2(2 * item["tokens_near"] / (len(hits) + item["tokens_in_all"])), abs=0.01
        )
    for item in items[:4]:
        assert api("search", q=query, meta=meta, near=f"lemma,2,3={item['value']}")["hits"] == item["count"]


def test_a_download_has_all_lines(server, api):
    response = server.get("/search", params={"q": NOUNS, "format": "csv"})
    rows = list(csv.DictReader(io.StringIO(response.content.decode("utf-8-sig"))))
    assert "attachment" in response.headers["content-disposition"]
    assert [row["match"] for row in rows] == list(map(match_of, api("search", q=NOUNS, size=1000)["lines"]))
    for page in ("frequencies", "distribution", "collocates"):
        assert server.get(f"/{page}?q=die&format=tsv").text.count("\n") == api(page, q="die")["rows"] + 1


def test_a_hit_has_the_analysis_of_the_xml(api, built):
    start = 0
    for number, sentence in enumerate(etree.parse(built / "corpus.xml").iter("s")):
        if number % 4 == 0:
            [found] = api("hit", start=start)["sentences"]
            expected = [
                (
                    element.tag,
                    element.get("h", ""),
                    len(element.findall(".//t")),
                    len(element.xpath("ancestor::*[ancestor::s]")),
                )
                for element in sentence.xpath(".//*[*/*]")
            ]
            assert [
                (p["category"], p["lemma"], p["end"] - p["start"] + 1, p["depth"]) for p in found["phrases"]
            ] == expected
        start += len(sentence.findall(".//t"))


def test_wider_context_ends_with_the_text(api, corpus):
    [(start, end, *_)] = corpus.query('<<text_id "brief">>').matches()
    near, wide = (api("hit", start=end, context=context) for context in (1, 20))
    assert near["metadata"]["text_id"] == "brief" and near["after"] == wide["after"] == []
    assert 0 < len(near["before"]) < len(wide["before"]) <= end - start


@pytest.mark.parametrize(
    ("table", "relation"),
    [("verb-frames", "verb-frames"), ("verb-prepositions", "verb-prepositions"), ("collocations", "noun-adjectives")],
)
def test_a_profile_has_the_counts_of_the_tables(api, built, table, relation):
    with (built / "tables" / f"{table}.tsv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t") if row.get("relation") in (None, "adjective-noun")]
    for lemma in list(dict.fromkeys(row["lemma"] for row in rows))[:12]:
        expected = {
            row.get("frame") or row.get("collocate") or f"{row['preposition']}.{row['case'].replace('|', '/')}": int(
                row["count"]
            )
            for row in rows
            if row["lemma"] == lemma
        }
        [section] = api("profile", lemma=lemma, relation=relation)["sections"]
        assert {entry["value"]: entry["count"] for entry in section["entries"]} == expected


@pytest.mark.parametrize("lemma", ["sein", "haben", "geben", "Jahr", "neu"])
def test_every_count_of_a_profile_opens_that_many_lines(server, lemma):
    links = html.fromstring(server.get("/profile", params={"lemma": lemma}).text).xpath("//a[@class='count']")
    assert len(links) > 3
    for link in links:
        found = server.get(f"/api/{link.get('href')}&size=1000").json()
        assert found["hits"] == len(found["lines"]) == int(link.text), link.get("href")


def test_evidence_has_the_marks_of_extract(api, built, tmp_path):
    xmlcorpus.extract_table("verb-frames", built / "corpus.xml", tmp_path / "a.tsv", evidence=True)
    with (tmp_path / "a.tsv").open(encoding="utf-8") as file:
        expected = [row["spans"] for row in csv.DictReader(file, delimiter="\t") if row["lemma"] == "haben"]
    lines = api("search", lemma="haben", relation="verb-frames", sort="right", size=1000)["lines"]
    assert sorted(
        " ".join("{role}={start}-{end}".format(**mark) for mark in line["marks"]) for line in lines
    ) == sorted(expected)


def test_a_mistyped_lemma_gets_suggestions(api):
    profile = api("profile", lemma="jahr")
    assert (profile["sections"], profile["similar"][0]) == ([], "Jahr")


def test_a_lemma_search_says_what_it_misses(api, corpus):
    [(verb,)] = corpus.query('<<vc_f contains "sep">>')[:1].table("match vc_h")
    [warning] = api("search", q=verb, mode="lemma")["warnings"]
    assert api("search", q=warning.partition("; ")[2].removesuffix(" finds those"))["hits"] > 0
    assert api("search", q=f"nicht {verb}", mode="lemma")["warnings"] == [warning]
    assert [missed["q"] in warning for missed in api("profile", lemma=verb)["missed"]] == [True]


def test_what_a_search_does_not_do_is_said(api):
    assert "%c" in api("search", q='"die"', ignore_case=True)["warnings"][0]
    for pattern in ("Jahr.*", "der|die", "d[ae]s"):
        assert "regular expression" in api("search", q=pattern)["warnings"][0]
    assert api("search", q="Jahr* .")["warnings"] == api("profile", lemma="sein")["warnings"] == []


def test_trees(api, server, built):
    [tree] = api("trees", q="cat(1)=VP & cat(2)=VAFIN & 1!..2 & 2!..1")["trees"]
    assert [(node["cat"], node["variables"]) for node in tree["nodes"] if node["variables"]] == [
        ("VAFIN", ["2"]),
        ("VP", ["1"]),
    ]
    assert "#BOS 1" in server.get("/trees?q=1>2&format=export").text
    query = {"treebank": "corpus", "q": "cat(1)=pp & cat(2)=ap & 1>>2"}
    assert api("trees", **query)["hits"] == len(etree.parse(built / "corpus.xml").xpath("//s[.//pp//ap]"))
    assert api("trees", **query, frequencies="cat(2)")["frequencies"][0]["values"] == ["ap"]


def test_parse(api):
    reply = api("parse", text="Sie wartet auf den Zug. <b> ist kein Wort.")
    first, second = reply["sentences"]
    [pp] = [phrase for phrase in first["phrases"] if phrase["category"] == "pp"]
    assert (pp["lemma"], pp["cases"], pp["rules"]) == ("auf:Zug", ["Akk"], ["prepositional-phrase"])
    assert first["frames"] == [{"verb": "warten", "frame": "subj+pp:auf.Akk"}]
    assert "".join(token["word"] for token in second["tokens"]).startswith("<b>")
    [rule] = [rule for rule in reply["rules"] if rule["name"] == "prepositional-phrase"]
    assert rule["comment"].startswith("A preposition") and "APPRART" in rule["text"]


@pytest.mark.parametrize(
    ("address", "message", "column"),
    [
        ('search?q=[pos="NN" [', "expected", 11),
        ('search?q=[lema="x"]', "did you mean 'lemma'", 2),
        ("trees?q=cat(1)=NP x", "expected & or |", 11),
        ("search?q=a&meta=text_jahr=1", "did you mean 'text_year'", None),
        ("search?q=a&meta=text_id=Brief", "did you mean 'brief'", None),
        ("search?q=a&metta=x", "no parameter 'metta'", None),
        ("search?q=a&sort=links", "unknown order", None),
        ("search?q=a&size=1001", "size", None),
        ("search?q=a&corpus=korpus", "did you mean 'corpus'", None),
        ("search?lemma=sein&relation=verb-frames&value=subj+pred", "%2B", None),
        ("search?lemma=sein&relation=verb-frames&slot=akk", "slot 'akk'", None),
        ("search?lemma=sein&relation=verb-frames&filler=nom=Haus", "filler 'nom=Haus'", None),
        ("profile?lemma=sein&relation=verb-frames&slot=akk", "slot 'akk'", None),
        ("search?q=der&q=die", "'q' is given 2 times", None),
        ("search?q=f%FCr", "not in UTF-8", None),
        ("frequencies?q=die&by=word*", "attribute of regions", None),
        ("frequencies?q=die&at=target", "has no target", None),
        ("hit?start=99999", "between the positions", None),
        ("parse?text=" + "a" * 2001, "at most 2000", None),
    ],
    ids=lambda value: value[:40] if isinstance(value, str) else None,
)
def test_errors(server, address, message, column):
    response, page = server.get(f"/api/{address}"), server.get(f"/{address}")
    assert (response.status_code, page.status_code, response.json()["column"]) == (400, 400, column)
    assert message in response.json()["message"]
    assert message in html.fromstring(page.text).xpath("string(//*[@role='alert'])")


def test_clients_at_once_get_the_answers_of_one(server):
    addresses = [
        "/api/search?q=die&sort=random",
        "/api/collocates?q=und",
        "/api/profile?lemma=sein",
        "/api/trees?q=1>2",
    ]
    alone = [server.get(address).text for address in addresses]
    with ThreadPoolExecutor(8) as clients:
        assert [response.text for response in clients.map(server.get, addresses * 8)] == alone * 8


def test_openapi_describes_every_page(server):
    paths = server.get("/openapi.json").json()["paths"]
    for page in ("search", "frequencies", "distribution", "collocates", "hit", "profile", "trees", "parse"):
        assert "$ref" in paths[f"/api/{page}"]["get"]["responses"]["200"]["content"]["application/json"]["schema"]
    for page, format in (("search", "csv"), ("trees", "tiger")):
        kind = server.get(f"/api/{page}?q=1>2&format={format}").headers["content-type"].partition(";")[0]
        assert kind in paths[f"/api/{page}"]["get"]["responses"]["200"]["content"]


@pytest.mark.parametrize(
    "query",
    [
        '[]; cat > "{}"',
        'cat Last > "{}"',
        'A = []; dump A > "{}"',
        'define $a < "{}"',
        'set DataDirectory "{}"',
        '[] > "{}"',
        "[word=$a]",
    ],
)
def test_no_command_is_run(server, tmp_path, query):
    response = server.get("/api/search", params={"q": query.format(tmp_path / "out"), "mode": "cqp"})
    assert response.status_code == 400 and not list(tmp_path.iterdir())


def test_the_guard(server):
    assert [server.get("/", headers={"Host": host}).status_code for host in ("localhost:1", "[::1]:80")] == [200, 200]
    for host in ("other.example", "localhost.other.example", "127.0.0.1@other.example", ""):
        assert server.get("/api/corpora", headers={"Host": host}).status_code == 400
    assert (server.post("/search").status_code, server.head("/help").status_code) == (405, 200)
    assert server.get("/search?q=" + "a" * 33_000).status_code == 414
    assert server.get("/static/%2e%2e/site.py").status_code == 404
    assert "default-src 'self'" in server.get("/").headers["content-security-policy"]
