"""Concordances and tables as text: as CQP prints them, and as TSV, JSON Lines and HTML."""

import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from html import escape
from itertools import islice

from xmlcorpus.cqp.results.kwic import CHARACTERS, Display, Line, Piece, region_values
from xmlcorpus.cqp.results.result import Result
from xmlcorpus.formats.cells import safe_cell
from xmlcorpus.model.corpus import Corpus, Ints
from xmlcorpus.model.report import Report

MODES = ("ascii", "html", "tsv", "jsonl")
RULE = "#" + "-" * 69 + "\n"

_HARMLESS = re.compile(r'\w[^"\t\n\r\x85\u2028\u2029]*|')
_CONTROL = re.compile("[\0-\x08\x0a-\x1f\x7f-\x9f]")
_JSON_BREAKS = str.maketrans({sign: f"\\u{ord(sign):04x}" for sign in "\x85\u2028\u2029"})

_PAGE = """<!DOCTYPE html>
<html>
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>
body {{ margin: 1rem 1.5rem; color: #1c1c1c; background: #fff; font: 15px/1.5 system-ui, sans-serif; }}
h1 {{ font-size: 1.2rem; }} table {{ border-collapse: collapse; }} tr {{ border-bottom: 1px solid #ddd; }}
th, td {{ padding: .2rem .5rem; text-align: left; vertical-align: top; }} th {{ color: #555; font-weight: normal; }}
.number, .left {{ text-align: right; }} .number {{ color: #555; font-variant-numeric: tabular-nums; }}
.match {{ color: #1a55a0; font-weight: bold; text-align: center; min-width: 12em; }}
.tag {{ color: #666; font: .75em system-ui; white-space: pre; }}
.target {{ text-decoration: underline; }} .keyword {{ text-decoration: underline dotted; }}
</style>
</head>
<body>
<h1>{title}</h1>
<table>
"""


@dataclass
class Table:
    """Each batch holds some lines, column by column. A kind is `number`, `text`, or the class of a cell in HTML."""

    title: str
    header: list[str]
    kinds: list[str]
    batches: Iterable[list[list[str]]]


def visible(text: str) -> str:
    """Control characters as escapes, for a screen."""
    return _CONTROL.sub(lambda found: f"\\x{ord(found[0]):02x}", text)


def table_text(table: Table, mode: str, report: Report) -> Iterator[str]:
    """In the mode `ascii`, the cells as they are, with TABs between them."""
    if mode == "html":
        yield from _html(table, marked_up=False)
    elif mode == "jsonl":
        yield from _json(table)
    else:
        if mode == "tsv":
            yield "\t".join(_tsv_column(table.header, report)) + "\n"
        for columns in table.batches:
            if mode == "tsv":
                kinds = zip(table.kinds, columns, strict=True)
                columns = [cells if kind == "number" else _tsv_column(cells, report) for kind, cells in kinds]
            yield "\n".join([*map("\t".join, zip(*columns, strict=True)), ""])


def _tsv_column(cells: list[str], report: Report) -> list[str]:
    return [cell if _HARMLESS.fullmatch(cell) else safe_cell(cell, report) for cell in cells]


def _json(table: Table) -> Iterator[str]:
    quoted = json.JSONEncoder(ensure_ascii=False).encode
    repeats = [table.header[: n + 1].count(name) for n, name in enumerate(table.header)]
    names = [f"{name} ({n})" if n > 1 else name for name, n in zip(table.header, repeats, strict=True)]
    line = "{" + ", ".join(quoted(name).replace("%", "%%") + ": %s" for name in names) + "}\n"
    for columns in table.batches:
        kinds = zip(table.kinds, columns, strict=True)
        cells = (column if kind == "number" else map(quoted, column) for kind, column in kinds)
        text = "".join(map(line.__mod__, zip(*cells, strict=True)))
        # Some readers take these for line ends.
        yield text.translate(_JSON_BREAKS) if any(chr(sign) in text for sign in _JSON_BREAKS) else text


def _html(table: Table, marked_up: bool) -> Iterator[str]:
    yield _PAGE.format(title=escape(table.title))
    heads = (f'<th class="{kind}">{escape(name)}</th>' for name, kind in zip(table.header, table.kinds, strict=True))
    yield f"<thead><tr>{''.join(heads)}</tr></thead>\n<tbody>\n"
    line = "<tr>" + "".join(f'<td class="{kind}">%s</td>' for kind in table.kinds) + "</tr>\n"
    for columns in table.batches:
        cells = columns if marked_up else [[escape(visible(cell)) for cell in column] for column in columns]
        yield "".join(map(line.__mod__, zip(*cells, strict=True)))
    yield "</tbody>\n</table>\n</body>\n</html>\n"


def _marked_up(pieces: list[Piece]) -> str:
    texts = ((escape(visible(text)), role) for text, role in pieces)
    return "".join(f'<span class="{role}">{text}</span>' if role else text for text, role in texts)


def _in_batches(rows: Iterator[list[str]]) -> Iterator[list[list[str]]]:
    while batch := list(islice(rows, 2000)):
        yield list(map(list, zip(*batch, strict=True)))


def concordance_text(lines: Iterable[Line], display: Display, title: str, mode: str, report: Report) -> Iterator[str]:
    """A concordance in any mode but `ascii`."""

    def row(line: Line) -> list[str]:
        structures = [value or "" for value in line.structures]
        if mode == "html":
            texts = [escape(visible(value)) for value in structures] + list(map(_marked_up, display.pieces(line)))
        else:
            texts = [*structures, *display.texts(line)]
        return [str(line.start), str(line.end), *texts] if display.position else texts

    positions, parts = ["start", "end"] * display.position, ["left", "match", "right"]
    kinds = ["number"] * len(positions) + ["text"] * len(display.structures) + parts
    table = Table(title, [*positions, *display.structures, *parts], kinds, _in_batches(map(row, lines)))
    return _html(table, marked_up=True) if mode == "html" else table_text(table, mode, report)


def structure_tags(line: Line, display: Display) -> str:
    values = zip(display.structures, line.structures, strict=True)
    return "".join(f"<{name}>" if value is None else f"<{name} {value}>" for name, value in values)


def kwic_text(line: Line, display: Display, delimiters: tuple[str, str]) -> str:
    """A line to the blank as CQP prints it."""
    left, match, right = display.texts(line)
    head = f"{line.start:9}: " if display.position else ""
    head += f"{structure_tags(line, display)}: " if display.structures else ""
    if display.left.unit == CHARACTERS:
        head += left.rjust(display.left.size)
    elif left:
        head += f" {left}" if head else left
    more = right or (display.right == (1, CHARACTERS) and line.end + 1 - line.first < len(line.tokens))
    return f"{head}{' ' * bool(head)}{delimiters[0]}{match}{delimiters[1]}{' ' * bool(more)}{right}\n"


def kwic_texts(
    corpus: Corpus, result: Result, rows: Ints, display: Display, delimiters: tuple[str, str]
) -> Iterator[str]:
    """The `kwic_text` of each of these matches, by a quicker way where they show no tags."""
    if display.regions or display.right == (1, CHARACTERS):
        yield from (kwic_text(line, display, delimiters) for line in display.lines(corpus, result, rows))
        return
    starts, (opening, closing) = result.starts[rows], delimiters
    for part, (lefts, matches, rights) in display.plain_texts(corpus, starts, result.ends[rows]):
        heads = [f"{start:9}: " for start in starts[part].tolist()] if display.position else [""] * len(lefts)
        for name in display.structures:
            values = zip(heads, region_values(corpus, name, starts[part]), strict=True)
            heads = [f"{head}<{name}>" if value is None else f"{head}<{name} {value}>" for head, value in values]
        heads = [head + ": " for head in heads] if display.structures else heads
        if display.left.unit == CHARACTERS:
            heads = [head + left.rjust(display.left.size) for head, left in zip(heads, lefts, strict=True)]
        else:
            heads = [
                f"{head} {left}" if head and left else head + left for head, left in zip(heads, lefts, strict=True)
            ]
        yield from [
            f"{head}{head and ' '}{opening}{match}{closing}{right and ' '}{right}\n"
            for head, match, right in zip(heads, matches, rights, strict=True)
        ]


def padded(text: str, width: int) -> str:
    """CQP pads its tables by bytes."""
    return text + " " * (width - len(text.encode()))
