"""A stream of events, cut at sentence ends into slices that can be worked on apart."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, count

import numpy as np

from xmlcorpus.model.corpus import Column, Ints, Lexicon, Regions
from xmlcorpus.model.document import Close, Event, Open, Sentence, Span

_SHARE, _MOST_GROWTH = 4, 3
_SENTENCES_AT_ONCE = 200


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
    growing, earlier, wanted = _Growing(columns), 0, size
    tags: list[Open | Close] = []
    for event in events:
        if not isinstance(event, Sentence):
            tags.append(event)
            continue
        if growing.tokens >= wanted:
            yield growing.finished([])
            growing, earlier = _Growing(columns), earlier + growing.tokens
            wanted = min(max(size, earlier // _SHARE), _MOST_GROWTH * size)
        growing.add(tags, event)
        tags = []
    yield growing.finished(tags)


class _Growing:
    """A slice in the making. Its strings become numbers while they are still in the processor's cache."""

    def __init__(self, names: Sequence[str]) -> None:
        self.tokens = 0
        self._numbers = {name: defaultdict[str, int](count().__next__) for name in names}
        self._ids: dict[str, list[Ints]] = {name: [np.empty(0, np.int32)] for name in names}
        self._waiting: list[dict[str, list[str]]] = []
        self._stops: list[int] = []
        self._attributes: list[dict[str, str]] = []
        self._structure: list[list[Open | Close]] = []
        self._spans: dict[int, list[Span]] = {}

    def add(self, tags: list[Open | Close], sentence: Sentence) -> None:
        if sentence.spans:
            self._spans[len(self._stops)] = sentence.spans
        self.tokens += len(sentence.columns["word"])
        self._stops.append(self.tokens)
        self._attributes.append(sentence.attributes)
        self._structure.append(tags)
        self._waiting.append(sentence.columns)
        if len(self._waiting) == _SENTENCES_AT_ONCE:
            self._number()

    def finished(self, tags: list[Open | Close]) -> Slice:
        self._number()
        columns = {name: Column(Lexicon(self._numbers[name]), np.concatenate(ids)) for name, ids in self._ids.items()}
        bounds = np.array([0, *self._stops], np.int32)
        sentences = Regions(bounds[:-1], bounds[1:] - 1)
        return Slice(columns, sentences, self._attributes, [*self._structure, tags], self._spans)

    def _number(self) -> None:
        waiting, self._waiting = self._waiting, []
        tokens = sum(len(columns["word"]) for columns in waiting)
        for name, numbers in self._numbers.items():
            if any(name in columns for columns in waiting):
                values = chain.from_iterable([own.get(name) or [""] * len(own["word"]) for own in waiting])
                self._ids[name].append(np.fromiter(map(numbers.__getitem__, values), np.int32, tokens))
            elif waiting:
                self._ids[name].append(np.full(tokens, numbers[""], np.int32))
