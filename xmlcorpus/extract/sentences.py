"""The sentences of a file, one at a time, with their corpus positions."""

from collections.abc import Iterator

from xmlcorpus.extract import clauses
from xmlcorpus.extract.scores import example_penalty
from xmlcorpus.formats.streams import PathArg, open_input
from xmlcorpus.formats.xmlstream import Element, SentenceParser, Slice, check_slice, read_sentences
from xmlcorpus.model.report import Progress, Report
from xmlcorpus.transform.functions import normalize

_STAGE = "extracting"


class Sentence:
    """`start` is the corpus position of its first token. Its text is made only if some table wants it, and once."""

    __slots__ = ("_cited", "_number", "_positions", "element", "start", "tokens")

    def __init__(self, element: Element, number: int, start: int) -> None:
        self.element, self._number, self.start = element, number, start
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

    def release(self) -> None:
        """lxml frees a tree quickly only if no Python object stands for a part of it."""
        self.tokens.clear()
        self._positions.clear()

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
                label = Slice(self.element, [self.element], self._number, {}).label()
            self._cited = example_penalty(self.element, text, len(self.tokens)), text, label
        return self._cited


def read(path: PathArg, report: Report, progress: Progress, *, isolated: bool) -> Iterator[Sentence]:
    """With `isolated`, each sentence is alone in its document, which takes nearly twice as long."""
    elements: Iterator[Element]
    if isolated:
        elements = (piece.sentences[0] for piece in read_sentences(path, progress=progress, stage=_STAGE))
    else:
        elements = _in_place(path, progress)
    for element in elements:
        report.sentences += 1
        sentence = Sentence(element, report.sentences, report.tokens)
        report.tokens += len(sentence.tokens)
        yield sentence
        sentence.release()
        clauses.forget()


def _in_place(path: PathArg, progress: Progress) -> Iterator[Element]:
    """Sentences where the parser has put them. What lies before one is checked as `read_slices` does, and dropped."""
    with open_input(path) as source:
        parser = SentenceParser(source, progress, _STAGE, None)
        last = None
        for sentence in parser.sentences():
            if last is None:
                check_slice(Slice(sentence.getroottree().getroot(), [sentence], 1, {}), source.name)
            else:
                last.clear()
            is_next = last is not None and sentence.getprevious() is last
            for inner in (sentence,) if is_next else (sentence, *sentence.iterancestors()):
                outer = inner.getparent()
                while outer is not None and (first := outer[0]) is not inner:
                    if first is not last:
                        check_slice(Slice(first, [], 2, {}), source.name)
                    outer.remove(first)
            last = sentence
            yield sentence
        check_slice(Slice(parser.root, [], 1 if last is None else 2, {}), source.name)
