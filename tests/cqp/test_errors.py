"""Each mistake gets one message with its line and column, and no text gets a traceback."""

import io
import re
from contextlib import redirect_stderr
from pathlib import Path
from random import Random

import pytest
from hypothesis import given, strategies

from xmlcorpus import run_cqp

DOUBLING = "".join(f"define macro m{n}(0) '/m{n + 1}[] /m{n + 1}[]';" for n in range(40)) + "define macro m40(0) '';"


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ('[pos="NN"]\n  [lema="x"];', "2:4: unknown attribute 'lema'; did you mean 'lemma'?"),
        ('"nowhere" [lema="x"];', "1:12: unknown attribute 'lema'"),
        ('a:"nowhere" [] :: a.lema = "x";', "1:19: unknown attribute 'lema'"),
        ('[pos="NN";', "1:10: expected ']', found the end of the command"),
        ("[pos=NN];", "1:6: unknown attribute 'NN'"),
        ('[pos="NN];', "1:6: this string is not closed"),
        ('define $l = "a\nb";', "1:13: this string is not closed"),
        ("[] § [];", "1:4: unknown symbol '§'"),
        ('info > "a\0";', "1:8: this string holds '\\x00'"),
        ('"\udce4";', "1:1: this string holds '\\udce4'"),
        ('"(";', '1:1: bad regular expression "("'),
        ('"a"%x;', "1:4: unknown flag in '%x'"),
        ("[]*?;", "1:4: two quantifiers in a row"),
        ("[]{3,2};", "1:3: {3,2} allows no number of repetitions"),
        ("[]?;", "1:3: the query can match nothing at all"),
        ("<npp> [];", "1:2: unknown s-attribute 'npp'"),
        ("[] within sentence;", "1:11: unknown s-attribute 'sentence'"),
        ('<np "x"> [];', "1:2: the s-attribute 'np' has no values"),
        ('[np_h="x"];', "1:2: 'np_h' is an s-attribute; its value needs a label"),
        ('[] :: pos="NN";', "1:7: there is no current token here"),
        ("[word=a.word] a:[];", "1:7: unknown label 'a'"),
        ("[word < lemma];", "1:2: '<' compares numbers"),
        ("[word = 3];", "1:2: a string is compared with a number"),
        ("[word];", "1:2: this is a value, not a condition"),
        ("[ambiguity(word) > 1];", "1:2: ambiguity() needs feature sets"),
        ("[unify(agr)];", "1:2: unify() takes 2 arguments, not 1"),
        ("$days;", "1:1: unknown word list '$days'"),
        ("/region[];", "1:1: /region takes 1 or 2 arguments, not 0"),
        ("define macro m(11) '[]';", "1:14: a macro takes 0 to 10 arguments"),
        ("define macro m(1) '\"$1\"';", "1:14: the macro uses an argument that it lacks (its last is $0)"),
        ("define macro m(0) '/m[]';\n/m[];", "2:1: macros are nested more than 50 deep"),
        ("define macro m(1) '/m[\"$0$0$0$0$0$0$0$0$0\"]';\n/m[a];", "2:1: /m makes the query longer than"),
        pytest.param(DOUBLING + "\n/m0[];", "2:1: /m", id="doubling"),
        ("([]{100}){100};", "1:2: with its repetitions written out, the query has over 4,000 elements"),
        pytest.param("[]{" + "0" * 5000 + "};", "1:4: expected a number from 0 to", id="digits"),
        pytest.param("(" * 5000, "1:62: the query is nested more than 60 deep", id="parentheses"),
        pytest.param("[" + "(" * 50 + "np" + (" -> np" * 25 + ")") * 50 + "];", "1:", id="implications"),
        ("(?greedy) [];", "1:3: unknown matching strategy 'greedy'"),
        ("Haus;", "1:1: unknown corpus 'Haus'"),
        ("sise A;", "1:1: unknown command 'sise'; did you mean 'size'?"),
        ("Hits = []; size Hit;", "1:17: unknown result 'Hit'; did you mean 'Hits'?"),
        ("SMALL = [];", "1:1: SMALL is a corpus"),
        ("A = []; cat A 3 1;", "1:15: the range 3 1 is empty"),
        ("set Context 2000000000;", "1:13: expected a number from 0 to 100000"),
        ("show +lema;", "1:7: unknown attribute 'lema'"),
    ],
)
def test_message(cqp, script, message):
    outcome = cqp(script)
    assert (outcome.lines, outcome.failures) == ([], 1)
    assert outcome.messages[0].startswith(f"error: <script>:{message}")


@pytest.mark.parametrize(
    "command",
    [
        'cat A > "| less"',
        'define $l < "ls |"',
        "set PrintMode latex",
        "set AutoSave on",
        "sleep 1",
        "show +targets",
    ],
)
def test_valid_cqp_that_we_lack_is_called_unsupported(cqp, command):
    (message,) = cqp(f"A = []; {command};").messages
    assert "not supported" in message


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("MACRO a(0)\n[]\nMACRO b(0)\n[]\n;", "1:1: this macro is not closed"),
        ("\n[]\n;", "2:1: expected 'MACRO name"),
        ('MACRO a(1)\n[]\n  [word="$1"]\n;', "3:9: the macro uses an argument that it lacks"),
        ("IMPORT other", "1:1: there is no file 'other'"),
    ],
)
def test_a_bad_macro_file(cqp, text, message):
    Path("m.cqp").write_text(text)
    assert cqp('define macro < "m.cqp";').messages[0].startswith(f"error: m.cqp:{message}")


def assert_only_our_messages(script, registry):
    with redirect_stderr(io.StringIO()) as errors:
        failures = run_cqp(script, registry=registry, out=io.StringIO())
    assert len(re.findall("^error: ", errors.getvalue(), re.MULTILINE)) == failures


@given(strategies.text(strategies.characters(exclude_characters=">")))
def test_any_text_gives_a_result_or_an_error(registry, text):
    for script in (text, f'"{text}"', f'"{text}"%cd', f"[{text}]"):
        assert_only_our_messages(script, registry)


VALID = r"""
A = (?longest) a: [ pos = "ART" & ! np1 ] @ [ agr contains "Nom.*" %c ] { 0 , 2 } b: "\p{L}+" within 2 s cut 3
A = <np_h != "x" > [ ] * ( <pp> | <np1> ) [: word != match.word :] [ ] + </np_h> expand left to 1 np
a: [ ] b: [ ] ? :: /unify[agr,a,b] matches "G.*" -> distance ( a , b ) <= add ( 1 , f ( a.word ) )
[ lbound ( np ) | rbound_of ( np2 , _ ) = -1 | normalize ( _.np_h , "c" ) = RE ( $l ) | is_prefix ( word , lemma ) ]
define macro m ( 1 ) '[word="$0"]' ; /m [ a ] ; define $l += "b" ; $l
set Context 2 np ; show + np_h - word + pos ; cat A 0 2 ; dump A ; size A target ; info SMALL ; set hb 0 ; B = A
sort A by word %cd on match [ -1 ] .. matchend desc reverse ; count A by lemma cut 2 ; sort A randomize 3 ; cut A 0 1
B = union A Last expand to 1 s ; B = subset B where match : [ ] ; reduce B to 50 % ; delete B 0 .. 1 ; B ; discard B
set A target nearest "aus" within left 2 s from matchend inclusive ; set A match target ; set A keyword NULL
set pm html ; group A match np_h group by matchend [ 2 ] pos cut 1 ; tabulate A 0 1 match , match .. matchend word %c
set ps "np_h" ; set po hdr ; set Brackets on ; show + phrases ; show named ; show macro region ( 1 ) ; set ; undump A
""".strip().split("\n")


def test_damaged_commands_give_a_result_or_an_error(registry, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    random, symbols = Random(1), [*" ".join(VALID).split(), '"', "\n", "2147483647", "999999999999999999"]
    for _ in range(500):
        parts = random.choice(VALID).split()
        for _ in range(random.randint(0, 2)):
            at = random.randrange(len(parts))
            parts[at : at + random.randint(0, 1)] = random.choices(symbols, k=random.randint(0, 1))
        assert_only_our_messages(f'define $l = "a"; A = "Öl"; {" ".join(parts)}; cat;', registry)
