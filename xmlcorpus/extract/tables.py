"""Run extractors over the XML, and write their tables, their evidence or their word lists."""

import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from math import isnan
from pathlib import Path

from xmlcorpus.extract import markup, sentences
from xmlcorpus.extract.counting import Table
from xmlcorpus.extract.extractor import Extractor, builtin_names
from xmlcorpus.extract.index import IndexWriter
from xmlcorpus.extract.writers import WRITERS, Writer, word_list
from xmlcorpus.formats.streams import PathArg, open_output, plain_name
from xmlcorpus.formats.xmlstream import refuse_overwriting
from xmlcorpus.model.errors import DataError, UsageError, unknown
from xmlcorpus.model.report import Progress, Report, no_progress

_SUFFIXES = {".csv": "csv", ".jsonl": "jsonl", ".ndjson": "jsonl", ".html": "html", ".htm": "html"}


def extract_table(
    extractor: PathArg,
    source: PathArg,
    output: PathArg,
    *,
    min_count: int = 1,
    min_score: float | None = None,
    evidence: bool = False,
    format: str | None = None,
    as_list: bool = False,
    progress: Progress = no_progress,
) -> Report:
    """Run a built-in extractor, or one in a file, on the XML in `source`, and write its table.

    Rows seen fewer than `min_count` times, or scored below `min_score`, are left out. With `evidence`, each row is
    replaced by its instances. `format` is `tsv`, `csv`, `jsonl` or `html`; by default the name of `output` decides, or
    else it is TSV. `as_list` writes a word list for `parse` instead, and then `output` may be the folder of the lists.
    """
    if min_count < 1:
        raise UsageError(f"the least count is {min_count}; give 1 or more")
    definition = Extractor(extractor)
    if min_score is not None and (isnan(min_score) or not definition.measures):
        reason = "is not a number" if definition.measures else f"cannot be used, since {definition.name} has no score"
        raise UsageError(f"the least score {reason}; use --min-count")
    if as_list:
        writer = _list_writer(definition, evidence, format)
        if Path(output).is_dir() or str(output).endswith("/"):
            output = Path(output) / f"{definition.name}.txt"
    else:
        format = format or _SUFFIXES.get(plain_name(output).suffix.lower(), "tsv")
        if format not in WRITERS:
            raise UsageError(unknown("format", format, WRITERS))
        writer = WRITERS[format]
    for file in (source, definition.path):
        refuse_overwriting(file, output)
    with _storing(), closing(Table(definition, evidence=evidence)) as table, open_output(output) as stream:
        report = _count([table], source, progress)
        for text in writer(definition.name, table.header, table.rows(min_count, min_score), report):
            stream.write(text.encode())
    return report


def write_tables(
    source: PathArg, folder: Path, index: Path | None = None, *, progress: Progress = no_progress
) -> Report:
    """Write `NAME.tsv` for every built-in extractor into a folder that is being staged, reading the XML once.

    `index` is a new file for their evidence.
    """
    with _storing(), ExitStack() as stack:
        tables = [stack.enter_context(closing(Table(Extractor(name)))) for name in builtin_names()]
        writer = stack.enter_context(closing(IndexWriter(index))) if index else None
        report = _count(tables, source, progress, writer)
        for table in tables:
            name, rows = table.extractor.name, table.rows(1, None)
            if writer:
                rows = writer.passing(table.extractor, rows)
            with open_output(folder / f"{name}.tsv") as stream:
                for text in WRITERS["tsv"](name, table.header, rows, report):
                    stream.write(text.encode())
        if writer:
            writer.finish(report.tokens, Path(source).stat().st_size)
    return report


def _list_writer(extractor: Extractor, evidence: bool, format: str | None) -> Writer:
    if evidence or format:
        raise UsageError("--as-list writes a word list, and goes with neither --evidence nor --format")
    if extractor.list_entry is None:
        others = " or ".join(name for name in builtin_names() if Extractor(name).list_entry)
        raise UsageError(f"{extractor.name} has no list-entry, and so makes no word list; use {others}")
    return word_list(extractor.list_entry)


def _count(tables: list[Table], source: PathArg, progress: Progress, index: IndexWriter | None = None) -> Report:
    report = Report()
    isolated = not all(table.extractor.stays_inside for table in tables)
    has_clauses = False
    names = [table.extractor.names for table in tables]
    wanted = None if None in names else frozenset().union(*filter(None, names))
    doubts = [doubt for table in tables for doubt in table.extractor.doubts()]
    for sentence in sentences.read(source, report, progress, isolated=isolated):
        if wanted is not None:
            markup.unwrap(sentence.element, sentence.tokens, wanted)
        for doubt in doubts:
            doubt.look_at(sentence.element, sentence.element)
        has_clauses = has_clauses or next(sentence.element.iter("cl"), None) is not None
        for table in tables:
            if (instances := table.add(sentence)) and index:
                index.add(table.extractor, instances, sentence)
    for doubt in doubts:
        doubt.note(report)
    for table in tables:
        if table.extractor.needs_clauses and not has_clauses:
            what = "tables that are empty or incomplete, since the XML has no clauses; parse without --no-clauses"
            report.note(what, example=table.extractor.name)
    return report


@contextmanager
def _storing() -> Iterator[None]:
    try:
        yield
    except sqlite3.OperationalError as error:
        raise DataError(f"the counts cannot be stored: {error}; set TMPDIR to a folder with room") from None
