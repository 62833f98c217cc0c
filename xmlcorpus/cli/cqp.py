"""`xmlcorpus cqp`."""

import codecs
import sys
from collections.abc import Iterator
from pathlib import Path

import click


@click.command("cqp")
@click.option("-r", "--registry", metavar="DIR", help="The registry folder; default: $CORPUS_REGISTRY.")
@click.option("-D", "--corpus", metavar="CORPUS", help="Activate this corpus; default: the only one of the registry.")
@click.option("-f", "--file", "script", metavar="SCRIPT", help="Read the commands from this file.")
@click.option("-I", "--init", metavar="SCRIPT", help="Run these commands first.")
@click.option("-M", "--macros", metavar="FILE", help="Read the macros of this file.")
@click.option(
    "-l",
    "--data-directory",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    metavar="DIR",
    help="The folder of saved results.",
)
@click.option("-c", "--child", is_flag=True, help="Talk to another program, as cqp -c does.")
@click.option("-e", is_flag=True, hidden=True, expose_value=False)  # CQP needs this for line editing.
def command(
    registry: str | None,
    corpus: str | None,
    script: str | None,
    init: str | None,
    macros: str | None,
    data_directory: Path | None,
    child: bool,
) -> None:
    """Query a CWB corpus with CQP.

    Commands end in a semicolon, and come from standard input unless -f is given:

    \b
        echo '[pos="ADJA"] [lemma="Haus"];' | xmlcorpus cqp -r out/registry
    """
    from xmlcorpus.cqp.commands.script import run_lines, start
    from xmlcorpus.formats.decoding import read_text

    session = start(registry, corpus)
    session.files.directory = data_directory
    if child:
        session.options.auto_show = False
        # Programs that drive CQP wait for this line, and learn from it which dialect to speak.
        session.print(["CQP version 3.4.16 (xmlcorpus)\n"])
    if macros:
        session.definitions.read_macros(read_text(macros), macros, read_text)
    failures = run_lines(session, read_text(init).split("\n"), init) if init else 0
    if session.finished:
        pass
    elif script and script != "-":
        failures += run_lines(session, read_text(script).split("\n"), script)
    elif sys.stdin is None:
        raise click.UsageError("standard input is closed; name a script with -f")
    elif script or child or not sys.stdin.isatty():
        failures += run_lines(session, _piped(), "<stdin>")
    else:
        from xmlcorpus.cqp.shell.prompt import interact

        click.echo("End each command with a semicolon. Tab completes; help; lists the commands.", err=True)
        interact(session)
        return
    sys.exit(bool(failures))


def _piped() -> Iterator[str]:
    """Line by line, since another program may wait for each answer."""
    from xmlcorpus.formats.decoding import decode_text
    from xmlcorpus.model.errors import DataError

    for number, line in enumerate(sys.stdin.buffer, 1):
        if number == 1 and line.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            yield from decode_text(line + sys.stdin.buffer.read(), "<stdin>").split("\n")
            return
        try:
            text = decode_text(line, "<stdin>")
        except DataError as error:
            raise DataError(error.message, "<stdin>", number) from None
        yield from text.removesuffix("\n").split("\n")
