"""A user's own stylesheet, which Saxon runs on the whole document, or slice by slice if the sheet asks for that."""

import json
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO
from urllib.parse import unquote, urlsplit

from lxml import etree

from xmlcorpus.formats.streams import PathArg, open_input, open_output
from xmlcorpus.formats.xmlstream import Element, line_of, read_slices
from xmlcorpus.model.errors import DataError, QueryError
from xmlcorpus.model.report import Progress, Report
from xmlcorpus.model.resources import shipped
from xmlcorpus.transform.builtin import check_parameters
from xmlcorpus.transform.functions import NAMESPACE

_SLICE = 500
_XSL = "{http://www.w3.org/1999/XSL/Transform}"
# Saxon gives the place of an error only in the report that it prints: "Error … on line 3 column 31 of x.xsl:".
_SAXON_ERROR = re.compile(
    r"^ ?(?:Error|Type error|Static error|Syntax error)\b.*?"
    r"(?:on line (?P<line>\d+)(?: column \d+)? of (?P<file>.+?):)?"
    r" *\n(?P<text>(?:  .*\n?)+)",
    re.MULTILINE,
)


def apply_own(
    sheet: Path, source: PathArg, output: PathArg, parameters: Mapping[str, str], progress: Progress
) -> Report:
    root = _read(sheet)
    if not any(str(element.tag).startswith(_XSL) for element in root.iter()) and f"{_XSL}version" not in root.attrib:
        raise QueryError(f"<{root.tag}> is no XSLT; name the stylesheet first, then the corpus", sheet, line_of(root))
    size, report = _slice_size(root, sheet), Report()
    if parameters and (declared := _parameters(sheet, root, set())) is not None:
        check_parameters(parameters, declared)
    with open_output(output) as stream, _started(sheet, parameters) as saxon:
        # Saxon reads only what our own reader has passed, and so meets no DTD.
        if size is None:
            with saxon.source.open("wb") as copy:
                for _ in read_slices(source, report=report, progress=progress, strict=False, copy=copy):
                    pass
            saxon.transform(stream, first=1, is_last=True)
        else:
            for piece in read_slices(source, size=size, report=report, progress=progress, stage="transforming"):
                saxon.source.write_bytes(etree.tostring(piece.root, encoding="UTF-8"))
                saxon.transform(stream, first=piece.first, is_last=piece.is_last)
    return report


def _read(sheet: Path) -> Element:
    with open_input(sheet) as stream:
        text = stream.read()
    try:
        return etree.fromstring(text, etree.XMLParser(resolve_entities=False, no_network=True))
    except etree.XMLSyntaxError as error:
        reason = re.sub(r", line \d+, column \d+$", "", error.msg)
        raise QueryError(f"the stylesheet is broken XML: {reason}", sheet, error.lineno or 1) from None


def _slice_size(root: Element, sheet: Path) -> int | None:
    """A sheet asks for slices with `<yac:slices size="500"/>` at its top level, which other processors ignore."""
    size = None
    for element in root.iterchildren(f"{{{NAMESPACE}}}*"):
        value = element.get("size", str(_SLICE))
        is_known = element.tag == f"{{{NAMESPACE}}}slices" and set(element.keys()) <= {"size"}
        if not (is_known and re.fullmatch(r"[1-9][0-9]{0,8}", value)):
            raise QueryError('write <yac:slices size="500"/>, with a number of sentences', sheet, line_of(element))
        size = int(value)
    return size


def _parameters(sheet: Path, root: Element, seen: set[Path]) -> set[str] | None:
    """The parameters of a sheet and its modules; None if only Saxon can tell."""
    names = {element.get("name", "") for element in root.iterchildren(f"{_XSL}param")}
    for element in root.iterchildren(f"{_XSL}import", f"{_XSL}include", f"{_XSL}use-package"):
        address = urlsplit(element.get("href", ""))
        folder = {"": sheet.resolve().parent, "file": sheet.parent, "xmlcorpus": shipped("xslt")}.get(address.scheme)
        if folder is None or not (module := (folder / unquote(address.path)).resolve()).is_file():
            return None
        if module not in seen:
            seen.add(module)
            if (more := _parameters(module, _read(module), seen)) is None:
                return None
            names |= more
    return {name for name in names if not name.startswith("yac:")}


class _Saxon:
    """Our end of the process in saxon.py."""

    def __init__(self, sheet: Path, process: "subprocess.Popen[bytes]", scratch: Path, printed: IO[bytes]) -> None:
        self._sheet, self._process, self._printed = sheet, process, printed
        self.source, self.result = scratch / "corpus.xml", scratch / "result"

    def ask(self, **request: object) -> None:
        assert self._process.stdin and self._process.stdout
        with suppress(BrokenPipeError):
            self._process.stdin.write(json.dumps(request).encode() + b"\n")
        answer = self._process.stdout.readline()
        printed = self._printed.read().decode(errors="replace")
        if not answer.startswith(b'"') and answer.strip() != b"null":
            self._process.stdin.close()
            rest = self._process.stdout.read()
            raise _failure(self._sheet, printed, (answer + rest).decode(errors="replace"), self._process.wait())
        if (raised := json.loads(answer)) is not None:
            raise _failure(self._sheet, printed, raised, 1)
        sys.stderr.write(printed)  # The sheet's own xsl:message, and Saxon's warnings.

    def transform(self, stream: IO[bytes], *, first: int, is_last: bool) -> None:
        self.ask(first=first, is_last=is_last)
        if self.result.exists():
            with self.result.open("rb") as written:
                shutil.copyfileobj(written, stream)
            self.result.unlink()


@contextmanager
def _started(sheet: Path, parameters: Mapping[str, str]) -> Iterator[_Saxon]:
    """Saxon gets a process of its own: it aborts ours if first used in a thread, and Ctrl-C cannot stop it."""
    command = [sys.executable, "-P", str(Path(__file__).with_name("saxon.py"))]
    with (
        tempfile.TemporaryDirectory(prefix="xmlcorpus-") as scratch,
        Path(scratch, "printed").open("wb") as errors,
        Path(scratch, "printed").open("rb") as printed,
        subprocess.Popen(command, bufsize=0, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=errors) as process,
    ):
        saxon = _Saxon(sheet, process, Path(scratch), printed)
        try:
            saxon.ask(
                sheet=str(sheet.resolve()),
                source=str(saxon.source),
                result=str(saxon.result),
                catalog=str(shipped("xslt") / "catalog.xml"),
                parameters=dict(parameters),
            )
            yield saxon
        finally:
            process.kill()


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
