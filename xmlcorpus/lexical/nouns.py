"""The analysis of nouns and names: by table, by the last part of a compound, by suffix."""

import re
from collections.abc import Iterator
from functools import lru_cache

from xmlcorpus.lexical.hanta import morphemes
from xmlcorpus.lexical.paradigms import ADJECTIVE, split_ending
from xmlcorpus.lexical.wordlists import ADJECTIVAL, CACHE_SIZE, Entry, forms, is_name, listed, look_up, words
from xmlcorpus.model.agreement import ALL, mask

LONGEST_WORD = 64
"""Longer tokens are not taken apart."""

# They stay uninflected after a number: "zehn Prozent", "mit drei Glas Wein", "um acht Uhr".
_MEASURES = words("""
    ampere bar barrel becher bit blatt bund byte cent dollar dutzend euro fass franc franken fuss gigabyte gigawatt glas
    grad gramm gulden hektar hektoliter hertz joule karat kilo kilobyte kilogramm kilometer kilowatt kopf kubikmeter
    laib liter mal mann mark mass megabyte megawatt meter milligramm milliliter millimeter paar pfennig pfund promille
    prozent punkt quadratkilometer quadratmeter rubel sack satz schilling schluck schritt schuss stock stück taler uhr
    hundert tausend volt watt yen zentimeter zentner zoll""")
# Nouns that are close to names can do without the -s of the genitive: "des Euro", "des 3. Mai".
_BARE_GENITIVES = words("""
    januar jänner februar märz april mai juni juli august september oktober november dezember montag dienstag mittwoch
    donnerstag freitag samstag sonnabend sonntag euro dollar yen rubel pfund islam barock rokoko biedermeier internet
    web holocaust koran deutsch englisch latein ich selbst nichts jenseits diesseits gestern heute""")
# The table lacks them, and they would pass for an infinitive alone.
_GAPS = {"wagen": [Entry("Wagen", mask("Nom,Dat,Akk:M:Sg M:Pl"))], "wagens": [Entry("Wagen", mask("Gen:M:Sg"))]}
_LOAN = re.compile(r".{2}(?:[aioy]|(?<![ae])u|[^l]ing|ment)$")
_FEMININE = "(?<!spr)(?<!schw)ung|heit|keit|schaft|ität|[st]ion|erei"
_SUFFIXES = [
    (re.compile(rf"(.{{3,}}(?:{suffix})){ending}"), mask(readings))
    for suffix, ending, readings in [
        (_FEMININE + "|erin|istin", "", "F:Sg"),
        (_FEMININE, "en", "F:Pl"),
        ("in", "nen", "F:Pl"),
        ("ismus", "", "M:Sg"),
        ("tum|[aeo]rium", "", "Nom,Dat,Akk:N:Sg"),
        ("tum|[aeo]rium", "s", "Gen:N:Sg"),
        ("[^aeiouäöürslnc]chen|[äöü][a-z]*[rsln]chen|[äöü][a-z]*lein", "", "Nom,Dat,Akk:N:Sg N:Pl"),
    ]
]
_INFINITIVE = re.compile(r"(.+)en|(.+e[lr])n")
_GENDERED = re.compile(r"(.*[^\W\d_])(?:(?:[*:_·]|/-?)[iI]|(?<=[a-zäöüß])I|\(i)n(nen)?\)?")
ADJECTIVE_SUFFIX = re.compile(r".{2}(?:lich|isch|ig|bar|sam|haft|los|iv|ell|ös|iert|[^w]end|[lr]nd)$")
_PREFIXES = words("""
    ab an auf aus be bei durch ein ent er fehl fort ge gegen her hin hinter miss mit nach ober rück um un unter ur ver
    vor weg wider wieder zer zu über anti gesamt sonder ex ko co re sub super vize pseudo neo multi
    mini mikro makro mega bio öko""")
_LINKS = ("", "s", "es", "n", "en", "e", "er")
_GENDERS = [mask(gender) for gender in "MFN"]


def is_verb_stem(stem: str) -> bool:
    """Whether a case-folded stem is a known verb's, with or without a particle."""
    stems, particles = morphemes("VV", "VVnp", "VA", "VM"), morphemes("PTKVZ_SEP", "PTKVZ_DUBIUM")
    return stem in stems or any(stem[cut:] in stems and stem[:cut] in particles for cut in range(2, len(stem) - 2))


def is_participle(stem: str) -> bool:
    if stem.endswith("nd"):
        return is_verb_stem(stem[:-2]) or is_verb_stem(stem[:-3])
    for base in (stem[: -len(ending)] for ending in ("t", "et", "en") if stem.endswith(ending)):
        if base.removeprefix("un") in morphemes("VVnp", "VVnp_VAR_PP"):
            return True
        if any(base[found.end() :] in morphemes("VV", "VV_VAR_PP") for found in re.finditer("ge", base)):
            return True
    return False


def is_adjective_stem(stem: str) -> bool:
    """Whether a case-folded stem is a known adjective or participle, in any degree."""
    known = morphemes("ADJ")
    if stem in known or stem + "e" in known or look_up(stem, ADJECTIVAL) or is_participle(stem):
        return True
    positives = (stem[: -len(degree)] for degree in ("er", "st", "est") if stem.endswith(degree))
    return any(len(base) > 2 and base in morphemes("ADJ", "ADJ_VAR") for base in positives)


def converted(word: str) -> Iterator[Entry]:
    """A word as a nominalised adjective or infinitive."""
    stem, ending = split_ending(word)
    if ending and is_adjective_stem(stem.casefold()):
        yield Entry(stem + "e", ADJECTIVE[ending])
    infinitive = word.removesuffix("s")
    parts = _INFINITIVE.fullmatch(infinitive.casefold())
    if parts and is_verb_stem(parts[1] or parts[2]):
        yield Entry(infinitive, mask("Nom,Dat,Akk:N:Sg" if word == infinitive else "Gen:N:Sg"))


def _in_table(word: str) -> list[Entry]:
    """The table's entries, with the lemma spelt as the word is: with `ß` or `ss`, in upper or lower case."""
    key = word.casefold()
    entries = []
    for lemma, readings in look_up(word) or _GAPS.get(key, []):
        if lemma.casefold() == key:
            genders = sum(gender for gender in _GENDERS if gender & readings)
            if key in _MEASURES:
                readings |= genders & mask("Pl")
            if readings & mask("Sg") and (key in _BARE_GENITIVES or _LOAN.search(key) or lemma.isupper()):
                readings |= genders & mask("Gen:Sg")
        entries.append(Entry(lemma, readings))
    # Swiss "Masse" may be "Maße", but "Maße" is never "Masse".
    if "ß" in word and any("ß" in entry.lemma for entry in entries):
        return [entry for entry in entries if "ß" in entry.lemma]
    return sorted(entries, key=lambda entry: "ß" in entry.lemma)


@lru_cache(CACHE_SIZE)
def is_first_part(part: str) -> bool:
    """Whether a case-folded string can open a compound: it is a word or stem with any linking letters, or several."""
    return _is_single_part(part) or any(
        _is_single_part(part[cut:]) and is_first_part(part[:cut]) for cut in range(3, len(part) - 3)
    )


@lru_cache(CACHE_SIZE)
def _is_single_part(part: str) -> bool:
    if part in _PREFIXES:
        return True
    known = morphemes("NN", "NN_VAR", "NN_VAR_EL", "NE", "ADJ", "VV", "VVnp", "PTKVZ_SEP", "ADV")
    stems = [part.removesuffix(link) for link in _LINKS if part.endswith(link)]
    return any(len(stem) > 2 and (stem in known or look_up(stem)) for stem in stems)


def ends_in_adjective(stem: str, *, shortest: int) -> bool:
    """Whether a case-folded stem is a compound such as `winterfest` or `vollzeitbeschäftigt`."""
    cuts, known = range(3, len(stem) - shortest + 1), morphemes("ADJ")
    if any(is_first_part(stem[:cut]) for cut in cuts if stem[cut:] in known):
        return True
    return stem.endswith(("t", "nd", "ig")) and any(look_up(stem[cut:], ADJECTIVAL) for cut in cuts)


def compound_cuts(word: str) -> list[int]:
    """Each place where a known first part ends and a noun of the table begins, leftmost first."""
    known = forms()
    cuts = [cut for cut in range(2, len(word) - 1) if (last := word[cut:].casefold()) in known or last in _GAPS]
    return [cut for cut in cuts if _last_part(word[cut:]) and is_first_part(word[:cut].casefold())]


@lru_cache(CACHE_SIZE)
def _last_part(part: str) -> tuple[Entry, ...]:
    entries = _in_table(part)
    return (*entries, *converted(part)) if entries else ()


def _by_last_part(word: str, cuts: list[int]) -> list[Entry]:
    # Every cut counts: "Arbeitsamt" must not lose "Amt" to "Samt".
    return [
        Entry(word[:cut] + lemma.lower(), readings)
        for cut in cuts
        for lemma, readings in _last_part(word[cut:]) or converted(word[cut:])
    ]


def _by_suffix(word: str) -> list[Entry]:
    return [Entry(parts[1], readings) for suffix, readings in _SUFFIXES if (parts := suffix.fullmatch(word))]


@lru_cache(CACHE_SIZE)
def analyse_noun(word: str) -> tuple[Entry, ...]:
    """Every lemma that a common noun may have, with its readings. None, if the word is unknown."""
    if len(word) > LONGEST_WORD:
        return ()
    if word.endswith(("in", "In", "nnen", ")")) and (parts := _GENDERED.fullmatch(word)):
        return (Entry(re.sub(r"nen(\)?)$", r"\1", word) if parts[2] else word, mask("Pl" if parts[2] else "M,F:Sg")),)
    if word.isupper() and len(word) < 6:
        return ()
    if entries := _in_table(word):
        return (*entries, *converted(word))
    first, hyphen, last = word.rpartition("-")
    if hyphen:
        return tuple(Entry(first + hyphen + lemma, readings) for lemma, readings in analyse_noun(last))
    entries = [*converted(word), *_by_last_part(word, compound_cuts(word)), *_by_suffix(word)]
    stem, ending = split_ending(word)
    if ending and ends_in_adjective(stem.casefold(), shortest=6):
        entries.append(Entry(stem + "e", ADJECTIVE[ending]))
    if not entries:
        entries = _by_last_part(word, [cut for cut in range(3, len(word) - 5) if look_up(word[cut:])])
    if entries and word.endswith("in"):
        entries.append(Entry(word, mask("F:Sg")))
    if ending and ADJECTIVE_SUFFIX.search(stem):
        # The suffix may be chance, as in "Essige", so it never narrows an unknown word.
        entries.append(Entry(stem + "e", ADJECTIVE[ending] if entries else ALL))
    return tuple(entries)


def union(entries: tuple[Entry, ...] | list[Entry]) -> int:
    readings = 0
    for entry in entries:
        readings |= entry.readings
    return readings


def name_of_genitive(word: str) -> str | None:
    """`Bremen` for `Bremens`, `Marx` for `Marx'`."""
    if base := re.fullmatch(r"(.+)(?:['’]s|(?<=[sßxz])['’])", word):
        return base[1]
    last = word.rpartition("-")[2]
    if len(last) < 4 or not last.endswith("s") or is_name(last):
        return None
    seen = morphemes("NE")
    known = is_name(last[:-1]) or (len(last) > 5 and last[:-1].casefold() in seen and last.casefold() not in seen)
    return word[:-1] if known else None


def name_readings(word: str) -> int:
    """Any name can be a genitive after an article ("des Irak", "der Elbe"), so few forms exclude anything."""
    if base := name_of_genitive(word):
        # "die Müllers" are a family, and "Rios" is more than the genitive of "Rio".
        is_place = len(base) > 4 and base in listed("places")
        return mask("Gen:Sg") if is_place or word.endswith(("'", "’")) else ALL
    known = word in listed("first-names") or word in listed("places")
    if known and not word.endswith(("s", "n", "e")) and not word.isupper():
        return mask("Sg")
    return ALL
