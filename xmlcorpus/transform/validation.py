"""Check a corpus against the RELAX NG and Schematron schemas, slice by slice."""

from collections.abc import Iterator, Mapping
from copy import deepcopy
from dataclasses import dataclass
from typing import Any, cast

from lxml import etree, isoschematron  # type: ignore[attr-defined]

from xmlcorpus.formats.streams import PathArg, display_name
from xmlcorpus.formats.xmlstream import Element, Slice, line_of, read_slices
from xmlcorpus.model.errors import DataError
from xmlcorpus.model.report import Progress, Report, no_progress
from xmlcorpus.model.resources import shipped
from xmlcorpus.transform.functions import FIELDS, normalize

_SVRL = "{http://purl.oclc.org/dsdl/svrl}"
_LEAST_ATTRIBUTES: tuple[dict[str, str], ...] = ({}, {"f": "|", "h": ""}, {"f": "|", "h": "", "agr": "|"})


@dataclass(frozen=True)
class Problem:
    """A place where a file departs from the format."""

    path: str
    line: int
    message: str

    def __str__(self) -> str:
        return f"{self.path}:{self.line}: {self.message}"


def validate(
    source: PathArg, *, limit: int = 100, report: Report | None = None, progress: Progress = no_progress
) -> list[Problem]:
    """The first `limit` problems of a file, in the order of their lines: none if it is valid.

    Broken XML is a problem too, and the last one. A file that cannot be read is a `DataError`.
    """
    report = Report() if report is None else report
    name, schemas = display_name(source), _Schemas()
    problems: list[Problem] = []
    try:
        for piece in read_slices(source, size=200, report=report, progress=progress, stage="validating", strict=False):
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
    if not problems and not report.sentences:
        problems.append(Problem(name, 1, "holds no sentence <s>"))
    return problems


class _Schemas:
    def __init__(self) -> None:
        folder = shipped("dtd-free-schemas")
        self._grammar: Any = etree.RelaxNG(etree.fromstring((folder / "corpus.rng").read_bytes()))
        self._rules = isoschematron.Schematron(
            etree.fromstring((folder / "corpus.sch").read_bytes()), store_report=True
        )

    def check(self, piece: Slice) -> Iterator[tuple[int, str]]:
        def line(element: Element) -> int:
            return line_of(piece.originals.get(element, element))

        if not self._grammar.validate(piece.root):
            for element, message in list(self._misfits(piece)) or [(piece.root, "does not fit corpus.rng")]:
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
                why = "is no set of readings such as |Nom:M:Sg|Akk:N:Pl|" if name in needed else "is not allowed there"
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
