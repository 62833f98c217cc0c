"""A corpus as HTML to read."""

from collections.abc import Mapping
from typing import NamedTuple

from lxml import etree

from xmlcorpus.formats.streams import PathArg, display_name
from xmlcorpus.formats.xmlstream import Element, Slice, read_slices
from xmlcorpus.model.report import Progress, Report
from xmlcorpus.transform.books import INDEX, Book, Page, linking
from xmlcorpus.transform.builtin import (
    BuiltinSheet,
    check_choice,
    check_list,
    check_parameters,
    default_title,
    split_around,
    whole_number,
)
from xmlcorpus.transform.functions import words

_PAGE_SIZE = 1000
_VIEWS = ("brackets", "tree", "table")
_SWITCHES = ("phrases", "clauses", "heads", "features", "agreement", "tags", "aps", "genitives")
_OPENING = 90


def write_html(source: PathArg, output: PathArg, parameters: Mapping[str, str], progress: Progress) -> Report:
    report = Report()
    _book(source, parameters, report, progress).write(output)
    return report


def _book(source: PathArg, parameters: Mapping[str, str], report: Report, progress: Progress) -> Book:
    check_parameters(parameters, ["title", "view", "show", "page-size"])
    check_choice(parameters, "view", _VIEWS)
    check_list(parameters, "show", _SWITCHES)
    size = whole_number(parameters, "page-size", _PAGE_SIZE)
    settings = {"title": default_title(source), **parameters}
    slices = read_slices(source, size=size, report=report, progress=progress, stage="writing HTML")
    return Book(BuiltinSheet("html", display_name(source), settings), settings["title"], map(_page, slices))


def _page(piece: Slice) -> Page:
    return Page(piece.root, piece.first, piece.is_last, _summary(_start_of(piece), piece), piece.resumed)


class _Start(NamedTuple):
    """What the index tells of the beginning of a page."""

    label: str
    texts: list[str | None]
    opening: str


def _start_of(piece: Slice) -> _Start:
    opening = words(piece.sentences[:5])
    shown = opening if len(opening) <= _OPENING else opening[:_OPENING].rsplit(" ", 1)[0] + " …"
    return _Start(piece.label(), _texts_above(piece.sentences[0]), shown)


def _texts_above(sentence: Element) -> list[str | None]:
    return [text.get("id") for text in sentence.iterancestors("text")]


def _summary(start: _Start, end: Slice) -> Element:
    last = len(end.sentences) - 1
    summary = etree.Element("page", {"last": str(end.first + last), "from": start.label, "to": end.label(last)})
    if edges := " – ".join(dict.fromkeys(filter(None, start.texts + _texts_above(end.sentences[last])))):
        summary.set("texts", edges)
    summary.text = start.opening
    return summary


class PageMaker:
    """One page of a book in a folder, from consecutive slices. The only page of a book is its index."""

    def __init__(self, sheet: BuiltinSheet, title: str, number: int, *, is_last: bool) -> None:
        self._sheet = sheet
        self._settings = {} if is_last and number == 1 else linking(title, number, INDEX, is_last=is_last)
        self._parts: list[bytes] = []
        self._start: _Start | None = None
        self.summary = b""
        """The `<page>` that stands for it in the index."""

    def add(self, piece: Slice) -> None:
        # A page repeats the headings above its first sentence.
        resumed = piece.resumed if self._start else 0
        document = self._sheet.apply(piece.root, first=piece.first, resumed=resumed, **self._settings)
        top, content, bottom = split_around(document, b'<main lang="de">', b"</main>")
        self._parts[-1:] = [content, bottom] if self._start else [top, content, bottom]
        self._start = self._start or _start_of(piece)
        self.summary = etree.tostring(_summary(self._start, piece))

    @property
    def document(self) -> bytes:
        return b"".join(self._parts)
