"""Reads our own XML as trees. The root is `s`, and the child that holds a phrase's head has the function `HD`."""

import unicodedata
from collections.abc import Iterator

from xmlcorpus.formats.reader import Blocks
from xmlcorpus.formats.trees.common import MAX_NODES, Origin, unclosed, value_of
from xmlcorpus.formats.xmlparser import XmlParser
from xmlcorpus.model.trees import NO_PARENT, Header, Node, Tree

HEAD = "HD"
_FIELDS = frozenset({"koord", "lv", "vf", "lk", "mf", "rk", "nf"})
_PARSE_FIRST = "this is neither TIGER-XML nor the XML that `xmlcorpus parse` writes"
_MOST_KNOWN = 50_000

_Values = tuple[str, str, str, str, dict[str, str]]


class NestedReader:
    def __init__(self, origin: Origin) -> None:
        self._origin = origin
        self._header = Header("xml")
        self._columns = ["word", "pos", "lemma", "agr"]
        self._done: list[Tree] = []
        self._metadata: list[dict[str, str]] = [{}]
        self._tree, self._start_line = Tree([]), 0
        self._words: list[Node] = []
        self._phrases: list[Node] = []
        # For each open element of the sentence, its place in `_phrases` and its first word. Inline markup is no node:
        # it repeats the place of its parent, with None.
        self._open: list[tuple[int, int | None]] = []
        self._cells: list[str] | None = None
        self._known: dict[tuple[str, ...], _Values] = {}
        self._xml = XmlParser(origin, self._start, self._end, self._characters)
        self._parser = self._xml.expat

    def trees(self, blocks: Blocks) -> Iterator[Tree]:
        for _ in self._xml.feed(blocks, lambda: unclosed(self._tree) if self._open else ""):
            done, self._done = self._done, []
            yield from done

    def _characters(self, text: str) -> None:
        if self._cells:
            self._cells[-1] += text
        elif self._open and text.strip():
            self._origin.fail(f"'{text.strip()[:40]}' stands outside a token: {_PARSE_FIRST}", self._start_line)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        if self._cells is not None:
            if name != "a":
                self._origin.fail(f"<{name}> stands inside a token: {_PARSE_FIRST}", self._parser.CurrentLineNumber)
            self._cells.append("")
        elif not self._open:
            self._start_outside(name, attributes)
        elif name == "t":
            self._cells = []
        elif name in _FIELDS or ("f" in attributes and "h" in attributes):
            self._open.append((len(self._phrases), len(self._words)))
            own = {key: value.strip() for key, value in attributes.items() if value}
            if self._xml.has_references:
                own = {key: unicodedata.normalize("NFC", value) for key, value in own.items()}
            self._phrases.append(Node(name, None, self._open[-2][0], "", "", "", "", own))
        elif name == "s":
            self._origin.fail(f"sentence {self._tree.id} is not closed; add </s>", self._start_line)
        else:
            self._open.append((self._open[-1][0], None))
            self._origin.note(f"<{name}> elements inside sentences, which are no nodes", self._parser.CurrentLineNumber)

    def _start_outside(self, name: str, attributes: dict[str, str]) -> None:
        line = self._parser.CurrentLineNumber
        if name == "t":
            self._origin.fail("a token <t> stands outside any sentence; put it into an <s>", line)
        if name == "s":
            self._tree = Tree([], attributes.pop("id", ""), self._metadata[-1] | attributes, header=self._header)
            self._words, self._phrases, self._open, self._start_line = [], [Node("s")], [(0, 0)], line
            self._tree.line = line
            return
        if name == "corpus" and "attributes" in attributes:
            self._columns = attributes.pop("attributes").replace("/", "").split()
            self._known.clear()
        self._metadata.append(self._metadata[-1] | {f"{name}_{key}": value for key, value in attributes.items()})

    def _end(self, name: str) -> None:
        if self._cells is not None:
            if name == "t":
                self._words.append(self._word(self._cells))
                self._cells = None
        elif not self._open:
            self._metadata.pop()
        else:
            place, first = self._open.pop()
            if not self._open:
                self._done.append(self._finished())
            elif first is not None:
                self._mark_head(place, first)

    def _word(self, cells: list[str]) -> Node:
        if not 0 < len(cells) <= len(self._columns):
            message = f"the token has {len(cells)} <a> for the columns {' '.join(self._columns)}; mend it"
            self._origin.fail(message, self._parser.CurrentLineNumber)
        if len(self._words) + len(self._phrases) > MAX_NODES:
            self._origin.check_size(len(self._words) + len(self._phrases), self._start_line)
        # Most words have been seen before.
        if (values := self._known.get(key := tuple(cells))) is None:
            if len(self._known) == _MOST_KNOWN:
                self._known.clear()
            values = self._known[key] = self._values(cells)
        tag, word, lemma, morph, own = values
        return Node(tag, word, self._open[-1][0], "", lemma, morph, "", own.copy())

    def _values(self, cells: list[str]) -> _Values:
        own = {
            name: unicodedata.normalize("NFC", value)
            for name, cell in zip(self._columns, cells, strict=False)
            if (value := cell.strip(" \t\n"))
        }
        take = own.pop
        return take("pos", ""), take("word", ""), value_of(take("lemma", "")), value_of(take("morph", "")), own

    def _mark_head(self, place: int, first: int) -> None:
        if not (attributes := self._phrases[place].attributes):
            return
        count = len(self._words) - first
        number = attributes.pop("head", "")
        if number.isdecimal() and len(number) < 9 and 0 < int(number) <= count:
            node = self._words[first + int(number) - 1]
        else:
            lemma = attributes.get("h", "")
            fitting = [word for word in self._words[first:] if lemma and word.lemma in (lemma, lemma.partition(":")[0])]
            if not fitting:
                return
            node = min(fitting, key=lambda word: word.parent != place)
        while node.parent != place:
            node = self._phrases[node.parent]
        node.function = HEAD

    def _finished(self) -> Tree:
        self._tree.nodes = self._words + self._phrases
        for node in self._tree.nodes:
            if node.parent != NO_PARENT:
                node.parent += len(self._words)
        return self._tree
