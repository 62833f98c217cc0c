"""TIGER-XML, slice by slice."""

import shutil
import tempfile
from collections.abc import Mapping
from copy import deepcopy
from pathlib import Path
from typing import Any

from lxml import etree

from xmlcorpus.formats.streams import PathArg, display_name, open_output
from xmlcorpus.formats.xmlstream import Element, Slice, read_slices
from xmlcorpus.model.errors import DataError
from xmlcorpus.model.report import Progress, Report, no_progress
from xmlcorpus.transform.builtin import BuiltinSheet, check_parameters, default_title, split_around
from xmlcorpus.transform.functions import FIELDS, is_phrase

_SLICE = 40
_ELEMENTS = "elements such as <text> and <p>, which TIGER-XML cannot hold and only the XML has"
_ATTRIBUTES = "attributes of sentences and phrases, which TIGER-XML cannot hold and only the XML has"
LEFT_TO_THE_XML = (_ELEMENTS, _ATTRIBUTES)
_KEPT = frozenset({"f", "h", "agr", "head"})
_tags: Any = etree.XPath("descendant::t/a[2]/text()", smart_strings=False)
_nodes: Any = etree.XPath("descendant::*[not(self::a or self::t)]")


def write_tiger(
    source: PathArg, output: PathArg, parameters: Mapping[str, str] | None = None, progress: Progress = no_progress
) -> Report:
    """Write one TIGER-XML file. Its header lists every tag and category, so the body waits in a temporary file."""
    check_parameters(parameters or {}, ["title"])
    sheet = BuiltinSheet("tiger", display_name(source), {"title": default_title(source), **(parameters or {})})
    report = Report()
    survey = _Survey(report)
    # Beside the output there is room for it; the system's temporary folder is often small, or in memory.
    beside = (
        Path(output).parent if Path(output).is_file() or (str(output) != "-" and not Path(output).exists()) else None
    )
    with open_output(output) as stream, tempfile.TemporaryFile(dir=beside) as body:
        for piece in read_slices(source, size=_SLICE, report=report, progress=progress, stage="writing TIGER-XML"):
            if survey.take(piece):
                document = sheet.apply(piece.root, first=piece.first, header="no")
                body.write(split_around(document, b"<body>", b"</body>")[1].rstrip())
        if not body.tell():
            raise DataError("holds no token, and TIGER-XML needs one at least", display_name(source))
        top, _, bottom = split_around(sheet.apply(survey.specimen()), b"<body>", b"</body>")
        stream.write(top)
        body.seek(0)
        shutil.copyfileobj(body, stream)
        stream.write(b"\n  " + bottom)
    return report


class _Survey:
    """Gathers what the header must declare, and counts what the sheet leaves out."""

    def __init__(self, report: Report) -> None:
        self._report = report
        self._columns = ""
        self._tags: set[str] = set()
        self._categories: set[str] = set()

    def take(self, piece: Slice) -> bool:
        """Whether the slice has a token."""
        self._columns = piece.root.get("attributes", "")
        for element in piece.structure():
            if element is not piece.root or set(element.keys()) - {"attributes"}:
                self._report.note(_ELEMENTS, example=f"<{element.tag}>")
        return sum(self._take(sentence, piece.label(n)) for n, sentence in enumerate(piece.sentences)) > 0

    def _take(self, sentence: Element, label: str) -> bool:
        token = next(sentence.iter("t"), None)
        if token is None:
            self._report.note("sentences without tokens, left out of the TIGER-XML", example=label)
            return False
        if len(token) > max(3, len(self._columns.split())):
            what = 'sentences with columns that are left out of the TIGER-XML; name them in <corpus attributes="…">'
            self._report.note(what, example=label)
        self._tags.update(_tags(sentence))
        lost = [name for name in sentence.attrib if name != "id"]
        for node in _nodes(sentence):
            if node.tag in FIELDS or is_phrase(node):
                self._categories.add(node.tag)
                if not _KEPT.issuperset(node.attrib):
                    lost += [name for name in node.attrib if name not in _KEPT]
            else:
                self._report.note(_ELEMENTS, example=f"<{node.tag}> in {label}")
        if lost:
            self._report.note(_ATTRIBUTES, len(lost), f"{lost[0]!s} in {label}")
        return True

    def specimen(self) -> Element:
        """A corpus with each tag and category once, for which the sheet writes the header of the whole."""
        corpus = etree.Element("corpus", attributes=self._columns)
        sentence = etree.SubElement(corpus, "s")
        for tag in sorted(self._tags) or [""]:
            token = etree.SubElement(sentence, "t")
            etree.SubElement(token, "a")
            etree.SubElement(token, "a").text = tag
        for category in sorted(self._categories):
            etree.SubElement(sentence, category, f="|", h="").append(deepcopy(sentence[0]))
        return corpus
