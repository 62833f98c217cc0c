"""Our XML as a stream of small documents, in bounded memory and without loading any entity, DTD or URL."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from io import BytesIO
from itertools import pairwise
from pathlib import Path
from typing import IO, Any, NamedTuple, TypeAlias, cast
from xml.parsers import expat

from lxml import etree

from xmlcorpus.formats.streams import Input, PathArg, open_input
from xmlcorpus.model.errors import DataError, UsageError
from xmlcorpus.model.report import Progress, Report, no_progress

Element: TypeAlias = etree._Element

CHUNK = 1 << 14  # The tree of a larger one no longer fits into the cache of the processor.
# A tree takes about twenty times the memory of its bytes.
SLICE_BYTES = 8 << 20
_SENTENCE_BYTES = 32 << 20
PARSING: dict[str, Any] = {
    "resolve_entities": "internal",
    "load_dtd": False,
    "no_network": True,
    "remove_comments": True,
    "remove_pis": True,
    "collect_ids": False,
}
_NO_DTD = "no DTD or entity is loaded: remove the <!DOCTYPE …> and write its entities out"
_PARSE_FIRST = "this is not the XML that `xmlcorpus parse` writes; run that on the file first"
_count_tokens = etree.XPath("count(descendant::t)")


@dataclass(frozen=True)
class Slice:
    """Sentences in a document of their own, inside the elements that enclose them in the file.

    `first` is the number of the first sentence in the file, from 1. An element that goes on in the next slice
    is a copy here; `originals` leads from it to the element as which it will last appear. `resumed` is the
    number of elements, from the root down its first children, that began in an earlier slice.
    """

    root: Element
    sentences: list[Element]
    first: int
    originals: dict[Element, Element]
    resumed: int = 0

    @property
    def is_last(self) -> bool:
        return not self.originals

    def structure(self) -> Iterator[Element]:
        """The elements outside sentences that begin in this slice, from the top down."""
        above, continued = [self.root], self.root
        remaining = self.resumed
        for element in above:
            if element.tag != "s":
                above.extend(element)
                if remaining and element is continued:
                    remaining, continued = remaining - 1, element[0]
                else:
                    yield element

    def apart(self) -> Iterator[Element]:
        """Each sentence in a document of its own, as from `read_sentences`. This takes the slice to pieces."""
        for sentence, following in pairwise(self.sentences):
            _cut_before(following)
            yield sentence
        yield from self.sentences[-1:]

    def label(self, index: int = 0) -> str:
        """How a sentence is cited: by its id, or else by its number in the file."""
        return " ".join(self.sentences[index].get("id", "").split()) or f"#{self.first + index}"


def line_of(element: Element) -> int:
    """The line of an element in its file; 1 for one that we made."""
    return cast(int | None, element.sourceline) or 1


def read_sentences(
    path: PathArg, *, report: Report | None = None, progress: Progress = no_progress, stage: str = "reading"
) -> Iterator[Slice]:
    """Slices of one sentence each, so that `//np` means the NPs of that sentence."""
    return read_slices(path, size=1, report=report, progress=progress, stage=stage)


def read_slices(
    path: PathArg,
    *,
    size: int = 500,
    report: Report | None = None,
    progress: Progress = no_progress,
    stage: str = "reading",
    strict: bool = True,
    copy: IO[bytes] | None = None,
) -> Iterator[Slice]:
    """Slices of at most `size` sentences, which between them hold all of the file.

    Sentences and tokens are counted in `report`. With `strict`, XML of another kind is an error, and so is a token
    outside a sentence, which every count would miss. `copy` is given the bytes that have been read.
    """
    report = Report() if report is None else report
    with open_input(path) as source:
        for piece in slices_of(SentenceParser(source, progress, stage, copy), size):
            report.sentences += len(piece.sentences)
            report.tokens += sum(int(cast(float, _count_tokens(sentence))) for sentence in piece.sentences)
            if strict:
                check_slice(piece, source.name)
            yield piece


def check_slice(piece: Slice, name: str) -> None:
    if piece.first == 1:
        if not piece.sentences:
            raise DataError(f"holds no sentence <s>: {_PARSE_FIRST}", name, line_of(piece.root))
        first = piece.sentences[0]
        if first.find(".//t/a") is None and (first.find(".//t") is not None or first.xpath("normalize-space()")):
            raise DataError(f"the sentence has no tokens <t><a>…</a></t>: {_PARSE_FIRST}", name, line_of(first))
    for element in piece.structure():
        if element.tag == "t":
            raise DataError("a token <t> stands outside any sentence; put it into an <s>", name, line_of(element))


class Resumption(NamedTuple):
    """For reading on in the middle of a file: what stands for its beginning, and the bytes already taken from it."""

    lead_in: Iterable[bytes] = ()
    held: bytes = b""
    first: int = 1
    line: int = 1


class SentenceParser:
    """Reads a file into one growing tree, from which the caller takes away what it has dealt with."""

    def __init__(
        self, source: Input, progress: Progress, stage: str, copy: IO[bytes] | None, start: Resumption | None = None
    ) -> None:
        self._source, self._progress, self._stage, self._copy = source, progress, stage, copy
        self._lead_in, held, self.first, self.line = start or Resumption()
        self._held = BytesIO(held)
        self.bytes_read = 0
        self.root: Element

    def sentences(self) -> Iterator[Element]:
        """Each outermost `<s>` when it is complete; at the end, `root` is set."""
        parser = cast(Any, etree.XMLPullParser)(events=("end",), tag="s", **PARSING)
        last_end = 0
        for chunk in self._chunks():
            try:
                if chunk:
                    parser.feed(chunk)
                else:
                    self.root = parser.close()
                # lxml lets an undefined entity pass, stops parsing, and later blames another line.
                if fatal := parser.feed_error_log.filter_from_fatals():
                    raise self._broken(fatal[0].message, fatal[0].line, fatal[0].column)
            except etree.XMLSyntaxError as error:
                raise self._broken(error.msg, *error.position) from None
            for _, sentence in parser.read_events():
                if next(sentence.iterancestors("s"), None) is None:
                    if not last_end:
                        self._refuse_dtd(sentence)
                    last_end, self.line = self.bytes_read, line_of(sentence)
                    yield sentence
            if self.bytes_read - last_end > _SENTENCE_BYTES:
                message = f"no sentence ends within {_SENTENCE_BYTES >> 20} MB from here: {_PARSE_FIRST}"
                raise DataError(message, self._source.name, self.line)
        self._refuse_dtd(self.root)

    def _chunks(self) -> Iterator[bytes]:
        """The bytes of the file, and `b""` for its end."""
        yield from self._lead_in
        chunk = self._read()
        if self.first == 1:
            if len(chunk) < CHUNK and not chunk.removeprefix(b"\xef\xbb\xbf").strip():
                raise DataError("is empty; expected the XML that `xmlcorpus parse` writes", self._source.name, 1)
            self._check_prolog(chunk)
        while chunk:
            self.bytes_read += len(chunk)
            if self._copy is not None:
                self._copy.write(chunk)
            yield chunk
            self._progress(self._stage, self._source.done or self.bytes_read, self._source.size)
            chunk = self._read()
        yield b""

    def _read(self) -> bytes:
        return self._held.read(CHUNK) or self._source.read(CHUNK)

    def _check_prolog(self, start: bytes) -> None:
        """Refuse a DTD at its line before lxml sees it; lxml has no event for one."""
        prolog = expat.ParserCreate()

        def doctype(name: str, system: str | None, public: str | None, has_subset: int) -> None:
            if system or has_subset:
                raise DataError(_NO_DTD, self._source.name, prolog.CurrentLineNumber)

        prolog.StartDoctypeDeclHandler = doctype
        try:
            prolog.Parse(start)
        except (expat.ExpatError, ValueError, LookupError):
            return  # What is wrong besides, lxml says better.

    def _refuse_dtd(self, element: Element) -> None:
        """For a DTD behind a very long comment, or in an encoding that expat lacks."""
        info: Any = element.getroottree().docinfo
        if info.system_url or (info.internalDTD is not None and info.internalDTD.entities()):
            raise DataError(_NO_DTD, self._source.name, 1)

    def _broken(self, message: str, line: int, column: int) -> DataError:
        message = re.sub(r", line \d+, column \d+$", "", message).strip().splitlines()[0]
        if message.startswith("Start tag expected"):
            message = f"is not XML: {_PARSE_FIRST}"
        elif "Excessive depth" in message or "XML_PARSE_HUGE" in message:
            message = "the XML is nested more than 256 deep or has a value of over 10 MB; shorten it"
        else:
            message = f"broken XML: {message}; mend the file or write it again"
        return DataError(message, self._source.name, max(line, 1), column or None)


def slices_of(parser: SentenceParser, size: int) -> Iterator[Slice]:
    waiting: list[Element] = []
    first, begun, resumed = parser.first, 0, 0
    for sentence in parser.sentences():
        if len(waiting) >= size or (waiting and parser.bytes_read - begun > SLICE_BYTES):
            root, originals = _cut_before(sentence)
            yield Slice(root, waiting, first, originals, resumed)
            waiting, first, begun, resumed = [], first + len(waiting), parser.bytes_read, len(originals)
        waiting.append(sentence)
    yield Slice(parser.root, waiting, first, {}, resumed)


def _cut_before(sentence: Element) -> tuple[Element, dict[Element, Element]]:
    """Move all that precedes a sentence into a new document.

    Cutting before a finished sentence, not after one, keeps us off the text node that libxml2 is still appending to.
    """
    originals = {}
    inner: Element | None = None
    child = sentence
    for ancestor in sentence.iterancestors():
        if inner is not None or child.getprevious() is not None:
            twin = etree.Element(ancestor.tag, cast(Any, ancestor.attrib), cast(Any, ancestor.nsmap))
            twin.text, ancestor.text = ancestor.text, None
            twin.extend(reversed(list(child.itersiblings(preceding=True))))
            if inner is not None:
                twin.append(inner)
            originals[twin] = ancestor
            inner = twin
        child = ancestor
    assert inner is not None, "an earlier sentence precedes this one"
    return inner, originals


def refuse_overwriting(source: PathArg, output: PathArg) -> None:
    """The XML is the master copy: what is derived from it must not take its place."""
    with suppress(OSError):
        if str(output) != "-" and Path(output).is_file() and Path(output).samefile(source):
            raise UsageError("is an input and would be overwritten; name another output", output)
