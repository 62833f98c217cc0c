"""Tab-separated tables in which corpus text stays text, in a spreadsheet too."""

import re
from collections.abc import Iterable
from typing import IO

from xmlcorpus.model.report import Report

_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]")
_LINE_BREAK = re.compile(r"[\t\n\r\x85\u2028\u2029]")


def write_tsv(stream: IO[bytes], rows: Iterable[Iterable[str | int | float]], report: Report) -> None:
    for row in rows:
        stream.write(("\t".join(_cell(value, report) for value in row) + "\n").encode())


def _cell(value: str | int | float, report: Report) -> str:
    if isinstance(value, float):
        return f"{value:z.2f}"
    if isinstance(value, int):
        return str(value)
    if _FORMULA.match(value):
        report.note("cells given a leading ' so that no spreadsheet runs them as a formula", example=value[:30])
        value = "'" + value
    value, breaks = _LINE_BREAK.subn(" ", value)
    report.note("line breaks in cells, written as blanks", breaks)
    # Spreadsheets, R and pandas all take a bare quotation mark for the start of a cell that runs over lines.
    return '"' + value.replace('"', '""') + '"' if '"' in value else value
