"""The evidence of the built-in tables by lemma, in an SQLite file, so that a count leads to its instances at once.

`entry` lists each row of a table under its lemmas. Its instances are `count` rows of `instance`, from `first`.
"""

import json
import sqlite3
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any, NamedTuple

from xmlcorpus.extract.counting import Row
from xmlcorpus.extract.extractor import Extractor, Instance
from xmlcorpus.extract.sentences import Sentence
from xmlcorpus.formats.xmlstream import Element

FORMAT_VERSION = 1
PRONOUN = "(pronoun)"
FILLERS_KEPT = 6
TABLES = (
    *("verb-frames", "verb-prepositions", "adjective-prepositions", "noun-prepositions"),
    *("adjective-clauses", "noun-clauses", "collocations"),
)
# A collocation is listed under both its words.
_SIDES = {
    "adjective-noun": ("noun-adjectives", "adjective-nouns"),
    "verb-object": ("noun-verbs", "verb-objects"),
    "genitive": ("noun-genitives", "noun-heads"),
}
_HEADWORDS = frozenset({"verb", "noun", "adjective", "collocate"})
# No XML can hold these characters.
_PART, _FIELD = "\x01", "\x02"
_AT_ONCE = 5000
_HIDDEN_SLOT = 6


class Part(NamedTuple):
    """A marked stretch of an instance, with the lemma of its head if it is a phrase."""

    role: str
    filler: str
    start: int
    end: int


def parts_of(text: str, start: int) -> list[Part]:
    fields = (part.split(_FIELD) for part in text.split(_PART)[1:])
    return [Part(role, filler, start + int(first), start + int(last)) for role, filler, first, last in fields]


def needle(role: str, filler: str) -> str:
    """What the `parts` of an instance hold if that lemma fills that role."""
    return f"{_PART}{role}{_FIELD}{filler}{_FIELD}"


def _filler(role: str, node: Element) -> str:
    if role in _HEADWORDS or node.tag not in ("np", "pp", "ap", "advp"):
        return ""
    if node.tag == "pp":
        node = next(node.iter("np"), node)
    if node.tag == "np" and "|pron|" in node.get("f", ""):
        return PRONOUN
    return node.get("h", "")


class IndexWriter:
    def __init__(self, path: Path) -> None:
        self._store = sqlite3.connect(path)
        self._store.executescript("""
            PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA temp_store = FILE;
            CREATE TABLE meta (key TEXT PRIMARY KEY, value);
            CREATE TABLE instance (id INTEGER PRIMARY KEY, start INTEGER, end INTEGER, parts TEXT);
            CREATE TABLE entry (lemma TEXT, relation TEXT, value TEXT, count INTEGER, score REAL, logdice REAL,
                first INTEGER, example INTEGER, fillers TEXT);
            CREATE TEMP TABLE found (cells TEXT, penalty INTEGER, start INTEGER, end INTEGER, parts TEXT);
        """)
        self._waiting: list[tuple[Any, ...]] = []
        self._instances = 0

    def close(self) -> None:
        self._store.close()

    def add(self, extractor: Extractor, instances: Sequence[Instance], sentence: Sentence) -> None:
        if extractor.name not in TABLES:
            return
        for instance in instances:
            marks = sentence.spans(extractor.marks(instance, sentence.element))
            start = marks[0][1] if marks else sentence.start
            end = max((mark[2] for mark in marks), default=sentence.start + len(sentence.tokens) - 1)
            parts = "".join(
                [f"{needle(role, _filler(role, node))}{a - start}{_FIELD}{b - start}" for role, a, b, node in marks]
            )
            # An example should show every slot of its frame beyond doubt, the subject too.
            hidden = instance[0][1].count("+") + 1 - sum(m[0] not in _HEADWORDS and "|" not in m[0] for m in marks)
            penalty = sentence.cited[0] + _HIDDEN_SLOT * max(hidden, 0)
            self._waiting.append((_PART.join((extractor.name, *instance[0])), penalty, start, end, parts))
        if len(self._waiting) >= _AT_ONCE:
            self._flush()

    def _flush(self) -> None:
        self._store.executemany("INSERT INTO found VALUES (?, ?, ?, ?, ?)", self._waiting)
        self._waiting.clear()

    def passing(self, extractor: Extractor, rows: Iterable[Row]) -> Iterator[Row]:
        """The finished rows of a table, which are entered on their way."""
        self._flush()
        self._store.execute("CREATE INDEX IF NOT EXISTS temp.by_cells ON found (cells)")
        width, measures = len(extractor.columns), len(extractor.measures)
        for row in rows:
            if extractor.name in TABLES:
                scores = (*row[width + 1 : width + 1 + measures], None, None)[:2]
                self._enter(extractor.name, [str(cell) for cell in row[:width]], scores)
            yield row

    def _enter(self, table: str, cells: list[str], scores: tuple[object, ...]) -> None:
        first, best = self._instances, (1 << 62, 0)
        fillers = Counter[tuple[str, str]]()

        def instances() -> Iterator[tuple[int, int, int, str]]:
            nonlocal best
            query = "SELECT penalty, start, end, parts FROM found WHERE cells = ? ORDER BY rowid"
            for penalty, start, end, parts in self._store.execute(query, (_PART.join((table, *cells)),)):
                best = min(best, (penalty, self._instances))
                if table != "collocations":
                    fillers.update({part[:2] for part in parts_of(parts, start) if part.filler})
                yield self._instances, start, end, parts
                self._instances += 1

        self._store.executemany("INSERT INTO instance VALUES (?, ?, ?, ?)", instances())
        top: dict[str, list[tuple[str, int]]] = {}
        for (role, filler), count in sorted(fillers.items(), key=lambda item: (-item[1], item[0])):
            if count > 1 and len(top.setdefault(role, [])) < FILLERS_KEPT:
                top[role].append((filler, count))
        rest = (self._instances - first, *scores, first, best[1], json.dumps(top, ensure_ascii=False))
        if table == "collocations":
            listed = [(cells[0], _SIDES[cells[1]][0], cells[2]), (cells[2], _SIDES[cells[1]][1], cells[0])]
        else:
            listed = [(cells[0], table, ".".join(filter(None, [cells[1], *(c.replace("|", "/") for c in cells[2:])])))]
        self._store.executemany(
            "INSERT INTO entry VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", [(*key, *rest) for key in listed]
        )

    def finish(self, tokens: int, source_bytes: int) -> None:
        """The two sizes tell later whether the index still belongs to its corpus."""
        self._store.create_function("fold", 1, str.casefold, deterministic=True)
        self._store.executescript("""
            CREATE INDEX by_lemma ON entry (lemma, relation, value);
            CREATE TABLE headword AS
                SELECT lemma, fold(lemma) AS folded, substr(relation, 1, instr(relation, '-') - 1) AS kind,
                    sum(count) AS count
                FROM entry GROUP BY lemma, kind ORDER BY kind, count DESC, lemma;
            CREATE INDEX by_letters ON headword (folded);
            CREATE INDEX by_kind ON headword (kind);
        """)
        meta = {"format_version": FORMAT_VERSION, "tokens": tokens, "source_bytes": source_bytes}
        self._store.executemany("INSERT INTO meta VALUES (?, ?)", meta.items())
        self._store.commit()


def open_index(path: Path) -> sqlite3.Connection:
    return sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro&immutable=1", uri=True)


def is_current(path: Path, tokens: int, source: Path | None) -> bool:
    """An index is derived data: one that is missing, damaged, stale or of another version is made anew."""
    try:
        with closing(open_index(path)) as store:
            meta = dict(store.execute("SELECT key, value FROM meta"))
        is_fresh = source is None or source.stat().st_size == meta.get("source_bytes")
    except (sqlite3.Error, OSError):
        return False
    return is_fresh and (meta.get("format_version"), meta.get("tokens")) == (FORMAT_VERSION, tokens)
