"""Plain regular expressions as automata that a compiled loop runs over a lexicon.

A grammar asks hundreds of them of every new word, and a call of `re` for each would take longer than all the parsing.
What one character matches is still left to `re`.
"""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xmlcorpus.chunker.store import Array, Flags
from xmlcorpus.model.compiled import compiled

Answers = NDArray[np.int8]
NO, YES, NO_STRING, UNKNOWN = range(4)

_ATOM = re.compile(r"\[\^?(?!\^)(?:[^\]\[\\]|\\[^\w\s])+\]|\\[^\w\s]|[^\\\[\](){}|?*+^$]")
_COUNT = re.compile(r"[?*+]|\{([0-9]{1,2})(?:(,)([0-9]{1,2})?)?\}")
_SIGNS = {"?": (0, 1), "*": (0, None), "+": (1, None)}
_MOST_STATES, _DEEPEST = 4000, 20


class Spellings:
    """The strings of a growing lexicon, as numbers of characters."""

    def __init__(self) -> None:
        self.alphabet: list[str] = []
        self.text, self.bounds = np.empty(0, np.int32), np.zeros(1, np.int32)
        self._numbers = np.empty(0, np.int32)
        self._matched: dict[Callable[[str], object], list[bool]] = {}

    def extend(self, strings: list[str]) -> None:
        codes = np.frombuffer("".join(strings).encode("utf-32-le", "surrogatepass"), "<u4")
        present = np.flatnonzero(np.bincount(codes))
        if len(present) and present[-1] >= len(self._numbers):
            self._numbers = np.append(self._numbers, np.full(present[-1] + 1 - len(self._numbers), -1, np.int32))
        for code in present[self._numbers[present] < 0].tolist():
            self._numbers[code] = len(self.alphabet)
            self.alphabet.append(chr(code))
        self.text = np.concatenate([self.text, self._numbers[codes]])
        stops = np.cumsum(np.fromiter(map(len, strings), np.int32, len(strings)), dtype=np.int32)
        self.bounds = np.concatenate([self.bounds, self.bounds[-1] + stops])

    def matched_by(self, atom: Callable[[str], object]) -> list[bool]:
        known = self._matched.setdefault(atom, [])
        known += map(bool, map(atom, self.alphabet[len(known) :]))
        return known


class Speller(NamedTuple):
    """A position automaton. State 0 is the start, and each other one is entered by a character of its atom."""

    atoms: list[str]
    atom_of: Array
    final: Flags
    offsets: Array
    followers: Array


class _Part(NamedTuple):
    first: list[int]
    last: list[int]
    optional: bool


class _NotPlainError(Exception):
    pass


@lru_cache(maxsize=1024)
def speller(expression: str) -> Speller | None:
    """None, unless the expression has only characters, classes, groups, alternatives and greedy repetition."""
    reader = _Reader(expression)
    try:
        whole = reader.join(_Part([], [0], False), reader.alternatives(0))
    except _NotPlainError:
        return None
    if reader.at < len(expression):
        return None
    final = np.zeros(len(reader.atom_of), np.bool_)
    final[whole.last] = True
    offsets = np.cumsum([0, *map(len, reader.followers)], dtype=np.int32)
    followers = np.array([state for states in reader.followers for state in states], np.int32)
    return Speller(list(reader.atoms), np.array(reader.atom_of, np.int32), final, offsets, followers)


class _Reader:
    def __init__(self, text: str) -> None:
        self.text, self.at = text, 0
        self.atoms = {".": 0}
        self.atom_of = [0]
        self.followers: list[set[int]] = [set()]

    def alternatives(self, depth: int) -> _Part:
        first: list[int] = []
        last: list[int] = []
        optional = False
        while True:
            part = _Part([], [], True)
            while self.text[self.at : self.at + 1] not in ("", "|", ")"):
                part = self.join(part, self._repeated(depth))
            first += part.first
            last += part.last
            optional |= part.optional
            if not self._accept("|"):
                return _Part(first, last, optional)

    def join(self, left: _Part, right: _Part) -> _Part:
        for state in left.last:
            self.followers[state].update(right.first)
        first = left.first + right.first if left.optional else left.first
        return _Part(first, left.last + right.last if right.optional else right.last, left.optional and right.optional)

    def _repeated(self, depth: int) -> _Part:
        start, part = self.at, self._single(depth)
        if not (count := _COUNT.match(self.text, self.at)):
            return part
        least, most = _SIGNS.get(count[0]) or (
            int(count[1]),
            int(count[3]) if count[3] else None if count[2] else int(count[1]),
        )
        if most is not None and most < max(least, 1):
            raise _NotPlainError
        copies = [part]
        while len(copies) < (most or least):
            self.at = start
            copies.append(self._single(depth))
        self.at = count.end()
        if most is None:
            self.join(copies[-1], copies[-1])
        part = _Part([], [], True)
        for n in reversed(range(len(copies))):
            part = self.join(copies[n], part)
            part = _Part(part.first, part.last, part.optional or n >= least)
        return part

    def _single(self, depth: int) -> _Part:
        if depth < _DEEPEST and self._accept("("):
            part = self.alternatives(depth + 1)
            if part.first and self._accept(")"):
                return part
        elif len(self.atom_of) < _MOST_STATES and (atom := _ATOM.match(self.text, self.at)):
            self.at = atom.end()
            self.atom_of.append(self.atoms.setdefault(atom[0], len(self.atoms)))
            self.followers.append(set())
            return _Part([len(self.atom_of) - 1], [len(self.atom_of) - 1], False)
        raise _NotPlainError

    def _accept(self, sign: str) -> bool:
        found = self.text.startswith(sign, self.at)
        self.at += found
        return found


@compiled
def spell(
    atom_of: Array,
    final: Flags,
    offsets: Array,
    followers: Array,
    matched: Flags,
    text: Array,
    bounds: Array,
    ids: Array,
    answers: Answers,
) -> None:
    """Fill in the unknown answers of these ids. `matched[character, atom]` says which atoms take a character."""
    states = np.empty((2, len(final)), np.int32)
    entered = np.full(len(final), -1, np.int32)
    for number in ids:
        if answers[number] != UNKNOWN:
            continue
        now, count, states[0, 0] = 0, 1, 0
        for place in range(bounds[number], bounds[number + 1]):
            character, next_count = text[place], 0
            for n in range(count):
                for edge in range(offsets[states[now, n]], offsets[states[now, n] + 1]):
                    follower = followers[edge]
                    if matched[character, atom_of[follower]] and entered[follower] != place:
                        entered[follower], states[1 - now, next_count] = place, follower
                        next_count += 1
            now, count = 1 - now, next_count
            if not count:
                break
        answers[number] = NO
        for n in range(count):
            if final[states[now, n]]:
                answers[number] = YES
