"""Chunks of any scheme in the shape of our XML, so that this shape is what the model for parsing learns.

Each pronoun, bare noun, conjunct and genitive becomes an NP, and each PP gets one. An AP or adverb phrase of one word
is left out, since the tag tells it.
"""

from dataclasses import replace

from xmlcorpus.maxent.chunks import GENITIVES, Item
from xmlcorpus.maxent.scheme import (
    ADJECTIVES,
    ADPOSITIONS,
    ADVERBS,
    ADVP,
    AP,
    DETERMINERS,
    NOUNS,
    NP,
    PP,
    PRONOUNS,
    QUOTE,
)

COORDINATED_NP, COORDINATED_AP = "cnp", "cap"
CATEGORIES = (NP, PP, AP, ADVP, COORDINATED_NP, COORDINATED_AP)
_ALONE = NOUNS | PRONOUNS | {"CARD"}
_IN_NP = _ALONE | DETERMINERS | {"ADJA", "TRUNC"}


def shaped(items: list[Item], words: list[str], ours: bool) -> list[Item]:
    """`items` are the chunks of the mode `parsing`; `ours` says that they come from our own XML."""
    done: dict[int, list[Item]] = {}
    for phrase in reversed([phrase for item in items for phrase in item.phrases()]):
        parts = [done.pop(id(child), [child]) for child in phrase.children]
        children = [item for part in parts for item in part]
        if not ours:
            children = _with_quotes(children, words)
        head = phrase.head_word().first
        done[id(phrase)] = _as_given(phrase, children) if ours else _reshaped(phrase, children, head)
    result = [new for item in items for new in done.pop(id(item), [item])]
    return result if ours else _with_quotes(_wrapped(result), words)


def _phrase(label: str, children: list[Item], function: str = "") -> Item:
    kind = {COORDINATED_NP: NP, COORDINATED_AP: AP}.get(label, label)
    if len(children) == 1 and children[0].kind == kind:
        return replace(children[0], function=function)
    return Item(label, children[0].first, children[-1].last, function, kind, children)


def _as_given(phrase: Item, children: list[Item]) -> list[Item]:
    if phrase.kind in (AP, ADVP) and phrase.first == phrase.last:
        return children
    joined = {NP: COORDINATED_NP, AP: COORDINATED_AP} if phrase.coordinated else {}
    return [_phrase(joined.get(phrase.kind, phrase.kind), children)]


def _wrapped(items: list[Item]) -> list[Item]:
    return [_phrase(NP, [item], item.function) if item.is_word(_ALONE) else item for item in items]


def _reshaped(phrase: Item, children: list[Item], head: int) -> list[Item]:
    tag = phrase.head_word().label
    if phrase.kind == NP:
        return (
            _coordination(phrase, children) if phrase.coordinated else [_noun_phrase(children, head, phrase.function)]
        )
    if phrase.kind == PP and not phrase.coordinated:
        return _prepositional_phrase(children, head)
    if phrase.first == phrase.last:
        return children
    if phrase.kind == AP and tag in ADJECTIVES and not (phrase.coordinated and tag == "ADJA"):
        return [_phrase(COORDINATED_AP if phrase.coordinated else AP, _wrapped(children))]
    if phrase.kind == ADVP and tag in ADVERBS and not phrase.coordinated:
        return [_phrase(ADVP, _wrapped(children))]
    return children


def _coordination(phrase: Item, children: list[Item]) -> list[Item]:
    """`Rad- und Fußweg` is one noun."""
    if children[0].is_word({"TRUNC"}):
        flat = [word for item in children for word in (item.children if item.label == NP else [item])]
        return [_phrase(NP, flat, phrase.function)]
    return [_phrase(COORDINATED_NP, _wrapped(children), phrase.function)]


def _noun_phrase(children: list[Item], head: int, function: str) -> Item:
    result: list[Item] = []
    for n, item in enumerate(children):
        if item.label == COORDINATED_NP and item.first <= head <= item.last:
            return _distributed(children[:n], item.children, children[n + 1 :], function)
        if item.label == NP and item.kind and (item.first <= head <= item.last or _is_number(item)):
            result += item.children
        elif not item.kind and item.function in GENITIVES:
            result.append(_phrase(NP, [item]))
        elif item.is_word({"NE"}) and item.first > head and result and result[-1].is_word({"NN"}):
            result.append(_phrase(NP, [item], "name"))
        elif item.is_word({"NE"}) and result and result[-1].function == "name":
            result[-1] = _phrase(NP, [*result[-1].children, item], "name")
        else:
            result.append(item)
    return _phrase(NP, result, function)


def _distributed(before: list[Item], conjuncts: list[Item], after: list[Item], function: str) -> Item:
    """What all conjuncts share goes to the nearest: `[die Damen] und [Herren des Hauses]`."""

    def parts(item: Item) -> list[Item]:
        return item.children if item.kind and item.label == NP else [item]

    conjuncts = conjuncts.copy()
    if before:
        conjuncts[0] = _phrase(NP, [*before, *parts(conjuncts[0])])
    if after:
        conjuncts[-1] = _phrase(NP, [*parts(conjuncts[-1]), *after])
    return _phrase(COORDINATED_NP, conjuncts, function)


def _is_number(phrase: Item) -> bool:
    return phrase.children[0].function == "NMC"


def _prepositional_phrase(children: list[Item], head: int) -> list[Item]:
    """Without an adposition and an NP it is none: `darauf`, `bis heute`."""
    inner = [n for n, item in enumerate(children) if not item.is_word(ADPOSITIONS) and not item.is_mark()]
    if not inner:
        return children
    start, stop = inner[0], inner[-1] + 1
    before, middle, after = children[:start], children[start:stop], children[stop:]
    if len(middle) == 1 and middle[0].kind == PP:
        return [_phrase(PP, [*before, *middle[0].children, *after])]
    if not any(item.kind == NP or item.is_word(_IN_NP) for item in middle):
        return children
    # Adverbs after the preposition belong to the NP only if they grade a number.
    while middle[0].is_word({"ADV", "PTKNEG"}) and middle[1].is_word(DETERMINERS - {"PIAT"}):
        before, middle = [*before, middle[0]], middle[1:]
    noun = _phrase(NP, middle) if len(middle) == 1 else _noun_phrase(middle, head, "")
    has_adposition = any(item.is_word(ADPOSITIONS) for item in (*before, *after))
    return [_phrase(PP, [*before, noun, *after])] if has_adposition else [*before, noun, *after]


def _with_quotes(items: list[Item], words: list[str]) -> list[Item]:
    """An NP takes in the quotation marks around it, and the one that closes a quotation begun inside it."""

    def is_quote(item: Item) -> bool:
        return item.is_mark() and bool(QUOTE.fullmatch(words[item.first]))

    result: list[Item] = []
    for item in items:
        last = result[-1] if result else item
        if not (is_quote(item) and last.kind in (NP, PP)):
            result.append(item)
        elif sum(bool(QUOTE.fullmatch(word)) for word in words[last.first : last.last + 1]) % 2:
            _close(last, item, words)
        elif last.kind == NP and len(result) > 1 and is_quote(result[-2]):
            result[-2:] = [_phrase(last.label, [result[-2], *last.children, item], last.function)]
        else:
            result.append(item)
    return result


def _close(phrase: Item, quote: Item, words: list[str]) -> None:
    """The mark goes into the last NP that holds the opening one or follows it directly."""
    while True:
        phrase.last, inner = quote.last, phrase.children[-1]
        if inner.kind != NP:
            break
        if len(phrase.children) > 1 and QUOTE.fullmatch(words[(opening := phrase.children[-2]).first]):
            phrase.children[-2:] = [_phrase(inner.label, [opening, *inner.children, quote])]
            return
        if not any(QUOTE.fullmatch(word) for word in words[inner.first : inner.last + 1]):
            break
        phrase = inner
    phrase.children.append(quote)
