"""Bytes in and out: `-`, compression, and output that appears whole or not at all."""

import bz2
import gzip
import hashlib
import io
import lzma
import os
import shutil
import sys
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, NamedTuple, cast

from xmlcorpus.model.errors import DataError
from xmlcorpus.model.locks import locked

PathArg = str | os.PathLike[str]
COMPRESSED = (".gz", ".bz2", ".xz")
OUR_PREFIX = ".xmlcorpus-"
"""All that we keep beside an output has a name that starts so."""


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


def compression(path: PathArg) -> str:
    """The suffix that says how an output is compressed, or `""`. What goes into a pipe never is."""
    suffix = Path(path).suffix.lower()
    return suffix if suffix in COMPRESSED and not is_pipe(path) else ""


def compressed(data: bytes, suffix: str) -> bytes:
    """One stream. All three formats allow a file to hold any number of them, one after the other."""
    if not suffix:
        return data
    packed = io.BytesIO()
    with ExitStack() as stack:
        _through_codec(packed, f"file{suffix}", "wb", stack).write(data)
    return packed.getvalue()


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


def is_pipe(path: PathArg) -> bool:
    """Whether an output is standard output, a pipe or a device, none of which can be replaced by renaming."""
    if str(path) == "-":
        return True
    with writing(path):
        return Path(path).exists() and not Path(path).is_file() and not Path(path).is_dir()


@contextmanager
def writing(path: PathArg) -> Iterator[None]:
    """Turn a failure to write into our own error."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        failure = DataError(f"cannot be written: {error.strerror or error}", "<stdout>" if str(path) == "-" else path)
        for note in getattr(error, "__notes__", ()):
            failure.add_note(note)
        raise failure from None


@contextmanager
def open_output(path: PathArg) -> Iterator[IO[bytes]]:
    """Write a file, or standard output for `-`. Nothing appears unless the block ends without an error."""
    if is_pipe(path):
        with _spooled(path) as stream:
            yield stream
        return
    with drafted(path) as draft:
        draft.discard()
        try:
            with draft.data.open("xb") as raw, ExitStack() as stack:
                yield _through_codec(raw, path, "wb", stack)
        except BaseException:
            draft.discard()
            raise


class Draft(NamedTuple):
    """Where an output grows, and where its writer may note how far it has come. A killed run leaves both."""

    data: Path
    journal: Path

    def discard(self) -> None:
        self.journal.unlink(missing_ok=True)
        self.data.unlink(missing_ok=True)


@contextmanager
def drafted(path: PathArg) -> Iterator[Draft]:
    """The draft of a file, which no other run may touch meanwhile. It replaces the file if the block ends well."""
    with writing(path):
        if Path(path).is_dir():
            raise DataError("is a folder; name a file to write", path)
        target = Path(os.path.realpath(path))
        target.parent.mkdir(parents=True, exist_ok=True)
        stem = f"{OUR_PREFIX}{target.name[:40]}-{hashlib.sha256(os.fsencode(target.name)).hexdigest()[:8]}"
        draft = Draft(target.with_name(f"{stem}.partial"), target.with_name(f"{stem}.journal"))
        with locked(target.with_name(f"{stem}.lock"), path):
            yield draft
            try:
                draft.data.replace(target)
            except OSError:
                if not draft.journal.exists():
                    draft.discard()
                raise
            draft.discard()


@contextmanager
def _spooled(path: PathArg) -> Iterator[IO[bytes]]:
    """The bytes for a pipe wait in a temporary file."""
    with writing("the folder for temporary files (TMPDIR)"), tempfile.TemporaryFile() as spool:
        yield spool
        spool.seek(0)
        with writing(path), ExitStack() as stack:
            sink = sys.stdout.buffer if str(path) == "-" else stack.enter_context(Path(path).open("wb"))
            shutil.copyfileobj(spool, sink)
            sink.flush()
