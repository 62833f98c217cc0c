"""The shipped word data: the noun table and the name lists."""

import gzip
from bisect import bisect_left
from functools import cache, lru_cache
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
    # Searched by bisection: building a dictionary would take ten times as long as loading.
    return gzip.decompress(NOUN_TABLE.read_bytes()).decode().split("\n")


def look_up(form: str, kind: str = NOUN) -> list[Entry]:
    """The entries of a form, whatever its case and whether it has `ß` or `ss`."""
    if (key := form.casefold()) not in forms():
        return []
    lines, start = _lines(), f"{key}\t{kind}\t"
    entries = []
    n = bisect_left(lines, start)
    while n < len(lines) and lines[n].startswith(start):
        cut, added, readings = lines[n][len(start) :].split("\t")
        entries.append(Entry(key.capitalize()[: len(key) - int(cut)] + added, int(readings, 16)))
        n += 1
    return entries


@cache
def forms() -> frozenset[str]:
    """The case-folded forms of the table. Most parts of a word are none, which this tells sooner than a search."""
    return frozenset([line.partition("\t")[0] for line in _lines()])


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
