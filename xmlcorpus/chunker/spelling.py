"""Plain regular expressions as automata that a compiled loop runs over a lexicon.

A grammar asks hundreds of them of every new word, and a call of `re` for each would take longer than all the parsing.
What one character matches is still left to `re`.
"""

import re
from collections.abc import Callable, Iterable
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
_MOST_STATES, _MOST_SETS, _DEEPEST = 4000, 1000, 20
_DEAD, _START = 1, 2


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


class Steps(NamedTuple):
    """The deterministic form of a `Speller` over an alphabet, as far as strings have led through it."""

    kind_of: Array
    """Characters are of one kind if the same atoms take them."""
    matched: Flags
    """By kind and atom."""
    sets: Flags
    """By number, the states in each set that has been reached. Set 0 is scratch."""
    digests: Array
    """Their hashes, and in place 0 the number of sets."""
    accepts: Flags
    moves: NDArray[np.int16]
    """By set and kind the next set, or 0 if that is not known yet."""

    @classmethod
    def of(cls, automaton: Speller, matched: Iterable[list[bool]]) -> "Steps":
        """`matched` says for each atom which characters it takes."""
        kinds: dict[tuple[bool, ...], int] = {}
        kind_of = np.array([kinds.setdefault(atoms, len(kinds)) for atoms in zip(*matched, strict=True)], np.int32)
        room = min(16 + 2 * len(automaton.final), _MOST_SETS)
        sets, moves = np.zeros((room, len(automaton.final)), np.bool_), np.zeros((room, len(kinds)), np.int16)
        digests, accepts = np.zeros(room, np.int32), np.zeros(room, np.bool_)
        sets[_START, 0], digests[0], accepts[_START] = True, _START + 1, automaton.final[0]
        return cls(kind_of, np.array(list(kinds), np.bool_, ndmin=2), sets, digests, accepts, moves)


@compiled
def spell(
    atom_of: Array,
    final: Flags,
    offsets: Array,
    followers: Array,
    steps: Steps,
    text: Array,
    bounds: Array,
    ids: Array,
    answers: Answers,
) -> None:
    """Fill in the unknown answers of these ids."""
    kind_of, matched, sets, _, accepts, moves = steps
    for number in ids:
        if answers[number] != UNKNOWN:
            continue
        now = _START
        for place in range(bounds[number], bounds[number + 1]):
            kind = kind_of[text[place]]
            if moves[now, kind]:
                now = moves[now, kind]
            else:
                sets[0] = False
                for state in range(len(final)):
                    if sets[now, state]:
                        for edge in range(offsets[state], offsets[state + 1]):
                            sets[0, followers[edge]] = matched[kind, atom_of[followers[edge]]]
                now = _moved(steps, final, now, kind)
            if now == _DEAD:
                break
        answers[number] = YES if accepts[now] else NO


@compiled
def _moved(steps: Steps, final: Flags, before: int, kind: int) -> int:
    """The number of the set in the scratch row. When there is no room for another, all are forgotten."""
    _, _, sets, digests, accepts, moves = steps
    digest, accepted, count = 0, False, int(digests[0])
    for state in range(len(final)):
        if sets[0, state]:
            digest, accepted = (digest * 1000003 + state) & 0x7FFFFFFF, accepted or final[state]
    for known in range(1, count):
        if digests[known] == digest and np.array_equal(sets[known], sets[0]):
            moves[before, kind] = known
            return known
    moves[before, kind] = count
    if count == len(sets):
        moves.fill(0)
        count = _START + 1
    for state in range(len(final)):
        sets[count, state] = sets[0, state]
    digests[0], digests[count], accepts[count] = count + 1, digest, accepted
    return count
