import pytest
from lxml import etree

import xmlcorpus

RULE = """
rule greeting -> greet
    match    w:[word = "Hallo"]
    head     w
    feature  casual
"""
ADDITION = """
[[level]]
name = "greetings"
rules = ["greetings.rules"]

[[category]]
name = "greet"
attributes = ["f", "h"]
"""


@pytest.fixture(scope="module")
def changed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("changed")
    xmlcorpus.copy_grammar(folder / "grammar")
    (folder / "grammar" / "greetings.rules").write_text(RULE)
    with (folder / "grammar" / "grammar.toml").open("a") as manifest:
        manifest.write(ADDITION)
    (folder / "in.txt").write_text("Hallo! Wir sind heute im Garten, weil die Sonne scheint.")
    xmlcorpus.parse(folder / "in.txt", folder / "out.xml", grammar=folder / "grammar", trace=True, jobs=1)
    return folder


def test_the_traced_output_of_a_changed_grammar_is_valid(changed):
    assert etree.parse(changed / "out.xml").xpath("//greet/@f | //vf[@rule]/np/@h") == ["|casual|", "wir"]
    assert xmlcorpus.validate(changed / "out.xml") == []
    assert xmlcorpus.validate(changed / "out.xml", grammar=changed / "grammar") == []


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("|casual|", "|pron|", 'f="|pron|" of <greet> is no set of the features'),
        (' f="|casual|"', "", "<greet> lacks the attribute f"),
        ("<greet ", '<greet agr="|" ', 'agr="|" of <greet> is not allowed'),
        ('f="|pron|"', 'f="|pronn|"', 'f="|pronn|" of <np>'),
    ],
)
def test_only_the_derived_schema_knows_its_categories_and_features(changed, tmp_path, old, new, message):
    edited = tmp_path / "edited.xml"
    edited.write_text((changed / "out.xml").read_text("utf-8").replace(old, new), "utf-8")
    assert xmlcorpus.validate(edited) == []
    [problem] = xmlcorpus.validate(edited, grammar=changed / "grammar")
    assert message in problem.message


def test_the_command_writes_a_schema_for_any_validator(run, built):
    schema = etree.RelaxNG(etree.fromstring(run("xmlcorpus", "grammar", "schema").stdout.encode()))
    assert schema.validate(etree.parse(built / "corpus.xml")), schema.error_log
