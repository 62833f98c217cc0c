import subprocess

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import xmlcorpus
from xmlcorpus.chunker.grammar import load_grammar
from xmlcorpus.chunker.queries import script_of

GOOD = "rule pet -> x\n    example ein [Hund/NN]\n    match n:[word = $pets]\n    head n\n"


@pytest.mark.parametrize(
    ("old", "new", "line", "column", "message"),
    [
        ("rule pet", "rul pet", 1, 1, "did you mean 'rule'"),
        ("-> x", "-> xx", 1, 1, "unknown category 'xx'"),
        (" -> x", "", 1, 1, "expected 'rule NAME -> RESULT'"),
        ("match", "macth", 3, 5, "did you mean 'match'"),
        ("$pets", "$pest", 3, 21, "did you mean '$pets'"),
        ("[word", "[wrod", 3, 14, "did you mean 'word'"),
        ("$pets]", '$pets]\n        # why\n        [pos = "(N"]', 5, 16, "bad regular expression"),
        ("$pets]", "$pets", 3, 26, "expected ']'"),
        ("$pets]", "$pets] within s", 3, 5, "a rule takes no"),
        ("head n", "head m", 4, 10, "unknown label 'm'"),
        ("head n", "head n.z", 4, 10, "unknown category 'z'"),
        ("    head n\n", "", 1, 1, "lacks a 'head'"),
        ("head n", "head n\n    wrap n.x", 5, 5, "a second 'head'"),
        ("head n", "head n\n    only Acc", 5, 10, "'Acc' is no reading"),
        ("head n", 'head n\n    feature a if n.lema = "x"', 5, 18, "did you mean 'lemma'"),
        ("head n", "head n\n    include nouns", 5, 5, "unknown group 'nouns'"),
        ("head n\n", "head n\n" + GOOD, 5, 1, "is defined already"),
        ("[Hund/NN]", "Hund", 2, 5, "one pair of square brackets"),
    ],
)
def test_a_bad_rule_is_reported_with_file_line_and_column(toy, old, new, line, column, message):
    folder = toy(GOOD.replace(old, new, 1))
    with pytest.raises(xmlcorpus.QueryError) as caught:
        xmlcorpus.check_grammar(folder)
    assert (caught.value.path, caught.value.line, caught.value.column) == (str(folder / "main.rules"), line, column)
    assert message in caught.value.message


@pytest.mark.parametrize(
    ("old", "new", "line", "message"),
    [
        ("format = 1", "format = 2", 1, "has format 2"),
        ("repeat", "repaet", 6, "did you mean 'repeat'"),
        ("repeat = true", "repeat = ", 6, "Invalid value"),
        ("repeat = true", 'repeat = "yes"', 6, "must be a bool"),
    ],
)
def test_a_bad_manifest_is_reported_with_its_line(toy, old, new, line, message):
    manifest = toy(GOOD) / "grammar.toml"
    manifest.write_text(manifest.read_text().replace(old, new))
    with pytest.raises(xmlcorpus.QueryError, match=rf"grammar.toml:{line}:.*{message}"):
        load_grammar(manifest.parent)


PIECES = [
    *GOOD.split(" "),
    "\n",
    "\n    ",
    "span n .. n",
    "lemma",
    "hand",
    "part",
    "if",
    "only",
    "n.x",
    "(",
    '"',
    "group",
]


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(st.sampled_from(PIECES), max_size=8), st.integers(0, len(GOOD)))
def test_any_rule_file_gives_a_grammar_or_our_own_error(toy, pieces, at):
    folder = toy(GOOD[:at] + " ".join(pieces) + GOOD[at:])
    try:
        assert isinstance(xmlcorpus.check_grammar(folder), list)
    except xmlcorpus.QueryError as error:
        assert error.line


def test_a_failing_example_is_named(toy, run):
    result = run("xmlcorpus", "grammar", "check", toy(GOOD.replace("Hund", "Wal")))
    assert result.returncode == 1
    assert "main.rules:2:5: 'pet' does not build [Wal]" in result.stdout


def test_lists_are_added_to_those_of_the_grammar(toy, tmp_path):
    (tmp_path / "pets.txt").write_bytes("Möwe\r\n".encode("utf-8-sig"))
    assert load_grammar(toy(GOOD), tmp_path).definitions.lists["pets"] == {"Hund", "Katze", "Möwe"}
    (tmp_path / "pest.txt").write_text("Wal")
    with pytest.raises(xmlcorpus.DataError, match="did you mean 'pets'"):
        load_grammar(toy(GOOD), tmp_path)


def test_a_copy_of_the_grammar_can_be_changed(analyse, tmp_path):
    xmlcorpus.copy_grammar(tmp_path / "mine")
    with (tmp_path / "mine" / "lists" / "time-nouns.txt").open("a") as words:
        words.write("Siesta\n")
    features = [analyse("Siesta/NN", grammar=g)[0].find(".//np").get("f") for g in (None, tmp_path / "mine")]
    assert features == ["|norm|", "|time|"]
    with pytest.raises(xmlcorpus.DataError, match="is there already"):
        xmlcorpus.copy_grammar(tmp_path / "mine")


def test_every_rule_has_an_example_unless_it_waits_for_a_learnt_list():
    assert [name for name, rule in load_grammar().rules.items() if not rule.examples and not rule.listed] == []


def test_every_rule_runs_as_a_query_on_a_finished_corpus(built, capsys):
    grammar = load_grammar()
    script = "".join(script_of(rule, grammar) for rule in grammar.rules.values())
    assert xmlcorpus.run_cqp("set AutoShow off;" + script, registry=built / "registry", corpus="corpus") == 0
    xmlcorpus.run_cqp(xmlcorpus.rule_query("prepositional-phrase"), registry=built / "registry", corpus="corpus")
    assert len(capsys.readouterr().out.splitlines()) > 200


def test_the_real_cqp_runs_a_rule_as_we_do(built, real_cqp, capsys):
    script = "CORPUS; set AutoShow off;" + xmlcorpus.rule_query("prepositional-phrase") + "dump Last;\n"
    xmlcorpus.run_cqp(script, registry=built / "registry")
    real = subprocess.run(
        [real_cqp, "-c", "-r", built / "registry"], input=script, capture_output=True, text=True, check=True
    )
    assert capsys.readouterr().out.splitlines() == real.stdout.splitlines()[1:]
