"""What the further patterns see of the words: forms, endings, agreement, and the tags further off.

A value is a hash of 64 bits, so a model needs no vocabulary. To change one takes a new `modelfile.FORMAT`.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from hashlib import blake2b

import numpy as np
from numpy.typing import NDArray

from xmlcorpus.lexical.distinct import combinations
from xmlcorpus.lexical.readings import form_readings
from xmlcorpus.maxent.patterns import Cue
from xmlcorpus.maxent.scheme import ADJECTIVES, DETERMINERS, NOUNS, PREPOSITIONS, PRONOUNS
from xmlcorpus.model import agreement
from xmlcorpus.model.compiled import compiled
from xmlcorpus.model.corpus import Bools, Column, Ints

Hashes = NDArray[np.uint64]
Keys = NDArray[np.int64]
_REACH = 3
_LONGEST_RUN = 5
_FURTHEST = 12
_PRENOMINAL = ADJECTIVES | {"CARD", "PIAT", "ADV", "PTKA", "TRUNC"}


@dataclass
class Tokens:
    """Sequences of tagged words. Each runs from one of the `bounds` to the next."""

    words: Column
    tags: Column
    bounds: Ints

    def __len__(self) -> int:
        return len(self.words)

    def sequence_of(self) -> Ints:
        return np.repeat(np.arange(len(self.bounds) - 1), np.diff(self.bounds))


@lru_cache(1 << 16)
def hashed(text: str) -> int:
    """63 bits, the same in every process."""
    return int.from_bytes(blake2b(text.encode(errors="replace"), digest_size=8).digest(), "little") >> 1


def cue_keys(tokens: Tokens, cues: Sequence[Cue]) -> Keys:
    """By token and cue, the key of its context."""
    if not len(tokens) or not cues:
        return np.empty((len(tokens), len(cues)), np.int64)
    # With gaps between the sequences, a neighbour beyond the edge has the value 0.
    places, columns = np.arange(len(tokens)) + _REACH * (tokens.sequence_of() + 1), _columns(tokens)
    spread = np.zeros((len(columns), places[-1] + _REACH + 1), np.uint64)
    for row, values in zip(spread, columns.values(), strict=True):
        row[places] = values
    offsets = [list(columns).index(name) * spread.shape[1] + shift for cue in cues for name, shift in cue.columns]
    seeds = np.array([hashed(f"{cue.columns} {cue.future}") for cue in cues], np.uint64)
    return _keys(spread.ravel(), places, seeds, np.array(offsets), np.cumsum([0, *(len(cue.columns) for cue in cues)]))


@compiled
def _keys(values: Hashes, places: Ints, seeds: Hashes, offsets: Ints, bounds: Ints) -> Keys:
    """A cue mixes into its seed the values at some `offsets` from the token's place: those within its `bounds`."""
    keys = np.empty((len(places), len(seeds)), np.int64)
    for token in range(len(places)):
        for cue in range(len(seeds)):
            key = seeds[cue]
            for n in range(bounds[cue], bounds[cue + 1]):
                key = _mixed(key + values[places[token] + offsets[n]])
            keys[token, cue] = key >> np.uint64(1)
    return keys


@compiled
def _mixed(values: Hashes) -> Hashes:
    values = values * np.uint64(0x9E3779B97F4A7C15)
    return values ^ (values >> np.uint64(29))


def _shape(word: str) -> str:
    capitals = "all" if word.isupper() else "first" if word[:1].isupper() else "none"
    digits = min(len(word), 5) if word[:1].isdigit() else 0
    return f"{capitals} {digits} {'-' in word} {word.endswith('s')}"


def _columns(tokens: Tokens) -> dict[str, Hashes]:
    def of(column: Column, name: str, form: Callable[[str], str]) -> Hashes:
        values: Hashes = column.lexicon.table(f"hashed {name}", lambda text: hashed(form(text)), np.uint64)[column.ids]
        return values

    def among(names: frozenset[str] | set[str]) -> Bools:
        found: Bools = np.array([tag in names for tag in tokens.tags.lexicon.strings], np.bool_)[tokens.tags.ids]
        return found

    tags, sequence = of(tokens.tags, "tag", str), tokens.sequence_of()
    verbs = {tag for tag in tokens.tags.lexicon.strings if tag.startswith("V")}
    nominal, opening = among(NOUNS | PRONOUNS), among(DETERMINERS | PREPOSITIONS)
    stops = among(verbs | {"$.", "$,", "KOUS", "PRELS"})

    def tag_at(positions: Ints) -> Hashes:
        inside = (positions >= 0) & (positions < len(tokens))
        near = inside & (np.abs(positions - np.arange(len(tokens))) <= _FURTHEST)
        near[near] = sequence[positions[near]] == sequence[near]
        return np.where(near, tags[np.where(near, positions, 0)], np.uint64(0))

    # The first tag after the words that can stand before a noun, and what follows the next noun.
    ahead, noun = _next(~among(_PRENOMINAL)), _next(nominal | stops, 0)
    after_noun = np.append(_next(~nominal), len(tokens))[noun]
    # An attributive adjective right after a noun or adverb shows that an AP is open.
    late = _next(stops | (among({"ADJA"}) & np.roll(nominal | among({"PROAV"}), 1)))
    fits, cases = _agreement(tokens, among(DETERMINERS | PREPOSITIONS | {"ADJA", "CARD"}), among(NOUNS | {"ADJA"}))
    return {
        "word": of(tokens.words, "word", str.lower),
        "ending": of(tokens.words, "ending", lambda word: word[-2:].lower()),
        "shape": of(tokens.words, "shape", _shape),
        "tag": tags,
        "agreement": _mixed(fits.astype(np.uint64) + np.uint64(1)),
        "cases": _mixed(cases.astype(np.uint64) + np.uint64(1)),
        "ahead": _mixed(tag_at(ahead)) + tag_at(late),
        "behind": _mixed(tag_at(_previous(nominal | opening | stops))) + tag_at(_previous(~among(_PRENOMINAL | NOUNS))),
        "beyond": _mixed(tag_at(after_noun)) + tag_at(after_noun + 1),
        "verbs": _mixed(tag_at(_previous(stops))) + tag_at(_next(stops)),
    }


def _next(wanted: Bools, distance: int = 1) -> Ints:
    """For each token the first wanted one at least so far on, or else the number of tokens."""
    positions = np.append(np.where(wanted, np.arange(len(wanted)), len(wanted)), len(wanted))
    return np.minimum.accumulate(positions[::-1])[::-1][distance : len(wanted) + distance]


def _previous(wanted: Bools) -> Ints:
    return (len(wanted) - 1 - _next(wanted[::-1]))[::-1]


_form_readings = lru_cache(1 << 17)(form_readings)


def _agreement(tokens: Tokens, leading: Bools, following: Bools) -> tuple[Ints, Ints]:
    """For each token whether it agrees with the words before it, and the cases of the NP that it would start."""
    rows, numbers = combinations(tokens.words, tokens.tags)
    masks = np.fromiter((_form_readings(*row) for row in rows), np.int64, len(rows))[numbers]
    first = np.zeros(len(tokens), np.bool_)
    first[tokens.bounds[:-1]] = True
    # A run is a determiner or preposition with the adjectives and the noun after it.
    goes_on = np.roll(leading, 1) & following & ~first
    from_left, from_right = masks, masks
    for _ in range(_LONGEST_RUN):
        from_left = np.where(goes_on, masks & np.roll(from_left, 1), masks)
        from_right = np.where(np.roll(goes_on, -1), masks & np.roll(from_right, -1), masks)
    before = np.where(first, 0, np.roll(from_left, 1))
    fits = np.select([(before == 0) | (masks == 0), before & masks != 0], [0, 1], 2)
    cases = sum(((from_right & case) != 0) << n for n, case in enumerate(agreement.CASE_MASKS))
    return fits, np.asarray(cases)
