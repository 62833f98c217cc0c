"""A sentence with its corpus positions, and its text as an example."""

from xmlcorpus.extract.scores import example_penalty
from xmlcorpus.formats.xmlstream import Element, Slice
from xmlcorpus.transform.functions import normalize


class Sentence:
    """`start` is the position of its first token. Its text is made only if some table wants it, and once."""

    __slots__ = ("_cited", "_positions", "element", "number", "start", "tokens")

    def __init__(self, element: Element, number: int, start: int) -> None:
        self.element, self.number, self.start = element, number, start
        self.tokens = list(element.iter("t"))
        self._cited: tuple[int, str, str] | None = None
        self._positions: dict[Element, int] = {}

    def spans(self, marks: list[tuple[str, Element]]) -> list[tuple[str, int, int, Element]]:
        """Each marked element with its first and last corpus position, the outer first."""
        if not self._positions:
            self._positions = {token: position for position, token in enumerate(self.tokens, self.start)}
        spans = []
        for role, node in marks:
            # A column <a> stands for its token.
            if tokens := [*node.iter("t")] or [*node.iterancestors("t")]:
                spans.append((role, self._positions[tokens[0]], self._positions[tokens[-1]], node))
        return sorted(spans, key=lambda span: (span[1], -span[2]))

    @property
    def words(self) -> list[str]:
        return [normalize(token[0].text or "") if len(token) else "" for token in self.tokens]

    @property
    def cited(self) -> tuple[int, str, str]:
        """Its penalty as an example, its text and its id."""
        if self._cited is None:
            try:
                text = " ".join([token[0].text or "" for token in self.tokens])
            except IndexError:
                text = " ".join(self.words)
            if "  " in text or not text.isprintable() or text != text.strip():
                text = normalize(text)
            label = self.element.get("id", "")
            if not label.isalnum():
                label = Slice(self.element, [self.element], self.number, {}).label()
            self._cited = example_penalty(self.element, text, len(self.tokens)), text, label
        return self._cited
