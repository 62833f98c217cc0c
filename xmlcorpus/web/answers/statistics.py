"""Lines counted: by a value, over the metadata, and by the words near them."""

from dataclasses import replace

import numpy as np

from xmlcorpus.extract.scores import log_dice, log_likelihood
from xmlcorpus.model.corpus import Bools, Column, Ints
from xmlcorpus.model.errors import UsageError, unknown
from xmlcorpus.web import questions, replies
from xmlcorpus.web.answers import tables
from xmlcorpus.web.answers.corpora import natural
from xmlcorpus.web.answers.desk import Desk
from xmlcorpus.web.answers.selection import Lines, select
from xmlcorpus.web.answers.values import Values

_TOKENS_AT_ONCE = 1 << 22


def frequencies(desk: Desk, question: questions.Frequencies) -> replies.FrequencyList | replies.Download:
    lines = select(desk, question)
    opened, name = lines.opened, question.by.removesuffix("*")
    opened.attribute(name)
    # A region has one value, not one for each token.
    anchor = question.at or ("match" if question.by in opened.valued else "")
    field = " ".join(filter(None, [anchor, question.by, "%c" * question.fold_case]))
    if len(opened.at_all_levels(question.by)) > 1:
        note = f"{name} is the value of the outermost region; {name}* is that of the smallest one around the hit"
        lines = replace(lines, warnings=[*lines.warnings, note])
    values = Values(opened, lines.result, field)
    numbers, counts = values.ranked()
    page = tables.window(question, len(counts))
    rows = list(zip(values.texts(numbers[page]), counts[page].tolist(), strict=True))
    if question.format:
        return tables.download("frequencies", question.format, [field, "count"], rows)
    items = [replies.Frequency(value=value, count=count) for value, count in rows]
    return replies.FrequencyList(**lines.summary(), rows=len(counts), field=field, items=items)


def distribution(desk: Desk, question: questions.Distribution) -> replies.DistributionList | replies.Download:
    lines = select(desk, question)
    opened = lines.opened
    if not opened.metadata:
        raise UsageError("this corpus has no metadata")
    by = question.by or min(
        opened.metadata, key=lambda name: (len(opened.values_of(name)) < 2, len(opened.values_of(name)))
    )
    lines.restriction.check(by)
    values = [*opened.values_of(by), ""]

    def places(positions: Ints) -> Ints:
        ids = opened.attribute(by).ids(positions)
        return np.where(ids < 0, values.index(""), ids)

    starts, lengths, inside = lines.restriction.stretches(by)
    sizes = np.bincount(places(starts[inside]), lengths[inside], len(values)).astype(np.int64).tolist()
    hits = np.bincount(places(lines.result.starts), minlength=len(values)).tolist()
    rows = [
        (value, n, size, round(1e6 * n / size, 2)) for value, n, size in zip(values, hits, sizes, strict=True) if size
    ]
    rows.sort(key=lambda row: (not row[0], natural(row[0])))
    if question.sort != "value":
        rows.sort(key=lambda row: -(row[1] if question.sort == "count" else row[1] / row[2]))
    shown = rows[tables.window(question, len(rows))]
    if question.format:
        return tables.download("distribution", question.format, [by, "count", "tokens", "per_million"], shown)
    items = [replies.Share(value=value, count=n, tokens=size, per_million=share) for value, n, size, share in shown]
    return replies.DistributionList(**lines.summary(), rows=len(rows), by=by, items=items)


def collocates(desk: Desk, question: questions.Collocates) -> replies.CollocateList | replies.Download:
    """A token counts once, however many hits it is near, and the tokens of the hits count nowhere."""
    lines = select(desk, question)
    columns = lines.opened.corpus.columns
    by = question.by or ("lemma" if "lemma" in columns else "word")
    if by not in columns:
        raise UsageError(unknown("column", by, columns))
    column, outside = columns[by], _outside(lines)
    near = np.zeros(len(outside), np.bool_)
    for _, positions in lines.neighbours(question.left, question.right):
        near[positions] = True
    together = _tally(column, near & outside)
    anywhere = column.frequencies - _tally(column, ~outside)
    window, total = int(together.sum()), int(anywhere.sum())
    ids = np.flatnonzero(together >= question.min_near)
    scored = [
        (n, both, own, round(log_likelihood(both, window, own, total), 2), round(log_dice(both, len(lines), own, 0), 2))
        for n, both, own in zip(ids.tolist(), together[ids].tolist(), anywhere[ids].tolist(), strict=True)
    ]
    place = {"tokens_near": 1, "log_likelihood": 3, "logdice": 4}[question.sort]
    scored.sort(key=lambda row: (-row[place], -row[1], column.lexicon.strings[row[0]]))
    shown = scored[tables.window(question, len(scored))]
    counts = _lines_with(lines, column, [row[0] for row in shown], question)
    rows = [(column.lexicon.strings[row[0]], count, *row[1:]) for row, count in zip(shown, counts, strict=True)]
    names = list(replies.Collocate.model_fields)
    if question.format:
        return tables.download("collocates", question.format, [by, *names[1:]], rows)
    items = [replies.Collocate.model_validate(dict(zip(names, row, strict=True))) for row in rows]
    return replies.CollocateList(**lines.summary(), rows=len(scored), by=by, items=items)


def _outside(lines: Lines) -> Bools:
    """The tokens of the selected part of the corpus that lie in no hit."""
    starts, reach = lines.result.starts, np.maximum.accumulate(lines.result.ends) + 1
    # Overlapping hits are cut so that they follow each other.
    starts = np.maximum(starts, np.concatenate([[0], reach[:-1]])[: len(starts)])
    edges = np.concatenate([[0], np.column_stack([starts, reach]).ravel(), [lines.opened.corpus.size]])
    outside: Bools = np.repeat(np.arange(len(edges) - 1) % 2 == 0, np.diff(edges))
    return outside & lines.restriction.mask() if lines.restriction else outside


def _tally(column: Column, chosen: Bools) -> Ints:
    counts = np.zeros(len(column.lexicon), np.int64)
    for start in range(0, len(chosen), _TOKENS_AT_ONCE):
        part = slice(start, start + _TOKENS_AT_ONCE)
        counts += np.bincount(column.ids[part][chosen[part]], minlength=len(counts))
    return counts


def _lines_with(lines: Lines, column: Column, ids: list[int], question: questions.Collocates) -> list[int]:
    places = np.full(len(column.lexicon), -1, np.int64)
    places[ids] = np.arange(len(ids))
    pairs = [np.empty(0, np.int64)]
    for rows, positions in lines.neighbours(question.left, question.right):
        found = places[column.ids[positions]]
        pairs.append((found << 32 | rows)[found >= 0])
    ordered = np.sort(np.concatenate(pairs))
    counts: list[int] = np.bincount(ordered[np.diff(ordered, prepend=-1) != 0] >> 32, minlength=len(ids)).tolist()
    return counts
