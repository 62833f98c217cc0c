"""The evidence of the built-in tables by lemma, in an SQLite file, so that a count leads to its instances at once.

`entry` lists each row of a table under its lemmas. Its instances are `count` rows of `instance`, from `first`.
"""

import json
import re
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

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
_FILLED = re.compile(f"{_PART}([^{_FIELD}]*){_FIELD}([^{_FIELD}]+){_FIELD}")
_json = json.JSONEncoder(ensure_ascii=False).encode

Found = tuple[str, int, int, int, str]
"""An instance: its cells, its penalty as an example, its first and last position, and its parts."""
_Row = TypeVar("_Row", bound=tuple[Any, ...])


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


def _filler(node: Element) -> str:
    if node.tag not in ("np", "pp", "ap", "advp"):
        return ""
    if node.tag == "pp":
        node = next(node.iter("np"), node)
    if node.tag == "np" and "|pron|" in node.get("f", ""):
        return PRONOUN
    return node.get("h", "")


def found(extractor: Extractor, instance: Instance, sentence: Sentence) -> Found:
    marks = sentence.spans(extractor.marks(instance, sentence.element))
    start, end = (marks[0][1], 0) if marks else (sentence.start, sentence.start + len(sentence.tokens) - 1)
    # An example should show every slot of its frame beyond doubt, the subject too.
    parts, hidden = "", instance[0][1].count("+") + 1
    for role, first, last, node in marks:
        filler = ""
        if role not in _HEADWORDS:
            filler, hidden = _filler(node), hidden - ("|" not in role)
        parts += f"{_PART}{role}{_FIELD}{filler}{_FIELD}{first - start}{_FIELD}{last - start}"
        if last > end:
            end = last
    return _PART.join(instance[0]), sentence.cited[0] + _HIDDEN_SLOT * max(hidden, 0), start, end, parts


class Unsorted:
    """The instances of a table in the order of the corpus, in a scratch database, where `key` tells it from others."""

    def __init__(self, store: sqlite3.Connection, key: str) -> None:
        self._store, self._name = store, f"{key}_found"
        store.execute(f"CREATE TABLE IF NOT EXISTS {self._name} (cells, penalty, start, end, parts)")

    def add(self, instances: list[Found], offset: int) -> None:
        self._store.executemany(f"INSERT INTO {self._name} VALUES (?, ?, ? + {offset}, ? + {offset}, ?)", instances)

    def sort(self) -> None:
        """The instances of a row come to lie side by side, so that reading them takes one look at the disk."""
        store, name = self._store, self._name
        store.execute(f"""CREATE TABLE {name}_sorted (cells, number, penalty, start, end, parts,
            PRIMARY KEY (cells, number)) WITHOUT ROWID""")
        store.execute(f"""INSERT INTO {name}_sorted
            SELECT cells, rowid, penalty, start, end, parts FROM {name} ORDER BY cells, rowid""")
        store.execute(f"DROP TABLE {name}")
        self._query = f"SELECT penalty, start, end, parts FROM {name}_sorted WHERE cells = ? ORDER BY number"

    def of(self, cells: Iterable[str]) -> Iterable[tuple[int, int, int, str]]:
        """After `sort`."""
        return self._store.execute(self._query, (_PART.join(cells),))


class IndexWriter:
    def __init__(self, path: Path) -> None:
        self._store = sqlite3.connect(path)
        self._store.executescript("""
            PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA temp_store = FILE;
            CREATE TABLE meta (key TEXT PRIMARY KEY, value);
            CREATE TABLE instance (id INTEGER PRIMARY KEY, start INTEGER, end INTEGER, parts TEXT);
            CREATE TABLE entry (lemma TEXT, relation TEXT, value TEXT, count INTEGER, score REAL, logdice REAL,
                first INTEGER, example INTEGER, fillers TEXT);
        """)
        self._instances: list[tuple[int, int, int, str]] = []
        self._entries: list[tuple[Any, ...]] = []
        self._next = 0

    def close(self) -> None:
        self._store.close()

    def _flush(self) -> None:
        self._store.executemany("INSERT INTO instance VALUES (?, ?, ?, ?)", self._instances)
        self._store.executemany("INSERT INTO entry VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", self._entries)
        self._instances.clear()
        self._entries.clear()

    def passing(self, extractor: Extractor, rows: Iterable[_Row], instances: Unsorted) -> Iterator[_Row]:
        """The finished rows of a table, which are entered on their way."""
        table, width, measures = extractor.name, len(extractor.columns), len(extractor.measures)
        for row in rows:
            cells, count, first = row[:width], row[width], self._next
            example, fillers = self._enter(instances.of(cells), with_fillers=count > 1 and table != "collocations")
            rest = (count, *(*row[width + 1 : width + 1 + measures], None, None)[:2], first, example, fillers)
            if table == "collocations":
                left, right = _SIDES[cells[1]]
                self._entries += (cells[0], left, cells[2], *rest), (cells[2], right, cells[0], *rest)
            else:
                value = ".".join(filter(None, [cells[1], *(cell.replace("|", "/") for cell in cells[2:])]))
                self._entries.append((cells[0], table, value, *rest))
            yield row
        self._flush()

    def _enter(self, instances: Iterable[tuple[int, int, int, str]], *, with_fillers: bool) -> tuple[int, str]:
        """Gives the id of the best example, and the most frequent fillers of each role as JSON."""
        example, least = 0, 1 << 62
        fillers: dict[tuple[str, str], int] = {}
        for penalty, start, end, parts in instances:
            if penalty < least:
                example, least = self._next, penalty
            if with_fillers:
                for filled in set(_FILLED.findall(parts)):
                    fillers[filled] = fillers.get(filled, 0) + 1
            self._instances.append((self._next, start, end, parts))
            self._next += 1
            if len(self._instances) >= _AT_ONCE:
                self._flush()
        top: dict[str, list[tuple[str, int]]] = {}
        for count, (role, filler) in sorted([(-count, filled) for filled, count in fillers.items() if count > 1]):
            if len(top.setdefault(role, [])) < FILLERS_KEPT:
                top[role].append((filler, -count))
        return example, _json(top) if top else "{}"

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
