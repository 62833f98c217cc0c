"""Run extractors over the XML, and write their tables, their evidence or their word lists."""

from math import isnan
from pathlib import Path

from xmlcorpus.extract.extractor import Extractor, builtin_names
from xmlcorpus.extract.tables import Tables, open_tables
from xmlcorpus.extract.tallies import Tallier, Tallies
from xmlcorpus.extract.writers import WRITERS, Writer, word_list
from xmlcorpus.formats.portions import Batch
from xmlcorpus.formats.streams import PathArg, open_output, plain_name
from xmlcorpus.formats.xmlstream import refuse_overwriting
from xmlcorpus.model.errors import UsageError, unknown
from xmlcorpus.model.report import Progress, Report, no_progress
from xmlcorpus.pipeline.batches import map_batches
from xmlcorpus.pipeline.steps import can_fork
from xmlcorpus.pipeline.workers import job_count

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
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress = no_progress,
) -> Report:
    """Run a built-in extractor, or one in a file, on the XML in `source`, and write its table.

    Rows seen fewer than `min_count` times, or scored below `min_score`, are left out. With `evidence`, each row is
    replaced by its instances. `format` is `tsv`, `csv`, `jsonl` or `html`; by default the name of `output` decides, or
    else it is TSV. `as_list` writes a word list for `parse` instead, and then `output` may be the folder of the lists.
    `jobs` is the number of processes, by default one a core on Linux and else one. With `scheduler`, the workers of
    that Dask cluster do the work.
    """
    if min_count < 1:
        raise UsageError(f"the least count is {min_count}; give 1 or more")
    # Where workers are not forked, they would run a script without a __main__ guard again.
    count = job_count(jobs) if jobs is not None or can_fork() else 1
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
    tallier = Tallier([definition], evidence=evidence)
    with open_tables(tallier) as tables, open_output(output) as stream:
        report = _count(tables, tallier, source, count, scheduler, progress)
        (table,) = tables.tables
        for text in writer(definition.name, table.header, table.rows(min_count, min_score), report):
            stream.write(text.encode())
    return report


def write_tables(
    source: PathArg, folder: Path, index: Path | None = None, *, progress: Progress = no_progress
) -> Report:
    """Write `NAME.tsv` for every built-in extractor into a folder that is being staged, in this process.

    `index` is a new file for their evidence.
    """
    tallier = Tallier(list(map(Extractor, builtin_names())), index=index is not None)
    with open_tables(tallier) as tables:
        report = _count(tables, tallier, source, 1, None, progress)
        tables.write(folder, report, index, source, progress)
    return report


def _list_writer(extractor: Extractor, evidence: bool, format: str | None) -> Writer:
    if evidence or format:
        raise UsageError("--as-list writes a word list, and goes with neither --evidence nor --format")
    if extractor.list_entry is None:
        others = " or ".join(name for name in builtin_names() if Extractor(name).list_entry)
        raise UsageError(f"{extractor.name} has no list-entry, and so makes no word list; use {others}")
    return word_list(extractor.list_entry)


def _count(
    tables: Tables, tallier: Tallier, source: PathArg, jobs: int, scheduler: str | None, progress: Progress
) -> Report:
    with map_batches(tallier, _tallies, source, jobs, scheduler, progress, "extracting") as results:
        for _, tallies in results:
            tables.add(tallies)
    return tables.report()


def _tallies(tallier: Tallier, batch: Batch) -> Tallies | None:
    tallies = tallier.start()
    for portion in batch.portions:
        if (piece := portion.parsed()) is None:
            return None
        tallier.take(piece, tallies)
    return tallies
