"""A result: its matches, their anchors and their order. No operation changes one; each gives a new one."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from xmlcorpus.cqp.scanner import Place
from xmlcorpus.model.corpus import Bools, Ints

ANCHORS = ("match", "matchend", "target", "keyword")
UNSET = -1


class Anchor(NamedTuple):
    """A token of each match, as in `matchend[2]`."""

    name: str
    offset: int = 0
    place: Place = Place()


@dataclass(frozen=True, eq=False)
class Result:
    """Matches in the order of the corpus, both ends inclusive. An anchor is None if the query had no such mark."""

    starts: Ints
    ends: Ints
    targets: Ints | None = None
    keywords: Ints | None = None
    order: Ints | None = None
    """After a sort, the match that each line shows."""

    @classmethod
    def of(cls, starts: Ints, ends: Ints, targets: Ints | None = None, keywords: Ints | None = None) -> "Result":
        """The result whose lines are these matches, in any order."""
        given = cls(starts, ends, targets, keywords)
        spans = given.spans
        if (spans[1:] >= spans[:-1]).all():
            return given
        rows = np.argsort(spans, kind="stable")
        lines = np.empty_like(rows)
        lines[rows] = np.arange(len(rows))
        return given.only(rows).ordered(lines)

    def __len__(self) -> int:
        return len(self.starts)

    @property
    def spans(self) -> Ints:
        """One number for each pair of start and end, which sorts as the pairs do."""
        return self.starts.astype(np.int64) << 32 | self.ends

    def rows(self, lines: slice = slice(None)) -> Ints:
        """The matches that these lines show."""
        return np.arange(*lines.indices(len(self))) if self.order is None else self.order[lines]

    def stored(self, name: str) -> Ints | None:
        return (self.starts, self.ends, self.targets, self.keywords)[ANCHORS.index(name)]

    def positions(self, name: str) -> Ints:
        """An anchor of every match, unset where the result lacks it."""
        stored = self.stored(name)
        return np.broadcast_to(np.int32(UNSET), len(self)) if stored is None else stored

    def required(self, anchor: Anchor) -> Ints:
        """An anchor that a command reads, without its offset."""
        if len(self) and self.stored(anchor.name) is None:
            mark = "@" if anchor.name == "target" else "@1"
            raise anchor.place.error(f"this result has no {anchor.name}; mark a token of the query with {mark}")
        return self.positions(anchor.name)

    def ordered(self, order: Ints | None) -> "Result":
        return replace(self, order=order)

    def only(self, rows: Ints | Bools) -> "Result":
        """Some of the matches, in the order of the corpus if `rows` is."""
        targets, keywords = (None if anchor is None else anchor[rows] for anchor in (self.targets, self.keywords))
        return Result(self.starts[rows], self.ends[rows], targets, keywords)

    def keeping(self, kept: Bools) -> "Result":
        """As in CQP, the sort order is lost as soon as a match is."""
        return self if kept.all() else self.only(kept)

    def chosen(self, rows: Ints) -> Bools:
        mask = np.zeros(len(self), np.bool_)
        mask[rows] = True
        return mask

    def keeping_order(self, kept: Bools) -> "Result":
        numbers = np.cumsum(kept) - 1
        return self.only(kept).ordered(None if self.order is None else numbers[self.order[kept[self.order]]])

    def distinct(self) -> "Result":
        """In the order of the corpus, and of equal spans the first."""
        return self.only(np.unique(self.spans, return_index=True)[1])


def first_of_runs(values: Ints) -> Bools:
    first = np.ones(len(values), np.bool_)
    first[1:] = values[1:] != values[:-1]
    return first


def unfolded(firsts: Ints, lengths: Ints, steps: Ints | None = None) -> Ints:
    """The positions of some stretches, one stretch after the other. A step is 1 or -1."""
    within = np.arange(lengths.sum()) - np.repeat(np.cumsum(lengths) - lengths, lengths)
    positions: Ints = np.repeat(firsts, lengths) + (within if steps is None else within * np.repeat(steps, lengths))
    return positions


def union(one: Result, other: Result) -> Result:
    """Where both have a span, its anchors are those of `one`."""
    other = other.only(~_shared(other, one))
    starts, ends, targets, keywords = (np.concatenate([one.positions(name), other.positions(name)]) for name in ANCHORS)
    return Result.of(
        starts,
        ends,
        None if one.targets is None and other.targets is None else targets,
        None if one.keywords is None and other.keywords is None else keywords,
    ).ordered(None)


def intersection(one: Result, other: Result) -> Result:
    return one.only(_shared(one, other))


def difference(one: Result, other: Result) -> Result:
    return one.only(~_shared(one, other))


def _shared(one: Result, other: Result) -> Bools:
    if not len(other):
        return np.zeros(len(one), np.bool_)
    spans, others = one.spans, other.spans
    shared: Bools = others.take(np.searchsorted(others, spans), mode="clip") == spans
    return shared


def maximal(result: Result) -> Bools:
    """The matches that lie in no other; of equal ones the first."""
    rows = np.lexsort((-result.ends, result.starts))
    return result.chosen(rows[first_of_runs(np.maximum.accumulate(result.ends[rows]))])


def disjoint(result: Result) -> Bools:
    """The matches that are left when each one that overlaps an earlier one that is left has gone."""
    from xmlcorpus.cqp.scopes import without_overlap  # Not above, since it brings the compiler with it.

    return without_overlap(result.starts, result.ends)
