"""`xmlcorpus extract`."""

import click

from xmlcorpus.cli.terminal import progress_bar, show_warnings


@click.command("extract")
@click.argument("name")
@click.argument("source", metavar="IN.xml")
@click.option("-o", "--output", metavar="OUT.tsv", default="-", help="Where to write; standard output by default.")
@click.option(
    "--min-count", type=click.IntRange(1), default=1, metavar="N", help="Leave out rows seen fewer than N times."
)
@click.option("--evidence", is_flag=True, help="List every instance in place of the counts.")
def command(name: str, source: str, output: str, min_count: int, evidence: bool) -> None:
    """Write a table of lexicographic evidence.

    \b
    NAME is one of:
      adjective-prepositions  stolz auf + Akk, abhängig von + Dat
      FILE                    an extractor of your own
    """
    from xmlcorpus.extract.tables import extract_table

    with progress_bar() as progress:
        report = extract_table(name, source, output, min_count=min_count, evidence=evidence, progress=progress)
    show_warnings(report)
