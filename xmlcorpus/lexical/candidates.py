"""The tags that a word can have out of context, with their scores: HanTa's, filtered by what is true of German."""

import re
import unicodedata
from functools import cache, lru_cache

import numpy as np

from xmlcorpus.lexical import closedclasses
from xmlcorpus.lexical.hanta import Odds, model, seen_with, tag_ids, tag_numbers
from xmlcorpus.lexical.morphemes import tag_scores
from xmlcorpus.lexical.nouns import (
    ADJECTIVE_SUFFIX,
    LONGEST_WORD,
    analyse_noun,
    ends_in_adjective,
    is_adjective_stem,
    is_verb_stem,
    name_of_genitive,
)
from xmlcorpus.lexical.paradigms import NUMBER_WORD, split_ending
from xmlcorpus.lexical.viterbi import Scores
from xmlcorpus.lexical.wordlists import CACHE_SIZE, is_name, listed, look_up, words

_SHAPES: list[tuple[re.Pattern[str], Odds]] = [
    (re.compile(pattern), dict(odds))
    for pattern, odds in [
        (r",", {"$,": 0}),
        (r"[.:;]|[.!?]*[!?][.!?]*", {"$.": 0}),
        (r"\.\.+|…", {"$(": 0, "$.": -1}),
        (r"[%‰€$£¥§°]|§§|°C", {"NN": 0}),
        (r"&|&amp;", {"KON": 0}),
        (r"\+", {"KON": 0, "XY": 0}),
        (r"(?:https?://|www\.).+|[^@]+@.+\..+|[:;]-?[()DPp]+|#\w+", {"XY": 0}),
        (r"@\w+", {"NE": 0}),
        (r"\d+\.(?:\d\d?\.)?|[IVX]+\.", {"ADJA": 0}),
        (r"I{2,3}|IV|VI{1,3}|IX|XI{1,3}", {"CARD": 0}),
        (r"\d+-?mal", {"ADV": 0}),
        (r"[-+–−'’]?\d+(?:[-–.,:/' ]\d+)*(?:,[-–])?|\d*[¼½¾]", {"CARD": 0}),
        (r"\d+-?er", {"ADJA": 0, "NN": -1}),
        (r".*\w-", {"TRUNC": 0}),
    ]
]
_NOUNS = words("NN NNA NNI")
_CUTOFF = 7.0
_FREQUENT = -10.0


@lru_cache(CACHE_SIZE // 2)
def candidates(word: str, initial: float) -> Scores:
    """The score of a word under each tag, minus infinity for most.

    `initial`, from 0 to 1, is how surely its place alone would give the word a capital.
    """
    scores = np.full(len(tag_ids()), -np.inf, np.float32)
    for tag, score in _odds(word, initial).items():
        scores[tag_numbers()[tag]] = score - _priors()[tag]
    return scores


@cache
def _priors() -> Odds:
    return {tag: model().LP_wtag[number] for tag, number in tag_ids().items()}


def _odds(word: str, initial: float) -> Odds:
    if len(word) > LONGEST_WORD:
        return _odds(word[0] + word[1 - LONGEST_WORD :], initial) if word.replace("-", "").isalpha() else {"XY": 0}
    if not word.isalpha() or word.isupper():
        for shape, by_shape in _SHAPES:
            if shape.fullmatch(word):
                return by_shape
        if not any(map(str.isalnum, word)):
            marks = all(unicodedata.category(sign)[0] == "P" or sign in "`´−<>" for sign in word)
            return {"$(" if word and marks else "XY": 0}
        if re.fullmatch(r"-[a-zäöüß]{3,}", word) and (look_up(word[1:]) or word == "-innen"):
            return {"NN": 0}
    lower = word.lower()
    odds = closedclasses.only_tags(lower)
    if odds is None:
        odds = seen_with(lower) or _unseen(word)
        for tag, score in closedclasses.further_tags(lower).items():
            odds[tag] = max(odds.get(tag, score), score)
        _add_homographs(odds, lower)
        if word[0].isupper():
            _add_nouns(odds, word, initial)
    elif word[0].isupper() and look_up(word):
        odds["NN"] = -12.0
    if word.islower() or (word[0].isupper() and word.rpartition("-")[2][:1].isupper() and not _is_shouted(word)):
        weight = 1 - initial
        odds = {tag: score + weight * _case_score(tag, word[0].isupper()) for tag, score in odds.items()}
    best = max(odds.values())
    return {tag: score for tag, score in odds.items() if score > best - _CUTOFF}


def _unseen(word: str) -> Odds:
    lower = word.lower()
    if word.islower() and word.endswith(("weise", "maßen", "massen", "wärts", "halber")):
        return {"ADV": -14, "ADJA": -17, "VVFIN": -19}
    if NUMBER_WORD.fullmatch(lower):
        return {"CARD": -13}
    first, _, last = word.rpartition("-")
    if first and last.isalpha() and len(last) > 3 and last.islower():
        # "CO2-neutral" is what its last part is.
        by_last = {tag: score - 5 for tag, score in _odds(last, 0).items() if tag.startswith(("ADJ", "ADV"))}
        if by_last:
            return by_last
    scores = tag_scores(lower)
    odds = {tag: score for tag, score in zip(tag_ids(), scores.tolist(), strict=True) if score > -np.inf}
    if word.islower():
        # A word in lower case that ends like an adjective is one, even if its parts are nouns.
        stem, ending = split_ending(word)
        for tag, base in (("ADJD", word), ("ADJA", stem if ending else "")):
            if ADJECTIVE_SUFFIX.search(base) or ends_in_adjective(base.casefold(), shortest=4):
                odds[tag] = max(odds.get(tag, -np.inf), max(odds.values(), default=-20) - 2)
    return odds or {"XY": -20, "NE": -20}


def _add_homographs(odds: Odds, lower: str) -> None:
    """Add the tags that inflection makes possible, though HanTa happened not to see them."""

    def add(tag: str, like: str, penalty: float) -> None:
        if like in odds:
            odds[tag] = max(odds.get(tag, -np.inf), min(odds[like] - penalty, -12.5))

    for form in ("FIN", "INF"):
        # STTS tags "haben" and "müssen" as auxiliary and modal even where they are the only verb.
        if max(odds.get("VA" + form, -np.inf), odds.get("VM" + form, -np.inf)) > odds.get("VV" + form, np.inf):
            del odds["VV" + form]
    if lower.endswith("n"):
        add("VVFIN", "VVINF", 1.5)
        if not lower.endswith("ten") and is_verb_stem(lower[:-2]):
            add("VVINF", "VVFIN", 1.0)
    if lower.endswith("t") and not re.match(r".*ge.{3}", lower):
        add("VVFIN", "VVPP", 2.0)
        if re.match(r"be|ver|er|ent|zer|.*iert$", lower):
            add("VVPP", "VVFIN", 2.0)


def _add_nouns(odds: Odds, word: str, initial: float) -> None:
    """Add what a capital makes possible, by the noun table and the name lists."""
    best = max(odds.values())
    rare = min(best, -13.0)
    stem, ending = split_ending(word.lower())
    is_noun = bool(analyse_noun(word))
    nominal = max(odds.get(tag, -np.inf) for tag in _NOUNS)
    name = name_of_genitive(word) or word
    if look_up(word) and not word.isupper():
        odds["NN"] = max(odds.get("NN", -np.inf), rare - (2 if initial else 0.5))
    elif is_noun and nominal < rare - 3:
        odds["NN"] = rare - 3
    if name in listed("first-names") or name in listed("places"):
        odds["NE"] = max(odds.get("NE", -np.inf), rare + (2 if best < -14 else 0))
    elif is_name(name):
        odds["NE"] = max(odds.get("NE", -np.inf), rare - 1)
    elif not is_noun and best < _FREQUENT:
        odds["NE"] = max(odds.get("NE", -np.inf), rare - (4 if initial else 1))
        odds["NN"] = max(odds.get("NN", -np.inf), rare - (4 if initial else 2))
    elif best < -14 and "NE" in odds:
        odds["NE"] -= 2
    if ending and "ADJA" in odds and is_adjective_stem(stem):
        odds["NNA"] = max(odds.get("NNA", -np.inf), min(odds["ADJA"] - 3, -13))
    if "VVINF" in odds:
        odds["NNI"] = max(odds.get("NNI", -np.inf), min(odds["VVINF"] - 3, -14))
    if ending == "er" and any(place in listed("places") for place in (word[:-2], word[:-1], word[:-2] + "en")):
        odds["ADJA"] = max(odds.get("ADJA", -np.inf), rare + 2)
        odds["NN"] = max(odds.get("NN", -np.inf), rare - 1)
    elif ending == "er" and not look_up(word):
        odds["ADJA"] = max(odds.get("ADJA", -np.inf), rare - 2)


def _is_shouted(word: str) -> bool:
    return word.isupper() and len(word) > 4


def _case_score(tag: str, upper: bool) -> float:
    """HanTa's figures include the capitals after a colon or quotation mark, which are counted apart here."""
    return float(model().LP_case_t[tag_ids()[tag]][upper]) - 3 * (upper and tag.startswith(("V", "ADJD", "ADV")))
