"""Matches in their context."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from xmlcorpus.cqp.results.fields import Attribute, batches
from xmlcorpus.cqp.results.result import ANCHORS, Result, unfolded
from xmlcorpus.cqp.scanner import Place
from xmlcorpus.model.corpus import Corpus, Ints

CHARACTERS, WORDS = "characters", "words"
MAX_CONTEXT = 100_000


class Context(NamedTuple):
    """So many characters, words, or regions of an s-attribute."""

    size: int
    unit: str

    def __str__(self) -> str:
        return f"{self.size} {self.unit}"


DEFAULT_CONTEXT = Context(25, CHARACTERS)

Piece = tuple[str, str]
"""A text and its role: `target`, `keyword`, `tag`, or the empty string."""


class Tag(NamedTuple):
    """A region that a line touches."""

    start: int
    end: int
    name: str
    value: str | None


class Line(NamedTuple):
    """A match with the tokens from position `first` on. `structures` has None where the match is in no such region."""

    start: int
    end: int
    target: int
    keyword: int
    first: int
    tokens: list[str]
    tags: list[Tag]
    structures: tuple[str | None, ...]


@dataclass
class Display:
    """What a concordance shows."""

    left: Context = DEFAULT_CONTEXT
    right: Context = DEFAULT_CONTEXT
    columns: list[str] = field(default_factory=lambda: ["word"])
    regions: list[str] = field(default_factory=list)
    structures: list[str] = field(default_factory=list)
    position: bool = True
    separator: str = "/"
    tag_values: bool = True
    brackets: bool = False

    def lines(self, corpus: Corpus, result: Result, rows: Ints) -> Iterator[Line]:
        columns = [Attribute(corpus, name, Place()) for name in self.columns or ["word"]]
        anchors = [result.positions(name)[rows] for name in ANCHORS]
        firsts, lasts = self._extents(corpus, anchors[0], anchors[1])
        for part in batches(lasts - firsts + 1):
            first, last = firsts[part], lasts[part]
            positions = unfolded(first, last - first + 1)
            values = [column.texts(positions) for column in columns]
            tokens = values[0] if len(values) == 1 else list(map(self.separator.join, zip(*values, strict=True)))
            stops = np.cumsum(last - first + 1).tolist()
            structures = [region_values(corpus, name, anchors[0][part]) for name in self.structures]
            yield from map(
                Line,
                *(anchor[part].tolist() for anchor in anchors),
                first.tolist(),
                map(tokens.__getitem__, map(slice, [0, *stops], stops)),
                self._tags(corpus, first, last),
                zip(*structures, strict=True) if structures else [()] * len(stops),
            )

    def _extents(self, corpus: Corpus, starts: Ints, ends: Ints) -> tuple[Ints, Ints]:
        firsts = np.maximum(_reach(corpus, starts, self.left, -1), 0).astype(np.int32)
        return firsts, np.minimum(_reach(corpus, ends, self.right, 1), corpus.size - 1).astype(np.int32)

    def plain_texts(self, corpus: Corpus, starts: Ints, ends: Ints) -> Iterator[tuple[slice, list[list[str]]]]:
        """What `texts` gives where no tags are shown, column by column for some lines at a time.

        Their tokens are joined once, and each text is a slice of that.
        """
        columns = [Attribute(corpus, name, Place()) for name in self.columns or ["word"]]
        firsts, lasts = self._extents(corpus, starts, ends)
        for part in batches(lasts - firsts + 1):
            # Lines that overlap share their tokens.
            first, last = firsts[part], lasts[part]
            order = np.argsort(first, kind="stable")
            highs = np.maximum.accumulate(last[order])
            lows = np.maximum(first[order], np.append(0, highs[:-1] + 1))
            positions = unfolded(lows, np.maximum(highs - lows + 1, 0))
            values = [column.texts(positions) for column in columns]
            tokens = values[0] if len(values) == 1 else list(map(self.separator.join, zip(*values, strict=True)))
            text = " ".join(tokens)
            offsets = np.append(0, np.cumsum(np.fromiter(map(len, tokens), np.int64, len(tokens)) + 1))
            shifts = np.searchsorted(positions, first) - first
            left, match, right, stop = (offsets[at + shifts] for at in (first, starts[part], ends[part] + 1, last + 1))
            if self.left.unit == CHARACTERS:
                left = np.maximum(left, match - 1 - self.left.size)
            if self.right.unit == CHARACTERS:
                stop = np.minimum(stop, right + self.right.size)
            spans = ((left, np.maximum(match - 1, 0)), (match, right - 1), (right, stop - 1))
            yield part, [[text[a:b] for a, b in zip(x.tolist(), y.tolist(), strict=True)] for x, y in spans]

    def _tags(self, corpus: Corpus, firsts: Ints, lasts: Ints) -> list[list[Tag]]:
        tags: list[list[Tag]] = [[] for _ in range(len(firsts))]
        for name in self.regions:
            regions = corpus.regions[name]
            lows = np.searchsorted(regions.ends, firsts)
            counts = np.searchsorted(regions.starts, lasts, side="right") - lows
            numbers = unfolded(lows, counts)
            starts = regions.starts[numbers]
            values = region_values(corpus, name, starts) if self.tag_values else [None] * len(starts)
            lines = np.repeat(np.arange(len(firsts)), counts).tolist()
            for line, start, end, value in zip(
                lines, starts.tolist(), regions.ends[numbers].tolist(), values, strict=True
            ):
                tags[line].append(Tag(start, end, name, value))
        return tags

    def texts(self, line: Line) -> tuple[str, str, str]:
        """The left context, the match and the right context."""
        if line.tags:
            left, match, right = ("".join(text for text, _ in pieces) for pieces in self.pieces(line))
            return left, match, right
        start, stop, tokens = line.start - line.first, line.end + 1 - line.first, line.tokens
        left, match, right = " ".join(tokens[:start]), " ".join(tokens[start:stop]), " ".join(tokens[stop:])
        if self.left.unit == CHARACTERS:
            left = left[max(len(left) - self.left.size, 0) :]
        return left, match, right[: max(self.right.size - 1, 0)] if self.right.unit == CHARACTERS else right

    def pieces(self, line: Line) -> tuple[list[Piece], list[Piece], list[Piece]]:
        """The same three texts, in pieces that can be told apart."""
        roles = {line.keyword: "keyword", line.target: "target"}
        tokens = [[(token, roles.get(n, ""))] for n, token in enumerate(line.tokens, line.first)]
        for start, end, opening, closing in reversed(self._marks(line.tags)):
            if start >= line.first:
                tokens[start - line.first].insert(0, (opening, "tag"))
            if end - line.first < len(tokens):
                tokens[end - line.first].append((closing, "tag"))
        start, stop = line.start - line.first, line.end + 1 - line.first
        left, match, right = (
            [piece for token in part for piece in ((" ", ""), *token)][1:]
            for part in (tokens[:start], tokens[start:stop], tokens[stop:])
        )
        if self.left.unit == CHARACTERS:
            left = _clipped(left[::-1], self.left.size, from_end=True)[::-1]
        # As in CQP, the blank after the match is one of the characters on the right.
        return left, match, _clipped(right, self.right.size - 1) if self.right.unit == CHARACTERS else right

    def _marks(self, tags: list[Tag]) -> list[tuple[int, int, str, str]]:
        """Where each pair of tags or brackets stands and how it is written, the longest first, so that they nest."""
        tags = sorted(tags, key=lambda tag: tag.start - tag.end)
        if not self.brackets:
            return [(s, e, f"<{name}{'' if v is None else ' ' + v}>", f"</{name}>") for s, e, name, v in tags]
        # np1, np_h1 and np_f1 are one phrase, and get one pair of brackets.
        labels: dict[tuple[int, int, str], list[str]] = {}
        for start, end, name, value in tags:
            element, _, attribute = name.partition("_")
            attribute = attribute.rstrip("0123456789")
            element += name.removeprefix(f"{element}_{attribute}") if attribute else ""
            values = labels.setdefault((start, end, element), [])
            values += [value] if value else []
        return [(s, e, f"[{':'.join([name, *values])} ", "]") for (s, e, name), values in labels.items()]


def _clipped(pieces: list[Piece], size: int, from_end: bool = False) -> list[Piece]:
    kept = []
    for text, role in pieces:
        if size > 0:
            kept.append((text[-size:] if from_end else text[:size], role))
        size -= len(text)
    return kept


def region_values(corpus: Corpus, name: str, positions: Ints) -> list[str | None]:
    if corpus.regions[name].values is None:
        return [None] * len(positions)
    attribute = Attribute(Corpus(corpus.size, {}, corpus.regions), name, Place())
    ids = attribute.ids(positions)
    return [text if n >= 0 else None for n, text in zip(ids.tolist(), attribute.strings(ids), strict=True)]


def _reach(corpus: Corpus, positions: Ints, context: Context, direction: int) -> Ints:
    """The outermost token of the context on one side. Outside all regions of its unit, a match has no context."""
    if context.unit in (CHARACTERS, WORDS):
        return positions.astype(np.int64) + direction * (
            context.size if context.unit == WORDS else context.size // 2 + 1
        )
    regions = corpus.regions[context.unit]
    if not context.size or not len(regions):
        return positions
    numbers = regions.around(positions.astype(np.int32))
    edges = regions.ends if direction > 0 else regions.starts
    outermost = np.clip(numbers.astype(np.int64) + direction * (context.size - 1), 0, len(regions) - 1)
    return np.where(numbers >= 0, edges[outermost], positions)
