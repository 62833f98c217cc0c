import random

import pytest

from xmlcorpus.maxent.chunks import chunks_of
from xmlcorpus.maxent.scheme import Scheme, stand_in
from xmlcorpus.maxent.shaping import CATEGORIES, shaped
from xmlcorpus.model.trees import Node, Tree

BOOK = """(S (NP-SB (ADV-MO auch) (ART-NK das) (NN-NK Buch) (NP-AG (ART-NK der) (NN-NK Tante))
    (PP-MNR (APPR-AC über) (NN-NK Vögel)) ($, ,)
    (S-RC (PRELS-SB das) (PP-MO (APPRART-AC im) (NN-NK Regal)) (VVFIN-HD steht))) (VVFIN-HD fehlt))"""
CASES = {
    "annotation": (BOOK, "[NP auch das Buch [NP der Tante] [PP über Vögel]] , das [PP im Regal] steht fehlt"),
    "chunking": (BOOK, "auch [NP das Buch] [NP der Tante] [PP über Vögel] , das [PP im Regal] steht fehlt"),
    "parsing": (
        BOOK,
        "auch [np das Buch [np der Tante]] [pp über [np Vögel]] , [np das] [pp im [np Regal]] steht fehlt",
    ),
    "annotation, one word left": ("(NP (PPER-PH es) (S-RE (KOUS dass) (PPER er) (VVFIN kommt)))", "es dass er kommt"),
    "annotation, punctuation at the edge": ("(S (NP (ART das) (NN Brot) (PUNKT .)))", "[NP das Brot] ."),
    "parsing, modifiers inside an attribute": (
        """(NP (ART-NK die) (AP-NK (PP-MO (ADV-MO nur) (APPR-AC für) (NN-NK Gäste) (PP-MNR (APPR-AC aus) (NE-NK Ulm)))
        (ADJA-HD offene)) (NN-NK Bar))""",
        "[np die nur [ap [pp für [np Gäste]] [pp aus [np Ulm]] offene] Bar]",
    ),
    "parsing, names": (
        "(NP (NE-AG Bremens) (NN-NK Ärztin) (NE-NK Anna) (NE-NK Holm))",
        "[np [np Bremens] Ärztin [np Anna Holm]]",
    ),
    "parsing, coordination": (
        "(PP (APPR-AC mit) (CNP-NK (NN-CJ Brot) (KON-CD und) (NP-CJ (ADJA-NK altem) (NN-NK Käse))))",
        "[pp mit [cnp [np Brot] und [np altem Käse]]]",
    ),
    "parsing, shared article": (
        "(NP (ART-NK die) (CNP-NK (NN-CJ Damen) (KON-CD und) (NN-CJ Herren)) (NP-AG (ART-NK des) (NN-NK Hauses)))",
        "[cnp [np die Damen] und [np Herren [np des Hauses]]]",
    ),
    "parsing, quotes": ('(S ($. ") (NP (ART-NK das) (NN-NK Boot)) ($. "))', '[np " das Boot "]'),
    "parsing, no noun": ("(PP (APPR-AC bis) (ADV-NK heute))", "bis heute"),
    "parsing, TüBa": (
        """(SIMPX (MF (PX (APPR auf) (NX-HD (NX-HD (NX-HD (ART dem) (ADJX (ADJA-HD roten)) (NN-HD Dach))
        (NX (ART des) (NN-HD Hauses))) (PX (APPR in) (NX-HD (NE-HD Ulm)))))) (VC (VXFIN (VVFIN-HD sitzt))))""",
        "[pp auf [np dem roten Dach [np des Hauses]]] [pp in [np Ulm]] sitzt",
    ),
    "parsing, no functions": (
        "(S (NP (NP (ART das) (NN Dach)) (PP (APPR mit) (NP (NP (NN Moos)) (KON und) (NP (NN Gras))))) (VVFIN tropft))",
        "[np das Dach] [pp mit [cnp [np Moos] und [np Gras]]] tropft",
    ),
}


def shown(item, words):
    return f"[{item.label} {' '.join(shown(c, words) for c in item.children)}]" if item.kind else words[item.first]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.encode("ascii", "replace").decode())
def test_chunks(tree_of, case):
    tree, mode = tree_of(CASES[case][0]), case.partition(",")[0]
    items = chunks_of(tree, Scheme(), mode)
    if mode == "parsing":
        items = shaped(items, tree.words(), False)
    assert " ".join(shown(item, tree.words()) for item in items) == CASES[case][1]


def random_tree(chance):
    tags = ["NN", "NE", "ART", "APPR", "APPO", "ADJA", "ADV", "CARD", "KON", "TRUNC", "PPER", "VVFIN", "$(", "$,"]
    functions = ["", "NK", "HD", "CJ", "AG", "MO", "AC", "APP", "NMC"]
    nodes = [Node(tag, '"' if tag == "$(" else "w") for tag in chance.choices(tags, k=chance.randint(1, 10))]
    roots = list(range(len(nodes)))
    for _ in range(chance.randint(0, 7)):
        start = chance.randrange(len(roots))
        stretch = slice(start, start + chance.randint(1, 4))
        for n in roots[stretch]:
            nodes[n].parent, nodes[n].function = len(nodes), chance.choice(functions)
        roots[stretch] = [len(nodes)]
        nodes.append(Node(chance.choice(["NP", "NP", "PP", "PP", "AP", "AVP", "CNP", "S", "CO"])))
    return Tree(nodes)


def positions(item):
    found = [n for child in item.children for n in positions(child)] if item.kind else [item.first]
    assert (found[0], found[-1]) == (item.first, item.last)
    return found


@pytest.mark.parametrize("mode", ["annotation", "chunking", "parsing"])
def test_any_tree_keeps_each_word_once_and_in_order(mode):
    chance = random.Random(8)
    for tree in (random_tree(chance) for _ in range(2000)):
        items = chunks_of(tree, Scheme(), mode)
        if mode == "parsing":
            items = shaped(items, tree.words(), False)
            assert {phrase.label for item in items for phrase in item.phrases()} <= set(CATEGORIES)
        assert [n for item in items for n in positions(item)] == list(range(len(tree.words())))


def test_names_of_categories():
    scheme = Scheme({"NG": "np", "PP": "other"})
    assert [scheme.kind(name) for name in ("NX=PER", "NG-SBJ", "PP", "R-SIMPX", "Q")] == [
        "np",
        "np",
        "other",
        "clause",
        "other",
    ]


@pytest.mark.parametrize(("tag", "read_as"), [("PRELAT", "ART"), ("VMFIN", "VVFIN"), ("VBZ", "VVFIN"), ("QQ", "NN")])
def test_stand_in(tag, read_as):
    assert stand_in(tag, ["NN", "ART", "VVFIN", "PRELS"]) == read_as
