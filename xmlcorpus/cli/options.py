"""The arguments and options that `build`, `parse` and `tag` share."""

from collections.abc import Callable
from typing import Any, TypeVar

import click

_Command = TypeVar("_Command", bound=Callable[..., Any])


def _names(context: click.Context, parameter: click.Parameter, value: str | None) -> list[str] | None:
    return None if value is None else value.replace(",", " ").split()


_FORMATS = "text, vrt, treetagger, rftagger, conllu, conllup, conll2009, xml, tei, tcf, tiger, export, brackets, penn"
skip_bad = click.option("--skip-bad", is_flag=True, help="Leave out and count bad sentences, in place of an error.")

_SHARED = (
    click.argument("inputs", metavar="INPUT...", nargs=-1, required=True),
    click.option("--format", metavar="NAME", help=f"{_FORMATS}; default: detected."),
    click.option("--columns", metavar="NAMES", callback=_names, help="Of a vertical file, such as word,lemma,pos."),
    click.option("--encoding", metavar="NAME", help="Of the input, such as cp850; default: UTF-8, or else Latin-1."),
    skip_bad,
    click.option("--grammar", metavar="DIR", help="Your own grammar; see 'xmlcorpus grammar copy'."),
    click.option("--lists", metavar="DIR", help="Word lists to add to those of the grammar."),
    click.option("--trust-morphology", is_flag=True, help="Let the morphology of the input narrow the readings."),
    click.option("-j", "--jobs", type=click.IntRange(min=1), metavar="N", help="Processes; default: one a core."),
)

clauses = click.option("--no-clauses", "clauses", flag_value=False, default=True, help="Phrases only, directly in <s>.")
model = click.option("--model", metavar="FILE", help="Find the phrases with a model from 'xmlcorpus maxent train'.")
trace = click.option("--trace", is_flag=True, help="Name in each phrase the rules that built it.")


def shared(command: _Command) -> _Command:
    for option in reversed(_SHARED):
        command = option(command)
    return command
