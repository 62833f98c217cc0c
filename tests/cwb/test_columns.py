"""The files of a column, read by plain decoders that follow the description of the format."""

import math
import struct
from collections import Counter
from unittest.mock import patch

import numpy as np
from hypothesis import example, given, settings
from hypothesis import strategies as st

from xmlcorpus.cwb import columns, files, huffman

WORDS = st.lists(st.sampled_from(["der"] * 8 + ["die"] * 3 + list("abcdefgäß")), min_size=1, max_size=400)


def ints(data):
    return list(struct.unpack(f">{len(data) // 4}i", data))


def bits(data):
    return (byte >> shift & 1 for byte in data for shift in range(7, -1, -1))


def positions(words):
    return [[n for n, word in enumerate(words) if word == kind] for kind in dict.fromkeys(words)]


def plain_huffman(written):
    table = ints(written["word.hcd"])
    size, first, low, symbols = table[1], table[36:68], table[68:100], table[100:]
    for block, offset in enumerate(ints(written["word.huf.syn"])):
        stream = bits(written["word.huf"][offset:])
        for _ in range(min(128, size - 128 * block)):
            value, length = next(stream), 1
            while value < low[length]:
                value, length = 2 * value + next(stream), length + 1
            yield symbols[first[length] + value - low[length]]


def plain_golomb(data, frequency, size):
    share = frequency / size
    divisor = 2 if share == 1 else max(2, math.ceil(-math.log(2 - share) / math.log(1 - share)))
    width, stream, position = math.ceil(math.log2(divisor)), bits(data), 0
    for _ in range(frequency):
        while next(stream):
            position += divisor
        rest = sum(next(stream) << shift for shift in reversed(range(width - 1)))
        if rest >= 2**width - divisor:
            rest = 2 * rest + next(stream) - (2**width - divisor)
        position += rest
        yield position


def test_the_lexicon_is_sorted_by_signed_bytes(encoded):
    words = ["ab", "a", "aä", "Z", "ä", "Fu", "Fuß"]
    order = ints(encoded("\n".join(words), "in.vrt").files()["word.lexicon.srt"])
    assert [words[n] for n in order] == ["ä", "Fuß", "Fu", "Z", "aä", "a", "ab"]


@settings(max_examples=25)
@given(WORDS)
def test_the_index_lists_every_position_whatever_the_number_of_passes(encoded, words):
    with patch.object(columns, "WINDOW", 97), patch.object(files, "CHUNK", 61):
        written = encoded("\n".join(words), "in.vrt").files()
    lists = positions(words)
    assert ints(written["word.corpus.rev"]) == [n for each in lists for n in each]
    assert ints(written["word.corpus.cnt"]) == list(map(len, lists))
    assert ints(written["word.corpus.rdx"]) == [sum(map(len, lists[:n])) for n in range(len(lists))]


@settings(max_examples=25)
@given(WORDS)
@example(["der"] * 256)
@example(["der"] * 300 + ["die"])
@example(["die"] * 20 + ["der"] * 900 + ["die"])
def test_compressed_files_decode_to_the_same_tokens_and_positions(encoded, words):
    with patch.object(files, "CHUNK", 61):
        result = encoded("\n".join(words), "in.vrt", compress=True)
    written, kinds = result.files(), list(dict.fromkeys(words))
    assert not {"word.corpus", "word.corpus.rev", "word.corpus.rdx"} & written.keys()
    assert [kinds[n] for n in plain_huffman(written)] == words == result.column("word")
    for offset, expected in zip(ints(written["word.crx"]), positions(words), strict=True):
        assert list(plain_golomb(written["word.crc"][offset:], len(expected), len(words))) == expected


def test_code_lengths_are_optimal():
    assert Counter(huffman.code_lengths(np.array([8, 1, 4, 1, 2])).tolist()) == {1: 1, 2: 1, 3: 1, 4: 2}


def test_codes_fit_the_tables_even_for_fibonacci_frequencies():
    counts = [1, 1]
    while len(counts) < 42:
        counts.append(counts[-1] + counts[-2])
    lengths = huffman.code_lengths(np.array(counts)).tolist()
    assert max(lengths) <= 31
    assert sum(2.0**-length for length in lengths) == 1
