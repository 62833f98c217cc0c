"""Moving the anchors of a result."""

from dataclasses import dataclass, replace

import numpy as np

from xmlcorpus.cqp import syntax as ast
from xmlcorpus.cqp.conditions import holds_at
from xmlcorpus.cqp.results.result import UNSET, Anchor, Result, unfolded
from xmlcorpus.model.corpus import Corpus, Ints
from xmlcorpus.model.errors import unknown

SEARCHES = ("nearest", "farthest", "leftmost", "rightmost")
_PIECE = 1 << 22


def located(result: Result, anchor: Anchor, corpus: Corpus) -> Ints:
    """An anchor with its offset, which is unset if that leads out of the corpus."""
    base = result.required(anchor)
    positions = base.astype(np.int64) + anchor.offset
    return np.where((base >= 0) & (positions >= 0) & (positions < corpus.size), positions, UNSET).astype(np.int32)


def moved(result: Result, name: str, positions: Ints | None) -> Result:
    """The ends of a match stay where the new position is unset, and never pass each other."""
    if name == "target":
        return replace(result, targets=positions)
    if name == "keyword":
        return replace(result, keywords=positions)
    assert positions is not None
    starts, ends = result.starts, result.ends
    if name == "match":
        starts = np.where(positions >= 0, np.minimum(positions, ends), starts)
    else:
        ends = np.where(positions >= 0, np.maximum(positions, starts), ends)
    return Result.of(starts, ends, result.targets, result.keywords).ordered(None)


def _edge(corpus: Corpus, positions: Ints, scope: ast.Scope, direction: int) -> Ints:
    """The last token of the scope in one direction; unset for a position outside all regions."""
    if scope.attribute is None:
        return np.clip(positions.astype(np.int64) + direction * scope.count, 0, corpus.size - 1).astype(np.int32)
    if scope.attribute not in corpus.regions:
        raise scope.place.error(unknown("s-attribute", scope.attribute, corpus.regions))
    regions = corpus.regions[scope.attribute]
    numbers = regions.around(positions)
    if not len(regions):
        return numbers
    outermost = np.clip(numbers.astype(np.int64) + direction * (scope.count - 1), 0, len(regions) - 1)
    return np.where(numbers >= 0, (regions.ends if direction > 0 else regions.starts)[outermost], UNSET)


def expanded(result: Result, corpus: Corpus, scope: ast.Scope, sides: tuple[str, ...]) -> Result:
    ends = []
    for side, direction, positions in (("left", -1, result.starts), ("right", 1, result.ends)):
        edges = _edge(corpus, positions, scope, direction)
        ends.append(np.where((edges >= 0) & (side in sides), edges, positions))
    return replace(result, starts=ends[0], ends=ends[1]).distinct()


@dataclass(frozen=True)
class Search:
    """`nearest [pos="NN"] within left 1 s from matchend inclusive`."""

    choice: str
    condition: ast.Expression | None
    sides: tuple[str, ...]
    scope: ast.Scope
    base: Anchor
    inclusive: bool

    def positions(self, result: Result, corpus: Corpus) -> Ints:
        """The token that is found for each match, or unset."""
        first = last = located(result, self.base, corpus)
        if self.base.name == "match" and not self.inclusive:
            last = result.ends
        low, high = _edge(corpus, first, self.scope, -1), _edge(corpus, last, self.scope, 1)
        valid = (first >= 0) & (low >= 0) & (high >= 0)
        gap = np.int32(not self.inclusive)
        hits = self._hits(corpus, low[valid], high[valid])
        if not len(hits):
            return np.full(len(result), UNSET, np.int32)

        def outermost(side: str, low: Ints, high: Ints) -> tuple[Ints, Ints]:
            lowest, stop = np.searchsorted(hits, low), np.searchsorted(hits, high, side="right")
            some = valid & (lowest < stop) & (side in self.sides)
            return (
                np.where(some, hits.take(lowest, mode="clip"), UNSET),
                np.where(some, hits.take(stop - 1, mode="clip"), UNSET),
            )

        far_left, near_left = outermost("left", low, first - gap)
        near_right, far_right = outermost("right", last + gap, high)
        # As in CQP, distances to the right of a match are measured from its first token too.
        left, right, prefer_left = {
            "nearest": (near_left, near_right, first - near_left <= near_right - first),
            "farthest": (far_left, far_right, first - far_left >= far_right - first),
            "leftmost": (far_left, near_right, valid),
            "rightmost": (near_left, far_right, ~valid),
        }[self.choice]
        return np.where((right < 0) | ((left >= 0) & prefer_left), left, right)

    def _hits(self, corpus: Corpus, lows: Ints, highs: Ints) -> Ints:
        """The tokens in these stretches that meet the condition. Each is tested once, however many hold it."""
        order = np.argsort(lows, kind="stable")
        highs = np.maximum.accumulate(highs[order])
        lows = np.maximum(lows[order], np.append(0, highs[:-1] + 1))
        tokens = unfolded(lows, np.maximum(highs - lows + 1, 0)).astype(np.int32)
        pieces = np.split(tokens, range(_PIECE, len(tokens), _PIECE))
        return np.concatenate([piece[holds_at(self.condition, corpus, piece)] for piece in pieces])
