"""A stream of events, cut at sentence ends into slices that can be worked on apart."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from xmlcorpus.model.corpus import Column, Ints, Regions
from xmlcorpus.model.document import Close, Event, Open, Sentence, Span


@dataclass
class Slice:
    columns: dict[str, Column]
    sentences: Regions
    attributes: list[dict[str, str]]
    """Those of each sentence."""
    structure: list[list[Open | Close]]
    """The tags before each sentence, and lastly those after the last one."""
    spans: dict[int, list[Span]]
    """The inline elements, by the number of their sentence."""

    def __len__(self) -> int:
        return len(self.columns["word"])

    def texts(self) -> Ints:
        """For each token the number of its text. Text 0 is the one in which the slice before has ended."""
        edges = [sum(tag.name == "text" for tag in tags) for tags in self.structure[:-1]]
        return np.repeat(np.cumsum(edges, dtype=np.int32), self.sentences.ends - self.sentences.starts + 1)


def cut(events: Iterable[Event], columns: Sequence[str], size: int) -> Iterator[Slice]:
    """Slices of at least `size` tokens, but for the last. A column that a sentence lacks is filled with `""`."""
    sentences: list[Sentence] = []
    structure: list[list[Open | Close]] = [[]]
    tokens = 0
    for event in events:
        if not isinstance(event, Sentence):
            structure[-1].append(event)
            continue
        if tokens >= size:
            yield _slice(sentences, [*structure[:-1], []], columns)
            sentences, structure, tokens = [], structure[-1:], 0
        sentences.append(event)
        structure.append([])
        tokens += len(event)
    yield _slice(sentences, structure, columns)


def _slice(sentences: list[Sentence], structure: list[list[Open | Close]], names: Sequence[str]) -> Slice:
    columns = {}
    for name in names:
        values: list[str] = []
        for sentence in sentences:
            values += sentence.columns.get(name) or [""] * len(sentence)
        columns[name] = Column.of(values)
    lengths = np.array([len(sentence) for sentence in sentences], np.int32)
    stops = np.cumsum(lengths, dtype=np.int32)
    spans = {n: sentence.spans for n, sentence in enumerate(sentences) if sentence.spans}
    return Slice(columns, Regions(stops - lengths, stops - 1), [s.attributes for s in sentences], structure, spans)
