"""The two kinds of data file: big-endian integers, and strings that end in NUL."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xmlcorpus.model.corpus import Ints
from xmlcorpus.model.errors import DataError

INT = np.dtype(">i4")
MAX_INT = 2**31 - 1
MAX_VALUE_BYTES = 4095


def part(stem: Path, suffix: str) -> Path:
    """One of the files of an attribute."""
    return stem.with_name(f"{stem.name}.{suffix}")


def damaged(path: Path, problem: str) -> DataError:
    return DataError(f"is truncated or belongs to another corpus: {problem}; copy or encode the corpus again", path)


def map_bytes(path: Path) -> NDArray[np.uint8]:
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


def write_ints(path: Path, ints: Ints) -> None:
    with path.open("wb") as file:
        file.write(np.ascontiguousarray(ints, INT).data)


def string_offsets(data: NDArray[np.uint8]) -> Ints:
    """Where each string of a lexicon starts."""
    ends = np.flatnonzero(data == 0)
    return np.concatenate([[0], ends + 1])[:-1]
