"""The attributes of a new analysis, added to the corpus whose tokens it has."""

import unicodedata
from dataclasses import replace
from pathlib import Path

import numpy as np

from xmlcorpus.cwb import install
from xmlcorpus.cwb.elements import ANALYSIS, layers_of
from xmlcorpus.cwb.files import CHUNK, MAX_ATTRIBUTES
from xmlcorpus.cwb.reader import open_corpus
from xmlcorpus.cwb.registry import Entry, read_entry
from xmlcorpus.formats.streams import PathArg, display_name
from xmlcorpus.model.corpus import Column
from xmlcorpus.model.errors import DataError
from xmlcorpus.model.report import Progress, Report, no_progress
from xmlcorpus.pipeline.encode import encode_staged, writing


def add_attributes(
    source: PathArg,
    registry_file: PathArg,
    *,
    depth: int = 2,
    compress: bool = False,
    progress: Progress = no_progress,
) -> Report:
    """Give an existing corpus the elements and columns of `source` that it lacks. Both must have the same words.

    The other files of the corpus are not touched, and if anything fails it stays as it was.
    """
    registry_file = Path(registry_file)
    entry = read_entry(registry_file)
    old = open_corpus(registry_file.name, registry_file.parent)
    if taken := [name for name in ANALYSIS if name in old.regions]:
        raise DataError(f"has <{taken[0]}> already; to replace its phrases, encode without --add", registry_file)
    with writing(entry.home), install.staging(entry.home, registry_file) as stage:
        data, staged_file = stage / "data", stage / "registry" / entry.id
        report = encode_staged(
            source,
            data,
            staged_file,
            home=data,
            depth=depth,
            compress=compress,
            charset=entry.charset,
            progress=progress,
        )
        new = open_corpus(entry.id, staged_file.parent)
        _check_words(old.columns["word"], new.columns["word"], display_name(source))
        present = {name.lower() for name in (*entry.columns, *entry.structures)}
        layers = layers_of(new.regions)
        known = {layer.name for layer in layers if not present.isdisjoint(map(str.lower, layer.stored))}
        names = {name for layer in layers if layer.name not in known for name in layer.stored}
        columns = [name for name in new.columns if name.lower() not in present]
        added = replace(entry, columns=columns, structures=[name for name in new.regions if name in names])
        added.dropped = {name: count for name, count in new.dropped.items() if name in names}
        _check_room(entry, added, registry_file)
        install.add(data, added, registry_file)
    return report


def _check_room(entry: Entry, added: Entry, registry_file: Path) -> None:
    if not added.columns and not added.structures:
        raise DataError("has every attribute of the input already, so there is nothing to add", registry_file)
    if len(entry.structures) + len(added.structures) > MAX_ATTRIBUTES:
        raise DataError(f"would have more than the {MAX_ATTRIBUTES:,} s-attributes that CWB takes", registry_file)


def _check_words(old: Column, new: Column, source: str) -> None:
    """The words may differ only by what parsing and encoding clean up."""
    remedy = "parse the corpus itself, by naming its registry file as the input"
    if len(old) != len(new):
        raise DataError(f"has {len(new):,} tokens, and the corpus {len(old):,}; {remedy}", source)
    both = Column.of(map(_plain, [*old.lexicon.strings, *new.lexicon.strings])).ids
    old_ids, new_ids = both[: len(old.lexicon)], both[len(old.lexicon) :]
    for start in range(0, len(old), CHUNK):
        part = slice(start, start + CHUNK)
        for at in (start + np.flatnonzero(old_ids[old.ids[part]] != new_ids[new.ids[part]])[:1]).tolist():
            [theirs], [ours] = old.values(at, at + 1), new.values(at, at + 1)
            raise DataError(f"has '{ours}' at position {at}, where the corpus has '{theirs}'; {remedy}", source)


def _plain(word: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFC", word) if c > " " and c not in "\ufffd\ufffe\uffff")
