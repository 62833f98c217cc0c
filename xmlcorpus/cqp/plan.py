"""One pattern on a whole corpus, by the quickest way that its shape allows.

The rarest element narrows the starts. What is left is cut into jobs for the cores. In a job, the first tokens of the
pattern weed out starts, `Runs` finds the ends, and `Matcher` is asked only where labels have no fixed place.
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import reduce
from itertools import pairwise

import numpy as np

from xmlcorpus.cqp import excerpt, kernel, shape, strategies
from xmlcorpus.cqp import syntax as ast
from xmlcorpus.cqp.automaton import Test, split
from xmlcorpus.cqp.conditions import holds
from xmlcorpus.cqp.excerpt import Clippings, Excerpt, Lookup
from xmlcorpus.cqp.matcher import Candidates, Matcher, same
from xmlcorpus.cqp.runs import Runs, TooManyStatesError
from xmlcorpus.cqp.scopes import Scopes, merged
from xmlcorpus.cqp.values import Rows
from xmlcorpus.model.corpus import Bools, Ints
from xmlcorpus.model.loops import count_below
from xmlcorpus.model.watch import in_parallel, pulse

MARKS = ("target", "keyword")
SPARSE = 10
"""Pieces are cut out of the corpus if they come to less than one part in so many."""
_FIRST_TOKENS = 12


class Plan:
    """`reach` is how many tokens a match may take after its first. Making a plan raises what is wrong with a query."""

    def __init__(self, query: ast.Query, lookup: Lookup, strategy: str, reach: int) -> None:
        self._query, self._lookup, self._strategy = query, lookup, strategy
        self._corpus = lookup.corpus
        self._matcher = Matcher(query, keep=MARKS)
        self._automaton = automaton = self._matcher.automaton
        self._matcher.check(self._corpus, Excerpt(lookup, 0, 0))
        self._marks = tuple(mark for mark in MARKS if mark in automaton.labels)
        self._least, most = shape.width(query.pattern)
        self._reach = int(min(reach, most, self._corpus.size))
        self._wanted = kernel.LONGEST if strategy == "longest" else kernel.SHORTEST
        self._first_tokens = list(self._tests_by_offset())
        tokens_only = (automaton.states[:, kernel.KIND] == kernel.TOKEN).all()
        self._rigid = tokens_only and len(automaton.states) == len(self._first_tokens) == most
        """Whether the pattern is a row of single tokens, for which the weeding out is the whole search."""

        self._labels = {k: v for k, v in shape.fixed_labels(query.pattern).items() if k in automaton.labels}
        fixed = [(split(t.condition)[1], at) for t, at in shape.fixed_tokens(query.pattern) if not t.lookahead]
        self._checks: list[tuple[ast.Expression, shape.Offset | None]] = [(c, at) for c, at in fixed if c]
        """The conditions that read labels, each with the place of its token."""
        self._decidable = len(self._checks) == len(automaton.deferred)
        self._decidable &= all(label in self._labels for label in automaton.labels[: automaton.labels_read])
        """Whether the two ends of a candidate tell all that its conditions read."""
        if query.constraint:
            self._checks.append((query.constraint, None))
        self._runs: Runs | None = None
        with suppress(TooManyStatesError):
            self._runs = Runs(automaton, apart=strategy == "traditional" or not self._least)

    def run(self, scopes: Scopes) -> tuple[Candidates, Candidates]:
        """The matches, with their marks as labels, and the searches that may have lost one to the hard boundary."""
        size = self._corpus.size
        # Without `within`, a start far from the anchor has to be tried, or a lost match would go unreported.
        anchor = shape.rarest(self._query.pattern, self._lookup, unbounded=self._query.within is not None)
        if anchor and anchor.frequency < size and anchor.cost * excerpt.RARE < size:
            most = min(anchor.most, self._reach + 1 if self._query.within else size)
            scopes = scopes.before(anchor.positions(), anchor.least, int(most))
        parts = in_parallel(self._job, self._jobs(scopes))
        found = Candidates.join([nothing(self._marks), *(found for found, _ in parts)], firsts=False)
        lost = Candidates.join([nothing(), *(lost for _, lost in parts)], firsts=False)
        if len(lost):
            lost = lost[lost.ends < self._last_chance()]
        return strategies.chosen(found, self._strategy), lost

    def _stops(self, scopes: Scopes) -> Ints:
        """One token more than a match from each run can take, for a look-ahead."""
        limits = np.minimum(scopes.lasts.astype(np.int64) + self._reach, scopes.limits)
        stops: Ints = np.minimum(limits + 2, self._corpus.size)
        return stops

    def _jobs(self, scopes: Scopes) -> list[tuple[Scopes, bool]]:
        """Each with whether its pieces are to be cut out."""
        size, step = self._corpus.size, excerpt.WINDOW
        if (int(scopes.lasts.sum()) - int(scopes.firsts.sum()) + len(scopes)) * SPARSE < size and len(scopes):
            stops = self._stops(scopes)
            covered = np.cumsum(stops - np.maximum(scopes.firsts, np.append(0, stops[:-1])))
            if covered[-1] * SPARSE < size:
                cuts = [*np.flatnonzero(strategies.first_of_runs(covered // -(-step // 8))).tolist(), len(scopes)]
                return [(scopes[a:b], True) for a, b in pairwise(cuts)]
        windows = (scopes.between(start, min(start + step, size)) for start in range(0, size, step))
        return [(part, False) for part in windows if len(part)]

    def _job(self, job: tuple[Scopes, bool]) -> tuple[Candidates, Candidates]:
        scopes, sparse = job
        if sparse:
            window: Excerpt = Clippings(self._lookup, *merged(scopes.firsts, self._stops(scopes)))
        else:
            window = Excerpt(self._lookup, int(scopes.firsts[0]), int(self._stops(scopes[-1:])[0]))
        last_tokens = np.minimum(scopes.lasts.astype(np.int64) + self._reach, scopes.limits)
        scopes = Scopes(window.inside(scopes.firsts), window.inside(scopes.lasts), window.inside(last_tokens))
        starts, limits = scopes.seeds(self._allowed(window), self._reach)
        if not len(starts):
            return nothing(self._marks), nothing()
        found, stopped = self._winners(window, starts, limits)
        lost = nothing() if self._query.within else strategies.undecided(stopped, found, self._strategy)
        if len(lost):
            lost = lost[lost.ends < job[0].limits_of(lost.starts, self._corpus.size)]  # Else a range ended it.
        found = self._chosen(found)
        if not all(mark in found.labels for mark in self._marks):
            again = count_below(starts, window.inside(found.starts))
            found = self._chosen(self._by_matcher(window, starts[again], limits[again])[0])
        marks = {mark: found.labels[mark] for mark in self._marks}
        return Candidates(found.starts, found.ends, same(0, len(found)), marks), lost

    def _chosen(self, found: Candidates) -> Candidates:
        found = found if self._least else found[found.ends >= found.starts]
        return strategies.chosen(strategies.distinct(found), self._strategy)

    def _tests_by_offset(self) -> Iterator[set[Test]]:
        """For the first tokens of a match, the tests of which each must pass one."""
        automaton = self._automaton
        states = {state for state, _ in automaton.first}
        for _ in range(min(self._least, _FIRST_TOKENS, self._reach + 1)):
            tokens = {s for s in automaton.closure(states) if automaton.states[s, kernel.KIND] == kernel.TOKEN}
            yield {automaton.test_of(state) for state in tokens}
            states = {follower for state in tokens for follower in automaton.followers_of(state)}

    def _allowed(self, window: Excerpt) -> Bools:
        allowed = np.ones(window.size + 1, np.bool_)
        firsts = {self._automaton.test_of(state) for state, _ in self._automaton.first}
        for offset, tests in [(0, firsts), *enumerate(self._first_tokens)]:
            if None not in tests and offset <= window.size:
                allowed[: len(allowed) - offset] &= reduce(np.logical_or, map(window.test, tests))[offset:]
        return allowed

    def _winners(self, window: Excerpt, starts: Ints, limits: Ints) -> tuple[Candidates, Candidates]:
        """The best candidate of each search, and the searches that were still going on at their limit."""
        if self._rigid and self._decidable:
            fits = starts + (self._least - 1) <= limits
            starts = starts if fits.all() else starts[fits]
            return self._checked(_placed(window, starts, starts + (self._least - 1), 0)), nothing()
        if runs := self._runs:
            try:
                codes = runs.codes([window.test(test) for test in runs.tests])
                if self._decidable:
                    return self._by_runs(runs, codes, window, starts, limits)
                hopeful, stopped = np.zeros(window.size, np.bool_), np.empty(len(starts), np.bool_)
                for initial in runs.initial.values():
                    for matched, _ in runs.follow(initial, codes, starts, limits, kernel.SHORTEST, stopped):
                        hopeful[matched] = True
                    hopeful[starts[stopped]] |= self._query.within is None
                starts, limits = starts[hopeful[starts]], limits[hopeful[starts]]
            except TooManyStatesError:
                self._runs = None
        return self._by_matcher(window, starts, limits)

    def _by_runs(
        self, runs: Runs, codes: np.ndarray, window: Excerpt, starts: Ints, limits: Ints
    ) -> tuple[Candidates, Candidates]:
        found, unfinished, stopped = [], [], np.empty(len(starts), np.bool_)
        wanted = kernel.EVERY if self._checks else self._wanted
        for first, initial in runs.initial.items():
            for spans in runs.follow(initial, codes, starts, limits, wanted, stopped):
                batch = self._checked(_placed(window, *spans, first))
                if self._checks:
                    step = -1 if self._wanted == kernel.LONGEST else 1
                    batch = batch[strategies.first_of_runs(batch.starts[::step])[::step]]
                found.append(batch)
            unfinished.append(_placed(window, starts.compress(stopped), limits.compress(stopped), first))
        return Candidates.join(found), Candidates.join(unfinished)

    def _checked(self, found: Candidates) -> Candidates:
        """The candidates that meet the conditions on labels, with the labels that have a fixed place."""
        found.labels = {label: offset.of(found.starts, found.ends) for label, offset in self._labels.items()}
        for condition, offset in self._checks:
            for part in ast.conjuncts(condition):
                rows = found.rows(self._corpus)
                if offset is not None:
                    rows = Rows(self._corpus, {**rows.labels, "_": offset.of(found.starts, found.ends)}, len(found))
                found = found[holds(part, rows)]
        return found

    def _by_matcher(self, window: Excerpt, starts: Ints, limits: Ints) -> tuple[Candidates, Candidates]:
        all_limits = np.full(window.size, -1, np.int32)
        all_limits[starts] = limits
        longest, none = self._wanted == kernel.LONGEST, self._matcher.none()
        stopped: list[Candidates] = []
        batches = self._matcher.search(window, all_limits, all_limits >= 0, self._wanted, stopped)
        found = Candidates.join([none, *(strategies.winners(batch, longest) for batch in batches)])
        return strategies.winners(found, longest), Candidates.join([nothing(), *stopped])

    def _last_chance(self) -> int:
        """The last position at which the final element of a match could stand, or -1."""
        states, size = self._automaton.states, self._corpus.size
        final = {self._automaton.test_of(state) for state in np.flatnonzero(states[:, kernel.FINAL]).tolist()}
        for stop in range(size, 0, -excerpt.WINDOW):
            pulse()
            window = Excerpt(self._lookup, max(stop - excerpt.WINDOW, 0), stop)
            places = np.flatnonzero(reduce(np.logical_or, map(window.test, final))[: window.size + (stop == size)])
            if len(places):
                return window.start + int(places[-1])
        return -1


def nothing(labels: tuple[str, ...] = ()) -> Candidates:
    empty = np.empty(0, np.int32)
    return Candidates(empty, empty, empty, dict.fromkeys(labels, empty))


def _placed(window: Excerpt, starts: Ints, ends: Ints, first: int) -> Candidates:
    shifts = window.shifts(starts)
    return Candidates(starts + shifts, ends + shifts, same(first, len(starts)), {})
