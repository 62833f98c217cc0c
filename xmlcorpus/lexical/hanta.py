"""HanTa's German model, and the stems that it knows."""

import re
from functools import cache
from pathlib import Path
from typing import Any

Odds = dict[str, float]
"""For each possible tag, the log probability of the word with that tag, but for a constant."""


@cache
def model() -> Any:
    from HanTa import HanoverTagger

    # Given a bare file name, HanTa would unpickle a file of that name in the working directory.
    return HanoverTagger.HanoverTagger(str(Path(HanoverTagger.__file__).resolve().parent / "morphmodel_ger.pgz"))


@cache
def morphemes(*classes: str) -> frozenset[str]:
    """The case-folded morphemes of some of HanTa's classes, such as `ADJ` or `VV`."""
    hanta = model()
    return frozenset(morpheme.casefold() for name in classes for morpheme in hanta.LP_m_t[hanta.tag2int[name]])


@cache
def tag_ids() -> dict[str, int]:
    """HanTa's number for each tag. They are STTS, but for NNA and NNI: nominalised adjectives and infinitives."""
    hanta = model()
    names = {hanta.int2tag[number]: number for number in hanta.LP_wtag}
    return {name if name == "$(" else name.replace("(", "").replace(")", ""): names[name] for name in sorted(names)}


@cache
def tag_numbers() -> dict[str, int]:
    """The place of each tag in an array of scores."""
    return {tag: n for n, tag in enumerate(tag_ids())}


@cache
def _tag_names() -> dict[int, str]:
    return {number: tag for tag, number in tag_ids().items()}


def old_spelling(word: str) -> str:
    """`muß` for `muss`: most of HanTa's training text is from before 1996."""
    return re.sub(r"ss(?![aeiouäöü])", "ß", word)


def seen_with(lower: str) -> Odds:
    """The tags that HanTa has stored for a frequent word, in whichever spelling it was most frequent."""
    spellings = [model().cache.get(form) for form in (lower, old_spelling(lower))]
    found = max(filter(None, spellings), key=lambda tags: tags[0][1], default=None)
    found = found or model().cache.get(lower.replace("ss", "ß"), ())
    return {_tag_names()[number]: float(score) for number, score in found if number in _tag_names()}
