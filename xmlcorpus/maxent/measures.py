"""The five measures of the paper."""

from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np

from xmlcorpus.maxent.chunks import ANNOTATION
from xmlcorpus.maxent.sample import Sample
from xmlcorpus.maxent.structure import Brackets, brackets_of
from xmlcorpus.model.corpus import Ints

TAGS, BRACKETING, LABELLED, STRUCTURE, BOUNDS = MEASURES = (
    "tags",
    "bracketing",
    "labelled bracketing",
    "structural match",
    "external bounds",
)


@dataclass(frozen=True)
class Count:
    """How many the treebank has, how many the model proposes, and how many of these are right."""

    total: int = 0
    found: int = 0
    correct: int = 0

    def __add__(self, other: "Count") -> "Count":
        return Count(self.total + other.total, self.found + other.found, self.correct + other.correct)

    @property
    def recall(self) -> float | None:
        """In per cent, or `None` if there was nothing to find."""
        return 100 * self.correct / self.total if self.total else None

    @property
    def precision(self) -> float | None:
        return 100 * self.correct / self.found if self.found else None


def measured(sample: Sample, relations: Ints, phrases: Brackets) -> dict[str, Count]:
    """Against the phrases of the treebank, including those that structural tags cannot express."""
    counts = {TAGS: Count(len(relations), len(relations), int(np.sum(relations == sample.structure[0])))}
    for name, true, found in zip(MEASURES[1:], _units(sample.phrases), _units(phrases), strict=True):
        counts[name] = Count(true.total(), found.total(), (true & found).total())
    return counts


def expressible(sample: Sample, grandparents: bool) -> Count:
    """The phrases that come back, with extent and category, from the sample's own structural tags."""
    relations, parents, above = sample.structure
    phrases = brackets_of(relations, parents, above * grandparents, sample.tokens.bounds, sample.mode == ANNOTATION)
    return measured(sample, relations, phrases)[LABELLED]


def _units(phrases: Brackets) -> list[Counter[Hashable]]:
    spans = list(zip(phrases.starts.tolist(), phrases.ends.tolist(), strict=True))
    tops = np.flatnonzero(phrases.parents < 0).tolist()
    return [
        Counter(spans),
        Counter(zip(spans, phrases.categories.tolist(), strict=True)),
        Counter(tuple(spans[top:stop]) for top, stop in zip(tops, [*tops[1:], len(spans)], strict=False)),
        Counter(spans[top] for top in tops),
    ]
