"""A CWB corpus back to nested XML or a vertical file."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xmlcorpus.cwb.elements import Layer, layers_of, outermost_first
from xmlcorpus.cwb.registry import Folders
from xmlcorpus.formats import vrtwriter, xmlwriter
from xmlcorpus.formats.markup import attribute, escaped
from xmlcorpus.formats.reader import Context, clean
from xmlcorpus.formats.streams import PathArg, open_output, plain_name
from xmlcorpus.formats.taglines import xml_name
from xmlcorpus.lexical.tokenizer import tokenize
from xmlcorpus.model.corpus import Column, Corpus
from xmlcorpus.model.errors import UsageError, unknown
from xmlcorpus.model.report import Progress, Report, no_progress
from xmlcorpus.pipeline import corpora

FORMATS = ("xml", "vrt")
_FIRST = ("word", "pos", "lemma")
Strings = NDArray[Any]


def decode(
    corpus: PathArg,
    output: PathArg,
    *,
    registry: Folders = None,
    format: str | None = None,
    progress: Progress = no_progress,
) -> Report:
    """Write a CWB corpus as nested XML or as a vertical file, with np, np1 and np2 as one element again.

    `corpus` is a registry file, or a name in the folder `registry`, by default that of CORPUS_REGISTRY. `format` is
    `vrt` for an output that ends in `.vrt`, and else `xml`.
    """
    format = format or ("vrt" if plain_name(output).suffix.lower() == ".vrt" else "xml")
    if format not in FORMATS:
        raise UsageError(unknown("format", format, FORMATS))
    opened, report = corpora.named_corpus(corpus, registry), Report()
    writer = (_Xml if format == "xml" else _Vertical)(opened, report)
    with open_output(output) as stream:
        stream.write(writer.header)
        for start in range(0, opened.size, corpora.WINDOW):
            stop = min(start + corpora.WINDOW, opened.size)
            stream.write(writer.text(start, stop).encode())
            progress("decoding", stop, opened.size)
        stream.write(writer.footer)
    sentence = corpora.sentence_name(writer.layers)
    report.tokens = opened.size
    report.sentences = sum(len(layer.regions) for layer in writer.layers if layer.name == sentence)
    return report


class _Writer:
    header: bytes
    footer: bytes
    layers: list[Layer]
    cells: list[tuple[Strings, Column]]
    """For each column the text of each value, with what stands before and after it."""

    def __init__(self, corpus: Corpus) -> None:
        self.sets = [name for name, column in corpus.columns.items() if corpora.is_set_column(column)]

    def value(self, text: str) -> str:
        return text

    def tag_name(self, layer: Layer) -> str:
        return layer.name

    def breaks(self, layer: Layer, part: slice, *, closes: bool) -> Iterator[str]:
        """What follows each tag."""
        return iter(["\n"] * (part.stop - part.start))

    def text(self, start: int, stop: int) -> str:
        rows = zip(*(texts[column.ids[start:stop]].tolist() for texts, column in self.cells), strict=True)
        tokens = np.fromiter(map("".join, rows), object, stop - start)
        chosen, order, places = corpora.tags_between(self.layers, start, stop)
        tags: list[str] = []
        for layer, opening, closing in zip(self.layers, chosen[::2], chosen[1::2], strict=True):
            tags += map("{}>{}".format, self._start_tags(layer, opening), self.breaks(layer, opening, closes=False))
            tags += map(f"</{self.tag_name(layer)}>".__add__, self.breaks(layer, closing, closes=True))
        return "".join(np.insert(tokens, places - start, np.array(tags, object)[order]).tolist())

    def _start_tags(self, layer: Layer, part: slice) -> Iterator[str]:
        pieces = [["<" + self.tag_name(layer)] * (part.stop - part.start)]
        own = [] if layer.regions.values is None else [("", layer.regions.values)]
        for key, column in [*own, *layer.attributes.items()]:
            used, numbers = np.unique(column.ids[part], return_inverse=True)
            texts = [self._attributes(layer, key, self.value(column.lexicon.strings[n])) for n in used.tolist()]
            pieces.append(np.array(texts, object)[numbers].tolist())
        return map("".join, zip(*pieces, strict=True))

    def _attributes(self, layer: Layer, key: str, value: str) -> str:
        if key:
            return attribute(xml_name(key), value) if value else ""
        pairs = {xml_name(key): value for key, value in corpora.own_attributes(layer.name, value)}
        return "".join(attribute(key, value) for key, value in pairs.items() if key not in layer.attributes)


class _Vertical(_Writer):
    def __init__(self, corpus: Corpus, report: Report) -> None:
        super().__init__(corpus)
        names = sorted(corpus.columns, key=lambda name: name != "word")
        self.header, self.footer = vrtwriter.header(names, self.sets), b""
        layers = layers_of(corpus.regions)
        self.layers = outermost_first(layers, corpora.sentence_name(layers))
        self.cells = []
        for name in names:
            column, after = corpus.columns[name], "\n" if name == names[-1] else "\t"
            self.cells.append((np.array([escaped(value) + after for value in column.lexicon.strings], object), column))


class _Xml(_Writer):
    def __init__(self, corpus: Corpus, report: Report) -> None:
        super().__init__(corpus)
        self._context = Context(corpus.name, report, tokenize)
        names = [*_FIRST, *(name for name in corpus.columns if name not in _FIRST)]
        self.header, self.footer = xmlwriter.header(names, self.sets), xmlwriter.FOOTER
        layers = layers_of(corpus.regions)
        self._sentence = corpora.sentence_name(layers)
        # The metadata of the root were stored as those of a region over all tokens.
        for root in [layer for layer in layers if layer.name == "corpus"][:1]:
            if (root.regions.ends - root.regions.starts + 1).tolist() == [corpus.size]:
                metadata = next(self._start_tags(root, slice(0, 1))).removeprefix("<corpus")
                self.header = self.header.removesuffix(b">\n") + f"{metadata}>\n".encode()
                layers = [layer for layer in layers if layer is not root]
        self.layers = corpora.tree_layers(corpus, layers, report)
        self._rank = next(n for n, layer in enumerate(self.layers) if layer.name == self._sentence)
        self.cells = [self._cell(corpus, name, names) for name in names]
        for layer in self.layers:
            if self.tag_name(layer) != layer.name:
                report.note("elements renamed to fit the XML format", len(layer.regions), repr(layer.name))

    def _cell(self, corpus: Corpus, name: str, names: Sequence[str]) -> tuple[Strings, Column]:
        before, after = "<t>" * (name == names[0]), "</t>" * (name == names[-1])
        column = corpus.columns[name if name in corpus.columns else "word"]
        if name not in corpus.columns:
            self._context.report.note("columns that the XML needs and the corpus lacks, left empty", example=name)
        undefined = corpora.UNDEFINED if name != "word" else None
        values = (self.value(v) if name in corpus.columns and v != undefined else "" for v in column.lexicon.strings)
        return np.array([f"{before}<a>{escaped(value)}</a>{after}" for value in values], object), column

    def value(self, text: str) -> str:
        return clean(text, None, self._context)

    def tag_name(self, layer: Layer) -> str:
        return "s" if layer.name == self._sentence else layer.name + "_" * (layer.name in ("a", "t"))

    def breaks(self, layer: Layer, part: slice, *, closes: bool) -> Iterator[str]:
        """A sentence is one line, and so is each tag outside."""
        sentences = self.layers[self._rank].regions
        starts, ends = layer.regions.starts[part], layer.regions.ends[part]
        around = sentences.around(starts)
        longer = ends - starts - (sentences.ends[around] - sentences.starts[around])
        rank = next(n for n, other in enumerate(self.layers) if other is layer)
        outside = (longer > 0) | ((longer == 0) & (rank < self._rank + closes))
        return map(("", "\n").__getitem__, outside.tolist())
