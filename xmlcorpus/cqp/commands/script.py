"""Scripts: a failed command is reported, and the rest still runs."""

import sys
import time
from collections.abc import Iterable, Iterator
from typing import TextIO

from xmlcorpus.cqp.commands.files import Files
from xmlcorpus.cqp.commands.interpreter import execute, withdraw
from xmlcorpus.cqp.commands.session import Session
from xmlcorpus.cqp.commands.statements import Splitter
from xmlcorpus.cqp.scanner import Token
from xmlcorpus.cwb.registry import Folders
from xmlcorpus.model.errors import XmlcorpusError


def run_cqp(script: str, *, registry: Folders = None, corpus: str | None = None, out: TextIO | None = None) -> int:
    """Run CQP commands and print their output. Returns how many failed; each is reported on standard error.

    `corpus` is active from the start; the default is the only corpus of the registry, if it has just one.
    """
    return run_lines(start(registry, corpus, out), script.split("\n"), "<script>")


def start(registry: Folders, corpus: str | None, out: TextIO | None = None, files: Files | None = None) -> Session:
    """A session with the given corpus active, or else the only one of the registry."""
    session = Session(registry, out or sys.stdout, _warn, files or Files())
    names = session.corpora()
    if corpus is not None or len(names) == 1:
        session.activate(names[0] if corpus is None else corpus)
    return session


def _warn(message: str) -> None:
    print(f"warning: {message}", file=sys.stderr)


def run_lines(session: Session, lines: Iterable[str], name: str) -> int:
    """Run each command of a script as soon as its line is there. Returns how many failed."""
    before = session.failures
    session.input = enumerate(lines, 1)
    for command in _commands(session.input, Splitter(name)):
        if not run_command(session, command):
            session.failures += 1
            withdraw(session, command)
        if session.finished:
            break
    return session.failures - before


def run_command(session: Session, command: list[Token]) -> bool:
    began, timing = time.perf_counter(), session.options.timing
    try:
        execute(session, command)
    except XmlcorpusError as error:
        # An error about a file says which command it belongs to, too.
        place = command[0].place
        where = "" if error.line else f"{place.path}:{place.line}:{place.column}: "
        print(f"error: {where}{error}", file=sys.stderr)
        return False
    if timing:
        print(f"{time.perf_counter() - began:.3f} s", file=sys.stderr)
    return True


def _commands(lines: Iterator[tuple[int, str]], splitter: Splitter) -> Iterator[list[Token]]:
    for number, line in lines:
        yield from splitter.feed(number, line)
    if splitter.unfinished:
        yield splitter.unfinished
