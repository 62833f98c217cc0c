"""A whole query on a whole corpus: scope, windows, matching strategy, `cut` and `expand`."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from xmlcorpus.cqp import kernel
from xmlcorpus.cqp import syntax as ast
from xmlcorpus.cqp.matcher import Candidates, Matcher, Window
from xmlcorpus.cqp.values import UNSET, Stretch
from xmlcorpus.cqp.watch import watched
from xmlcorpus.model.corpus import Bools, Corpus, Ints
from xmlcorpus.model.errors import UnsupportedError
from xmlcorpus.model.report import Progress, no_progress

HARD_BOUNDARY = 500
WINDOW = 1 << 19


@dataclass
class Matches:
    """Ordered by start and end. Both ends are inclusive; an unset target or keyword is -1."""

    starts: Ints
    ends: Ints
    targets: Ints
    keywords: Ints
    unfinished: int = 0
    """From how many starts a match may have been lost to the hard boundary. If it is 0, none was."""

    def __len__(self) -> int:
        return len(self.starts)

    def warning(self, hard_boundary: int) -> str:
        return (
            f"matches of more than {hard_boundary + 1} tokens may be missing (searches given up: {self.unfinished:,}); "
            "say how far to search, as in 'within s' or 'within text'"
        )


def search(
    corpus: Corpus,
    query: ast.Query,
    strategy: str = "standard",
    hard_boundary: int = HARD_BOUNDARY,
    *,
    ranges: Matches | None = None,
    results: Mapping[str, Matches] | None = None,
    progress: Progress = no_progress,
) -> Matches:
    """`strategy` holds unless the query names one, `hard_boundary` unless it has a `within`.

    `ranges`, in corpus order, makes this a subquery. `results` are what `<<Name>>` can name besides s-attributes.
    `progress` is called on the caller's thread several times a second; what it raises ends the search.
    """
    with watched(progress):
        if isinstance(query.pattern, ast.Meet | ast.Union | ast.Table) or ranges is not None:
            raise query.pattern.place.error("MU, TAB and subqueries are not supported", UnsupportedError)
        return _search(corpus, query, strategy, hard_boundary)


def _search(corpus: Corpus, query: ast.Query, strategy: str, hard_boundary: int) -> Matches:
    strategy = query.strategy or strategy
    longest = strategy == "longest"
    scope = query.within or ast.Scope(query.pattern.place, hard_boundary, None)
    matcher = Matcher(query, keep=("target", "keyword"))
    matcher.check(corpus)
    parts, open_ends = [matcher.none()], [matcher.none()]
    last_chance = -1
    for start in range(0, corpus.size, WINDOW):
        limits = _limits(Stretch(corpus, start, min(start + WINDOW, corpus.size)), scope) - start
        # One token more than any match can take, for a look-ahead.
        window = Window(corpus, start, min(start + max(int(limits.max()) + 2, len(limits)), corpus.size))
        stopped: list[Candidates] | None = None if query.within else []
        batches = matcher.search(window, limits, limits >= 0, kernel.LONGEST if longest else kernel.SHORTEST, stopped)
        found = _winners(Candidates.join([matcher.none(), *(_winners(batch, longest) for batch in batches)]), longest)
        parts.append(found[found.ends >= found.starts])
        if stopped:
            open_ends.append(_undecided(Candidates.join(stopped), found, strategy))
        if len(open_ends) > 1:
            last_chance = max(last_chance, matcher.last_chance(window))
    found = _filter(_distinct(Candidates.join(parts)), strategy)
    lost = Candidates.join(open_ends)
    lost = lost[lost.ends < last_chance]
    if query.cut and query.cut <= len(found):
        found = found[np.arange(query.cut)]
        lost = lost[lost.starts < found.starts[-1] + longest]
    if query.expand:
        found = _distinct(_expanded(found, query.expand, query.expand_sides, corpus))
    targets, keywords = (found.labels.get(name, np.full(len(found), UNSET)) for name in ("target", "keyword"))
    return Matches(found.starts, found.ends, targets, keywords, len(np.unique(lost.starts)))


def _undecided(stopped: Candidates, winners: Candidates, strategy: str) -> Candidates:
    """Those of the stopped searches whose longer match, if there is one, the strategy could choose."""
    if strategy == "longest":
        return stopped
    keys = [(side.starts.astype(np.int64) << 32) + side.firsts for side in (stopped, winners)]
    stopped = stopped[~np.isin(keys[0], keys[1])]
    winners = _distinct(winners[winners.ends >= winners.starts])
    if strategy == "standard":
        return stopped[~np.isin(stopped.starts, winners.starts)]
    if strategy == "shortest" and len(winners):
        earliest_ends = np.minimum.accumulate(winners.ends[::-1])[::-1]
        later = np.searchsorted(winners.starts, stopped.starts)
        return stopped[(later == len(winners)) | (earliest_ends.take(later, mode="clip") > stopped.ends)]
    return stopped


def _limits(stretch: Stretch, scope: ast.Scope) -> Ints:
    """For each start the last token that a match may take, or -1 outside the scope."""
    if scope.attribute is None:
        return np.minimum(stretch.labels["_"].astype(np.int64) + scope.count, stretch.corpus.size - 1)
    regions = stretch.regions(scope.attribute, scope.place)
    numbers = stretch.region_numbers(regions, "_", scope.place).astype(np.int64)
    if not len(regions):
        return numbers
    return np.where(numbers >= 0, regions.ends[np.minimum(numbers + scope.count - 1, len(regions) - 1)], -1)


def _first_of_runs(*keys: Ints) -> Bools:
    first = np.zeros(len(keys[0]), np.bool_)
    first[:1] = True
    for key in keys:
        first[1:] |= key[1:] != key[:-1]
    return first


def _winners(found: Candidates, longest: bool) -> Candidates:
    """One candidate for each start and first element."""
    found = found[np.lexsort((-found.ends if longest else found.ends, found.starts, found.firsts))]
    return found[_first_of_runs(found.starts, found.firsts)]


def _distinct(found: Candidates) -> Candidates:
    found = found[np.lexsort((found.ends, found.starts))]
    return found[_first_of_runs(found.starts, found.ends)]


def _filter(found: Candidates, strategy: str) -> Candidates:
    if strategy == "traditional" or not len(found):
        return found
    if strategy == "longest":
        found = found[_first_of_runs(found.starts[::-1])[::-1]]
        return found[_first_of_runs(np.maximum.accumulate(found.ends))]
    found = found[_first_of_runs(found.starts)]
    if strategy == "shortest":
        return found[_first_of_runs(np.minimum.accumulate(found.ends[::-1]))[::-1]]
    return found[np.sort(np.unique(found.ends, return_index=True)[1])]


def _expanded(found: Candidates, scope: ast.Scope, sides: tuple[str, ...], corpus: Corpus) -> Candidates:
    starts: Ints = np.maximum(found.starts.astype(np.int64) - scope.count, 0)
    ends: Ints = np.minimum(found.ends.astype(np.int64) + scope.count, corpus.size - 1)
    if scope.attribute is not None:
        regions = Stretch(corpus, 0, 0).regions(scope.attribute, scope.place)
        if not len(regions):
            return found
        first, last, further = regions.around(found.starts), regions.around(found.ends), np.int64(scope.count - 1)
        starts = np.where(first >= 0, regions.starts[np.maximum(first - further, 0)], found.starts)
        ends = np.where(last >= 0, regions.ends[np.minimum(last + further, len(regions) - 1)], found.ends)
    starts, ends = starts if "left" in sides else found.starts, ends if "right" in sides else found.ends
    return Candidates(starts, ends, found.firsts, found.labels)
