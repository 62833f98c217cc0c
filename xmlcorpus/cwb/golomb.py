"""The compressed index: the gaps between the positions of each id, in a Golomb code fitted to its frequency."""

import math
from pathlib import Path

import numpy as np

from xmlcorpus.cwb.bits import BitWriter
from xmlcorpus.cwb.files import append_ints, part, read_chunks
from xmlcorpus.model.corpus import Ints


def parameter(frequency: int, size: int) -> int:
    """No file stores it. The reader computes it again, so this must use the C library's logarithm, as CWB does."""
    share = frequency / size
    return 2 if frequency == size else max(2, math.ceil(-math.log(2 - share) / math.log(1 - share)))


def write_index(stem: Path, counts: Ints) -> None:
    """Write `.crc` and `.crx` from `.corpus.rev`."""
    size, firsts = int(counts.sum()), np.cumsum(counts) - counts
    frequencies, inverse = np.unique(counts, return_inverse=True)
    distinct = [parameter(frequency, size) for frequency in frequencies.tolist()]
    divisors = np.array(distinct, np.int64)[inverse]
    widths = np.array([(divisor - 1).bit_length() for divisor in distinct], np.int64)[inverse]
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
