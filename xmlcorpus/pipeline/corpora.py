"""A CWB corpus as a source of text: found by its name or registry file, with tags made from its regions."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from xmlcorpus.cwb.elements import ANALYSIS, Layer, layers_of, outermost_first, well_nested
from xmlcorpus.cwb.reader import open_corpus
from xmlcorpus.cwb.registry import CORPUS_ID, Folders, registry_files
from xmlcorpus.formats import columns
from xmlcorpus.formats.reader import Blocks, Context, clean
from xmlcorpus.formats.streams import PathArg
from xmlcorpus.formats.structure import MAX_UNMARKED, SENTENCE_NAMES, Builder, sentence_ends
from xmlcorpus.formats.taglines import parse_tag
from xmlcorpus.model.corpus import Column, Corpus, Ints, Lexicon, Regions
from xmlcorpus.model.document import Event
from xmlcorpus.model.featureset import is_set
from xmlcorpus.model.report import Progress, Report

UNDEFINED = "__UNDEF__"
WINDOW = 1 << 16
_SAMPLE = 10_000
_ENTRY = re.compile(rb"(?m)\A(?=(?s:.*)^ATTRIBUTE\s+word\b)(?s:.*)^(?:HOME|PATH)\s+\S")


def is_registry_file(path: PathArg) -> bool:
    try:
        path = Path(path)
        small = CORPUS_ID.fullmatch(path.name) and path.is_file() and path.stat().st_size < 1 << 20
        return bool(small and _ENTRY.match(path.read_bytes()))
    except OSError:
        return False


def _find_corpus(given: PathArg) -> Corpus | None:
    """The corpus of a registry file; or, if there is no such file, that of a NAME in CORPUS_REGISTRY."""
    name = os.fspath(given)
    if is_registry_file(name):
        return open_corpus(Path(name).name, Path(name).parent)
    listed = name.isupper() and not os.path.lexists(name) and os.environ.get("CORPUS_REGISTRY")
    return open_corpus(name) if listed and name.lower() in registry_files(None) else None


def named_corpus(given: PathArg, registry: Folders) -> Corpus:
    path = Path(given)
    if registry is None and (len(path.parts) > 1 or is_registry_file(path)):
        return open_corpus(path.name, path.parent)
    return open_corpus(os.fspath(given), registry)


def is_set_column(column: Column) -> bool:
    return all(map(is_set, column.lexicon.strings))


def sentence_name(layers: Sequence[Layer]) -> str:
    names = {layer.name for layer in layers}
    return "s" if "s" in names else min(names & SENTENCE_NAMES, default="s")


def tree_layers(corpus: Corpus, layers: Sequence[Layer], report: Report) -> list[Layer]:
    """The layers as XML can hold them: no two regions cross, and every token lies in a sentence."""
    name = sentence_name(layers)
    layers = list(layers)
    if not any(layer.name == name for layer in layers):
        layers.append(Layer(name, Regions(np.empty(0, np.int32), np.empty(0, np.int32))))
    at = next(n for n, layer in enumerate(layers) if layer.name == name)
    walls = [layer.regions for layer in layers if layer.name in ("text", "p")]
    layers[at] = _with_gaps_filled(layers[at], walls, corpus.columns["word"], report)
    return well_nested(outermost_first(layers, name), name, report)


def _with_gaps_filled(sentences: Layer, walls: Sequence[Regions], words: Column, report: Report) -> Layer:
    regions = sentences.regions
    bounds = [np.array([0, len(words)]), *(b for r in (regions, *walls) for b in (r.starts, r.ends + 1))]
    edges = np.unique(np.concatenate(bounds))
    outside = regions.around(edges[:-1]) < 0
    gaps = zip(edges[:-1][outside].tolist(), edges[1:][outside].tolist(), strict=True)
    made = np.array([pair for gap in gaps for pair in pairwise(_sentence_starts(words, *gap))], np.int32)
    if not len(made):
        return sentences
    report.note("sentences made for tokens outside any <s>", len(made), f"corpus position {made[0, 0]}")
    starts, ends = np.concatenate([regions.starts, made[:, 0]]), np.concatenate([regions.ends, made[:, 1] - 1])
    order = np.argsort(starts)

    def longer(column: Column) -> Column:
        lexicon = Lexicon(column.lexicon.strings)
        return Column(lexicon, np.concatenate([column.ids, np.full(len(made), lexicon.add(""))]))

    own = None if regions.values is None else longer(regions.values)
    attributes = {key: longer(column) for key, column in sentences.attributes.items()}
    return Layer(sentences.name, Regions(starts, ends, own), attributes).taken(order, starts[order], ends[order])


def _sentence_starts(words: Column, start: int, stop: int) -> Iterator[int]:
    """And lastly `stop`."""
    while start < stop:
        after = min(start + MAX_UNMARKED, stop)
        inner = [start + at for at in sentence_ends(words.values(start, after))]
        if inner and after < stop:
            after = inner.pop()
        yield from (start, *inner)
        start = after
    yield stop


def own_attributes(name: str, value: str) -> Sequence[tuple[str, str]]:
    """The value of a region is the text of its attributes if cwb-encode wrote it, and anything if another tool did."""
    tag = parse_tag(f"<{name} {value}>")
    return tag.attributes if tag and "=" in value else [("value", value)] if value else []


def tags_between(layers: Sequence[Layer], start: int, stop: int) -> tuple[list[slice], Ints, Ints]:
    """The tags that belong to the tokens from `start` to `stop - 1`.

    For each layer come the regions that start there and those that end there. Then, with these tags numbered in that
    order, their order in the text, and for each in that order the number of tokens before it.
    """
    chosen, places, closing, lengths, ranks = [], [], [], [], []
    for rank, layer in enumerate(layers):
        starts, ends = layer.regions.starts, layer.regions.ends
        for closes, edges in enumerate((starts, ends)):
            # With the type of the regions, which searchsorted would otherwise convert whole.
            part = slice(*np.searchsorted(edges, np.array([start, stop], edges.dtype)).tolist())
            chosen.append(part)
            sign = 1 if closes else -1
            places.append(edges[part] + closes)
            closing.append(np.full(len(places[-1]), closes))
            lengths.append(sign * (ends[part] - starts[part]))
            ranks.append(np.full(len(places[-1]), -sign * rank))
    if not layers:
        return [], np.empty(0, np.int64), np.empty(0, np.int64)
    place = np.concatenate(places)
    order = np.lexsort((np.concatenate(ranks), np.concatenate(lengths), -np.concatenate(closing), place))
    return chosen, order, place[order]


def cleaned(column: Column, context: Context) -> Column:
    """In NFC and fit for XML. The values that this changes are counted once each."""
    lexicon = Lexicon(clean(value, None, context) for value in column.lexicon.strings)
    return replace(column, lexicon=lexicon)


def corpus_reader(given: PathArg, context: Context, progress: Progress) -> "CorpusReader | None":
    corpus = _find_corpus(given)
    return None if corpus is None else CorpusReader(corpus, context, progress)


class CorpusReader:
    """The tokens and structure of a corpus, without its old analysis. Each token keeps its corpus position."""

    def __init__(self, corpus: Corpus, context: Context, progress: Progress) -> None:
        self._corpus, self._context, self._progress = corpus, context, progress
        stored = sorted(corpus.columns, key=lambda name: name != "word")
        self._columns = [cleaned(corpus.columns[name], context) for name in stored]
        marked = [name + "/" * is_set_column(column) for name, column in zip(stored, self._columns, strict=True)]
        self.columns = columns.vetted(columns.from_headings(marked), self._cells(0, _SAMPLE), context)

    def _cells(self, start: int, stop: int) -> list[list[str]]:
        words, *others = (column.values(start, stop) for column in self._columns)
        defined = (["" if value == UNDEFINED else value for value in values] for values in others)
        return [words, *(columns.mark_missing(values, words) for values in defined)]

    def _layers(self) -> list[Layer]:
        layers, context = [], self._context
        for layer in layers_of(self._corpus.regions):
            if layer.name in ANALYSIS:
                what = "phrase and clause elements of the input dropped, to be parsed anew"
                context.note(what, None, layer.name, len(layer.regions))
            else:
                layers.append(layer)
        return tree_layers(self._corpus, layers, context.report)

    def events(self, blocks: Blocks = ()) -> Iterator[Event]:
        layers, size = self._layers(), self._corpus.size
        builder = Builder(self._context, self.columns)
        for start in range(0, size, WINDOW):
            stop = min(start + WINDOW, size)
            cells, done = self._cells(start, stop), start
            chosen, order, places = tags_between(layers, start, stop)
            tags = [(layers[n // 2], n % 2, r) for n, part in enumerate(chosen) for r in range(part.start, part.stop)]
            for n, place in zip([*order.tolist(), -1], [*places.tolist(), stop], strict=True):
                if place > done:
                    builder.tokens([values[done - start : place - start] for values in cells], None)
                    done = place
                if n >= 0:
                    self._tag(builder, *tags[n])
            self._progress("reading", stop, size)
            yield from builder.take()
        yield from builder.finish(None)

    def _tag(self, builder: Builder, layer: Layer, closes: int, region: int) -> None:
        if closes:
            builder.close(layer.name, None)
            return
        own = layer.regions.values
        pairs = dict(own_attributes(layer.name, own.values(region, region + 1)[0])) if own else {}
        pairs |= {key: column.values(region, region + 1)[0] for key, column in layer.attributes.items()}
        builder.open(layer.name, [(k, clean(v, None, self._context)) for k, v in pairs.items() if v], None)
