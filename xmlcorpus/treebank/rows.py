"""The rows of `nodes` and `secondary` for a block of trees, computed a column at a time."""

from collections.abc import Iterable
from operator import attrgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xmlcorpus.model.trees import NO_PARENT, Node, Tree
from xmlcorpus.treebank.schema import NOWHERE


class Block:
    """Trees with consecutive numbers, from `start`."""

    def __init__(self, start: int) -> None:
        self._start = start
        self.nodes: list[Node] = []
        self._sizes: list[int] = []
        self._preorder: list[int] = []
        self._first: list[int] = []
        self._last: list[int] = []

    def add(self, tree: Tree) -> None:
        shape = tree.shape()
        self.nodes += tree.nodes
        self._sizes.append(len(tree.nodes))
        self._preorder += shape.preorder
        self._first += shape.first
        self._last += shape.last

    def tables(self, further: Iterable[str]) -> tuple[list[NDArray[Any]], list[tuple[Any, ...]]]:
        """The columns of `nodes`, with one for each `further` attribute, and the rows of `secondary`."""
        sizes, rows = np.array(self._sizes), np.arange(len(self.nodes))
        tree = np.repeat(np.arange(len(sizes)) + self._start, sizes)
        offset = np.repeat(np.cumsum(sizes) - sizes, sizes)
        place = np.array(self._preorder)
        source = place + offset
        # For a node of `self.nodes`, its number in preorder.
        number = np.empty_like(rows)
        number[source] = rows - offset

        def column(values: Iterable[Any], kind: type = object) -> NDArray[Any]:
            return np.asarray(np.fromiter(values, kind, len(rows))[source])

        def field(name: str, kind: type = object) -> NDArray[Any]:
            return column(map(attrgetter(name), self.nodes), kind)

        above = field("parent", int)
        is_root = above == NO_PARENT
        parent = np.where(is_root, NO_PARENT, number[above + offset])
        last_node = _last_descendants(np.where(is_root, rows, parent + offset)) - offset
        first, last = column(self._first, int), column(self._last, int)
        is_word, function = first == place, field("function")
        edges, attributes = [node.secondary for node in self.nodes], [node.attributes for node in self.nodes]
        has_secondary = column(map(bool, edges), bool)
        nodes = [
            tree, rows - offset, parent, last_node, first, np.where(last < 0, NOWHERE, last), is_word, has_secondary,
            place, field("cat"), np.where(is_root, "", function), np.where(is_word, field("word"), ""), field("lemma"),
            field("morph"), field("id"), np.where(is_root, function, ""),
            *(column([own.get(name, "") for own in attributes]) for name in further),
        ]  # fmt: skip
        secondary = [
            (tree[row], row - offset[row], number[edge.parent + offset[row]], edge.label, edge.was_primary, n)
            for row in np.flatnonzero(has_secondary)
            for n, edge in enumerate(edges[source[row]])
        ]
        return nodes, secondary


def _last_descendants(parents: NDArray[np.int64]) -> NDArray[np.int64]:
    """In preorder, that is the last child of the last child and so on. A root is given as its own parent."""
    last = np.arange(len(parents))
    np.maximum.at(last, parents, last.copy())
    while not np.array_equal(lower := last[last], last):
        last = lower
    return last
