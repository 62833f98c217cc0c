"""`xmlcorpus grammar`."""

import sys

import click

_LISTS = click.option("--lists", metavar="DIR", help="Word lists to add to those of the grammar.")


@click.group("grammar")
def command() -> None:
    """Copy the grammar, check your changes, try a rule as a query, or derive a schema."""


@command.command()
@click.argument("folder", metavar="DIR")
def copy(folder: str) -> None:
    """Copy the German grammar, to change it and use it with --grammar."""
    from xmlcorpus.pipeline.grammars import copy_grammar

    copy_grammar(folder)


@command.command()
@click.argument("folder", metavar="[DIR]", required=False)
@_LISTS
def check(folder: str | None, lists: str | None) -> None:
    """Read a grammar and run the examples of its rules."""
    from xmlcorpus.pipeline.grammars import check_grammar

    failures = check_grammar(folder, lists=lists)
    click.echo("\n".join(failures) or "every example passes")
    sys.exit(bool(failures))


@command.command()
@click.argument("rule")
@click.option("--grammar", metavar="DIR", help="Your own grammar.")
@_LISTS
def query(rule: str, grammar: str | None, lists: str | None) -> None:
    """Print a rule as a CQP script.

    \b
        xmlcorpus grammar query prepositional-phrase | xmlcorpus cqp -r out/registry
    """
    from xmlcorpus.chunker.queries import rule_query

    click.echo(rule_query(rule, grammar=grammar, lists=lists), nl=False)


@command.command()
@click.argument("folder", metavar="[DIR]", required=False)
@click.option("-o", "--output", metavar="OUT.rng", default="-", help="Where to write; standard output by default.")
def schema(folder: str | None, output: str) -> None:
    """Derive the RELAX NG schema of the XML that a grammar builds."""
    from xmlcorpus.pipeline.schemas import write_schema

    write_schema(output, grammar=folder)
