"""Where matches may start, and how far each may go."""

from dataclasses import dataclass

import numpy as np

from xmlcorpus.cqp import syntax as ast
from xmlcorpus.cqp.values import Rows, of_regions
from xmlcorpus.model.compiled import compiled
from xmlcorpus.model.corpus import Bools, Corpus, Ints, Regions
from xmlcorpus.model.loops import count_below


@dataclass
class Scopes:
    """Ascending runs of starts, from `firsts` to `lasts`. A match from there ends at the run's `limits` or before."""

    firsts: Ints
    lasts: Ints
    limits: Ints

    @staticmethod
    def of(corpus: Corpus, within: ast.Scope | None) -> "Scopes":
        if within is None or within.attribute is None:
            first, last = np.array([[0], [corpus.size - 1]], np.int32)[:, : corpus.size]
            return Scopes(first, last, last)
        regions = Rows(corpus, {}, 0).regions(within.attribute, within.place)
        limits = regions.ends
        if within.count > 1:
            limits = limits[np.minimum(np.arange(len(regions)) + (within.count - 1), len(regions) - 1)]
        return Scopes(regions.starts, regions.ends, limits)

    def __len__(self) -> int:
        return len(self.firsts)

    def __getitem__(self, chosen: slice | Ints) -> "Scopes":
        return Scopes(self.firsts[chosen], self.lasts[chosen], self.limits[chosen])

    def __and__(self, other: "Scopes") -> "Scopes":
        if len(other) < len(self):
            return other & self
        lows = count_below(other.lasts, self.firsts)
        counts = count_below(other.firsts, self.lasts, 1) - lows
        a = self[np.repeat(np.arange(len(self)), counts)]
        b = other[np.repeat(lows - (np.cumsum(counts) - counts), counts) + np.arange(len(a))]
        return Scopes(np.maximum(a.firsts, b.firsts), np.minimum(a.lasts, b.lasts), np.minimum(a.limits, b.limits))

    def between(self, start: int, stop: int) -> "Scopes":
        near = self[np.searchsorted(self.lasts, np.int32(start)) : np.searchsorted(self.firsts, np.int32(stop))]
        return Scopes(np.maximum(near.firsts, start), np.minimum(near.lasts, stop - 1), near.limits)

    def before(self, anchors: Ints, least: int, most: int) -> "Scopes":
        """The starts that have one of the anchors `least` to `most` tokens ahead, at most one beyond their limit."""
        if not len(self):
            return self
        firsts, lasts = np.maximum(anchors.astype(np.int64) - most, 0), anchors.astype(np.int64) - least
        if most > least and len(self) > 1:
            firsts = np.maximum(firsts, self.firsts.take(count_below(self.limits, anchors, -1), mode="clip"))
        firsts, lasts = firsts[firsts <= lasts], lasts[firsts <= lasts]
        firsts, stops = (edges.astype(np.int32) for edges in merged(firsts, lasts + 1))
        return self & Scopes(firsts, stops - 1, np.full(len(firsts), self.limits[-1], np.int32))

    def limits_of(self, starts: Ints, reach: int) -> Ints:
        """The last token that a match from each start may take, or -1."""
        limits = of_regions(self.limits, Regions(self.firsts, self.lasts).around(starts), -1)
        return np.minimum(limits, starts.astype(np.int64) + reach)

    def seeds(self, allowed: Bools, reach: int) -> tuple[Ints, Ints]:
        """The allowed starts, and the limit of each."""
        starts, limits = np.empty((2, len(allowed)), np.int32)
        runs = (np.array(edges, np.int32) for edges in (self.firsts, self.lasts, self.limits))
        count = _seeds(next(runs), next(runs), next(runs), allowed.view(np.uint8), reach, starts, limits)
        return starts[:count], limits[:count]


def merged(starts: Ints, stops: Ints) -> tuple[Ints, Ints]:
    """Stretches whose starts and stops both ascend, with those that touch made one."""
    apart = np.ones(len(starts) + 1, np.bool_)
    apart[1:-1] = starts[1:] > stops[:-1]
    return starts[apart[:-1]], stops[apart[1:]]


def without_overlap(starts: Ints, ends: Ints) -> Bools:
    """Of spans in corpus order, those that overlap no earlier one that is kept."""
    kept = np.ones(len(starts), np.bool_)
    if (starts[1:] <= ends[:-1]).any():
        _drop_overlapping(np.array(starts, np.int32), np.array(ends, np.int32), kept)
    return kept


@compiled
def _drop_overlapping(starts: Ints, ends: Ints, kept: Bools) -> None:
    end = -1
    for n in range(len(starts)):
        kept[n] = starts[n] > end
        if kept[n]:
            end = ends[n]


@compiled
def _seeds(firsts: Ints, lasts: Ints, run_limits: Ints, allowed: Ints, reach: int, starts: Ints, limits: Ints) -> int:
    # Unsigned indexes spare the check for negative ones, and the sum spares a branch that cannot be predicted.
    count = np.uint64(0)
    for run in range(len(firsts)):
        before = count
        for position in range(firsts[run], lasts[run] + 1):
            starts[count] = position
            count += np.uint64(allowed[np.uint64(position)])
        for n in range(before, count):
            limits[n] = min(starts[n] + reach, run_limits[run])
    return int(count)
