"""The `yac:` functions that only extractors have: for clauses, prepositions, names and abbreviations."""

from collections.abc import Callable
from typing import Any

from xmlcorpus.extract import clauses, frames, german, terms
from xmlcorpus.formats.xmlstream import Element

Nodes = list[Element]


def _clauses(nodes: Nodes) -> list[clauses.Clause]:
    return [clauses.read(node) for node in nodes if node.tag == "cl"]


def arguments(nodes: Nodes) -> Nodes:
    if len(nodes) == 1 and nodes[0].tag == "cl":
        return clauses.read(nodes[0]).arguments
    return [part for clause in _clauses(nodes) for part in clause.arguments]


def predicate(nodes: Nodes) -> Nodes:
    return [part for clause in _clauses(nodes) for part in clause.predicate]


def frame(nodes: Nodes, chosen: Nodes) -> str:
    return frames.frame(clauses.read(nodes[0]), chosen) if nodes and nodes[0].tag == "cl" else ""


def filler(nodes: Nodes, name: str) -> Nodes:
    if len(nodes) == 1 and nodes[0].tag == "cl":
        return frames.fillers(clauses.read(nodes[0]), name)
    return [part for clause in _clauses(nodes) for part in frames.fillers(clause, name)]


def slot(nodes: Nodes, parts: Nodes) -> str:
    for clause in _clauses(nodes):
        for part, name in frames.slots(clause):
            if part in parts:
                return name
    return ""


def _of_first(function: Callable[[Element], object], default: object) -> Callable[[Nodes], object]:
    return lambda nodes: function(nodes[0]) if nodes else default


FUNCTIONS: dict[str, tuple[Callable[..., Any], str]] = {
    "arguments": (arguments, "n"),
    "predicate": (predicate, "n"),
    "frame": (frame, "nn"),
    "filler": (filler, "ns"),
    "slot": (slot, "nn"),
    "set-off": (terms.set_off, "n"),
    "enclosed": (terms.enclosed, "n"),
    "previous": (terms.previous, "n"),
    "capital": (_of_first(lambda part: german.word(part)[:1].isupper(), False), "n"),
    "term": (terms.term, "n"),
    "clause-type": (_of_first(clauses.clause_type, ""), "n"),
    "preposition": (_of_first(lambda part: german.adposition(part)[0], ""), "n"),
    "case": (_of_first(lambda part: german.adposition(part)[1], ""), "n"),
    "governable": (_of_first(german.is_governable, False), "n"),
    "follows-noun": (_of_first(german.follows_noun, False), "n"),
    "pos": (_of_first(lambda part: german.tag(part) if part.tag == "t" else "", ""), "n"),
}
"""Each with a letter for each argument: `n` for elements, `s` for a string."""

GIVING_ELEMENTS = frozenset(("arguments", "predicate", "filler", "enclosed", "previous", "set-off", "term"))
