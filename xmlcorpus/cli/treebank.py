"""`xmlcorpus treebank`."""

from typing import Any

import click

from xmlcorpus.cli.options import skip_bad
from xmlcorpus.cli.terminal import progress_bar, show_warnings
from xmlcorpus.model.errors import QueryError

_TREE_FORMATS = ["export", "tiger", "brackets", "discbrackets"]
_DATABASE = click.argument("database", metavar="DB")
_OUTPUT = click.option("-o", "--output", metavar="OUT", default="-", help="Default: standard output.")
_SUBCORPORA = click.option(
    "-s", "--subcorpus", "subcorpora", metavar="NAME", multiple=True, help="Only this subcorpus; may be repeated."
)


@click.group("treebank")
def command() -> None:
    """Import treebanks, and search them by dominance and order."""


@command.command("import")
@click.argument("inputs", metavar="FILE...", nargs=-1, required=True)
@click.option("-o", "--output", metavar="DB", required=True, help="The database to make, or to add to.")
@click.option("--name", metavar="NAME", help="One subcorpus for all; default: one for each file or folder.")
@click.option("--fresh", is_flag=True, help="Drop what the database holds.")
@click.option(
    "--format",
    type=click.Choice(["export", "tiger", "brackets", "penn", "xml"]),
    help="Default: detected. penn splits NP-SBJ, and brackets NP:SB.",
)
@click.option("--encoding", metavar="NAME", help="Default: UTF-8, or else Latin-1.")
@skip_bad
def import_(**arguments: Any) -> None:
    """Read NEGRA export, TIGER-XML, bracketed trees or our own XML.

    A subcorpus replaces the one of the same name, and the others in DB stay.
    """
    from xmlcorpus.treebank.api import open_treebank
    from xmlcorpus.treebank.importing import import_treebank

    with progress_bar() as progress:
        report = import_treebank(**arguments, progress=progress)
    show_warnings(report)
    with open_treebank(arguments["output"]) as treebank:
        kept = sum(trees for trees, _ in treebank.subcorpora.values()) - report.sentences
    beside = f", beside {kept:,} trees of earlier imports (see --fresh)" if kept else ""
    click.echo(f"{report.tokens:,} tokens in {report.sentences:,} trees{beside}", err=True)


@command.command()
@_DATABASE
@click.argument("query", required=False)
@click.option("-f", "--file", metavar="FILE", help="Read the query from a file.")
@click.option("--count", is_flag=True, help="Print only the number of matching trees.")
@click.option("--count-matches", is_flag=True, help="Print only the number of matches; a tree can have several.")
@click.option("--sql", is_flag=True, help="Print the SQL and its parameters in place of the trees.")
@click.option("--frequencies", metavar="FIELDS", help="Count values, such as 'token(1)' or 'cat(1),lemma(2)'.")
@click.option(
    "--format",
    type=click.Choice(["text", "tsv", "html", *_TREE_FORMATS]),
    help="By default the name of the output decides, or else it is text.",
)
@click.option("--limit", type=click.IntRange(1), metavar="N", help="Only the first N trees, or rows of frequencies.")
@_SUBCORPORA
@_OUTPUT
def query(
    database: str,
    query: str | None,
    file: str | None,
    count: bool,
    count_matches: bool,
    sql: bool,
    subcorpora: tuple[str, ...],
    output: str,
    **options: Any,
) -> None:
    """Find the trees in which different nodes, one for each number, meet all conditions.

    \b
      cat(1)=NP   fct(1)!=SB   token(1)=für   lemma(1)=/.*ung/   morph(1)=Nom.Sg
      1>2  parent   1>>2  dominates   1..2  precedes   1.2  directly   1$2  sisters
      1>~2  secondary edge   1!>2, 1!>>2, 1!..2  negations   &  and   ( | )  or
      cat(1)=VP & !(cat(2)=NP & 1>>2)     a VP that contains no NP
    """
    from xmlcorpus.formats.decoding import read_text
    from xmlcorpus.formats.streams import open_output
    from xmlcorpus.formats.xmlstream import refuse_overwriting
    from xmlcorpus.treebank.api import open_treebank

    if (query is None) == (file is None):
        raise click.UsageError("give either a QUERY or --file")
    if (count and count_matches) or ((count or count_matches or sql) and any(options.values())):
        raise click.UsageError("--count, --count-matches and --sql go without --frequencies, --format and --limit")
    with open_treebank(database) as treebank:
        try:
            result = treebank.query(read_text(file) if file else query or "", subcorpora=subcorpora)
        except QueryError as error:
            error.path = file or error.path
            raise
        for line in result.warnings():
            click.echo(f"warning: {line}", err=True)
        if not (count or count_matches or sql):
            with progress_bar() as progress:
                report = result.write(output, **options, progress=progress)
            show_warnings(report)
            if options["frequencies"] is None:
                click.echo(f"trees: {report.sentences:,}", err=True)
            return
        lines = []
        if sql:
            text, parameters = result.sql()
            lines += [f"{text};", *(f"-- ${n} = {value!r}" for n, value in enumerate(parameters, 1))]
        if count or count_matches:
            lines.append(str(result.count() if count else result.count_matches()))
    refuse_overwriting(database, output)
    with open_output(output) as stream:
        stream.write("".join(line + "\n" for line in lines).encode())


@command.command()
@_DATABASE
@click.option(
    "--format",
    type=click.Choice(_TREE_FORMATS),
    help="By default the name of the output decides, or else it is export.",
)
@_SUBCORPORA
@_OUTPUT
def export(database: str, **arguments: Any) -> None:
    """Write all trees in a treebank format."""
    from xmlcorpus.treebank.api import open_treebank

    with open_treebank(database) as treebank, progress_bar() as progress:
        report = treebank.export(**arguments, progress=progress)
    show_warnings(report)


@command.command()
@_DATABASE
def info(database: str) -> None:
    """List the subcorpora, and the attributes that a query can ask for."""
    from xmlcorpus.treebank.api import open_treebank

    with open_treebank(database) as treebank:
        sizes = treebank.subcorpora
        click.echo(f"{'trees':>11} {'tokens':>13}  subcorpus")
        for name, (trees, tokens) in sizes.items():
            click.echo(f"{trees:11,} {tokens:13,}  {name}")
        if len(sizes) > 1:
            click.echo("{:11,} {:13,}  in all".format(*map(sum, zip(*sizes.values(), strict=True))))
        click.echo(f"attributes: {' '.join(treebank.attributes)}")
