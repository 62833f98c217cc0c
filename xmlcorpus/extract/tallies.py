"""What extractors find in some sentences, as plain values that a worker can send back."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from xmlcorpus.extract import clauses, index, markup
from xmlcorpus.extract.extractor import Extractor, Instance
from xmlcorpus.extract.scores import length_penalty
from xmlcorpus.extract.sentences import Sentence
from xmlcorpus.formats.xmlstream import Slice
from xmlcorpus.transform.doubts import Doubts

BETWEEN = "\x01"
"""No XML can hold this character."""
SENTENCE_BITS = 40
"""An example is a number: its penalty, and in these low bits its sentence. So the least is the earliest of the best."""
_NO_EXAMPLE = (1 << 63) - 1
_WORST = 1 << 22


@dataclass
class Tally:
    """The finds of one extractor."""

    counts: dict[tuple[str, ...], list[int]] = field(default_factory=dict)
    """The count and the best example of each row."""
    lines: list[tuple[str, str, str, str, int, str]] = field(default_factory=list)
    """Of `--evidence`: cells, pattern, words, sentence, its position, and the spans from there as JSON."""
    indexed: list[index.Found] = field(default_factory=list)

    @property
    def rows(self) -> list[tuple[Any, ...]]:
        return [(*cells, *values) for cells, values in self.counts.items()]


@dataclass
class Tallies:
    """The finds of all extractors in consecutive sentences. Positions count from the first token of these."""

    tables: list[Tally]
    doubts: list[Doubts]
    examples: dict[int, tuple[int, str, str]] = field(default_factory=dict)
    """By the number of a sentence: that number, its text and its id."""
    sentences: int = 0
    tokens: int = 0
    has_clauses: bool = False


class Tallier:
    """With `evidence` it keeps the instances for `--evidence`, and with `index` those for the index."""

    def __init__(self, extractors: Sequence[Extractor], *, evidence: bool = False, index: bool = False) -> None:
        self.extractors, self.has_evidence, self._has_index = extractors, evidence, index
        self._stay_inside = all(extractor.stays_inside for extractor in extractors)
        names = [extractor.names for extractor in extractors]
        self._wanted = None if None in names else frozenset().union(*filter(None, names))

    def is_indexed(self, extractor: Extractor) -> bool:
        return self._has_index and extractor.name in index.TABLES

    def start(self) -> Tallies:
        doubts = [doubt for extractor in self.extractors for doubt in extractor.doubts()]
        return Tallies([Tally() for _ in self.extractors], doubts)

    def take(self, piece: Slice, tallies: Tallies) -> None:
        """This changes the slice."""
        wanted = self._wanted if markup.has_inline_elements(piece) else None
        tables = list(zip(self.extractors, tallies.tables, map(self.is_indexed, self.extractors), strict=True))
        for number, element in enumerate(piece.sentences if self._stay_inside else piece.apart(), piece.first):
            sentence = Sentence(element, number, tallies.tokens)
            tallies.sentences += 1
            tallies.tokens += len(sentence.tokens)
            if wanted is not None:
                markup.unwrap(element, sentence.tokens, wanted)
            for doubt in tallies.doubts:
                doubt.look_at(element, element)
            tallies.has_clauses = tallies.has_clauses or next(element.iter("cl"), None) is not None
            for extractor, tally, is_indexed in tables:
                if instances := extractor.instances(element):
                    _count(instances, sentence, tally, tallies)
                    if self.has_evidence:
                        _keep(extractor, instances, sentence, tally)
                    if is_indexed:
                        tally.indexed += [index.found(extractor, instance, sentence) for instance in instances]
            clauses.forget()


def _count(instances: list[Instance], sentence: Sentence, tally: Tally, tallies: Tallies) -> None:
    for cells, _, _ in instances:
        values = tally.counts.setdefault(cells, [0, _NO_EXAMPLE])
        values[0] += 1
        if length_penalty(len(sentence.tokens)) < values[1] >> SENTENCE_BITS:
            penalty, text, label = sentence.cited
            if (example := (min(penalty, _WORST) << SENTENCE_BITS) + sentence.number) < values[1]:
                values[1] = example
                tallies.examples[sentence.number] = sentence.number, text, label


def _keep(extractor: Extractor, instances: list[Instance], sentence: Sentence, tally: Tally) -> None:
    words, start = BETWEEN.join(sentence.words), sentence.start
    for instance in instances:
        marks = sentence.spans(extractor.marks(instance, sentence.element))
        spans = json.dumps([(role, first - start, last - start) for role, first, last, _ in marks])
        tally.lines.append((BETWEEN.join(instance[0]), instance[1].name, words, sentence.cited[2], start, spans))
