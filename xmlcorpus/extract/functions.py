"""The `yac:` functions that only extractors have: for clauses, prepositions and abbreviations."""

import re
from collections.abc import Callable
from typing import Any

from xmlcorpus.extract import clauses, frames, german
from xmlcorpus.formats.xmlstream import Element

Nodes = list[Element]

_OPENERS = {"(": (")",), "[": ("]",), ",": (",", ".", ";", ":", "–", ""), "–": ("–", ".", ",", "")}
_MARKERS = ("kurz", "abgekürzt", "also", "der", "die", "das", "dem", "den", "des", ":", "„", '"')
_ABBREVIATION = re.compile(r"[A-ZÄÖÜ][\w&-]{1,11}")
_TERM_TAGS = ("NN", "NE", "ADJA", "FM", "TRUNC", "ART", "APPR", "APPRART", "KON", "CARD", "ADJD")


def _clauses(nodes: Nodes) -> list[clauses.Clause]:
    return [clauses.read(node) for node in nodes if node.tag == "cl"]


def arguments(nodes: Nodes) -> Nodes:
    return [part for clause in _clauses(nodes) for part in clause.arguments]


def predicate(nodes: Nodes) -> Nodes:
    return [part for clause in _clauses(nodes) for part in clause.predicate]


def frame(nodes: Nodes, chosen: Nodes) -> str:
    return frames.frame(clauses.read(nodes[0]), chosen) if nodes and nodes[0].tag == "cl" else ""


def filler(nodes: Nodes, name: str) -> Nodes:
    return [part for clause in _clauses(nodes) for part, slot in frames.slots(clause) if slot == name]


def slot(nodes: Nodes, parts: Nodes) -> str:
    return next((name for clause in _clauses(nodes) for part, name in frames.slots(clause) if part in parts), "")


def set_off(nodes: Nodes) -> Nodes:
    """The tokens with a capital that stand right before a bracket or another mark, or last, and after some such mark."""
    found = []
    for node in nodes:
        tokens = list(node.iter("t"))
        words = [(token[0].text or "").strip() if len(token) else "" for token in tokens]
        first = next((place for place, text in enumerate(words) if text in _OPENERS), len(words))
        for place in range(first + 1, len(words)):
            if words[place][:1].isupper() and (words[place - 1] in _OPENERS or words[place - 1] in _MARKERS):
                if place + 1 == len(words) or not words[place + 1][:1].isalnum():
                    found.append(tokens[place])
    return found


def term(nodes: Nodes) -> Nodes:
    """The tokens that a token abbreviates: Onlinezugangsgesetz (OZG); das Technische Hilfswerk, kurz THW, ..."""
    if not nodes or not _ABBREVIATION.fullmatch(short := german.word(nodes[0])):
        return []
    tokens = [token for sentence in nodes[0].iterancestors("s") for token in sentence.iter("t")]
    if nodes[0] not in tokens:
        return []
    words = [*map(german.word, tokens), "", ""]
    place = opener = tokens.index(nodes[0])
    after = words[place + 1] if words[place + 1] not in ("“", '"') else words[place + 2]
    while opener and words[opener - 1] in _MARKERS:
        opener -= 1
    opener -= 1
    if opener < 1 or after not in _OPENERS.get(words[opener], ()):
        return []
    # Between commas any noun can stand, so there the capitals must show that it is an abbreviation.
    if sum(map(str.isupper, short)) < 2 and words[opener] != "(" and "kurz" not in words[opener:place]:
        return []
    end = opener - (words[opener - 1] in ("“", '"'))
    letters = [letter for letter in short.lower() if letter.isalpha()]
    found: Nodes = []
    for start in range(end - 1, max(end - 2 * len(letters) - 2, -1), -1):
        if german.tag(tokens[start]) not in _TERM_TAGS or sum(map(str.isupper, words[start])) > len(words[start]) / 2:
            break
        if words[start][:1].lower() != letters[0] or german.tag(tokens[start]) in ("ART", "APPR", "APPRART", "KON"):
            continue
        text = " ".join(words[start:end]).lower()
        rest = iter(text)
        if len(text) > 2 * len(short) and short.lower() not in text.split() and all(one in rest for one in letters):
            initials = iter(letters)
            # Of several terms, the one is better whose capitalised words all lend their first letter.
            if all(text[0].lower() in initials for text in words[start:end] if text[:1].isupper()):
                found = tokens[start:end]
            elif not found and words[opener] == "(":
                found = tokens[start:end]
    return found


def _of_first(function: Callable[[Element], object], default: object) -> Callable[[Nodes], object]:
    return lambda nodes: function(nodes[0]) if nodes else default


FUNCTIONS: dict[str, tuple[Callable[..., Any], str]] = {
    "arguments": (arguments, "n"),
    "predicate": (predicate, "n"),
    "frame": (frame, "nn"),
    "filler": (filler, "ns"),
    "slot": (slot, "nn"),
    "set-off": (set_off, "n"),
    "term": (term, "n"),
    "clause-type": (_of_first(clauses.clause_type, ""), "n"),
    "preposition": (_of_first(lambda part: german.adposition(part)[0], ""), "n"),
    "case": (_of_first(lambda part: german.adposition(part)[1], ""), "n"),
    "governable": (_of_first(german.is_governable, False), "n"),
    "follows-noun": (_of_first(german.follows_noun, False), "n"),
    "pos": (_of_first(lambda part: german.tag(part) if part.tag == "t" else "", ""), "n"),
}
"""Each with a letter for each argument: `n` for elements, `s` for a string."""
