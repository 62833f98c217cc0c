"""Run a stylesheet on a corpus: a built-in one slice by slice, or a user's own."""

from collections.abc import Callable, Mapping
from pathlib import Path

from xmlcorpus.formats.streams import PathArg
from xmlcorpus.formats.xmlstream import refuse_overwriting
from xmlcorpus.model.errors import UsageError, unknown
from xmlcorpus.model.report import Progress, Report, no_progress
from xmlcorpus.transform.dependencies import write_dependencies
from xmlcorpus.transform.pages import write_html
from xmlcorpus.transform.plaintext import write_brackets, write_conll, write_vrt
from xmlcorpus.transform.tiger import write_tiger
from xmlcorpus.transform.usersheets import apply_own

_BUILTIN: dict[str, Callable[[PathArg, PathArg, Mapping[str, str], Progress], Report]] = {
    "html": write_html,
    "tiger": write_tiger,
    "brackets": write_brackets,
    "vrt": write_vrt,
    "conll": write_conll,
    "dependencies": write_dependencies,
}


def apply_stylesheet(
    sheet: PathArg,
    source: PathArg,
    output: PathArg,
    *,
    parameters: Mapping[str, str] | None = None,
    progress: Progress = no_progress,
) -> Report:
    """Transform the XML in `source` and write the result, whole or not at all.

    `sheet` is `html`, `tiger`, or a file of XSLT 1.0, 2.0 or 3.0. `-` is standard input or output.
    """
    parameters = {name: str(value) for name, value in (parameters or {}).items()}
    refuse_overwriting(source, output)
    if isinstance(sheet, str) and sheet in _BUILTIN:
        return _BUILTIN[sheet](source, output, parameters, progress)
    if str(sheet).isalpha() and not Path(sheet).is_file():
        raise UsageError(unknown("stylesheet", str(sheet), _BUILTIN))
    refuse_overwriting(sheet, output)
    return apply_own(Path(sheet), source, output, parameters, progress)
