"""Files as people have them, through the commands."""

import io
import unicodedata

import pytest
from click.testing import CliRunner

import xmlcorpus
from xmlcorpus.chunker.grammar import load_grammar
from xmlcorpus.cli import options, parse, treebank
from xmlcorpus.cqp.commands.script import run_lines, start
from xmlcorpus.formats.decoding import read_text
from xmlcorpus.formats.inputs import FORMATS

TEI = """<TEI xml:id="a" xml:lang="de"><teiHeader><title>Zoo & Co</title></teiHeader><text>
<s><w xml:id="w1" pos="NN" lemma="Bär">Bären</w> <w pos="VVFIN" lemma="brummen">brummen</w></s>
<s><w pos="NN">Tom & Ida</w></s>
</text></TEI>""".replace("& Co", "&amp; Co")

SAVED = {
    "utf-16": lambda text: text.encode("utf-16"),
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "decomposed": lambda text: unicodedata.normalize("NFD", text).rstrip().encode("utf-8-sig"),
    "pasted": lambda text: text.replace(" ", "\xa0").replace("Bären", "Bä\xadren").encode(),
}


@pytest.fixture(scope="module")
def parsed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("zwei Bären")
    (folder / "ä b.xml").write_text(TEI, "cp1252")
    arguments = [str(folder / "ä b.xml"), "-o", str(folder / "out.xml"), "-j", "1"]
    results = [CliRunner().invoke(parse.command, arguments + more) for more in ([], ["--skip-bad"])]
    return folder, *results, xmlcorpus.encode(folder / "out.xml", folder / "data", folder / "registry" / "c")


def run(folder, script):
    session = start(folder / "registry", "C", out := io.StringIO())
    assert run_lines(session, script.split("\n"), "script") == 0
    return out.getvalue()


def test_skip_bad(parsed):
    folder, strict, lenient, _ = parsed
    assert (strict.exception.line, strict.exception.path) == (3, str(folder / "ä b.xml"))
    assert lenient.exit_code == 0
    assert "bad sentences skipped: 1" in lenient.output


def test_the_metadata_of_tei_can_be_queried(parsed):
    folder, _, _, report = parsed
    assert "'text_xml:lang' stored as text_xml_lang" in "".join(report.warnings())
    query = 'A = [id = "w1"]; tabulate A match word, match text_id, match text_title, match text_xml_lang;'
    assert run(folder, query) == "Bären\ta\tZoo & Co\tde\n"


@pytest.mark.parametrize("way", SAVED)
def test_scripts_lists_and_macros_as_people_save_them(parsed, tmp_path, monkeypatch, way):
    monkeypatch.chdir(tmp_path)
    files = {
        "list": "Bären \nMöwen\n",
        "macros": 'MACRO m(0)\n  [word = "Bären"]\n;\n',
        "script": 'define $l < "list"; define macro < "macros";\nA = [word = $l]; B = /m[]; D = "Bären";\n',
    }
    for name, text in files.items():
        (tmp_path / name).write_bytes(SAVED[way](text))
    assert run(parsed[0], read_text("script") + "\nsize A; size B; size D;") == "1\n1\n1\n"


@pytest.mark.parametrize("way", SAVED)
def test_a_grammar_as_people_save_it(tmp_path, way):
    (tmp_path / "lists").mkdir()
    files = {
        "grammar.toml": 'format = 1 # für Bären\nlongest_match = 9\nmost_rounds = 1\n[[level]]\nname = "a"\n'
        'rules = [ "bär.rules" ]\n[[category]]\nname = "x"\nattributes = ["f", "h"]\n',
        "bär.rules": "rule r -> x\n    example [Bären/NN]\n"
        '    match n:[word = $tiere\n        & word = "Bären"]\n    head n\n',
        "lists/tiere.txt": "Möwen Bären\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_bytes(SAVED[way](text))
    assert load_grammar(tmp_path).definitions.lists["tiere"] == {"Möwen", "Bären"}
    assert xmlcorpus.check_grammar(tmp_path) == []


def test_a_treebank_with_a_bad_tree_and_a_query_in_latin_1(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "trees").write_text("(S (NN Bären))\n(S (NN Möwen und))\n(S (NN Wale))\n", "utf-8")
    (tmp_path / "query").write_text("token(1) = Bären\n", "latin-1")
    result = CliRunner().invoke(treebank.command, ["import", "trees", "-o", "db", "--skip-bad"])
    assert "bad sentences skipped: 1 (first: trees:2" in result.output
    assert "2 tokens in 2 trees" in result.output
    assert CliRunner().invoke(treebank.command, ["query", "db", "-f", "query", "--count"]).output == "1\n"


def test_the_help_names_every_format():
    assert options._FORMATS.split(", ") == list(FORMATS)
