"""The ways into the engine: one query from Python, or a script of commands."""

import sys
import warnings
from collections.abc import Iterable, Iterator
from typing import TextIO

from xmlcorpus.cqp.kwic import WORDS, Context, Display, Hit
from xmlcorpus.cqp.parser import parse_query
from xmlcorpus.cqp.scanner import Place, Token, scan
from xmlcorpus.cqp.search import HARD_BOUNDARY, search
from xmlcorpus.cqp.session import Session
from xmlcorpus.cwb.reader import open_corpus
from xmlcorpus.cwb.registry import Folders
from xmlcorpus.model.errors import UsageError, XmlcorpusError


def query(text: str, corpus: str, *, registry: Folders = None, context: int = 5) -> list[Hit]:
    """The matches of a CQP query in a CWB corpus, each with `context` words on either side.

    `registry` is the registry folder; the default is the variable CORPUS_REGISTRY.
    """
    if context < 0:
        raise UsageError(f"context is a number of words, not {context}")
    opened = open_corpus(corpus, registry)
    matches = search(opened, parse_query(text))
    if matches.unfinished:
        warnings.warn(matches.warning(HARD_BOUNDARY), stacklevel=2)
    display = Display(Context(context, WORDS), Context(context, WORDS))
    return list(display.hits(opened, matches.starts.tolist(), matches.ends.tolist()))


def run_cqp(script: str, *, registry: Folders = None, corpus: str | None = None, out: TextIO | None = None) -> int:
    """Run CQP commands and print their output. Returns how many failed; each is reported on standard error."""
    return run_lines(start(registry, corpus, out), script.split("\n"), "<script>")


def start(registry: Folders, corpus: str | None, out: TextIO | None = None) -> Session:
    session = Session(registry, out or sys.stdout, lambda message: print(f"warning: {message}", file=sys.stderr))
    if corpus:
        session.activate(corpus)
    return session


def run_lines(session: Session, lines: Iterable[str], name: str) -> int:
    """Run each command as soon as its line is there. Returns how many failed."""
    failures = 0
    for command in _commands(lines, name):
        try:
            session.execute(command)
        except XmlcorpusError as error:
            failures += 1
            print(f"error: {error}", file=sys.stderr)
        if session.finished:
            break
    return failures


def _commands(lines: Iterable[str], name: str) -> Iterator[list[Token]]:
    command: list[Token] = []
    for number, line in enumerate(lines, 1):
        for token in scan(line, Place(name, number)):
            if token.text != ";":
                command.append(token)
            # An unclosed string has swallowed its semicolon; it must not take the next command with it.
            if command and (token.text == ";" or (token.kind == "bad" and token.text[0] in "\"'")):
                yield command
                command = []
    if command:
        yield command
