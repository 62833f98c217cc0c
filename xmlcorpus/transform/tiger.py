"""TIGER-XML, slice by slice."""

import os
import shutil
import tempfile
from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any

from lxml import etree

from xmlcorpus.formats.streams import PathArg, display_name, open_output
from xmlcorpus.formats.xmlstream import Slice, read_slices
from xmlcorpus.model.errors import DataError
from xmlcorpus.model.report import Progress, Report, no_progress
from xmlcorpus.transform.builtin import BuiltinSheet, check_parameters, default_title, split_around
from xmlcorpus.transform.functions import FIELDS, is_phrase

_SLICE = 40
_BLOCK = 1 << 22
_ELEMENTS = "elements such as <text> and <p>, which TIGER-XML cannot hold and only the XML has"
_ATTRIBUTES = "attributes of sentences and phrases, which TIGER-XML cannot hold and only the XML has"
_KEPT = frozenset({"f", "h", "agr", "head"})
_tags: Any = etree.XPath("descendant::t/a[2]/text()", smart_strings=False)
_nodes: Any = etree.XPath("descendant::*[not(self::a or self::t)]")


def write_tiger(
    source: PathArg, output: PathArg, parameters: Mapping[str, str] | None = None, progress: Progress = no_progress
) -> Report:
    """Write one TIGER-XML file. Its header lists every tag and category, so the body waits in a temporary file."""
    check_parameters(parameters or {}, ["title"])
    sheet = BuiltinSheet("tiger", display_name(source), {"title": default_title(source), **(parameters or {})})
    report, survey = Report(), Survey()
    # Beside the output there is room for it; the system's temporary folder is often small, or in memory.
    beside = (
        Path(output).parent if Path(output).is_file() or (str(output) != "-" and not Path(output).exists()) else None
    )
    with open_output(output) as stream, tempfile.TemporaryFile(dir=beside) as body:
        for piece in read_slices(source, size=_SLICE, report=report, progress=progress, stage="writing TIGER-XML"):
            _note_metadata(piece, report)
            body.write(body_of(piece, sheet, survey, report))
        top, bottom = survey.frame(sheet, display_name(source))
        stream.write(top)
        body.seek(0)
        shutil.copyfileobj(body, stream)
        stream.write(bottom)
    return report


@dataclass
class Survey:
    """What the header must declare."""

    has_tokens: bool = False
    columns: str = ""
    tags: set[str] = field(default_factory=set)
    categories: set[str] = field(default_factory=set)

    def add(self, other: "Survey") -> None:
        self.has_tokens |= other.has_tokens
        self.columns = other.columns
        self.tags |= other.tags
        self.categories |= other.categories

    def frame(self, sheet: BuiltinSheet, source: str) -> tuple[bytes, bytes]:
        """What stands before and after the body. The sheet writes it for a corpus with each tag and category once."""
        if not self.has_tokens:
            raise DataError("holds no token, and TIGER-XML needs one at least", source)
        corpus = etree.Element("corpus", attributes=self.columns)
        sentence = etree.SubElement(corpus, "s")
        for tag in sorted(self.tags) or [""]:
            token = etree.SubElement(sentence, "t")
            etree.SubElement(token, "a")
            etree.SubElement(token, "a").text = tag
        for category in sorted(self.categories):
            etree.SubElement(sentence, category, f="|", h="").append(deepcopy(sentence[0]))
        top, _, bottom = split_around(sheet.apply(corpus), b"<body>", b"</body>")
        return top, b"\n  " + bottom


def body_of(piece: Slice, sheet: BuiltinSheet, survey: Survey, report: Report) -> bytes:
    """The sentences of a slice as they stand in the body. Those that lose tokens or columns are noted."""
    survey.columns = piece.root.get("attributes", "")
    filled = []
    for index, sentence in enumerate(piece.sentences):
        if (token := next(sentence.iter("t"), None)) is None:
            report.note("sentences without tokens, left out of the TIGER-XML", example=piece.label(index))
            continue
        if len(token) > max(3, len(survey.columns.split())):
            what = 'sentences with columns that are left out of the TIGER-XML; name them in <corpus attributes="…">'
            report.note(what, example=piece.label(index))
        filled.append(sentence)
    if not filled:
        return b""
    survey.has_tokens = True
    survey.tags.update(_tags(piece.root))
    if unknown := {element.tag for element in piece.root.iter()} - survey.categories - {"a", "t"}:
        nodes = (node for sentence in filled for node in sentence.iterdescendants(*unknown))
        survey.categories.update(node.tag for node in nodes if node.tag in FIELDS or is_phrase(node))
    document = sheet.apply(piece.root, first=piece.first, header="no")
    return split_around(document, b"<body>", b"</body>")[1].rstrip()


def _note_metadata(piece: Slice, report: Report) -> None:
    for element in piece.structure():
        if element is not piece.root or set(element.keys()) - {"attributes"}:
            report.note(_ELEMENTS, example=f"<{element.tag}>")
    for index, sentence in enumerate(piece.sentences):
        if next(sentence.iter("t"), None) is None:
            continue
        lost = [name for name in sentence.attrib if name != "id"]
        for node in _nodes(sentence):
            if node.tag not in FIELDS and not is_phrase(node):
                report.note(_ELEMENTS, example=f"<{node.tag}> in {piece.label(index)}")
            elif not _KEPT.issuperset(node.attrib):
                lost += [name for name in node.attrib if name not in _KEPT]
        if lost:
            report.note(_ATTRIBUTES, len(lost), f"{lost[0]!s} in {piece.label(index)}")


def put_in_front(top: bytes, file: IO[bytes]) -> None:
    """Move the content of a file up in place: a second copy of a large body might not fit on the disk."""
    for start in reversed(range(0, file.seek(0, os.SEEK_END), _BLOCK)):
        file.seek(start)
        block = file.read(_BLOCK)
        file.seek(start + len(top))
        file.write(block)
    file.seek(0)
    file.write(top)
