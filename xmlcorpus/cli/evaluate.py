"""`xmlcorpus evaluate`."""

import click

from xmlcorpus.cli.terminal import progress_bar, show_warnings

_ROW = "{:<8} {:>9} {:>9} {:>9} {:>9} {:>7} {:>7}"


@click.command("evaluate")
@click.argument("gold")
@click.argument("parsed")
@click.option("--categories", metavar="np,pp", help="Score only these categories.")
@click.option("--limit", type=click.IntRange(0), default=1000, metavar="N", help="List at most N differences (1000).")
def command(gold: str, parsed: str, categories: str | None, limit: int) -> None:
    """Score one XML file against another.

    Prints precision, recall and F for each category, and then the phrases that only one of the files has.
    """
    from xmlcorpus.extract.evaluation import evaluate

    chosen = categories.replace(",", " ").split() if categories else None
    with progress_bar() as progress:
        result = evaluate(gold, parsed, categories=chosen, limit=limit, progress=progress)
    click.echo(_ROW.format("category", "gold", "parsed", "correct", "precision", "recall", "F"))
    for name, score in (*result.scores.items(), ("all", result.total)):
        ratios = ("-" if ratio is None else f"{ratio:.2f}" for ratio in (score.precision, score.recall, score.f))
        click.echo(_ROW.format(name, score.gold, score.parsed, score.correct, *ratios))
    if result.differences:
        click.echo()
    for one in result.differences:
        context = f"{one.before} [{one.words}] {one.after}".strip()
        click.echo(f"{one.sentence}\t{one.kind}\t{one.category}\t{context}")
    show_warnings(result.report)
