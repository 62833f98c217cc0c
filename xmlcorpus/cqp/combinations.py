"""MU and TAB queries, which combine the positions of single tokens."""

from collections.abc import Callable

import numpy as np

from xmlcorpus.cqp import syntax as ast
from xmlcorpus.cqp.excerpt import united
from xmlcorpus.cqp.values import Rows
from xmlcorpus.model.corpus import Corpus, Ints
from xmlcorpus.model.watch import pulse

PIECE = 1 << 20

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
    kept = [first[:0]]
    for at in range(0, len(first), PIECE):
        pulse()
        piece = first[at : at + PIECE].astype(np.int64)
        low, high = piece + node.left, piece + node.right
        if regions is not None:
            numbers = regions.around(first[at : at + PIECE])
            piece, numbers = piece[numbers >= 0], numbers[numbers >= 0]
            low, high = regions.starts[numbers].astype(np.int64), regions.ends[numbers].astype(np.int64)
        kept.append(piece[(_next(second, low) <= high) != node.negated].astype(np.int32))
    return np.concatenate(kept)


def table(node: ast.Table, find: Find) -> tuple[Ints, Ints]:
    """From each first token to the nearest permitted second, and so on. Returns starts and ends, which both ascend."""
    columns = [find(part) for part in node.parts]
    starts, ends = [columns[0][:0]], [columns[0][:0]]
    for at in range(0, len(columns[0]), PIECE):
        first = columns[0][at : at + PIECE]
        last: Ints = first.astype(np.int64)
        for (least, most), column in zip(node.gaps, columns[1:], strict=True):
            pulse()
            following = _next(column, last + 1 + least)
            permitted = following < _NONE if most is None else following <= last + 1 + most
            first, last = first[permitted], following[permitted]
        starts.append(first)
        ends.append(last.astype(np.int32))
    return np.concatenate(starts), np.concatenate(ends)


_NONE = 1 << 62


def _next(positions: Ints, bounds: Ints) -> Ints:
    """For each bound the first of the positions that is not before it, or `_NONE`."""
    if not len(positions):
        return np.full(len(bounds), _NONE)
    # With bounds of another type, the search would first convert all positions.
    numbers = np.searchsorted(positions, bounds.clip(0, int(positions[-1]) + 1).astype(positions.dtype))
    return np.where(numbers < len(positions), positions.take(numbers, mode="clip").astype(np.int64), _NONE)
