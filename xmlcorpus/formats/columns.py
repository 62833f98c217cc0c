"""What the columns of a file hold, told from their names or from a sample of their values."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import pairwise

from xmlcorpus.formats.reader import Context
from xmlcorpus.model.agreement import READINGS
from xmlcorpus.model.errors import UsageError
from xmlcorpus.model.featureset import is_set, members
from xmlcorpus.model.stts import to_stts

MISSING = frozenset({"", "_", "<unknown>"})
MEANINGFUL = ("word", "pos", "lemma", "agr")

_HEADINGS = {
    **dict.fromkeys(("word", "token", "form", "wort", "wortform", "wordform"), "word"),
    **dict.fromkeys(("pos", "tag", "postag", "pos_tag", "xpos", "stts", "wortart"), "pos"),
    **dict.fromkeys(("lemma", "grundform"), "lemma"),
    **dict.fromkeys(("morph", "feats"), "morph"),
    "upos": "upos",
}
_UPOS = re.compile("ADJ|ADP|ADV|AUX|CCONJ|DET|INTJ|NOUN|NUM|PART|PRON|PROPN|PUNCT|SCONJ|SYM|VERB|X")
_TAG = re.compile(r"[A-Z$][A-Z0-9$:+_-]{0,11}(?:[.(][\w.*()-]*)?")
_MORPH = re.compile(
    r"(?i)\w+=[\w,]+(?:\|[\w\[\]]+=[\w,]+)*|(?:[\w*]+[.|])*(?:sg|pl|nom|gen|dat|acc|akk)(?:[.|][\w*]+)*"
)
_NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_-]*/?")
_READINGS = frozenset(READINGS)

# Frequent forms that every lemmatiser changes: they tell lemmas from words and from normalised spellings.
_INFLECTED = re.compile("ist|sind|war|bin|hat|hatte|habe|wird|wurde|kann|muss|gibt|geht|den|dem|des|einen|einem")


def check_names(names: Sequence[str]) -> list[str]:
    """The names of `--columns`, if they can be used."""
    if isinstance(names, str):
        raise UsageError(f"columns is a sequence of names, such as ['word', 'pos'], not the string '{names}'")
    plain = [name.removesuffix("/") for name in names]
    for name in names:
        if not _NAME.fullmatch(name):
            raise UsageError(f"--columns: '{name}' is no column name; use ASCII letters, digits, - and _")
        if plain.count(name.removesuffix("/")) > 1:
            raise UsageError(f"--columns names '{name}' twice")
    if "word" not in plain:
        raise UsageError(f"--columns must name the column 'word', but has only: {' '.join(names)}")
    return list(names)


def is_header(row: Sequence[str]) -> bool:
    meanings = {_HEADINGS.get(cell.lower()) for cell in row} - {None}
    return "word" in meanings and len(meanings) > 1 and not any(map(to_stts, row))


def from_headings(headings: Sequence[str]) -> list[str]:
    """Valid and distinct names for the headings that a file gives."""
    names: list[str] = []
    for number, heading in enumerate(headings, 1):
        name = _HEADINGS.get(heading.lower(), "")
        if not name or name in names or (name != heading and name in headings):
            letters = unicodedata.normalize("NFKD", heading).encode("ascii", "ignore").decode()
            name = heading if _NAME.fullmatch(heading) else re.sub(r"\W+", "_", letters).strip("_")
        names.append(_free(name if _NAME.fullmatch(name) else f"col{number}", names))
    return names


def widened(names: Sequence[str], width: int) -> list[str]:
    """The names, and made-up ones for the columns after them."""
    return [*names, *(_free(f"col{at + 1}", names) for at in range(len(names), width))]


def is_stts(values: Sequence[str]) -> bool:
    """Other tagsets share a few tags with STTS, such as NN and ADV, but never half of a text's."""
    return _share(values, to_stts) > 0.5


def guess_names(table: Sequence[Sequence[str]]) -> list[str]:
    """Name the columns of a sample; `table` holds one sequence of values for each."""
    names = [""] * len(table)
    if len(table) > 1 and _counts_up(table[0]) and not is_stts(table[1]):
        names[0] = "n"

    def first(name: str, test: Callable[[Sequence[str]], object]) -> int | None:
        at = next((at for at, values in enumerate(table) if not names[at] and test(values)), None)
        if at is not None:
            names[at] = name
        return at

    word = first("word", lambda values: not is_stts(values) and _share(values, _UPOS.fullmatch) < 0.9)
    if word is None:
        word = first("word", lambda values: True) or 0
    words = table[word]
    pos = first("pos", is_stts)
    first("agr/", lambda values: _share(values, is_readings) > 0.9 and any(map(members, values)))
    first("upos", lambda values: _share(values, _UPOS.fullmatch) > 0.9)
    first("morph", lambda values: _share([value for value in values if value.strip("-")], _MORPH.fullmatch) > 0.6)
    lemma = first("lemma", lambda values: _resembles(values, words) and _lemmatises(values, words))
    if lemma is None:
        lemma = first("lemma", lambda values: _resembles(values, words))
        if lemma is not None and _lemmatises(words, table[lemma]):
            names[word], names[lemma] = "lemma", "word"
    if pos is None and "upos" not in names:
        first("pos", lambda values: _share(values, _TAG.fullmatch) > 0.6 or is_stts([v.upper() for v in values]))
    # A few tokens are too few to resemble their lemmas, so the usual order decides.
    if lemma is None and names == ["word", "pos", ""] and (len(words) < 10 or not _share(table[2], bool)):
        names[2] = "lemma"
    return [name or f"col{at + 1}" + "/" * (_share(table[at], is_set) == 1) for at, name in enumerate(names)]


def vetted(names: Sequence[str], table: Sequence[Sequence[str]], context: Context) -> list[str]:
    """The names, but `pos` and `agr` only for columns that hold what the parser takes these for."""
    names = [name.removesuffix("/") if name.removesuffix("/") in MEANINGFUL else name for name in names]
    for at, (name, values) in enumerate(zip(names, table, strict=False)):
        if name == "pos" and _share(values, bool) and not is_stts(values):
            names[at] = _free("upos" if _share(values, _UPOS.fullmatch) > 0.9 else "tag", names)
        elif name == "agr" and _share(values, bool) and _share(values, is_readings) < 0.9:
            names[at] = _free("agr_given", names)
            context.note(f"files whose agr is no set of Case:Gender:Number, kept as the column {names[at]}")
    if "pos" not in names:
        for name, values in zip(names, table, strict=False):
            if name.rstrip("_") in ("upos", "tag") and _share(values, bool):
                tags = ", ".join([tag for tag in dict.fromkeys(values) if tag not in MISSING and not to_stts(tag)][:3])
                tagset = "Universal POS tags" if name.startswith("upos") else "another tagset"
                what = f"files with {tagset}, not STTS: tagged anew, and their tags kept as the column {name}"
                context.note(what, value=tags)
                break
    return [name + "/" if name == "agr" else name for name in names]


def is_readings(value: str) -> bool:
    return is_set(value) and _READINGS.issuperset(members(value))


def _free(name: str, taken: Sequence[str]) -> str:
    while name.removesuffix("/") in (other.removesuffix("/") for other in taken):
        name = name.removesuffix("/") + "_"
    return name


def _share(values: Sequence[str], test: Callable[[str], object]) -> float:
    """The share of the values, missing ones apart, that pass a test."""
    given = {value: count for value, count in Counter(values).items() if value not in MISSING}
    return sum(count for value, count in given.items() if test(value)) / sum(given.values()) if given else 0


def _counts_up(values: Sequence[str]) -> bool:
    numbers = [int(value) for value in values if value.isdecimal() and len(value) < 12]
    steps = sum(after == before + 1 or after <= 1 for before, after in pairwise(numbers))
    return len(values) > 1 and steps >= 0.8 * (len(values) - 1)


def _resembles(values: Sequence[str], words: Sequence[str]) -> bool:
    pairs = [(value, word) for value, word in zip(values, words, strict=True) if value not in MISSING]
    return sum(value.lstrip("|")[:2].lower() == word[:2].lower() for value, word in pairs) > 0.35 * len(pairs)


def _lemmatises(values: Sequence[str], words: Sequence[str]) -> bool:
    changed = [value.lower() != word for value, word in zip(values, words, strict=True) if _INFLECTED.fullmatch(word)]
    return sum(changed) > len(changed) / 2


def mark_missing(values: list[str], words: Sequence[str]) -> list[str]:
    """The values with `""` for each sign of a missing one. The token `_` may have itself as its lemma."""
    if MISSING.isdisjoint(values):
        return values
    return ["" if value in MISSING and value != word else value for value, word in zip(values, words, strict=True)]
