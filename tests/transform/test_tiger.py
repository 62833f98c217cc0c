from collections import Counter

import pytest
from lxml import etree

from tests.bracketed import EXCERPT, HOSTILE, NESTED, corpus, token, write
from xmlcorpus.pipeline.stylesheets import apply_stylesheet

AWKWARD = corpus(NESTED, "Ja/PTKANT", "[pb ]", "".join(map(token, HOSTILE)), "x " * 600).replace('"s2"', '"s1"')


def tiger(tmp_path, text):
    apply_stylesheet("tiger", write(tmp_path, text), tmp_path / "tiger.xml")
    return etree.parse(tmp_path / "tiger.xml")


def brackets(document, node=None):
    node = document.find(".//nt[@cat='VROOT']") if node is None else node
    if node.tag == "t":
        return node.get("word")
    parts = [
        "*" * (edge.get("label") == "HD") + brackets(document, document.find(f".//*[@id='{edge.get('idref')}']"))
        for edge in node
    ]
    return f"[{node.get('cat')} {' '.join(parts)}]"


def test_edges_lead_through_inline_elements_and_mark_the_head(tmp_path):
    assert brackets(tiger(tmp_path, corpus(NESTED))) == (
        "[VROOT [CL [VF [NP Das *Dach [NP des *Hauses]]] *[LK [VC *tropft]] [MF [PP *seit [NP *Montag]]]] .]"
    )


def test_an_excerpt(tmp_path):
    assert brackets(tiger(tmp_path, EXCERPT)) == (
        "[VROOT [NP *Jana] [VC *holt] [NP das [AP [PP *wegen [NP des *Laufs]] *müde] *Kind] ab .]"
    )


def test_ids_are_unique_and_every_node_but_the_root_has_one_parent(tmp_path):
    document = tiger(tmp_path, AWKWARD)
    assert max(Counter(document.xpath("//@id")).values()) == 1
    assert sorted(document.xpath("//@idref | //@root")) == sorted(document.xpath("//t/@id | //nt/@id"))
    assert document.xpath("//s[3]//@word") == HOSTILE
    assert document.xpath("//nt[@cat='VROOT']/@origin") == ["s1", "s1", "s4", "s5"]


def test_the_header_declares_what_any_slice_uses(tmp_path):
    text = corpus(*["a/ART"] * 1100, NESTED).replace("agr/", "agr/ id").replace("</t>", "<a>7</a></t>")
    document = tiger(tmp_path, text)
    assert document.xpath("//s/@id") == [f"s{n}" for n in range(1, 1102)]
    for name in ("pos", "cat"):
        assert sorted(document.xpath(f"//feature[@name='{name}']/value/@name")) == sorted(
            set(document.xpath(f"//@{name}"))
        )
    for tag, domain in (("t", "T"), ("nt", "NT")):
        declared = {"id", *document.xpath(f"//feature[@domain='{domain}' or @domain='FREC']/@name")}
        assert all(set(node.attrib) == declared for node in document.iter(tag))
    assert document.find(".//t").get("id_5") == "7"


def test_what_tiger_cannot_hold_is_counted_once(tmp_path):
    text = (
        corpus(NESTED, "[pb ]", *["a"] * 100).replace('id="s7"', 'id="s7" who="X" n="1"').replace("<vf", '<vf rule="r"')
    )
    report = apply_stylesheet("tiger", write(tmp_path, text), tmp_path / "tiger.xml")
    counts = {what.split()[0]: (count, report.examples[what]) for what, count in report.counts.items()}
    assert counts == {"elements": (3, "<text>"), "sentences": (1, "s2"), "attributes": (3, "rule in s1")}


def test_treetools_reads_every_sentence(tmp_path):
    treeinput = pytest.importorskip("treetools.treeinput")
    trees = pytest.importorskip("treetools.trees")
    document = tiger(tmp_path, AWKWARD)
    read = treeinput.tigerxml(str(tmp_path / "tiger.xml"), "utf-8", quiet=True)
    words = [[leaf.data["word"] for leaf in trees.terminals(tree)] for tree in read]
    assert words == [sentence.xpath(".//@word") for sentence in document.iter("s")]
    assert words[1:3] == [["Ja"], HOSTILE]


def test_valid_against_the_published_schema(tmp_path, shared):
    schema = etree.XMLSchema(file=str(shared / "data/formats/tiger-xsd/TigerXML.xsd"))
    for text in (AWKWARD, EXCERPT):
        assert schema.validate(tiger(tmp_path, text)), schema.error_log
