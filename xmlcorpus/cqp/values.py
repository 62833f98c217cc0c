"""What an expression evaluates to: one value for each row of positions."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xmlcorpus.cqp.scanner import Place
from xmlcorpus.cqp.strings import StringTest
from xmlcorpus.model.corpus import Bools, Column, Corpus, Ints, Lexicon, Regions
from xmlcorpus.model.errors import unknown
from xmlcorpus.model.watch import pulse

UNSET = -1
"""The position of a label that a match did not pass, and the id of a value read through it."""
OUTSIDE = -2
"""The id of a value that does not exist, since there is no region or token at that position."""

_SMALL_LEXICON, _LARGE_LEXICON = 1000, 2000
_CALLS_AT_ONCE = 1 << 14


@dataclass
class Strings:
    lexicon: Lexicon
    ids: Ints

    def look_up(self, table: NDArray[Any], default: object) -> NDArray[Any]:
        """The entry of a table by id, or `default` where there is no value."""
        result: NDArray[Any] = np.append(table, np.full(2, default, table.dtype)).take(self.ids)
        return result

    def ids_in(self, lexicon: Lexicon) -> Ints:
        """The ids that the values have in another lexicon; negative where it lacks them."""
        if lexicon is self.lexicon:
            return self.ids
        if len(self.ids) * 8 > len(self.lexicon) > _SMALL_LEXICON:
            return self.look_up(self.lexicon.ids_in(lexicon), -1)
        values, inverse = self.distinct()
        return np.array([-1 if value is None else lexicon.ids.get(value, -1) for value in values], np.int32)[inverse]

    def distinct(self) -> tuple[list[str | None], Ints]:
        """The values that occur, and for each row the number of its own among them."""
        rows, inverse = _numbered(self.ids)
        return self.at(rows), inverse

    def at(self, rows: Ints) -> list[str | None]:
        strings = self.lexicon.strings
        return [strings[n] if n >= 0 else None for n in self.ids[rows].tolist()]


@dataclass
class Integers:
    numbers: Ints
    defined: Bools | bool = True


Value = Strings | Integers | Bools


def _numbered(keys: Ints) -> tuple[Ints, Ints]:
    from xmlcorpus.model.loops import numbered  # Not above, since it brings the compiler with it.

    return numbered(keys)


def of_regions(array: Ints, numbers: Ints, outside: int) -> Ints:
    """The entries for these region numbers, and `outside` for -1."""
    if not len(array):
        return np.full(len(numbers), outside, np.int32)
    return np.where(numbers >= 0, array[numbers], outside)


def map_strings(function: Callable[..., str | None], *arguments: Strings) -> Strings:
    """Call a function once for each combination of values that occurs. It gets and may give None for no value."""
    combined: Ints = np.zeros(len(arguments[0].ids), np.int64)
    for argument in arguments:
        combined = combined * (len(argument.lexicon) + 2) + (argument.ids + 2)
    rows, inverse = _numbered(combined)
    values = [argument.at(rows) for argument in arguments]
    results: list[str | None] = []
    for start in range(0, len(rows), _CALLS_AT_ONCE):
        pulse()
        results += map(function, *(each[start : start + _CALLS_AT_ONCE] for each in values))
    numbers: dict[str | None, int] = defaultdict(count().__next__, {None: OUTSIDE})
    ids = np.fromiter(map(numbers.__getitem__, results), np.int32, len(results))
    return Strings(Lexicon(string for string in numbers if string is not None), ids[inverse])


class Rows:
    """The positions at which a condition is evaluated: an array for each label, with `_` as the current token."""

    def __init__(self, corpus: Corpus, labels: Mapping[str, Ints], count: int) -> None:
        self.corpus = corpus
        self.labels = labels
        self.count = count
        self.known: dict[object, Bools] = {}
        """The comparisons that took a function to make. A macro may ask the same one many times."""

    def positions(self, label: str, place: Place) -> Ints:
        if label not in self.labels:
            raise place.error("there is no current token here; name one with a label, as in a.pos or match.pos")
        return self.labels[label]

    def regions(self, name: str, place: Place) -> Regions:
        if name not in self.corpus.regions:
            raise place.error(unknown("s-attribute", name, self.corpus.regions))
        return self.corpus.regions[name]

    def region_numbers(self, regions: Regions, label: str, place: Place) -> Ints:
        return regions.around(self.positions(label, place))

    def inside(self, name: str, label: str, place: Place) -> Bools:
        return self.region_numbers(self.corpus.regions[name], label, place) >= 0

    def test(self, values: Strings, test: StringTest, negated: bool) -> Bools:
        """Which values pass. A missing one fails, negated or not."""
        lexicon = values.lexicon
        if (
            len(lexicon) > _LARGE_LEXICON
            and lexicon.remembered(test) is None
            and len(words := test.literals() or ()) == 1
        ):
            # One word is found without a call for each entry.
            table = np.zeros(len(lexicon), np.bool_)
            with suppress(ValueError):
                table[lexicon.strings.index(next(iter(words)))] = True
            lexicon.remember(test, table)
        table = lexicon.table(test, test.predicate(), np.bool_)
        return values.look_up(~table if negated else table, False)

    def token_ids(self, column: Column, label: str, place: Place) -> Ints:
        positions = self.positions(label, place)
        if not len(positions) or 0 <= positions.min() <= positions.max() < self.corpus.size:
            return column.ids.take(positions).astype(np.int32, copy=False)
        inside = (positions >= 0) & (positions < self.corpus.size)
        ids = np.where(positions < 0, UNSET, OUTSIDE)
        ids[inside] = column.ids[positions[inside]]
        return ids

    def attribute(self, label: str, name: str, place: Place) -> Strings:
        corpus = self.corpus
        if name in corpus.columns:
            column = corpus.columns[name]
            return Strings(column.lexicon, self.token_ids(column, label, place))
        if name not in corpus.regions:
            raise place.error(unknown("attribute", name, [*corpus.columns, *corpus.regions]))
        regions = corpus.regions[name]
        if regions.values is None:
            raise place.error(f"the s-attribute '{name}' has no values")
        ids = of_regions(regions.values.ids, self.region_numbers(regions, label, place), OUTSIDE)
        return Strings(regions.values.lexicon, np.where(self.positions(label, place) < 0, UNSET, ids))


class Stretch(Rows):
    """One row for each token from `start` to `stop - 1`, which allows slices in place of searches."""

    def __init__(self, corpus: Corpus, start: int, stop: int) -> None:
        super().__init__(corpus, {}, stop - start)
        self.start, self.stop = start, stop

    def positions(self, label: str, place: Place) -> Ints:
        if not self.labels:
            self.labels = {"_": np.arange(self.start, self.stop, dtype=np.int32)}
        return super().positions(label, place)

    def touching(self, regions: Regions) -> slice:
        """The regions that have a token in the stretch."""
        return slice(
            int(np.searchsorted(regions.ends, np.int32(self.start))),
            int(np.searchsorted(regions.starts, np.int32(self.stop))),
        )

    def token_ids(self, column: Column, label: str, place: Place) -> Ints:
        return column.ids[self.start : self.stop].astype(np.int32, copy=False)

    def region_numbers(self, regions: Regions, label: str, place: Place) -> Ints:
        near = self.touching(regions)
        edges = np.empty(2 * (near.stop - near.start) + 2, np.int64)
        edges[0], edges[-1] = self.start, self.stop
        edges[1:-1:2] = np.maximum(regions.starts[near], self.start)
        edges[2:-1:2] = np.minimum(regions.ends[near] + 1, self.stop)
        numbers = np.full(len(edges) - 1, -1, np.int32)
        numbers[1::2] = np.arange(near.start, near.stop)
        return np.repeat(numbers, np.diff(edges))
