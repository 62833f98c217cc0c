"""`xmlcorpus cqp`."""

import contextlib
import sys
from collections.abc import Callable, Iterator

import click


@click.command("cqp")
@click.option("-r", "--registry", metavar="DIR", help="The registry folder; default: $CORPUS_REGISTRY.")
@click.option("-D", "--corpus", metavar="CORPUS", help="Activate this corpus.")
@click.option("-f", "--file", "script", metavar="SCRIPT", help="Read the commands from this file.")
def command(registry: str | None, corpus: str | None, script: str | None) -> None:
    """Query a CWB corpus with CQP.

    Commands end in a semicolon, and come from standard input unless -f is given:

    \b
        echo '[pos="ADJA"] [lemma="Haus"];' | xmlcorpus cqp -r out/registry -D CORPUS
    """
    from xmlcorpus.cqp.shell import run_lines, start
    from xmlcorpus.formats.decoding import read_text

    session = start(registry, corpus)
    if script and script != "-":
        sys.exit(bool(run_lines(session, read_text(script).split("\n"), script)))
    if not sys.stdin.isatty():
        sys.exit(bool(run_lines(session, _piped(), "<stdin>")))
    with contextlib.suppress(ImportError):
        import readline  # noqa: F401 (importing it gives input() line editing and a history)
    click.echo("End each command with a semicolon. Try: show corpora; info; exit;", err=True)
    run_lines(session, _typed(lambda: f"{session.corpus.name if session.corpus else '[no corpus]'}> "), "<stdin>")


def _piped() -> Iterator[str]:
    from xmlcorpus.model.errors import DataError

    for number, line in enumerate(sys.stdin.buffer, 1):
        try:
            yield line.decode("utf-8-sig").rstrip("\r\n")
        except UnicodeDecodeError:
            raise DataError("this line is not UTF-8; convert the script", "<stdin>", number) from None


def _typed(prompt: Callable[[], str]) -> Iterator[str]:
    with contextlib.suppress(EOFError):
        while True:
            yield input(prompt())
