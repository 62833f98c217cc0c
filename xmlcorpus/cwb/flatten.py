"""Flatten a recursive element into structural attributes: np, np1, np2, and np_h, np_h1, np_h2 for its attribute h.

The level of an element counts the open elements of the same name only.
"""

import shutil
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from xmlcorpus.cwb.declarations import MAX_DEPTH, WHOLE_TAG, Structure
from xmlcorpus.cwb.files import CHUNK, append_ints, check_size, part
from xmlcorpus.cwb.names import Names, with_level
from xmlcorpus.cwb.strings import StringTable
from xmlcorpus.model.corpus import Bools, Ints
from xmlcorpus.model.report import Report

Values = Mapping[str, bytes]
"""The attributes of a start tag, as they are stored."""


@dataclass
class Kinds:
    """The distinct tags of one element so far."""

    values: list[Values] = field(default_factory=list)
    offsets: dict[object, Ints] = field(default_factory=dict)
    """For each file of values, where it has the value of each tag; -1 if the tag has not come to it yet."""


@dataclass
class Tags:
    """The start and end tags of one element in a block of the input."""

    opens: Bools
    positions: Ints
    """The number of tokens before each tag."""
    kinds: Ints
    """The number of each tag in `known`; tags that read the same share one."""
    known: Kinds
    place: Callable[[int], str]
    """The file and line of a tag, by its index."""


class Flattener:
    """Writes the regions of one element. Its files have provisional names until all names of the corpus are known."""

    def __init__(self, structure: Structure, stem: Path, report: Report) -> None:
        self.structure = structure
        self.dropped = 0
        """The regions that were too deep."""
        self._stem = stem
        self._report = report
        self._open = 0
        self._levels: list[_Level] = []
        self._reach(structure.sure_depth)

    @property
    def count(self) -> int:
        """The regions at all levels."""
        return sum(level.count for level in self._levels)

    @property
    def width(self) -> int:
        """The number of s-attributes that this element becomes."""
        return len(self._levels) * len({WHOLE_TAG, *self.structure.attributes})

    def _reach(self, level: int) -> None:
        for n in range(len(self._levels), level + 1):
            self._levels.append(_Level(part(self._stem, str(n)), self.structure.attributes))

    def _note(self, what: str, which: Ints, tags: Tags) -> None:
        if len(which):
            self._report.note(f"<{self.structure.name}> {what}", len(which), tags.place(int(which[0])))

    def add(self, tags: Tags) -> None:
        depth = self.structure.depth
        if depth is None:
            was_open = np.concatenate([[self._open > 0], tags.opens[:-1]])
            surplus, self._open = ~tags.opens & ~was_open, int(tags.opens[-1])
            levels: Ints = np.zeros(len(surplus), np.int64)
            remedy = f"to keep nested ones, declare {self.structure.name}:2"
            self._note(f"regions ended by the next start tag ({remedy})", np.flatnonzero(tags.opens & was_open), tags)
        else:
            levels, surplus = self._nest(tags.opens)
            remedy = "raise the depth in its declaration" if self.structure.declared else "raise --depth"
            remedy = remedy if depth < MAX_DEPTH else "CWB has no names for them"
            too_deep = np.flatnonzero(tags.opens & (levels > depth))
            self.dropped += len(too_deep)
            self._note(f"regions deeper than level {depth}, dropped ({remedy})", too_deep, tags)
        self._note("end tags without a start tag, ignored", np.flatnonzero(surplus), tags)
        self._reach(min(int(levels.max()), depth or 0))
        for n, level in enumerate(self._levels):
            chosen = np.flatnonzero((levels == n) & ~surplus)
            if len(chosen):
                self._note("elements without tokens, dropped", level.add(tags, chosen), tags)

    def _nest(self, opens: Bools) -> tuple[Ints, Bools]:
        """The level of each tag, and which end tags close nothing."""
        balance = self._open + np.cumsum(np.where(opens, 1, -1))
        deficit = np.minimum.accumulate(np.minimum(balance, 0))
        after = balance - deficit
        self._open = int(after[-1])
        return after - opens, np.diff(deficit, prepend=0) < 0

    def close(self, size: int) -> None:
        """End what is still open at the end of the corpus."""
        if count := self._open:
            self._report.note(f"<{self.structure.name}> elements without an end tag, ended with the corpus", count)
            self.add(Tags(np.zeros(count, bool), np.full(count, size), np.zeros(count, int), Kinds(), lambda _: ""))

    def finish(self, names: Names) -> list[str]:
        """Give the files their names, and return those of the s-attributes in the order of the registry."""
        numbers = range(len(self._levels))
        own = names.claim(self.structure.name, levels=numbers)
        stored = {WHOLE_TAG: own}
        stored |= {key: names.claim(key, owner=own, levels=numbers) for key in self.structure.attributes if key}
        for n, level in enumerate(self._levels):
            level.finish({key: self._stem.with_name(with_level(name, n)) for key, name in stored.items()})
        return [with_level(name, n) for name in stored.values() for n in numbers]


class _Level:
    """The regions of one level. Here each region ends at the tag after its start tag."""

    def __init__(self, stem: Path, attributes: Mapping[str, bool]) -> None:
        self.count = 0
        self._stem = stem
        self._attributes = attributes
        self._values: dict[str, _ValueWriter] = {}
        self._pending: tuple[int, Values] | None = None
        part(stem, "rng").touch()

    def add(self, tags: Tags, chosen: Ints) -> Ints:
        """Take the chosen tags. Returns those of them that end a region without tokens."""
        opens, positions, kinds = tags.opens[chosen], tags.positions[chosen], tags.kinds[chosen]
        empty = []
        if self._pending:
            start, values = self._pending
            if start < positions[0]:
                self._write(np.array([start]), positions[:1], np.zeros(1, int), Kinds([values]))
            else:
                empty.append(chosen[0])
        self._pending = (int(positions[-1]), tags.known.values[kinds[-1]]) if opens[-1] else None
        firsts = np.flatnonzero(opens[:-1])
        filled = positions[firsts] < positions[firsts + 1]
        kept = firsts[filled]
        if len(kept):
            self._write(positions[kept], positions[kept + 1], kinds[kept], tags.known)
        return np.concatenate([np.array(empty, int), chosen[firsts[~filled] + 1]])

    def _write(self, starts: Ints, stops: Ints, kinds: Ints, known: Kinds) -> None:
        append_ints(part(self._stem, "rng"), np.column_stack([starts, stops - 1]))
        for key, writer in self._writers().items():
            writer.append(key, kinds, known)
        self.count += len(starts)

    def _writers(self) -> dict[str, "_ValueWriter"]:
        """An attribute may turn up late in the input; the regions before it then have no value."""
        for key, is_set in self._attributes.items():
            if key not in self._values:
                writer = self._values[key] = _ValueWriter(part(self._stem, f"{len(self._values)}.avx"), is_set)
                for done in range(0, self.count, CHUNK):
                    writer.append(key, np.zeros(min(CHUNK, self.count - done), np.int32), Kinds([{}]))
        return self._values

    def finish(self, stems: Mapping[str, Path]) -> None:
        bounds = part(self._stem, "rng").rename(part(stems[WHOLE_TAG], "rng"))
        for key, writer in self._writers().items():
            writer.finish(stems[key])
            if key != WHOLE_TAG:
                shutil.copyfile(bounds, part(stems[key], "rng"))


class _ValueWriter:
    def __init__(self, path: Path, is_set: bool) -> None:
        self._missing = b"|" if is_set else b""
        self._path = path
        self._count = 0
        # Each value is stored once, however many there are: CQP's `group` tells values apart by their offsets.
        self._strings = StringTable()
        path.touch()

    def append(self, key: str, kinds: Ints, known: Kinds) -> None:
        """Add a region for each of the tags, with its value for `key`."""
        earlier = known.offsets.get(self, np.empty(0, np.int64))
        offsets = known.offsets[self] = np.concatenate([earlier, np.full(len(known.values) - len(earlier), -1)])
        if new := list(dict.fromkeys(kinds[offsets[kinds] < 0].tolist())):
            ids = self._strings.add([known.values[kind].get(key, self._missing) for kind in new])
            offsets[new] = self._strings.offsets[ids]
        append_ints(self._path, np.column_stack([np.arange(self._count, self._count + len(kinds)), offsets[kinds]]))
        self._count += len(kinds)

    def finish(self, stem: Path) -> None:
        check_size(len(self._strings.data), f"bytes in the values of {stem.name}")
        part(stem, "avs").write_bytes(self._strings.data.data)
        self._path.rename(part(stem, "avx"))
