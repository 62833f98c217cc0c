"""Random samples and orders. With the same seed they are CQP's, so that a published sample can be drawn again.

The generator is Marsaglia's pair of 16-bit multiply-with-carry generators.
"""

import os
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xmlcorpus.cqp.results.result import Result
from xmlcorpus.model.corpus import Bools, Ints

_MULTIPLIERS = (36969, 18000)
_WORD = 0xFFFFFFFF

Unsigned = NDArray[np.unsignedinteger[Any]]


class Random:
    def __init__(self, seed: int | None = None) -> None:
        seed = int.from_bytes(os.urandom(4)) if seed is None else seed
        self._states = [seed & _WORD or 1, (69069 * seed + 1) & _WORD or 1]

    def numbers(self, count: int) -> Unsigned:
        """The next numbers of 32 bits."""
        high, low = (_states(state, a, count) for state, a in zip(self._states, _MULTIPLIERS, strict=True))
        if count:
            self._states = [int(high[-1]), int(low[-1])]
        return _joined(high, low)

    def sample(self, size: int, wanted: int) -> Bools:
        """Selection sampling from the last of `size` things to the first."""
        kept = np.zeros(size, np.bool_)
        if wanted >= size:
            return ~kept
        draws, left = self.numbers(size) / _WORD, np.arange(size, 0, -1)
        # The chance of each only falls as others are taken, so most can be ruled out at once.
        possible = np.flatnonzero(draws <= wanted / left)
        for draw, rest in zip(draws[possible].tolist(), left[possible].tolist(), strict=True):
            if wanted and draw <= wanted / rest:
                kept[rest - 1] = True
                wanted -= 1
        return kept

    def order(self, size: int) -> Ints:
        return np.argsort(self.numbers(size), kind="stable")


def stable_order(result: Result, seed: int) -> Ints:
    """A random order in which the place of a match depends on it alone, so that subsets keep their order."""
    starts, ends = result.starts.astype(np.uint64), result.ends.astype(np.uint64)
    states = [(state & _WORD).astype(np.uint64) for state in (starts + seed, (ends - starts) * seed)]
    states = [np.maximum(state, 1) for state in states]
    for _ in range(3):
        states = [a * (state & 0xFFFF) + (state >> 16) for state, a in zip(states, _MULTIPLIERS, strict=True)]
    return np.argsort(_joined(*states), kind="stable")


def _joined(high: Unsigned, low: Unsigned) -> Unsigned:
    return ((high << 16) ^ (low & 0xFFFF)).astype(np.uint32)


def _states(state: int, multiplier: int, count: int) -> Unsigned:
    """Once the state is below a·2¹⁶ − 1, a step multiplies it by a modulo that number, so steps can be skipped."""
    modulus = (multiplier << 16) - 1
    states = np.empty(count, np.uint64)
    done = 0
    while done < count and (done < 4 or state >= modulus):
        states[done] = state = multiplier * (state & 0xFFFF) + (state >> 16)
        done += 1
    first = done - 1
    while done < count:
        more = min(done - first, count - done)
        states[done : done + more] = states[first : first + more] * pow(multiplier, done - first, modulus) % modulus
        done += more
    return states
