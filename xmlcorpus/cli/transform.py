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
      html          a page to read, or linked pages; -p title=…, -p page-size=1000,
                    -p view=brackets|tree|table,
                    -p show=phrases,clauses,heads,features,agreement,tags,aps,genitives
      tiger         TIGER-XML; -p title=…
      brackets      a line for each sentence; -p style=square|penn, -p categories=np,pp,
                    -p show=heads,features,agreement,tags,lemmas
      vrt           a vertical file with the phrases as tags
      conll         BIO columns; -p columns=word,pos,chunk, and also
                    sentence,number,lemma,agr,inner,np,pp,clause,field
      dependencies  JSON Lines: each clause's verb, NPs, PPs and subclauses
      lexicon       dictionary entries, from the XML, a table or a folder of tables;
                    -p title=…, -p min-count=1, -p limit=8, -p page-size=1000,
                    -p format=html|xml
      FILE          your own XSLT 1.0, 2.0 or 3.0
    """
    from xmlcorpus.pipeline.stylesheets import apply_stylesheet

    with progress_bar() as progress:
        report = apply_stylesheet(sheet, source, output, parameters=parameters, progress=progress)
    show_warnings(report)
