import io
import random
import re
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree
from treetools import treeinput

from xmlcorpus import DataError, Report
from xmlcorpus.formats.trees.reading import read_trees
from xmlcorpus.formats.trees.writing import FORMATS, write_trees
from xmlcorpus.model.continuity import without_crossings
from xmlcorpus.model.trees import Edge, Header, Node, Tree

EXPORT = "#BOS 5\nDas ART -- NK 500\nÖl NN Nom NK 500\n#500 NP -- -- 0\n#EOS 5\n"
TIGER = """<corpus><body>
<s id="s1"><graph><terminals><t id="t" word="Öl" pos="NN"/></terminals><nonterminals>
<nt id="a" cat="NP"><edge idref="t"/></nt>
<nt id="b" cat="S"><edge idref="a" label="SB"/></nt>
</nonterminals></graph></s>
</body></corpus>"""
FILES = ["alpino-v4.export", "kallmeyer-figures.export", "pcc", "ref-up.mrg.gz", "tiger-secondary-edges.xml"]


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("trees") / "in"

    def call(data, report=None, **options):
        path.write_bytes(data.encode() if isinstance(data, str) else data)
        return list(read_trees(path, report or Report(), **options))

    return call


def write(trees, format, report=None):
    write_trees(trees, stream := io.BytesIO(), format, report or Report())
    return stream.getvalue()


def essence(tree, format):
    """What a format can hold, with the nodes in preorder and without their ids."""
    tree = without_crossings(tree) if format == "brackets" else tree
    order, nodes = tree.shape().preorder, []
    rank = {n: k for k, n in enumerate(order)} | {-1: -1}
    for n in order:
        node = replace(tree.nodes[n], id="", parent=rank[tree.nodes[n].parent])
        node.secondary = sorted(edge._replace(parent=rank[edge.parent]) for edge in node.secondary)
        if format != "tiger":
            node.word = node.word if node.word not in ("", "_", "--") else "?"
            node.attributes = {k: v for k, v in node.attributes.items() if k == "comment" and format == "export"}
            node.secondary = sorted(e[:2] for e in node.secondary if tree.nodes[order[e.parent]].word is None)
        if "brackets" in format:
            node = Node(node.cat, node.word, node.parent, node.function)
        nodes.append((n if node.word is not None else None, node))
    return nodes if "brackets" in format else (nodes, tree.id, tree.attributes, tree.comments)


@pytest.fixture(scope="module", params=FILES)
def published(request, shared):
    return list(read_trees(shared / "data/treebanks" / request.param, Report()))[:1500]


@pytest.mark.parametrize("format", FORMATS)
def test_a_round_trip_loses_nothing_that_the_format_can_hold(published, format, read, shared):
    again = read(data := write(published, format))
    assert [essence(tree, format) for tree in again] == [essence(tree, format) for tree in published]
    old, new = published[0].header, again[0].header
    if format == old.format:
        assert (new.tables, new.comments, new.meta) == (old.tables, old.comments, old.meta)
        assert [[node.id for node in t.nodes] for t in again] == [[node.id for node in t.nodes] for t in published]
    if "brackets" not in format:
        assert old.labels.get("cat", {}).items() <= new.labels.get("cat", {}).items()
    if format == "tiger" and not (old.format == "tiger" and published[0].attributes):
        etree.XMLSchema(file=shared / "data/formats/tiger-xsd/TigerXML.xsd").assertValid(etree.fromstring(data))


def random_tree(chance):
    words = [
        chance.choice(["a", "(", ")", "#", "#2021", "%", "0=x", "<&>", ":", "1\xa0m"])
        for _ in range(chance.randint(1, 7))
    ]
    nodes = [Node(chance.choice(["$(", ":", "N-N"]), word) for word in words]
    for _ in range(chance.randint(0, 5)):
        loose = [node for node in nodes if node.parent < 0]
        for node in chance.sample(loose, chance.randint(1, min(3, len(loose)))):
            node.parent, node.function = len(nodes), chance.choice(["", "HD", "OA-MOD", "-"])
        chance.choice(nodes).secondary += (Edge("X", len(nodes)),)
        nodes.append(Node("R-SIMPX"))
    return Tree(nodes, chance.choice(["1", "s1", "a b", "?>"]), chance.choice([{}, {"jahr": "2021"}]), ["so -- so"])


@pytest.mark.parametrize("format", FORMATS)
def test_random_trees_come_back(format, read):
    trees = [random_tree(random.Random(seed)) for seed in range(300)]
    assert [essence(tree, format) for tree in read(write(trees, format))] == [essence(tree, format) for tree in trees]


def test_no_gap_is_left_and_no_phrase_emptied():
    for seed in range(300):
        shape = without_crossings(tree := random_tree(random.Random(seed))).shape()
        assert all(shape.size[n] and not shape.has_gap(n) for n in range(len(tree.nodes))), seed


def test_losses_are_counted():
    tree = Tree(
        [Node("NN", "New York", 1, lemma="NY", secondary=(Edge("X", 1),)), Node("NP", attributes={"h": "x"})], "1"
    )
    write([tree], "brackets", report := Report())
    for what in ("'lemma'", "'h'", "secondary edges", "blanks"):
        assert sum(count for note, count in report.counts.items() if what in note) == 1


def test_losses_of_the_header_are_counted(read):
    trees = read("#BOT ORIGIN\n1 a\n2 b\n#EOT ORIGIN\n" + EXPORT)
    for format, what, count in (("tiger", "table ORIGIN", 2), ("brackets", "headers", 1)):
        write(trees, format, report := Report())
        assert [n for note, n in report.counts.items() if what in note] == [count]


def test_what_brackets_will_misread_is_counted():
    write([Tree([Node("NN", "-LRB-", 1, "nmod:poss"), Node("NP")], "1")], "brackets", report := Report())
    assert [what.split()[0] for what in report.counts] == ["labels", "words"]


def test_loose_parts_get_a_root_that_an_import_takes_off(read):
    [tree] = read(EXPORT.replace("#500 NP -- -- 0", ". $. -- -- 0\n#500 NP -- TOP 0"))
    graph = etree.fromstring(data := write([tree], "tiger")).find(".//graph")
    assert graph.xpath("*/*[not(@id = //edge/@idref)]/@id") == [graph.get("root")]
    assert essence(read(data)[0], "tiger") == essence(tree, "tiger")


def test_treetools_reads_every_sentence(tmp_path):
    nodes = [Node("NN", "Öl", 2, "HD"), Node("$(", "("), Node("NP")]
    trees = [Tree(nodes, id, {"jahr": "2021"}, ["one", "two"], header=Header("export")) for id in ("a/1", "2")]
    for format, reader in (
        ("export", treeinput.export),
        ("tiger", treeinput.tigerxml),
        ("brackets", treeinput.brackets),
    ):
        (tmp_path / format).write_bytes(write(trees, format))
        assert len(list(reader(str(tmp_path / format), "utf-8", quiet=True))) == 2


@pytest.mark.parametrize(
    "text",
    [
        "(S (VP (A 0=es) (B 2=#LRB#)) (C 1=ist))\ta comment",
        "(S (VP (A 1=es) (B 3=*LRB*)) (C 2=ist))",
        "(S(VP(A 1)(B 3))(C 2))\tes ist (",
        "(S (VP (A 0) (B 2)) (C 1))\tes ist -LRB-",
    ],
)
def test_numbered_words_of_other_tools(read, text):
    [tree] = read(text)
    assert [(node.cat, node.word) for node in tree.nodes[:3]] == [("A", "es"), ("C", "ist"), ("B", "(")]


@pytest.mark.parametrize("sign", "-:")
def test_the_labels_of_tueba(read, sign):
    [tree] = read('(R-SIMPX (NX=PER~OA-MOD (NE Ida)) (EN-ADD~APP ($(~X ")))'.replace("~", sign))
    assert [(node.cat, node.function) for node in tree.nodes[1:]] == [
        ("$(", "X"), ("R-SIMPX", ""), ("NX=PER", "OA-MOD"), ("EN-ADD", "APP"),
    ]  # fmt: skip


def test_penn_labels_and_traces(read):
    text = "( (S (NP-SBJ-1 (NN Tea))\n  (VP (VBN made) (NP=2 (-NONE- *-1)) (-LRB- -LRB-) (:\n ;))))\n"
    [tree] = read(text)
    assert [(n.cat, n.function, n.word) for n in tree.nodes[2:7]] == [
        ("-NONE-", "", "*-1"), ("-LRB-", "", "("), (":", "", ";"), ("S", "", None), ("NP", "SBJ", None),
    ]  # fmt: skip
    assert tree.nodes[6].secondary == (Edge("trace", 8),)
    assert write([tree], "brackets").decode() == " ".join(text.split()) + "\n"
    assert read("(WH-NP (A b))", format="brackets")[0].nodes[1].cat == "WH-NP"


@pytest.mark.parametrize("text", [EXPORT, TIGER, "(NP:-- (NN:NK Öl))\n"], ids=["export", "tiger", "brackets"])
def test_files_as_people_save_them(read, text):
    variants = [text.encode(codec) for codec in ("latin-1", "utf-8-sig", "utf-16")]
    for data in (*variants, text.replace("\n", "\r\n"), text.replace("Ö", "O\u0308"), text.rstrip(), "\n\n" + text):
        assert read(data) == read(text)


def test_latin_1_is_told_late_in_a_file_and_a_mixed_file_is_refused(read):
    plain = EXPORT.replace("Ö", "O") * 6000
    assert read((plain + EXPORT).encode("latin-1"))[-1].words() == ["Das", "Öl"]
    with pytest.raises(DataError, match="--encoding"):
        read(EXPORT.encode() + EXPORT.encode("latin-1"))


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        (EXPORT.replace("-- -- 0", "-- -- 500"), 4, "cycle"),
        (EXPORT.replace("Nom NK 500", "Nom NK 501"), 3, "parent 501 is missing"),
        (EXPORT.replace("Nom NK 500", "Nom NK 500 SB 507"), 3, "parent 507 is missing"),
        (EXPORT + EXPORT.replace("#EOS 5\n", ""), 6, "not closed"),
        (EXPORT.replace("#EOS 5\n", "") + EXPORT, 1, "not closed"),
        (EXPORT.replace("#EOS 5", "#EOS 6"), 5, "closes #BOS 5"),
        (EXPORT.replace("Nom ", ""), 3, "no line of format 3"),
        (EXPORT + "Öl NN -- -- 0\n", 6, "outside a sentence"),
        ("#BOT ORIGIN\n1 a\n" + EXPORT, 1, "#EOT ORIGIN"),
        ("#FORMAT 5\n" + EXPORT, 1, "3 and 4"),
        (TIGER.replace('idref="t"', 'idref="b"'), 3, "cycle"),
        (TIGER.replace('label="SB"/>', '/><edge idref="b"/>'), 4, "cycle"),
        (TIGER.replace('idref="t"', 'idref="u"'), 3, "'u' is missing"),
        (TIGER.replace('id="b"', 'id="a"'), 4, "stands twice"),
        (TIGER.replace("</s>", ""), 6, "starts at line 2 and is not closed"),
        ('<!DOCTYPE c [<!ENTITY e "x">]>\n' + TIGER, 1, "entity"),
        (TIGER.replace("<body>", '<body><subcorpus name="a" external="file:../a.xml"/>'), 1, "not loaded"),
        ("(S (A b))\n(S (A b)\n(S (A b))\n", 2, "not closed"),
        ("(S (A b))\n" * 10 + "(S (A b)\n(S (A b)))\n", 11, "not closed"),
        ("(S (A b))\n(S (A b)))\n", 2, "closes no bracket"),
        ("(S\n (NP der Hund))", 2, "no tag of its own"),
        ("(S (A 0=a) (B 2=b))", 1, "not from 0 to 1"),
        ("(S (A 1) (B 2))\ta b c", 1, "the sentence after it 3"),
        ("Ein Satz.", 1, "no treebank"),
        ("", 1, "empty"),
    ],
    ids=lambda value: value[:24] if isinstance(value, str) else None,
)
def test_faults_have_a_file_and_a_line(read, text, line, message):
    with pytest.raises(DataError, match=message) as caught:
        read(text)
    assert caught.value.path.endswith("in") and caught.value.line == line


def test_external_parts_are_read_once(tmp_path):
    (tmp_path / "a.xml").write_text(
        re.sub(r"<corpus><body>(.*)</body></corpus>", r'<subcorpus name="x">\1</subcorpus>', TIGER, flags=re.DOTALL)
    )
    (tmp_path / "head.xml").write_text("<head><meta><name>Probe</name></meta></head>")
    main = '<corpus><head external="file:head.xml"/><body><subcorpus name="x" external="file:a.xml"/></body></corpus>'
    (tmp_path / "main.xml").write_text(main)
    [tree] = read_trees(tmp_path / "main.xml", Report())
    assert (tree.subcorpus, tree.header.meta) == ("main/x", {"name": "Probe"})
    assert len(list(read_trees(tmp_path, Report()))) == 1


def test_the_origins_of_two_files_stay_apart(read):
    first, second = (
        read(f"#BOT ORIGIN\n1 {name}\n#EOT ORIGIN\n" + EXPORT.replace("5\nD", "5 0 0 1\nD")) for name in "ab"
    )
    trees = read(write(first + second, "export"))
    assert [tree.attributes["origin"] for tree in trees] == ["1", "2"]
    assert trees[0].header.tables == {"ORIGIN": ["1 a", "2 b"]}


@given(st.data())
@pytest.mark.parametrize("kind", range(4))
def test_a_damaged_file_gives_trees_or_our_error(read, kind, data):
    xml = '<corpus><s><np f="|" h="a" head="1"><t><a>a</a><a>NN</a></t></np></s></corpus>'
    pieces = re.findall(r"<[^>]*>|\w+|\W", [EXPORT, TIGER, "((S-1 (NP:SB (A b)) (C 0=d)))\n", xml][kind])
    for _ in range(data.draw(st.integers(1, 3))):
        at = data.draw(st.integers(0, len(pieces) - 1))
        pieces[at] = data.draw(st.sampled_from(["", pieces[at] * 2, *pieces]))
    try:
        trees = read("".join(pieces))
    except DataError as error:
        assert error.line
    else:
        assert all(len(tree.shape().preorder) == len(tree.nodes) for tree in trees)
        assert all(len(read(write(trees, format))) == len(trees) for format in FORMATS)
