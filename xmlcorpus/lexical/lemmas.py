"""Lemmas for the tokens that lack one, in today's spelling where the tables know it."""

import re
from functools import lru_cache
from itertools import product

import numpy as np

from xmlcorpus.lexical import paradigms
from xmlcorpus.lexical.distinct import combinations
from xmlcorpus.lexical.hanta import model, morphemes, old_spelling, seen_with, tag_ids
from xmlcorpus.lexical.nouns import (
    LONGEST_WORD,
    analyse_noun,
    compound_cuts,
    converted,
    is_adjective_stem,
    is_first_part,
    is_participle,
    is_verb_stem,
    name_of_genitive,
)
from xmlcorpus.lexical.paradigms import split_ending
from xmlcorpus.lexical.readings import DECADE, is_of_place
from xmlcorpus.lexical.wordlists import CACHE_SIZE, Entry, look_up, words
from xmlcorpus.model.agreement import ALL, mask
from xmlcorpus.model.corpus import Column, Ints, Lexicon, Regions

_AS_WRITTEN = words("FM XY TRUNC CARD $, $. $(") | {""}
_RESPELT = {"daß": "dass", "sodaß": "sodass", "bißchen": "bisschen", "gewiß": "gewiss", "naß": "nass", "blaß": "blass"}
_SINGULAR_ARTICLES = words("das dem ein einem am beim im vom zum ins ans aufs fürs ums")
_IRREGULAR_ADJECTIVES = dict(
    pair.split(":")
    for pair in words("""
        hoh:hoch höher:hoch höchst:hoch näher:nah nahe:nah besser:gut best:gut größt:groß grösst:gross öfter:oft
        andr:ander teur:teuer saur:sauer bös:böse reg:rege teilweis:teilweise""")
)
# These look like comparatives or superlatives, and have no positive of the same meaning.
_WITHOUT_POSITIVE = words("""
    ander äußer besonder hinter inner mittler nieder ober unter vorder weiter erst letzt nächst erster letzter
    sicher lauter bitter munter locker lecker finster heiter sauber tapfer teuer sauer schwer leer fest
    ernst dreist""")
_AUXILIARIES = {
    form: lemma
    for lemma, forms in {
        "sein": "bin bist ist is sind seid war warst waren wart wär wäre wärst wärest wären wärt sei seist seien",
        "haben": "hab hast hat habt hatte hattest hatten hattet hätt hätte hättest hätten hättet",
        "werden": "wirst wird ward wurde wurdest wurden wurdet würde würdest würden würdet worden geworden",
        "mögen": "mag magst möchte möchtest möchten möchtet",
        "müssen": "muss musst müsst musste musstest mussten musstet müsste müsstest müssten müsstet gemusst",
        "wissen": "weiss weisst wisst wusste wusstest wussten wusstet wüsste wüsstest wüssten wüsstet gewusst",
    }.items()
    for form in forms.split()
}
_REGULAR_PLURAL = re.compile(r"(?<=[A-Z]{2})['’]?s$|(?<=[^aeiou]er)n$|(?<=tor|ist|ant|oph|nom)en$")
_WEAK_ENDING = re.compile(
    r"(?:(?<=[dt])e|(?<=[^aeiouäöühlmr][mn])e|(?<=ch[mn])e)?t(?:e[nt]?|est)?$|(?<![aeiouäöü])e?st$|e?n$|e$"
)
_FARTHEST_CONJUNCT = 12


def supply_lemmas(words: Column, tags: Column, given: Column, sentences: Regions) -> Column:
    """The given lemmas, with each missing one (`""`) filled in."""
    missing = given.lexicon.table("missing", lambda lemma: not lemma, np.bool_)[given.ids]
    if not missing.any():
        return given
    after_singular = np.roll(words.lexicon.table("singular", _is_singular_article, np.bool_)[words.ids], 1)
    after_singular[sentences.starts] = False
    asked = (words, tags, Column(Lexicon(["", "Sg"]), after_singular.astype(np.int32)))
    rows, numbers = combinations(*(Column(column.lexicon, column.ids[missing]) for column in asked))
    lemmas = Column(Lexicon(given.lexicon.strings), given.ids.copy())
    found = [lemma_of(word, tag, bool(singular)) for word, tag, singular in rows]
    lemmas.ids[missing] = lemmas.lexicon.add_all(found)[numbers]
    truncated = np.array([_is_truncated(word) for word, _, _ in rows], np.bool_)[numbers]
    _complete_truncated(words, tags, lemmas, sentences, np.flatnonzero(missing)[truncated])
    return lemmas


def _is_singular_article(word: str) -> bool:
    return word.lower() in _SINGULAR_ARTICLES


def _is_truncated(word: str) -> bool:
    return 2 < len(word) <= LONGEST_WORD and word.startswith("-") != word.endswith("-") and word.strip("-")[0].isalpha()


@lru_cache(CACHE_SIZE)
def lemma_of(word: str, tag: str, singular: bool = False) -> str:
    """The lemma of a word under a tag. After a `singular` article, `Spielen` is no plural of `Spiel`."""
    if tag in _AS_WRITTEN or len(word) > LONGEST_WORD or not any(map(str.isalpha, word)):
        return word
    lower = word.lower().replace("’", "'")
    if tag == "NN":
        return _noun(word, singular)
    if tag == "NE":
        return name_of_genitive(word) or word
    if tag in ("ADJA", "ADJD"):
        return _adjective(word, tag)
    if tag.startswith("V"):
        return _verb(lower, tag)
    entry = (paradigms.CONTRACTIONS if tag == "APPRART" else paradigms.PRONOUNS.get(tag, {})).get(lower)
    return entry.lemma if entry else _RESPELT.get(lower, word if "." in word[:-1] else lower)


def _noun(word: str, singular: bool) -> str:
    entries = analyse_noun(word)
    if not entries:
        return _REGULAR_PLURAL.sub("", word)
    if not look_up(word):
        first, hyphen, last = word.rpartition("-")
        if hyphen:
            return first + hyphen + _noun(last, singular)
        if whole := next(converted(word), None):
            return whole.lemma
        if word.endswith(("ungen", "innen")):
            return min((entry.lemma for entry in entries), key=len)
        cuts = compound_cuts(word)
        if cuts and word.isalpha():
            return word[: cuts[0]] + _noun(word[cuts[0] :].capitalize(), singular).lower()
    seen = seen_with(word.lower())
    adjectival = seen.get("NNA", -np.inf) > (seen.get("NN", -np.inf) if look_up(word) else -np.inf)
    # The dative in -e is rare but after an article: "Rate" is not "Rat", as "im Falle" is "Fall".
    wanted = mask("M,N:Sg") if singular else ALL & ~mask("Dat:M,N:Sg")

    def rank(entry: Entry) -> tuple[bool, bool, float]:
        is_adjective = entry.readings in paradigms.ADJECTIVE.values() and entry.lemma == split_ending(word)[0] + "e"
        respelt = "ß" in entry.lemma and "ß" not in word
        score = _commonness(entry.lemma) - 5 * respelt + (entry.lemma == word)
        return bool(entry.readings & wanted), adjectival and is_adjective, score

    return max(entries, key=rank).lemma


def _commonness(lemma: str) -> float:
    """How well HanTa knows a noun, or else its longest last part."""
    scores, lower = model().LP_m_t[tag_ids()["NN"]], lemma.lower()
    parts = ((cut, lower[cut:]) for cut in range(max(1, len(lower) - 3)))
    return next((float(scores[part]) - 3 * bool(cut) - cut / 2 for cut, part in parts if part in scores), -99.0)


def _adjective(word: str, tag: str) -> str:
    if not word[-1].isalpha() or (tag == "ADJA" and (is_of_place(word) or DECADE.fullmatch(word.casefold()))):
        return word
    first, hyphen, last = word.rpartition("-")
    stem = last.lower()
    if (tag == "ADJA" and stem not in paradigms.INVARIANT_ADJECTIVES) or stem.endswith("sten"):
        stem = split_ending(stem)[0]
    positive = _positive(stem, tag)
    return first + hyphen + _RESPELT.get(positive, positive)


def _positive(stem: str, tag: str) -> str:
    """The citation form of an adjective without its ending."""
    if stem in _IRREGULAR_ADJECTIVES:
        return _IRREGULAR_ADJECTIVES[stem]
    if stem in _WITHOUT_POSITIVE or is_participle(stem.casefold()):
        return stem
    for degree in ("er", "est", "st"):
        base = stem.removesuffix(degree)
        if base != stem and len(base) > 2 and (positive := _known_positive(base)):
            return positive
    if re.search(r"[^aeiouäöühlry]l$", stem):
        return stem[:-1] + "el"
    if stem.casefold() in morphemes("ADJ"):
        return stem
    return stem + "e" if tag == "ADJA" and stem + "e" in morphemes("ADJ") else stem


def _known_positive(base: str) -> str | None:
    plain = re.sub(r"[äöü](?=[^aeiouäöü]+$)", lambda umlaut: "aou"["äöü".index(umlaut[0])], base)
    for positive in (re.sub(r"(?<=[bdk])l$", "el", base), plain, base + "e", base[:-1] + "e" + base[-1]):
        if positive.casefold() in morphemes("ADJ") or positive in _WITHOUT_POSITIVE:
            return positive
    suffixed = base.endswith(("lich", "ig", "isch", "bar", "sam", "haft", "los", "voll", "reich", "iv"))
    return base if suffixed or is_participle(base.casefold()) else None


def _verb(lower: str, tag: str) -> str:
    # The compiled search is loaded only for input that lacks lemmas.
    from xmlcorpus.lexical.morphemes import segment

    lower = re.sub(r"'s?$|(?<=t)s$", "", lower) or lower
    if lemma := _AUXILIARIES.get(lower.casefold()):
        return lemma
    for participle, infinitive in (("gelegen", "liegen"), ("geworden", "werden"), ("gewesen", "sein")):
        if tag.endswith("PP") and lower.endswith(participle):
            return lower.removesuffix(participle) + infinitive
    if tag.endswith("INF") or not lower.replace("-", "").isalpha():
        return lower
    hanta = model()
    tags = [tag] if tag == "VVIZU" else [tag, f"{tag[:2]}FIN", "VVFIN"]
    for name, form in product(tags, (lower, old_spelling(lower), lower.replace("ß", "ss"))):
        parts = [part for part in segment(form, name) if part[1] not in hanta.nonstemtags[name[:2]]]
        if parts:
            last, kind = parts[-1]
            return _infinitive("".join(text for text, _ in parts[:-1]) + hanta.stemdict.get(kind, {}).get(last, last))
    return _weak_verb(lower, tag)


def _weak_verb(lower: str, tag: str) -> str:
    """The infinitive of an unknown verb, taken to be regular."""
    if infix := {"VVPP": "ge", "VVIZU": "zu"}.get(tag):
        starts = [found.start() for found in re.finditer(infix + "(?=.{4})", lower)]
        known = [start for start in starts if lower[:start].casefold() in morphemes("PTKVZ_SEP", "ADJ", "NN", "ADV")]
        if cuts := known or [start for start in starts if start == 0]:
            lower = lower[: cuts[-1]] + lower[cuts[-1] + 2 :]
    if tag == "VVIZU":
        return lower
    stem = re.sub(r"e?[nt]$", "", lower) if tag == "VVPP" else _WEAK_ENDING.sub("", lower)
    return _infinitive(stem) if len(stem) > 1 else lower


def _infinitive(stem: str) -> str:
    if re.search(r"(?:[^aeiouäöü]|[ae]u|ei)e[lr]$", stem) and re.search(r"[aeiouäöüy].*e[lr]$", stem):
        return stem + ("en" if stem.endswith(("bescher", "ausscher", "einscher", "beschwer", "erschwer")) else "n")
    if stem.endswith(("tu", "e")) or stem == "sei":
        return stem + "n"
    return re.sub(r"(?<=[^aeiouäöü][ai])ß$", "ss", stem) + "en" if not stem.endswith(("maß", "spaß")) else stem + "en"


def _complete_truncated(words: Column, tags: Column, lemmas: Column, sentences: Regions, positions: Ints) -> None:
    """Give `An-` in `An- und Verkauf` the lemma `Ankauf`, and `-abbau` in `Stellenaufbau und -abbau` its first part."""
    for position, sentence in zip(positions.tolist(), sentences.around(positions).tolist(), strict=True):
        word = words.values(position, position + 1)[0]
        if word.endswith("-"):
            start, stop = position + 1, min(position + _FARTHEST_CONJUNCT, int(sentences.ends[sentence])) + 1
        else:
            start, stop = max(position - _FARTHEST_CONJUNCT, int(sentences.starts[sentence])), position
        others = list(zip(words.values(start, stop), tags.values(start, stop), lemmas.values(start, stop), strict=True))
        conjunct = _conjunct(others if word.endswith("-") else others[::-1])
        if conjunct and len(conjunct) <= LONGEST_WORD:
            own = lemmas.values(position, position + 1)[0]
            whole = _with_last_part(word[:-1], conjunct) if word.endswith("-") else _with_first_part(own[1:], conjunct)
            lemmas.ids[position] = lemmas.lexicon.add(whole or own)


def _conjunct(tokens: list[tuple[str, str, str]]) -> str | None:
    """The lemma of the first whole word beyond a conjunction."""
    joined = False
    for word, tag, lemma in tokens:
        if tag in ("KON", "KOKOM", "$,") or word.lower() in ("/", "als", "bis", "auch"):
            joined = True
        elif not (_is_truncated(word) or tag in ("ART", "APPR", "APPRART")):
            return lemma if joined and tag.startswith(("NN", "ADJ", "VV")) else None
    return None


def _cuts(lemma: str) -> list[int]:
    """Where a compound may be cut, the likeliest place first."""
    if "-" in lemma:
        return [lemma.rindex("-") + 1]
    if lemma[0].isupper():
        cuts = compound_cuts(lemma)
        return sorted(cuts, key=lambda cut: (len(lemma) - cut > 3, _commonness(lemma[cut:])), reverse=True)
    return [
        cut
        for cut in range(len(lemma) - 4, 1, -1)
        if (is_adjective_stem(lemma[cut:].casefold()) or is_verb_stem(re.sub(r"e?n$", "", lemma[cut:].casefold())))
        and is_first_part(lemma[:cut].casefold())
    ]


def _with_last_part(first: str, conjunct: str) -> str | None:
    cuts = _cuts(conjunct)
    if "-" in conjunct:
        return f"{first}-{conjunct[cuts[0] :]}"
    if conjunct[0].isupper():
        known = [cut for cut in range(2, len(conjunct) - 2) if look_up(first + conjunct[cut:])]
        cuts = [cut for cut in known if is_first_part(conjunct[:cut].casefold())] or cuts
    if not cuts:
        return None
    last = conjunct[cuts[0] :]
    return f"{first}-{last.capitalize()}" if first.isupper() and conjunct[0].isupper() else first + last


def _with_first_part(last: str, conjunct: str) -> str | None:
    cuts = _cuts(conjunct)
    return conjunct[: cuts[0]] + (last if "-" in conjunct else last.lower()) if cuts else None
