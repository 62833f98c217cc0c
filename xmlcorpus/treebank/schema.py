"""The tables of a treebank database, and how such a file is opened."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from xmlcorpus.formats.streams import PathArg
from xmlcorpus.model.errors import DataError

KIND = "xmlcorpus treebank"
FORMAT_VERSION = 1
NOWHERE = 1 << 30
"""`last_word` of a phrase without words. With -1 as its `first_word`, it neither precedes nor follows anything."""

# No column is ever NULL, so that a negated condition is true exactly when the condition is false.
TABLES = {
    "meta": "key VARCHAR, value VARCHAR",
    "headers": "header INTEGER, content VARCHAR",
    "attributes": "name VARCHAR, number INTEGER",
    "trees": "tree INTEGER, subcorpus VARCHAR, id VARCHAR, header INTEGER, words INTEGER, details VARCHAR",
    "nodes": "tree INTEGER, node INTEGER, parent INTEGER, last_node INTEGER, first_word INTEGER, last_word INTEGER, "
    "is_word BOOLEAN, has_secondary BOOLEAN, place INTEGER, cat VARCHAR, fct VARCHAR, token VARCHAR, lemma VARCHAR, "
    "morph VARCHAR, id VARCHAR, root_label VARCHAR",
    "secondary": "tree INTEGER, node INTEGER, parent INTEGER, label VARCHAR, was_primary BOOLEAN, place INTEGER",
}
BUILT_IN = ("token", "cat", "fct", "lemma", "morph")

_SETTINGS: dict[str, str | bool | int | float | list[str]] = {
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    "python_enable_replacements": False,
}


def further_column(number: int) -> str:
    """The column of `nodes` for a row of `attributes`. The file's own names never become SQL."""
    return f"x{int(number)}"


def connect(scratch: PathArg) -> duckdb.DuckDBPyConnection:
    """An empty database to attach files to; DuckDB would share one that it opens by name, even if it is replaced."""
    connection = duckdb.connect(":memory:", config=_SETTINGS | {"temp_directory": str(scratch)})
    connection.execute("SET enable_progress_bar = false")
    return connection


@contextmanager
def interruptible(connection: duckdb.DuckDBPyConnection) -> Iterator[None]:
    """DuckDB passes on Ctrl-C as a `RuntimeError`, and its other threads work on until they are told to stop."""
    try:
        yield
    except RuntimeError as error:
        if "interrupted" not in str(error):
            raise
        connection.interrupt()
        raise KeyboardInterrupt from None


def resolved(path: PathArg) -> Path:
    try:
        (real := os.path.realpath(path)).encode()
    except UnicodeError:
        raise DataError("has a path that is not UTF-8, which DuckDB cannot open; rename it", path) from None
    return Path(real)


def literal(path: PathArg) -> str:
    """For ATTACH, which takes no parameters."""
    return "'" + str(resolved(path)).replace("'", "''") + "'"


def attach(connection: duckdb.DuckDBPyConnection, path: PathArg, name: str) -> None:
    """Make a treebank readable under a name, after checking that it is one, and of a format that we know."""
    try:
        with Path(path).open("rb") as file:
            start = file.read(12)
    except OSError as error:
        raise DataError(f"cannot be opened: {error.strerror}", path) from None
    other = "is no treebank database; `xmlcorpus treebank import FILE -o DB` makes one"
    if start[8:] != b"DUCK":
        raise DataError(other, path)
    try:
        connection.execute(f"ATTACH {literal(path)} AS {name} (TYPE duckdb, READ_ONLY)")
        meta = dict(connection.execute(f"SELECT key, value FROM {name}.meta").fetchall())
    except (duckdb.CatalogException, duckdb.BinderException):
        raise DataError(other, path) from None
    except duckdb.Error as error:
        raise damaged(error, path) from None
    if meta.get("kind") != KIND:
        raise DataError(other, path)
    if meta.get("format_version") != str(FORMAT_VERSION):
        message = f"has format version {meta.get('format_version')}, and this xmlcorpus reads {FORMAT_VERSION}"
        raise DataError(f"{message}; install a later xmlcorpus", path)


def damaged(error: Exception, path: PathArg) -> DataError:
    reason = str(error).splitlines()[0]
    remedy = "close the program that has it open" if "lock" in reason.split() else "import the treebank again"
    return DataError(f"cannot be read ({reason}); {remedy}", path)
