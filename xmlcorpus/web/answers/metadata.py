"""The part of a corpus that some values of its metadata select."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from xmlcorpus.model.corpus import Bools, Ints
from xmlcorpus.model.errors import UsageError, unknown
from xmlcorpus.web.answers.corpora import Opened


def pair(text: str, form: str) -> tuple[str, str]:
    name, sign, value = text.partition("=")
    if not sign:
        raise UsageError(f"'{text}' lacks its =; write {form}")
    return name.strip(), value


class Restriction:
    """Values of one attribute are alternatives, and all attributes must fit. No region counts as the empty value."""

    def __init__(self, opened: Opened, conditions: Sequence[str]) -> None:
        self._opened = opened
        self._wanted: dict[str, Bools] = {}
        for name, value in (pair(text, "text_year=2021") for text in conditions if text):
            self.check(name)
            values = opened.values_of(name)
            if value and value not in values:
                raise UsageError(unknown(f"value of {name}", value, values[:5000]))
            # The last place is that of the id -1.
            wanted = self._wanted.setdefault(name, np.zeros(len(values) + 1, np.bool_))
            wanted[-1] |= not value
            if value in values:
                wanted[values.index(value)] = True

    def check(self, name: str) -> None:
        if name not in self._opened.metadata and name not in self._opened.cited:
            raise UsageError(unknown("attribute of the metadata", name, self._opened.metadata))

    def __bool__(self) -> bool:
        return bool(self._wanted)

    def holds(self, positions: Ints) -> Bools:
        inside = np.ones(len(positions), np.bool_)
        for name, wanted in self._wanted.items():
            inside &= wanted[self._opened.attribute(name).ids(positions)]
        return inside

    def stretches(self, *also: str) -> tuple[Ints, Ints, Bools]:
        """The corpus cut wherever one of these attributes changes: the starts, the lengths, and which are inside."""
        regions = [self._opened.corpus.regions[name] for name in (*self._wanted, *also)]
        edges = [np.array([0, self._opened.corpus.size]), *(e for r in regions for e in (r.starts, r.ends + 1))]
        cuts = np.unique(np.concatenate(edges))
        return cuts[:-1], np.diff(cuts), self.holds(cuts[:-1])

    @cached_property
    def size(self) -> int:
        _, lengths, inside = self.stretches()
        return int(lengths[inside].sum())

    def mask(self) -> Bools:
        _, lengths, inside = self.stretches()
        return np.repeat(inside, lengths)
