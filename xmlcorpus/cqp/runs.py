"""Where matches end, by a deterministic automaton whose states are made as the text asks for them.

It knows no labels. Conditions that read them count as true, and `Matcher` has the last word on such queries.
"""

import threading
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from xmlcorpus.cqp import kernel
from xmlcorpus.cqp.automaton import Automaton, Test
from xmlcorpus.model.compiled import compiled
from xmlcorpus.model.corpus import Bools, Ints
from xmlcorpus.model.watch import pulse

MAX_TESTS = 31
MAX_TRANSITIONS = 1 << 14
ROWS = 1 << 18

# A position is a code with a bit for each test. This one is added beyond the last token that a match may take.
_BEYOND = 1 << MAX_TESTS
# A transition gives the next state, shifted past these flags. State 0 is the end of all paths.
_ENDS_BEFORE, _ENDS_HERE, _STOPPED, _FLAG_BITS = 1, 2, 4, 3
_NOWHERE = -2

Paths = frozenset[tuple[int, int]]
"""The elements that may come next, each with the paired regions that are open."""


class TooManyStatesError(Exception):
    """The query is one of the few whose deterministic automaton is too large."""


class Runs:
    """With `apart`, each element that can come first has runs of its own."""

    def __init__(self, automaton: Automaton, apart: bool) -> None:
        self.tests: list[Test] = list(dict.fromkeys([*automaton.tests, *automaton.endings]))
        if len(self.tests) > MAX_TESTS:
            raise TooManyStatesError
        self._rows: list[list[int]] = automaton.states.tolist()
        self._automaton = automaton
        self._endings = [1 << self.tests.index(tag) for tag in automaton.endings]
        self._paths: list[Paths] = []
        self._numbers: dict[Paths, int] = {}
        self._lock = threading.Lock()
        self._transitions = 0
        # A hash table that other threads read while it is filled: a slot is one word, and none ever moves.
        self._table = np.zeros(4 * MAX_TRANSITIONS, np.int64)
        self._relevant = np.zeros(MAX_TRANSITIONS, np.int64)
        self._number(frozenset())
        groups: dict[int, set[tuple[int, int]]] = {}
        for state, element in automaton.first:
            groups.setdefault(element if apart else 0, set()).add((state, 0))
        self.initial = {element: self._number(frozenset(paths)) for element, paths in groups.items()}

    def codes(self, tests: list[Bools]) -> NDArray[np.uint32]:
        codes = np.zeros(len(tests[0]), np.uint32)
        for n, test in enumerate(tests):
            _mark(test.view(np.uint8), np.uint32(n), codes)
        return codes

    def follow(
        self, initial: int, codes: NDArray[np.uint32], starts: Ints, limits: Ints, wanted: int, stopped: Bools
    ) -> Iterator[tuple[Ints, Ints]]:
        """Batches of starts and ends, in ascending order. `stopped` is set for starts whose run met its limit."""
        done, rows = 0, ROWS
        trail = np.zeros(len(codes) if wanted != kernel.EVERY else 0, np.int16)
        while done < len(starts):
            out, written, missing = np.empty((2, rows), np.int32), 0, 1
            while missing:
                pulse()
                tables = (self._table, self._relevant, initial, codes, trail)
                done, written, missing = _run(*tables, starts, limits, wanted, done, out, written, stopped)
                if missing > 0:
                    self._learn(missing)
                elif missing < 0:
                    rows *= 1 if written else 8
                    break
            yield out[0, :written], out[1, :written]

    def _number(self, paths: Paths) -> int:
        if paths not in self._numbers:
            if len(self._paths) == len(self._relevant):
                raise TooManyStatesError
            # Only the tests that this state can come to tell its transitions apart.
            relevant = _BEYOND
            for state in self._automaton.closure(state for state, _ in paths):
                relevant |= 1 << self._rows[state][kernel.TEST]
            for opened in {opened for _, opened in paths}:
                relevant |= sum({bit for n, bit in enumerate(self._endings) if opened >> n & 1})
            self._relevant[len(self._paths)] = relevant
            self._numbers[paths] = len(self._paths)
            self._paths.append(paths)
        return self._numbers[paths]

    def _learn(self, key: int) -> None:
        with self._lock:
            if self._transitions >= MAX_TRANSITIONS:
                raise TooManyStatesError
            paths, flags = self._step(self._paths[key >> 32], key & 0xFFFFFFFF)
            self._transitions += 1
            slot = _slot(self._table, key)
            self._table[slot] = key << 17 | self._number(paths) << _FLAG_BITS | flags

    def _step(self, paths: Paths, code: int) -> tuple[Paths, int]:
        """What `kernel.advance` does at one position. A region is spent if it has ended and is still open."""
        ended = sum(1 << n for n, bit in enumerate(self._endings) if code & bit)
        seen = {(state, opened, opened & ended) for state, opened in paths}
        pending, following, flags = list(seen), set[tuple[int, int]](), 0
        while pending:
            state, opened, spent = pending.pop()
            row = self._rows[state]
            kind, pair = row[kernel.KIND], row[kernel.PAIR]
            if not code >> row[kernel.TEST] & 1 or (pair & ~spent if kind == kernel.END_TAG else spent):
                continue
            if code & _BEYOND and kind in (kernel.TOKEN, kernel.START_TAG):
                flags |= _STOPPED
                continue
            if row[kernel.FINAL]:
                flags |= _ENDS_HERE if kind == kernel.TOKEN else _ENDS_BEFORE
            opened, spent = (opened & ~pair, spent & ~pair) if kind == kernel.END_TAG else (opened | pair, spent)
            followers = self._automaton.followers_of(state)
            if kind == kernel.TOKEN:
                following.update((follower, opened) for follower in followers)
            else:
                pending += (new := {(follower, opened, spent) for follower in followers} - seen)
                seen |= new
        return frozenset(following), flags


@compiled
def _mark(test: NDArray[np.uint8], bit: np.uint32, codes: NDArray[np.uint32]) -> None:
    for n in range(len(codes)):
        codes[n] |= np.uint32(test[n]) << bit


@compiled
def _slot(table: Ints, key: int) -> int:
    """Where a key is, or belongs. It has 46 bits, state and code, and below them an entry has 17 for the transition."""
    mask = len(table) - 1
    slot = (key * 0x1E3779B97F4A7C15 >> 40) & mask
    while table[np.uint64(slot)] and table[np.uint64(slot)] >> 17 != key:
        slot = (slot + 1) & mask
    return slot


@compiled
def _run(
    table: Ints,
    relevant: Ints,
    initial: int,
    codes: NDArray[np.uint32],
    trail: NDArray[np.int16],
    starts: Ints,
    limits: Ints,
    wanted: int,
    done: int,
    out: Ints,
    written: int,
    stopped: Bools,
) -> tuple[int, int, int]:
    """Run from `starts[done:]`. Returns the new `done` and `written`, and 0, -1 if `out` is full, or a missing key.

    `trail` holds the states of the run before. A run that falls into step with it has the same future, and leaps to
    where that one ended; so `[]* "x"` costs a few steps for each start, not five hundred. The limits must not descend.
    """
    reached, last_state, last_end = -1, 0, _NOWHERE
    work = 0
    while done < len(starts) and work < kernel.PAUSE_AFTER:
        start, limit, first_row = int(starts[done]), int(limits[done]), written
        position, state, end, entry = start, initial, _NOWHERE, 0
        while True:
            work += 1
            if wanted != kernel.EVERY:
                if position < reached and trail[np.uint64(position)] == state:
                    if wanted == kernel.LONGEST and last_end >= position:
                        end = last_end
                    elif wanted == kernel.LONGEST and last_end == position - 1:
                        reached = -1  # That end may lie before the meeting or after it.
                        continue
                    position, state, reached = reached, last_state, -1
                trail[np.uint64(position)] = state
            code = int(codes[np.uint64(position)]) | (_BEYOND if position > limit else 0)
            key = state << 32 | code & relevant[np.uint64(state)]
            entry = table[np.uint64(_slot(table, key))]
            if entry >> 17 != key:
                return done, first_row, key
            if entry & (_ENDS_BEFORE | _ENDS_HERE):
                if wanted == kernel.SHORTEST:
                    end = position - (entry & _ENDS_BEFORE)
                    break
                if wanted == kernel.LONGEST:
                    end = position if entry & _ENDS_HERE else position - 1
                else:
                    if written + 2 > out.shape[1]:
                        return done, first_row, -1
                    for flag in (_ENDS_BEFORE, _ENDS_HERE):
                        if entry & flag and end != position - (flag & _ENDS_BEFORE):
                            end = position - (flag & _ENDS_BEFORE)
                            out[0, written], out[1, written] = start, end
                            written += 1
            following = (entry & 0x1FFFF) >> _FLAG_BITS
            if not following:
                break
            state = following
            position += 1
        reached, last_state, last_end = position, state, end
        if wanted != kernel.EVERY and end != _NOWHERE:
            out[0, written], out[1, written] = start, end
            written += 1
        stopped[done] = entry & _STOPPED != 0 and (wanted != kernel.SHORTEST or end == _NOWHERE)
        done += 1
        if written == out.shape[1]:
            break
    return done, written, 0
