import json

import pytest
from lxml import etree

import xmlcorpus
from tests.bracketed import EXCERPT, HOSTILE, NESTED, corpus, token, write


@pytest.fixture
def clauses(analyse, tmp_path):
    def call(sentence):
        [parsed] = analyse(sentence)
        [structure] = xmlcorpus.dependencies(write(tmp_path, etree.tostring(parsed, encoding="unicode")))
        return structure.clauses

    return call


def test_a_line_of_json(tmp_path):
    xmlcorpus.apply_stylesheet("dependencies", write(tmp_path, corpus(NESTED)), tmp_path / "out")
    np = {"words": "Das Dach des Hauses", "head": "Dach", "features": ["norm"], "cases": ["Nom", "Akk"], "field": "vf"}
    pp = {"words": "seit Montag", "head": "seit:Montag", "features": ["norm"], "cases": ["Dat"], "field": "mf"}
    clause = {
        "type": "v2",
        "verb": {"lemma": "tropfen", "words": "tropft", "features": ["norm"], "modals": [], "position": 5},
        **dict.fromkeys(["subordinator", "conjunction", "shares", "field"]),
        "start": 1,
        "end": 7,
        "nps": [{**np, "start": 1, "end": 4}],
        "pps": [{**pp, "start": 6, "end": 7}],
        "subclauses": [],
    }
    words = ["Das", "Dach", "des", "Hauses", "tropft", "seit", "Montag", "."]
    wanted = {"sentence": "s1", "words": words, "clauses": [clause], "nps": [], "pps": []}
    assert json.loads((tmp_path / "out").read_bytes()) == wanted


def test_a_phrase_belongs_to_its_innermost_clause(clauses):
    [main] = clauses("Weil der Zug , der aus Ulm kam , Verspätung hatte , musste sie im Hotel bleiben .")
    [reason] = main.subclauses
    [relative] = reason.subclauses
    found = [(c.type, c.field, c.verb.lemma, [p.words for p in c.nps + c.pps]) for c in (main, reason, relative)]
    assert found == [
        ("v2", None, "bleiben", ["sie", "im Hotel"]),
        ("sub", "vf", "haben", ["der Zug", "Verspätung"]),
        ("rel", "mf", "kommen", ["der", "aus Ulm"]),
    ]
    assert (main.verb.words, main.verb.modals, reason.subordinator) == ("musste bleiben", ["müssen"], "Weil")


@pytest.mark.parametrize(
    ("sentence", "lemma", "words", "features"),
    [
        ("Sie liest das Buch nicht vor .", "vorlesen", "liest vor", {"neg", "pres"}),
        ("Er wurde gestern gelobt .", "loben", "wurde gelobt", {"pass", "past"}),
        ("Gelesen/VVPP hat sie es .", "lesen", "Gelesen hat", {"perf"}),
    ],
)
def test_the_verb(clauses, sentence, lemma, words, features):
    [clause] = clauses(sentence)
    assert (clause.verb.lemma, clause.verb.words) == (lemma, words)
    assert features <= set(clause.verb.features)


@pytest.mark.parametrize(
    ("sentence", "shares", "subordinator", "modals"),
    [
        ("Sie liest und trinkt Tee .", "subject", None, []),
        ("Sie liest und er trinkt Tee .", None, None, []),
        ("Sie will lesen/VVINF und Tee trinken/VVINF .", "auxiliary", None, ["wollen"]),
        ("Er sagt , dass sie liest und Tee trinkt .", "subordinator", "dass", []),
        ("Sie geht , um Ruhe zu finden und zu lesen .", "subordinator", "um", []),
    ],
)
def test_what_a_conjunct_shares(clauses, sentence, shares, subordinator, modals):
    found = clauses(sentence)
    last = (found[0].subclauses or found)[-1]
    assert (last.conjunction, last.shares, last.subordinator, last.verb.modals) == ("und", shares, subordinator, modals)


def test_every_clause_and_outermost_phrase_appears_once(built):
    def sizes(holder, clauses):
        below = [sizes(clause, clause.subclauses) for clause in clauses]
        return [sum(column) for column in zip((len(holder.nps), len(holder.pps), len(clauses)), *below, strict=True)]

    found = [sizes(structure, structure.clauses) for structure in xmlcorpus.dependencies(built / "corpus.xml")]
    paths = [*(f".//{name}[not(ancestor::np or ancestor::pp)]" for name in ("np", "pp")), ".//cl"]
    assert found == [[len(s.xpath(path)) for path in paths] for s in etree.parse(built / "corpus.xml").iter("s")]


def test_a_file_without_clauses_keeps_its_phrases_and_is_warned_of(tmp_path):
    report = xmlcorpus.Report()
    [structure] = xmlcorpus.dependencies(write(tmp_path, EXCERPT), report=report)
    assert [np.head for np in structure.nps] == ["Jana", "Kind"]
    assert "--no-clauses" in next(report.warnings())


def test_corpus_text_stays_text_on_one_line(tmp_path):
    words = [*HOSTILE, "a\u2028b", "\\"]
    xmlcorpus.apply_stylesheet("dependencies", write(tmp_path, corpus("".join(map(token, words)))), tmp_path / "out")
    [line] = (tmp_path / "out").read_text(encoding="utf-8").splitlines()
    assert json.loads(line)["words"] == words
