"""`xmlcorpus extract`."""

import click

from xmlcorpus.cli import running
from xmlcorpus.cli.terminal import show_warnings


@click.command("extract")
@click.argument("name")
@click.argument("source", metavar="IN.xml")
@click.option("-o", "--output", metavar="OUT.tsv", default="-", help="Where to write; standard output by default.")
@click.option(
    "--min-count", type=click.IntRange(1), default=1, metavar="N", help="Leave out rows seen fewer than N times."
)
@click.option("--min-score", type=float, metavar="X", help="Leave out rows with a score below X.")
@click.option("--evidence", is_flag=True, help="List every instance, with its positions, in place of the counts.")
@click.option(
    "--format",
    type=click.Choice(["tsv", "csv", "jsonl", "html"]),
    help="By default the name of the output decides, or else it is tsv.",
)
@click.option("--as-list", is_flag=True, help="Write a word list for `parse --lists DIR`; give -o DIR/.")
@click.option("-j", "--jobs", type=click.IntRange(min=1), metavar="N", help="Processes; default: one a core.")
@running.scheduler
def command(
    name: str,
    source: str,
    output: str,
    min_count: int,
    min_score: float | None,
    evidence: bool,
    format: str | None,
    as_list: bool,
    jobs: int | None,
    scheduler: str | None,
) -> None:
    """Write a table of lexicographic evidence.

    \b
    NAME is one of:
      verb-frames             geben subj+acc+dat, glauben subj+dass
      verb-prepositions       warten auf + Akk
      adjective-prepositions  stolz auf + Akk
      noun-prepositions       Angst vor + Dat
      adjective-clauses       bereit, zu ...; wichtig, dass ...
      noun-clauses            die Frage, ob ...
      collocations            erneuerbare Energie, Rolle spielen
      multiword-names         „Fridays for Future“
      abbreviations           Onlinezugangsgesetz (OZG)
      post-noun-adverbs       der Plan hingegen
      FILE                    an extractor of your own
    """
    from xmlcorpus.pipeline.tables import extract_table
    from xmlcorpus.pipeline.workers import job_count

    with running.long_job() as progress:
        report = extract_table(
            name,
            source,
            output,
            min_count=min_count,
            min_score=min_score,
            evidence=evidence,
            format=format,
            as_list=as_list,
            jobs=job_count(jobs),
            scheduler=scheduler,
            progress=progress,
        )
    show_warnings(report)
