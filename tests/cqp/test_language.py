"""Queries on the corpus of conftest.py."""

import unicodedata
from pathlib import Path

import pytest


@pytest.mark.parametrize(
    ("query", "spans"),
    [
        # Strings and flags
        ('"der"', "5"),
        ('"der"%c', "0 5"),
        ('"de"', ""),
        ('"Ol"%d', "2"),
        ('"ol"%cd', "2"),
        ('"STRASSE"%c', ""),
        ('"."', "8 13"),
        ('"."%l', "8"),
        ('"DER"%lc', ""),
        ('"$1"%l', "14"),
        ('""""', "13"),
        (r'"\""', "13"),
        (r'"\""%l', "13"),
        ("'\"'%l", "13"),
        (r'"\p{Lu}\p{Ll}"', "2"),
        ('"[[:upper:]]l"', "2"),
        (r'"\x{d6}l\z"', "2"),
        (r'"\Q$1\E"', "14"),
        (unicodedata.normalize("NFD", '"Öl"%l'), "2"),
        # Conditions
        ('[pos="NN" | pos="ART" & word="Die"]', "2 4 6 9 12"),
        ('[!pos="A.*|NN" & np]', ""),
        ('[pos="ADJA" -> word="alte"] "Lack|große"', "10-11"),
        ("[word=lemma & np]", "1 2 4 5 6 12"),
        ("[_ = 3]", "3"),
        # Feature sets
        ('[agr contains "Gen:.*"]', "0 5 6 12"),
        ('[agr contains "Gen"]', ""),
        ('[agr matches "Nom:.*"]', "3"),
        ('[agr matches "nom:.*"%c]', "3"),
        ('[agr not matches ".*"]', "1 7 8 13 14"),
        ('[agr not contains "Nom.*" & np]', "1 6"),
        (r'[agr contains "Dat\S*Nom\S*"]', ""),
        ("[ambiguity(agr) = 3]", "0 5 12"),
        ('a:[pos="ART"] b:[] :: unify(a.agr, b.agr) matches "(Gen|Dat):F:Sg"', "5-6"),
        ('a:[pos="ART"] b:[] :: ambiguity(unify(a.agr, b.agr)) = 0', "0-1"),
        ('a:[pos="ART"] b:[pos="ADJA"]? c:[pos="NN"] :: /unify[agr, a, c, b] contains "Gen.*"', "5-6"),
        ('a:"Die" b:[] c:[] d:[] :: /unify[agr, a, b, c, d] = "|Akk:F:Sg|Nom:F:Sg|"%l', "9-12"),
        # Regions
        ("/region[np1]", "2 5-6"),
        ('/region[np, a] :: a.word = "Die"', "9-12"),
        ('<np_h "Lack"> []* <pp> []+ </pp> []+ <np_agr1 matches "Gen:.*"> []+ </np_agr1> </np_h>', "0-6"),
        ('<np_agr not matches "Nom.*"> []', "9"),
        ("<np2> []", ""),
        ('[_.np_h1 != "Öl"]', "5 6"),
        ('[!(_.np_h = "Lack|Straße")]', "7 8 13 14"),
        ("[lbound(np1) | rbound(s)]", "2 5 8 14"),
        ("[lbound(np2)]", ""),
        ('a:[pos="NN"] :: rbound_of(np, a) = a', "6 12"),
        ('[pos="ART"] :: match.text_id = "t1"', "0 5 9"),
        # Other functions
        ("[f(lemma) = 3]", "0 5 9"),
        ("[add(int(lemma), mul(2, sub(3, 1))) = 5]", "14"),
        ("[strlen(word) = 2]", "2 14"),
        ('[normalize(word, "cd") = "strasse|ol"]', "2 12"),
        ('[is_prefix(lemma, word) & minus(word, lemma) = "e" & prefix(word, "gx") = "g"]', "3 11"),
        ('[prefix(word, "Lackierung") = "Lack" | prefix(word, "Fi") = "Fi"]', "4 6"),
        ('a:"Der" []* b:[pos="NN"] :: distance(a, b) > 2 & distabs(b, a) < 9', "0-4"),
        ('a:"x"? b:"Lack" :: distance(a, b) > 0', ""),
        ('a:"x"? "Lack" :: a.word != "y.*"', ""),
        # Look-aheads
        ('[pos="ADJA"]+ [: pos != "ADJA" :]', "3 10-11"),
        ('[pos="CARD"] [: pos != "CARD" :]', "14"),
        ('[pos="CARD"] [: !(pos = "CARD") :]', "14"),
        ('[pos="CARD"] [: pos = ".*" :]', ""),
        ('a:[pos="CARD"] [: pos != a.pos & lbound_of(s, a) = 9 :]', "14"),
        ('<np> []+ [: pos = "VVFIN" :] </np>', ""),
        ('<np> []+ </np> [: pos = "VVFIN" :]', "0-6"),
        ('a:"Die" [: word != a.word :]* "alte"', "9-10"),
        # Strategies, scope, cut and expand
        ('[pos="ART"]? [pos="ADJA"]* "Straße"', "9-12"),
        ('(?shortest) [pos="ART"]? [pos="ADJA"]* "Straße"', "12"),
        ('(?traditional) [pos="ADJA"]* "Straße"', "10-12 11-12 12"),
        ('(?longest) [pos="ADJA"]+', "3 10-11"),
        ('"glänzt" []* "Die" within s', ""),
        ('"glänzt" []* "Die" within 2 s', "7-9"),
        ('"glänzt" []* "Die" within 2 words', "7-9"),
        ('"glänzt" []* "Die" within 1', ""),
        ('[pos="NN"] cut 2', "2 4"),
        ('[pos="NN"] expand to np', "0-6 9-12"),
        ('"Lack" expand right to 2 s', "4-14"),
        ('"aus" expand to 2', "0-3"),
        ('"aus" expand to np2', "1"),
    ],
)
def test_query(find, query, spans):
    assert find(query) == spans


def test_target_and_keyword(cqp):
    outcome = cqp('A = [pos="ART"] @[pos="ADJA"]* @1[pos="NN"]; dump A; size A target; size A keyword;')
    assert outcome.lines == ["5\t6\t-1\t6", "9\t12\t11\t12", "1", "2"]


def test_without_strict_regions_tags_do_not_pair(find):
    query = '<np1> []* "Firma" </np1>'
    assert (find(query), find(query, "set StrictRegions off;")) == ("5-6", "2-6")


def test_word_lists(find):
    assert find("$l", 'define $l = "Lack . Firma"; define $l += "Öl"; define $l -= "Firma";') == "2 4 8"
    assert find('[lemma != $m & pos="NN"]', 'define $l = "Lack Öl"; define $m = $l;') == "6 12"
    assert find("[word = RE($l)%c]", 'define $l = "l.* .*MA";') == "4 6"
    assert find("[word = RE($l)]", 'define $l = "";') == ""
    assert find("[_.np_h1 = $l]", 'define $l = "Firma";') == "5 6"
    assert find("$l", unicodedata.normalize("NFD", 'define $l = "Öl";')) == "2"


def test_a_word_list_from_a_file(find):
    Path("l.txt").write_bytes(" Öl \r\n\r\n$1\r\nder Firma".encode())
    assert find("$l", 'define $l < "l.txt";') == "2 14"


def test_a_macro_with_ten_arguments(find):
    body = " ".join(f'"${n}"' for n in reversed(range(10)))
    call = '/m[Die, "\\.", "glänzt", Firma, der, Lack, gewonnene, "Öl", aus, Der]'
    assert find(call, f"define macro m(10) '{body}';") == "0-9"


def test_macros_are_textual_and_known_by_their_number_of_arguments(find):
    macros = """define macro t(1) '[pos="$0"]'; define macro t(2) '/t["$0"] /t($1)'; define macro e(1) '$0';"""
    assert find('/t["NN|CARD"]', macros) == "2 4 6 12 14"
    assert find("/t[ART, ADJA]{2}", macros) == "9-11"
    assert find("""/e['"Lack" | "Öl"'] []""", macros) == "2-3 4"
    assert find("/d[]", """define macro d(0) '"[$]1"';""") == "14"


def test_macros_from_a_file(find, cqp):
    Path("m.cqp").write_text('# Tags\nMACRO t($0=Tag $1=Word)\n  [pos="$0"] # no $7 here\n  "$1"\n;\n')
    assert find("/t[ART, Firma]", 'define macro < "m.cqp";') == "5-6"
    Path("m.cqp").write_text('MACRO t(1)\n  [pos="$0"]\n  [lema="x"]\n;\n')
    assert cqp('define macro < "m.cqp"; /t[ART];').messages == [
        "error: m.cqp:3:4: unknown attribute 'lema'; did you mean 'lemma'?"
    ]


@pytest.mark.parametrize(
    ("query", "warns"),
    [
        ('"Der" []* "Firma"', True),
        ('(?longest) [pos="ART"] []* [pos="NN"]', True),
        ('a:"Der" []* [lemma = a.lemma]', True),
        ("<s> []* </s>", True),
        ('"Der" []* "Firma" within 3', False),
        ('"Der" []* "Firma" within s', False),
        ('[pos="ART"] []* [pos="NN"]', False),
        ('a:[pos="ART"] []* b:[pos="NN"] :: a.word != b.word', False),
        ('a:[pos="ART"] []* [pos="NN" & word != a.word]', False),
        ('"Der" []* "nowhere"', False),
        ('"Lack" []* "aus"', False),
        ('(?longest) [pos="ADJA"]+', False),
        ('"Der" []* "Firma" | "Der|x" "aus"', False),
        ('(?traditional) "Der" []* "Firma" | "Der|x" "aus"', True),
        ('(?shortest) [] []* "Straße"', True),
        ('(?shortest) "Die" []* "[$]1" | "alte"', False),
        ('[pos="ART"] []* "Öl|[$]1" cut 1', False),
    ],
)
def test_the_hard_boundary_warns_only_if_a_match_can_be_lost(cqp, query, warns):
    outcome = cqp(f"set HardBoundary 3;\nA = {query};")
    assert outcome.failures == 0
    assert [line.startswith("warning: <script>:2: matches of more than 4 tokens") for line in outcome.messages] == (
        [True] if warns else []
    )


def test_the_examples_of_the_manual_run(cqp):
    manual = (Path(__file__).parents[2] / "docs/cqp.md").read_text(encoding="utf-8")
    rows = manual.partition("| query | finds |\n|---|---|\n")[2].partition("\n\n")[0].split("\n")
    queries = [row.split("`")[1].replace("\\|", "|") for row in rows]
    outcome = cqp("".join(f"A = {query}; size A;\n" for query in queries))
    assert outcome == (["0", "0", "2", "2", "4", "0", "1", "1", "0", "0", "0", "0"], [], 0)
