"""Our XML cut into small documents without being parsed, so that workers can do the parsing.

The cutter looks only for `</s>`, and at the tags between sentences. It can be wrong, as where a comment holds `</s>`,
but then a portion does not parse or has another number of sentences. From there on, and wherever the cutter gives up,
the real parser does the cutting. So it is always the parser that names an error.
"""

import re
from collections import deque
from collections.abc import Iterator
from itertools import chain, pairwise
from typing import NamedTuple

from lxml import etree

from xmlcorpus.formats.streams import Input
from xmlcorpus.formats.xmlstream import (
    CHUNK,
    PARSING,
    SLICE_BYTES,
    Element,
    Resumption,
    SentenceParser,
    Slice,
    check_slice,
    slices_of,
)
from xmlcorpus.model.errors import DataError
from xmlcorpus.model.report import Progress

BATCH_SENTENCES = 1000
"""As many as a page of HTML has."""
PORTION_SENTENCES = 50
"""The tree of more no longer fits into the cache of the processor."""

_BLOCK = 1 << 20
_END = b"</s>"
_MARKUP = re.compile(
    rb"""[^<]*+(?:<!--.*?-->|<\?.*?\?>|(?P<tag><(?P<end>/?)(?P<name>[^\s/>!?]++)(?:[^<>"']|"[^"]*"|'[^']*')*+>))""",
    re.DOTALL,
)
_OTHER_ENCODING = re.compile(rb"""(?:\xef\xbb\xbf)?<\?xml[^>]*encoding\s*=\s*["'](?!utf-8["'])""", re.IGNORECASE)


class _Open(NamedTuple):
    name: bytes
    tag: bytes
    line: int


class Portion(NamedTuple):
    """`size` sentences from number `first`, which start on `line`, inside the elements `above`.

    The bytes are those of the file. Without `below`, the elements that are still open at their end, they are a
    document that the parser has cut and checked.
    """

    data: bytes
    first: int
    size: int
    line: int
    above: tuple[_Open, ...] = ()
    below: tuple[_Open, ...] | None = None
    resumed: int = 0
    """How many of the elements above, from the root, have had a sentence before."""

    def parsed(self) -> Slice | None:
        """None if this is no sound XML with the sentences that were counted."""
        ends = (b"</%s>" % element.name for element in reversed(self.below or ()))
        document = b"".join([*(element.tag for element in self.above), self.data, *ends])
        try:
            # Of a fault in a namespace, the parser tells only at the end of the file.
            root = etree.fromstring(document, etree.XMLParser(**PARSING, recover=self.below is None))
            piece = Slice(root, _outermost_sentences(root), self.first, {}, self.resumed)
            if self.below is not None:
                check_slice(piece, "")
        except (etree.XMLSyntaxError, DataError):
            return None
        return piece if len(piece.sentences) == self.size else None


def _outermost_sentences(root: Element) -> list[Element]:
    return [sentence for sentence in root.iter("s") if next(sentence.iterancestors("s"), None) is None]


class Batch(NamedTuple):
    """What a worker is given at a time. `number` counts from 1."""

    number: int
    portions: list[Portion]
    is_last: bool


class _UnusualError(Exception):
    """The bytes are not of the kind that can be cut without the parser."""


class Cutter:
    """Take `batches`, and `confirm` each in turn whose portions parse. Whatever is left then comes from `rest`."""

    def __init__(self, source: Input, progress: Progress, stage: str) -> None:
        self._source, self._progress, self._stage = source, progress, stage
        self._unconfirmed: deque[Batch] = deque()
        self._is_done = False
        self._number = 1
        # The batch that is being cut: where it starts in the file, its bytes so far, and its portions without them.
        self._offset = 0
        self._buffer = bytearray()
        self._starts = [(0, Portion(b"", 1, 0, 1))]
        self._open: list[_Open] = []
        self._resumed = 0
        self._counted, self._line = 0, 1

    def batches(self) -> Iterator[Batch]:
        try:
            yield from self._cut()
        except _UnusualError:
            return

    def confirm(self) -> None:
        self._is_done = self._unconfirmed.popleft().is_last

    def rest(self) -> Iterator[Batch]:
        if self._is_done:
            return
        portions = [portion for batch in self._unconfirmed for portion in batch.portions]
        start = portions[0] if portions else self._starts[0][1]
        held = b"".join([*(portion.data for portion in portions), self._buffer])
        resumption = Resumption(_lead_in(start), held, start.first, max(start.line - 1, 1))
        parser = SentenceParser(self._source, self._progress, self._stage, None, resumption)
        for number, piece in enumerate(slices_of(parser, BATCH_SENTENCES), self._number - len(self._unconfirmed)):
            check_slice(piece, self._source.name)
            data = etree.tostring(piece.root, encoding="utf-8", with_tail=False)
            yield Batch(number, [Portion(data, piece.first, len(piece.sentences), parser.line)], piece.is_last)

    def _cut(self) -> Iterator[Batch]:
        buffer, at, number, begun = self._buffer, 0, 1, 0
        while (end := self._sentence_end(at)) is not None:
            if number == 1 and _OTHER_ENCODING.match(buffer):
                raise _UnusualError
            if number > 1 and buffer.startswith(b"\n<s ", at):
                cut, opened = at + 1, 0
            else:
                cut, opened = self._enter_sentence(at, end)
            # Long sentences end a batch just where they end a slice of `read_slices`, which reads whole chunks.
            read = -(-(self._offset + end) // CHUNK) * CHUNK
            size = number - self._starts[0][1].first
            is_full = size >= BATCH_SENTENCES or (size and read - begun > SLICE_BYTES)
            if is_full or number - self._starts[-1][1].first >= PORTION_SENTENCES:
                cut = self._begin_portion(at, cut, opened, number)
                if is_full:
                    begun, end = read, end - cut
                    yield self._batch(is_last=False)
            at, number, self._resumed = end, number + 1, len(self._open)
        if number == 1:
            raise _UnusualError
        self._starts.append((len(buffer), Portion(b"", number, 0, 0)))
        yield self._batch(is_last=True)

    def _sentence_end(self, start: int) -> int | None:
        searched = start
        while (found := self._buffer.find(_END, searched)) < 0:
            if len(self._buffer) - start > SLICE_BYTES:
                raise _UnusualError
            searched = max(start, len(self._buffer) - len(_END))
            if not (block := self._source.read(_BLOCK)):
                return None
            self._buffer += block
            self._progress(self._stage, self._source.done or self._offset + len(self._buffer), self._source.size)
        return found + len(_END)

    def _enter_sentence(self, at: int, end: int) -> tuple[int, int]:
        """Follow the tags up to the next `<s>`. Gives the place and number of the start tags right before that."""
        cut, opened = at, 0
        while found := _MARKUP.match(self._buffer, at, end):
            at = found.end()
            if not (tag := found["tag"]):
                continue
            name, is_empty = bytes(found["name"]), tag.endswith(b"/>")
            cut = cut if opened else found.start("tag")
            if found["end"]:
                # Nothing may follow the root.
                if len(self._open) < 2 or self._open.pop().name != name:
                    break
                opened, self._resumed = 0, min(self._resumed, len(self._open))
            elif name == b"s":
                if is_empty:
                    break
                return cut, opened
            elif is_empty:
                opened = 0
            else:
                self._open.append(_Open(name, bytes(tag), self._line_at(found.start("tag"))))
                opened += 1
        raise _UnusualError

    def _line_at(self, place: int) -> int:
        self._line += self._buffer.count(b"\n", self._counted, place) - self._buffer.count(b"\n", place, self._counted)
        self._counted = place
        return self._line

    def _begin_portion(self, after: int, cut: int, opened: int, first: int) -> int:
        """Only with a line, so that the columns in a message stay true."""
        start = self._buffer.rfind(b"\n", after, cut) + 1
        above = tuple(self._open[: len(self._open) - opened])
        if not start or not above or self._buffer[start:cut].strip():
            raise _UnusualError
        self._starts.append((start, Portion(b"", first, 0, self._line_at(start), above, None, self._resumed)))
        return start

    def _batch(self, *, is_last: bool) -> Batch:
        with memoryview(self._buffer) as view:
            portions = [
                one._replace(data=bytes(view[start:stop]), size=following.first - one.first, below=following.above)
                for (start, one), (stop, following) in pairwise(self._starts)
            ]
        size, following = self._starts[-1]
        del self._buffer[:size]
        self._starts, self._offset, self._counted = [(0, following)], self._offset + size, self._counted - size
        self._unconfirmed.append(Batch(self._number, portions, is_last))
        self._number += 1
        return self._unconfirmed[-1]


def _lead_in(portion: Portion) -> Iterator[bytes]:
    """Stands for all that precedes a portion: the start tags above it, each on the line that it has in the file."""
    line = 1
    for _, tag, own_line in chain(portion.above, [_Open(b"", b"", portion.line)]):
        # In comments, since a text has a limit to its length.
        for done in range(line + 1, own_line, _BLOCK):
            yield b"<!--%s-->" % (b"\n" * min(_BLOCK, own_line - done))
        if text := b"\n" * (own_line > line) + tag:
            yield text
        line = own_line + tag.count(b"\n")
