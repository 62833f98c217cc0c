"""The ways into the engine: one query from Python, or a script of commands."""

import sys
import warnings
from collections.abc import Iterable, Iterator
from typing import TextIO

from xmlcorpus.cqp.commands import Splitter
from xmlcorpus.cqp.kwic import WORDS, Context, Display, KwicLine
from xmlcorpus.cqp.parser import parse_query
from xmlcorpus.cqp.scanner import Token
from xmlcorpus.cqp.search import HARD_BOUNDARY, search
from xmlcorpus.cqp.session import Session
from xmlcorpus.cwb.reader import corpus_names, open_corpus
from xmlcorpus.cwb.registry import Folders
from xmlcorpus.model.errors import UsageError, XmlcorpusError


def query(text: str, corpus: str, *, registry: Folders = None, context: int = 5) -> list[KwicLine]:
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
    return list(display.hits(opened, matches.starts, matches.ends))


def run_cqp(script: str, *, registry: Folders = None, corpus: str | None = None, out: TextIO | None = None) -> int:
    """Run CQP commands and print their output. Returns how many failed; each is reported on standard error.

    `corpus` is active from the start; the default is the only corpus of the registry, if it has just one.
    """
    return run_lines(start(registry, corpus, out), script.split("\n"), "<script>")


def start(registry: Folders, corpus: str | None, out: TextIO | None = None) -> Session:
    """A session with the given corpus active, or else the only one of the registry."""
    session = Session(registry, out or sys.stdout, lambda message: print(f"warning: {message}", file=sys.stderr))
    names = corpus_names(registry)
    if corpus is not None or len(names) == 1:
        session.activate(names[0] if corpus is None else corpus)
    return session


def run_lines(session: Session, lines: Iterable[str], name: str) -> int:
    """Run each command of a script as soon as its line is there. Returns how many failed."""
    failures = 0
    for command in _commands(lines, Splitter(name)):
        if not _run(session, command):
            failures += 1
            session.withdraw(command)
        if session.finished:
            break
    return failures


def interact(session: Session) -> None:
    """Ask for commands until `exit` or Ctrl-D. Ctrl-C drops the running or half-typed one."""
    splitter = Splitter("<stdin>")
    while not session.finished:
        try:
            prompt = "... " if splitter.unfinished else f"{session.corpus.name if session.corpus else '[no corpus]'}> "
            for command in splitter.feed(input(prompt)):
                # The rest of the line may build on a command that failed.
                if not _run(session, command) or session.finished:
                    break
        except KeyboardInterrupt:
            splitter.unfinished.clear()
            print("\ninterrupted", file=sys.stderr)
        except UnicodeDecodeError:
            splitter.unfinished.clear()
            print("error: this line is not UTF-8; set the terminal to UTF-8", file=sys.stderr)
        except EOFError:
            print(file=sys.stderr)
            return


def _run(session: Session, command: list[Token]) -> bool:
    try:
        session.execute(command)
    except XmlcorpusError as error:
        print(f"error: {error}", file=sys.stderr)
        return False
    return True


def _commands(lines: Iterable[str], splitter: Splitter) -> Iterator[list[Token]]:
    for line in lines:
        yield from splitter.feed(line)
    if splitter.unfinished:
        yield splitter.unfinished
