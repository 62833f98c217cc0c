"""Bytes in and out: `-`, compression, and output that appears whole or not at all."""

import bz2
import gzip
import lzma
import os
import shutil
import sys
import tempfile
import uuid
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, cast

from xmlcorpus.model.errors import DataError

PathArg = str | os.PathLike[str]
COMPRESSED = (".gz", ".bz2", ".xz")


def display_name(path: PathArg) -> str:
    """The name of an input in messages."""
    return "<stdin>" if str(path) == "-" else str(path)


def plain_name(path: PathArg) -> Path:
    """The path without the suffix of its compression."""
    path = Path(path)
    return path.with_suffix("") if path.suffix.lower() in COMPRESSED else path


def _through_codec(raw: IO[bytes], path: PathArg, mode: str, stack: ExitStack) -> IO[bytes]:
    match Path(path).suffix.lower():
        case ".gz":
            # No name and no time in the header: the same input gives the same bytes.
            return cast(IO[bytes], stack.enter_context(gzip.GzipFile("", mode, 6, raw, mtime=0)))
        case ".bz2":
            return cast(IO[bytes], stack.enter_context(bz2.open(raw, mode)))
        case ".xz":
            return cast(IO[bytes], stack.enter_context(lzma.open(raw, mode)))
    return raw


class Input:
    """An open input. It reads decompressed bytes, and its failures are `DataError`s that name it."""

    def __init__(self, name: str, stream: IO[bytes], raw: IO[bytes] | None) -> None:
        self.name = name
        self._stream = stream
        self._raw = raw if raw is not None and raw.seekable() else None
        self.size = os.fstat(self._raw.fileno()).st_size if self._raw else None

    @property
    def done(self) -> int:
        """The bytes of the file on disk that have been read, to be set against `size`."""
        return self._raw.tell() if self._raw else 0

    def read(self, size: int = -1) -> bytes:
        try:
            return self._stream.read(size)
        except (OSError, EOFError, lzma.LZMAError, zlib.error) as error:
            raise DataError(
                f"cannot be read: {error}; is it whole, and compressed as its name says?", self.name
            ) from None


@contextmanager
def open_input(path: PathArg) -> Iterator[Input]:
    """Open a file, or standard input for `-`."""
    if str(path) == "-":
        yield Input(display_name(path), sys.stdin.buffer, None)
        return
    with ExitStack() as stack:
        try:
            raw = stack.enter_context(Path(path).open("rb"))
        except OSError as error:
            raise DataError(f"cannot be opened: {error.strerror}", path) from None
        yield Input(str(path), _through_codec(raw, path, "rb", stack), raw)


@contextmanager
def open_output(path: PathArg) -> Iterator[IO[bytes]]:
    """Write a file, or standard output for `-`. Nothing appears unless the block ends without an error."""
    target = Path(path)
    try:
        if target.is_dir() and str(path) != "-":
            raise DataError("is a folder; name a file to write", path)
        if str(path) == "-" or (target.exists() and not target.is_file()):
            with _spooled(path) as stream:
                yield stream
        else:
            with _replacing(target.resolve()) as raw, ExitStack() as stack:
                yield _through_codec(raw, path, "wb", stack)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise DataError(f"cannot be written: {error.strerror or error}", path) from None


@contextmanager
def _spooled(path: PathArg) -> Iterator[IO[bytes]]:
    """A pipe or device cannot be replaced by renaming, so its bytes wait in a temporary file."""
    with tempfile.TemporaryFile() as spool, ExitStack() as stack:
        yield spool
        spool.seek(0)
        sink = sys.stdout.buffer if str(path) == "-" else stack.enter_context(Path(path).open("wb"))
        shutil.copyfileobj(spool, sink)
        sink.flush()


@contextmanager
def _replacing(target: Path) -> Iterator[IO[bytes]]:
    target.parent.mkdir(parents=True, exist_ok=True)
    partial = target.with_name(f".xmlcorpus-{uuid.uuid4().hex}.partial")
    try:
        with partial.open("xb") as raw:
            yield raw
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)
