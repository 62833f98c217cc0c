"""How strongly two things go together, and how good a sentence is as an example."""

from collections.abc import Callable
from math import log, log2

from xmlcorpus.formats.xmlstream import Element

_SHORTEST, _LONGEST = 8, 20
_POINTING_BACK = (
    "Das ",
    "Da ",
    "Dabei ",
    "Damit ",
    "Dann ",
    "Daher ",
    "Dies",
    "Deshalb ",
    "Deswegen ",
    "Denn ",
    "Und ",
    "Aber ",
    "Oder ",
    "Sondern ",
)
_NOISE = ("–", "(", "„", '"', "/", ":", ";")


def log_likelihood(both: int, first: int, second: int, total: int) -> float:
    """Dunning's G² of a two-by-two table, negative if the two meet less often than chance would have it."""
    cells = (
        (both, first * second),
        (first - both, first * (total - second)),
        (second - both, (total - first) * second),
        (total - first - second + both, (total - first) * (total - second)),
    )
    size = max(0.0, 2 * sum(seen * log(seen * total / expected) for seen, expected in cells if seen))
    return size if both * total >= first * second else -size


def log_dice(both: int, first: int, second: int, total: int) -> float:
    """Rychlý's logDice: 14 if the two occur only together, and one less for each halving."""
    return 14 + log2(2 * both / (first + second))


MEASURES: dict[str, Callable[[int, int, int, int], float]] = {"log-likelihood": log_likelihood, "logDice": log_dice}


def length_penalty(tokens: int) -> int:
    """The part of `example_penalty` that is known without reading the words."""
    return max(_SHORTEST - tokens, tokens - _LONGEST, 0)


def example_penalty(sentence: Element, text: str, tokens: int) -> int:
    """0 for a whole sentence of middling length that can be understood by itself, and more the less it is one."""
    return (
        length_penalty(tokens)
        + 10 * (not text[:1].isupper())
        + 10 * (not text.endswith((" .", " !", " ?")))
        # Words beside the clause are a sign of a fragment, or of a parse that has failed.
        + 4 * (len(sentence) != 2 or sentence[0].get("f") not in ("|v2|", "|v1|"))
        + 3 * text.startswith(_POINTING_BACK)
        + sum(map(text.count, _NOISE))
    )
