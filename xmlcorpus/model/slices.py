"""A stream of events, cut at sentence ends into slices that can be worked on apart."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from xmlcorpus.model.corpus import Column, Ints, Lexicon, Regions
from xmlcorpus.model.document import Close, Event, Open, Sentence, Span

_SHARE, _MOST_GROWTH = 4, 3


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
        edges = [sum(tag.name == "text" for tag in tags) if tags else 0 for tags in self.structure[:-1]]
        return np.repeat(np.cumsum(edges, dtype=np.int32), self.sentences.ends - self.sentences.starts + 1)


def cut(events: Iterable[Event], columns: Sequence[str], size: int) -> Iterator[Slice]:
    """Slices of at least `size` tokens, but for the last. A column that a sentence lacks is filled with `""`.

    Large slices cost less for each token, and small ones share out evenly. So they grow with what has been read.
    """
    sentences: list[Sentence] = []
    structure: list[list[Open | Close]] = [[]]
    tokens = earlier = 0
    wanted = size
    for event in events:
        if not isinstance(event, Sentence):
            structure[-1].append(event)
            continue
        if tokens >= wanted:
            yield _slice(sentences, [*structure[:-1], []], columns)
            sentences, structure, tokens, earlier = [], structure[-1:], 0, earlier + tokens
            wanted = min(max(size, earlier // _SHARE), _MOST_GROWTH * size)
        sentences.append(event)
        structure.append([])
        tokens += len(event)
    yield _slice(sentences, structure, columns)


def _slice(sentences: list[Sentence], structure: list[list[Open | Close]], names: Sequence[str]) -> Slice:
    lengths = np.fromiter(map(len, sentences), np.int32, len(sentences))
    columns = {}
    for name in names:
        own = [sentence.columns.get(name) for sentence in sentences]
        if any(own) or not sentences:
            filled = (values or [""] * length for values, length in zip(own, lengths.tolist(), strict=True))
            columns[name] = Column.of(chain.from_iterable(filled))
        else:
            columns[name] = Column(Lexicon([""]), np.zeros(lengths.sum(), np.int32))
    stops = np.cumsum(lengths, dtype=np.int32)
    spans = {n: sentence.spans for n, sentence in enumerate(sentences) if sentence.spans}
    return Slice(columns, Regions(stops - lengths, stops - 1), [s.attributes for s in sentences], structure, spans)
