"""Asking for commands, with line editing, a history and completion."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from xmlcorpus.cqp.commands.script import run_command
from xmlcorpus.cqp.commands.session import Session
from xmlcorpus.cqp.commands.statements import Splitter
from xmlcorpus.cqp.results.result import Result
from xmlcorpus.cqp.shell.completion import DELIMITERS, completions
from xmlcorpus.cqp.shell.screen import Terminal

HISTORY_LENGTH = 1000


def interact(session: Session) -> None:
    """Ask for commands until `exit` or Ctrl-D. Ctrl-C drops the running or half-typed one."""
    splitter = Splitter("<stdin>")
    if sys.stdout.isatty():
        session.screen = Terminal(session)
    session.input = enumerate(iter(lambda: input("... "), None), 1)
    number = 0
    with _line_editing(session, splitter):
        while not session.finished:
            try:
                line = input("... " if splitter.unfinished else _prompt(session))
                if not splitter.unfinished and line.strip() in ("exit", "quit", "help"):
                    line += ";"
                for command in splitter.feed(number := number + 1, line):
                    # The rest of the line may build on a command that failed.
                    if not run_command(session, command) or session.finished:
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


def _prompt(session: Session) -> str:
    if session.corpus is None:
        return "[no corpus]> "
    if session.subcorpus is None:
        return f"{session.corpus.name}> "
    result = session.results.get((session.corpus.name, session.subcorpus))
    return f"{session.corpus.name}:{session.subcorpus}[{len(result) if isinstance(result, Result) else '?'}]> "


@contextmanager
def _line_editing(session: Session, splitter: Splitter) -> Iterator[None]:
    try:
        import readline
    except ImportError:
        yield
        return
    offers: list[str] = []

    def complete(word: str, number: int) -> str | None:
        if not number:
            before = readline.get_line_buffer()[: readline.get_begidx()]
            offers[:] = completions(session, " ".join([*(token.text for token in splitter.unfinished), before]), word)
        return offers[number] if number < len(offers) else None

    readline.set_completer(complete)
    readline.set_completer_delims(DELIMITERS)
    readline.parse_and_bind("bind ^I rl_complete" if "libedit" in (readline.__doc__ or "") else "tab: complete")
    readline.set_history_length(HISTORY_LENGTH)
    history = Path(os.environ.get("XDG_STATE_HOME") or "~/.local/state", "xmlcorpus/cqp-history")
    with suppress(OSError, RuntimeError):
        history = history.expanduser()
        readline.read_history_file(history)
    earlier = readline.get_current_history_length()
    try:
        yield
    finally:
        readline.set_completer(None)
        if (new := readline.get_current_history_length() - earlier) > 0 and history.is_absolute():
            try:
                history.parent.mkdir(parents=True, exist_ok=True)
                history.touch(0o600)
                # Appended, so that two shells do not undo each other's history.
                if hasattr(readline, "append_history_file"):
                    readline.append_history_file(new, history)
                else:
                    readline.write_history_file(history)
            except OSError as error:
                session.warn(f"{history}: the history cannot be written: {error.strerror}")
