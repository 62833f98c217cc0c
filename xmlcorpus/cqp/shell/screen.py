"""Concordances and progress on a terminal."""

import os
import shutil
import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import islice

import click
from rich import progress
from rich.cells import cell_len
from rich.console import Console

from xmlcorpus.cqp.commands.session import Named, Session
from xmlcorpus.cqp.results.kwic import CHARACTERS, Context, Display, Line, Piece
from xmlcorpus.cqp.results.printing import structure_tags, visible
from xmlcorpus.model.report import Progress

PATIENCE = 0.4
"""The seconds after which a command counts as slow."""
_PAGE = 500
_STYLES = {"tag": "2", "target": "4", "keyword": "3"}


class Terminal:
    def __init__(self, session: Session) -> None:
        self._session = session

    def text(self, chunks: Iterable[str]) -> None:
        self._show("\n".join(map(visible, chunk.split("\n"))) for chunk in chunks)

    def _show(self, chunks: Iterable[str]) -> None:
        if self._session.options.paging:
            click.echo_via_pager(chunks, color=True)
        else:
            self._session.print(chunks)

    def concordance(self, named: Named, lines: slice | None) -> None:
        (corpus, name, result), options = named, self._session.options
        width, height = shutil.get_terminal_size()
        rows = result.rows(lines or slice(None if options.paging else max(height - 3, 5)))
        display = replace(self._session.display_for(corpus), brackets=options.brackets is not False)
        if not options.context_is_set:
            display.left = display.right = Context(width, CHARACTERS)
        found = display.lines(corpus, result, rows)
        pages = iter(lambda: list(islice(found, _PAGE)), [])
        self._show(text for page in pages for text in self._aligned(page, display, width - 1))
        if lines is None:
            more = f"; these are the first {len(rows)}, and 'cat {name};' shows all" * (len(rows) < len(result))
            print(f"{len(result):,} {'match' if len(result) == 1 else 'matches'}{more}", file=sys.stderr)

    def _aligned(self, lines: list[Line], display: Display, width: int) -> Iterator[str]:
        """The matches start in one column. Unless the user has set a context, it is what the screen has room for."""
        options = self._session.options
        plain = not options.highlighting or os.environ.get("TERM") == "dumb"
        coloured = options.colour and not os.environ.get("NO_COLOR")
        opening, closing = options.delimiters if plain or options.delimiters != ("<", ">") else ("", "")
        digits = len(str(max(line.start for line in lines)))
        heads = [
            f"{line.start:{digits}}: " * display.position + visible(structure_tags(line, display)) for line in lines
        ]
        head_width = max(map(cell_len, heads)) + bool(display.structures)
        parts = [[[(visible(text), role) for text, role in side] for side in display.pieces(line)] for line in lines]
        room = width - head_width
        if options.context_is_set:
            column = max(_width(left) for left, _, _ in parts)
            column = column if display.left.unit == CHARACTERS else min(column, max(room * 2 // 3, 0))
        else:
            typical = sorted(_width(match) for _, match, _ in parts)[len(parts) * 3 // 4]
            column = max((room - typical - 2) // 2, 10)
        for head, (left, match, right) in zip(heads, parts, strict=True):
            match = [(opening, ""), *match, (closing, "")]
            if not options.context_is_set:
                left, right = _fitted(left[::-1], column)[::-1], _fitted(right, room - column - _width(match) - 2)
            gap = " " * (head_width - cell_len(head) + max(column - _width(left), 0))
            sides = (left, ""), (match, "1;34" if coloured else "1"), (right, "")
            text = " ".join(_styled(pieces, style, plain) for pieces, style in sides)
            yield _styled([(head, "tag")], "", plain) + gap + text.rstrip() + "\n"

    @contextmanager
    def progress(self) -> Iterator[Progress]:
        columns = (progress.TextColumn("{task.description}"), progress.BarColumn(), progress.TaskProgressColumn())
        bar = progress.Progress(
            *columns,
            progress.TimeElapsedColumn(),
            progress.TextColumn("Ctrl-C stops"),
            console=Console(stderr=True),
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
        )
        task = bar.add_task("Working", total=None)
        timer = threading.Timer(PATIENCE, bar.start)
        try:
            timer.start()
            yield lambda stage, done, total: bar.update(task, description=stage, completed=done, total=total)
        finally:
            timer.cancel()
            if timer.is_alive():
                timer.join()
            if bar.live.is_started:
                bar.stop()


def _width(pieces: list[Piece]) -> int:
    return sum(cell_len(text) for text, _ in pieces)


def _fitted(pieces: list[Piece], room: int) -> list[Piece]:
    """As many whole tokens as there is room for, each with its brackets."""
    stop = 0
    for n, (text, _) in enumerate(pieces):
        stop = n if text == " " else stop
        if (room := room - cell_len(text)) < 0:
            return pieces[:stop]
    return pieces


def _styled(pieces: list[Piece], base: str, plain: bool) -> str:
    runs: list[list[str]] = []
    for text, role in pieces:
        style = "" if plain else _STYLES[role] if role == "tag" else ";".join(filter(None, (base, _STYLES.get(role))))
        if runs and runs[-1][0] == style:
            runs[-1][1] += text
        elif text:
            runs.append([style, text])
    return "".join(f"\x1b[{style}m{text}\x1b[0m" if style else text for style, text in runs)
