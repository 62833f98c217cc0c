"""What the readers of all formats share: their interface, and the cleaning of values."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Protocol

from xmlcorpus.model.document import Event
from xmlcorpus.model.report import Report

Segment = Callable[[str], Sequence[Sequence[tuple[str, str]]]]
"""A tokeniser: from a paragraph to its sentences, each token a word and its class."""

Blocks = Iterable[tuple[int, str]]
"""Runs of whole lines, each with the number of its first line."""

DAMAGED = "\ufdd0"
"""Stands for what could not be read, until its sentence is skipped. Unicode keeps this code for such inner use."""

INVISIBLE = "\u00ad\u200b\u2060\ufeff"
NO_BREAK = "\u00a0\u2007\u202f"
INVISIBLE_DROPPED = "soft hyphens and zero-width characters dropped"
SKIPPED = "bad sentences skipped"
UNDECODABLE = "bytes that are not valid in the file's encoding"

_INVISIBLE = re.compile(f"[{INVISIBLE}]")
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_ORDINARY_BYTES = b"\t\n\r" + bytes(range(0x20, 0x100))


@dataclass(frozen=True)
class Place:
    """The file that is being read, and where its notes go."""

    name: str
    report: Report

    def note(self, what: str, line: int | None = None, value: str = "", count: int = 1) -> None:
        place = self.name if line is None else f"{self.name}:{line}"
        self.report.note(what, count, f"{quoted(value)} in {place}" if value else place)


@dataclass(frozen=True)
class Context(Place):
    """What a reader knows besides the text. `columns` are the names that the user gave."""

    segment: Segment
    columns: Sequence[str] | None = None
    skip_bad: bool = False


class Reader(Protocol):
    """It is made from the start of a file, which settles the columns, and then reads the whole file."""

    columns: list[str]
    """A name with a trailing `/` is that of a feature set."""

    def events(self, blocks: Blocks) -> Iterator[Event]: ...


def quoted(value: str) -> str:
    """A value of the input as messages show it."""
    return repr(value if len(value) <= 60 else value[:60] + "…")


def clean(text: str, line: int | None, context: Place) -> str:
    """The text in NFC, with U+FFFD for each character that XML cannot hold."""
    return unicodedata.normalize("NFC", fit_for_xml(text, line, context))


def fit_for_xml(text: str, line: int | None, context: Place) -> str:
    """`clean` for markup, in which NFC could join a `>` with the accent after it."""
    if not _fits_xml(text) and (first := _NOT_XML.search(text)):
        line = line and line + text.count("\n", 0, first.start())
        text, count = _NOT_XML.subn("\ufffd", text)
        context.note("control characters that XML cannot hold, replaced by U+FFFD", line, first[0], count)
    return text


def is_untidy(text: str) -> bool:
    return any(character in text for character in INVISIBLE + NO_BREAK)


def tidied(values: Iterable[str], line: int | None, place: Place) -> list[str]:
    """Tokens without soft hyphens in them and no-break spaces around them. One that is nothing else stays."""
    result = []
    for value in values:
        if not value.isprintable():
            shown, count = _INVISIBLE.subn("", value)
            if shown := shown.strip(" " + NO_BREAK):
                place.note(INVISIBLE_DROPPED, line, value, count)
                value = unicodedata.normalize("NFC", shown)
        result.append(value)
    return result


def visible(text: str, line: int | None, place: Place) -> str:
    """Running text without soft hyphens and zero-width characters."""
    text, count = _INVISIBLE.subn("", text)
    place.note(INVISIBLE_DROPPED, line, count=count)
    return text


def _fits_xml(text: str) -> bool:
    """Five times as fast as the pattern."""
    try:
        return not (text.encode().translate(None, _ORDINARY_BYTES) or "\ufffe" in text or "\uffff" in text)
    except UnicodeEncodeError:
        return False
