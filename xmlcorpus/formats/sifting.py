"""`--skip-bad` for the formats whose readers cannot go on after an error: each sentence is tried on its own first."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from xmlcorpus.formats.decoding import MAX_LINE
from xmlcorpus.formats.reader import DAMAGED, SKIPPED, UNDECODABLE, Blocks, Place
from xmlcorpus.formats.xmlparser import XmlParser
from xmlcorpus.model.errors import DataError
from xmlcorpus.model.report import Report

Trial = Callable[[str], object]
"""Reads the text of one sentence, and raises a `DataError` if it is bad."""

_TAG = re.compile(r"<(/?)([^\s<>/!?]++)[^<>]*?(/?)>")


@dataclass(frozen=True)
class Marks:
    """`pattern` finds the `start` and the `end` of sentences; what else it finds is passed over.

    A sentence without an end runs up to the next one, unless sentences may `nest`.
    """

    pattern: re.Pattern[str]
    is_xml: bool = False
    nest: bool = False


_S = re.compile(r"(?s)<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:\]\]>|\Z)|(?P<start><s(?=[\s>])(?![^<>]*/>))|(?P<end></s\s*>)")
XML = Marks(_S, is_xml=True)
TEI = Marks(_S, is_xml=True, nest=True)
EXPORT = Marks(re.compile(r"(?m)^[ \t]*(?:(?P<start>#BOS\b)|(?P<end>#EOS\b.*))"))
BRACKETS = Marks(re.compile(r"(?m)^(?P<start>\()"))


def well_formed(text: str) -> None:
    for _ in XmlParser(Place("", Report())).feed([(1, text)]):
        pass


def sifted(blocks: Blocks, marks: Marks, trial: Trial, place: Place) -> Iterator[tuple[int, str]]:
    """The text with blank lines in the place of each bad sentence, which is counted."""
    line, rest = 1, ""
    for _, block in blocks:
        text, rest = _sift(rest + block, line, marks, trial, place, final=len(rest) > MAX_LINE)
        if text:
            yield line, text
            line += text.count("\n")
    yield line, _sift(rest, line, marks, trial, place, final=True)[0]


def _sift(text: str, line: int, marks: Marks, trial: Trial, place: Place, *, final: bool) -> tuple[str, str]:
    """What is settled, and what has to wait for more."""
    spans, settled = _sentences(text, marks, final)
    pieces, done = [], 0
    for start, stop in spans:
        line += text.count("\n", done, start)
        sentence = text[start:stop]
        fault = _fault(sentence, trial)
        if fault:
            example = DataError(fault.message.partition("; ")[0], place.name, line + (fault.line or 1) - 1)
            place.report.note(SKIPPED, example=str(example))
        pieces += [text[done:start], "\n" * sentence.count("\n") if fault else sentence]
        line, done = line + sentence.count("\n"), stop
    return "".join([*pieces, text[done:settled]]), text[settled:]


def _sentences(text: str, marks: Marks, final: bool) -> tuple[list[tuple[int, int]], int]:
    spans: list[tuple[int, int]] = []
    start: int | None = None
    settled = len(text)
    for mark in marks.pattern.finditer(text):
        if mark.lastgroup == "start":
            if start is not None and not marks.nest:
                spans.append((start, _end_of_unclosed(text, start, mark.start(), marks)))
            start = mark.start()
        elif mark.lastgroup == "end" and start is not None:
            spans.append((start, mark.end()))
            start = None
        elif not mark.lastgroup and not mark[0].endswith(("-->", "]]>")):
            settled = mark.start()
    if not final:
        return spans, settled if start is None else start
    if start is not None:
        spans.append((start, _end_of_unclosed(text, start, len(text), marks)))
    return spans, len(text)


def _end_of_unclosed(text: str, start: int, stop: int, marks: Marks) -> int:
    """In XML it is the end of what stands around the sentence, so that the next text keeps its metadata."""
    opened = set()
    for tag in _TAG.finditer(text, start, stop) if marks.is_xml else ():
        if not tag[1]:
            opened.add(tag[2])
        elif tag[2] not in opened:
            return tag.start()
    return stop


def _fault(sentence: str, trial: Trial) -> DataError | None:
    if DAMAGED in sentence:
        return DataError(UNDECODABLE, line=sentence.count("\n", 0, sentence.index(DAMAGED)) + 1)
    try:
        trial(sentence)
    except DataError as error:
        return error
    return None
