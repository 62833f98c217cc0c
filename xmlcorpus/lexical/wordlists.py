"""The shipped word data: the noun table and the name lists."""

import gzip
from functools import cache, lru_cache
from itertools import count
from pathlib import Path
from typing import NamedTuple

from xmlcorpus.model.resources import shipped

NOUN_TABLE = Path(__file__).parent / "data" / "nouns.tsv.gz"
NOUN, ADJECTIVAL, NAME = "n", "a", "e"
"""The kinds of entry. An adjectival noun is entered under its stem: `abgeordnet`."""

CACHE_SIZE = 1 << 17
"""How many words each per-word cache holds, so that memory does not grow with the input."""


class Entry(NamedTuple):
    lemma: str
    readings: int


@cache
def _lines() -> list[str]:
    # Sorted. A line is taken apart only when it is asked for, as all of them would take seconds.
    return gzip.decompress(NOUN_TABLE.read_bytes()).decode().splitlines()


@cache
def forms() -> dict[str, int]:
    """The case-folded forms of the table, each with the place of its first line, counted from the end."""
    return dict(zip([line.partition("\t")[0] for line in reversed(_lines())], count(-1, -1)))


def look_up(form: str, kind: str = NOUN) -> list[Entry]:
    """The entries of a form, whatever its case and whether it has `ß` or `ss`."""
    if (first := forms().get(key := form.casefold())) is None:
        return []
    lines, entries = _lines(), []
    for n in range(first, 0):
        own_key, own_kind, cut, added, readings = lines[n].split("\t")
        if own_key != key:
            break
        if own_kind == kind:
            entries.append(Entry(key.capitalize()[: len(key) - int(cut)] + added, int(readings, 16)))
    return entries


def list_path(name: str) -> Path:
    return shipped("grammars") / "de" / "lists" / f"{name}.txt"


@cache
def listed(name: str) -> frozenset[str]:
    """The words of `first-names` or `places`."""
    lines = list_path(name).read_text(encoding="utf-8").splitlines()
    return frozenset(line for line in lines if line and not line.startswith("#"))


@lru_cache(CACHE_SIZE)
def is_name(word: str) -> bool:
    """Whether a word is the base form of a known name."""
    if word in listed("first-names") or word in listed("places"):
        return True
    return any(entry.lemma == word for entry in look_up(word, NAME))


def words(text: str) -> frozenset[str]:
    """A set of words, written with blanks between them."""
    return frozenset(text.split())
