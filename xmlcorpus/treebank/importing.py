"""Treebank files into a database. A new file is built beside the old one, and takes its place at the very end."""

import gc
import shutil
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from xmlcorpus.formats.streams import PathArg, open_output
from xmlcorpus.formats.trees.reading import read_trees
from xmlcorpus.model.errors import DataError, UsageError
from xmlcorpus.model.report import Progress, Report, no_progress
from xmlcorpus.treebank import schema
from xmlcorpus.treebank.loader import Loader
from xmlcorpus.treebank.scratch import scratch_folder


def import_treebank(
    inputs: PathArg | Iterable[PathArg],
    output: PathArg,
    *,
    name: str | None = None,
    fresh: bool = False,
    format: str | None = None,
    encoding: str | None = None,
    progress: Progress = no_progress,
) -> Report:
    """Put treebank files, or the files of folders, into the database `output`: all of them, or none.

    Each input becomes a subcorpus with the name of that file or folder, or all become the subcorpus `name`. The
    subcorpora that the database has already stay, but for those with the same name; with `fresh`, none stays.
    `format` and `encoding` are detected unless given.
    """
    if str(output) == "-":
        raise UsageError("a database cannot go to standard output; name a file with -o")
    if name is not None and (not name.strip() or "/" in name or not name.isprintable()):
        raise UsageError(f"{name!r} is no name for a subcorpus; give one without /")
    name = name and unicodedata.normalize("NFC", name)
    report, target = Report(), Path(output).resolve()
    trees = read_trees(inputs, report, format=format, encoding=encoding, progress=progress, name=name, skip=output)
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        before = _stamp(target)
        # DuckDB cannot write under a path with a question mark.
        beside = None if "?" in str(target.parent) else target.parent
        with scratch_folder(beside) as folder, _rare_collection():
            with schema.connect(folder / "spill") as connection, schema.interruptible(connection):
                if before:
                    _attach_earlier(connection, output, fresh)
                loader = Loader(connection, folder / "new", keep_old=before is not None and not fresh)
                for tree in trees:
                    loader.add(tree)
                loader.finish(report)
            if _stamp(target) != before:
                raise DataError("was changed by another import meanwhile; run this one again", output)
            if beside:
                if before:
                    shutil.copymode(target, folder / "new")
                (folder / "new").replace(target)
            else:
                with (folder / "new").open("rb") as new, open_output(target) as stream:
                    shutil.copyfileobj(new, stream)
    except (OSError, duckdb.Error, UnicodeError) as error:
        reason = getattr(error, "strerror", None) or str(error).splitlines()[0]
        raise DataError(f"cannot be written: {reason}", output) from None
    return report


@contextmanager
def _rare_collection() -> Iterator[None]:
    """Nodes form no cycles, and looking for some among them takes a fifth of the time."""
    thresholds = gc.get_threshold()
    gc.set_threshold(1_000_000)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)


def _stamp(path: Path) -> tuple[int, int] | None:
    """What tells one state of a file from the next. An empty file counts as none."""
    if not path.exists() or not (status := path.stat()).st_size:
        return None
    return status.st_ino, status.st_mtime_ns


def _attach_earlier(connection: duckdb.DuckDBPyConnection, path: PathArg, fresh: bool) -> None:
    try:
        schema.attach(connection, path, "old")
    except DataError as error:
        if error.message.startswith("is no treebank"):
            raise DataError("is in the way, and is no treebank database; name another file", path) from None
        if not fresh:
            raise DataError(f"{error.message}, or replace it with --fresh", path) from None
