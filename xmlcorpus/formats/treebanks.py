"""A treebank as tagged text: its words, their annotation and the metadata, without the trees."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from xmlcorpus.formats import columns
from xmlcorpus.formats.reader import Blocks, Context
from xmlcorpus.formats.streams import PathArg
from xmlcorpus.formats.structure import Builder
from xmlcorpus.formats.trees.brackets import EMPTY_TAG, GAP, INDEX
from xmlcorpus.formats.trees.common import Origin
from xmlcorpus.formats.trees.reading import TreeFiles
from xmlcorpus.model.document import Event
from xmlcorpus.model.errors import DataError
from xmlcorpus.model.report import Report
from xmlcorpus.model.trees import Node, Tree

_SAMPLE = 500
_ORIGIN = re.compile(r"(\S+)\s+(.*)")


class _WordsOnly(Origin):
    def note_on_tree(self, what: str, line: int, count: int = 1) -> None:
        """The trees are not kept."""


class TreebankReader:
    """`files` is shared by all inputs, so that no file is read both on its own and as a part of another."""

    def __init__(self, head: str, context: Context, format: str, path: PathArg, files: TreeFiles) -> None:
        self._context, self._format, self._path, self._files = context, format, path, files
        sample: list[Node] = []
        # The head breaks off anywhere; what else is wrong shows when the file is read.
        with suppress(DataError):
            quiet = Origin(context.name, Report())
            for tree in islice(files.for_a_look(quiet.report).read([(1, head)], format, quiet, path), _SAMPLE):
                sample += self._words(tree)
        self._has_morph = any(node.morph for node in sample)
        given = (key for node in sample for key in node.attributes)
        self._keys = [key for key in dict.fromkeys(given) if format != "penn" or key not in (INDEX, GAP)]
        names = columns.from_headings(["word", "pos", "lemma", *["morph"] * self._has_morph, *self._keys])
        self.columns = columns.vetted(names, self._table(sample), context)

    def events(self, blocks: Blocks) -> Iterator[Event]:
        context, builder = self._context, Builder(self._context, self.columns)
        text: tuple[object, ...] | None = None
        origins: dict[str, str] = {}
        for tree in self._files.read(blocks, self._format, _WordsOnly(context.name, context.report), self._path):
            if text != (id(tree.header), tree.subcorpus):
                if text:
                    builder.close("text", None)
                text, header = (id(tree.header), tree.subcorpus), tree.header
                builder.open("text", _metadata(tree), None)
                rows = (_ORIGIN.fullmatch(row) for row in header.tables.get("ORIGIN", ()))
                origins = {row[1]: " ".join(row[2].replace("%%", "").split()) for row in rows if row}
            words = self._words(tree)
            self._note_losses(tree, words)
            builder.open("s", self._attributes(tree, origins), tree.line)
            if words:
                builder.tokens(self._table(words), tree.line)
            builder.close("s", tree.line)
            yield from builder.take()
        if text:
            builder.close("text", None)
        yield from builder.finish(None)

    def _words(self, tree: Tree) -> list[Node]:
        return [node for node in tree.nodes if node.word and node.word.strip() and not EMPTY_TAG.fullmatch(node.cat)]

    def _table(self, nodes: list[Node]) -> list[list[str]]:
        words = [(node.word or "").strip() for node in nodes]
        others = [[node.cat for node in nodes], [node.lemma for node in nodes]]
        others += [[node.morph for node in nodes]] * self._has_morph
        others += ([node.attributes.get(key, "") for node in nodes] for key in self._keys)
        return [words, *(columns.mark_missing(values, words) for values in others)]

    def _note_losses(self, tree: Tree, words: list[Node]) -> None:
        note = self._context.note
        note("empty elements such as traces dropped", tree.line, count=len(tree.words()) - len(words))
        for node in words:
            keys = [*node.attributes, *["morph"] * bool(node.morph and not self._has_morph)]
            for key in keys:
                if key not in self._keys and key not in (INDEX, GAP):
                    note(f"values of {key} dropped, which the first tokens of their file lack", tree.line)

    def _attributes(self, tree: Tree, origins: dict[str, str]) -> list[tuple[str, str]]:
        """Brackets know a tree only by its place, which is no id."""
        attributes = {"id": tree.id if self._format in ("export", "tiger") else "", **tree.attributes}
        attributes.setdefault("origin_name", origins.get(attributes.get("origin", ""), ""))
        attributes.setdefault("comment", " ".join(tree.comments))
        return [(key, value) for key, value in attributes.items() if value]


def _metadata(tree: Tree) -> list[tuple[str, str]]:
    header = tree.header
    found = {**header.meta, **header.corpus, "subcorpus": tree.subcorpus, "comment": " ".join(header.comments)}
    if tree.subcorpus and "id" in found:
        found["corpus_id"] = found.pop("id")
    return [(key, " ".join(value.split())) for key, value in found.items() if value.strip()]
