"""The compressed token stream: a canonical Huffman code, in blocks that each start on a byte."""

from collections import deque
from pathlib import Path

import numpy as np

from xmlcorpus.cwb.bits import BitWriter
from xmlcorpus.cwb.files import CHUNK, Bytes, append_ints, damaged, map_bytes, map_ints, part, read_chunks
from xmlcorpus.model.compiled import compiled
from xmlcorpus.model.corpus import Ints

BLOCK = 128
_TABLE = 32
_HEADER = 4 + 3 * _TABLE
MAX_LENGTH = _TABLE - 1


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
    """Decode the whole stream into memory."""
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
    ids = np.zeros(size, np.int32)
    if types > 1:
        data = map_bytes(stream)
        decoded = decode(data, np.append(offsets, len(data)), firsts, lows[: longest + 1], symbols, ids)
        if decoded < size:
            raise damaged(stream, f"from token {decoded:,} on it does not fit {path.name} and {sync.name}")
    counts = part(stem, "corpus.cnt")
    # Nearly any bits decode to something, so the frequencies serve as a checksum.
    if counts.exists() and not np.array_equal(_frequencies(ids, types), map_ints(counts, types)):
        raise damaged(stream, f"its tokens are not those that {counts.name} counts")
    return ids


def _frequencies(ids: Ints, types: int) -> Ints:
    counts = np.zeros(types, np.int64)
    for start in range(0, len(ids), CHUNK):
        counts += np.bincount(ids[start : start + CHUNK], minlength=types)
    return counts


@compiled
def decode(data: Bytes, bounds: Ints, firsts: Ints, lows: Ints, symbols: Ints, ids: Ints) -> int:
    """Fill `ids`. Returns how many lie before the first block that does not decode to exactly its bytes."""
    for block in range(len(bounds) - 1):
        bit, stop = 8 * bounds[block], 8 * min(bounds[block + 1], len(data))
        for position in range(block * BLOCK, min((block + 1) * BLOCK, len(ids))):
            value, length = 0, 0
            while length == 0 or value < lows[length]:
                length += 1
                if bit >= stop or length >= len(lows):
                    return block * BLOCK
                value = 2 * value + ((data[bit >> 3] >> (7 - (bit & 7))) & 1)
                bit += 1
            symbol = firsts[length] + value - lows[length]
            if not 0 <= symbol < len(symbols):
                return block * BLOCK
            ids[position] = symbols[symbol]
        if stop - bit >= 8:
            return block * BLOCK
    return len(ids)
