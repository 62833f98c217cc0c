"""What the extractors know of German words: the lists in german.toml, and how to read a PP."""

import tomllib
from functools import lru_cache
from pathlib import Path

from xmlcorpus.formats.xmlstream import Element
from xmlcorpus.model.agreement import CASES
from xmlcorpus.model.stts import to_stts

LISTS = {
    name: frozenset(entries.split())
    for name, entries in tomllib.loads(Path(__file__).with_name("german.toml").read_text(encoding="utf-8")).items()
}

# A pronominal adverb shows no case. "darin" is dative all the same, since its accusative is "darein".
_CASES = {
    "an": "Dat|Akk", "auf": "Dat|Akk", "aus": "Dat", "bei": "Dat", "für": "Akk", "gegen": "Akk", "in": "Dat",
    "mit": "Dat", "nach": "Dat", "über": "Dat|Akk", "um": "Akk", "unter": "Dat|Akk", "von": "Dat", "vor": "Dat|Akk",
    "zu": "Dat",
}  # fmt: skip
_PRONOMINAL = {
    prefix + "r" * (prefix != "hier" and preposition[0] in "aiuü") + preposition: (preposition, case)
    for prefix in ("da", "wo", "hier")
    for preposition, case in _CASES.items()
}
del _PRONOMINAL["wobei"], _PRONOMINAL["wonach"]  # These two mostly join clauses.
_NONE = ("", "")
_GOVERNABLE = LISTS["governable"]
_ADVERBIALS = LISTS["fixed-adverbials"] | LISTS["complex-prepositions"]


def word(element: Element) -> str:
    """The first word of a token, phrase or field."""
    try:
        while element.tag != "t":
            element = element[0]
        return (element[0].text or "").strip()
    except IndexError:
        # It begins with an empty element of the input, such as <pb/>.
        after = None if element.tag in ("t", "a") else element.getnext()
        return "" if after is None else word(after)


def tag(token: Element) -> str:
    """The STTS tag of a token, whatever the variant of the tagset."""
    return (to_stts((token[1].text or "").strip()) or "") if len(token) > 1 else ""


@lru_cache(maxsize=4096)
def cases(readings: str) -> str:
    return "|".join(case for case in CASES if f"|{case}:" in readings)


def adposition(part: Element) -> tuple[str, str]:
    """The preposition of a PP or pronominal adverb, with its possible cases; two empty strings for anything else."""
    name = part.tag
    if name == "pp":
        preposition = part.get("h", "").partition(":")[0].lower()
        return _PRONOMINAL.get(preposition) or (preposition, cases(part.get("agr", "")) or "?")
    if name == "advp":
        return _PRONOMINAL.get(part.get("h", "").lower(), _NONE)
    return _PRONOMINAL.get(word(part).lower(), _NONE) if name == "t" else _NONE


def is_governable(part: Element) -> bool:
    """Whether this is a PP or pronominal adverb of which the form does not show that it is an adverbial."""
    preposition = adposition(part)[0]
    if preposition not in _GOVERNABLE:
        return False
    if part.tag != "pp":
        return True
    features = part.get("f", "")
    if part.get("h") in _ADVERBIALS or "|circ|" in features or "|noagr|" in features:
        return False
    if "|post|" in features:
        return preposition == "gegenüber"
    for child in part:
        if child.tag == "np":
            features = child.get("f", "")
            # With the accusative, "an" never says when: an den Sommer denken.
            may_say_when = preposition not in ("auf", "mit") and adposition(part) != ("an", "Akk")
            if ("|time|" in features or "|year|" in features) and may_say_when:
                return False
            # A place is where something happens: in Bonn, bei Ulm.
            if "|loc|" in features and preposition in ("in", "bei") and "Dat" in part.get("agr", ""):
                return False
            break
    else:
        # "von hier", "vor allem", "am besten"
        return part.get("h", "").partition(":")[0].lower() in _PRONOMINAL
    before = part.getprevious()
    return word(part).lower() != "bis" and (before is None or before.get("h") not in LISTS["complex-prepositions"])


def follows_noun(part: Element) -> bool:
    """Whether a phrase with a noun comes right before, so that this may be the noun's attribute."""
    before = part.getprevious()
    if before is not None and before.tag == "pp" and len(before):
        before = before[-1]
    return before is not None and before.tag == "np" and "|pron|" not in before.get("f", "")
