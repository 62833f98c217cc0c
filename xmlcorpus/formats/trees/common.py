"""What the readers and writers of treebanks share."""

import json
from collections.abc import Sequence
from typing import NoReturn

from xmlcorpus.formats.reader import Place
from xmlcorpus.model.errors import DataError
from xmlcorpus.model.report import Report
from xmlcorpus.model.trees import NO_PARENT, Node, Tree

NONE = "--"
MAX_NODES = 200_000
MARK = "xmlcorpus"
"""Starts a comment in which a writer keeps the id and metadata that its format has no place for."""
ADDED_ROOT = "added-root"
"""After `MARK`, in the `VROOT` that a writer has put over several roots, and before the id of the graph's own root."""


class Origin(Place):
    """The treebank file that is being read."""

    def note_on_tree(self, what: str, line: int, count: int = 1) -> None:
        """What is of no interest to a reader of the words alone."""
        self.note(what, line, count=count)

    def fail(self, message: str, line: int) -> NoReturn:
        raise DataError(message, self.name, line)

    def check_size(self, nodes: int, line: int) -> None:
        if nodes > MAX_NODES:
            self.fail(f"the sentence that starts here has more than {MAX_NODES:,} nodes; is it never closed?", line)

    def check_cycles(self, nodes: Sequence[Node], lines: Sequence[int]) -> None:
        visitor = [NO_PARENT] * len(nodes)
        for start in range(len(nodes)):
            n = start
            while n != NO_PARENT and visitor[n] == NO_PARENT:
                visitor[n], n = start, nodes[n].parent
            if n != NO_PARENT and visitor[n] == start:
                self.cycle(nodes[n], lines[n])

    def cycle(self, node: Node, line: int) -> NoReturn:
        self.fail(f"a cycle: the node {node.id} ({node.cat}) is its own ancestor; give it another parent", line)


def unclosed(tree: Tree) -> str:
    """For the message about XML that breaks in a sentence."""
    return f", in sentence {tree.id}, which starts at line {tree.line} and is not closed"


def value_of(text: str) -> str:
    return "" if text == NONE else text


def packed(**parts: object) -> str:
    """The text of a comment with `MARK`; empty if there is nothing to keep."""
    kept = {name: part for name, part in parts.items() if part}
    return f"{MARK} {json.dumps(kept, ensure_ascii=False)}".replace("?>", "?\\u003e") if kept else ""


def unpack(text: str, tree: Tree) -> bool:
    """Restore what `packed` has kept, if this comment is such a one."""
    if not text.startswith(MARK + " {"):
        return False
    try:
        parts = json.loads(text.removeprefix(MARK))
        id, attributes, comments = parts.get("id", tree.id), parts.get("attributes", {}), parts.get("comments", [])
        "".join([id, *attributes, *attributes.values(), *comments]).encode()
    except (ValueError, TypeError, AttributeError, RecursionError):
        return False
    tree.id = id
    tree.attributes |= attributes
    tree.comments += comments
    return True


def note_lost(report: Report, what: str, format: str, tree: Tree, count: int = 1) -> None:
    if count:
        report.note(f"{what} left out, since {format} has no place for them", count, f"sentence {tree.id}")


def note_lost_attributes(report: Report, format: str, tree: Tree, kept: str = "") -> None:
    for node in tree.nodes:
        for name in node.attributes:
            if name != kept:
                note_lost(report, f"values of '{name}'", format, tree)


class Names:
    """Hands out names that differ from all earlier ones."""

    def __init__(self) -> None:
        self._next: dict[str, int] = {}

    def take(self, wanted: str) -> str:
        name = wanted
        while name in self._next:
            self._next[wanted] += 1
            name = f"{wanted}.{self._next[wanted]}"
        self._next[name] = 1
        return name
