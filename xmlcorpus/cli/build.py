"""`xmlcorpus build`."""

import shlex
from pathlib import Path
from typing import Any

import click

from xmlcorpus.cli import options, running
from xmlcorpus.cli.terminal import show_warnings


@click.command("build")
@click.option("-o", "--output", metavar="DIR", required=True, help="The folder to write.")
@click.option("--name", metavar="NAME", default="corpus", show_default=True, help="The name of the CWB corpus.")
@click.option("--depth", type=click.IntRange(0, 9), help="Keep np, np1, … only up to this; default: all that occur.")
@options.shared
@running.scheduler
@running.resume
@options.model
@options.clauses
@options.trace
def command(**arguments: Any) -> None:
    """From German text to XML, a CWB corpus, pages and tables.

    An INPUT is plain text, a vertical file, CoNLL, TEI, TCF, a treebank, our own XML, a folder of these,
    - for standard input, or the registry file of a CWB corpus.
    """
    from xmlcorpus.pipeline.build import build

    with running.long_job() as progress:
        report = build(**arguments, progress=progress)
    show_warnings(report)
    folder = Path(arguments["output"])
    click.echo(
        f"{report.tokens:,} tokens in {report.sentences:,} sentences\n"
        f"  browse:  xmlcorpus serve {shlex.quote(str(folder))}\n"
        f"  read:    {folder / 'html' / 'index.html'}\n"
        f"  tables:  {folder / 'tables'}\n"
        f"  XML:     {folder / 'corpus.xml'}, {folder / 'tiger.xml'}\n"
        f"  query:   xmlcorpus cqp -r {shlex.quote(str(folder / 'registry'))} -D {arguments['name'].upper()}",
        err=True,
    )
