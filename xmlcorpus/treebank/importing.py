"""Treebank files into a database. A new file is built beside the old one, and takes its place at the very end."""

import gc
import os
import shutil
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import duckdb

from xmlcorpus.formats.streams import PathArg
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
    skip_bad: bool = False,
    progress: Progress = no_progress,
) -> Report:
    """Put treebank files, or the files of folders, into the database `output`: all of them, or none.

    Each input becomes a subcorpus with the name of that file or folder, or all become the subcorpus `name`. The
    subcorpora that the database has already stay, but for those with the same name; with `fresh`, none stays.
    `format` and `encoding` are detected unless given. With `skip_bad`, a bad sentence is counted and left out.
    """
    if str(output) == "-":
        raise UsageError("a database cannot go to standard output; name a file with -o")
    if name is not None and (not name.strip() or "/" in name or not name.isprintable()):
        raise UsageError(f"{name!r} is no name for a subcorpus; give one without /")
    name = name and unicodedata.normalize("NFC", name)
    report = Report()
    trees = read_trees(
        inputs, report, format=format, encoding=encoding, progress=progress, name=name, skip=output, skip_bad=skip_bad
    )
    try:
        target = _target(output)
        before = _stamp(target)
        with scratch_folder(target.parent) as beside, ExitStack() as stack:
            # DuckDB cannot write under a path with a question mark.
            folder = stack.enter_context(scratch_folder(None)) if "?" in str(beside) else beside
            with schema.connect(folder / "spill") as connection, schema.interruptible(connection), _rare_collection():
                if before:
                    _attach_earlier(connection, output, fresh)
                loader = Loader(connection, folder / "new", keep_old=before is not None and not fresh)
                for tree in trees:
                    loader.add(tree)
                loader.finish(report)
            shutil.move(folder / "new", new := beside / "whole")
            if _stamp(target) != before:
                raise DataError("was changed by another import meanwhile; run this one again", output)
            if before:
                shutil.copymode(target, new)
            new.replace(target)
    except (OSError, duckdb.Error, UnicodeError) as error:
        reason = getattr(error, "strerror", None) or str(error).splitlines()[0]
        raise DataError(f"cannot be written: {reason}", output) from None
    return report


def _target(output: PathArg) -> Path:
    """The new file is renamed to this path, which would do away with a device or a protected file."""
    target = schema.resolved(output)
    if os.path.lexists(target) and not target.is_file():
        raise DataError("is a folder, a device or a pipe; name a file for the database", output)
    if target.exists() and not os.access(target, os.W_OK):
        raise DataError("is write-protected; name another file", output)
    target.parent.mkdir(parents=True, exist_ok=True)
    return target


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
