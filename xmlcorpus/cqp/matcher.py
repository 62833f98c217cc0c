"""Step one of matching: all candidates in a window of the corpus."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from xmlcorpus.cqp import kernel
from xmlcorpus.cqp import syntax as ast
from xmlcorpus.cqp.automaton import Automaton, Test
from xmlcorpus.cqp.conditions import holds, holds_after_the_end
from xmlcorpus.cqp.values import UNSET, Rows, Stretch
from xmlcorpus.model.bits import Bits, packed
from xmlcorpus.model.corpus import Bools, Column, Corpus, Ints
from xmlcorpus.model.watch import pulse

MAX_PATHS = 1 << 20
_FIRST_CAPACITY = 256
_OUTPUT_ROWS = 1 << 18
_MAX_OUTPUT_ROWS = 1 << 24


class Window:
    """The tokens `start` to `stop - 1`, with the tests looked up on them so far.

    An array of the window has one more entry, for the place after its last token. Only an end tag or a look-ahead can
    stand there, and the look-ahead sees no token.
    """

    def __init__(self, corpus: Corpus, start: int, stop: int) -> None:
        self.corpus = corpus
        self.start, self.stop = start, stop
        self.size = stop - start
        self._rows: Rows = Stretch(corpus, start, stop)
        self._known: dict[Test, Bools] = {}

    def test(self, test: Test) -> Bools:
        known = self._known.get(test)
        if known is None:
            known = self._known[test] = self._look_up(test)
        return known

    def shifts(self, places: Ints) -> Ints | int:
        """What must be added to these places in the window to get corpus positions."""
        return self.start

    def _look_up(self, test: Test) -> Bools:
        if test is not None and not isinstance(test, ast.TokenPattern | ast.Tag):
            return self._condition(test)
        result = np.zeros(self.size + 1, np.bool_)
        if test is None:
            result[:-1] = True
        elif isinstance(test, ast.TokenPattern):
            result[:] = self.test(test.condition)
            result[-1] = test.condition is None or holds_after_the_end(test.condition, Rows(self.corpus, {}, 1))[0]
        else:
            result[self._tag_places(test)] = True
        return result

    def _condition(self, condition: ast.Expression) -> Bools:
        result = np.zeros(self.size + 1, np.bool_)
        if isinstance(condition, ast.Logic):
            # Part by part, since the parts recur in other tests.
            parts = [self.test(part) for part in condition.operands]
            result[:] = ~parts[0] if condition.operator == "!" else parts[0]
            for part in parts[1:]:
                (np.logical_and if condition.operator == "&" else np.logical_or)(result, part, out=result)
            result[-1] = False
        else:
            result[:-1] = holds(condition, self._rows)
        return result

    def _tag_places(self, tag: ast.Tag) -> Ints:
        regions = self._rows.regions(tag.name, tag.place)
        if tag.closing:
            first, stop = np.searchsorted(regions.ends, np.array([self.start - 1, self.stop], np.int32))
            return regions.ends[first:stop] + (1 - self.start)
        first, stop = np.searchsorted(regions.starts, np.array([self.start, self.stop], np.int32))
        starts = regions.starts[first:stop] - self.start
        if tag.test is None:
            return starts
        # The values as a column of their own, which spares the search for each region.
        values = Corpus(len(regions), {tag.name: self._values(tag)})
        return starts.compress(holds(tag.test, Stretch(values, int(first), int(stop))))

    def _values(self, tag: ast.Tag) -> Column:
        values = self.corpus.regions[tag.name].values
        if values is None:
            raise tag.place.error(f"the s-attribute '{tag.name}' has no values to test")
        return values


def same(value: int, count: int) -> Ints:
    """An array that takes no memory, and cannot be changed."""
    return np.broadcast_to(np.int32(value), count)


@dataclass
class Candidates:
    """Matches before any strategy has chosen. `firsts` numbers the element that each began with."""

    starts: Ints
    ends: Ints
    firsts: Ints
    labels: dict[str, Ints]

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, chosen: Ints | Bools) -> "Candidates":
        pulse()
        if chosen.dtype == np.bool_:
            chosen = np.flatnonzero(chosen)  # Several times as fast as using the mask on each array.
        labels = {label: positions[chosen] for label, positions in self.labels.items()}
        firsts = self.firsts[chosen] if self.firsts.strides[0] or not len(self) else same(self.firsts[0], len(chosen))
        return Candidates(self.starts.take(chosen), self.ends.take(chosen), firsts, labels)

    @staticmethod
    def join(parts: list["Candidates"], firsts: bool = True) -> "Candidates":
        if len(parts) == 1:
            return parts[0]
        return Candidates(
            np.concatenate([part.starts for part in parts]),
            np.concatenate([part.ends for part in parts]),
            np.concatenate([part.firsts for part in parts]) if firsts else same(0, sum(map(len, parts))),
            {label: np.concatenate([part.labels[label] for part in parts]) for label in parts[0].labels},
        )

    def rows(self, corpus: Corpus) -> Rows:
        """The rows on which a condition about whole matches is evaluated."""
        return Rows(corpus, self.anchors(), len(self))

    def anchors(self) -> dict[str, Ints]:
        return {**self.labels, "match": self.starts, "matchend": self.ends}


class Tables(NamedTuple):
    """The first arguments of `kernel.advance`."""

    states: kernel.Array
    offsets: kernel.Array
    followers: kernel.Array
    tests: Bits
    endings: Bits
    limits: kernel.Array


MakeRows = Callable[[Mapping[str, Ints], int], Rows]


class Matcher:
    """A compiled pattern with its global constraint. `keep` names the labels that the caller wants to read."""

    def __init__(self, query: ast.Query, keep: Iterable[str] = ()) -> None:
        self._query = query
        self.automaton = Automaton(query, keep)

    def none(self) -> Candidates:
        return self._candidates(np.empty((0, kernel.LABELS + len(self.automaton.labels)), np.int32), None)

    def check(self, corpus: Corpus, window: Window | None = None) -> None:
        """Raise what is wrong with the query on this corpus, whether or not a match would get that far."""
        window = window or Window(corpus, 0, 0)
        for test in self.automaton.tests:
            window.test(test)
        none = self.none()
        for condition in self.automaton.deferred.values():
            holds(condition, Rows(corpus, {**none.labels, "match": none.starts, "_": none.starts}, 0))
        if self._query.constraint:
            holds(self._query.constraint, none.rows(corpus))

    def search(
        self,
        window: Window,
        limits: Ints,
        allowed: Bools,
        wanted: int = kernel.EVERY,
        stopped: list[Candidates] | None = None,
    ) -> Iterator[Candidates]:
        """Batches of candidates from the `allowed` starts, each up to the token that `limits` gives for its start.

        Both arrays, and the limits themselves, count from the start of the window. With `wanted`, all but one of the
        shortest or longest candidates of a start and first element may be left out. `stopped` is given the searches
        that were still going on at their limit, as candidates that end there.
        """
        automaton = self.automaton
        seeds = self._seeds(window, allowed)
        if not len(seeds):
            return
        tests = np.stack([packed(window.test(test)) for test in automaton.tests], axis=1)
        endings = np.empty((len(automaton.endings), len(tests)), np.uint64)
        for n, ending in enumerate(automaton.endings):
            endings[n] = packed(np.append(window.test(ending)[1:], False))
        tables = Tables(
            automaton.states, automaton.offsets, automaton.followers, tests, endings, limits.astype(np.int32)
        )
        yield from self.follow(tables, seeds, window, partial(Rows, window.corpus), wanted, stopped)

    def follow(
        self,
        tables: Tables,
        seeds: kernel.Array,
        window: Window,
        rows: MakeRows,
        wanted: int = kernel.EVERY,
        stopped: list[Candidates] | None = None,
    ) -> Iterator[Candidates]:
        """`search` for a caller who has looked up the tests, and has its own `rows` for the conditions on labels."""
        automaton, constraint, limits = self.automaton, self._query.constraint, tables.limits
        compared = seeds.shape[1] if wanted == kernel.EVERY else kernel.LABELS + automaton.labels_read
        # Seeds, each with the paths that have been resumed on the way to them.
        pending = [(seeds, seeds[:0])]
        while pending:
            seeds, seen = pending.pop()
            options = (len(seen) > 0, kernel.EVERY if constraint else wanted, compared)
            paths, at_limit = self._advance((*tables, seeds, *options), seeds)
            if len(at_limit) < len(seeds):
                pending.append((seeds[len(at_limit) :], seen))
            if stopped is not None and at_limit.any():
                unfinished = seeds[: len(at_limit)][at_limit]
                unfinished[:, kernel.POSITION] = limits[unfinished[:, kernel.START]] + 1
                stopped.append(self._candidates(unfinished, window))
            if automaton.deferred:
                waiting = paths[:, kernel.STATE] != kernel.MATCHED
                paths, seeds = paths[~waiting], self._passing(paths[waiting], window, rows)
                if len(seeds := _unseen(seeds, seen, compared)):
                    pending.append((seeds, _not_behind(np.concatenate([seen, seeds]), seeds)))
            found = self._candidates(paths, window)
            yield found[holds(constraint, rows(found.anchors(), len(found)))] if constraint else found

    def _seeds(self, window: Window, allowed: Bools) -> kernel.Array:
        automaton = self.automaton
        tests = [automaton.tests[automaton.states[state, kernel.TEST]] for state, _ in automaton.first]
        starts = [np.flatnonzero(window.test(test)[: len(allowed)] & allowed) for test in tests]
        counts = [len(positions) for positions in starts]
        seeds = np.zeros((sum(counts), kernel.LABELS + len(automaton.labels)), np.int32)
        seeds[:, kernel.START] = seeds[:, kernel.POSITION] = np.concatenate(starts)
        seeds[:, kernel.STATE], seeds[:, kernel.FIRST] = np.repeat(
            np.array(automaton.first, np.int32).T, counts, axis=1
        )
        seeds[:, kernel.LABELS :] = UNSET
        return seeds

    def _advance(self, arguments: tuple[Any, ...], seeds: kernel.Array) -> tuple[kernel.Array, Bools]:
        """Run as many seeds as fit into one batch. Returns the paths written, and which of the seeds met a limit."""
        capacity, rows = _FIRST_CAPACITY, _OUTPUT_ROWS
        at_limit = np.empty(len(seeds), np.bool_)
        while capacity <= MAX_PATHS and rows <= _MAX_OUTPUT_ROWS:
            pulse()
            out = np.empty((rows, seeds.shape[1]), np.int32)
            complete: tuple[Any, ...] = (*arguments, capacity, out, at_limit)
            status, done, written = kernel.advance(*complete)
            if status == kernel.DONE or (status == kernel.OUTPUT_FULL and done):
                return out[:written], at_limit[:done]
            if status == kernel.PATHS_FULL:
                capacity *= 16
            else:
                rows *= 8
        raise self._query.pattern.place.error(
            "the labels of this query can be placed in too many ways; add 'within s', or narrow its repetitions"
        )

    def _passing(self, waiting: kernel.Array, window: Window, make_rows: MakeRows) -> kernel.Array:
        """The paths that pass the deferred test at which they stopped."""
        passes = np.zeros(len(waiting), np.bool_)
        for state, condition in self.automaton.deferred.items():
            here = waiting[:, kernel.STATE] == state
            found = self._candidates(waiting[here], window)
            rows = make_rows({**found.labels, "match": found.starts, "_": found.ends + 1}, len(found))
            result = holds(condition, rows)
            if (beyond := rows.labels["_"] == window.stop).any():
                result = np.where(beyond, holds_after_the_end(condition, rows), result)
            passes[here] = result
        return waiting[passes]

    def _candidates(self, paths: kernel.Array, window: Window | None) -> Candidates:
        offset = window.shifts(paths[:, kernel.START]) if window else 0
        shifted = not isinstance(offset, int) or offset
        labels: dict[str, Ints] = {}
        for n, label in enumerate(self.automaton.labels, kernel.LABELS):
            labels[label] = (
                np.where(paths[:, n] == UNSET, UNSET, paths[:, n] + offset) if shifted else paths[:, n].copy()
            )
        starts, ends = paths[:, kernel.START] + offset, paths[:, kernel.POSITION] + (offset - 1)
        return Candidates(starts, ends, paths[:, kernel.FIRST].copy(), labels)


def _unseen(paths: kernel.Array, seen: kernel.Array, compared: int) -> kernel.Array:
    """Each path that is not among those seen, once. Without this a loop of look-aheads would never end."""
    both = np.concatenate([seen, paths])
    order = np.lexsort(both[:, :compared].T[::-1])
    keys = both[order, :compared]
    new = order >= len(seen)
    new[1:] &= (keys[1:] != keys[:-1]).any(axis=1)
    result: kernel.Array = both[order[new]]
    return result


def _not_behind(paths: kernel.Array, seeds: kernel.Array) -> kernel.Array:
    """The paths that these seeds might still come to."""
    lengths, seed_lengths = (rows[:, kernel.POSITION] - rows[:, kernel.START] for rows in (paths, seeds))
    result: kernel.Array = paths[lengths >= seed_lengths.min()]
    return result
