"""`xmlcorpus xpath`."""

import sys

import click

from xmlcorpus.cli.terminal import progress_bar, show_warnings
from xmlcorpus.model.report import Report


@click.command("xpath")
@click.argument("expression", metavar="EXPR")
@click.argument("source", metavar="IN.xml")
@click.option("--count", is_flag=True, help="Print only the number of hits.")
def command(expression: str, source: str, count: bool) -> None:
    """Run one XPath over every sentence.

    Each hit is a line with the sentence's id and the words or the value.

    \b
      //np                                  every NP
      np                                    the NPs directly in a sentence
      //pp//np[yac:matches(@agr, 'Gen:.*')] genitive NPs inside a PP
      //ap[yac:contains(@f, 'pred')]/@h     the lemmas of predicative APs
    """
    from xmlcorpus.transform.xpath import count_hits, select

    report = Report()
    if count:
        with progress_bar() as progress:
            total = count_hits(expression, source, report=report, progress=progress)
        click.echo(total)
    else:
        for hit in select(expression, source, report=report):
            sys.stdout.buffer.write(f"{hit.sentence}\t{hit.text}\n".encode())
        sys.stdout.buffer.flush()
    show_warnings(report)
