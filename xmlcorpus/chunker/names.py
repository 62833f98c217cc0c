"""The dynamic lexicon: a name that was clear once is known for the rest of its text."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from xmlcorpus.model.corpus import Column, Ints

Name = tuple[str, ...]


class Learnt(NamedTuple):
    position: int
    name: Name
    feature: str


class Names:
    """The names known in a slice. `texts` numbers the text of each token; text 0 may have begun in earlier slices,
    which have left it the names in `earlier`. The first feature learnt for a name stays.
    """

    def __init__(self, texts: Ints, earlier: Mapping[Name, str], learnt: Iterable[Learnt]) -> None:
        self._texts = texts
        self._known = {(0, name): (-1, feature) for name, feature in earlier.items()}
        for position, name, feature in sorted(learnt):
            self._known.setdefault((int(texts[position]), name), (position, feature))

    def of_text(self, text: int) -> dict[Name, str]:
        return {name: feature for (number, name), (_, feature) in self._known.items() if number == text}

    def features(self, words: Column, starts: Ints, ends: Ints) -> list[str]:
        """For each span the feature with which its words were learnt before it, or `""`."""
        result = [""] * len(starts)
        ids = words.lexicon.ids
        first_words = [ids[name[0]] for _, name in self._known if name[0] in ids]
        for row in np.flatnonzero(np.isin(words.ids[starts], first_words)).tolist():
            start = int(starts[row])
            key = int(self._texts[start]), tuple(words.values(start, int(ends[row]) + 1))
            position, feature = self._known.get(key, (start, ""))
            result[row] = feature if position < start else ""
        return result
