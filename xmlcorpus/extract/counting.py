"""Counting instances in bounded memory: rows and evidence wait on disk, in a scratch database."""

import json
import sqlite3
from collections.abc import Iterator
from typing import Any, NamedTuple

from xmlcorpus.extract.extractor import Extractor
from xmlcorpus.extract.scores import MEASURES
from xmlcorpus.extract.tallies import BETWEEN, SENTENCE_BITS, Tally

EVIDENCE_COLUMNS = ("pattern", "match", "example", "sentence", "sentence_start", "start", "end", "spans")


class Span(NamedTuple):
    """Corpus positions as in CQP: from 0, and `end` is the last token."""

    role: str
    start: int
    end: int


class Marked(str):
    """The text of a sentence that also knows its words, for a format that can mark some of them."""

    words: list[str]


Row = tuple[str | int | float | list[Span], ...]


class Table:
    """The rows of one extractor, in a store that has a table `example`, and where `key` tells them from others."""

    def __init__(self, extractor: Extractor, store: sqlite3.Connection, key: str, *, evidence: bool = False) -> None:
        self.extractor, self.has_evidence = extractor, evidence
        self._store, self._key = store, key
        self._cells = ", ".join(f"c{place}" for place in range(len(extractor.columns)))
        store.execute(f"CREATE TABLE IF NOT EXISTS {key}_part ({self._cells}, count, best)")
        store.execute(f"CREATE TABLE IF NOT EXISTS {key}_instance (cells, pattern, words, sentence, start, spans)")

    def add(self, tally: Tally, offset: int) -> None:
        """`offset` is the corpus position from which the tally counts."""
        places = ", ".join("?" * (len(self.extractor.columns) + 2))
        self._store.executemany(f"INSERT INTO {self._key}_part VALUES ({places})", tally.rows)
        self._store.executemany(f"INSERT INTO {self._key}_instance VALUES (?, ?, ?, ?, ? + {offset}, ?)", tally.lines)

    @property
    def header(self) -> tuple[str, ...]:
        if self.has_evidence:
            return (*self.extractor.columns, *EVIDENCE_COLUMNS)
        scores = [measure.lower() if place else "score" for place, measure in enumerate(self.extractor.measures)]
        return (*self.extractor.columns, "count", *scores, "example", "sentence")

    def rows(self, min_count: int, min_score: float | None) -> Iterator[Row]:
        """The rows, best first, or in their place their instances. Rows that are left out count towards the scores."""
        if self.has_evidence:
            self._store.execute(f"CREATE INDEX {self._key}_by_cells ON {self._key}_instance (cells)")
        ranked = self._ranked(min_count, min_score)
        return self._evidence(ranked) if self.has_evidence else ranked

    def _ranked(self, min_count: int, min_score: float | None) -> Iterator[Any]:
        store, key, cells, measures = self._store, self._key, self._cells, self.extractor.measures
        store.execute(f"""CREATE TABLE {key}_total AS
            SELECT {cells}, sum(count) AS count, min(best) % (1 << {SENTENCE_BITS}) AS best
            FROM {key}_part GROUP BY {cells}""")
        store.execute(f"DROP TABLE {key}_part")
        within, first, rest = ([f"c{place}" for place in places] for places in self.extractor.roles)
        joins, scores = "", ""
        if measures:
            for name, columns in (("one", within + first), ("other", within + rest), ("whole", within)):
                listed, sums = ", ".join(columns), f"{key}_{name}"
                joins += f" CROSS JOIN {sums} AS {name}"
                if columns:
                    store.execute(f"CREATE TABLE {sums} ({listed}, n, PRIMARY KEY ({listed})) WITHOUT ROWID")
                    store.execute(f"INSERT INTO {sums} SELECT {listed}, sum(count) FROM {key}_total GROUP BY {listed}")
                    joins += " ON " + " AND ".join(f"{name}.{column} = total.{column}" for column in columns)
                else:
                    store.execute(f"CREATE TABLE {sums} AS SELECT sum(count) AS n FROM {key}_total")
            for place, measure in enumerate(measures):
                store.create_function(f"{key}_measure{place}", 4, MEASURES[measure], deterministic=True)
                scores += f", round({key}_measure{place}(total.count, one.n, other.n, whole.n), 2) AS score{place}"
        own = ", ".join(f"total.{cell}" for cell in cells.split(", "))
        return store.execute(
            f"""SELECT {own}, total.count{scores}, example.text, example.label
            FROM {key}_total AS total{joins} CROSS JOIN example ON example.number = best
            WHERE total.count >= ? {"" if min_score is None else "AND score0 >= ?"}
            ORDER BY {"score0 DESC, " if measures else ""} total.count DESC, total.rowid""",
            (min(min_count, 1 << 62), *(() if min_score is None else (min_score,))),
        )

    def _evidence(self, ranked: Iterator[Any]) -> Iterator[Row]:
        query = f"""SELECT pattern, words, sentence, start, spans FROM {self._key}_instance
            WHERE cells = ? ORDER BY rowid"""
        for row in ranked:
            cells = row[: len(self.extractor.columns)]
            for pattern, joined, label, offset, marks in self._store.execute(query, (BETWEEN.join(cells),)):
                words = joined.split(BETWEEN)
                spans = [Span(role, offset + first, offset + last) for role, first, last in json.loads(marks)]
                start = min((span.start for span in spans), default=offset)
                end = max((span.end for span in spans), default=offset + len(words) - 1)
                example = Marked(" ".join(words))
                example.words = words
                match = " ".join(words[start - offset : end - offset + 1])
                yield (*cells, pattern, match, example, label, offset, start, end, spans)
