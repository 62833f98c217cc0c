"""A CWB corpus back to XML and VRT, and as the input of `parse`."""

import random
import shutil
import subprocess
from pathlib import Path

import pytest
from lxml import etree

import xmlcorpus
from xmlcorpus import Declarations
from xmlcorpus.pipeline import corpora

# The second page starts inside a sentence and ends inside another, and the heading is in no sentence.
CROSSING = """\
<text id="a">
<page n="1">
Vorwort\tNN
<s>
Der\tART
Hund\tNN
</page>
<page n="2">
bellt\tVVFIN
.\t$.
</s>
<s>
Es\tPPER
regnet\tVVFIN
</s>
<s>
Tom\tNE
</page>
&amp;\tKON
Käthe\tNE
</s>
</text>
"""


def encoded(folder, text, suffix=".vrt", name="c", **options):
    source = folder / f"{name}{suffix}"
    source.write_text(text, "utf-8")
    xmlcorpus.encode(source, folder / name, folder / "registry" / name, **options)
    return folder / "registry" / name


def decoded(registry_file, suffix=".xml"):
    path = registry_file.parent.parent / f"decoded{suffix}"
    report = xmlcorpus.decode(registry_file, path)
    return path.read_text("utf-8"), report


def data_files(folder):
    """Those that are not empty."""
    return {path.name: data for path in folder.glob("[!.]*") if (data := path.read_bytes())}


def random_document(rng):
    order = ["pp", "np", "ap"]

    def token():
        word = rng.choice(["a", "&amp;", "&lt;s&gt;", '"', "ß", "a b"])
        return f"<t><a>{word}</a><a>NN</a><a>{word}</a><a>|Nom:M:Sg|</a></t>"

    def phrase(depth, categories):
        name = rng.choice(categories)
        only_child = depth < 4 and rng.random() < 0.3
        inner = phrase(depth + 1, order[order.index(name) :]) if only_child else token() + items(depth + 1)
        return f'<{name} f="|x|" h="{rng.choice("ab")}" agr="|">{inner}</{name}>'

    def items(depth):
        return "".join(phrase(depth, order) if depth < 4 and rng.random() < 0.5 else token() for _ in range(2))

    def paragraph():
        return (
            "<p>\n" + "".join(f'<s id="s{rng.random()}">{items(0)}</s>\n' for _ in range(rng.randint(1, 3))) + "</p>\n"
        )

    texts = "".join(f'<text id="t{n}">\n{paragraph()}{paragraph() * (n % 2)}</text>\n' for n in range(3))
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<corpus attributes="word pos lemma agr/">\n{texts}</corpus>\n'


@pytest.mark.parametrize("seed", range(12))
def test_xml_comes_back_byte_for_byte(tmp_path, monkeypatch, seed):
    monkeypatch.setattr(corpora, "WINDOW", 7)
    document = random_document(random.Random(seed))
    text, report = decoded(encoded(tmp_path, document, ".xml", depth=9, compress=bool(seed % 2)))
    assert text == document
    assert not report.counts


def test_the_parse_of_the_samples_comes_back(built, tmp_path):
    document = (built / "corpus.xml").read_text("utf-8")
    assert decoded(encoded(tmp_path, document, ".xml", depth=9))[0] == document


def test_reference_corpus_comes_back(shared, tmp_path):
    document = (shared / "data/cwb/gsd.xml").read_text("utf-8")
    assert decoded(encoded(tmp_path, document, ".xml", depth=9))[0] == document


def test_metadata_of_the_root_come_back(tmp_path):
    document = random_document(random.Random(0)).replace('agr/">', 'agr/" title="A &amp; B">')
    assert decoded(encoded(tmp_path, document, ".xml", depth=9))[0] == document


def test_a_vertical_file_encodes_to_the_same_bytes(built, tmp_path):
    xmlcorpus.decode("CORPUS", tmp_path / "again.vrt.gz", registry=built / "registry")
    xmlcorpus.encode(tmp_path / "again.vrt.gz", tmp_path / "data", tmp_path / "again", depth=9)
    again, first = data_files(tmp_path / "data"), data_files(built / "data")
    assert {"np_h1.avs", "agr.lexicon", "vf.rng"} <= again.keys()
    assert again == first


def test_a_vertical_file_keeps_crossing_regions(tmp_path):
    text, report = decoded(encoded(tmp_path, CROSSING), ".vrt")
    assert text == "<!-- #vrt positional-attributes: word pos -->\n" + CROSSING
    assert not report.counts


def test_xml_splits_crossing_regions_and_says_so(tmp_path):
    text, report = decoded(encoded(tmp_path, CROSSING))
    root = etree.fromstring(text.encode())
    assert [" ".join(s.xpath(".//a[1]/text()")) for s in root.iter("s")][:2] == ["Vorwort", "Der Hund bellt ."]
    assert root.xpath("//page[@n=2]//a[1]/text()") == ["bellt", ".", "Es", "regnet", "Tom"]
    assert report.counts == {
        "sentences made for tokens outside any <s>": 1,
        "<page> regions split into parts, since they cross another": 2,
        "columns that the XML needs and the corpus lacks, left empty": 1,
    }


def test_numbered_elements_are_no_levels_of_another(tmp_path):
    vertical = '<div>\n<div1 n="7">\nja\n</div1>\n</div>\n<h1>\nso\n</h1>\n<h>\nnein\n</h>\n'
    assert decoded(encoded(tmp_path, vertical), ".vrt")[0].partition("\n")[2] == vertical


def test_the_value_of_a_region_becomes_its_attributes(tmp_path):
    vertical = '<text id="a" year="1999">\n<ne Ort>\nUlm\n</ne>\n</text>\n'
    flags = Declarations(annotated=["text:0+id", "ne"])
    lines = decoded(encoded(tmp_path, vertical, declarations=flags), ".vrt")[0].splitlines()
    assert lines[1:3] == ['<text year="1999" id="a">', '<ne value="Ort">']


def test_parse_takes_a_corpus_and_keeps_its_positions(tmp_path, monkeypatch):
    monkeypatch.setattr(corpora, "WINDOW", 4)
    report = xmlcorpus.parse(encoded(tmp_path, CROSSING), tmp_path / "out.xml")
    root = etree.parse(tmp_path / "out.xml")
    assert " ".join(root.xpath("//a[1]/text()")) == "Vorwort Der Hund bellt . Es regnet Tom & Käthe"
    assert root.xpath("//text[@id='a']//page[@n=1]//np[@h='Hund']//a[2]/text()") == ["ART", "NN"]
    assert (report.tokens, report.sentences) == (10, 4)
    assert xmlcorpus.validate(tmp_path / "out.xml") == []


def test_parse_gives_the_same_from_a_corpus_as_from_its_xml(built, tmp_path, monkeypatch):
    monkeypatch.setenv("CORPUS_REGISTRY", str(built / "registry"))
    report = xmlcorpus.parse("CORPUS", tmp_path / "a.xml")
    xmlcorpus.parse(built / "corpus.xml", tmp_path / "b.xml")
    assert (tmp_path / "a.xml").read_bytes() == (tmp_path / "b.xml").read_bytes()
    assert any("parsed anew" in what for what in report.counts)


def test_a_corpus_without_sentences_is_split_at_full_stops(tmp_path):
    registry_file = encoded(tmp_path, "Er\ngeht\n.\n" * 700)
    assert xmlcorpus.parse(registry_file, tmp_path / "out.xml").sentences == 700


def test_a_latin_1_corpus_of_the_real_tools(real_cqp, tmp_path):
    tool = shutil.which("cwb-encode", path=Path(real_cqp).parent) or pytest.skip("cwb-encode is not beside cqp")
    (tmp_path / "data").mkdir()
    flags = ["-xsB", "-c", "latin1", "-P", "pos", "-S", "s", "-V", "page", "-S", "text:0+id"]
    command = [tool, "-d", tmp_path / "data", "-R", tmp_path / "old", *flags]
    subprocess.run(command, input=CROSSING.encode("latin-1"), check=True)
    xmlcorpus.decode(tmp_path / "old", tmp_path / "out.vrt")
    assert (tmp_path / "out.vrt").read_text("utf-8").partition("\n")[2] == CROSSING


def test_an_unknown_corpus_gets_the_nearest_name(run, built):
    result = run("xmlcorpus", "decode", "KORPUS", "-r", built / "registry")
    assert (result.returncode, result.stdout) == (1, "")
    assert "CORPUS" in result.stderr
