"""`xmlcorpus validate`."""

import sys

import click

from xmlcorpus.cli.terminal import progress_bar, show_warnings
from xmlcorpus.formats.streams import display_name
from xmlcorpus.model.report import Report


@click.command("validate")
@click.argument("source", metavar="FILE")
@click.option("--grammar", metavar="DIR", help="Allow just the categories and features of this grammar.")
@click.option("--limit", type=click.IntRange(1), default=100, metavar="N", help="Stop after N problems (100).")
def command(source: str, grammar: str | None, limit: int) -> None:
    """Check parsed XML against the schemas.

    Each problem is printed with its line, and the exit status is then 1.
    """
    from xmlcorpus.pipeline.schemas import validate

    report = Report()
    with progress_bar() as progress:
        problems = validate(source, grammar=grammar, limit=limit, report=report, progress=progress)
    for problem in problems:
        click.echo(f"error: {problem}", err=True)
    show_warnings(report)
    if problems:
        sys.exit(1)
    click.echo(f"{display_name(source)}: valid (sentences: {report.sentences:,}, tokens: {report.tokens:,})")
