"""The commands, and what a script can still do after one has failed."""

import io
from pathlib import Path

import pytest

from xmlcorpus import run_cqp


@pytest.mark.parametrize(
    ("script", "lines"),
    [
        ('"Lack";', ["        4:      Der aus Öl gewonnene <Lack> der Firma glänzt . Die a"]),
        ('show -cpos; set Context 5; "Der";', ["      <Der> aus "]),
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
        ("set PrettyPrint off; set ProgressBar on; set sub off; set da word;;; show corpora; show;", ["SMALL"] * 2),
        ('A = # a comment; with a semicolon\n  ";|#|Öl"\n;\nsize A;', ["1"]),
        ("show active; exit; show active;", ["SMALL"]),
        ("quit; nonsense;", []),
    ],
)
def test_commands(cqp, script, lines):
    assert cqp(script) == (lines, [], 0)


@pytest.mark.parametrize("command", ["info", "info SMALL"])
def test_info(cqp, command):
    assert cqp(command).lines[:3] == ["Name:    SMALL", "Size:    15", "Charset: utf8"]


NOUNS = 'set AutoShow off; set pp off; A = [pos="NN"];'


@pytest.mark.parametrize(
    ("script", "words"),
    [
        ("sort A by word", "Firma Lack Straße Öl"),
        ("sort A by word %d", "Firma Lack Öl Straße"),
        ("sort A by word desc", "Öl Straße Lack Firma"),
        ("sort A by word reverse", "Firma Straße Lack Öl"),
        ("sort A by word on match[-1] .. match[-2]", "Öl Firma Lack Straße"),
        ("sort A by np_h1", "Lack Straße Firma Öl"),
        ("sort A by word; sort A", "Öl Lack Firma Straße"),
        ("sort A by word; cut A 2", "Lack Firma"),
        ("cut A 1 2", "Lack Firma"),
        ("delete A 1 .. 2", "Öl Straße"),
        ("randomize 3; reduce A to 50%; size A; cut A 0", "2"),
        ('B = "Öl|Der"; A = union A B', "Der Öl Lack Firma Straße"),
        ('B = "Öl|Der"; A = intersect A B', "Öl"),
        ('B = "Öl|Der"; A = diff A B', "Lack Firma Straße"),
        ('A = subset A where match[-1]:[pos="ADJA"]', "Lack Straße"),
        ('set A target nearest [pos="APPR"] within left 3 words; delete A without target', "Öl Lack"),
        ("set A matchend match[3]", "Öl gewonnene Lack der Lack der Firma glänzt Firma glänzt . Die Straße"),
        ("A = A expand left to np1", "Öl Lack der Firma Straße"),
        ("A = A expand to np; A; A = [pos='ART']", "Der der Die"),
        ("undump A;\n2\n4 4\n0 1\n", "Lack Der aus"),
    ],
)
def test_commands_that_change_a_result(cqp, script, words):
    outcome = cqp(f"{NOUNS} {script}; tabulate A word;")
    assert (" ".join(outcome.lines), outcome.messages) == (words, [])


@pytest.mark.parametrize(
    ("script", "lines"),
    [
        ("count A by np_h", ["3\t0\tLack", "1\t3\tStraße"]),
        ("count A by pos on match[-1] cut 2; tabulate A 0 1 word", ["2\t0\tADJA", "Lack", "Straße"]),
        # CQP counts the first or last word of the corpus in place of one that is not there.
        ("count A by word on match[3] cut 1", ["1\t0\t", "1\t1\tDie", "1\t2\tder", "1\t3\tglänzt"]),
        ('set A target nearest "aus" within 1 word; count A by word on target', ["3\t0\t", "1\t3\taus"]),
        ("group A match pos by match np_h", ["Lack\tNN\t3", "Straße\tNN\t1"]),
        ("tabulate A 3 3 match, match[1] .. match[3] word, word %c, match np_h1", ['12\t" $1 \tstrasse\t']),
        ('A = "x"; count A by word; group A target word; tabulate A word; sort A by word; dump A; cat A', []),
    ],
)
def test_tables(cqp, script, lines):
    assert cqp(f"{NOUNS} {script};") == (lines, [], 0)


def test_a_subquery_says_how_many_ranges_it_skips(cqp):
    outcome = cqp("A = [] []; A; B = []; size B;")
    assert outcome.lines == ["14"]
    assert outcome.messages[0].endswith("skips the matches that overlap an earlier one: 7")


def test_a_query_lock_allows_only_queries(cqp):
    outcome = cqp('set QueryLock 7; A = []; size A > "a"; unlock 8; size A; .EOL.; unlock 7; size A;')
    assert outcome[::2] == (["-::-EOL-::-", "15"], 3)
    assert not Path("a").exists()


def test_output_to_files(cqp):
    assert cqp('A = "Öl"; set c 0; dump A > "d.txt"; cat A > "c.txt"; size A > "-";') == (["1"], [], 0)
    assert Path("d.txt").read_text() == "2\t2\t-1\t-1\n"
    assert Path("c.txt").read_text(encoding="utf-8") == "        2:  <Öl>\n"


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
        "A = A expand to sentence;",
        "A = union A B;",
        'A = MU(meet "a");',
        "cut A;",
        "cut SMALL:A;",
        "cutt A 1;",
        "sort A by wrd;",
        "reduce A to 0;",
        "randomize x; reduce A to 1;",
        "randomise 1; reduce A to 1;",
        "size A cut A 1;",
        "set A targt match;",
        "set A match target;",
        "B = [pos=]; A = <<B>>;",
        "B = []; B; B = [pos=]; A = [];",
        "define macro m(0) 'size B; A = []'; /m[];",
        'dump A > "a"; dump B > "a"; undump A with target keyword < "a";',
        "delete A without 1;",
        'undump A < "file";',
        'set A target nearest "x" within sentence;',
        'SMALL:B; A = "Öl"; SMALL;',
        'NOWHERE; A = "Öl"; SMALL;',
        "NOWHERE;",
        'SMALL\nB = "x";',
        'set MatchingStrategy longets; A = "Öl";',
        'set MatchingStategy longest; A = "Öl";',
        'set HardBoundary -1; A = "Öl";',
        'set DefaultNonbrackAttr 3; A = "Öl";',
        'set AutoSubquery onn; A = "Öl";',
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


@pytest.mark.parametrize("failing", ["[pos=];", '"x;', "union A B;", "cut;", "B = [pos=];", "A expand to x;"])
def test_nor_from_the_last_result(cqp, failing):
    assert cqp(f"A = []; {failing}\nsize Last;")[::2] == ([], 2)


@pytest.mark.parametrize(
    "script",
    [
        "count A by wrd;",
        "group A target word;",
        "tabulate A match np;",
        "save A;",
        "cat A 3 1;",
        "B = [pos=];",
        'B = "x;\n',
        "B = A; cut B;",
        "set PrintStructures 'id'; A = [pos='NN'];",
        "cut A; A = [pos='NN'];",
        "NOWHERE; SMALL;",
        "B; SMALL;",
        "set ms x; set ms standard; A = [pos='NN'];",
    ],
)
def test_what_a_failure_does_not_concern_stays_usable(cqp, script):
    assert cqp(f'A = [pos="NN"]; {script} size A;')[::2] == (["4"], 1)
