"""MU and TAB queries, which combine the positions of single tokens."""

from collections.abc import Callable

import numpy as np

from xmlcorpus.cqp import syntax as ast
from xmlcorpus.cqp.excerpt import united
from xmlcorpus.cqp.values import Rows
from xmlcorpus.model.corpus import Corpus, Ints
from xmlcorpus.model.loops import count_below
from xmlcorpus.model.watch import in_parallel

PIECE = 1 << 16
_NONE = 1 << 62

Find = Callable[[ast.TokenPattern], Ints]
"""The ascending positions of the tokens that match."""


def meet_or_union(node: ast.Pattern, corpus: Corpus, find: Find) -> Ints:
    if isinstance(node, ast.TokenPattern):
        return find(node)
    assert isinstance(node, ast.Meet | ast.Union)
    first, second = (meet_or_union(part, corpus, find) for part in node.parts)
    if isinstance(node, ast.Union):
        return united([first, second])
    regions = Rows(corpus, {}, 0).regions(node.attribute, node.place) if node.attribute else None

    def met(at: int) -> Ints:
        piece = first[at : at + PIECE]
        low: Ints
        high: Ints
        if regions is None:
            low, high = piece.astype(np.int64) + node.left, piece.astype(np.int64) + node.right
        else:
            numbers = regions.around(piece)
            piece, numbers = piece[numbers >= 0], numbers[numbers >= 0]
            low, high = regions.starts.take(numbers), regions.ends.take(numbers)
        return piece.compress((_next(second, low) <= high) != node.negated)

    return np.concatenate([first[:0], *in_parallel(met, range(0, len(first), PIECE))])


def table(node: ast.Table, find: Find) -> tuple[Ints, Ints]:
    """From each first token to the nearest permitted second, and so on. Returns starts and ends, which both ascend."""
    columns = [find(part) for part in node.parts]

    def follow(at: int) -> Ints:
        first = last = columns[0][at : at + PIECE]
        for (least, most), column in zip(node.gaps, columns[1:], strict=True):
            following = _next(column, last.astype(np.int64) + (1 + least))
            permitted = np.flatnonzero(following < _NONE if most is None else following - last <= 1 + most)
            first, last = first.take(permitted), following.take(permitted)
        return np.array([first, last], np.int32)

    pieces = in_parallel(follow, range(0, len(columns[0]), PIECE))
    starts, ends = np.concatenate([np.empty((2, 0), np.int32), *pieces], axis=1)
    return starts, ends


def _next(positions: Ints, bounds: Ints) -> Ints:
    """For each bound the first of the positions that is not before it, or `_NONE`."""
    if not len(positions):
        return np.full(len(bounds), _NONE)
    numbers = count_below(positions, bounds)
    found = positions.take(numbers, mode="clip").astype(np.int64)
    found[numbers == len(positions)] = _NONE
    return found
