"""Extracted tables as dictionary entries: their rows are gathered by headword, and lexicon.xsl sets them."""

import csv
import re
import sqlite3
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from itertools import groupby, islice
from json import dumps, loads
from operator import itemgetter

from lxml import etree

from xmlcorpus.formats.streams import PathArg, display_name, open_input, open_output
from xmlcorpus.formats.xmlstream import Element
from xmlcorpus.model.errors import DataError
from xmlcorpus.model.report import Report
from xmlcorpus.transform.books import Book, Page
from xmlcorpus.transform.builtin import BuiltinSheet, check_choice, check_parameters, default_title, whole_number

# The ' that `extract` puts before a cell that a spreadsheet would run.
_GUARD = re.compile(r"^'(?=\s*[=+\-@＝＋－＠])")
_NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_NO_TABLE = "name a table that `xmlcorpus extract` wrote as TSV without --evidence, their folder, or parsed XML"
_CHUNK = 1 << 16


@dataclass(frozen=True)
class Settings:
    title: str
    min_count: int
    limit: int
    page_size: int
    as_xml: bool

    @classmethod
    def of(cls, parameters: Mapping[str, str], source: PathArg) -> "Settings":
        check_parameters(parameters, ["title", "min-count", "limit", "page-size", "format"])
        check_choice(parameters, "format", ["html", "xml"])
        return cls(
            parameters.get("title", default_title(source)),
            whole_number(parameters, "min-count", 1),
            whole_number(parameters, "limit", 8),
            whole_number(parameters, "page-size", 1000),
            parameters.get("format") == "xml",
        )


def write_lexicon(tables: Mapping[str, PathArg], output: PathArg, settings: Settings, report: Report) -> None:
    """`tables` has the TSV files by the names of their extractors."""
    # A temporary database moves to disk as it grows, so memory does not.
    with closing(sqlite3.connect("")) as store:
        try:
            store.execute("CREATE TABLE rows (key, headword, section, relation, count, cells)")
            for name, path in tables.items():
                store.executemany("INSERT INTO rows VALUES (?, ?, ?, ?, ?, ?)", _rows(name, path))
            rows = store.execute(
                "SELECT headword, section, relation, count, cells FROM rows "
                "ORDER BY key, headword, section, relation, rowid"
            )
            entries = _entries(rows, settings, report)
            if settings.as_xml:
                _write_xml(entries, output)
            else:
                sheet = BuiltinSheet("lexicon", "the tables", {"title": settings.title})
                Book(sheet, settings.title, _pages(entries, settings.page_size)).write(output)
        except sqlite3.OperationalError as error:
            raise DataError(f"the rows cannot be sorted: {error}; set TMPDIR to a folder with room") from None


def _lines(path: PathArg) -> Iterator[str]:
    with open_input(path) as stream:
        rest, number = b"", 0
        while (chunk := stream.read(_CHUNK)) or rest:
            *lines, rest = (rest + (chunk or b"\n")).split(b"\n")
            for line in lines:
                number += 1
                try:
                    text = line.decode("utf-8-sig")
                except UnicodeDecodeError:
                    raise DataError("is not UTF-8; save the table in that encoding", stream.name, number) from None
                if found := _NOT_XML.search(text):
                    raise DataError(f"has the control character {found[0]!r}; remove it", stream.name, number)
                yield text


def _rows(name: str, path: PathArg) -> Iterator[tuple[str, str, str, str, int, str]]:
    reader, file = csv.reader(_lines(path), delimiter="\t", strict=True), display_name(path)
    try:
        header = next(reader, [])
        if "count" not in header[1:]:
            raise DataError(f"has no column 'count' after its first: {_NO_TABLE}", file, 1)
        for row in filter(None, reader):
            if len(row) != len(header):
                raise DataError(f"has {len(row)} cells, but the header has {len(header)}", file, reader.line_num)
            headword, *rest = (_GUARD.sub("", cell) for cell in row)
            cells = dict(zip(header[1:], rest, strict=True))
            if not re.fullmatch("[0-9]{1,18}", cells["count"]):
                raise DataError(f"the count '{cells['count']}' is no whole number", file, reader.line_num)
            yield _sort_key(headword), headword, name, cells.pop("relation", ""), int(cells["count"]), dumps(cells)
    except csv.Error as error:
        raise DataError(f"is no TSV: {error}; {_NO_TABLE}", file, reader.line_num) from None


def _sort_key(headword: str) -> str:
    """The order of German dictionaries: ä as a, ß as ss, with no regard to case, blanks and signs."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFD", headword.casefold())))


def _entries(rows: Iterator[Sequence[str]], settings: Settings, report: Report) -> Iterator[Element]:
    for headword, own in groupby(rows, itemgetter(0)):
        key = _sort_key(headword)
        entry = etree.Element("entry", headword=headword, letter=key[0].upper() if key[:1].isalpha() else "#")
        for (table, relation), uses in groupby(own, itemgetter(1, 2)):
            section = etree.Element("section", table="".join(filter(str.isprintable, table)), relation=relation)
            total = number = 0
            for *_, count, cells in uses:
                total, number = total + int(count), number + 1
                if int(count) < settings.min_count:
                    report.note("rows below min-count, left out of the lexicon")
                elif len(section) >= settings.limit:
                    report.note("rows beyond the limit of a section, only counted in the lexicon; see -p limit=N")
                else:
                    section.append(_use(loads(cells)))
            section.attrib.update({"count": str(total), "rows": str(number)})
            if len(section):
                entry.append(section)
        if len(entry):
            yield entry


def _use(cells: dict[str, str]) -> Element:
    """The columns before `count` say what the row is, and those after it are figures."""
    use = etree.Element("use", count=cells["count"])
    kind = "part"
    for name, value in cells.items():
        if name == "count":
            kind = "figure"
        elif name == "example":
            etree.SubElement(use, "example", sentence=cells.get("sentence", "")).text = value
        elif name != "sentence":
            etree.SubElement(use, kind, name=name).text = value
    return use


def _pages(entries: Iterator[Element], size: int) -> Iterator[Page]:
    first, ahead = 1, list(islice(entries, size))
    while True:
        root = etree.Element("lexicon")
        root.extend(ahead)
        ahead = list(islice(entries, size))
        edges = {name: root[n].get("headword", "") for name, n in (("from", 0), ("to", -1)) if len(root)}
        yield Page(root, first, not ahead, etree.Element("page", edges, last=str(first + len(root) - 1)))
        first += len(root)
        if not ahead:
            return


def _write_xml(entries: Iterator[Element], output: PathArg) -> None:
    with open_output(output) as stream:
        stream.write(b'<?xml version="1.0" encoding="UTF-8"?>\n<lexicon>\n')
        for entry in entries:
            stream.write(etree.tostring(entry, encoding="unicode", pretty_print=True).encode())
        stream.write(b"</lexicon>\n")
