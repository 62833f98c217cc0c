"""Structural tags: from chunks to a relation and two categories for each word, and from any such tags to chunks."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from xmlcorpus.chunker import kernels
from xmlcorpus.maxent.chunks import Item
from xmlcorpus.model.compiled import compiled
from xmlcorpus.model.corpus import Ints

RELATIONS = ("0", "+", "++", "-", "--", "=", "1")
SIBLING, UP, TWO_UP, DOWN, TWO_DOWN, COUSIN, APART = range(7)
# For each relation but the last, how far above the parents of the word and of its predecessor the two lines meet.
_OWN = (0, 0, 0, 1, 2, 1)
_PREDECESSORS = (0, 1, 2, 0, 0, 1)
NO_CATEGORY = 0
MAX_LEVELS = 40
"""A chunk that has grown to this many levels ends, so that the XML stays within what its readers take."""


class Brackets(NamedTuple):
    """Well-nested phrases in the order of their start tags. Both ends are inclusive; an outermost has the parent -1."""

    starts: Ints
    ends: Ints
    categories: Ints
    parents: Ints


def structural_tags(items: Sequence[Item]) -> Iterator[tuple[int, str, str]]:
    """For each word its relation to the word before, and the categories of its parent and grandparent, or `""`.

    A grandparent that starts where the parent does is left out. It shows only later, and guesses split the data.
    """
    before: tuple[Item, ...] = ()
    waiting: list[tuple[Item, tuple[Item, ...]]] = [(item, ()) for item in reversed(items)]
    while waiting:
        item, above = waiting.pop()
        if item.kind:
            waiting += [(child, (item, *above[:2])) for child in reversed(item.children)]
            continue
        meets = (
            own < len(above) and other < len(before) and above[own] is before[other]
            for own, other in zip(_OWN, _PREDECESSORS, strict=True)
        )
        parent, grandparent, *_ = (*(phrase.label for phrase in above), "", "")
        if grandparent and above[1].first == above[0].first:
            grandparent = ""
        yield next((relation for relation, holds in enumerate(meets) if holds), APART), parent, grandparent
        before = above


def brackets_of(relations: Ints, parents: Ints, grandparents: Ints, bounds: Ints, whole: bool) -> Brackets:
    """The phrases of sequences that run from each bound to the next. With `whole`, each sequence is one phrase.

    What a relation needs and does not find is made. A phrase has the category that its first own word gives it, or else
    the one that a grandchild gives it, or else that of its first child.
    """
    rows = np.array([relations, parents, grandparents], np.int32)
    starts, ends, categories, levels = _nodes(rows[0], rows[1], rows[2], bounds.astype(np.int32), whole)
    order = np.lexsort((levels, starts))
    starts, ends, categories = starts[order], ends[order], categories[order]
    kept = np.ones(len(starts), np.bool_)
    kept[1:] = (starts[1:] != starts[:-1]) | (ends[1:] != ends[:-1]) | (categories[1:] != categories[:-1])
    return nested(starts[kept], ends[kept], categories[kept])


def nested(starts: Ints, ends: Ints, categories: Ints) -> Brackets:
    starts, ends = starts.astype(np.int64), ends.astype(np.int64)
    return Brackets(starts, ends, categories, kernels.parents(starts, ends))


@compiled
def _nodes(relations: Ints, parents: Ints, grandparents: Ints, bounds: Ints, whole: bool) -> Ints:
    """The rows are start, end, category and level. The open phrases stand in `path[top : low + 1]`."""
    nodes = np.zeros((4, 4 * len(relations)), np.int32)
    # How sure each category is: 0 from a child, 1 from a grandchild, 2 from an own word.
    sure = np.zeros(nodes.shape[1], np.int8)
    path = np.zeros(4 * MAX_LEVELS + 16, np.int32)
    middle, count = len(path) // 2, 0
    for sequence in range(len(bounds) - 1):
        top, low, deepest = middle, middle - 1, middle
        for n in range(bounds[sequence], bounds[sequence + 1]):
            relation, tall = relations[n], deepest - top >= MAX_LEVELS
            if parents[n] == NO_CATEGORY and not whole:
                low = top - 1
                continue
            if low < top or (not whole and (relation == APART or tall)):
                top, low, deepest, meeting, new = middle, middle - 1, middle, middle - 1, 1
            elif relation == APART or tall:
                meeting, new = top, int(not tall and parents[n] != nodes[2, path[top]])
            else:
                meeting, new = low - _PREDECESSORS[relation], _OWN[relation]
            while low >= top > meeting:
                below, top = path[top], top - 1
                nodes[0, count], nodes[1, count] = nodes[0, below], n - 1
                nodes[2, count], nodes[3, count] = nodes[2, below], top
                path[top], count = count, count + 1
            for level in range(meeting + 1, meeting + new + 1):
                nodes[0, count], nodes[2, count], nodes[3, count] = n, parents[n], level
                path[level], count = count, count + 1
            low = meeting + new
            deepest = max(deepest, low)
            if sure[path[low]] < 2:
                nodes[2, path[low]], sure[path[low]] = parents[n], 2
            if grandparents[n] != NO_CATEGORY and not tall:
                if low == top:
                    top -= 1
                    nodes[0, count], nodes[3, count] = nodes[0, path[low]], top
                    path[top], count = count, count + 1
                if sure[path[low - 1]] < 1:
                    nodes[2, path[low - 1]], sure[path[low - 1]] = grandparents[n], 1
            for level in range(top, low + 1):
                nodes[1, path[level]] = n
    return nodes[:, :count]
