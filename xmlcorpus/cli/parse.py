"""`xmlcorpus parse`."""

from typing import Any

import click

from xmlcorpus.cli import options, running
from xmlcorpus.cli.terminal import show_warnings


@click.command("parse")
@click.option("-o", "--output", metavar="OUT.xml", default="-", help="Default: standard output.")
@options.shared
@running.scheduler
@running.resume
@options.model
@options.clauses
@options.trace
def command(**arguments: Any) -> None:
    """Parse German text into nested XML.

    An INPUT is plain text, a vertical file, CoNLL, TEI, TCF, a treebank, our own XML, a folder of these,
    - for standard input, or the registry file of a CWB corpus.
    """
    from xmlcorpus.pipeline.parse import parse

    with running.long_job() as progress:
        report = parse(**arguments, progress=progress)
    show_warnings(report)
