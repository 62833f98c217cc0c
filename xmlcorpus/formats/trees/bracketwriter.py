"""Writes bracketed trees, one to a line."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import IO

from xmlcorpus.formats.trees.brackets import GAP, INDEX, TRACE, read_label, unescaped
from xmlcorpus.formats.trees.common import NONE, note_lost
from xmlcorpus.model.continuity import without_crossings
from xmlcorpus.model.report import Report
from xmlcorpus.model.trees import Node, Tree

_FORMAT = "the bracket format"
_BLANK = re.compile(r"[ \t\n\r]")


def write_brackets(trees: Iterable[Tree], stream: IO[bytes], report: Report, *, numbered: bool) -> None:
    """With `numbered`, each word has its position, so that branches may cross. The first tree sets the style."""
    penn: bool | None = None
    for number, given in enumerate(trees, 1):
        penn = given.header.format == "penn" if penn is None else penn
        tree = given if numbered else without_crossings(given)
        moved = sum(new.parent != old.parent for new, old in zip(tree.nodes, given.nodes, strict=True))
        what = "nodes given another parent, so that no branches cross (discbrackets keeps them)"
        report.note(what, moved, f"sentence {tree.id}")
        says_more = tree.attributes or tree.comments or tree.id != str(number)
        note_lost(report, "ids, metadata and comments of sentences", _FORMAT, tree, bool(says_more))
        _note_losses(tree, penn, report)
        stream.write(_line(tree, penn, numbered, report).encode())


def _note_losses(tree: Tree, penn: bool, report: Report) -> None:
    for node in tree.nodes:
        names = [name for name in node.attributes if not (penn and name in (INDEX, GAP))]
        for name in (*names, *["lemma"] * bool(node.lemma), *["morph"] * bool(node.morph)):
            note_lost(report, f"values of '{name}'", _FORMAT, tree)
        if node.secondary:
            lost = sum(not (penn and edge.label == TRACE) for edge in node.secondary)
            note_lost(report, "secondary edges", _FORMAT, tree, lost)


def _line(tree: Tree, penn: bool, numbered: bool, report: Report) -> str:
    def plain(text: str) -> str:
        if not text or _BLANK.search(text):
            report.note("values with blanks, or empty words, written with _", example=f"sentence {tree.id}")
        return _BLANK.sub("_", text).replace("(", "-LRB-").replace(")", "-RRB-") or "_"

    shape = tree.shape()
    # Words that all look numbered would be read as such.
    numbered = numbered or all(re.match("[0-9]+=", word) for word in tree.words())
    # A bracket without a label holds the parts of a tree that has several roots.
    wrapped = penn or len(shape.roots) > 1
    parts, waiting = ["("] * wrapped, [-1] * wrapped + shape.roots[::-1]
    while waiting:
        if (n := waiting.pop()) < 0:
            parts.append(")")
            continue
        node = tree.nodes[n]
        label = plain(_label(node, penn))
        if not _holds(label, penn, node.cat, node.function):
            report.note("labels that will be read otherwise, as they hold a separator", example=label)
        if node.word and unescaped(node.word) != node.word:
            report.note("words such as -LRB-, which will be read as brackets", example=f"sentence {tree.id}")
        parts.append(f"{' ' * bool(parts)}({label}")
        if node.word is None:
            waiting += [-1, *shape.children[n][::-1]]
        else:
            parts.append(f" {n}={node.word and plain(node.word)})" if numbered else f" {plain(node.word)})")
    return "".join(parts) + "\n"


@lru_cache(10_000)
def _holds(label: str, penn: bool, cat: str, function: str) -> bool:
    return read_label(label, penn)[:2] == (_BLANK.sub("_", cat), _BLANK.sub("_", function))


def _label(node: Node, penn: bool) -> str:
    if not penn:
        return f"{node.cat or NONE}:{node.function or NONE}"
    more = (("-", node.function), ("=", node.attributes.get(GAP)), ("-", node.attributes.get(INDEX)))
    return (node.cat or NONE) + "".join(mark + value for mark, value in more if value)
