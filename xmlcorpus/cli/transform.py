"""`xmlcorpus transform`."""

import click

from xmlcorpus.cli.terminal import progress_bar, show_warnings


def _pairs(context: click.Context, option: click.Parameter, given: tuple[str, ...]) -> dict[str, str]:
    for pair in given:
        if not pair.partition("=")[0] or "=" not in pair:
            raise click.BadParameter(f"'{pair}' is not NAME=VALUE")
    return dict(pair.split("=", 1) for pair in given)


@click.command("transform")
@click.argument("sheet")
@click.argument("source", metavar="IN.xml")
@click.option("-o", "--output", metavar="OUT", default="-", help="Where to write; standard output by default.")
@click.option(
    "-p",
    "--param",
    "parameters",
    metavar="NAME=VALUE",
    multiple=True,
    callback=_pairs,
    help="A parameter of the stylesheet.",
)
def command(sheet: str, source: str, output: str, parameters: dict[str, str]) -> None:
    """Turn parsed XML into HTML, TIGER-XML or a format of your own.

    \b
    SHEET is one of:
      html   a page to read, or linked pages; -p title=…, -p page-size=2000,
             -p show=brackets,clauses,heads,features,agreement,tags,tree,aps,genitives
      tiger  TIGER-XML; -p title=…
      FILE   your own XSLT 1.0, 2.0 or 3.0
    """
    from xmlcorpus.transform.stylesheets import apply_stylesheet

    with progress_bar() as progress:
        report = apply_stylesheet(sheet, source, output, parameters=parameters, progress=progress)
    show_warnings(report)
