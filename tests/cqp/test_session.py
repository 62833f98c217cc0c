"""The commands, and what a script can still do after one has failed."""

import io
from pathlib import Path

import pytest

from xmlcorpus.cqp.kwic import KwicLine
from xmlcorpus.cqp.shell import query, run_cqp
from xmlcorpus.model.errors import DataError, QueryError, UnsupportedError, UsageError


@pytest.mark.parametrize(
    ("script", "lines"),
    [
        ('"Lack";', ["        4:      Der aus Öl gewonnene <Lack> der Firma glänzt . Die al"]),
        ('show -cpos; set Context 5; "Der";', ["      <Der> aus Ö"]),
        ('show -cpos; set Context 5; [pos="CARD"];', ['aße " <$1>']),
        ('show -cpos; set c 2 words; "aus|\\"";', ["Der <aus> Öl gewonnene", 'große Straße <"> $1']),
        ('show -cpos; set lc 0 words; set rc s; "Firma";', ["<Firma> glänzt ."]),
        ('show -cpos; set c 9 np1; "Firma|glänzt";', ["Öl gewonnene Lack der <Firma>", "<glänzt>"]),
        ('show -cpos; set c 0; show +lemma +pos; "Die"; show -lemma -word; cat;', ["<Die/ART/der>", "<ART>"]),
        ('show -cpos +np1 +pp_h; set c 1 word; "Öl";', ["<pp_h aus:Öl>aus <<np1>Öl</np1></pp_h>> gewonnene"]),
        ('show -cpos; set c 0; A = [pos="NN"]; cat A 1 2; cat A 3 99;', ["<Lack>", "<Firma>", "<Straße>"]),
        ('A = [pos="NN"]; dump A 3 3; B = A; A = "x"; size A; size B; size;', ["12\t12\t-1\t-1", "0", "4", "0"]),
        ('set AutoShow off; [pos="NN"]; size Last', ["4"]),
        ('set ms longest; A = [pos="ADJA"]+; size A; A = (?standard) [pos="ADJA"]+; size A;', ["2", "3"]),
        ("set PrettyPrint off; set ProgressBar on; set sub off; set dna word;;; show corpora; show;", ["SMALL"] * 2),
        ('A = # a comment; with a semicolon\n  ";|#|Öl"\n;\nsize A;', ["1"]),
        ("show corpora; exit; show corpora;", ["SMALL"]),
        ("quit; nonsense;", []),
    ],
)
def test_commands(cqp, script, lines):
    assert cqp(script) == (lines, [], 0)


@pytest.mark.parametrize("command", ["info", "info SMALL", "show cd"])
def test_info(cqp, command):
    name, size, columns, regions = cqp(command).lines
    assert (name, size, columns) == ("Name: SMALL", "Size: 15", "p-attributes: word pos lemma agr")
    assert {"s", "np", "np1", "np_h", "np_agr1"} <= set(regions.split())


def test_output_to_files(cqp):
    assert cqp('A = "Öl"; set c 0; dump A > "d.txt"; cat A > "c.txt"; size A > "-";') == (["1"], [], 0)
    assert Path("d.txt").read_text() == "2\t2\t-1\t-1\n"
    assert Path("c.txt").read_text(encoding="utf-8") == "        2: <Öl>\n"


def test_output_that_cannot_be_written_is_an_error(registry, capsys):
    assert run_cqp('"Öl";', registry=registry, out=io.TextIOWrapper(io.BytesIO(), "ascii")) == 1
    assert "the output cannot be written" in capsys.readouterr().err


def test_of_several_corpora_none_is_active_and_each_has_its_results(cqp, two_corpora):
    assert "activate a corpus by its name (SMALL, TWIN)" in cqp("[];", two_corpora).messages[0]
    outcome = cqp('A = "Öl"; TWIN; A = [np1]; size A; small; size A;', two_corpora, corpus="small")
    assert outcome == (["3", "1"], [], 0)


@pytest.mark.parametrize(
    "failing",
    [
        "A = [pos=];",
        'A = [lema="x"];',
        'A = "x;',
        'A = [word="x]\n[pos="NN"];',
        "A = §;",
        'B = "x; A = "y";',
        'B = "x; A = "y;',
        'B = "x"\nA = "y";',
        'B = "x" A = "y";',
        "size A\ncut A 1;",
        "A = B;",
        "A = A expand to s;",
        "A = union A A;",
        'A = MU(meet "a" "b");',
        "cut A 1;",
        "cutt A 1;",
        "sort A by word;",
        "reduce A to 1;",
        "delete A without 1;",
        'undump A < "file";',
        'set A target nearest "x" within s;',
        'A; A = "Öl"; SMALL;',
        'NOWHERE; A = "Öl"; SMALL;',
        "NOWHERE;",
        'SMALL\nB = "x";',
        'set MatchingStrategy longets; A = "Öl";',
        'set MatchingStategy longest; A = "Öl";',
        'set HardBoundary -1; A = "Öl";',
        'set DefaultNonbrackAttr lemma; A = "Öl";',
        'set AutoSubquery on; A = "Öl";',
        'set Registry "elsewhere"; SMALL; A = "Öl";',
        'define $l = "Öl"; define $l += Lack; A = $l;',
        'define $l = "Öl"; define $l < "missing"; A = $l;',
        "define macro m(0) '[]'; define macro m(0) []; A = /m[];",
        "define macro m(0) '[]'; define macro < 'missing'; A = /m[];",
    ],
)
def test_no_count_follows_from_a_failed_command(cqp, failing):
    outcome = cqp(f'A = [pos="NN"];\n{failing}\nsize A;')
    assert outcome.lines == []
    assert outcome.messages[-1].startswith(f"error: <script>:{3 + failing.count(chr(10))}:")
    assert "since the command in line 2 failed" in outcome.messages[-1]


@pytest.mark.parametrize("failing", ["[pos=];", '"x;', "union A A;", "cut 1;", "B = [pos=];", "cut A 1;"])
def test_nor_from_the_last_result(cqp, failing):
    assert cqp(f"A = []; {failing}\nsize Last;")[::2] == ([], 2)


@pytest.mark.parametrize(
    "script",
    [
        "count A by word;",
        "group A match word;",
        "tabulate A match word;",
        "cat A 3 1;",
        "B = [pos=];",
        'B = "x;\n',
        "B = A; cut B 1;",
        "set PrintStructures 'text_id'; A = [pos='NN'];",
        "cut A 1; A = [pos='NN'];",
        "NOWHERE; SMALL;",
        "A; SMALL;",
        "set ms x; set ms standard; A = [pos='NN'];",
    ],
)
def test_what_a_failure_does_not_concern_stays_usable(cqp, script):
    assert cqp(f'A = [pos="NN"]; {script} size A;')[::2] == (["4"], 1)


def test_query_from_python(registry):
    hits = query('"Der|[$]1"', "small", registry=registry, context=2)
    assert hits == [KwicLine(0, 0, "", "Der", "aus Öl"), KwicLine(14, 14, 'Straße "', "$1", "")]
    assert type(hits[0].start) is int


@pytest.mark.parametrize(
    ("text", "corpus", "context", "error"),
    [
        ("[", "small", 0, QueryError),
        ('TAB "a" "b"', "small", 0, UnsupportedError),
        ("[]", "large", 0, DataError),
        ("[]", "small", -1, UsageError),
    ],
)
def test_query_raises(registry, text, corpus, context, error):
    with pytest.raises(error):
        query(text, corpus, registry=registry, context=context)
