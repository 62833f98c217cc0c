"""All that a command can do to a file. A session whose `Files` are not allowed reads and writes none."""

import re
import shutil
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

from xmlcorpus.cqp.results import annotation, saved
from xmlcorpus.cqp.results.fields import Field
from xmlcorpus.cqp.results.result import Result
from xmlcorpus.cqp.scanner import NAME, Cursor, Place, Token
from xmlcorpus.cwb.registry import Folders, registry_files
from xmlcorpus.formats.decoding import read_text
from xmlcorpus.formats.streams import open_input, open_output
from xmlcorpus.model.corpus import Corpus
from xmlcorpus.model.errors import DataError, QueryError, UnsupportedError
from xmlcorpus.model.report import Report


class Redirection(NamedTuple):
    name: Token
    append: bool


def read_redirection(cursor: Cursor) -> Redirection | None:
    """The end of a command that prints."""
    sign = cursor.accept(">", ">>")
    name = sign and cursor.take("string", "a file name in quotes")
    cursor.finish()
    return Redirection(name, sign.text == ">>") if sign and name and name.value != "-" else None


def after_failure(what: str, failure: Place, remedy: str, place: Place) -> QueryError:
    return place.error(f"{what}, since the command in line {failure.line} failed; {remedy}")


class Files:
    def __init__(self, *, allowed: bool = True) -> None:
        self.directory: Path | None = None
        """Where results are saved."""
        self._allowed = allowed
        self._unwritten: dict[Path, Place] = {}

    def _permit(self, place: Place) -> None:
        if not self._allowed:
            raise place.error("files can be neither read nor written here")

    def path(self, name: Token) -> Path:
        self._permit(name.place)
        if name.value.strip().startswith("|") or name.value.strip().endswith("|") or name.value == "-":
            message = "pipes are not supported; name a file, which may end in .gz, .bz2 or .xz"
            raise name.place.error(message, UnsupportedError)
        try:
            path = Path(name.value).expanduser()
            path.resolve().exists()
        except (OSError, RuntimeError) as error:
            raise name.place.error(f"{name.text[:80]} names no file: {getattr(error, 'strerror', error)}") from None
        return path

    def read(self, name: Token) -> str:
        path = self.path(name)
        if failure := self._unwritten.get(path.resolve()):
            raise after_failure(f"{name.text} is out of date", failure, "write it again", name.place)
        return read_text(path)

    def write(self, target: Redirection, text: Iterable[str]) -> None:
        path = self.path(target.name)
        if target.append and path.is_file():
            _append(path, text)
        else:
            _write(path, text)
            self._unwritten.pop(path.resolve(), None)

    def withdraw(self, name: Token) -> None:
        """A failed command has left this file as it was."""
        try:
            self._unwritten[self.path(name).resolve()] = name.place
        except (QueryError, ValueError):
            return

    def set_directory(self, name: Token) -> None:
        path = self.path(name)
        if name.value and not path.is_dir():
            raise name.place.error(f"{name.text} is no folder; create it first")
        self.directory = path if name.value else None

    def saved_names(self, corpus: str) -> list[str]:
        if self.directory is None or not self._allowed:
            return []
        names = (path.name.partition(":")[2] for path in self.directory.glob(f"{corpus}:*"))
        return sorted(name for name in names if re.fullmatch(NAME, name))

    def _saved(self, corpus: Corpus, name: str, place: Place) -> Path:
        self._permit(place)
        if self.directory is None:
            raise place.error('there is no folder for saved results; say set DataDirectory "folder", or start with -l')
        return self.directory / f"{corpus.name}:{name}"

    def load(self, corpus: Corpus, name: str, place: Place) -> Result:
        path = self._saved(corpus, name, place)
        with open_input(path) as source:
            return saved.unpacked(source.read(), corpus, path)

    def save(self, result: Result, corpus: Corpus, registry: Folders, name: str, place: Place) -> None:
        with open_output(self._saved(corpus, name, place)) as stream:
            stream.write(saved.packed(result, corpus, registry_files(registry)[corpus.name.lower()].parent.absolute()))

    def store(
        self,
        result: Result,
        corpus: Corpus,
        registry: Folders,
        name: Token,
        values: Mapping[str, Field | str],
        *,
        drop_overlaps: bool,
        overwrite: bool,
    ) -> Report:
        self._permit(name.place)
        return annotation.store(
            result, corpus, registry, name.value, values, drop_overlaps=drop_overlaps, overwrite=overwrite
        )


def _write(path: Path, text: Iterable[str]) -> None:
    with open_output(path) as stream:
        stream.writelines(map(str.encode, text))


def _append(path: Path, text: Iterable[str]) -> None:
    """All of the text or none. Each of our compressed formats allows one stream after another."""
    try:
        with tempfile.TemporaryDirectory() as folder:
            _write(more := Path(folder, path.name), text)
            with more.open("rb") as source, path.open("ab", buffering=0) as file:
                size = file.tell()
                try:
                    shutil.copyfileobj(source, file)
                    if file.tell() != size + source.tell():
                        raise DataError("cannot be written: the disk is full", path)
                except BaseException:
                    file.truncate(size)
                    raise
    except OSError as error:
        raise DataError(f"cannot be written: {error.strerror}", path) from None
