"""Matches as concordance lines."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from xmlcorpus.cqp.values import Stretch
from xmlcorpus.model.corpus import Corpus, Ints

CHARACTERS, WORDS = "chars", "words"


class KwicLine(NamedTuple):
    """A match in its context. `start` and `end` are the corpus positions of its first and last token."""

    start: int
    end: int
    left: str
    match: str
    right: str


class Context(NamedTuple):
    """So many characters, words, or regions of an s-attribute."""

    size: int
    unit: str


DEFAULT_CONTEXT = Context(25, CHARACTERS)


@dataclass
class Display:
    left: Context = DEFAULT_CONTEXT
    right: Context = DEFAULT_CONTEXT
    columns: list[str] = field(default_factory=lambda: ["word"])
    regions: list[str] = field(default_factory=list)
    position: bool = True

    def hits(self, corpus: Corpus, starts: Ints, ends: Ints) -> Iterator[KwicLine]:
        for start, end in zip(map(int, starts), map(int, ends), strict=True):
            first = max(_reach(corpus, start, self.left, -1), 0)
            last = min(_reach(corpus, end, self.right, 1), corpus.size - 1)
            tokens = self._tokens(corpus, first, last)
            parts = tokens[: start - first], tokens[start - first : end + 1 - first], tokens[end + 1 - first :]
            left, match, right = map(" ".join, parts)
            if self.left.unit == CHARACTERS:
                left = left[max(len(left) - self.left.size, 0) :]
            yield KwicLine(
                start, end, left, match, right[: self.right.size] if self.right.unit == CHARACTERS else right
            )

    def line(self, hit: KwicLine) -> str:
        left = hit.left.rjust(self.left.size) if self.left.unit == CHARACTERS else hit.left
        text = " ".join(filter(None, (left, f"<{hit.match}>", hit.right)))
        return f"{hit.start:9}: {text}" if self.position else text

    def _tokens(self, corpus: Corpus, first: int, last: int) -> list[str]:
        values = [corpus.columns[name].values(first, last + 1) for name in self.columns]
        tokens = ["/".join(token) for token in zip(*values, strict=True)] or [""] * (last + 1 - first)
        tags = []
        for order, name in enumerate(self.regions):
            regions = corpus.regions[name]
            near = Stretch(corpus, first, last + 1).touching(regions)
            for n in range(near.start, near.stop):
                value = "" if regions.values is None else " " + regions.values.values(n, n + 1)[0]
                start, end = int(regions.starts[n]), int(regions.ends[n])
                tags.append((end - start, -order, start, end, name, value))
        # The shortest first, so that the tags nest.
        for _, _, start, end, name, value in sorted(tags):
            if start >= first:
                tokens[start - first] = f"<{name}{value}>{tokens[start - first]}"
            if end <= last:
                tokens[end - first] += f"</{name}>"
        return tokens


def _reach(corpus: Corpus, position: int, context: Context, direction: int) -> int:
    """The outermost token of the context on one side."""
    if context.unit in (CHARACTERS, WORDS):
        return position + direction * (context.size if context.unit == WORDS else context.size // 2 + 1)
    regions = corpus.regions[context.unit]
    number = int(regions.around(np.array([position], np.int32))[0])
    if number < 0 or not context.size:
        return position
    number = min(max(number + direction * (context.size - 1), 0), len(regions) - 1)
    return int((regions.ends if direction > 0 else regions.starts)[number])
