"""The content of one paragraph or sentence of marked-up text: running text, tokens, and elements among them."""

import unicodedata
from bisect import bisect_left
from collections.abc import Sequence
from itertools import accumulate, pairwise

from xmlcorpus.formats.decoding import MAX_LINE
from xmlcorpus.formats.reader import Context, visible
from xmlcorpus.formats.structure import MAX_SENTENCE, Builder, sentence_ends
from xmlcorpus.formats.text import AFTER_TRUNCATION, DIVIDED
from xmlcorpus.model.document import Span

_LONG = 20_000


class Passage:
    """Collects up to `flush`, which hands sentences to the builder.

    In running text, the place of a tag is the number of visible characters before it, since the tokeniser loses
    nothing but white space. A tag inside a word thereby moves to its end.
    """

    def __init__(self, builder: Builder, context: Context, columns: Sequence[str]) -> None:
        self._builder, self._context = builder, context
        self._has_classes, self._blanks = "class" in columns, [""] * (len(columns) - 1)
        self._rows: list[Sequence[str]] = []
        self._spans: list[Span] = []
        self._open: list[Span] = []
        self._pieces: list[str] = []
        self._tags: list[tuple[Span, bool, int]] = []
        self._letters = self._size = 0
        self._break: str | None = None
        self._soft_hyphen = False

    @property
    def has_text(self) -> bool:
        return bool(self._letters or self._rows)

    def may_end_before(self, word: str) -> bool:
        """Whether it is long, and can be cut here without harm: so memory stays bounded without paragraphs."""
        if len(self._rows) < _LONG or self._builder.in_sentence:
            return False
        return (self._rows[-1][0] == "." and word[0].isupper()) or len(self._rows) >= MAX_SENTENCE

    def token(self, row: Sequence[str], line: int) -> None:
        self._tokenise(line)
        self._rows.append(row)
        self._grow(sum(map(len, row)), line)

    def text(self, text: str, line: int) -> None:
        if not text.strip():
            self._pieces += [" "] * bool(self._pieces and self._pieces[-1] != " ")
            return
        if self._break is not None and self._pieces:
            text = self._after_break(text, line)
        self._break, self._soft_hyphen = None, text.rstrip().endswith("\u00ad")
        self._pieces.append(text := unicodedata.normalize("NFC", visible(text, line, self._context)))
        self._letters += sum(map(len, text.split()))
        self._grow(len(text), line)

    def line_break(self, *, in_word: bool) -> None:
        self._break = "" if in_word or self._break == "" else " "

    def page_break(self) -> None:
        """It may stand anywhere in a word, so only a hyphen shows that it ends a line."""
        if "".join(self._pieces[-3:]).rstrip().endswith(("-", "¬")):
            self.line_break(in_word=False)

    def open(self, name: str, attributes: dict[str, str], line: int) -> None:
        span = Span(name, attributes, 0, 0)
        self._spans.append(span)
        self._open.append(span)
        self._tags.append((span, True, self._letters))
        self._grow(len(name) + sum(map(len, attributes.values())), line)

    def close(self) -> None:
        self._tags.append((self._open.pop(), False, self._letters))

    def flush(self, line: int) -> list[Span]:
        """Returns the elements that are still open, for the caller to go on with."""
        unclosed = self._open.copy()
        for _ in unclosed:
            self.close()
        only_text = not self._rows
        ends = self._tokenise(line)
        if self._builder.in_sentence:
            ends = []
        elif not only_text:
            ends = list(sentence_ends([row[0] for row in self._rows]))
        for span in unclosed:
            if span.start < span.stop:
                self._note_split(span, line)
        spans = [span for span in self._spans if span.start < span.stop or all(span is not s for s in unclosed)]
        self._hand_over(ends, spans[::-1], line)
        self._rows, self._spans, self._size = [], [], 0
        return [_further_part(span, 0) if span.start < span.stop else span for span in unclosed]

    def _grow(self, size: int, line: int) -> None:
        self._size += size
        if self._size > MAX_LINE or max(len(self._rows), len(self._spans)) > MAX_SENTENCE:
            what = "sentence" if self._builder.in_sentence else "paragraph"
            limit = f"{MAX_LINE:,} characters" if self._size > MAX_LINE else f"{MAX_SENTENCE:,} tokens or elements"
            self._builder.bad(f"the {what} has more than {limit}; break it up", line, fatal=what == "paragraph")
            self._rows, self._spans, self._pieces, self._tags, self._size = [], [], [], [], 0

    def _after_break(self, text: str, line: int) -> str:
        """Join a word that was divided at the end of a line."""
        while len(self._pieces) > 1 and not self._pieces[-1].strip():
            self._pieces.pop()
        if len(self._pieces[-1].strip()) == 1:  # A tag may stand between a word and its hyphen.
            self._pieces[-2:] = ["".join(self._pieces[-2:])]
        last, text = self._pieces[-1].rstrip(), text.lstrip()
        hyphen = last.endswith("-") and last[-2:-1].isalnum() and text[0].isalnum() and not AFTER_TRUNCATION.match(text)
        if last.endswith("¬") or (hyphen and last[-2].islower() and text[0].islower()):
            self._context.note(DIVIDED, line, f"{last.rsplit(None, 1)[-1]} {text.split(None, 1)[0]}")
            last, self._letters = last[:-1], self._letters - 1
        elif not hyphen and not self._soft_hyphen:
            last += self._break or ""
        self._pieces[-1] = last
        return text

    def _tokenise(self, line: int) -> list[int]:
        """Turn the running text into tokens. Returns where its sentences end, but for the last."""
        sentences = self._context.segment(unicodedata.normalize("NFC", "".join(self._pieces))) if self._pieces else []
        tokens = [token for sentence in sentences for token in sentence]
        starts = [0, *accumulate(len(word) for word, _ in tokens)][:-1]
        at = len(self._rows)
        for span, opens, letters in self._tags:
            at = span.stop = max(at, len(self._rows) + bisect_left(starts, letters))
            if opens:
                span.start = at
        self._rows += tokens if self._has_classes else [(word, *self._blanks) for word, _ in tokens]
        self._pieces, self._tags, self._letters, self._break = [], [], 0, None
        return list(accumulate(map(len, sentences)))[:-1]

    def _hand_over(self, ends: list[int], waiting: list[Span], line: int) -> None:
        for start, stop in pairwise([0, *ends, len(self._rows)]):
            parts = []
            while waiting and (waiting[-1].start < stop or stop == len(self._rows)):
                span = waiting.pop()
                self._builder.span(span.name, span.attributes, span.start - start, min(span.stop, stop) - start, line)
                if span.stop > stop:
                    self._note_split(span, line)
                    parts.append(_further_part(span, stop))
            waiting += reversed(parts)
            if start < stop:
                self._builder.tokens([list(column) for column in zip(*self._rows[start:stop], strict=True)], line)
                self._builder.boundary(line)

    def _note_split(self, span: Span, line: int) -> None:
        self._context.note(f"further parts made of <{span.name}> elements that cross the end of a sentence", line)


def _further_part(span: Span, start: int) -> Span:
    """An id may stand only once."""
    attributes = {key: value for key, value in span.attributes.items() if key not in ("id", "xml:id")}
    return Span(span.name, attributes, start, span.stop)
