"""Reads TIGER-XML."""

import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator
from graphlib import CycleError, TopologicalSorter

from xmlcorpus.formats.reader import Blocks
from xmlcorpus.formats.trees.common import ADDED_ROOT, MARK, NONE, Origin, unclosed, unpack, value_of
from xmlcorpus.formats.xmlparser import XmlParser
from xmlcorpus.model.trees import NO_PARENT, Edge, Header, Node, Tree

External = Callable[[str, int], tuple[Origin, Blocks] | None]
"""Opens the file that an attribute `external` names at a line; `None` if it has been read already."""

_PLACES = {
    "s": ("body", "subcorpus", "corpus", ""),
    "t": ("terminals",),
    "nt": ("nonterminals",),
    "edge": ("nt",),
    "secedge": ("t", "nt"),
    "terminals": ("graph",),
    "nonterminals": ("graph",),
    "graph": ("s",),
}
_KNOWN = frozenset({"corpus", "head", "meta", "annotation", "body", "matches", "match", "variable"})


class TigerReader:
    def __init__(self, origin: Origin, external: External, header: Header | None = None, path: str = "") -> None:
        self._origin, self._external = origin, external
        self._header = header or Header("tiger")
        self._subcorpora = [path]
        self._open = [""]
        self._done: list[Tree | tuple[str, int, str]] = []
        self._tree, self._start_line = Tree([]), 0
        self._words: list[tuple[Node, int]] = []
        self._phrases: list[tuple[Node, int]] = []
        self._edges: list[tuple[bool, Node, str, str, int]] = []
        self._node = self._added_root = Node("")
        self._values: dict[str, str] = {}
        self._text: tuple[dict[str, str], str] | None = None
        self._xml = XmlParser(origin, self._start, self._end)
        self._parser = self._xml.expat
        self._parser.ProcessingInstructionHandler = self._instruction

    def trees(self, blocks: Blocks) -> Iterator[Tree]:
        for _ in self._xml.feed(blocks, lambda: unclosed(self._tree) if "s" in self._open else ""):
            yield from self._take()

    def _take(self) -> Iterator[Tree]:
        done, self._done = self._done, []
        for item in done:
            if isinstance(item, Tree):
                yield item
            elif opened := self._external(item[0], item[1]):
                yield from TigerReader(opened[0], self._external, self._header, item[2]).trees(opened[1])

    def _instruction(self, target: str, text: str) -> None:
        if target == MARK and self._open[-1] == "nt" and text.startswith(ADDED_ROOT):
            self._added_root = self._node
            self._tree.graph["root"] = text.removeprefix(ADDED_ROOT).strip()
        elif target == MARK and "s" in self._open:
            unpack(f"{target} {text}", self._tree)

    def _characters(self, text: str) -> None:
        if self._text:
            self._text[0][self._text[1]] += text

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        line, above = self._parser.CurrentLineNumber, self._open[-1]
        self._open.append(name)
        if name not in _PLACES:
            self._start_outside(name, above, attributes, line)
            return
        if above not in _PLACES[name]:
            if name == "s" and "s" in self._open[:-1]:
                self._origin.fail(f"sentence {self._tree.id} is not closed; add </s>", self._start_line)
            self._origin.fail(f"<{name}> stands in <{above}>; in TIGER-XML it belongs in <{_PLACES[name][0]}>", line)
        if self._xml.has_references:
            attributes = {key: unicodedata.normalize("NFC", value) for key, value in attributes.items()}
        if name in ("edge", "secedge"):
            label, target = value_of(attributes.pop("label", "")), attributes.pop("idref", "")
            self._edges.append((name == "edge", self._node, label, target, line))
            if attributes:
                what = "attributes of edges dropped, other than label and idref"
                self._origin.note_on_tree(what, line, len(attributes))
        elif name in ("t", "nt"):
            self._start_node(name, attributes, line)
        elif name == "s":
            own = {key: value for key, value in attributes.items() if key.partition(":")[0] != "xmlns"}
            self._tree = Tree([], own.pop("id", ""), own, subcorpus=self._subcorpora[-1], header=self._header)
            self._words, self._phrases, self._edges, self._start_line = [], [], [], line
            self._tree.line = line
        elif name == "graph":
            self._tree.graph = attributes

    def _start_node(self, name: str, attributes: dict[str, str], line: int) -> None:
        take = attributes.pop
        if name == "nt":
            cat, word = take("cat", ""), None
        elif "word" in attributes or "form" in attributes:
            cat, word = (
                take("pos" if "pos" in attributes else "cat", ""),
                take("word" if "word" in attributes else "form"),
            )
        else:
            self._origin.fail('<t> has no word; add word="…"', line)
        lemma, morph, id = value_of(take("lemma", "")), value_of(take("morph", "")), take("id", "")
        extra = {key: value for key, value in attributes.items() if value and value != NONE} if attributes else {}
        self._node = Node(value_of(cat), word, NO_PARENT, "", lemma, morph, id, extra)
        (self._words if name == "t" else self._phrases).append((self._node, line))
        self._origin.check_size(len(self._words) + len(self._phrases), self._start_line)

    def _start_outside(self, name: str, above: str, attributes: dict[str, str], line: int) -> None:
        header = self._header
        if "external" in attributes and name in ("head", "subcorpus"):
            self._done.append((attributes["external"], line, self._subcorpora[-1]))
        if name == "subcorpus":
            self._subcorpora.append("/".join(filter(None, (self._subcorpora[-1], attributes.get("name")))))
        elif name == "corpus":
            header.corpus = {key: value for key, value in attributes.items() if ":" not in key and key != "xmlns"}
        elif name == "feature":
            header.domains[attributes.get("name", "")] = attributes.get("domain", "FREC")
            self._values = header.labels.setdefault(attributes.get("name", ""), {})
        elif name in ("edgelabel", "secedgelabel"):
            self._values = header.labels.setdefault(name, {})
        elif name == "value" or above == "meta":
            self._text = (self._values, attributes.get("name", "")) if name == "value" else (header.meta, name)
            self._text[0][self._text[1]] = ""
            self._parser.CharacterDataHandler = self._characters
        elif name not in _KNOWN:
            self._origin.note(f"<{name}> elements dropped, which TIGER-XML does not have", line)

    def _end(self, name: str) -> None:
        self._open.pop()
        if name == "s":
            self._done.append(self._finished())
        elif name == "subcorpus":
            self._subcorpora.pop()
        elif self._text:
            self._text[0][self._text[1]] = self._text[0][self._text[1]].strip()
            self._text = self._parser.CharacterDataHandler = None

    def _finished(self) -> Tree:
        tree, found = self._tree, self._words + self._phrases
        nodes = tree.nodes = [node for node, _ in found]
        places: dict[str, int] = {}
        for n, (node, line) in enumerate(found):
            if not node.id or places.setdefault(node.id, n) != n:
                problem = f"the id '{node.id}' stands twice" if node.id else "a node has no id"
                self._origin.fail(f"{problem} in sentence {tree.id}; give each node an id of its own", line)
        further: list[tuple[int, Edge, int]] = []
        for is_primary, node, label, target, line in self._edges:
            if target not in places:
                kind = "child" if is_primary else "parent"
                self._origin.fail(f"the {kind} '{target}' is missing: sentence {tree.id} has no such node", line)
            if not is_primary:
                node.secondary += (Edge(label, places[target]),)
            elif (child := nodes[places[target]]).parent == NO_PARENT:
                child.parent, child.function = places[node.id], label
            else:
                further.append((places[target], Edge(label, places[node.id], was_primary=True), line))
        lines = [line for _, line in found]
        self._origin.check_cycles(nodes, lines)
        if further:
            self._demote(nodes, lines, further)
        last = len(nodes) - 1
        if nodes and nodes[last] is self._added_root and not any(e.parent == last for n in nodes for e in n.secondary):
            nodes.pop()
            for node in nodes:
                if node.parent == last:
                    node.parent = NO_PARENT
        return tree

    def _demote(self, nodes: list[Node], lines: list[int], further: list[tuple[int, Edge, int]]) -> None:
        """A node has one parent. That is the first one, unless another would be left without children."""
        graph = TopologicalSorter({n: [node.parent] for n, node in enumerate(nodes)})
        for child, edge, _ in further:
            graph.add(child, edge.parent)
        try:
            graph.prepare()
        except CycleError as error:
            self._origin.cycle(nodes[error.args[1][0]], lines[error.args[1][0]])
        children = Counter(node.parent for node in nodes)
        for child, edge, line in further:
            node = nodes[child]
            if not children[edge.parent] and children[node.parent] > 1:
                children.update({edge.parent: 1, node.parent: -1})
                node.function, node.parent, edge = edge.label, edge.parent, Edge(node.function, node.parent, True)
            node.secondary += (edge,)
            self._origin.note_on_tree("further parents of a node, kept as secondary edges (search them with >~)", line)
