"""The two kinds of data file: big-endian integers, and strings that end in NUL."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xmlcorpus.model.corpus import Ints
from xmlcorpus.model.errors import DataError

INT = np.dtype(">i4")
MAX_INT = 2**31 - 1
MANIFEST = ".xmlcorpus-cwb"
"""Lists the files that we wrote into a data folder, with their sizes."""
MAX_VALUE_BYTES = 4095
MAX_ATTRIBUTES = 1024
CHUNK = 1 << 20

COLUMN_SUFFIXES = (
    *("lexicon", "lexicon.idx", "lexicon.srt", "corpus.cnt"),
    *("corpus", "corpus.rev", "corpus.rdx"),
    *("hcd", "huf", "huf.syn", "crc", "crx"),
)
STRUCTURE_SUFFIXES = ("rng", "avs", "avx")

Bytes = NDArray[np.uint8]


def part(stem: Path, suffix: str) -> Path:
    """One of the files of an attribute."""
    return stem.with_name(f"{stem.name}.{suffix}")


def written_size(path: Path) -> int | None:
    """The bytes that a data file had when we encoded it, if it was we who did."""
    try:
        lines = path.with_name(MANIFEST).read_text("utf-8", "replace").splitlines()
    except OSError:
        return None
    size = dict(line.partition("\t")[::2] for line in lines).get(path.name, "")
    return int(size) if size.isdecimal() and len(size) < 19 else None


def damaged(path: Path, problem: str) -> DataError:
    return DataError(f"is truncated or belongs to another corpus: {problem}; copy or encode the corpus again", path)


def map_bytes(path: Path) -> Bytes:
    try:
        if not path.stat().st_size:
            return np.empty(0, np.uint8)
        # A plain array, since every slice of a memmap object costs a Python call.
        return np.asarray(np.memmap(path, np.uint8, "r"))
    except OSError as error:
        raise DataError(f"cannot be read: {error.strerror}; copy or encode the corpus again", path) from None


def map_ints(path: Path, expected: int | None = None) -> Ints:
    data = map_bytes(path)
    if len(data) % INT.itemsize:
        raise damaged(path, f"its {len(data):,} bytes are no whole number of integers")
    ints: NDArray[Any] = data.view(INT)
    if expected is not None and len(ints) != expected:
        raise damaged(path, f"it holds {len(ints):,} integers where {expected:,} are expected")
    return ints


def read_chunks(path: Path) -> Iterator[tuple[int, Ints]]:
    """The integers of a file in native byte order, `CHUNK` at a time, each chunk with the number of its first."""
    first = 0
    with path.open("rb") as file:
        while data := file.read(CHUNK * INT.itemsize):
            yield first, np.frombuffer(data, INT).astype(np.int32)
            first += CHUNK


def append_ints(path: Path, ints: Ints) -> None:
    # Opened each time, since a corpus may have more files than a process may keep open.
    with path.open("ab") as file:
        file.write(np.ascontiguousarray(ints, INT).ravel().data)


def check_size(amount: int, what: str) -> None:
    if amount > MAX_INT:
        raise DataError(f"a CWB corpus holds at most {MAX_INT:,} {what}; split the input into several corpora")


def string_offsets(data: Bytes) -> Ints:
    """Where each string of a lexicon starts."""
    ends = np.flatnonzero(data == 0)
    return np.concatenate([[0], ends + 1])[:-1]
