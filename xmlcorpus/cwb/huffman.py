"""The compressed token stream: a canonical Huffman code, in blocks that each start on a byte."""

import tempfile
from collections import deque
from pathlib import Path

import numpy as np

from xmlcorpus.cwb.bits import BitWriter
from xmlcorpus.cwb.files import CHUNK, Bytes, append_ints, damaged, map_bytes, map_ints, part, read_chunks
from xmlcorpus.model.compiled import compiled
from xmlcorpus.model.corpus import Ints
from xmlcorpus.model.errors import DataError
from xmlcorpus.model.watch import in_parallel

BLOCK = 128
_TABLE = 32
_HEADER = 4 + 3 * _TABLE
MAX_LENGTH = _TABLE - 1
MAX_IN_MEMORY = 1 << 25


def code_lengths(counts: Ints) -> Ints:
    """The length of the code of each id. Where one would not fit CWB's tables, the frequencies are levelled."""
    while True:
        lengths = _optimal_lengths(counts)
        if lengths.max() <= MAX_LENGTH:
            return lengths
        counts = (counts + 1) // 2


def _optimal_lengths(counts: Ints) -> Ints:
    """Huffman's algorithm on two queues: the sorted leaves, and the inner nodes, which arise in order of weight."""
    order = np.argsort(counts, kind="stable")
    weights: list[int] = counts[order].tolist()
    leaves, inner = deque(range(len(weights))), deque[int]()
    parents = [0] * (2 * len(weights) - 1)
    for node in range(len(counts), len(parents)):
        weight = 0
        for _ in range(2):
            child = (leaves if leaves and (not inner or weights[leaves[0]] <= weights[inner[0]]) else inner).popleft()
            parents[child] = node
            weight += weights[child]
        weights.append(weight)
        inner.append(node)
    depths = [0] * len(parents)
    for node in reversed(range(len(parents) - 1)):
        depths[node] = depths[parents[node]] + 1
    lengths = np.empty(len(counts), np.int64)
    lengths[order] = np.maximum(depths[: len(counts)], 1)
    return lengths


def write_ids(stem: Path, counts: Ints) -> None:
    """Write `.hcd`, `.huf` and `.huf.syn` from `.corpus`."""
    lengths = code_lengths(counts)
    symbols, longest = np.argsort(lengths, kind="stable"), int(lengths.max())
    per_length = np.bincount(lengths, minlength=_TABLE)
    firsts, lows = np.cumsum(per_length) - per_length, np.zeros(_TABLE, np.int64)
    for length in reversed(range(1, longest)):
        lows[length] = (lows[length + 1] + per_length[length + 1]) // 2
    codes = np.argsort(symbols) - firsts[lengths] + lows[lengths]
    header = np.array([len(counts), counts.sum(), lengths.min(), longest])
    append_ints(part(stem, "hcd"), np.concatenate([header, per_length, firsts, lows, symbols]))
    with part(stem, "huf").open("wb") as file:
        bits = BitWriter(file)
        for first, ids in read_chunks(part(stem, "corpus")):
            starts_block = np.arange(first, first + len(ids)) % BLOCK == 0
            offsets = bits.write(np.zeros(len(ids), np.int64), codes[ids], lengths[ids], starts_block)
            append_ints(part(stem, "huf.syn"), offsets)
        bits.flush()


def read_ids(stem: Path, size: int, types: int) -> Ints:
    """Decode the whole stream."""
    path, sync, stream = (part(stem, suffix) for suffix in ("hcd", "huf.syn", "huf"))
    table = map_ints(path, _HEADER + types).astype(np.int64)
    stated_types, stated_size, _, longest = table[:4].tolist()
    if (stated_types, stated_size) != (types, size):
        raise damaged(path, f"it is for {stated_size:,} tokens of {stated_types:,} types, not {size:,} of {types:,}")
    _, firsts, lows = table[4:_HEADER].reshape(3, _TABLE)
    symbols = table[_HEADER:]
    if not 0 <= longest <= MAX_LENGTH or not np.array_equal(np.sort(symbols), np.arange(types)):
        raise damaged(path, "it does not give one code to each type")
    offsets = map_ints(sync, -(-size // BLOCK)).astype(np.int64)
    if offsets[0] or (np.diff(offsets) < 0).any():
        raise damaged(sync, "its offsets do not ascend from 0")
    ids = _room(size, stream)
    if types > 1:
        data = map_bytes(stream)
        bounds, lows = np.append(offsets, len(data)), lows[: longest + 1]
        # For each first byte, the length below which no code can start with it.
        fits = [np.arange(256) >> (8 - length) >= lows[length] for length in range(1, min(longest, 8) + 1)]
        shortest = np.argmax([*fits, np.ones(256, np.bool_)], axis=0) + 1

        def piece(start: int) -> None:
            blocks, out = bounds[start // BLOCK : (start + CHUNK) // BLOCK + 1], ids[start : start + CHUNK]
            if (done := decode(data, blocks, firsts, lows, shortest, symbols, out)) < len(out):
                raise damaged(stream, f"from token {start + done:,} on it does not fit {path.name} and {sync.name}")

        in_parallel(piece, range(0, size, CHUNK))
    return ids


def _room(size: int, stream: Path) -> Ints:
    """Zeros. Many of them lie in a mapped file without a name, which the system can page out like any corpus file."""
    if size <= MAX_IN_MEMORY:
        return np.zeros(size, np.int32)
    try:
        with tempfile.TemporaryFile() as file:
            # Written, not only reserved: a full disk under a mapped file would kill the process.
            file.writelines(bytes(4 * min(CHUNK, size - start)) for start in range(0, size, CHUNK))
            file.flush()
            return np.asarray(np.memmap(file, np.int32, "r+"))
    except OSError as error:
        raise DataError(f"cannot be unpacked: {error.strerror}; name another folder in TMPDIR", stream) from None


@compiled
def decode(data: Bytes, bounds: Ints, firsts: Ints, lows: Ints, shortest: Ints, symbols: Ints, ids: Ints) -> int:
    """Fill `ids`. Returns how many lie before the first block that does not decode to exactly its bytes."""
    for block in range(len(bounds) - 1):
        at, stop = bounds[block], min(bounds[block + 1], len(data))
        bits = held = 0
        for position in range(block * BLOCK, min((block + 1) * BLOCK, len(ids))):
            if held < 32:
                for _ in range(4 if held < 8 else 3):
                    bits = bits << 8 | (int(data[at]) if at < stop else 0)
                    at += 1
                    held += 8
            length = shortest[bits >> (held - 8)]
            while length < len(lows) and bits >> (held - length) < lows[length]:
                length += 1
            if length >= len(lows):
                return block * BLOCK
            held -= length
            symbol = firsts[length] + (bits >> held) - lows[length]
            bits &= (1 << held) - 1
            if not 0 <= symbol < len(symbols):
                return block * BLOCK
            ids[position] = symbols[symbol]
        if not 0 <= 8 * (stop - at) + held < 8:
            return block * BLOCK
    return len(ids)
