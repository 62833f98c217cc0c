"""`xmlcorpus serve`."""

from contextlib import suppress
from typing import Any

import click


@click.command("serve")
@click.argument("path", metavar="DIR")
@click.option(
    "--port", type=click.IntRange(0, 65535), default=8000, show_default=True, metavar="N", help="0 takes a free one."
)
@click.option("--host", default="127.0.0.1", show_default=True, metavar="ADDRESS", help="Where to listen.")
@click.option(
    "--allow-host", "allow_hosts", multiple=True, metavar="NAME", help="A further name to answer to; * is any."
)
@click.option("--treebank", "treebanks", multiple=True, metavar="DB", help="A further treebank; may be repeated.")
@click.option("--theme", metavar="DIR", help="A folder with templates/ and static/ that replace ours.")
@click.option("--time-limit", type=float, default=20, show_default=True, metavar="SECONDS", help="For one search.")
@click.option("--grammar", metavar="DIR", help="Your own grammar, for pasted text.")
@click.option("--lists", metavar="DIR", help="Word lists to add to those of the grammar.")
def command(**arguments: Any) -> None:
    """Search, read trees and see word profiles in a browser.

    DIR is a folder that `xmlcorpus build` wrote, a CWB registry, or a treebank database.
    """
    from xmlcorpus.web.server import serve

    with suppress(KeyboardInterrupt):
        serve(**arguments, ready=lambda address: click.echo(f"serving at {address} (Ctrl-C stops it)", err=True))
