"""All that the tables say about one lemma."""

import json
import sqlite3
import unicodedata
from collections import Counter
from difflib import get_close_matches
from typing import Any, NamedTuple

import numpy as np

from xmlcorpus.model.errors import UsageError
from xmlcorpus.web import questions, replies
from xmlcorpus.web.answers import evidence, simple, tables
from xmlcorpus.web.answers.concordance import with_context
from xmlcorpus.web.answers.corpora import Opened
from xmlcorpus.web.answers.desk import Desk
from xmlcorpus.web.answers.evidence import FRAMES, RELATIONS, sure_slots

PAGE = 50
_FRAMES_SHOWN, _OPEN_FRAMES_SHOWN, _ROWS_SHOWN, _COLLOCATES_SHOWN, _SLOTS_SHOWN = 8, 3, 5, 15, 12
_FREQUENT = 40


class _Row(NamedTuple):
    value: str
    instances: int
    score: float | None
    logdice: float | None
    id: int

    @property
    def is_open(self) -> bool:
        return self.score is None and (self.value == "?" or "|" in self.value)


def profile(desk: Desk, question: questions.Profile) -> replies.WordProfile | replies.Download:
    opened, index = desk.corpus(question.corpus), desk.evidence
    lemma = unicodedata.normalize("NFC", question.lemma.strip())
    evidence.check_relation(question.relation, question.slot)
    found = {
        name: rows for name in RELATIONS if question.relation in ("", name) and (rows := _rows(index, lemma, name))
    }
    if found and not _with_slot(next(iter(found.values())), question.slot):
        raise UsageError(f"no frame of '{lemma}' surely has the slot '{question.slot}'")
    if question.format:
        if not found:
            raise UsageError(f"'{lemma}' has no profile")
        listed = [
            (lemma, name, row.value, row.instances, *("" if score is None else score for score in row[2:4]))
            for name, rows in found.items()
            for row in _with_slot(rows, question.slot)
        ]
        header = ["lemma", "relation", "value", "count", "log_likelihood", "logdice"]
        return tables.download("profile", question.format, header, listed)
    column = opened.corpus.columns.get("lemma")
    tokens = int(column.frequencies[column.lexicon.ids[lemma]]) if column and lemma in column.lexicon.ids else 0
    kinds = Counter[str]()
    for name, rows in found.items():
        kinds[name.partition("-")[0]] += sum(row.instances for row in rows)
    order = sorted(found, key=lambda name: -kinds[name.partition("-")[0]])
    return replies.WordProfile(
        corpus=opened.name,
        lemma=lemma,
        tokens=tokens,
        per_million=round(1e6 * tokens / opened.corpus.size, 2),
        sections=[_section(index, opened, name, found[name], question) for name in order],
        similar=_similar(index, lemma, bool(found)) if lemma else [],
        frequent={} if found else {kind: _frequent(index, kind) for kind in ("verb", "noun", "adjective")},
        warnings=evidence.caveats(desk, opened),
        missed=simple.missed_by_lemma(lemma, opened) if column else [],
    )


def _rows(index: sqlite3.Connection, lemma: str, relation: str) -> list[_Row]:
    query = """SELECT value, count, score, logdice, rowid FROM entry WHERE lemma = ? AND relation = ?
        ORDER BY score DESC, count DESC, value"""
    return list(map(_Row._make, index.execute(query, (lemma, relation))))


def _with_slot(rows: list[_Row], slot: str) -> list[_Row]:
    return [row for row in rows if slot in sure_slots(row.value)] if slot else rows


def _section(
    index: sqlite3.Connection, opened: Opened, relation: str, rows: list[_Row], question: questions.Profile
) -> replies.Section:
    slots = Counter[str]()
    for row in rows if relation == FRAMES else ():
        for slot in sure_slots(row.value):
            slots[slot] += row.instances
    rows = _with_slot(rows, question.slot)
    are_collocates = rows[0].logdice is not None
    if question.relation:
        shown = rows[(question.page - 1) * PAGE : question.page * PAGE]
    elif relation == FRAMES:
        shown = [row for row in rows if not row.is_open][:_FRAMES_SHOWN]
        shown += [row for row in rows if row.is_open][:_OPEN_FRAMES_SHOWN]
    else:
        likely = [row for row in rows if row.score is None or row.score >= 0] or rows
        shown = likely[: _COLLOCATES_SHOWN if are_collocates else _ROWS_SHOWN]
    with_examples = bool(question.relation) or not are_collocates
    return replies.Section(
        relation=relation,
        title=RELATIONS[relation],
        count=sum(row.instances for row in rows),
        rows=len(rows),
        entries=[_entry(index, opened, row, with_examples) for row in shown],
        slots=[replies.Frequency(value=slot, count=count) for slot, count in slots.most_common(_SLOTS_SHOWN)],
    )


def _entry(index: sqlite3.Connection, opened: Opened, row: _Row, with_example: bool) -> replies.Entry:
    details: dict[str, Any] = {}
    if with_example:
        query = "SELECT id, start, end, fillers FROM entry JOIN instance ON id = example WHERE entry.rowid = ?"
        [(id, start, end, fillers)] = index.execute(query, (row.id,))
        bounds = np.array([start], np.int32), np.array([end], np.int32)
        [details["example"]] = with_context(opened, *bounds, evidence.marks(index, [id]), None, opened.cited)
        details["fillers"] = {
            role: [replies.Frequency(value=value, count=count) for value, count in pairs]
            for role, pairs in json.loads(fillers).items()
        }
    return replies.Entry(
        value=row.value,
        count=row.instances,
        log_likelihood=row.score,
        logdice=row.logdice,
        is_open=row.is_open,
        **details,
    )


def _similar(index: sqlite3.Connection, lemma: str, has_profile: bool) -> list[str]:
    """Other spellings in any case, and if there is no profile, the nearest lemmas."""
    folded = lemma.casefold()
    query = "SELECT lemma FROM headword WHERE folded >= ? AND folded <= ? GROUP BY lemma ORDER BY sum(count) DESC, 1"
    found = [other for (other,) in index.execute(query, (folded, folded)) if other != lemma]
    if not has_profile:
        near = [other for (other,) in index.execute(query + " LIMIT 3000", (folded[:2], folded[:2] + "\uffff"))]
        found += [other for other in get_close_matches(lemma, near, 8, 0.7) if other != lemma]
    return list(dict.fromkeys(found))


def _frequent(index: sqlite3.Connection, kind: str) -> list[str]:
    rows = index.execute("SELECT lemma FROM headword WHERE kind = ? ORDER BY rowid LIMIT ?", (kind, 2 * _FREQUENT))
    return [lemma for (lemma,) in rows if lemma.isalpha()][:_FREQUENT]
