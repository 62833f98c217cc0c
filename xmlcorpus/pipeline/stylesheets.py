"""Run a stylesheet on a corpus: a built-in one slice by slice, or a user's own."""

import sys
import tempfile
from collections.abc import Callable, Mapping
from io import BufferedReader
from pathlib import Path
from typing import cast

from xmlcorpus.formats.streams import PathArg, open_input, plain_name
from xmlcorpus.formats.xmlstream import refuse_overwriting
from xmlcorpus.model.errors import DataError, UsageError, unknown
from xmlcorpus.model.report import Progress, Report, no_progress
from xmlcorpus.transform.dependencies import write_dependencies
from xmlcorpus.transform.lexicon import Settings, write_lexicon
from xmlcorpus.transform.pages import write_html
from xmlcorpus.transform.plaintext import write_brackets, write_conll, write_vrt
from xmlcorpus.transform.tiger import write_tiger
from xmlcorpus.transform.usersheets import apply_own

_START = 1024


def apply_stylesheet(
    sheet: PathArg,
    source: PathArg,
    output: PathArg,
    *,
    parameters: Mapping[str, object] | None = None,
    progress: Progress = no_progress,
) -> Report:
    """Transform the XML in `source` and write the result, whole or not at all. `-` is standard input or output.

    `sheet` is `html`, `tiger`, `brackets`, `vrt`, `conll`, `dependencies`, `lexicon`, or a file of XSLT 1.0, 2.0 or
    3.0. The source of `lexicon` may also be an extracted table, or a folder of them.
    """
    values = {name: str(value) for name, value in (parameters or {}).items()}
    refuse_overwriting(source, output)
    if isinstance(sheet, str) and sheet in _BUILTIN:
        return _BUILTIN[sheet](source, output, values, progress)
    if str(sheet).isalpha() and not Path(sheet).is_file():
        raise UsageError(unknown("stylesheet", str(sheet), _BUILTIN))
    refuse_overwriting(sheet, output)
    return apply_own(Path(sheet), source, output, values, progress)


def _lexicon(source: PathArg, output: PathArg, parameters: Mapping[str, str], progress: Progress) -> Report:
    from xmlcorpus.pipeline.tables import write_tables

    is_folder = str(source) != "-" and Path(source).is_dir()
    settings, report = Settings.of(parameters, Path(source).resolve() if is_folder else source), Report()
    with tempfile.TemporaryDirectory(prefix="xmlcorpus-") as scratch:
        tables: Mapping[str, PathArg]
        if is_folder:
            tables = _tables_in(Path(source))
        elif _is_xml(source):
            report = write_tables(source, Path(scratch), progress=progress)
            tables = _tables_in(Path(scratch))
            # The lexicon takes that guard off again.
            for what in [what for what in report.counts if "spreadsheet" in what]:
                del report.counts[what]
        else:
            tables = {"table" if str(source) == "-" else plain_name(source).stem: source}
        for table in tables.values():
            refuse_overwriting(table, output)
        write_lexicon(tables, output, settings, report)
    return report


def _is_xml(source: PathArg) -> bool:
    if str(source) == "-":
        start = cast(BufferedReader, sys.stdin.buffer).peek(_START)
    elif not Path(source).is_file():
        # A pipe can be read only once.
        return plain_name(source).suffix != ".tsv"
    else:
        with open_input(source) as stream:
            start = stream.read(_START)
    return start.removeprefix(b"\xef\xbb\xbf").lstrip().startswith(b"<")


def _tables_in(folder: Path) -> dict[str, Path]:
    """The folder may be that of `build`, or its `tables`."""
    inner = folder / "tables" if (folder / "tables").is_dir() else folder
    paths = [path for path in sorted(inner.glob("*.tsv*")) if plain_name(path).suffix == ".tsv"]
    tables = {plain_name(path).stem: path for path in paths}
    if not tables:
        raise DataError("holds no table *.tsv; name the folder that `xmlcorpus build` wrote, or parsed XML", folder)
    if len(tables) < len(paths):
        raise DataError("holds a table both compressed and not; remove one of the two", inner)
    return tables


_BUILTIN: dict[str, Callable[[PathArg, PathArg, Mapping[str, str], Progress], Report]] = {
    "html": write_html,
    "tiger": write_tiger,
    "brackets": write_brackets,
    "vrt": write_vrt,
    "conll": write_conll,
    "dependencies": write_dependencies,
    "lexicon": _lexicon,
}
