"""Tests on the strings of a growing lexicon. Each is made once, and only on strings that it is asked about."""

import unicodedata
from dataclasses import dataclass, field, replace
from weakref import WeakKeyDictionary

import numpy as np

from xmlcorpus.chunker.spelling import NO, NO_STRING, UNKNOWN, YES, Answers, Speller, Spellings, Steps, spell, speller
from xmlcorpus.cqp.strings import StringTest, predicate
from xmlcorpus.cqp.syntax import Text
from xmlcorpus.model.corpus import Ints, Lexicon
from xmlcorpus.model.watch import pulse

SPELT_FROM = 3000
"""Below this size of a lexicon, making an automaton takes longer than it saves."""
_LONG = 500


class _Sheet:
    """The answers to one test."""

    def __init__(self, test: StringTest) -> None:
        self.predicate = test.predicate()
        self.literals = test.literals()
        self.answers = np.full(2, NO_STRING, np.int8)
        self.complete = 0
        """All ids below this have their answer."""
        self.steps: Steps | None = None


@dataclass
class _Known:
    sheets: dict[StringTest, _Sheet] = field(default_factory=dict)
    spellings: Spellings = field(default_factory=Spellings)


_known: WeakKeyDictionary[Lexicon, _Known] = WeakKeyDictionary()


def answers(lexicon: Lexicon, test: StringTest, ids: Ints | None = None) -> Answers:
    """By id, YES or NO for all strings or at least for the given ones. The ids -1 and -2 have NO_STRING."""
    known, size = _known.get(lexicon) or _known.setdefault(lexicon, _Known()), len(lexicon.strings)
    sheet = known.sheets.get(test) or known.sheets.setdefault(test, _Sheet(test))
    if sheet.complete == size:
        return sheet.answers
    if len(sheet.answers) < size + 2:
        sheet.answers = np.concatenate([sheet.answers[:-2], np.full(size, UNKNOWN, np.int8), sheet.answers[-2:]])
    table, strings = sheet.answers, lexicon.strings
    unknown = np.arange(sheet.complete, size) if ids is None else ids[table.take(ids) == UNKNOWN]
    if not len(unknown):
        return table
    pulse()
    if sheet.literals is not None and len(sheet.literals) < len(unknown):
        table[sheet.complete : size] = NO
        table[[number for number in map(lexicon.ids.get, sheet.literals) if number is not None]] = YES
        ids = None
    elif sheet.literals is None and _is_worth_spelling(strings, unknown) and (automaton := _speller(test)):
        spellings = known.spellings
        if len(spellings.bounds) <= unknown.max() + 1:
            spellings.extend(strings[len(spellings.bounds) - 1 :])
        if sheet.steps is None or len(sheet.steps.kind_of) < len(spellings.alphabet):
            assert isinstance(test.pattern, Text)
            atoms = (predicate("=", replace(test.pattern, text=atom)) for atom in automaton.atoms)
            sheet.steps = Steps.of(automaton, map(spellings.matched_by, atoms))
        spell(*automaton[1:], sheet.steps, spellings.text, spellings.bounds, unknown.astype(np.int32), table)
    else:
        numbers = list(dict.fromkeys(unknown.tolist()))
        table[numbers] = np.fromiter(map(sheet.predicate, map(strings.__getitem__, numbers)), np.bool_)
    if ids is None:
        sheet.complete = size
    return table


def _is_worth_spelling(strings: list[str], ids: Ints) -> bool:
    """On a very long string, `re` can take time in the square of its length."""
    return len(strings) >= SPELT_FROM or max(map(len, map(strings.__getitem__, set(ids.tolist())))) > _LONG


def _speller(test: StringTest) -> Speller | None:
    if test.operator == "=" and isinstance(test.pattern, Text) and test.pattern.flags in ("", "c"):
        return speller(unicodedata.normalize("NFC", test.pattern.text))
    return None
