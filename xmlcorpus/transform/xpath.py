"""One XPath over every sentence of a corpus."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from lxml import etree

from xmlcorpus.formats.streams import PathArg
from xmlcorpus.formats.xmlstream import Element, Slice, read_sentences
from xmlcorpus.model.errors import UsageError
from xmlcorpus.model.report import Progress, Report, no_progress
from xmlcorpus.transform.doubts import Doubts
from xmlcorpus.transform.expressions import Expression, as_text

_ABOVE = "hits above the sentence, each taken once if the expression held with one of its sentences alone"


@dataclass(frozen=True)
class Hit:
    """`value` is an lxml element, or a string, number or truth value. `text` is its words, or the value written out."""

    sentence: str
    text: str
    value: Any


def select(
    expression: str, source: PathArg, *, report: Report | None = None, progress: Progress = no_progress
) -> Iterator[Hit]:
    """The hits of an XPath (1.0 to 3.1) in each sentence, as the file is read.

    The sentence is the context, so `np` means its children and `//np` its NPs at any depth. A condition is a hit
    where it is true. Reasons to doubt the result are noted in `report` when the last hit has been taken.
    """
    found = _search(Expression(expression), source, Report() if report is None else report, progress)
    return (Hit(piece.label(), as_text(item), str(item) if isinstance(item, str) else item) for piece, item in found)


def count_hits(
    expression: str, source: PathArg, *, report: Report | None = None, progress: Progress = no_progress
) -> int:
    """The number of hits that `select` gives."""
    total = 0
    for _, item in _search(Expression(expression), source, Report() if report is None else report, progress):
        if isinstance(item, int | float) and not isinstance(item, bool):
            raise UsageError(
                f"'{expression}' gives numbers, and their count is not their sum; "
                "with --count, select what is to be counted, such as //np"
            )
        total += 1
    return total


def _search(expression: Expression, source: PathArg, report: Report, progress: Progress) -> Iterator[tuple[Slice, Any]]:
    doubts = Doubts(expression.text)
    seen: set[tuple[Element, str | None]] = set()
    for piece in read_sentences(source, report=report, progress=progress, stage="searching"):
        sentence = piece.sentences[0]
        result = expression(sentence)
        doubts.look_at(sentence, piece.root)
        for item in result if isinstance(result, list) else [result]:
            owner = item if isinstance(item, etree._Element) else getattr(item, "getparent", lambda: None)()
            if owner is None:
                if item is False or item == "":
                    continue
            elif owner is not sentence and next(owner.iterancestors("s"), None) is None:
                # A <text> stands above each of its sentences, and must not be counted with each.
                key = (piece.originals.get(owner, owner), getattr(item, "attrname", None))
                if key in seen:
                    continue
                seen.add(key)
                report.note(_ABOVE, example=f"<{owner.tag}>")
            yield piece, item
        if seen:
            seen = {key for key in seen if key[0] in piece.originals.values()}
    doubts.note(report)
