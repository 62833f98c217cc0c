"""The `yac:` functions of XPath, for feature sets and phrases. xslt/functions.xsl has the same for stylesheets."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from itertools import islice, takewhile

from xmlcorpus.formats.xmlstream import Element
from xmlcorpus.model import agreement
from xmlcorpus.model.errors import QueryError

NAMESPACE = "urn:xmlcorpus:functions"
FIELDS = ("koord", "lv", "vf", "lk", "mf", "rk", "nf")
# Tags are kept as the user gave them, so a conjunction may have RFTagger's.
_CONJUNCTIONS = ("KON", "CONJ.Coord")
_STOPS = (",", ".", ";", ":", "!", "?")
_BLANKS = re.compile(r"[ \t\r\n]+")


def normalize(text: str) -> str:
    """XPath's `normalize-space`, which unlike `str.split` leaves a no-break space alone."""
    return text if text.isalnum() else _BLANKS.sub(" ", text).strip(" ")


def column(token: Element, index: int) -> str:
    return normalize(token[index].text or "") if index < len(token) else ""


def is_phrase(element: Element) -> bool:
    """Phrases and clauses are known by their attributes, since their names come from the grammar."""
    return element.get("h") is not None and element.get("f") is not None


def members(features: str) -> list[str]:
    # What follows the last bar is no member: printed examples end in "|...".
    return features.split("|")[1:-1]


@lru_cache(maxsize=256)
def _pattern(text: str) -> re.Pattern[str]:
    try:
        return re.compile(text)
    except re.error as error:
        raise QueryError(f"'{text}' is no regular expression: {error.msg}") from None


@lru_cache(maxsize=4096)
def contains(features: str, pattern: str) -> bool:
    return any(map(_pattern(pattern).fullmatch, members(features)))


@lru_cache(maxsize=4096)
def matches(features: str, pattern: str) -> bool:
    return bool(members(features)) and all(map(_pattern(pattern).fullmatch, members(features)))


def unify(one: str, other: str) -> str:
    return "|".join(["", *(member for member in members(one) if member in members(other)), ""])


def ambiguity(features: str) -> int:
    return len(members(features))


def cases(readings: str) -> str:
    return "|".join(case for case in agreement.CASES if f"|{case}:" in readings)


def _joined(nodes: Iterable[Element], index: int) -> str:
    # A dict keeps the order, and takes a token once if the nodes are nested.
    return " ".join(column(token, index) for token in {token: None for node in nodes for token in node.iter("t")})


def words(nodes: list[Element]) -> str:
    return _joined(nodes, 0)


def tags(nodes: list[Element]) -> str:
    return _joined(nodes, 1)


def lemmas(nodes: list[Element]) -> str:
    return _joined(nodes, 2)


def head(nodes: list[Element]) -> list[Element]:
    """The head token of each phrase. Without `head="N"`, it is the token that has the head lemma."""
    if len(nodes) == 1:
        return _head(nodes[0])
    return list(dict.fromkeys(token for phrase in nodes for token in _head(phrase)))


def _head(phrase: Element) -> list[Element]:
    if phrase.tag == "t":
        return [phrase]
    if (number := phrase.get("head")) is not None:
        valid = number.strip().isdecimal() and 0 < int(number) < 1 << 31
        return list(islice(phrase.iter("t"), int(number) - 1, int(number))) if valid else []
    lemma = normalize(phrase.get("h", "").partition(":")[0] if phrase.tag == "pp" else phrase.get("h", ""))
    found = [token for token in (*phrase.iterchildren("t"), *phrase.iter("t")) if column(token, 2) == lemma]
    if phrase.tag == "vc":
        found += [token for token in phrase.iter("t") if column(token, 2) and lemma.endswith(column(token, 2))]
    return found[:1] if lemma else []


def parts(nodes: list[Element]) -> list[Element]:
    """The tokens, phrases and clauses directly inside the nodes, seen through fields and inline elements."""
    found = []
    for node in nodes:
        if node.tag != "t":
            for child in node:
                found += [child] if child.tag == "t" or is_phrase(child) else parts([child])
    return found


def _goes_on(part: Element) -> bool:
    return part.tag != "t" or not (column(part, 0) in _STOPS or column(part, 1).startswith(_CONJUNCTIONS))


def _outwards(part: Element, step: int) -> Iterator[Element]:
    """The parts on one side, the nearest first."""
    if part.tag == "s":
        return
    for above in part.iterancestors():
        for sibling in part.itersiblings(preceding=step < 0):
            yield from [sibling] if sibling.tag == "t" or is_phrase(sibling) else parts([sibling])[::step]
        if above.tag == "s" or is_phrase(above):
            return
        part = above


def _beside(part: Element, step: int) -> list[Element]:
    return list(takewhile(_goes_on, _outwards(part, step)))[::step]


def before(nodes: list[Element]) -> list[Element]:
    """The parts to the left in the same phrase, clause or sentence, back to a comma, conjunction or full stop."""
    return list(dict.fromkeys(other for part in nodes for other in _beside(part, -1)))


def after(nodes: list[Element]) -> list[Element]:
    """As `before`, to the right."""
    return list(dict.fromkeys(other for part in nodes for other in _beside(part, 1)))


OF_STRINGS: dict[str, tuple[Callable[..., object], int]] = {
    "members": (members, 1),
    "contains": (contains, 2),
    "matches": (matches, 2),
    "unify": (unify, 2),
    "ambiguity": (ambiguity, 1),
    "cases": (cases, 1),
}
"""Each with its number of arguments."""

OF_NODES: dict[str, Callable[[list[Element]], object]] = {
    function.__name__: function for function in (words, tags, lemmas, head, parts, before, after)
}
