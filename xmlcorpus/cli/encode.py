"""The `cwb-xml-encode` command."""

import shlex
import sys
from pathlib import Path
from typing import Any

import click

from xmlcorpus.cli.terminal import progress_bar, run, show_warnings


@click.command("cwb-xml-encode", context_settings={"help_option_names": ["-h", "--help"]})
@click.argument("inputs", nargs=-1, metavar="[IN]...")
@click.option("-d", "data", metavar="DATA", help="The folder for the data files.")
@click.option("-R", "registry_file", required=True, metavar="REGISTRY/name", help="The registry file to write.")
@click.option("--depth", default=2, show_default=True, help="The deepest level of nesting to keep: 2 is np, np1, np2.")
@click.option("--compress", is_flag=True, help="Compress the token streams and their indexes.")
@click.option("--add", is_flag=True, help="Add to the corpus of -R the attributes that it lacks; its words must match.")
@click.option("--encoding", metavar="NAME", help="The encoding of the input, if it is not that of -c.")
@click.option("-f", "files", multiple=True, metavar="FILE", help="An input, as IN.")
@click.option("-P", "columns", multiple=True, metavar="NAME[/]", help="A column after word; / marks a feature set.")
@click.option("-S", "structures", multiple=True, metavar="NAME[:N][+ATTR[/]]...", help="An element, N levels deep.")
@click.option("-V", "annotated", multiple=True, metavar="NAME...", help="As -S, and keep the tag's text as its value.")
@click.option("-0", "ignored", multiple=True, metavar="NAME", help="An element whose tags are passed over.")
@click.option("-c", "charset", default="utf8", show_default=True, metavar="CHARSET", help="The corpus's character set.")
@click.option("-x", "xml_aware", is_flag=True, help="Decode entities in columns, and pass over comments.")
@click.option("-s", "skip_empty", is_flag=True, help="Pass over empty lines.")
@click.option("-B", "strip_blanks", is_flag=True, help="Trim the blanks around lines and values.")
@click.version_option(package_name="xmlcorpus")
def command(
    inputs: tuple[str, ...],
    data: str | None,
    registry_file: str,
    depth: int,
    compress: bool,
    add: bool,
    encoding: str | None,
    files: tuple[str, ...],
    charset: str,
    **flags: Any,
) -> None:
    """Encode nested XML or a vertical file as a CWB corpus, indexes included.

    XML needs no declarations. A vertical file takes those of cwb-encode; without any, its columns and elements are
    found. With no input, standard input is read.

    \b
    cwb-xml-encode corpus.xml -d data -R registry/news
    cwb-xml-encode -xsB -f news.vrt -d data -R registry/news -P pos -S s:0+id
    """
    sources = [*inputs, *files]
    if not sources and sys.stdin.isatty():
        raise click.UsageError("no input is given; name an XML or vertical file")
    if add and (data or len(sources) > 1 or encoding or charset != "utf8" or any(flags.values())):
        raise click.UsageError("--add takes one input in UTF-8, -R, --depth and --compress, and no other option")
    if not add and not data:
        raise click.UsageError("Missing option '-d'.")
    from xmlcorpus.pipeline.addition import add_attributes
    from xmlcorpus.pipeline.encode import Declarations, encode

    with progress_bar() as progress:
        if data:
            report = encode(
                sources or "-",
                data,
                registry_file,
                depth=depth,
                compress=compress,
                declarations=Declarations(**flags),
                charset=charset,
                encoding=encoding,
                progress=progress,
            )
        else:
            report = add_attributes(
                (*sources, "-")[0], registry_file, depth=depth, compress=compress, progress=progress
            )
    show_warnings(report)
    registry = Path(registry_file)
    query = shlex.join(["xmlcorpus", "cqp", "-r", str(registry.parent), "-D", registry.name.upper()])
    click.echo(f"Encoded {report.tokens:,} tokens. Query them with: {query}", err=True)


def main() -> None:
    run(command)
