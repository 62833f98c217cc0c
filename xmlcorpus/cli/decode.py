"""`xmlcorpus decode`."""

from typing import Any

import click

from xmlcorpus.cli.terminal import progress_bar, show_warnings


@click.command("decode")
@click.argument("corpus")
@click.option("-o", "--output", metavar="OUT", default="-", help="Default: standard output.")
@click.option("-r", "--registry", metavar="DIR", help="The registry folder; default: CORPUS_REGISTRY.")
@click.option("--format", type=click.Choice(["xml", "vrt"]), help="Default: vrt if OUT ends in .vrt, else xml.")
def command(**arguments: Any) -> None:
    """Write a CWB corpus as nested XML or as a vertical file.

    CORPUS is its name, or the path of its registry file.
    """
    from xmlcorpus.pipeline.decode import decode

    with progress_bar() as progress:
        report = decode(**arguments, progress=progress)
    show_warnings(report)
