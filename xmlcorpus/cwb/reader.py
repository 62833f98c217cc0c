"""Open a CWB corpus. An attribute is read, and checked against the others, when it is first used."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Generic, TypeVar

import numpy as np

from xmlcorpus.cwb.files import (
    MANIFEST,
    MAX_VALUE_BYTES,
    damaged,
    map_bytes,
    map_ints,
    part,
    string_offsets,
    written_size,
)
from xmlcorpus.cwb.registry import CODECS, Entry, Folders, find_entry, registry_files
from xmlcorpus.model.corpus import Column, Corpus, Ints, Lexicon, Regions
from xmlcorpus.model.errors import DataError

T = TypeVar("T")


def corpus_names(registry: Folders = None) -> list[str]:
    """The corpora of a registry, in upper case and sorted."""
    return sorted(map(str.upper, registry_files(registry)))


def open_corpus(name: str, registry: Folders = None) -> Corpus:
    """Open a corpus by its name, in any case.

    `registry` is a folder, or several joined as in PATH; the default is the variable CORPUS_REGISTRY.
    """
    return open_entry(find_entry(name, registry))


def open_entry(entry: Entry) -> Corpus:
    words = entry.stem("ATTRIBUTE", "word")
    if not words.parent.is_dir():
        message = f"the data of {entry.id.upper()} are not there; if they were moved, mend HOME in the registry file"
        raise DataError(message, words.parent)
    size = _size(words)
    columns = _Lazy(entry.columns, partial(_column, entry, size))
    regions = _Lazy(entry.structures, partial(_regions, entry, size))
    return Corpus(size, columns, regions, entry.id.upper(), entry.dropped)


class _Lazy(Mapping[str, T], Generic[T]):
    def __init__(self, names: Iterable[str], load: Callable[[str], T]) -> None:
        self._loaded: dict[str, T | None] = dict.fromkeys(names)
        self._load = load

    def __getitem__(self, name: str) -> T:
        value = self._loaded[name]
        if value is None:
            value = self._loaded[name] = self._load(name)
        return value

    def __contains__(self, name: object) -> bool:
        return name in self._loaded

    def __iter__(self) -> Iterator[str]:
        return iter(self._loaded)

    def __len__(self) -> int:
        return len(self._loaded)


def _is_compressed(stem: Path) -> bool:
    # Where both forms exist, CWB uses the compressed one, so we do too.
    present = [part(stem, suffix).exists() for suffix in ("hcd", "huf", "huf.syn")]
    return all(present) or (any(present) and not part(stem, "corpus").exists())


def _size(words: Path) -> int:
    if _is_compressed(words):
        path = part(words, "hcd")
        header = map_ints(path)
        size = int(header[1]) if len(header) > 1 else 0
    else:
        path = part(words, "corpus")
        size = len(map_ints(path))
    if size <= 0:
        raise damaged(path, "it holds no token")
    counts = part(words, "corpus.cnt")
    if counts.exists():
        total = int(map_ints(counts).sum(dtype=np.int64))
        if total != size:
            raise damaged(path, f"it holds {size:,} tokens, but {counts.name} counts {total:,}")
    return size


def _strings(path: Path, charset: str) -> tuple[list[str], Ints]:
    """The strings of a lexicon, and their offsets."""
    data = map_bytes(path)
    if len(data) and data[-1]:
        raise damaged(path, "it ends in the middle of a string")
    try:
        strings = str(data.data, CODECS[charset]).split("\0")[:-1]
    except UnicodeDecodeError:
        strings = [_decode(value, path, charset) for value in data.tobytes().split(b"\0")[:-1]]
    return strings, string_offsets(data)


def _decode(value: bytes, path: Path, charset: str) -> str:
    # cwb-encode cuts an overlong value even in the middle of a character.
    was_cut = len(value) == MAX_VALUE_BYTES and value.endswith(b"$")
    try:
        return value.decode(CODECS[charset], "replace" if was_cut else "strict")
    except UnicodeDecodeError:
        raise DataError(f"{value[:40]!r} is not {charset}; mend the charset in the registry file", path) from None


def _column(entry: Entry, size: int, name: str) -> Column:
    stem = entry.stem("ATTRIBUTE", name)
    lexicon, index = part(stem, "lexicon"), part(stem, "lexicon.idx")
    strings, offsets = _strings(lexicon, entry.charset)
    listed = map_ints(index)
    if not np.array_equal(listed, offsets):
        culprit = index if len(listed) < len(offsets) else lexicon
        raise damaged(culprit, f"{index.name} does not list the {len(strings):,} strings of {lexicon.name}")
    # Imported here, since a command that reads no token should not wait for the compiler.
    from xmlcorpus.cwb.huffman import read_ids
    from xmlcorpus.cwb.index import indexed_column

    if _is_compressed(stem):
        return indexed_column(stem, Lexicon(strings), read_ids(stem, size, len(strings)), part(stem, "huf"))
    return indexed_column(stem, Lexicon(strings), map_ints(part(stem, "corpus"), size), part(stem, "corpus"))


def _regions(entry: Entry, size: int, name: str) -> Regions:
    stem = entry.stem("STRUCTURE", name)
    path = part(stem, "rng")
    bounds = map_ints(path)
    if len(bounds) % 2:
        raise damaged(path, "its last region has no end")
    starts, ends = bounds[0::2].astype(np.int32), bounds[1::2].astype(np.int32)
    if len(starts) and (starts[0] < 0 or ends[-1] >= size or (starts > ends).any() or (starts[1:] <= ends[:-1]).any()):
        raise damaged(path, f"its regions do not ascend within the {size:,} tokens of the corpus")
    if not part(stem, "avs").exists() and not part(stem, "avx").exists():
        _check_against_attributes(entry, name, bounds)
        values = None
    else:
        values = _values(stem, len(starts), entry.charset)
    # A copy that breaks off does so at a block, and so between two regions, where nothing in CWB's format shows it.
    if (written := written_size(path)) not in (None, bounds.nbytes):
        problem = f"it has {bounds.nbytes:,} bytes and was encoded with {written:,}"
        raise damaged(path, f"{problem} (if you replaced it on purpose, delete its line in {MANIFEST})")
    return Regions(starts, ends, values)


def _check_against_attributes(entry: Entry, name: str, bounds: Ints) -> None:
    """Cut between two regions, np1.rng looks whole. But np_f1.rng and np_h1.rng then go on where it stops."""
    element = name.rstrip("0123456789")
    pattern = re.compile(rf"{re.escape(element)}_.*\D{name.removeprefix(element)}")
    stems = [entry.stem("STRUCTURE", other) for other in entry.structures if pattern.fullmatch(other)]
    paths = [part(stem, "rng") for stem in stems if part(stem, "avx").exists() and part(stem, "rng").exists()]
    if paths and all(path.stat().st_size > bounds.nbytes for path in paths):
        longer = map_ints(paths[0])
        if np.array_equal(longer[: len(bounds)], bounds):
            problem = (
                f"it has only the first {len(bounds) // 2:,} of the {len(longer) // 2:,} regions of {paths[0].name}"
            )
            raise damaged(part(entry.stem("STRUCTURE", name), "rng"), problem)


def _values(stem: Path, count: int, charset: str) -> Column:
    lexicon, index = part(stem, "avs"), part(stem, "avx")
    strings, offsets = _strings(lexicon, charset)
    pairs = map_ints(index)
    if len(pairs) != 2 * count:
        culprit = index if len(pairs) < 2 * count else part(stem, "rng")
        raise damaged(culprit, f"{stem.name} has {count:,} regions and {len(pairs) // 2:,} values")
    if not np.array_equal(pairs[0::2], np.arange(count, dtype=np.int32)):
        raise damaged(index, "its regions are not numbered from 0 upwards")
    by_offset = np.full(int(offsets[-1]) + 2 if len(offsets) else 1, -1, np.int32)
    by_offset[offsets] = np.arange(len(offsets))
    # Read as unsigned, a negative offset is too high as well.
    ids = by_offset.take(pairs[1::2].view(">u4"), mode="clip")
    if count and ids.min() < 0:
        raise damaged(lexicon, f"it lacks values that {index.name} points to")
    if len(set(strings)) == len(strings):
        return Column(Lexicon(strings), ids)
    # Tools other than cwb-encode may store a value twice, which a Lexicon must not.
    distinct = Column.of(strings)
    return Column(distinct.lexicon, distinct.ids[ids])
