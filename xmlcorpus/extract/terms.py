"""What quotes, brackets and commas set off: names, and abbreviations with their terms."""

import re
from itertools import pairwise

from xmlcorpus.extract import german
from xmlcorpus.formats.xmlstream import Element

Nodes = list[Element]

_CLOSERS = {"„": '“”"', "‚": "‘’'", "“": "”", '"': '"“”', "»": "«", "«": "»", "(": ")", "[": "]"}
_OPENERS = {"(": (")",), "[": ("]",), ",": (",", ".", ";", ":", "–", ""), "–": ("–", ".", ",", "")}
_MARKERS = ("kurz", "abgekürzt", "also", "der", "die", "das", "dem", "den", "des", ":", "„", '"')
_ABBREVIATION = re.compile(r"[A-ZÄÖÜ][\w&-]{1,11}")
_TERM_TAGS = ("NN", "NE", "ADJA", "FM", "TRUNC", "ART", "APPR", "APPRART", "KON", "CARD", "ADJD")


def _tokens_around(token: Element) -> Nodes:
    return [other for sentence in list(token.iterancestors("s"))[-1:] for other in sentence.iter("t")]


def previous(nodes: Nodes) -> Nodes:
    """The token before an element, in its sentence."""
    first = next((token for node in nodes for token in node.iter("t")), None)
    tokens = [] if first is None else _tokens_around(first)
    return [before for before, token in pairwise(tokens) if token is first]


def enclosed(nodes: Nodes) -> Nodes:
    """The tokens between an opening quotation mark or bracket and its partner, whatever phrases they lie in."""
    if not nodes or nodes[0].tag != "t" or (opener := german.word(nodes[0])) not in _CLOSERS:
        return []
    tokens = _tokens_around(nodes[0])
    words, start = list(map(german.word, tokens)), tokens.index(nodes[0])
    # These marks also close, and do so when a quotation is open.
    waiting = ""
    for text in words[:start]:
        waiting = "" if text and text in waiting else waiting or _CLOSERS.get(text, "").strip(")]")
    if opener in waiting:
        return []
    end = next((end for end in range(start + 1, len(words)) if words[end] and words[end] in _CLOSERS[opener]), start)
    return tokens[start + 1 : end]


def set_off(nodes: Nodes) -> Nodes:
    """The words with a capital that stand alone between brackets, commas or dashes, perhaps after "kurz"."""
    found = []
    for node in nodes:
        tokens = list(node.iter("t"))
        words = [*map(german.word, tokens), ""]
        first = next((place for place, text in enumerate(words) if text in _OPENERS), len(words))
        for place in range(first + 1, len(tokens)):
            is_opened = words[place - 1] in _OPENERS or words[place - 1] in _MARKERS
            if is_opened and words[place][:1].isupper() and not words[place + 1][:1].isalnum():
                found.append(tokens[place])
    return found


def term(nodes: Nodes) -> Nodes:
    """The tokens that a token abbreviates: Onlinezugangsgesetz (OZG); das Technische Hilfswerk, kurz THW, ..."""
    if not nodes or not _ABBREVIATION.fullmatch(short := german.word(nodes[0])):
        return []
    tokens = _tokens_around(nodes[0])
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
            lend = all(one[0].lower() in initials for one in words[start:end] if one[:1].isupper())
            if lend or (not found and words[opener] == "("):
                found = tokens[start:end]
    return found
