"""The value that each line has in a field. Frequencies and the filter `keep` both come from here, and so agree."""

import re
from collections.abc import Callable

import numpy as np

from xmlcorpus.cqp.results.fields import Field, bounds, read_field
from xmlcorpus.cqp.results.result import Result
from xmlcorpus.cqp.results.sorting import Key
from xmlcorpus.cqp.scanner import Cursor, Place, scan
from xmlcorpus.cqp.strings import without_diacritics
from xmlcorpus.model.corpus import Bools, Ints
from xmlcorpus.model.errors import QueryError, UsageError
from xmlcorpus.web.answers.corpora import Opened
from xmlcorpus.web.links import abridged

_STAR = re.compile(r"\*(?=\s*(?:%\w*\s*)?$)")
Texts = Callable[[Ints], list[str]]


def field_of(text: str) -> Field:
    cursor = Cursor(list(scan(text, Place())), Place())
    field = read_field(cursor)
    cursor.finish()
    return field


class Values:
    """Lines whose values read the same have the same number, and the numbers sort as the values do."""

    def __init__(self, opened: Opened, result: Result, text: str) -> None:
        plain, any_depth = _STAR.subn("", text)
        try:
            field = field_of(plain)
            self._numbers, self._texts = (_innermost if any_depth else _of_tokens)(opened, result, field)
        except QueryError as error:
            # The field is no part of the query, so its errors have no column.
            raise UsageError(f"in the field '{text}': {error.message}") from None
        self._flags = field.flags
        if any_depth or field.flags or _may_read_alike(opened, field):
            self._merge()

    def _folded(self, text: str) -> str:
        """CQP's case folding would count Maße as Masse."""
        text = without_diacritics(text) if "d" in self._flags else text
        return text.lower() if "c" in self._flags else text

    def _merge(self) -> None:
        used = np.flatnonzero(np.bincount(self._numbers))
        texts = list(map(self._folded, self._texts(used)))
        distinct = sorted(set(texts))
        places = {text: n for n, text in enumerate(distinct)}
        table = np.zeros(used.max(initial=0) + 1, np.int64)
        table[used] = [places[text] for text in texts]
        self._numbers, self._texts = table[self._numbers], _listed(distinct)

    def ranked(self) -> tuple[Ints, Ints]:
        """The numbers that occur and their counts, the most frequent first."""
        counts = np.bincount(self._numbers)
        used = np.flatnonzero(counts)
        order = used[np.argsort(-counts[used], kind="stable")]
        return order, counts[order]

    def texts(self, numbers: Ints) -> list[str]:
        return self._texts(numbers)

    def equal(self, value: str) -> Bools:
        used, value = np.flatnonzero(np.bincount(self._numbers)), self._folded(value)
        fitting = np.array([value in (text, abridged(text)) for text in self._texts(used)], np.bool_)
        return np.isin(self._numbers, used[fitting])


def _listed(strings: list[str]) -> Texts:
    return lambda numbers: [strings[n] for n in numbers.tolist()]


def _of_tokens(opened: Opened, result: Result, field: Field) -> tuple[Ints, Texts]:
    key = Key(opened.corpus, result, field._replace(flags=""))
    numbers = key.ranks()
    examples = np.zeros(numbers.max(initial=0) + 1, np.int64)
    examples[numbers] = np.arange(len(numbers))
    return numbers, lambda wanted: key.texts(examples[wanted])


def _may_read_alike(opened: Opened, field: Field) -> bool:
    """The token `New York` reads as the tokens `New` and `York` do."""
    column = opened.corpus.columns.get(field.attribute or "")
    if field.is_one_token or column is None:
        return not field.is_one_token
    return bool(column.lexicon.table("has a blank", lambda value: " " in value, bool).any())


def _innermost(opened: Opened, result: Result, field: Field) -> tuple[Ints, Texts]:
    """The value of the smallest region, at any depth, that holds all tokens of the field."""
    names = opened.at_all_levels(field.attribute or "")
    if not names:
        raise field.place.error("* goes with an attribute of regions, as in np_h*")
    one, other, known = bounds(result, field)
    first, last = np.minimum(one, other), np.maximum(one, other)
    first = np.where(known & (first >= 0) & (last < opened.corpus.size), first, -1).astype(np.int32)
    numbers, strings = np.zeros(len(result), np.int64), [""]
    for name in names:
        regions = opened.corpus.regions[name]
        around = regions.around(first)
        rows = np.flatnonzero(around >= 0)
        rows = rows[regions.ends[around[rows]] >= last[rows]]
        values, places = opened.attribute(name).distinct(first[rows])
        numbers[rows] = places + len(strings)
        strings += values
    return numbers, _listed(strings)
