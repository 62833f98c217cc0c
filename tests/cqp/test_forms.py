"""Phrases at any depth, `<<…>>`, anchors, `/undef`, MU and TAB, on cases that can be checked by eye or by XPath."""

import re

import pytest
from lxml import etree

from xmlcorpus.cqp.parser import parse_query
from xmlcorpus.cqp.search import search
from xmlcorpus.cwb.reader import open_corpus
from xmlcorpus.model.errors import QueryError, UnsupportedError
from xmlcorpus.pipeline.encode import encode


@pytest.fixture
def ask(registry):
    corpus = open_corpus("small", registry)

    def call(query, inside=None, **named):
        ranges = search(corpus, parse_query(inside)) if inside else None
        results = {name: search(corpus, parse_query(text)) for name, text in named.items()}
        found = search(corpus, parse_query(query), ranges=ranges, results=results)
        return " ".join(f"{a}" if a == b else f"{a}-{b}" for a, b in zip(found.starts, found.ends, strict=True))

    return call


# [np 0 Der [pp 1 aus [np 2 Öl]] 3 gewonnene 4 Lack [np 5 der 6 Firma]] 7 glänzt 8 . [np 9 Die … 12 Straße] 13 " 14 $1
@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("<<np>>", "0-6 9-12"),
        ("<<np*>>", "0-6 2 5-6 9-12"),
        ("(?shortest) <np*> []+ </np*>", "0-6 2 5-6 9-12"),
        ('/region["np*"]', "0-6 2 5-6 9-12"),
        ("<<np*>> | <<pp*>>", "0-6 1-2 2 5-6 9-12"),
        ('a:"Firma" | <<np*>> :: a | match.word = "der"', "5-6 6"),
        ('<<np_agr* matches "Gen:.*">>', "5-6"),
        ('<<np_h* "Lack|Firma">> "glänzt"', "0-7 5-7"),
        ('<np_h* "Lack|Firma"> <<np_agr* contains "Nom.*">> </np_h*>', "0-6"),
        ('<np_h* "Lack"> <np_agr* contains "Gen.*"> []+ </np_agr*> </np_h*>', ""),
        ('<np_h* "Lack"> []+ <<np_agr* contains "Gen.*">> </np_h*>', "0-6"),
        ("<np*> []* <<np*>> []* </np*>", "0-6"),
        ('<np*> [pos="ART"]', "0 5 9"),
        ('[pos="NN"] </np*>', "2 6 12"),
        ("<np*> [] <<pp*>> [] [] <np*> []", "0-5"),
        ('"aus" <<np*>>? "gewonnene"', "1-3"),
        ('(?longest) (<<np*>> | "gewonnene" "Lack")+', "0-6 2-6 3-6 9-12"),
        ('a:"Der" [/undef[a]] :: !a', "0-1"),
        ('a:[pos="ART"] [word != a.word & /undef[a]] [!a]', "0-2 5-7 9-11"),
        ("/in_region[s, '\"Firma\"']", "0-8"),
        ("<match> [] | [] </match>", "0 14"),
        ('MU(meet [pos="NN"] [pos="ART"] -5 -1)', "2 4 6 12"),
        ('MU(meet [pos="NN"] not [pos="ADJA"] -1 -1)', "2 6"),
        ('MU(meet [] "Öl" 0 1)', "1 2"),
        ('MU "Öl" expand to np', "0-6"),
        ('TAB [pos="ART"] * [pos="ADJA"] [pos="NN"]', "0-4"),
        ('TAB [pos="ART"] * [pos="NN"] within s cut 2', "0-2 5-6"),
    ],
)
def test_query(ask, query, expected):
    assert ask(query) == expected


def test_a_subquery_knows_the_anchors_of_its_ranges(ask):
    inside = '[pos="ART"] @[] [pos!="VVFIN"]'
    assert ask("<match> []", inside) == "0 9"
    assert ask("<target> []+ </match>", inside) == "1-2 10-11"
    assert ask("[] <matchend>", inside) == "1 10"
    assert ask('"Öl" !', inside) == "0-2"


def test_a_named_result_is_matched_whole_even_where_its_matches_overlap(ask):
    assert ask("(?traditional) [] <<Pairs>>", Pairs='[pos="ADJA"] []') == "2-4 9-11 10-12"
    assert ask("<<None>>", **{"None": '"nowhere"'}) == ""


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("<<nq*>>", "unknown s-attribute 'nq'"),
        ("<<nq>>", "unknown s-attribute 'nq'"),
        ('<<np* "x">>', "has no values"),
        ("<np*> []+ </np>", "only one of the tags of np has a star"),
        ("<np> []+ </np*>", "only one of the tags of np has a star"),
        ("<np*> ([] </np*>)", "must stand in the same parentheses"),
        ("<np*> <pp*> [] </np*> [] </pp*>", "starred tags cross"),
        ("<s*> [] <<s*>> </s*>", "nests phrases deeper than the corpus"),
        ("<<np*>>{12}", "in over 1000 ways"),
        ("<target> []", "needs an activated result that has a target"),
        ("[]{5000}", "a repetition counts up to 4,000"),
        ("(((([]{0,99}){99}){99}){99})", "over 4,000 elements"),
        ('MU(meet "a" "b" 2 -2)', "no offset lies from 2 to -2"),
        ('MU(meet "a" "b" sentence)', "unknown s-attribute 'sentence'"),
        ('MU(meet "nowhere" [lema="x"])', "unknown attribute 'lema'"),
        ('TAB "a" @"b"', "a label or a target cannot be used here"),
        ('TAB "a" *', "expected a token pattern"),
    ],
)
def test_mistake(ask, query, message):
    with pytest.raises(QueryError, match=re.escape(message)):
        ask(query)


@pytest.mark.parametrize("query", ["a:[] [np | /undef[a]]", "a:[] [/undef[a] & a]", "a:[] :: /undef[a]"])
def test_unsetting_a_label_in_the_middle_of_a_condition_is_unsupported(ask, query):
    with pytest.raises(UnsupportedError):
        ask(query)


def test_phrases_at_any_depth_are_as_many_as_xpath_counts(shared, tmp_path):
    source = shared / "data/cwb/gsd.xml"
    encode(source, tmp_path / "data", tmp_path / "registry/gsd", depth=4)
    corpus, tree = open_corpus("gsd", tmp_path / "registry"), etree.parse(source)
    pairs = {
        "<<np*>>": "//np",
        "<<np*>> | <<pp*>>": "//pp | //np[count(.//t) != count(parent::pp//t)]",
        '<<np_h* "Jahr">>': "//np[@h='Jahr']",
        '<<np_agr* contains "Gen:.*">>': "//np[contains(@agr, '|Gen:')]",
        '<np_f* contains "det"> <<np_agr* contains "Dat:.*">> </np_f*>': (
            "//np[contains(@f, '|det|')][contains(@agr, '|Dat:')]"
        ),
        '<np*> []* [pos="ADJA"] []* </np*>': "//np[.//t/a[2]='ADJA']",
        "<np*> []* <<np*>> []* </np*>": "//np[.//np]",
        '<pp*> []+ <<np_agr* contains "Gen:.*">> []* </pp*>': (
            "//pp[*[position() > 1]/descendant-or-self::np[contains(@agr, '|Gen:')]]"
        ),
    }
    for query, path in pairs.items():
        assert len(search(corpus, parse_query(query))) == len(tree.xpath(path)) > 0, query
