"""`xmlcorpus cqp`."""

import contextlib
import sys
from collections.abc import Iterator

import click


@click.command("cqp")
@click.option("-r", "--registry", metavar="DIR", help="The registry folder; default: $CORPUS_REGISTRY.")
@click.option("-D", "--corpus", metavar="CORPUS", help="Activate this corpus; default: the only one of the registry.")
@click.option("-f", "--file", "script", metavar="SCRIPT", help="Read the commands from this file.")
def command(registry: str | None, corpus: str | None, script: str | None) -> None:
    """Query a CWB corpus with CQP.

    Commands end in a semicolon, and come from standard input unless -f is given:

    \b
        echo '[pos="ADJA"] [lemma="Haus"];' | xmlcorpus cqp -r out/registry
    """
    from xmlcorpus.cqp.shell import interact, run_lines, start
    from xmlcorpus.formats.decoding import read_text

    session = start(registry, corpus)
    if script and script != "-":
        sys.exit(bool(run_lines(session, read_text(script).split("\n"), script)))
    if sys.stdin is None:
        raise click.UsageError("standard input is closed; name a script with -f")
    if script or not sys.stdin.isatty():
        sys.exit(bool(run_lines(session, _piped(), "<stdin>")))
    with contextlib.suppress(ImportError):
        import readline  # noqa: F401 (importing it gives input() line editing and a history)
    click.echo("End each command with a semicolon. Try: show corpora; info; exit;", err=True)
    interact(session)


def _piped() -> Iterator[str]:
    from xmlcorpus.model.errors import DataError

    for number, line in enumerate(sys.stdin.buffer, 1):
        try:
            yield line.decode("utf-8-sig").rstrip("\r\n")
        except UnicodeDecodeError:
            raise DataError("this line is not UTF-8; convert the script", "<stdin>", number) from None
