"""`xmlcorpus maxent`: train, evaluate and apply the statistical chunker."""

import json
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import click

from xmlcorpus.cli.terminal import progress_bar, show_warnings

if TYPE_CHECKING:
    from xmlcorpus.maxent.evaluation import Point
    from xmlcorpus.maxent.measures import Count

_ROW = "{:<20} {:>9} {:>9} {:>9} {:>7} {:>9}"


def _pairs(context: click.Context, parameter: click.Parameter, values: tuple[str, ...]) -> dict[str, str]:
    pairs = [value.rpartition("=") for value in values]
    for value, (label, _, meaning) in zip(values, pairs, strict=True):
        if not (label and meaning):
            raise click.BadParameter(f"'{value}' is not of the form {parameter.metavar}")
    return {label: meaning for label, _, meaning in pairs}


_LEARNING = (
    click.argument("inputs", metavar="FILE...", nargs=-1, required=True),
    click.option("--format", metavar="NAME", help="export, tiger, brackets, penn or xml; default: detected."),
    click.option("--encoding", metavar="NAME", help="Of the input, such as latin-1; default: detected."),
    click.option("--sentences", type=click.IntRange(1), metavar="N", help="Read only the first N."),
    click.option(
        "--category",
        "categories",
        multiple=True,
        callback=_pairs,
        metavar="LABEL=KIND",
        help="What a category is: np, pp, ap, advp, clause or other.",
    ),
    click.option("--tag", "tags", multiple=True, callback=_pairs, metavar="TAG=STTS", help="What a tag stands for."),
    click.option("--estimator", metavar="NAME", default="lbfgs", help="lbfgs (default), iis or interpolation."),
    click.option("--patterns", metavar="NAME", help="extended (default), or paper for the 22 of Skut and Brants."),
    click.option("--iterations", type=click.IntRange(1), metavar="N", help="At most; default: 40, for iis 3."),
    click.option("--variance", type=float, metavar="X", help="Of the prior of lbfgs; less smooths more."),
)


def _learning(function: Callable[..., None]) -> Callable[..., None]:
    for option in reversed(_LEARNING):
        function = option(function)
    return function


@click.group("maxent")
def command() -> None:
    """Learn phrases from a treebank.

    Train a model, and then give it to 'xmlcorpus parse --model' or to 'annotate'.
    """


@command.command()
@click.option("-o", "--output", metavar="MODEL", required=True, help="The file to write.")
@_learning
def train(**arguments: Any) -> None:
    """Train a model.

    A FILE is NEGRA export, TIGER-XML, bracketed trees, our own XML, or a folder of these.
    """
    from xmlcorpus.pipeline.learning import train_model

    with progress_bar() as progress:
        report = train_model(**arguments, progress=progress)
    show_warnings(report)
    click.echo(f"trained on {report.sentences:,} sentences, {report.tokens:,} tokens", err=True)
    for mode, count in report.expressible.items():
        click.echo(f"{mode}: {_expressible(count)}", err=True)


@command.command()
@click.option("--mode", "modes", multiple=True, metavar="NAME", help="annotation, chunking (default: both) or parsing.")
@click.option("--folds", type=click.IntRange(2), default=10, metavar="N", help="Default: 10.")
@click.option("--curve", metavar="PLOT.svg", help="Compare the estimators on smaller training parts, and plot that.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
@click.option("-j", "--jobs", type=click.IntRange(1), metavar="N", help="Processes; default: one a core.")
@_learning
def evaluate(modes: tuple[str, ...], as_json: bool, **arguments: Any) -> None:
    """Cross-validate on a treebank, with the measures of Skut and Brants."""
    from xmlcorpus.pipeline.learning import PAPER_MODES, evaluate_model

    with progress_bar() as progress:
        result = evaluate_model(**arguments, modes=modes or PAPER_MODES, progress=progress)
    if as_json:
        click.echo(json.dumps(result.as_json(), indent=2))
    else:
        click.echo(f"{result.method}; {result.folds} folds of {result.report.sentences:,} sentences")
        for mode, own in result.modes.items():
            click.echo("\n" + _ROW.format(mode, "total", "found", "correct", "recall", "precision"))
            for name, count in own.measures.items():
                shares = _percent(count.recall), _percent(count.precision)
                click.echo(_ROW.format(name, count.total, count.found, count.correct, *shares))
            click.echo(_expressible(own.expressible))
            _show_curve(own.curve)
    show_warnings(result.report)


@command.command()
@click.argument("source", metavar="[INPUT]", default="-")
@click.option("--model", metavar="FILE", required=True, help="From 'xmlcorpus maxent train'.")
@click.option("-o", "--output", metavar="OUT", default="-", help="Default: standard output.")
@click.option("--format", metavar="NAME", default="brackets", help="Of the output: brackets (default) or export.")
@click.option("--encoding", metavar="NAME", help="Of the input, such as latin-1; default: UTF-8.")
def annotate(**arguments: Any) -> None:
    """Propose the structure inside marked phrases.

    INPUT, or else standard input, has a sentence on each line, with blanks between its tokens and brackets around each
    phrase. A token is a word, or word/TAG:

    Sie wartet [auf den sehr späten Zug] .
    """
    from xmlcorpus.pipeline.learning import annotate_phrases

    with progress_bar() as progress:
        report = annotate_phrases(**arguments, progress=progress)
    show_warnings(report)


def _percent(share: float | None) -> str:
    return "-" if share is None else f"{share:.2f}"


def _expressible(count: "Count") -> str:
    return f"structural tags express {count.correct:,} of {count.total:,} phrases ({_percent(count.recall)}%)"


def _show_curve(points: "list[Point]") -> None:
    rows = {"tags, by training sentences": [str(size) for size in dict.fromkeys(point.sentences for point in points)]}
    for point in points:
        rows.setdefault(point.method, []).append(_percent(point.measures["tags"].recall))
    if points:
        click.echo("".join(f"\n{name:<28}" + "".join(f"{cell:>8}" for cell in cells) for name, cells in rows.items()))
