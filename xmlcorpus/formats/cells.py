"""A cell of a TSV or CSV table that stays text in a spreadsheet."""

import re

from xmlcorpus.model.report import Report

_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]")
_LINE_BREAK = re.compile(r"[\t\n\r\x85\u2028\u2029]")


def safe_cell(text: str, report: Report, *, quoted: bool = False) -> str:
    if not text[:1].isalnum() or not text.isprintable():
        if _FORMULA.match(text):
            report.note("cells given a leading ' so that no spreadsheet runs them as a formula", example=text[:30])
            text = "'" + text
        text, breaks = _LINE_BREAK.subn(" ", text)
        report.note("line breaks in cells, written as blanks", breaks)
    # Spreadsheets, R and pandas all take a bare quotation mark for the start of a cell that runs over lines.
    return '"' + text.replace('"', '""') + '"' if quoted or '"' in text else text
