"""Counting instances in bounded memory: rows and evidence wait on disk, in a nameless database."""

import json
import sqlite3
from collections.abc import Iterator
from typing import Any, NamedTuple

from xmlcorpus.extract.extractor import Extractor, Instance
from xmlcorpus.extract.scores import MEASURES, length_penalty
from xmlcorpus.extract.sentences import Sentence

_ROWS_IN_MEMORY = 4000
# No XML can hold this character, and it sorts before all that can.
_BETWEEN = "\x01"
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
    """The rows of one extractor. `close` it when done."""

    def __init__(self, extractor: Extractor, *, evidence: bool = False) -> None:
        self.extractor, self.has_evidence = extractor, evidence
        # Each value is the count, and the penalty, text and id of the best example.
        self._recent: dict[tuple[str, ...], list[Any]] = {}
        self._cells = ", ".join(f"c{place}" for place in range(len(extractor.columns)))
        self._store = sqlite3.connect("")
        self._store.executescript(f"""
            PRAGMA journal_mode = OFF; PRAGMA temp_store = FILE; PRAGMA cache_size = -1000;
            CREATE TABLE part ({self._cells}, count, penalty, example, sentence);
            CREATE TABLE instance (cells, pattern, words, sentence, start, spans);
            CREATE INDEX by_cells ON instance (cells);
        """)

    def close(self) -> None:
        self._store.close()

    def add(self, sentence: Sentence) -> list[Instance]:
        instances = self.extractor.instances(sentence.element)
        for cells, _, _ in instances:
            tally = self._recent.get(cells)
            if tally is None:
                self._recent[cells] = [1, *sentence.cited]
                continue
            tally[0] += 1
            if tally[1] and length_penalty(len(sentence.tokens)) < tally[1] and sentence.cited[0] < tally[1]:
                tally[1:] = sentence.cited
        if instances and self.has_evidence:
            self._keep(instances, sentence)
        if len(self._recent) >= _ROWS_IN_MEMORY:
            self._flush()
        return instances

    def _keep(self, instances: list[Instance], sentence: Sentence) -> None:
        words = _BETWEEN.join(sentence.words)
        for instance in instances:
            spans = [span[:3] for span in sentence.spans(self.extractor.marks(instance, sentence.element))]
            line = (_BETWEEN.join(instance[0]), instance[1].name, words, sentence.cited[2], sentence.start)
            self._store.execute("INSERT INTO instance VALUES (?, ?, ?, ?, ?, ?)", (*line, json.dumps(spans)))

    def _flush(self) -> None:
        places = ", ".join("?" * (len(self.extractor.columns) + 4))
        rows = ((*cells, *tally) for cells, tally in self._recent.items())
        self._store.executemany(f"INSERT INTO part VALUES ({places})", rows)
        self._recent.clear()

    @property
    def header(self) -> tuple[str, ...]:
        if self.has_evidence:
            return (*self.extractor.columns, *EVIDENCE_COLUMNS)
        scores = [measure.lower() if place else "score" for place, measure in enumerate(self.extractor.measures)]
        return (*self.extractor.columns, "count", *scores, "example", "sentence")

    def rows(self, min_count: int, min_score: float | None) -> Iterator[Row]:
        """The rows, best first, or in their place their instances. Rows that are left out count towards the scores."""
        ranked = self._ranked(min_count, min_score)
        return self._evidence(ranked) if self.has_evidence else ranked

    def _ranked(self, min_count: int, min_score: float | None) -> Iterator[Any]:
        self._flush()
        store, cells, measures = self._store, self._cells, self.extractor.measures
        # The earliest of the best examples wins, wherever the flushes fell.
        store.execute(f"""
            CREATE TABLE total AS SELECT {cells}, sum(count) AS count, min((penalty << 40) + rowid) % (1 << 40) AS best
            FROM part GROUP BY {cells}
        """)
        within, first, rest = ([f"c{place}" for place in places] for places in self.extractor.roles)
        joins, scores = "", ""
        if measures:
            for name, keys in (("one", within + first), ("other", within + rest), ("whole", within)):
                listed = ", ".join(keys)
                if keys:
                    store.execute(f"CREATE TABLE {name} ({listed}, n, PRIMARY KEY ({listed})) WITHOUT ROWID")
                    store.execute(f"INSERT INTO {name} SELECT {listed}, sum(count) FROM total GROUP BY {listed}")
                    joins += f" CROSS JOIN {name} ON " + " AND ".join(f"{name}.{key} = total.{key}" for key in keys)
                else:
                    store.execute(f"CREATE TABLE {name} AS SELECT sum(count) AS n FROM total")
                    joins += f" CROSS JOIN {name}"
            for place, measure in enumerate(measures):
                store.create_function(f"measure{place}", 4, MEASURES[measure], deterministic=True)
                scores += f", round(measure{place}(total.count, one.n, other.n, whole.n), 2) AS score{place}"
        own = ", ".join(f"total.{cell}" for cell in cells.split(", "))
        return store.execute(
            f"""SELECT {own}, total.count{scores}, example, sentence
            FROM total{joins} CROSS JOIN part ON part.rowid = best
            WHERE total.count >= ? {"" if min_score is None else "AND score0 >= ?"}
            ORDER BY {"score0 DESC, " if measures else ""} total.count DESC, total.rowid""",
            (min(min_count, 1 << 62), *(() if min_score is None else (min_score,))),
        )

    def _evidence(self, ranked: Iterator[Any]) -> Iterator[Row]:
        query = "SELECT pattern, words, sentence, start, spans FROM instance WHERE cells = ? ORDER BY rowid"
        for row in ranked:
            cells = row[: len(self.extractor.columns)]
            for pattern, joined, label, offset, marks in self._store.execute(query, (_BETWEEN.join(cells),)):
                words, spans = joined.split(_BETWEEN), [Span(*span) for span in json.loads(marks)]
                start = min((span.start for span in spans), default=offset)
                end = max((span.end for span in spans), default=offset + len(words) - 1)
                example = Marked(" ".join(words))
                example.words = words
                match = " ".join(words[start - offset : end - offset + 1])
                yield (*cells, pattern, match, example, label, offset, start, end, spans)
