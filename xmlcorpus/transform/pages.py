"""HTML to read: one page, or linked pages with an index."""

import os
from collections.abc import Iterator, Mapping
from itertools import chain
from pathlib import Path
from typing import IO
from urllib.parse import quote

from lxml import etree

from xmlcorpus.formats.folders import clear_folder, staged_folder
from xmlcorpus.formats.streams import COMPRESSED, PathArg, display_name, open_output
from xmlcorpus.formats.xmlstream import Slice, read_slices
from xmlcorpus.model.report import Progress, Report, no_progress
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
_INDEX = "index.html"
_OPENING = 90


def write_pages(
    source: PathArg, folder: Path, *, parameters: Mapping[str, str] | None = None, progress: Progress = no_progress
) -> Report:
    """Write `index.html` into a folder that is being staged, and beside it the pages of a large corpus."""
    pages = _Pages(source, parameters or {}, progress)
    with open_output(folder / _INDEX) as index:
        if pages.are_several:
            pages.write_linked(index, folder, to_pages="", to_index=_INDEX)
        else:
            pages.write_as_one(index)
    return pages.report


def write_html(source: PathArg, output: PathArg, parameters: Mapping[str, str], progress: Progress) -> Report:
    """Write to a folder, to a file (the pages of a large corpus go into a folder beside it), or to a stream."""
    target = Path(output)
    if str(output) != "-" and (target.is_dir() or str(output).endswith(("/", os.sep))):
        with staged_folder(target, expected=[_INDEX]) as staging:
            return write_pages(source, staging, parameters=parameters, progress=progress)
    pages = _Pages(source, parameters, progress)
    # A pipe or an archive cannot link to anything.
    can_link = not (
        str(output) == "-" or target.suffix.lower() in COMPRESSED or (target.exists() and not target.is_file())
    )
    folder = target.with_name(f"{target.stem}-pages")
    with open_output(output) as stream:
        if can_link and pages.are_several:
            with staged_folder(folder) as staging:
                pages.write_linked(stream, staging, to_pages=f"{_url(folder)}/", to_index=f"../{_url(target)}")
        else:
            pages.write_as_one(stream)
    if can_link and not pages.are_several:
        clear_folder(folder)
    return pages.report


def _url(path: Path) -> str:
    return quote(os.fsencode(path.name))


def _page_name(number: int) -> str:
    return f"page-{number:04}.html"


def _texts_at_edges(piece: Slice) -> list[str]:
    """The ids of the texts in which a page begins and ends."""
    texts = (text for sentence in (piece.sentences[0], piece.sentences[-1]) for text in sentence.iterancestors("text"))
    return list(dict.fromkeys(filter(None, (text.get("id") for text in texts))))


class _Pages:
    def __init__(self, source: PathArg, parameters: Mapping[str, str], progress: Progress) -> None:
        check_parameters(parameters, ["title", "view", "show", "page-size"])
        check_choice(parameters, "view", _VIEWS)
        check_list(parameters, "show", _SWITCHES)
        size = whole_number(parameters, "page-size", _PAGE_SIZE)
        settings = {"title": default_title(source), **parameters}
        settings.pop("page-size", None)
        self.report = Report()
        self._title = settings["title"]
        self._sheet = BuiltinSheet("html", display_name(source), settings)
        slices = read_slices(source, size=size, report=self.report, progress=progress, stage="writing HTML")
        first = next(slices)
        self.are_several = not first.is_last
        self._slices: Iterator[Slice] = chain(iter([first]), slices)

    def write_as_one(self, stream: IO[bytes]) -> None:
        for piece in self._slices:
            page = self._sheet.apply(piece.root, first=piece.first, resumed=piece.resumed)
            top, sentences, bottom = split_around(page, b'<main lang="de">', b"</main>")
            stream.write((top if piece.first == 1 else b"") + sentences + (bottom if piece.is_last else b""))

    def write_linked(self, index: IO[bytes], folder: Path, *, to_pages: str, to_index: str) -> None:
        contents = etree.Element("pages")
        for number, piece in enumerate(self._slices, 1):
            page = self._sheet.apply(
                piece.root,
                title=f"{self._title}, page {number}",
                first=piece.first,
                index=to_index,
                previous=_page_name(number - 1) if number > 1 else "",
                next="" if piece.is_last else _page_name(number + 1),
            )
            (folder / _page_name(number)).write_bytes(page)
            last = len(piece.sentences) - 1
            entry = etree.SubElement(contents, "page", href=to_pages + _page_name(number), last=str(piece.first + last))
            entry.attrib.update({"from": piece.label(), "to": piece.label(last)})
            if texts := _texts_at_edges(piece):
                entry.set("texts", " – ".join(texts))
            opening = words(piece.sentences[:5])
            entry.text = opening if len(opening) <= _OPENING else opening[:_OPENING].rsplit(" ", 1)[0] + " …"
        index.write(self._sheet.apply(contents))
