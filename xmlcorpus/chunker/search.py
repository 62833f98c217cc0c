"""The matches of a rule's query on a chart.

Most paths of a query lead nowhere. A pass from right to left finds those that may, for 64 positions at once, and the
matching loop of the query engine follows only them.
"""

from collections.abc import Iterable, Iterator
from functools import partial, reduce
from operator import and_

import numpy as np

from xmlcorpus.chunker import bitloops
from xmlcorpus.chunker.chart import ChartRows
from xmlcorpus.chunker.lookups import SENTENCES, Board, Lookups
from xmlcorpus.chunker.store import Array
from xmlcorpus.cqp import kernel
from xmlcorpus.cqp import syntax as ast
from xmlcorpus.cqp.automaton import Automaton
from xmlcorpus.cqp.matcher import Candidates, Matcher, Tables, Window
from xmlcorpus.model.corpus import Bools


class Search:
    def __init__(self, query: ast.Query, keep: Iterable[str], lookups: Lookups) -> None:
        self.matcher = Matcher(query, keep)
        automaton = self.matcher.automaton
        lasts = [ast.Call(tag.place, "rbound", (ast.Name(tag.place, tag.name),)) for tag in automaton.endings]
        self._program = lookups.program([*automaton.tests, *lasts])
        rows = np.array(self._program.rows, np.int32)
        self._endings = rows[len(automaton.tests) :]
        self._needed = rows[_needed_tests(automaton)]
        self._first = np.array(automaton.first, np.int32)
        self._states = _backward_states(automaton, rows)
        sources = np.repeat(np.arange(len(self._states), dtype=np.int32), np.diff(automaton.offsets))
        counts = np.bincount(automaton.followers, minlength=len(self._states))
        self._back = np.cumsum([0, *counts], dtype=np.int32), sources[np.argsort(automaton.followers)]
        # Forwards, each state has a test of its own: that it is feasible.
        self._forward = automaton.states.copy()
        self._forward[:, kernel.TEST] = np.arange(len(self._forward))

    def matches(self, board: Board, limits: Array, allowed: Bools) -> Iterator[Candidates]:
        """Those in the `allowed` sentences, each up to the token that `limits` gives for its start."""
        chart, rows, automaton = board.chart, board.rows, self.matcher.automaton
        board.update(self._program)
        tokens = bitloops.promising(rows, self._needed, chart.store.bounds, allowed)
        edges = automaton.offsets, automaton.followers
        possible = bitloops.feasible(rows, self._states, *edges, *self._back, self._endings, rows[SENTENCES], tokens)
        seeds = bitloops.seeds(possible, tokens, self._first, kernel.LABELS + len(automaton.labels))
        if len(seeds):
            tables = Tables(self._forward, *edges, possible, rows[self._endings], limits)
            window = Window(chart.corpus, 0, chart.size)
            yield from self.matcher.follow(tables, seeds, window, partial(ChartRows, chart))


def _backward_states(automaton: Automaton, rows: Array) -> Array:
    own = automaton.states
    states = np.full((len(own), bitloops.STATE_FIELDS), -1, np.int32)
    states[:, bitloops.ROW] = rows[own[:, kernel.TEST]]
    states[:, bitloops.KIND], states[:, bitloops.FINAL] = own[:, kernel.KIND], own[:, kernel.FINAL]
    states[:, bitloops.OPEN] = _open_pairs(automaton)
    for state in range(len(own)):
        for follower in automaton.followers_of(state):
            if follower < state:
                states[follower, bitloops.AGAIN] = state
    return states


def _open_pairs(automaton: Automaton) -> list[int]:
    """For each state the pairs of tags that are open, by whichever way it is reached."""
    kinds, pairs = (automaton.states[:, field].tolist() for field in (kernel.KIND, kernel.PAIR))
    opened = [-1] * len(kinds)
    pending = [(state, 0) for state, _ in automaton.first]
    while pending:
        state, before = pending.pop()
        if opened[state] & before != opened[state]:
            opened[state] &= before
            after = opened[state] & ~pairs[state] if kinds[state] == kernel.END_TAG else opened[state] | pairs[state]
            pending += ((follower, after) for follower in automaton.followers_of(state))
    return opened


def _needed_tests(automaton: Automaton) -> list[int]:
    """The tests that every match passes."""
    tests, finals = (automaton.states[:, field].tolist() for field in (kernel.TEST, kernel.FINAL))
    needs, before = [-1] * len(tests), None
    while needs != before:
        before = list(needs)
        for state in reversed(range(len(tests))):
            later = 0 if finals[state] else reduce(and_, (needs[other] for other in automaton.followers_of(state)), -1)
            needs[state] = 1 << tests[state] | later
    needed = reduce(and_, (needs[state] for state, _ in automaton.first))
    return [n for n, test in enumerate(automaton.tests) if needed >> n & 1 and test is not None]
