"""The instances behind a count of a profile."""

import sqlite3
from collections.abc import Sequence

import numpy as np

from xmlcorpus.extract.index import needle, parts_of
from xmlcorpus.model.corpus import Ints
from xmlcorpus.model.errors import UsageError, unknown
from xmlcorpus.web import questions, replies
from xmlcorpus.web.answers.corpora import Opened
from xmlcorpus.web.answers.desk import Desk
from xmlcorpus.web.answers.metadata import pair

_PLUS = "; in a URL, write + as %2B"
FRAMES = "verb-frames"
RELATIONS = {
    FRAMES: "Frames",
    "verb-prepositions": "Prepositions of the verb",
    "verb-objects": "Objects",
    "noun-prepositions": "Prepositions of the noun",
    "noun-clauses": "Clauses of the noun",
    "noun-adjectives": "Adjectives",
    "noun-verbs": "Object of",
    "noun-genitives": "Genitives",
    "noun-heads": "Genitive of",
    "adjective-prepositions": "Prepositions of the adjective",
    "adjective-clauses": "Clauses of the adjective",
    "adjective-nouns": "Nouns",
}


def check_relation(relation: str, slot: str) -> None:
    if relation and relation not in RELATIONS:
        raise UsageError(unknown("relation", relation, RELATIONS))
    if slot and relation != FRAMES:
        raise UsageError(f"slot goes with relation={FRAMES}")


def caveats(desk: Desk, opened: Opened) -> list[str]:
    """Why the counts of a profile are not those of a whole analysis."""
    source, found = opened.source, []
    if "cl" not in source.entry.structures:
        found.append("this corpus has no clauses, so frames are missing and other counts may be too low")
    if not source.xml and desk.file != source.evidence:
        found += source.too_deep("counts may be too low")
    return found


def sure_slots(frame: str) -> list[str]:
    """Those that every alternative has."""
    first, *others = (alternative.split("+") for alternative in frame.split("|"))
    return [slot for slot in dict.fromkeys(first) if slot != "?" and all(slot in other for other in others)]


def instances(index: sqlite3.Connection, question: questions.Selection) -> tuple[Ints, Ints, Ints]:
    """Their ids, starts and ends, in the order of the corpus."""
    check_relation(question.relation, question.slot)
    entries = index.execute(
        "SELECT value, first, count FROM entry WHERE lemma = ?1 AND relation = ?2"
        + " AND value = ?3" * bool(question.value),
        (question.lemma, question.relation, *filter(None, [question.value])),
    ).fetchall()
    if not entries:
        what = f"row '{question.value}' in {question.relation}" if question.value else question.relation
        raise UsageError(f"the profile of '{question.lemma}' has no {what}{_PLUS * (' ' in question.value)}")
    wanted = [needle(*pair(question.filler, "acc=Frage"))] if question.filler else []
    query = "SELECT id, start, end FROM instance WHERE id >= ? AND id < ?" + " AND instr(parts, ?)" * len(wanted)
    rows: list[tuple[int, int, int]] = []
    for value, first, count in entries:
        if not question.slot or question.slot in sure_slots(value):
            rows += index.execute(query, (first, first + count, *wanted))
    if not rows:
        what = " and ".join(
            f"the {name} '{value}'" for name in ("slot", "filler") if (value := getattr(question, name))
        )
        raise UsageError(f"the profile of '{question.lemma}' has no such line with {what}")
    ids, starts, ends = np.array(rows, np.int64).reshape(-1, 3).T
    order = np.lexsort((ids, ends, starts))
    return ids[order], starts[order].astype(np.int32), ends[order].astype(np.int32)


def marks(index: sqlite3.Connection, ids: Sequence[int]) -> list[list[replies.Mark]]:
    found = []
    for id in ids:
        [(start, parts)] = index.execute("SELECT start, parts FROM instance WHERE id = ?", (id,))
        found.append([replies.Mark(role=part.role, start=part.start, end=part.end) for part in parts_of(parts, start)])
    return found
