"""Results in files: the binary form that CQP's `save` writes, and the table of positions that `undump` reads."""

import os
import struct
import zlib
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from xmlcorpus.cqp.results.result import Result
from xmlcorpus.model.corpus import Corpus, Ints
from xmlcorpus.model.errors import DataError

# CQP's mark of the second version of its format. All numbers are in the byte order of the machine that wrote them.
_MAGIC = 36193929
# CQP reads no further than the last anchor, so this may follow. It tells whether the corpus is still the same.
_SEAL = b"xmlcorpus 1\0"


def fingerprint(corpus: Corpus) -> bytes:
    sample = corpus.columns["word"].ids[:: corpus.size // 4096 + 1]
    return struct.pack("<II", corpus.size, zlib.crc32(sample.astype("<i4").tobytes()))


def packed(result: Result, corpus: Corpus, registry: Path) -> bytes:
    header = struct.pack("=i", _MAGIC) + os.fsencode(registry) + b"\0" + corpus.name.encode() + b"\0"
    parts = [header, bytes(-len(header) % 4), struct.pack("=i", len(result))]
    parts.append(np.column_stack([result.starts, result.ends]).astype(np.int32).tobytes())
    for numbers in (result.order, result.targets, result.keywords):
        parts.append(struct.pack("=i", 0 if numbers is None else len(numbers)))
        parts.append(b"" if numbers is None else numbers.astype(np.int32).tobytes())
    return b"".join([*parts, _SEAL, fingerprint(corpus)])


def unpacked(data: bytes, corpus: Corpus, path: Path) -> Result:
    endian = next((sign for sign in "<>" if data[:4] == struct.pack(f"{sign}i", _MAGIC)), None)
    if endian is None:
        raise DataError("is no saved result, or one of an unknown version; run its query again", path)
    damaged = DataError(f"is truncated or was not saved from {corpus.name}; run its query again", path)
    try:
        name = data.index(b"\0", 4) + 1
        stop = data.index(b"\0", name) + 1
        at = stop + -stop % 4
        arrays: list[Ints] = []
        for width in (2, 1, 1, 1):
            # CQP ends the file of an empty result after its size.
            count = 0 if arrays and not len(arrays[0]) else struct.unpack_from(f"{endian}I", data, at)[0]
            arrays.append(np.frombuffer(data, f"{endian}i4", count * width, min(at + 4, len(data))).astype(np.int32))
            at += 4 + 4 * count * width
    except (ValueError, struct.error):
        raise damaged from None
    if data[at:] not in (b"", _SEAL + fingerprint(corpus)):
        raise DataError(f"was saved before {corpus.name} was last encoded, or is damaged; run its query again", path)
    starts, ends, (order, targets, keywords) = arrays[0][0::2], arrays[0][1::2], arrays[1:]
    if (
        data[name : stop - 1].decode("ascii", "replace").upper() != corpus.name
        or any(len(numbers) not in (0, len(starts)) for numbers in arrays[1:])
        or not np.array_equal(np.sort(order), np.arange(len(order)))
    ):
        raise damaged
    lines = order if len(order) else slice(None)
    columns = [starts, ends, *(anchor for anchor in (targets, keywords) if len(anchor))]
    if _misplaced(np.column_stack(columns), corpus.size) is not None:
        raise damaged
    return Result.of(starts[lines], ends[lines], *(a[lines] if len(a) else None for a in (targets, keywords)))


def _misplaced(table: Ints, size: int) -> int | None:
    """The first row that is no match in a corpus of this size."""
    bad = (table[:, 0] < 0) | (table[:, 0] > table[:, 1]) | ((table < -1) | (table >= size)).any(axis=1)
    return int(bad.argmax()) if bad.any() else None


def undumped(lines: Sequence[str], width: int, corpus: Corpus, path: str, first_line: int = 1) -> Result:
    """Each line holds `width` positions. The first line may give the number of the others instead."""
    rows = list(lines)
    while rows and not rows[-1].strip():
        rows.pop()
    if rows and rows[0].strip().isdecimal() and len(rows[0]) < 18:
        if (announced := int(rows.pop(0))) != len(rows):
            raise DataError(f"announces {announced:,} matches, but {len(rows):,} lines follow", path, first_line)
        first_line += 1
    table = _table(rows, width)
    if table is None:
        line = next(n for n, row in enumerate(rows) if _table([row], width) is None)
        wanted = " ".join(("match", "matchend", "target", "keyword")[:width])
        remedy = "; for the four columns of 'dump' say 'with target keyword'" * (len(rows[line].split()) == 4 > width)
        raise DataError(
            f"expected {width} numbers ({wanted}), found {rows[line][:60]!r}{remedy}", path, first_line + line
        )
    if (bad := _misplaced(table, corpus.size)) is not None:
        problem = f"{rows[bad].strip()!r} is no match in {corpus.name}, whose positions are 0 to {corpus.size - 1}"
        raise DataError(problem, path, first_line + bad)
    return Result.of(*table.T.astype(np.int32, order="C"))


def _table(rows: list[str], width: int) -> Ints | None:
    if not all(map(str.strip, rows)):
        return None
    try:
        table = np.loadtxt(rows, np.int64, comments=None, ndmin=2) if rows else np.empty((0, width), np.int64)
    except (ValueError, OverflowError):
        return None
    return table if table.shape == (len(rows), width) else None
