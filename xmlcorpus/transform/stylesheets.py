"""Run a stylesheet on a corpus: a built-in one slice by slice, a user's own on the whole document."""

import json
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path
from urllib.parse import unquote

from lxml import etree

from xmlcorpus.formats.streams import PathArg, open_input, open_output
from xmlcorpus.formats.xmlstream import line_of, read_slices, refuse_overwriting
from xmlcorpus.model.errors import DataError, QueryError, UsageError, unknown
from xmlcorpus.model.report import Progress, Report, no_progress
from xmlcorpus.model.resources import shipped
from xmlcorpus.transform.builtin import check_parameters
from xmlcorpus.transform.dependencies import write_dependencies
from xmlcorpus.transform.pages import write_html
from xmlcorpus.transform.tiger import write_tiger

_BUILTIN = ("html", "tiger", "dependencies")
_XSL = "{http://www.w3.org/1999/XSL/Transform}"
# Saxon gives the place of an error only in the report that it prints: "Error … on line 3 column 31 of x.xsl:".
_SAXON_ERROR = re.compile(
    r"^ ?(?:Error|Type error|Static error|Syntax error)\b.*?"
    r"(?:on line (?P<line>\d+)(?: column \d+)? of (?P<file>.+?):)?"
    r" *\n(?P<text>(?:  .*\n?)+)",
    re.MULTILINE,
)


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
    if sheet == "html":
        return write_html(source, output, parameters, progress)
    if sheet == "dependencies":
        return write_dependencies(source, output, parameters, progress)
    if sheet == "tiger":
        return write_tiger(source, output, parameters=parameters, progress=progress)
    if str(sheet).isalpha() and not Path(sheet).is_file():
        raise UsageError(unknown("stylesheet", str(sheet), _BUILTIN))
    refuse_overwriting(sheet, output)
    _check_sheet(sheet, parameters)
    return _run_saxon(Path(sheet), source, output, parameters, progress)


def _check_sheet(sheet: PathArg, parameters: Mapping[str, str]) -> None:
    with open_input(sheet) as stream:
        text = stream.read()
    try:
        root = etree.fromstring(text, etree.XMLParser(resolve_entities=False, no_network=True))
    except etree.XMLSyntaxError as error:
        reason = re.sub(r", line \d+, column \d+$", "", error.msg)
        raise QueryError(f"the stylesheet is broken XML: {reason}", sheet, error.lineno or 1) from None
    if not any(str(element.tag).startswith(_XSL) for element in root.iter()) and f"{_XSL}version" not in root.attrib:
        raise QueryError(f"<{root.tag}> is no XSLT; name the stylesheet first, then the corpus", sheet, line_of(root))
    # Other modules may declare more parameters.
    if next(root.iter(f"{_XSL}import", f"{_XSL}include", f"{_XSL}use-package"), None) is None:
        check_parameters(parameters, [element.get("name", "") for element in root.findall(f"{_XSL}param")])


def _run_saxon(sheet: Path, source: PathArg, output: PathArg, parameters: dict[str, str], progress: Progress) -> Report:
    """Saxon gets a process of its own: it aborts ours if first used in a thread, and Ctrl-C cannot stop it."""
    report = Report()
    with open_output(output) as stream, tempfile.TemporaryDirectory(prefix="xmlcorpus-") as scratch:
        checked, result = Path(scratch, "corpus.xml"), Path(scratch, "result")
        # Saxon reads only what our own reader has passed, and so meets no DTD.
        with checked.open("wb") as copy:
            for _ in read_slices(source, report=report, progress=progress, strict=False, copy=copy):
                pass
        job = {
            "sheet": str(sheet.resolve()),
            "source": str(checked),
            "result": str(result),
            "catalog": str(shipped("xslt") / "catalog.xml"),
            "parameters": parameters,
        }
        command = [sys.executable, "-P", str(Path(__file__).with_name("saxon.py"))]
        done = subprocess.run(command, input=json.dumps(job).encode(), capture_output=True, check=False)
        printed = done.stderr.decode(errors="replace")
        if done.returncode:
            raise _failure(sheet, printed, done.stdout.decode(errors="replace"), done.returncode)
        sys.stderr.write(printed)  # The sheet's own xsl:message, and Saxon's warnings.
        if result.exists():
            with result.open("rb") as written:
                shutil.copyfileobj(written, stream)
    return report


def _failure(sheet: Path, printed: str, raised: str, status: int) -> DataError | QueryError:
    if "OutOfMemory" in printed + raised or status < 0:
        return DataError("Saxon was stopped, most likely for lack of memory; run it on a smaller corpus", sheet)
    found = _SAXON_ERROR.search(printed) or _SAXON_ERROR.search(raised)
    if found is None:
        return QueryError(" ".join((raised or printed).split()), sheet)
    text = re.split(r"\n +(?:In |at |invoked by|Focus|Local variables)", found["text"])[0]
    if "XTMM9000" in text:
        text = f"stopped by xsl:message: {printed[: found.start()]}"
    module = unquote(found["file"] or "")
    file = sheet if module in ("", sheet.resolve().name) else module
    return QueryError(" ".join(text.split()), file, int(found["line"]) if found["line"] else None)
