"""How strongly two things go together, and how good a sentence is as an example."""

from math import log

from xmlcorpus.formats.xmlstream import Element
from xmlcorpus.model.stts import to_stts
from xmlcorpus.transform.functions import column

_BEST_LENGTH = range(8, 21)
_POINTING_BACK = ("PDS", "PROAV", "KON")
_NOISE = ("XY", "FM", "TRUNC", "$(", "CARD", "NE")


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


def example_penalty(sentence: Element) -> int:
    """0 for a whole sentence of middling length that can be understood by itself, and more the less it is one."""
    tokens = list(sentence.iter("t"))
    if not tokens:
        return 1000
    tags = [to_stts(column(token, 1)) or "" for token in tokens]
    return (
        max(_BEST_LENGTH[0] - len(tokens), len(tokens) - _BEST_LENGTH[-1], 0)
        + 10 * (not column(tokens[0], 0)[:1].isupper())
        + 10 * (column(tokens[-1], 0) not in (".", "!", "?"))
        + 10 * (not any(tag.endswith(("FIN", "IMP")) for tag in tags))
        + 3 * (tags[0] in _POINTING_BACK)
        + sum(tag in _NOISE for tag in tags)
    )
