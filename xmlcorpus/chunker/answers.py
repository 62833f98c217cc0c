"""Tests on the strings of a growing lexicon. Each is made once, and only on strings that it is asked about."""

from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from xmlcorpus.cqp.strings import StringTest
from xmlcorpus.model.corpus import Ints, Lexicon
from xmlcorpus.model.watch import pulse

Answers = NDArray[np.int8]
NO, YES, NO_STRING, UNKNOWN = range(4)


class _Known:
    def __init__(self, test: StringTest) -> None:
        self.predicate = test.predicate()
        self.literals = test.literals()
        self.answers = np.full(2, NO_STRING, np.int8)
        self.complete = 0
        """All ids below this have their answer."""


_known: WeakKeyDictionary[Lexicon, dict[StringTest, _Known]] = WeakKeyDictionary()


def answers(lexicon: Lexicon, test: StringTest, ids: Ints | None = None) -> Answers:
    """By id, YES or NO for all strings or at least for the given ones. The ids -1 and -2 have NO_STRING."""
    tests, size = _known.setdefault(lexicon, {}), len(lexicon)
    known = tests.get(test) or tests.setdefault(test, _Known(test))
    if known.complete == size:
        return known.answers
    if len(known.answers) < size + 2:
        more = np.full(size + size // 2, UNKNOWN, np.int8)
        known.answers = np.concatenate([known.answers[:-2], more, known.answers[-2:]])
    table = known.answers
    unknown = np.arange(known.complete, size) if ids is None else ids[table.take(ids) == UNKNOWN]
    if known.literals is not None and len(known.literals) < len(unknown):
        table[known.complete : size] = NO
        table[[lexicon.ids[string] for string in known.literals if string in lexicon.ids]] = YES
        known.complete = size
    elif len(unknown):
        pulse()
        numbers = list(dict.fromkeys(unknown.tolist()))
        table[numbers] = np.fromiter(map(known.predicate, map(lexicon.strings.__getitem__, numbers)), np.bool_)
        known.complete = size if ids is None else known.complete
    return table
