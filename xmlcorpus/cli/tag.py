"""`xmlcorpus tag`."""

from typing import Any

import click

from xmlcorpus.cli import options, running
from xmlcorpus.cli.terminal import show_warnings


@click.command("tag")
@click.option("-o", "--output", metavar="OUT.vrt", default="-", help="Default: standard output.")
@options.shared
@running.scheduler
@running.resume
@click.option("--classes", is_flag=True, help="For plain text, add the class of each token as a column.")
def command(**arguments: Any) -> None:
    """Write tokens, tags, lemmas and readings as a vertical file."""
    from xmlcorpus.pipeline.parse import tag

    with running.long_job() as progress:
        report = tag(**arguments, progress=progress)
    show_warnings(report)
