"""A sentence of a treebank. Its branches may cross, and it may have several roots."""

from dataclasses import dataclass, field
from typing import NamedTuple

NO_PARENT = -1


class Edge(NamedTuple):
    """A secondary edge, kept at its lower end. `was_primary` marks a second parent that the file gave as a true one."""

    label: str
    parent: int
    was_primary: bool = False


@dataclass(slots=True)
class Node:
    """A word with its tag as `cat`, or a phrase, whose `word` is `None`. A missing value is `""`, never `--`."""

    cat: str
    word: str | None = None
    parent: int = NO_PARENT
    function: str = ""
    lemma: str = ""
    morph: str = ""
    id: str = ""
    attributes: dict[str, str] = field(default_factory=dict)
    secondary: tuple[Edge, ...] = ()


@dataclass
class Header:
    """What a file says about all its trees."""

    format: str = ""
    """`export`, `tiger`, `brackets`, `penn` or `xml`."""
    meta: dict[str, str] = field(default_factory=dict)
    """Such as name, author and description."""
    corpus: dict[str, str] = field(default_factory=dict)
    """The attributes of the root element."""
    comments: list[str] = field(default_factory=list)
    tables: dict[str, list[str]] = field(default_factory=dict)
    """The rows of the tables of an export file."""
    labels: dict[str, dict[str, str]] = field(default_factory=dict)
    """For `pos`, `cat`, `edgelabel`, `secedgelabel` and further features, the declared values and what they mean."""
    domains: dict[str, str] = field(default_factory=dict)
    """For each declared feature, whether words (`T`), phrases (`NT`) or both (`FREC`) have it."""


@dataclass
class Tree:
    """`nodes` has the words first, in their order, and then the phrases. A node is known by its place in that list."""

    nodes: list[Node]
    id: str = ""
    attributes: dict[str, str] = field(default_factory=dict)
    comments: list[str] = field(default_factory=list)
    graph: dict[str, str] = field(default_factory=dict)
    """The attributes of TIGER-XML's `<graph>`."""
    subcorpus: str = ""
    header: Header = field(default_factory=Header, compare=False, repr=False)
    line: int | None = field(default=None, compare=False, repr=False)
    """Where it starts in its file."""

    def words(self) -> list[str]:
        return [node.word for node in self.nodes if node.word is not None]

    def shape(self) -> "Shape":
        return Shape(self.nodes)


class Shape:
    """What follows from the parents. Nothing here recurses, so a tree may be of any depth.

    `children` and `roots` are ordered by their first word. `first` and `last` are the positions of a node's outermost
    words, and `size` their number; a phrase without words has -1, -1 and 0. `preorder` lacks the nodes on or under a
    cycle, which only a reader can meet.
    """

    def __init__(self, nodes: list[Node]) -> None:
        count = len(nodes)
        # The last list is that of NO_PARENT.
        below: list[list[int]] = [[] for _ in range(count + 1)]
        first, last, size = [-1] * count, [-1] * count, [0] * count
        for n, node in enumerate(nodes):
            if node.word is not None:
                first[n], last[n], size[n] = n, n, 1
                above, lower = node.parent, n
                below[above].append(lower)
                while above != NO_PARENT and first[above] < 0:
                    first[above] = n
                    above, lower = nodes[above].parent, above
                    below[above].append(lower)
            elif first[n] < 0:
                below[node.parent].append(n)
        order, waiting = [], below[NO_PARENT][::-1]
        while waiting:
            order.append(n := waiting.pop())
            if below[n]:
                waiting += below[n][::-1]
        for n in reversed(order):
            if (above := nodes[n].parent) != NO_PARENT:
                size[above] += size[n]
                if last[n] > last[above]:
                    last[above] = last[n]
        self.roots, self.children, self.preorder = below.pop(), below, order
        self.first, self.last, self.size = first, last, size

    def has_gap(self, node: int) -> bool:
        return 0 < self.size[node] <= self.last[node] - self.first[node]

    def positions(self, node: int) -> list[int]:
        """Those of the words under a node, in order."""
        if not self.has_gap(node):
            return list(range(self.first[node], self.first[node] + self.size[node]))
        below = [node]
        for n in below:
            below += self.children[n]
        return sorted(n for n in below if self.first[n] == n)
