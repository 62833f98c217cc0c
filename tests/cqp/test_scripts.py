"""What the scripts and macro files of CWB users rely on besides queries."""

from itertools import product
from pathlib import Path

import numpy as np
import pytest

from xmlcorpus import encode
from xmlcorpus.cqp.results import fields
from xmlcorpus.cqp.results.kwic import CHARACTERS, WORDS, Context, Display
from xmlcorpus.cqp.results.printing import kwic_text, kwic_texts
from xmlcorpus.cqp.results.result import Result
from xmlcorpus.cqp.scanner import Place
from xmlcorpus.cqp.strings import predicate
from xmlcorpus.cqp.syntax import Text
from xmlcorpus.cwb.reader import open_corpus

QUIET = "set AutoShow off; set PrettyPrint off;"


@pytest.mark.parametrize(
    ("script", "lines"),
    [
        ('set da lemma; A = "der"; size A; set da word; A = "der"; size A;', ["3", "1"]),
        ('set sub on; <np1> []+ </np1>; [pos="NN"]; size Last; []; size Last;', ["2", "2"]),
        ('set sub on; A = <np1> []+ </np1>; A = [pos="NN"]; size A;', ["4"]),
        ('/codist[lemma, "der", pos];', ["der\tART\t3"]),
        ('/codist["Öl", pos];', ["Öl\tNN\t1"]),
        ('A = [pos="NN|VVFIN"]; group A match pos within s;', ["NN\t2", "VVFIN\t1"]),
        ('A = [pos="NN|VVFIN"]; group A match pos within text cut 2;', []),
        ('A = "zzz"; group A match pos within s;', []),
        ('A = @[pos="ADJA"]? [pos="NN"]; set A matchend target !; tabulate A word;', ["gewonnene", "große"]),
        ('A = [pos="NN"]; set A match match[1] !; size A;', ["0"]),
    ],
)
def test_commands(cqp, script, lines):
    assert cqp(QUIET + script) == (lines, [], 0)


def test_group_within_says_what_it_leaves_out(cqp):
    outcome = cqp(QUIET + 'A = [] [pos="NN"]; group A matchend pos by match pos within np1;')
    assert outcome.lines == ["ART\tNN\t1"]
    assert outcome.messages[0].endswith("lie in no one <np1>: 3")


def test_a_failed_automatic_subquery_does_not_widen_the_next(cqp):
    outcome = cqp(QUIET + 'set sub on; <np1> []+ </np1; A = [pos="NN"]; size A; SMALL; A = [pos="NN"]; size A;')
    assert (outcome.lines, outcome.failures) == (["4"], 3)


def test_source_runs_a_script_and_counts_its_failures(cqp):
    Path("inner").write_text('size Nothing;\nA = [pos="NN"];\n', "utf-8")
    outcome = cqp('source "inner"; size A;\nundump B;\n1\n0 1\nsize B;')
    assert (outcome.lines, outcome.failures) == (["4", "1"], 1)
    assert outcome.messages[0].startswith("error: inner:1:6:")
    Path("loop").write_text('source "loop";', "utf-8")
    assert "runs itself" in cqp('source "loop";').messages[0]


def test_macro_files_import_others(cqp, find):
    Path("macros").mkdir()
    Path("macros/nouns").write_text('MACRO noun(0)\n[pos="NN"]\n;\n', "utf-8")
    Path("macros/all").write_text('IMPORT nouns # beside this file\nMACRO pair(0)\n"der" /noun[]\n;\n', "utf-8")
    assert find("/pair[]", 'define macro < "macros/all";') == "5-6"
    Path("macros/nouns").write_text("IMPORT all\n", "utf-8")
    assert "imports itself" in cqp('define macro < "macros/all";').messages[0]


def test_each_call_of_a_macro_has_labels_of_its_own(find):
    macros = """define macro mid(0) '$$a:[]'; define macro same(0) '$$a:[] /mid[] [pos=$$a.pos]';"""
    assert find("/same[]", macros) == "2-4 4-6"


@pytest.mark.parametrize(
    ("pattern", "found"),
    [
        (r"(?<x>.)\k<x>l", "aal"),
        (r"(.)\g1l", "aal"),
        (r"(.)\g{1}l", "aal"),
        (r"(al){i}", "al{i}"),
        (r"\p{Ll}{2}", "al"),
    ],
)
def test_regular_expressions_are_read_as_pcre(pattern, found):
    assert list(filter(predicate("=", Text(Place(), pattern, "")), ["al", "aal", "al{i}"])) == [found]


@pytest.mark.parametrize("size", [0, 8])
def test_regions_cut_between_two_are_an_error(cqp, tmp_path, size):
    Path("in.vrt").write_text("<p>\nJa\n</p>\n<p>\nNein\n</p>\n", "utf-8")
    encode("in.vrt", "data", "registry/cut")
    Path("data/p.rng").write_bytes(Path("data/p.rng").read_bytes()[:size])
    outcome = cqp("A = <p> []; size A;", registry=tmp_path / "registry")
    assert outcome.lines == []
    assert "p.rng: is truncated" in outcome.messages[0]


def test_the_quick_way_to_kwic_lines_gives_the_same(registry, monkeypatch):
    monkeypatch.setattr(fields, "BATCH", 40)
    corpus = open_corpus("small", registry)
    starts = np.array([14, 0, 7, 3, 3, 12, 1], np.int32)
    result = Result.of(starts, starts + np.array([0, 0, 2, 1, 6, 2, 0], np.int32))
    contexts = [
        *(Context(n, CHARACTERS) for n in (0, 2, 4, 25)),
        Context(0, WORDS),
        Context(2, WORDS),
        Context(1, "np"),
    ]
    for left, right, more in product(contexts, contexts, (False, True)):
        display = Display(left, right, ["word", "pos"][: 1 + more], [], ["np_h1"] * more, position=more)
        slow = [kwic_text(line, display, ("<", ">")) for line in display.lines(corpus, result, result.rows())]
        assert list(kwic_texts(corpus, result, result.rows(), display, ("<", ">"))) == slow
