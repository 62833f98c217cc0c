"""Precision and recall of one parse against another of the same tokens."""

from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import Literal

from xmlcorpus.formats.streams import PathArg, display_name
from xmlcorpus.formats.xmlstream import Element, read_slices
from xmlcorpus.model.errors import DataError, UsageError, unknown
from xmlcorpus.model.report import Progress, Report, no_progress
from xmlcorpus.transform.functions import FIELDS, column, is_phrase

_CATEGORIES = ("np", "pp", "ap", "advp", "vc", "cl", *FIELDS)
_CONTEXT = 4

Span = tuple[int, int, str]
"""The first token, the one after the last, and the category. Tokens are counted through the whole file."""


@dataclass(frozen=True)
class Score:
    """Numbers of phrases. The ratios are percentages, and None where there is nothing to divide by."""

    gold: int
    parsed: int
    correct: int

    @property
    def precision(self) -> float | None:
        return 100 * self.correct / self.parsed if self.parsed else None

    @property
    def recall(self) -> float | None:
        return 100 * self.correct / self.gold if self.gold else None

    @property
    def f(self) -> float | None:
        return 200 * self.correct / (self.gold + self.parsed) if self.gold + self.parsed else None


@dataclass(frozen=True)
class Difference:
    """A phrase that only the gold file has (`missing`) or only the parse (`extra`), with the gold sentence's id."""

    kind: Literal["missing", "extra"]
    category: str
    sentence: str
    before: str
    words: str
    after: str


@dataclass(frozen=True)
class Evaluation:
    """`scores` has one entry for each category, and `total` is over them all."""

    scores: dict[str, Score]
    total: Score
    differences: list[Difference]
    report: Report


def evaluate(
    gold: PathArg,
    parsed: PathArg,
    *,
    categories: Collection[str] | None = None,
    limit: int = 1000,
    progress: Progress = no_progress,
) -> Evaluation:
    """Compare two XML files. A phrase is correct if the gold file has one of its category over the same tokens.

    The files must have the same words, but may cut sentences differently. The first `limit` differences are kept.
    """
    if str(gold) == str(parsed) == "-":
        raise UsageError("only one of the two files can be standard input")
    report = Report()
    sides = _Side(gold, report, progress), _Side(parsed, Report(), no_progress)
    counts: tuple[Counter[str], ...] = Counter(), Counter(), Counter()
    differences: list[Difference] = []
    met = set(_CATEGORIES)
    for ours, theirs in _aligned(*sides):
        met.update(span[2] for span in (*ours.spans, *theirs.spans))
        wanted, found = (
            Counter(span for span in stretch.spans if categories is None or span[2] in categories)
            for stretch in (ours, theirs)
        )
        for count, spans in zip(counts, (wanted, found, wanted & found), strict=True):
            count.update(span[2] for span in spans.elements())
        for span in sorted(((wanted - found) + (found - wanted)).elements(), key=lambda span: (span[0], -span[1])):
            if len(differences) < limit:
                differences.append(ours.difference("missing" if wanted[span] > found[span] else "extra", span))
            elif limit:
                report.note("differences that are counted but not listed; raise --limit to see them")
    for name in categories or ():
        if name not in met:
            raise UsageError(unknown("category", name, met))
    names = [name for name in (*_CATEGORIES, *sorted(met - set(_CATEGORIES))) if counts[0][name] + counts[1][name]]
    for name in names:
        if not counts[0][name]:
            report.note("categories that the gold file lacks; choose others with --categories", example=name)
    scores = {name: Score(*(count[name] for count in counts)) for name in names}
    return Evaluation(scores, Score(*(count.total() for count in counts)), differences, report)


@dataclass
class _Stretch:
    """Sentences that follow each other. `places` has the sentence and the element of each word."""

    start: int
    words: list[str] = field(default_factory=list)
    places: list[tuple[str, Element]] = field(default_factory=list)
    spans: list[Span] = field(default_factory=list)

    def take(self, element: Element, label: str) -> None:
        if element.tag == "t":
            self.words.append(column(element, 0))
            self.places.append((label, element))
            return
        first = len(self.words)
        for child in element:
            self.take(child, label)
        if len(self.words) > first and element.tag != "s" and (element.tag in _CATEGORIES or is_phrase(element)):
            self.spans.append((self.start + first, self.start + len(self.words), element.tag))

    def difference(self, kind: Literal["missing", "extra"], span: Span) -> Difference:
        first, stop = span[0] - self.start, span[1] - self.start
        cuts = (slice(max(first - _CONTEXT, 0), first), slice(first, stop), slice(stop, stop + _CONTEXT))
        return Difference(kind, span[2], self.places[first][0], *(" ".join(self.words[cut]) for cut in cuts))


class _Side:
    def __init__(self, path: PathArg, report: Report, progress: Progress) -> None:
        self.name = display_name(path)
        self.stretch = _Stretch(0)
        self._sentences = (
            (sentence, piece.label(index))
            for piece in read_slices(path, size=50, report=report, progress=progress, stage="comparing")
            for index, sentence in enumerate(piece.sentences)
        )

    def read_on(self) -> bool:
        """Take in the next sentence that has a token."""
        size = len(self.stretch.words)
        for sentence, label in self._sentences:
            self.stretch.take(sentence, label)
            if len(self.stretch.words) > size:
                return True
        return False

    def describe(self, index: int) -> str:
        if index >= len(self.stretch.words):
            return f"{self.name} has ended"
        label, token = self.stretch.places[index]
        return f"{self.name}:{token.sourceline} has '{self.stretch.words[index]}' in sentence {label}"


def _aligned(gold: _Side, parsed: _Side) -> Iterator[tuple[_Stretch, _Stretch]]:
    """The shortest stretches that end at the same token in both files."""
    while gold.read_on() | parsed.read_on():
        ours, theirs = gold.stretch, parsed.stretch
        checked = 0
        while True:
            common = min(len(ours.words), len(theirs.words))
            for index in range(checked, common):
                if ours.words[index] != theirs.words[index]:
                    raise _other_tokens(gold, parsed, index)
            checked = common
            if len(ours.words) == len(theirs.words):
                break
            if not (gold if len(ours.words) == common else parsed).read_on():
                raise _other_tokens(gold, parsed, common)
        yield ours, theirs
        gold.stretch, parsed.stretch = _Stretch(ours.start + common), _Stretch(ours.start + common)


def _other_tokens(gold: _Side, parsed: _Side, index: int) -> DataError:
    return DataError(
        f"the files differ at token {gold.stretch.start + index + 1}: {gold.describe(index)}, but "
        f"{parsed.describe(index)}; parse the gold file's own tokens, given as a vertical file"
    )
