"""Reads NEGRA's export format, versions 3 and 4."""

import re
from collections.abc import Iterator

from xmlcorpus.formats.reader import Blocks
from xmlcorpus.formats.trees.common import MARK, Origin, unpack, value_of
from xmlcorpus.model.errors import DataError
from xmlcorpus.model.trees import NO_PARENT, Edge, Header, Node, Tree

SENTENCE_FIELDS = ("editor", "date", "origin")
COMMENT = "comment"
"""The attribute of a node that holds the comment on its line."""
TABLES = {"WORDTAG": "pos", "MORPHTAG": "morph", "NODETAG": "cat", "EDGETAG": "edgelabel", "SECEDGETAG": "secedgelabel"}
PHRASE = re.compile(r"#0*([5-9][0-9]{2}|[1-9][0-9]{3,8})")

_FIELD = re.compile(r"[^ \t]+")
_COMMENT = re.compile(r"(?:^|[ \t])%%")
_KEYWORD = re.compile(r"#(BOS|EOS|BOT|EOT|FORMAT)(?:[ \t]|$)")

_Line = tuple[int, list[str], str]


def fields_of(line: str) -> tuple[list[str], str]:
    """The fields of a line, and its comment."""
    if "%%" in line and (mark := _COMMENT.search(line)):
        return _FIELD.findall(line, 0, mark.start()), line[mark.end() :].strip()
    return _FIELD.findall(line), ""


class ExportReader:
    def __init__(self, origin: Origin) -> None:
        self._origin = origin
        self._header = Header("export")
        self._width = 0
        """The fields of a node without secondary edges: 5 in format 3, and 6 in format 4."""

    def trees(self, blocks: Blocks) -> Iterator[Tree]:
        lines = (
            (number, line)
            for first, block in blocks
            for number, raw in enumerate(block.split("\n"), first)
            if (line := (raw.replace("\xa0", " ") if raw.startswith("#") else raw).strip(" \t\xa0"))
        )
        comments = self._header.comments
        last: Tree | None = None
        for number, line in lines:
            fields, comment = fields_of(line)
            if not fields:
                comments.append(comment)
            elif fields[0] == "#BOS":
                if last:
                    yield last
                last = self._sentence(number, fields, [*(comments if last else ()), comment], lines)
                comments = []
            elif fields[0] == "#FORMAT":
                if fields[1:] not in (["3"], ["4"]):
                    self._origin.fail(f"'{line[:40]}' is not read; the formats are 3 and 4", number)
                self._width = int(fields[1]) + 2
            elif fields[0] == "#BOT" and len(fields) == 2:
                self._table(number, fields[1], lines)
            else:
                self._origin.fail(f"'{line[:40]}' stands outside a sentence; is a #BOS missing before it?", number)
        if last:
            last.comments += filter(None, comments)
            yield last

    def _table(self, start: int, name: str, lines: Iterator[tuple[int, str]]) -> None:
        # Files that were joined with `cat` have several headers. The trees that are read already keep theirs.
        if name in self._header.tables:
            self._header = Header("export")
        rows = self._header.tables[name] = []
        for _, line in lines:
            if keyword := _KEYWORD.match(line):
                if keyword[1] == "EOT":
                    return
                break
            rows.append(line)
            if name in TABLES and len(fields := fields_of(line)[0]) > 1 and not fields[0].startswith("-"):
                is_bound = name == "WORDTAG" and fields[2:3] in (["Y"], ["N"])
                self._header.labels.setdefault(TABLES[name], {})[fields[1]] = " ".join(fields[2 + is_bound :])
        self._origin.fail(f"the table {name} is not closed; add #EOT {name}", start)

    def _sentence(self, start: int, opening: list[str], comments: list[str], lines: Iterator[tuple[int, str]]) -> Tree:
        if len(opening) < 2:
            self._origin.fail("#BOS lacks the number of its sentence", start)
        tree = Tree([], opening[1], dict(zip(SENTENCE_FIELDS, opening[2:], strict=False)), header=self._header)
        tree.line = start
        comments.append(" ".join(opening[5:]))
        rows: list[_Line] = []
        for number, line in lines:
            fields, comment = fields_of(line)
            if not fields:
                comments.append(comment)
            elif fields[0] == "#BOS":
                break
            elif fields[0] == "#EOS":
                if fields[1:] not in ([], opening[1:2]):
                    self._origin.fail(f"'{line[:40]}' closes #BOS {opening[1]} of line {start}; mend one", number)
                self._nodes(tree, rows, start)
                for text in (*comments, comment):
                    if text.startswith(MARK + " {") and list(tree.attributes.values()) == ["0"] * 3:
                        tree.attributes.clear()  # Our writer has put these in for other tools.
                    if text and not unpack(text, tree):
                        tree.comments.append(text)
                return tree
            else:
                rows.append((number, self._mended(fields, line), comment))
                self._origin.check_size(len(rows), start)
        raise DataError(f"sentence {opening[1]} is not closed; add #EOS {opening[1]}", self._origin.name, start)

    def _mended(self, fields: list[str], line: str) -> list[str]:
        """A value may hold a blank if tabs part the fields, and a no-break space unless it stands for a blank."""
        if "\xa0" in line:
            fields = [field.strip("\xa0") or field for field in fields]
            if not self._fits(fields) and self._fits(spaced := fields_of(line.replace("\xa0", " "))[0]):
                return spaced
        if " " in line and line.count("\t") >= 4:
            tabbed = [field.strip(" ") for field in _COMMENT.split(line)[0].split("\t") if field.strip(" ")]
            if self._fits(tabbed):
                return tabbed
        return fields

    def _fits(self, fields: list[str]) -> bool:
        width = self._width or 6 - len(fields) % 2
        parents = fields[width - 1 :: 2]
        return len(fields) >= width and (len(fields) - width) % 2 == 0 and all(map(str.isdecimal, parents))

    def _nodes(self, tree: Tree, rows: list[_Line], start: int) -> None:
        for number, fields, _ in rows:
            self._width = self._width or 6 - len(fields) % 2
            if not self._fits(fields):
                names = "word, lemma," if self._width == 6 else "word,"
                self._origin.fail(
                    f"'{' '.join(fields)[:60]}' is no line of format {self._width - 2}: expected {names} tag, "
                    "morphology, edge label and the parent's number, then a label and a number for each secondary edge",
                    number,
                )
        width = self._width
        parents = {parent.lstrip("0") for _, fields, _ in rows for parent in fields[width - 1 :: 2]}
        # A hashtag such as #2021 is a word, unless it is some node's parent.
        last_word = max((n for n, row in enumerate(rows) if not PHRASE.fullmatch(row[1][0])), default=-1)
        words, phrases = [], []
        for n, row in enumerate(rows):
            if (found := PHRASE.fullmatch(row[1][0])) and (
                found[1] in parents or (n > last_word and len(found[1]) == 3)
            ):
                phrases.append((found[1], row))
            else:
                words.append(("", row))
        places = {"": NO_PARENT}
        for n, (name, (number, _, _)) in enumerate(phrases, len(words)):
            if places.setdefault(name, n) != n:
                self._origin.fail(f"#{name} stands twice in sentence {tree.id}; give one another number", number)
        for n, (name, (number, fields, comment)) in enumerate(words + phrases, 1):
            try:
                above = [places[parent.lstrip("0")] for parent in fields[width - 1 :: 2]]
            except KeyError as error:
                self._origin.fail(f"the parent {error.args[0]} is missing: sentence {tree.id} has no such line", number)
            cat, morph, function = map(value_of, fields[width - 4 : width - 1])
            lemma = value_of(fields[1]) if width == 6 else ""
            node = Node(cat, None if name else fields[0], above[0], function, lemma, morph, name or str(n))
            if len(above) > 1:
                if NO_PARENT in above[1:]:
                    self._origin.fail("a secondary edge leads to 0, which is no node; take it out", number)
                node.secondary = tuple(map(Edge, map(value_of, fields[width::2]), above[1:]))
            if comment:
                node.attributes[COMMENT] = comment
            tree.nodes.append(node)
        self._origin.check_cycles(tree.nodes, [row[0] for _, row in words + phrases])
