"""The readings (case, gender, number) that a word allows out of context."""

import re
from functools import lru_cache
from itertools import starmap

import numpy as np
from numpy.typing import NDArray

from xmlcorpus.lexical import paradigms
from xmlcorpus.lexical.distinct import combinations
from xmlcorpus.lexical.nouns import analyse_noun, is_adjective_stem, name_readings, union
from xmlcorpus.lexical.paradigms import ADJECTIVE, split_ending
from xmlcorpus.lexical.wordlists import CACHE_SIZE, listed, words
from xmlcorpus.model.agreement import ALL, mask
from xmlcorpus.model.corpus import Column

_OPEN_TAGS = words("FM TRUNC") | {""}
DECADE = re.compile(r".*(?:\d-?|(?:zwan|vier|fünf|sech|sieb|acht|neun)zig|dreissig)er")
_STATED = {
    name: (feature, mask(value))
    for feature, values in {
        "case": {"Nom": "nom", "Gen": "gen", "Dat": "dat", "Akk": "acc akk"},
        "gender": {"M": "masc mask m", "F": "fem f", "N": "neut neutr n"},
        "number": {"Sg": "sg sing", "Pl": "pl plur"},
    }.items()
    for value, names in values.items()
    for name in names.split()
}


def supply_readings(words: Column, tags: Column, lemmas: Column) -> NDArray[np.int32]:
    """For each token, the mask of every reading that its form allows under its tag; 0 if it has no case.

    An adposition has the readings that it governs. A lemma may be a tagger's guess, so it can only add readings.
    """
    rows, numbers = combinations(words, tags, lemmas)
    return np.fromiter(starmap(_readings, rows), np.int32, len(rows))[numbers]


def stated_readings(morphology: Column) -> NDArray[np.int32]:
    """The masks of a tagger's morphology: `Case=Acc|Number=Sing`, `Acc.Sg.*`, `N.Reg.Acc.Sg.Masc`.

    What a value leaves unsaid stays open, so `_` has all readings.
    """
    return morphology.lexicon.table("stated readings", _stated, np.int32)[morphology.ids]


@lru_cache(CACHE_SIZE)
def _readings(word: str, tag: str, lemma: str) -> int:
    readings = form_readings(word, tag)
    stem, ending = split_ending(word)
    if tag == "NN" and ending and lemma == stem.lower():
        readings |= ADJECTIVE[ending]
    return readings


def form_readings(word: str, tag: str) -> int:
    """The mask of one form under one tag."""
    key = word.casefold().replace("’", "'")
    if tag in paradigms.PRONOUNS:
        entry = paradigms.PRONOUNS[tag].get(key)
        return entry.readings if entry else ALL
    match tag:
        case "NN":
            readings = union(analyse_noun(word)) or ALL
            # Taggers take "Essen" and "Bayern" for common nouns.
            return readings | mask("Nom,Dat,Akk:N:Sg") if word.endswith("n") and word in listed("places") else readings
        case "NE":
            return name_readings(word)
        case "ADJA":
            return _adjective_readings(word, key)
        case "CARD":
            return paradigms.number_readings(word.lower())
        case "APPR":
            return paradigms.PREPOSITIONS.get(key, ALL)
        case "APPO":
            return paradigms.POSTPOSITIONS.get(key, ALL)
        case "APPRART":
            entry = paradigms.CONTRACTIONS.get(key.replace("'", ""))
            return entry.readings if entry else ALL
    return ALL if tag in _OPEN_TAGS else 0


def is_of_place(word: str) -> bool:
    """Whether an adjective is of the invariant kind `Berliner`, and not just capitalised, as `Deutscher` is."""
    last = word.rpartition("-")[2]
    if not (last.endswith("er") and last.istitle()):
        return False
    stem = last[:-2]
    return stem in listed("places") or not (stem.endswith(("isch", "lich")) or is_adjective_stem(stem.casefold()))


def _adjective_readings(word: str, key: str) -> int:
    ending = split_ending(key)[1]
    if not ending or key in paradigms.INVARIANT_ADJECTIVES or DECADE.fullmatch(key):
        return ALL
    return ALL if is_of_place(word.title() if word.isupper() else word) else ADJECTIVE[ending]


def _stated(morphology: str) -> int:
    features: dict[str, int] = {}
    for field in re.split(r"[|.:;\s]+", morphology):
        name, equals, values = field.lower().rpartition("=")
        for value in values.split(","):
            feature, readings = _STATED.get(value, ("", 0))
            # "Gender[psor]" is the possessor's, and the "N" of "N.Reg.Nom.Sg.Fem" is a word class.
            if feature and (name == feature if equals else len(value) > 1 or ":" in morphology):
                features[feature] = features.get(feature, 0) | readings
    return features.get("case", ALL) & features.get("gender", ALL) & features.get("number", ALL)
