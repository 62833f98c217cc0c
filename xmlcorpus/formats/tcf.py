"""WebLicht's Text Corpus Format. Its layers point at the tokens, so a file is read whole."""

import unicodedata
from collections.abc import Iterator
from itertools import pairwise
from xml.etree.ElementTree import Element, TreeBuilder

from xmlcorpus.formats import columns
from xmlcorpus.formats.headers import metadata
from xmlcorpus.formats.reader import Blocks, Context, fit_for_xml, quoted, tidied
from xmlcorpus.formats.structure import MAX_DEPTH, Builder, sentence_ends
from xmlcorpus.formats.text import TextReader
from xmlcorpus.formats.xmlparser import XmlParser, is_xml_matter, local_name
from xmlcorpus.model.document import Close, Event, Open
from xmlcorpus.model.errors import DataError
from xmlcorpus.model.report import Report

MAX_SIZE = 100_000_000

_READ = "text tokens sentences lemmas POStags morphology depparsing namedEntities orthography textstructure"
_LAYERS = frozenset(_READ.split())
# As in CoNLL-U, so that --trust-morphology understands them.
_FEATURES = {
    "case": {"nominative": "Nom", "genitive": "Gen", "dative": "Dat", "accusative": "Acc"},
    "gender": {"masculine": "Masc", "feminine": "Fem", "neuter": "Neut"},
    "number": {"singular": "Sing", "plural": "Plur"},
}


class TcfReader:
    """`head` must be all of the file."""

    def __init__(self, head: str, context: Context) -> None:
        self._context = context
        document = _Document([(1, head)], Context(context.name, Report(), context.segment, None, context.skip_bad))
        self._names = list(document.table)
        self.columns = columns.vetted(self._names, list(document.table.values()), context)
        if not document.table["word"]:
            self.columns = ["word", "class"]

    def events(self, blocks: Blocks) -> Iterator[Event]:
        document = _Document(blocks, self._context)
        builder = Builder(self._context, self.columns)
        builder.open("text", document.metadata.items(), 1)
        if document.table["word"]:
            yield from document.sentences(builder, self._names)
            builder.close("text", None)
            yield from builder.finish(None)
        else:
            yield from (event for event in builder.take() if isinstance(event, Open))
            yield from TextReader(document.text, self._context, tags=False).events([(1, document.text)])
            yield Close("text")


class _Document:
    """An entry of a layer is taken in as soon as it is whole, so that no tree of the file is built."""

    def __init__(self, blocks: Blocks, context: Context) -> None:
        self._context = context
        self.metadata: dict[str, str] = {}
        self.text = ""
        self.table: dict[str, list[str]] = {"word": []}
        self._places: dict[str, int] = {}
        self._lines: list[int] = []
        self._sentences: dict[int, tuple[int, str]] = {}
        self._paragraphs: list[tuple[int, int]] = []
        self._entities: dict[int, tuple[int, str]] = {}
        self._heads: dict[int, int] = {}
        self._faults: dict[int, tuple[str, int]] = {}
        self._left_out: dict[str, None] = {}
        self._tree, self._open = TreeBuilder(), list[Element]()
        self._parser = XmlParser(context, self._start, self._end, self._tree.data)
        for _ in self._parser.feed((line, fit_for_xml(block, line, context)) for line, block in blocks):
            pass
        if self._left_out:
            example = f"{', '.join(self._left_out)} in {context.name}"
            context.report.note("layers of TCF left out", len(self._left_out), example)
        for values in self.table.values():
            values += [""] * (len(self._lines) - len(values))

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        name = local_name(name)
        if not self._open and name != "D-Spin":
            self._parser.fail(f"the root is <{name}>, not <D-Spin>; check --format")
        if len(self._open) >= MAX_DEPTH:
            self._parser.fail(f"<{name}> is nested more than {MAX_DEPTH} deep; add the missing end tags")
        own = {key: _nfc(value) for key, value in attributes.items() if not is_xml_matter(key)}
        self._open.append(self._tree.start(name, own))
        if name == "TextCorpus":
            self.metadata |= own
        elif len(self._open) == 2 and name != "MetaData":
            self._left_out[name] = None
        elif len(self._open) == 3 and self._open[1].tag == "TextCorpus":
            if name not in _LAYERS:
                self._left_out[name] = None
            elif tagset := own.get("tagset") or own.get("type"):
                self.metadata[f"{name}_tagset"] = tagset

    def _end(self, name: str) -> None:
        element = self._tree.end(self._open.pop().tag)
        path = [above.tag for above in self._open[1:]]
        if element.tag == "MetaData" and not path:
            self.metadata |= metadata(element)
        elif path == ["TextCorpus"] and element.tag == "text":
            self.text = element.text or ""
        elif len(path) == 2 and path[0] == "TextCorpus":
            self._entry(path[1], element)
            del self._open[-1][:]

    def _entry(self, layer: str, entry: Element) -> None:
        text, line = (entry.text or "").strip(" \t\n\r"), self._parser.line
        if layer == "tokens":
            at = len(self._lines)
            self._lines.append(line)
            self._set("word", [at], text)
            if not text:
                self._faults[at] = "the token has no word; fill it in or take it out", line
            if "ID" in entry.attrib and self._places.setdefault(entry.attrib["ID"], at) != at:
                self._parser.fail(f"the ID {quoted(entry.attrib['ID'])} stands twice; give each token its own")
        elif layer in ("lemmas", "POStags"):
            self._set("lemma" if layer == "lemmas" else "pos", self._tokens(entry, "tokenIDs"), text)
        elif layer == "morphology":
            self._set("morph", self._tokens(entry, "tokenIDs"), _morphology(entry))
        elif layer == "orthography" and entry.get("operation", "replace") == "replace":
            self._set("norm", self._tokens(entry, "tokenIDs"), text)
        elif layer == "depparsing":
            for dependency in entry.iter("dependency"):
                tokens, heads = self._tokens(dependency, "depIDs", True), self._tokens(dependency, "govIDs", True)
                self._set("dephead", tokens, "0" if "govIDs" not in dependency.attrib else "")
                self._set("deprel", tokens, dependency.get("func", ""))
                self._heads |= {token: heads[0] for token in tokens if heads and token not in self._heads}
        elif layer in ("sentences", "namedEntities"):
            self._stretch(layer, entry, sorted(set(self._tokens(entry, "tokenIDs"))))
        elif layer == "textstructure" and entry.get("type") in ("paragraph", "p"):
            if (first := self._tokens(entry, "start")) and (last := self._tokens(entry, "end")):
                self._paragraphs.append((first[0], last[0] + 1))
        elif layer in _LAYERS:
            self._left_out[f"{layer} ({entry.get('type') or entry.get('operation') or entry.tag})"] = None

    def _tokens(self, entry: Element, key: str, may_be_empty_nodes: bool = False) -> list[int]:
        ids = entry.get(key, "").split()
        known = [self._places[name] for name in ids if name in self._places]
        if len(known) < len(ids) and not may_be_empty_nodes:
            name = next(name for name in ids if name not in self._places)
            problem = f"<{entry.tag}> points at {quoted(name)}, which is no token before it; mend its {key}"
            if not known:
                self._parser.fail(problem)
            self._faults[known[0]] = problem, self._parser.line
        return known

    def _set(self, name: str, tokens: list[int], value: str) -> None:
        values = self.table.setdefault(name, [])
        [value] = tidied([_nfc(value.replace("\n", " ").replace("\t", " "))], self._parser.line, self._context)
        for at in tokens:
            values += [""] * (at + 1 - len(values))
            if values[at]:
                self._context.note(f"further values of {name} for one token left out", self._parser.line, value)
            elif name == "word" or value not in columns.MISSING or value == self.table["word"][at]:
                values[at] = value

    def _stretch(self, layer: str, entry: Element, tokens: list[int]) -> None:
        if not tokens:
            return
        first, stop, line = tokens[0], tokens[-1] + 1, self._parser.line
        if layer == "sentences":
            if stop - first != len(tokens) or first in self._sentences:
                self._faults[first] = "the sentence has a gap or overlaps another; mend its tokenIDs", line
            self._sentences[first] = stop, entry.get("ID", "")
        elif stop - first != len(tokens) or first in self._entities:
            self._note_entity(first)
        else:
            self._entities[first] = stop, entry.get("class", "")

    def _note_entity(self, first: int) -> None:
        what = "named entities left out, since they have a gap or overlap another or the end of a sentence"
        self._context.note(what, self._lines[first], self.table["word"][first])

    def _edges(self) -> list[int]:
        words = self.table["word"]
        if not self._sentences:
            ends = sentence_ends([word or "?" for word in words])
            return sorted({0, *ends, *(edge for pair in self._paragraphs for edge in pair), len(words)})
        edges = sorted({0, len(words), *self._sentences, *(stop for stop, _ in self._sentences.values())})
        for start, stop in pairwise(edges):
            if start not in self._sentences:
                what = "tokens outside any <sentence>, put into sentences of their own"
                self._context.note(what, self._lines[start], words[start], stop - start)
            elif self._sentences[start][0] != stop:
                message = "the sentence that starts with this token overlaps another; mend its tokenIDs"
                raise DataError(message, self._context.name, self._lines[start])
        return edges

    def sentences(self, builder: Builder, names: list[str]) -> Iterator[Event]:
        edges = self._edges()
        inner = set(edges)
        paragraphs = {first: stop for first, stop in self._paragraphs if first < stop and {first, stop} <= inner}
        written = paragraph_end = 0
        for start, stop in pairwise(edges):
            line = self._lines[start]
            if start in paragraphs and start >= paragraph_end:
                builder.open("p", (), line)
                paragraph_end, written = paragraphs[start], written + 1
            name = self._sentences.get(start, (0, ""))[1]
            builder.open("s", [("id", name)] if name else (), line)
            self._annotate(builder, start, stop)
            builder.tokens([self.table[name][start:stop] for name in names], line)
            builder.close("s", line)
            if stop == paragraph_end:
                builder.close("p", line)
            yield from builder.take()
        what = "paragraphs left out, since they overlap another or a sentence"
        self._context.note(what, count=len(self._paragraphs) - written)

    def _annotate(self, builder: Builder, start: int, stop: int) -> None:
        free = start
        for at in range(start, stop):
            if at in self._faults:
                builder.bad(*self._faults[at])
            if start <= self._heads.get(at, -1) < stop:
                self.table["dephead"][at] = str(self._heads[at] - start + 1)
            if at in self._entities:
                after, kind = self._entities[at]
                if at < free or after > stop:
                    self._note_entity(at)
                else:
                    builder.span("ne", {"class": kind}, at - start, after - start, self._lines[at])
                    free = after


def _nfc(text: str) -> str:
    return unicodedata.normalize("NFC", text)


def _morphology(analysis: Element) -> str:
    features = []
    for feature in analysis.iterfind("tag[1]//f"):
        name, value = feature.get("name", ""), "_".join((feature.text or "").split())
        if value in _FEATURES.get(name, ()):
            name, value = name.title(), _FEATURES[name][value]
        features += [f"{name}={value}"] * bool(value)
    return "|".join(features)
