"""The compressed index: the gaps between the positions of each id, in a Golomb code fitted to its frequency."""

import math
from pathlib import Path

import numpy as np

from xmlcorpus.cwb.bits import BitWriter
from xmlcorpus.cwb.files import Bytes, append_ints, part, read_chunks
from xmlcorpus.model.compiled import compiled
from xmlcorpus.model.corpus import Ints


def parameter(frequency: int, size: int) -> int:
    """No file stores it. The reader computes it again, so this must use the C library's logarithm, as CWB does."""
    share = frequency / size
    return 2 if frequency == size else max(2, math.ceil(-math.log(2 - share) / math.log(1 - share)))


def parameters(counts: Ints, size: int) -> Ints:
    frequencies, inverse = np.unique(counts, return_inverse=True)
    return np.array([parameter(max(frequency, 1), size) for frequency in frequencies.tolist()], np.int64)[inverse]


def write_index(stem: Path, counts: Ints) -> None:
    """Write `.crc` and `.crx` from `.corpus.rev`."""
    size, firsts = int(counts.sum()), np.cumsum(counts) - counts
    divisors = parameters(counts, size)
    widths = np.frexp(divisors - 1)[1].astype(np.int64)
    previous = 0
    with part(stem, "crc").open("wb") as file:
        bits = BitWriter(file)
        for first, positions in read_chunks(part(stem, "corpus.rev")):
            slots = np.arange(first, first + len(positions))
            ids = np.searchsorted(firsts, slots, side="right") - 1
            starts_list = firsts[ids] == slots
            gaps = np.where(starts_list, positions, np.diff(positions, prepend=previous))
            previous = int(positions[-1])
            divisor, width = divisors[ids], widths[ids]
            quotients, remainders = np.divmod(gaps, divisor)
            # The smallest remainders take a bit less. One bit more in each length is the zero that ends the quotient.
            short = (1 << width) - divisor
            is_long = remainders >= short
            offsets = bits.write(quotients, remainders + is_long * short, width + is_long, starts_list)
            append_ints(part(stem, "crx"), offsets)
        bits.flush()


@compiled
def decode(data: Bytes, starts: Ints, stops: Ints, counts: Ints, divisors: Ints, positions: Ints) -> bool:
    """Fill `positions` with one list after the other. Returns whether each decodes to exactly its bytes."""
    written = 0
    for n in range(len(starts)):
        bit, stop, divisor = 8 * starts[n], 8 * min(stops[n], len(data)), divisors[n]
        width = 1
        while 1 << width < divisor:
            width += 1
        short, position = (1 << width) - divisor, 0
        for _ in range(counts[n]):
            while bit < stop and _bit(data, bit):
                position += divisor
                bit += 1
            if bit + width > stop:
                return False
            remainder = 0
            for at in range(bit + 1, bit + width):
                remainder = 2 * remainder + _bit(data, at)
            bit += width
            if remainder >= short:
                if bit == stop:
                    return False
                remainder = 2 * remainder + _bit(data, bit) - short
                bit += 1
            position += remainder
            positions[written] = position
            written += 1
        if not 0 <= stop - bit < 8:
            return False
    return True


@compiled
def _bit(data: Bytes, number: int) -> int:
    return int(data[number >> 3] >> (7 - (number & 7)) & 1)
