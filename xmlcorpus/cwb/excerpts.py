"""The regions in a short stretch of a corpus, read from the files without loading a whole attribute."""

from bisect import bisect_left, bisect_right

from xmlcorpus.cwb.files import MAX_VALUE_BYTES, Bytes, damaged, map_bytes, map_ints, part
from xmlcorpus.cwb.registry import CODECS, Entry
from xmlcorpus.model.corpus import Ints


class Excerpts:
    def __init__(self, entry: Entry) -> None:
        self._entry = entry
        self._files: dict[str, tuple[Ints, Ints | None, Bytes | None]] = {}

    def has_values(self, name: str) -> bool:
        return part(self._entry.stem("STRUCTURE", name), "avx").exists()

    def _open(self, name: str) -> tuple[Ints, Ints | None, Bytes | None]:
        if name not in self._files:
            stem = self._entry.stem("STRUCTURE", name)
            bounds = map_ints(part(stem, "rng"))
            if self.has_values(name):
                self._files[name] = bounds, map_ints(part(stem, "avx"), len(bounds)), map_bytes(part(stem, "avs"))
            else:
                self._files[name] = bounds, None, None
        return self._files[name]

    def touching(self, name: str, start: int, end: int) -> list[tuple[int, int, str]]:
        """The start, end and value of each region that has one of these tokens."""
        bounds, index, strings = self._open(name)
        found = []
        for n in range(bisect_left(bounds[1::2], start), bisect_right(bounds[0::2], end)):
            value = ""
            if index is not None and strings is not None:
                offset = int(index[2 * n + 1])
                data, is_whole, _ = strings[offset : offset + MAX_VALUE_BYTES + 1].tobytes().partition(b"\0")
                if not is_whole:
                    raise damaged(part(self._entry.stem("STRUCTURE", name), "avs"), "a value has no end")
                value = data.decode(CODECS[self._entry.charset], "replace")
            found.append((int(bounds[2 * n]), int(bounds[2 * n + 1]), value))
        return found
