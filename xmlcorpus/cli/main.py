"""The `xmlcorpus` command."""

import atexit
import gc
from importlib import import_module
from typing import cast

import click

from xmlcorpus.cli.terminal import run

# Each is a module of this package with a `command`. They import their work when they run, so `--help` is quick.
COMMANDS = (
    "build",
    "serve",
    "parse",
    "tag",
    "cqp",
    "decode",
    "transform",
    "xpath",
    "extract",
    "validate",
    "evaluate",
    "grammar",
    "treebank",
    "maxent",
)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        return cast(click.Command, import_module(f"xmlcorpus.cli.{cmd_name}").command)


@click.group("xmlcorpus", cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="xmlcorpus")
def command() -> None:
    """From German text to nested XML, a CWB corpus and lexicographic evidence.

    Start with: xmlcorpus build TEXT -o DIR
    """


def main() -> None:
    # Python's last search for cycles takes a third of a second once the compiler is loaded.
    atexit.register(gc.freeze)
    run(command)
