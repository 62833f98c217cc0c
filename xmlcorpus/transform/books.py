"""HTML of any size: one page, or linked pages with an index."""

import os
from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import IO, NamedTuple
from urllib.parse import quote

from lxml import etree

from xmlcorpus.formats.folders import clear_folder, staged_folder
from xmlcorpus.formats.streams import COMPRESSED, PathArg, open_output
from xmlcorpus.formats.xmlstream import Element
from xmlcorpus.transform.builtin import BuiltinSheet, split_around

INDEX = "index.html"
PAGES_IN_INDEX = 1000


class Page(NamedTuple):
    """`summary` is the `<page>` that stands for it in the index. `resumed` is that of a slice."""

    root: Element
    first: int
    is_last: bool
    summary: Element
    resumed: int = 0


class Book:
    """Pages for a sheet that puts their content into `<main lang="de">`, and that makes an index of `<pages>`."""

    def __init__(self, sheet: BuiltinSheet, title: str, pages: Iterator[Page]) -> None:
        self._sheet, self._title = sheet, title
        first = next(pages)
        self._are_several = not first.is_last
        self._pages = chain(iter([first]), pages)

    def write(self, output: PathArg) -> None:
        """Write to a folder, to a file (several pages go into a folder beside it), or to a stream."""
        target = Path(output)
        if str(output) != "-" and (target.is_dir() or str(output).endswith(("/", os.sep))):
            with staged_folder(target, expected=[INDEX]) as staging:
                self._write_into(staging)
            return
        # A pipe or an archive cannot link to anything.
        can_link = not (
            str(output) == "-" or target.suffix.lower() in COMPRESSED or (target.exists() and not target.is_file())
        )
        folder = target.with_name(f"{target.stem}-pages")
        with open_output(output) as stream:
            if can_link and self._are_several:
                with staged_folder(folder) as staging:
                    self._write_linked(stream, staging, to_pages=f"{_url(folder)}/", to_index=f"../{_url(target)}")
            else:
                self._write_as_one(stream)
        if can_link and not self._are_several:
            clear_folder(folder)

    def _write_into(self, folder: Path) -> None:
        """Write `index.html` into a folder that is being staged, and beside it the pages if there are several."""
        with open_output(folder / INDEX) as index:
            if self._are_several:
                self._write_linked(index, folder, to_pages="", to_index=INDEX)
            else:
                self._write_as_one(index)

    def _write_as_one(self, stream: IO[bytes]) -> None:
        for page in self._pages:
            document = self._sheet.apply(page.root, first=page.first, resumed=page.resumed)
            top, content, bottom = split_around(document, b'<main lang="de">', b"</main>")
            stream.write((top if page.first == 1 else b"") + content + (bottom if page.is_last else b""))

    def _write_linked(self, index: IO[bytes], folder: Path, *, to_pages: str, to_index: str) -> None:
        summaries = []
        for number, page in enumerate(self._pages, 1):
            settings = linking(self._title, number, to_index, is_last=page.is_last)
            (folder / page_name(number)).write_bytes(self._sheet.apply(page.root, first=page.first, **settings))
            summaries.append(page.summary)
        index.write(index_of(summaries, self._sheet, folder, to_pages=to_pages, to_index=to_index))


def linking(title: str, number: int, to_index: str, *, is_last: bool) -> dict[str, str]:
    """The parameters for one page of several."""
    return {
        "title": f"{title}, page {number}",
        "index": to_index,
        "previous": page_name(number - 1) if number > 1 else "",
        "next": "" if is_last else page_name(number + 1),
    }


def index_of(
    summaries: Sequence[Element], sheet: BuiltinSheet, folder: Path, *, to_pages: str = "", to_index: str = INDEX
) -> bytes:
    """The index of the pages in `folder`. If they are too many for one, it leads to indexes of parts, written there."""
    is_split = len(summaries) > PAGES_IN_INDEX
    for number, summary in enumerate(summaries, 1):
        summary.attrib.update({"href": ("" if is_split else to_pages) + page_name(number), "n": str(number)})
    sizes = {"count": str(len(summaries)), "last": summaries[-1].get("last", "")}
    whole = etree.Element("pages", sizes)
    if not is_split:
        whole.extend(summaries)
        return sheet.apply(whole)
    for number, start in enumerate(range(0, len(summaries), PAGES_IN_INDEX), 1):
        part, name = etree.Element("pages", sizes), f"index-{number:02}.html"
        part.extend(summaries[start : start + PAGES_IN_INDEX])
        (folder / name).write_bytes(sheet.apply(part, index=to_index))
        edges = {"from": part[0].get("from", ""), "to": part[-1].get("to", "")}
        entry = etree.SubElement(whole, "page", edges, href=to_pages + name, n=f"{start + 1}–{start + len(part)}")
        entry.text = part[0].text
    return sheet.apply(whole)


def _url(path: Path) -> str:
    return quote(os.fsencode(path.name))


def page_name(number: int) -> str:
    return f"page-{number:04}.html"
