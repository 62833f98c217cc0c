"""Rows as TSV, CSV, JSON Lines, HTML, or a word list for the grammar. In each, corpus text stays text."""

import json
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from html import escape

from xmlcorpus.extract.counting import Marked, Row, Span
from xmlcorpus.formats.cells import safe_cell
from xmlcorpus.model.report import Report

Writer = Callable[[str, Sequence[str], Iterable[Row], Report], Iterator[str]]
"""From a title, a header and rows to pieces of text."""

_LINE_BREAK = re.compile(r"[\t\n\r\x85\u2028\u2029]")
_PAGE = """<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{title}</title>
<style>
:root {{ color-scheme: light dark }}
body {{ font: 15px/1.45 system-ui, sans-serif; margin: 1.5rem }}
table {{ border-collapse: collapse }}
th, td {{ padding: .3em .7em; text-align: left; vertical-align: baseline; border-bottom: 1px solid #8884 }}
th {{ position: sticky; top: 0; background: Canvas; border-bottom: 2px solid }}
td:first-child {{ font-weight: 600 }}
.n {{ text-align: right; font-variant-numeric: tabular-nums }}
mark {{ background: #fc04; color: inherit; text-decoration: underline }}
tr {{ break-inside: avoid }}
</style>
<h1>{title}</h1>
<table>
"""


def _plain(value: object) -> str:
    if isinstance(value, float):
        return f"{value:z.2f}"
    if isinstance(value, list):
        return " ".join(f"{span.role.replace(' ', '_')}={span.start}-{span.end}" for span in value)
    return str(value)


def _cell(value: object, report: Report, *, quoted: bool = False) -> str:
    if isinstance(value, (int, float)):
        return _plain(value)
    return safe_cell(value if isinstance(value, str) else _plain(value), report, quoted=quoted)


def _tsv(title: str, header: Sequence[str], rows: Iterable[Row], report: Report) -> Iterator[str]:
    yield "\t".join(_cell(name, report) for name in header) + "\n"
    for row in rows:
        cells = [value if type(value) is str and value.isalnum() else _cell(value, report) for value in row]
        yield "\t".join(cells) + "\n"


def _csv(title: str, header: Sequence[str], rows: Iterable[Row], report: Report) -> Iterator[str]:
    # Without the byte order mark, Excel does not take the file for UTF-8.
    yield "\ufeff" + ",".join(_cell(name, report) for name in header) + "\r\n"
    for row in rows:
        yield ",".join([_cell(value, report, quoted=True) for value in row]) + "\r\n"


def _jsonl(title: str, header: Sequence[str], rows: Iterable[Row], report: Report) -> Iterator[str]:
    for row in rows:
        values = [[span._asdict() for span in value] if isinstance(value, list) else value for value in row]
        line = json.dumps(dict(zip(header, values, strict=True)), ensure_ascii=False)
        yield _LINE_BREAK.sub(lambda found: f"\\u{ord(found[0]):04x}", line) + "\n"


def _html(title: str, header: Sequence[str], rows: Iterable[Row], report: Report) -> Iterator[str]:
    yield _PAGE.format(title=escape(title))
    yield f'<thead><tr>{"".join(f"<th>{escape(name)}</th>" for name in header)}</tr></thead>\n<tbody lang="de">\n'
    for row in rows:
        cells = []
        for value in row:
            spans, offset = row[-1], row[-4] if len(row) > 3 else None
            if isinstance(value, Marked) and isinstance(spans, list) and isinstance(offset, int):
                cells.append(f"<td>{_marked(value.words, spans, offset)}</td>")
            else:
                cells.append(('<td class="n">' if isinstance(value, int | float) else "<td>") + escape(_plain(value)))
                cells.append("</td>")
        yield f"<tr>{''.join(cells)}</tr>\n"
    yield "</tbody>\n</table>\n</html>\n"


def _marked(words: list[str], spans: list[Span], offset: int) -> str:
    """The spans are those of elements, and so nest; the outer come first."""
    shown = [escape(word) for word in words]
    for span in reversed(spans):
        shown[span.start - offset] = f'<mark title="{escape(span.role)}">{shown[span.start - offset]}'
        shown[span.end - offset] += "</mark>"
    return " ".join(shown)


def word_list(entry: str) -> Writer:
    """A writer of the lists that `parse --lists` reads, one entry a line."""

    def write(title: str, header: Sequence[str], rows: Iterable[Row], report: Report) -> Iterator[str]:
        yield f"# Learnt by `xmlcorpus extract {' '.join(title.split())} --as-list`. Delete what is wrong.\n"
        written = set()
        for row in rows:
            cells = {name: "_".join(str(value).split()) for name, value in zip(header, row, strict=True)}
            line = re.sub(r"\{([^{}]*)\}", lambda found, cells=cells: cells[found[1]], entry)  # type: ignore[misc]
            if not line or line.startswith("#") or "|" in line:
                what = "rows left out of the list, since their lemma is open (a|b) or they would be read as a comment"
                report.note(what, example=line)
            elif line not in written:
                written.add(line)
                yield f"{line}  # {cells['count']}\n"

    return write


WRITERS: dict[str, Writer] = {"tsv": _tsv, "csv": _csv, "jsonl": _jsonl, "html": _html}
