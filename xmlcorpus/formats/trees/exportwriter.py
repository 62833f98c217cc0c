"""Writes NEGRA's export format 4, in UTF-8."""

import re
import shutil
import tempfile
from collections.abc import Iterable
from itertools import count
from typing import IO

from xmlcorpus.formats.trees.common import MARK, NONE, note_lost, note_lost_attributes, packed
from xmlcorpus.formats.trees.export import COMMENT, PHRASE, SENTENCE_FIELDS, TABLES, fields_of
from xmlcorpus.model.report import Report
from xmlcorpus.model.trees import NO_PARENT, Header, Shape, Tree

_FORMAT = "the export format"
_BLANK = re.compile(r"[ \t\n\r]")
_KEYWORD = re.compile(r"#(?:BOS|EOS)|#0*[5-9][0-9]{2}")
_NUMBER = re.compile(r"s?(0|[1-9][0-9]{0,8})")


def write_export(trees: Iterable[Tree], stream: IO[bytes], report: Report) -> None:
    """The header comes first but is known last, so the sentences wait in a temporary file."""
    head, ids = _Head(), _Ids()
    with tempfile.SpooledTemporaryFile(1 << 24) as body:
        for tree in trees:
            renumbered = head.add(tree.header)
            id = ids.take(tree)
            lines = [_opening(tree, id, renumbered), *_nodes(tree, report), f"#EOS {id}\n"]
            body.write("\n".join(lines).encode())
        stream.write(head.text().encode())
        body.seek(0)
        shutil.copyfileobj(body, stream)


class _Ids:
    """Other tools want numbers, each of them once."""

    def __init__(self) -> None:
        self._taken: set[str] = set()
        self._numbers = map(str, count(1))

    def take(self, tree: Tree) -> str:
        number = _NUMBER.fullmatch(tree.id)
        id = number[1] if number else ""
        while not id or id in self._taken:
            id = next(self._numbers)
        self._taken.add(id)
        return id


class _Head:
    """The headers of several files as one."""

    def __init__(self) -> None:
        self._comments: dict[str, None] = {}
        self._tables: dict[str, dict[str, str]] = {}
        self._last: tuple[Header, dict[tuple[str, str], str]] | None = None

    def add(self, header: Header) -> dict[tuple[str, str], str]:
        """Gives, by table and number, the rows that had to take another number."""
        if self._last is None or self._last[0] is not header:
            meta = (f"{name}: {value}" for name, value in header.meta.items())
            self._comments |= dict.fromkeys(" ".join(line.splitlines()) for line in (*header.comments, *meta))
            moved = {}
            for name, rows in (header.tables or _tables_of(header)).items():
                table = self._tables.setdefault(name, {})
                for row in rows:
                    number, rest = re.split(r"(?=[ \t]|$)", row, maxsplit=1)
                    if table.setdefault(number, rest) != rest:
                        same = (other for other, known in table.items() if known == rest)
                        new = next(same, None) or next(n for n in map(str, count(1)) if n not in table)
                        table[new], moved[name, number] = rest, new
            self._last = header, moved
        return self._last[1]

    def text(self) -> str:
        lines = [*(f"%% {comment}".rstrip() for comment in self._comments), "#FORMAT 4"]
        for name, table in self._tables.items():
            lines += [f"#BOT {name}", *(number + rest for number, rest in table.items()), f"#EOT {name}"]
        return "\n".join(lines) + "\n"


def _tables_of(header: Header) -> dict[str, list[str]]:
    tables = {}
    for name, feature in TABLES.items():
        if labels := header.labels.get(feature):
            bound = ["Y"] * (name == "WORDTAG")
            tables[name] = [
                "\t".join([str(n), _BLANK.sub("_", label) or NONE, *bound, " ".join(meaning.split())]).rstrip()
                for n, (label, meaning) in enumerate(labels.items(), 1)
            ]
    return tables


def _opening(tree: Tree, id: str, renumbered: dict[tuple[str, str], str]) -> str:
    attributes = dict(tree.attributes)
    fits = all(re.fullmatch(r"-?[0-9]+", attributes.get(name, "")) for name in SENTENCE_FIELDS)
    own = {name: attributes.pop(name) for name in SENTENCE_FIELDS} if fits else {}
    fields = [renumbered.get((name.upper(), value), value) for name, value in own.items()]
    kept = packed(id=tree.id if tree.id != id else "", attributes=attributes)
    if not fields and (kept or tree.header.format != "export"):
        fields, kept = ["0"] * 3, kept or MARK + " {}"
    # Other tools take every line of a sentence for a node, so all comments share the first line.
    if len(tree.comments) > (not kept) or any(len(comment.splitlines()) != 1 for comment in tree.comments):
        kept = packed(id=tree.id if tree.id != id else "", attributes=attributes, comments=tree.comments)
    return " ".join(["#BOS", id, *fields, *(f"%% {text}" for text in ([kept] if kept else tree.comments))])


def _numbers(tree: Tree, shape: Shape) -> dict[int, str]:
    """Phrases keep the numbers that they have, or are numbered from the bottom up."""
    words = tree.words()
    own = {n: tree.nodes[n].id.rpartition("_")[2] for n in range(len(words), len(tree.nodes))}
    if len(set(own.values())) == len(own) and all(re.fullmatch("[5-9][0-9]{2}", number) for number in own.values()):
        return own
    heights = [0] * len(tree.nodes)
    for n in reversed(shape.preorder):
        heights[n] = 1 + max((heights[child] for child in shape.children[n]), default=0)
    order = sorted(own, key=lambda n: (heights[n], shape.first[n]))
    return dict(zip(order, map(str, count(500)), strict=False))


def _nodes(tree: Tree, report: Report) -> list[str]:
    numbers = _numbers(tree, tree.shape())
    note_lost_attributes(report, _FORMAT, tree, kept=COMMENT)
    taken = set(numbers.values())
    lines = []
    for n in (*range(len(tree.nodes) - len(numbers)), *numbers):
        node = tree.nodes[n]
        fields = [node.word or "", node.lemma, node.cat, node.morph, node.function]
        fields.append("0" if node.parent == NO_PARENT else numbers[node.parent])
        for edge in node.secondary:
            if edge.parent in numbers:
                fields += [edge.label, numbers[edge.parent]]
                report.note("further parents written as secondary edges", edge.was_primary, f"sentence {tree.id}")
            else:
                note_lost(report, "secondary edges that lead to a word", _FORMAT, tree)
        fields = [field or NONE for field in fields]
        word = fields[0]
        if word[0] == "#" and (_KEYWORD.fullmatch(word) or ((found := PHRASE.fullmatch(word)) and found[1] in taken)):
            fields[0] = "\\" + word
        line = "\t".join(fields)
        if fields_of(line) != (fields, "") or "\n" in line or "\r" in line:
            fields = [re.sub("^%%", r"\\%%", _BLANK.sub("_", field)) for field in fields]
        if node.word is None:
            fields[0] = "#" + numbers[n]
        if node.word == "" or (node.word and fields[0] != word) or "\t".join(fields[1:]) != line.partition("\t")[2]:
            what = f"values that {_FORMAT} cannot hold: an empty word became --, a blank _, and #500 or %% got a \\"
            report.note(what, example=f"sentence {tree.id}")
        comment = " ".join(node.attributes.get(COMMENT, "").splitlines())
        lines.append("\t".join(fields) + (f"\t%% {comment}" if comment else ""))
    return lines
