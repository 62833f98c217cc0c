"""Write a positional attribute: the lexicon, the stream of ids and the index."""

from pathlib import Path

import numpy as np

from xmlcorpus.cwb.files import append_ints, check_size, part, read_chunks
from xmlcorpus.cwb.strings import StringTable
from xmlcorpus.model.compiled import compiled
from xmlcorpus.model.corpus import Ints
from xmlcorpus.model.featureset import signed_order

WINDOW = 1 << 25
"""The index is built in passes over the stream, this many positions in each, so that its memory is bounded."""
MOST_PASSES = 8
"""In a larger corpus the window grows instead, to 1 GB at CWB's limit, or the time would grow with the square."""


class ColumnWriter:
    """The caller adds values to `lexicon` in the order of their first tokens, and appends their ids."""

    def __init__(self, stem: Path) -> None:
        self.stem = stem
        self.lexicon = StringTable()

    def append(self, ids: Ints) -> None:
        append_ints(part(self.stem, "corpus"), ids)

    def finish(self, *, compress: bool) -> None:
        stem, lexicon = self.stem, self.lexicon
        check_size(len(lexicon.data), f"bytes in the lexicon of {stem.name}")
        part(stem, "lexicon").write_bytes(lexicon.data.data)
        append_ints(part(stem, "lexicon.idx"), lexicon.offsets)
        keys = list(map(signed_order, lexicon.strings()))
        append_ints(part(stem, "lexicon.srt"), np.array(sorted(range(len(keys)), key=keys.__getitem__)))
        del keys
        counts = np.zeros(len(lexicon), np.int64)
        for _, ids in read_chunks(part(stem, "corpus")):
            counts += np.bincount(ids, minlength=len(counts))
        append_ints(part(stem, "corpus.cnt"), counts)
        _write_index(stem, counts)
        if compress:
            _compress(stem, counts)


def _write_index(stem: Path, counts: Ints) -> None:
    firsts, size = np.cumsum(counts) - counts, int(counts.sum())
    append_ints(part(stem, "corpus.rdx"), firsts)
    step = max(WINDOW, -(-size // MOST_PASSES))
    for low in range(0, size, step):
        window, slots = np.empty(min(step, size - low), np.int32), firsts - low
        for first, ids in read_chunks(part(stem, "corpus")):
            _scatter(ids, first, slots, window)
        for share in np.array_split(window, 16):  # Swapping the bytes makes a copy.
            append_ints(part(stem, "corpus.rev"), share)


@compiled
def _scatter(ids: Ints, first: int, slots: Ints, window: Ints) -> None:
    """A counting sort: each position goes to the next slot of its id, if that lies in the window."""
    for n in range(len(ids)):
        slot = slots[ids[n]]
        slots[ids[n]] = slot + 1
        if 0 <= slot < len(window):
            window[slot] = first + n


def _compress(stem: Path, counts: Ints) -> None:
    from xmlcorpus.cwb import golomb, huffman

    huffman.write_ids(stem, counts)
    golomb.write_index(stem, counts)
    for suffix in ("corpus", "corpus.rev", "corpus.rdx"):
        part(stem, suffix).unlink()
