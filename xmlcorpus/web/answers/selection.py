"""The lines that a question is about: matches or evidence, and then its filters."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from xmlcorpus.cqp.results.queries import answer
from xmlcorpus.cqp.results.result import Result
from xmlcorpus.cqp.search import HARD_BOUNDARY
from xmlcorpus.model.corpus import Bools, Ints
from xmlcorpus.model.errors import QueryError, UsageError
from xmlcorpus.web import questions
from xmlcorpus.web.answers import evidence, simple
from xmlcorpus.web.answers.corpora import Opened
from xmlcorpus.web.answers.desk import Desk
from xmlcorpus.web.answers.metadata import Restriction, pair
from xmlcorpus.web.answers.values import Values

_MOST_REMEMBERED = 8
_MOST_REMEMBERED_HITS = 2_000_000


@dataclass(frozen=True)
class Lines:
    opened: Opened
    result: Result
    restriction: Restriction
    cqp: str
    warnings: list[str]
    instances: Ints | None = None
    """For evidence, the id of each line in the index."""

    def __len__(self) -> int:
        return len(self.result)

    def only(self, kept: Bools) -> "Lines":
        return replace(
            self, result=self.result.only(kept), instances=None if self.instances is None else self.instances[kept]
        )

    def summary(self) -> dict[str, Any]:
        """The fields of `Found`, but for `rows`."""
        size = self.restriction.size
        return {
            "corpus": self.opened.name,
            "cqp": self.cqp,
            "hits": len(self),
            "tokens": size,
            "warnings": self.warnings,
        }

    def neighbours(self, left: int, right: int) -> Iterator[tuple[Ints, Ints]]:
        """For each distance, the lines that have a token there within their sentence and text, and its position."""
        starts, ends = self.result.starts, self.result.ends
        first, last = self.opened.sentence_bounds(starts, ends, max(left, right))
        for distance in range(1, left + 1):
            rows = np.flatnonzero(starts - distance >= first)
            yield rows, starts[rows] - distance
        for distance in range(1, right + 1):
            rows = np.flatnonzero(ends <= last - distance)
            yield rows, ends[rows] + distance


def select(desk: Desk, question: questions.Selection) -> Lines:
    opened = desk.corpus(question.corpus)
    key = question.model_dump_json(include=set(questions.Selection.model_fields))
    if key not in desk.recent:
        lines = _found(desk, opened, question)
        if lines.restriction:
            lines = lines.only(lines.restriction.holds(lines.result.starts))
        for condition in filter(None, question.keep):
            field, value = pair(condition, "match lemma=Haus")
            lines = lines.only(Values(opened, lines.result, field).equal(value))
        for condition in filter(None, question.near):
            lines = _with_neighbour(lines, *pair(condition, "lemma,5,5=Haus"))
        desk.recent[key] = lines
    desk.recent.move_to_end(key)
    while len(desk.recent) > _MOST_REMEMBERED or (
        len(desk.recent) > 1 and sum(map(len, desk.recent.values())) > _MOST_REMEMBERED_HITS
    ):
        desk.recent.popitem(last=False)
    return desk.recent[key]


def _found(desk: Desk, opened: Opened, question: questions.Selection) -> Lines:
    restriction = Restriction(opened, question.meta)
    if question.lemma or question.relation or question.value or question.slot or question.filler:
        if question.q or not (question.lemma and question.relation):
            raise UsageError("give either q, or the lemma and the relation of a profile")
        ids, starts, ends = evidence.instances(desk.evidence, question)
        return Lines(opened, Result(starts, ends), restriction, "", evidence.caveats(desk, opened), ids)
    if not question.q.strip():
        raise UsageError("there is nothing to search for; give a word or a query as q")
    text = simple.as_cqp(question, opened)
    try:
        result, warnings = answer(opened.corpus, simple.parsed(text), "standard", HARD_BOUNDARY)
    except QueryError as error:
        raise error if simple.is_cqp(question) else UsageError(error.message) from None
    return Lines(opened, result, restriction, text, warnings + simple.hints(question, opened, len(result)))


def _with_neighbour(lines: Lines, where: str, value: str) -> Lines:
    name, *reach = where.split(",")
    if name not in lines.opened.corpus.columns or len(reach) != 2 or not set(reach) <= set(map(str, range(21))):
        raise UsageError(f"'{where}' is no window; write a column and two numbers up to 20, as in lemma,5,5=Haus")
    column, kept = lines.opened.corpus.columns[name], np.zeros(len(lines), np.bool_)
    for rows, positions in lines.neighbours(*map(int, reach)):
        kept[rows[column.ids[positions] == column.lexicon.ids.get(value, -1)]] = True
    return lines.only(kept)
