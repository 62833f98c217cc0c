"""Lines in an order, with their context."""

from collections.abc import Sequence

import numpy as np

from xmlcorpus.cqp.results.sampling import Random
from xmlcorpus.cqp.results.sorting import Key
from xmlcorpus.model.corpus import Ints
from xmlcorpus.model.errors import UsageError, unknown
from xmlcorpus.web import questions, replies
from xmlcorpus.web.answers import evidence, tables
from xmlcorpus.web.answers.corpora import Opened, natural
from xmlcorpus.web.answers.desk import Desk
from xmlcorpus.web.answers.selection import Lines, select
from xmlcorpus.web.answers.values import field_of

LONGEST_MATCH = 300
SENTENCE_REACH = 100
_FIELDS = {
    "left": "match[-1] .. match[-3] word %cd",
    "match": "word %cd",
    "right": "matchend[1] .. matchend[3] word %cd",
}


def search(desk: Desk, question: questions.Search) -> replies.Concordance | replies.Download:
    lines = select(desk, question)
    opened, result = lines.opened, lines.result
    rows = _rows(lines, question, tables.window(question, len(lines)))
    starts, ends = result.starts[rows], result.ends[rows]
    if lines.instances is not None:
        marks = evidence.marks(desk.evidence, lines.instances[rows].tolist())
    else:
        anchors = zip(*(result.positions(name)[rows].tolist() for name in ("target", "keyword")), strict=True)
        marks = [
            [
                replies.Mark(role=role, start=n, end=n)
                for role, n in zip(("target", "keyword"), two, strict=True)
                if n >= 0
            ]
            for two in anchors
        ]
    whole = question.view == "sentence" or (question.view == "auto" and lines.instances is not None)
    cited = list(dict.fromkeys([*opened.cited, *(n for n in opened.metadata if question.format or n == question.sort)]))
    shown = with_context(opened, starts, ends, marks, None if whole else question.context, cited)
    if question.format:
        header = ["start", "end", *cited, "left", "match", "right", "spans"]
        return tables.download("concordance", question.format, header, map(_row, shown))
    return replies.Concordance(**lines.summary(), rows=len(lines), lines=shown)


def with_context(
    opened: Opened,
    starts: Ints,
    ends: Ints,
    marks: Sequence[list[replies.Mark]],
    context: int | None,
    cited: Sequence[str] = (),
) -> list[replies.Line]:
    """A `context` of None is the sentence."""
    if context is None:
        firsts, lasts = opened.sentence_bounds(starts, ends, SENTENCE_REACH if opened.sentence else 20)
    else:
        firsts, lasts = (
            np.maximum(starts - context, 0),
            np.minimum(ends.astype(np.int64) + context, opened.corpus.size - 1),
        )
    lasts = np.where(ends - starts >= LONGEST_MATCH, starts + LONGEST_MATCH - 1, lasts)
    values = [opened.attribute(name).texts(starts) for name in cited]
    bounds = zip(starts.tolist(), ends.tolist(), firsts.tolist(), lasts.tolist(), strict=True)
    return [
        replies.Line(
            start=start,
            end=end,
            first=first,
            words=opened.words(first, last),
            marks=marks[n],
            reference={name: column[n] for name, column in zip(cited, values, strict=True)},
        )
        for n, (start, end, first, last) in enumerate(bounds)
    ]


def _row(line: replies.Line) -> tuple[str | int, ...]:
    start, stop = line.start - line.first, line.end + 1 - line.first
    match = line.words[start:stop] + ["…"] * (stop > len(line.words))
    spans = " ".join(f"{mark.role}={mark.start}-{mark.end}" for mark in line.marks)
    texts = (" ".join(words) for words in (line.words[:start], match, line.words[stop:]))
    return (line.start, line.end, *line.reference.values(), *texts, spans)


def _rows(lines: Lines, question: questions.Search, page: slice) -> Ints:
    sort, order = question.sort, None
    if sort in _FIELDS:
        order = Key(lines.opened.corpus, lines.result, field_of(_FIELDS[sort])).sorted()[0]
    elif sort == "random":
        order = Random(question.seed).order(len(lines))
    elif sort in (*lines.opened.metadata, *lines.opened.cited):
        values, numbers = lines.opened.attribute(sort).distinct(lines.result.starts)
        ranks = np.argsort(sorted(range(len(values)), key=lambda n: natural(values[n])))
        order = np.argsort(ranks[numbers], kind="stable")
    elif sort != "position":
        raise UsageError(unknown("order", sort, ["position", *_FIELDS, "random", *lines.opened.metadata]))
    rows = np.arange(page.start, page.stop)
    rows = len(lines) - 1 - rows if question.descending else rows
    return rows if order is None else order[rows]
