"""The tables of several extractors, added up from the tallies of a corpus in their order."""

import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

from xmlcorpus.extract.counting import Table
from xmlcorpus.extract.index import IndexWriter, Unsorted
from xmlcorpus.extract.tallies import Tallier, Tallies
from xmlcorpus.extract.writers import WRITERS
from xmlcorpus.formats.streams import PathArg, open_output
from xmlcorpus.model.errors import DataError
from xmlcorpus.model.report import Progress, Report


class Tables:
    """Made by `open_tables`."""

    def __init__(self, tallier: Tallier, store: sqlite3.Connection) -> None:
        self._store, self._whole = store, tallier.start()
        store.executescript("""
            PRAGMA page_size = 16384; PRAGMA cache_size = -16000;
            PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA temp_store = FILE; PRAGMA secure_delete = OFF;
            CREATE TABLE IF NOT EXISTS example (number INTEGER PRIMARY KEY, text, label);
        """)
        keyed = [(extractor, f"t{number}") for number, extractor in enumerate(tallier.extractors)]
        self.tables = [Table(extractor, store, key, evidence=tallier.has_evidence) for extractor, key in keyed]
        self._indexed = [Unsorted(store, key) if tallier.is_indexed(extractor) else None for extractor, key in keyed]

    def add(self, tallies: Tallies) -> None:
        whole = self._whole
        self._store.executemany("INSERT INTO example VALUES (?, ?, ?)", tallies.examples.values())
        for table, indexed, tally in zip(self.tables, self._indexed, tallies.tables, strict=True):
            table.add(tally, whole.tokens)
            if indexed:
                indexed.add(tally.indexed, whole.tokens)
        for doubt, other in zip(whole.doubts, tallies.doubts, strict=True):
            doubt.add(other)
        whole.sentences += tallies.sentences
        whole.tokens += tallies.tokens
        whole.has_clauses |= tallies.has_clauses

    def report(self) -> Report:
        """On what has been added."""
        report = Report(self._whole.tokens, self._whole.sentences)
        for doubt in self._whole.doubts:
            doubt.note(report)
        for table in self.tables:
            if table.extractor.needs_clauses and not self._whole.has_clauses:
                what = "tables that are empty or incomplete, since the XML has no clauses; parse without --no-clauses"
                report.note(what, example=table.extractor.name)
        return report

    def write(self, folder: Path, report: Report, index: Path | None, source: PathArg, progress: Progress) -> None:
        """Write each as `NAME.tsv`, and to the new file `index` their evidence. `report` has the size of `source`."""
        with ExitStack() as stack:
            writer = stack.enter_context(closing(IndexWriter(index))) if index else None
            for done, (table, indexed) in enumerate(zip(self.tables, self._indexed, strict=True)):
                progress("writing tables", done, len(self.tables))
                if indexed:
                    indexed.sort()
                name, rows = table.extractor.name, table.rows(1, None)
                if writer and indexed:
                    rows = writer.passing(table.extractor, rows, indexed)
                with open_output(folder / f"{name}.tsv") as stream:
                    stream.writelines(map(str.encode, WRITERS["tsv"](name, table.header, rows, report)))
            if writer:
                writer.finish(report.tokens, Path(source).stat().st_size)
        progress("writing tables", len(self.tables), len(self.tables))


@contextmanager
def open_tables(tallier: Tallier, scratch: Path | None = None) -> Iterator[Tables]:
    """What is added waits in a nameless file, or in `scratch`, which another process can open again to write it."""
    try:
        with closing(sqlite3.connect(scratch or "")) as store:
            yield Tables(tallier, store)
            store.commit()
    except sqlite3.OperationalError as error:
        remedy = "make room beside the output, or " if scratch else ""
        raise DataError(f"the counts cannot be stored: {error}; {remedy}set TMPDIR to a folder with room") from None
