"""The corpus model: a slice in memory and a memory-mapped CWB corpus look the same."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count, repeat
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import DTypeLike, NDArray

from xmlcorpus.model.watch import pulse

Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]

_STRINGS_AT_ONCE = 1 << 11
_TOKENS_AT_ONCE = 1 << 22
_MAX_REMEMBERED = 1 << 27


class Lexicon:
    """Distinct strings, numbered in order of arrival. It only grows, so what is derived from it stays true."""

    def __init__(self, strings: Iterable[str] = ()) -> None:
        self.strings = list(strings)
        self._ids: dict[str, int] | None = None
        self._tables: dict[Hashable, NDArray[Any]] = {}
        self._translations: WeakKeyDictionary[Lexicon, tuple[int, Ints]] | None = None

    def __len__(self) -> int:
        return len(self.strings)

    def __reduce__(self) -> tuple[type["Lexicon"], tuple[list[str]]]:
        return Lexicon, (self.strings,)

    @property
    def ids(self) -> dict[str, int]:
        if self._ids is None:
            self._ids = {string: n for n, string in enumerate(self.strings)}
        return self._ids

    def add(self, string: str) -> int:
        """The id of a string, which is added if it is new."""
        n = self.ids.setdefault(string, len(self.strings))
        if n == len(self.strings):
            self.strings.append(string)
        return n

    def add_all(self, strings: Sequence[str]) -> Ints:
        """The same for many."""
        numbers = np.fromiter(map(self.ids.get, strings, repeat(-1)), np.int32, len(strings))
        new = np.flatnonzero(numbers < 0)
        numbers[new] = [self.add(strings[n]) for n in new.tolist()]
        return numbers

    def table(self, key: Hashable, function: Callable[[str], Any], dtype: DTypeLike) -> NDArray[Any]:
        """`function` of every string, by id. Under one `key` it is called once per string."""
        known = self._tables.get(key)
        if known is None or len(known) < len(self.strings):
            parts = [np.empty(0, dtype) if known is None else known]
            for start in range(len(parts[0]), len(self.strings), _STRINGS_AT_ONCE):
                pulse()
                strings = self.strings[start : start + _STRINGS_AT_ONCE]
                parts.append(np.fromiter(map(function, strings), dtype, len(strings)))
            known = np.concatenate(parts)
            self.remember(key, known)
        return known

    def ids_in(self, other: "Lexicon") -> Ints:
        """By id, the id of the same string in another lexicon, or -1."""
        if self._translations is None:
            self._translations = WeakKeyDictionary()
        size, table = self._translations.get(other, (-1, None))
        if table is None or (size, len(table)) != (len(other), len(self)):
            table = np.fromiter(map(other.ids.get, self.strings, repeat(-1)), np.int32, len(self))
            self._translations[other] = len(other), table
        return table

    def remembered(self, key: Hashable) -> NDArray[Any] | None:
        known = self._tables.get(key)
        return known if known is not None and len(known) == len(self.strings) else None

    def remember(self, key: Hashable, table: NDArray[Any]) -> None:
        if len(self._tables) * len(table) > _MAX_REMEMBERED:
            self._tables = {}
        self._tables[key] = table


@dataclass
class Column:
    """One value per token (or per region): a lexicon and the ids into it, in either byte order."""

    lexicon: Lexicon
    ids: Ints

    @classmethod
    def of(cls, values: Iterable[str]) -> "Column":
        ids: defaultdict[str, int] = defaultdict(count().__next__)
        numbers = np.fromiter(map(ids.__getitem__, values), np.int32)
        return cls(Lexicon(ids), numbers)

    def __len__(self) -> int:
        return len(self.ids)

    @cached_property
    def frequencies(self) -> Ints:
        """The number of tokens of each id."""
        counts = np.zeros(len(self.lexicon), np.int64)
        # In blocks, since bincount would first copy a memory-mapped column whole.
        for start in range(0, len(self.ids), _TOKENS_AT_ONCE):
            counts += np.bincount(self.ids[start : start + _TOKENS_AT_ONCE], minlength=len(counts))
        return counts

    def positions(self, wanted: Bools) -> Ints:
        """In ascending order, the positions of the ids for which `wanted` is true."""
        found: list[Ints] = [np.empty(0, np.int32)]
        for start in range(0, len(self.ids), _TOKENS_AT_ONCE):
            pulse()
            found.append(np.flatnonzero(wanted.take(self.ids[start : start + _TOKENS_AT_ONCE])) + start)
        return np.concatenate(found, dtype=np.int32)

    def values(self, start: int = 0, stop: int | None = None) -> list[str]:
        return list(map(self.lexicon.strings.__getitem__, self.ids[start:stop].tolist()))


@dataclass
class Regions:
    """A structural attribute: ascending regions that do not overlap, both ends inclusive."""

    starts: Ints
    ends: Ints
    values: Column | None = None

    def __len__(self) -> int:
        return len(self.starts)

    def around(self, positions: Ints) -> Ints:
        """The number of the region around each position, or -1."""
        if not len(self):
            return np.full(len(positions), -1, np.int32)
        from xmlcorpus.model.loops import count_below  # Not above, since it brings the compiler with it.

        numbers = count_below(self.starts, positions, 1) - 1
        return np.where(positions <= self.ends.take(numbers), numbers, -1)


@dataclass
class Corpus:
    """Columns (p-attributes) and regions (s-attributes) by name. The mappings may load lazily."""

    size: int
    columns: Mapping[str, Column]
    regions: Mapping[str, Regions] = field(default_factory=dict)
    name: str = ""
    dropped: Mapping[str, int] = field(default_factory=dict)
    """For each element, how many regions are known to have been too deep for its last level."""
