"""Check a corpus against the RELAX NG and Schematron schemas, slice by slice."""

import sqlite3
from collections.abc import Iterator, Mapping
from copy import deepcopy
from dataclasses import dataclass
from itertools import combinations
from typing import Any, cast

from lxml import etree, isoschematron  # type: ignore[attr-defined]

from xmlcorpus.formats.streams import PathArg, display_name
from xmlcorpus.formats.xmlstream import Element, Slice, line_of, read_slices
from xmlcorpus.model.errors import DataError
from xmlcorpus.model.report import Progress, Report
from xmlcorpus.model.resources import shipped
from xmlcorpus.transform.functions import FIELDS, normalize

_SVRL = "{http://purl.oclc.org/dsdl/svrl}"
_FILLERS = (("f", "|"), ("h", ""), ("agr", "|"))
_LEAST_ATTRIBUTES = [dict(some) for size in range(4) for some in combinations(_FILLERS, size)]
_WHY_NOT = {
    "agr": "is no set of readings such as |Nom:M:Sg|Akk:N:Pl|",
    "f": "is no set of the features that the grammar gives it; for a changed grammar, see --grammar",
}


@dataclass(frozen=True)
class Problem:
    """A place where a file departs from the format."""

    path: str
    line: int
    message: str

    def __str__(self) -> str:
        return f"{self.path}:{self.line}: {self.message}"


def find_problems(source: PathArg, schema: Element, limit: int, report: Report, progress: Progress) -> list[Problem]:
    """`schema` is the RELAX NG schema."""
    name, schemas = display_name(source), _Schemas(schema)
    problems: list[Problem] = []
    ids = _Ids(report)
    try:
        for piece in read_slices(source, size=100, report=report, progress=progress, stage="validating", strict=False):
            ids.check(piece)
            found = (Problem(name, line, message) for line, message in schemas.check(piece))
            # An element that spans slices is checked with each of them.
            problems += sorted(set(found).difference(problems), key=lambda problem: (problem.line, problem.message))
            if len(problems) > max(limit, 1):
                report.note("problems after which checking stopped; raise --limit to see more", max(limit, 1))
                return problems[: max(limit, 1)]
    except DataError as error:
        if error.line is None:
            raise
        problems.append(Problem(name, error.line, error.message))
    finally:
        ids.close()
    if not problems and not report.sentences:
        problems.append(Problem(name, 1, "holds no sentence <s>"))
    return problems


class _Ids:
    """Notes repeated sentence ids. They are no fault of the format, since `parse` keeps the ids that it is given."""

    def __init__(self, report: Report) -> None:
        self._report = report
        # A temporary database moves to disk as it grows, so memory does not.
        self._seen = sqlite3.connect("")
        self._seen.execute("CREATE TABLE ids (id TEXT PRIMARY KEY, line INTEGER) WITHOUT ROWID")

    def check(self, piece: Slice) -> None:
        try:
            for sentence in piece.sentences:
                name, line = sentence.get("id"), line_of(sentence)
                if name and not self._seen.execute("INSERT OR IGNORE INTO ids VALUES (?, ?)", (name, line)).rowcount:
                    [earlier] = self._seen.execute("SELECT line FROM ids WHERE id = ?", (name,)).fetchone()
                    what = "repeated sentence ids, by which no example can be cited; make them unique"
                    self._report.note(what, example=f"'{name}' on lines {earlier} and {line}")
        except sqlite3.OperationalError as error:
            raise DataError(f"the sentence ids cannot be stored: {error}; set TMPDIR to a folder with room") from None

    def close(self) -> None:
        self._seen.close()


class _Schemas:
    def __init__(self, schema: Element) -> None:
        folder = shipped("dtd-free-schemas")
        self._grammar: Any = etree.RelaxNG(schema)
        self._rules = isoschematron.Schematron(
            etree.fromstring((folder / "corpus.sch").read_bytes()), store_report=True
        )

    def check(self, piece: Slice) -> Iterator[tuple[int, str]]:
        def line(element: Element) -> int:
            return line_of(piece.originals.get(element, element))

        if not self._grammar.validate(piece.root):
            for element, message in list(self._misfits(piece)) or [(piece.root, "does not fit the RELAX NG schema")]:
                yield line(element), message
        if not self._rules.validate(piece.root.getroottree()):
            for failure in self._rules.validation_report.iter(f"{_SVRL}failed-assert"):
                places: Any = piece.root.xpath(failure.get("location"))
                yield line(places[0] if places else piece.root), normalize(failure.findtext(f"{_SVRL}text"))

    # libxml2 stops at the first misfit, and calls any of them "Expecting element corpus". So the schema is asked
    # about ever smaller parts, until the one at fault is left.

    def _misfits(self, piece: Slice) -> Iterator[tuple[Element, str]]:
        if piece.root.tag not in ("corpus", "s"):
            yield piece.root, f"the root is <{piece.root.tag}>; it must be <corpus>, or one <s>"
        above = [piece.root]
        for element in above:
            if element.tag == "t":
                yield element, "a token <t> stands outside any sentence; put it into an <s>"
            elif element.tag != "s":
                above.extend(element)
                yield from _loose_text(element)
            elif not self._grammar.validate(element):
                yield from self._faults(element)

    def _faults(self, element: Element) -> Iterator[tuple[Element, str]]:
        if element.tag == "t":
            yield element, "a token <t> must hold one <a> with plain text for each column, and nothing else"
            return
        if element.tag != "a":
            yield from _loose_text(element)
        if element.tag != "s" or next(element.iterancestors("s"), None) is not None:
            yield from ((element, message) for message in self._start_tag_faults(element))
        if not len(element) and element.tag in ("s", *FIELDS):
            yield element, f"<{element.tag}> has no token"
        for child in element if element.tag != "a" else ():
            if not self._fits(deepcopy(child)):
                yield from self._faults(child)

    def _start_tag_faults(self, element: Element) -> Iterator[str]:
        def fits(attributes: Mapping[str, str]) -> bool:
            shell = etree.Element(element.tag, dict(attributes))
            etree.SubElement(etree.SubElement(shell, "t"), "a")
            return self._fits(shell)

        needed = next((attributes for attributes in _LEAST_ATTRIBUTES if fits(attributes)), None)
        if needed is None:
            yield f"<{element.tag}> may not stand in <{cast(Element, element.getparent()).tag}>"
            return
        yield from (f"<{element.tag}> lacks the attribute {name}" for name in needed if element.get(name) is None)
        for name, value in cast(Mapping[str, str], element.attrib).items():
            if not fits({**needed, name: value}):
                why = _WHY_NOT[name] if name in needed else "is not allowed there"
                yield f'{name}="{value}" of <{element.tag}> {why}'

    def _fits(self, part: Element) -> bool:
        sentence = etree.Element("s")
        sentence.append(part)
        part.tail = None
        return bool(self._grammar.validate(sentence))


def _loose_text(element: Element) -> Iterator[tuple[Element, str]]:
    for place, text in ((element, element.text), *((child, child.tail) for child in element)):
        if text and normalize(text):
            yield place, f"the text '{normalize(text)[:30]}' in <{element.tag}> belongs to no token <t><a>…</a></t>"
