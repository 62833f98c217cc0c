"""What a pattern says about its matches before any is found: their length, their labels, their rarest element."""

import math
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from xmlcorpus.cqp import syntax as ast
from xmlcorpus.cqp.automaton import split
from xmlcorpus.cqp.conditions import holds
from xmlcorpus.cqp.excerpt import Lookup, united
from xmlcorpus.cqp.values import Stretch
from xmlcorpus.model.corpus import Corpus, Ints

_SENTENCE = 20


def width(pattern: ast.Pattern) -> tuple[int, float]:
    """The least and the most number of tokens."""
    match pattern:
        case ast.TokenPattern(lookahead=False):
            return 1, 1
        case ast.Concatenation():
            least, most = zip((0, 0), *map(width, pattern.parts), strict=True)
            return sum(least), sum(most)
        case ast.Alternatives():
            least, most = zip(*map(width, pattern.parts), strict=True)
            return min(least), max(most)
        case ast.Repetition() if pattern.most != 0:
            shortest, longest = width(pattern.body)
            return shortest * pattern.least, longest and longest * (pattern.most or math.inf)
    return 0, 0


class Offset(NamedTuple):
    """A place in every match, counted from its first or from its last token."""

    tokens: int
    from_end: bool = False

    def of(self, starts: Ints, ends: Ints) -> Ints:
        return (ends if self.from_end else starts) + self.tokens


def fixed_tokens(pattern: ast.Pattern) -> list[tuple[ast.TokenPattern, Offset]]:
    """The token patterns that every match passes once, at a fixed distance from one of its ends."""
    parts = _flattened(pattern)
    widths = list(map(width, parts))
    varying = [n for n, (least, most) in enumerate(widths) if least != most] or [len(parts)]
    before, total = 0, sum(least for least, _ in widths)
    found = []
    for n, part in enumerate(parts):
        if isinstance(part, ast.TokenPattern) and not varying[0] < n < varying[-1]:
            found.append((part, Offset(before) if n < varying[0] else Offset(before - total + 1, from_end=True)))
        before += widths[n][0]
    return found


def fixed_labels(pattern: ast.Pattern) -> dict[str, Offset]:
    tokens = [element for element in ast.elements(pattern) if isinstance(element, ast.TokenPattern)]
    changes = Counter(label for token in tokens for label in token.labels + token.unset)
    return {label: offset for token, offset in fixed_tokens(pattern) for label in token.labels if changes[label] == 1}


def _flattened(pattern: ast.Pattern) -> list[ast.Pattern]:
    if isinstance(pattern, ast.Concatenation):
        return [inner for part in pattern.parts for inner in _flattened(part)]
    return [pattern]


class Anchor(NamedTuple):
    """Up to `frequency` positions, one of which lies `least` to `most` tokens after the start of each match."""

    frequency: int
    positions: Callable[[], Ints]
    least: int = 0
    most: float = 0

    @property
    def cost(self) -> float:
        return self.frequency * (1 + min(self.most - self.least, _SENTENCE) / 8)


def rarest(pattern: ast.Pattern, lookup: Lookup, unbounded: bool) -> Anchor | None:
    """The anchor that leaves the fewest starts. With `unbounded` it may lie at any distance from them."""
    match pattern:
        case ast.TokenPattern(lookahead=False) if condition := split(pattern.condition)[0]:
            return Anchor(lookup.frequency(condition), lambda: lookup.candidates(condition))
        case ast.Tag():
            positions = _tag_positions(pattern, lookup.corpus)
            return Anchor(len(positions), lambda: positions + np.int32(pattern.closing))
        case ast.Repetition() if pattern.least:
            return rarest(pattern.body, lookup, unbounded)
        case ast.Concatenation():
            anchors, least, most = [], 0, 0.0
            for part in pattern.parts:
                if (unbounded or most < math.inf) and (anchor := rarest(part, lookup, unbounded)):
                    anchors.append(anchor._replace(least=anchor.least + least, most=anchor.most + most))
                shortest, longest = width(part)
                least, most = least + shortest, most + longest
            return min(anchors, key=lambda anchor: anchor.cost, default=None)
        case ast.Alternatives():
            anchors = [anchor for part in pattern.parts if (anchor := rarest(part, lookup, unbounded))]
            if len(anchors) == len(pattern.parts):
                return Anchor(
                    sum(anchor.frequency for anchor in anchors),
                    lambda: united([anchor.positions() for anchor in anchors]),
                    min(anchor.least for anchor in anchors),
                    max(anchor.most for anchor in anchors),
                )
    return None


def _tag_positions(tag: ast.Tag, corpus: Corpus) -> Ints:
    regions = corpus.regions[tag.name]
    if tag.test is None or regions.values is None:
        return regions.ends if tag.closing else regions.starts
    values = Corpus(len(regions), {tag.name: regions.values})
    return regions.starts.compress(holds(tag.test, Stretch(values, 0, len(regions))))
