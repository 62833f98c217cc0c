"""A corpus as HTML to read."""

from collections.abc import Mapping
from pathlib import Path

from lxml import etree

from xmlcorpus.formats.streams import PathArg, display_name
from xmlcorpus.formats.xmlstream import Slice, read_slices
from xmlcorpus.model.report import Progress, Report, no_progress
from xmlcorpus.transform.books import Book, Page
from xmlcorpus.transform.builtin import (
    BuiltinSheet,
    check_choice,
    check_list,
    check_parameters,
    default_title,
    whole_number,
)
from xmlcorpus.transform.functions import words

_PAGE_SIZE = 1000
_VIEWS = ("brackets", "tree", "table")
_SWITCHES = ("phrases", "clauses", "heads", "features", "agreement", "tags", "aps", "genitives")
_OPENING = 90


def write_pages(
    source: PathArg, folder: Path, *, parameters: Mapping[str, str] | None = None, progress: Progress = no_progress
) -> Report:
    """Write `index.html` into a folder that is being staged, and beside it the pages of a large corpus."""
    report = Report()
    _book(source, parameters or {}, report, progress).write_into(folder)
    return report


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
    last = len(piece.sentences) - 1
    summary = etree.Element("page", {"last": str(piece.first + last), "from": piece.label(), "to": piece.label(last)})
    texts = (text.get("id") for index in (0, last) for text in piece.sentences[index].iterancestors("text"))
    if edges := " – ".join(dict.fromkeys(filter(None, texts))):
        summary.set("texts", edges)
    opening = words(piece.sentences[:5])
    summary.text = opening if len(opening) <= _OPENING else opening[:_OPENING].rsplit(" ", 1)[0] + " …"
    return Page(piece.root, piece.first, piece.is_last, summary, piece.resumed)
