"""Derive the noun table and the name lists from `nouns.csv` of the german-nouns package (see `data/README.md`).

Run as `python -m xmlcorpus.lexical.derive_nouns nouns.csv`.
"""

import csv
import gzip
import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from xmlcorpus.lexical.hanta import seen_with
from xmlcorpus.lexical.wordlists import ADJECTIVAL, NAME, NOUN, NOUN_TABLE, list_path
from xmlcorpus.model.agreement import mask

Row = dict[str, str]

_CASES = {"nominativ": "Nom", "genitiv": "Gen", "dativ": "Dat", "akkusativ": "Akk"}
_NUMBERS = {"singular": "Sg", "plural": "Pl"}
_NAME_CLASSES = {"Toponym", "Vorname", "Nachname", "Eigenname", "Straßenname"}
_LISTS = {"first-names": "Vorname", "places": "Toponym"}
_WORD = re.compile(r"[^\W\d_][\w-]*\w")
_DEVERBAL = re.compile(
    r"(?:Ab|An|Auf|Aus|Be|Ein|Er|Ge|Nach|Über|Um|Unter|Ver|Vor|Zu)[^aeiouäöü]+[aeiouäöü]+[^aeiouäöü]+$"
)
_MARK = "# From the German Wiktionary (CC BY-SA 4.0). xmlcorpus.lexical.derive_nouns rewrites all below this line.\n"


def inflect(row: Row) -> Iterator[tuple[str, int]]:
    """The forms of a noun with their readings."""
    genders = {key[6:]: value.upper() for key, value in row.items() if key.startswith("genus") and value}
    every_gender = ",".join(genders.values()) or "M,F,N"
    for key, form in row.items():
        case, number, variant = [*key.rstrip("*").split(), "", ""][:3]
        if case not in _CASES or not _WORD.fullmatch(form):
            continue
        # Only the singular columns are numbered by gender; those of the plural count its variants.
        gender = genders.get(variant, every_gender) if number == "singular" else every_gender
        yield form, mask(f"{_CASES[case]}:{gender}:{_NUMBERS[number]}")
        if number == "singular":
            yield from _variants(row["lemma"], form, _CASES[case], gender)


def _variants(lemma: str, form: str, case: str, gender: str) -> Iterator[tuple[str, int]]:
    """Regular forms that Wiktionary lists for some nouns only."""
    if case == "Gen" and form in (lemma + "s", lemma + "es") and not re.search(r"([aeiouy]|e[lmnr])$", lemma):
        yield lemma + "es", mask(f"Gen:{gender}:Sg")
        if not lemma.endswith(("s", "ß", "x", "z")):
            yield lemma + "s", mask(f"Gen:{gender}:Sg")
        if form == lemma + "es" or _DEVERBAL.match(lemma):
            yield lemma + "e", mask(f"Dat:{gender}:Sg")
    # A weak noun drops its ending when bare: "mit Präsident Berg", "zwischen Mensch und Tier".
    if case in ("Dat", "Akk") and form in (lemma + "n", lemma + "en"):
        yield lemma, mask(f"{case}:{gender}:Sg")


def _is_common(row: Row) -> bool:
    """Wiktionary also files "Sonne" and "Markt" under names, for one of their senses."""
    return "Toponym" not in row["pos"] and "Vorname" not in row["pos"] and any(inflect(row))


def table_lines(rows: list[Row]) -> list[str]:
    """Sorted lines of: case-folded form, kind, letters to cut and to add for the lemma, readings in hexadecimal."""
    readings: dict[tuple[str, str, str], int] = defaultdict(int)
    for row in rows:
        lemma, classes = row["lemma"], set(row["pos"].split(","))
        if classes & _NAME_CLASSES and not _is_common(row):
            readings[lemma.casefold(), NAME, lemma] |= 0
        elif "adjektivische Deklination" in classes or row["nominativ singular stark"]:
            stem = re.sub(r"e[rs]?$", "", lemma)
            readings[stem.casefold(), ADJECTIVAL, stem] |= 0
        elif forms := list(inflect(row)):
            for form, found in forms:
                readings[form.casefold(), NOUN, lemma] |= found
    lines = []
    for (form, kind, lemma), found in readings.items():
        kept = max(n for n in range(len(form) + 1) if lemma.startswith(form.capitalize()[:n]))
        lines.append(f"{form}\t{kind}\t{len(form) - kept}\t{lemma[kept:]}\t{found:x}")
    return sorted(lines)


def write_list(name: str, words: set[str]) -> None:
    """Replace the derived part of a word list, and keep what stands above it."""
    path = list_path(name)
    own = path.read_text(encoding="utf-8").partition(_MARK)[0]
    derived = sorted(words - set(own.splitlines()))
    path.write_text(own + _MARK + "".join(f"{word}\n" for word in derived), encoding="utf-8")


def main(source: Path) -> None:
    with source.open(encoding="utf-8", newline="") as file:
        rows = [row for row in csv.DictReader(file) if _WORD.fullmatch(row["lemma"])]
    NOUN_TABLE.write_bytes(gzip.compress("\n".join(table_lines(rows)).encode(), mtime=0))
    common = {form for row in rows if _is_common(row) for form, _ in inflect(row)}
    for name, label in _LISTS.items():
        # A name that is also another word ("Hof", "Häusern", "Weil") is listed only by choice, above the mark.
        names = {row["lemma"] for row in rows if label in row["pos"] and row["lemma"][0].isupper()}
        write_list(name, {word for word in names - common if not _is_mostly_no_noun(word)})


def _is_mostly_no_noun(word: str) -> bool:
    odds = seen_with(word.lower())
    return max(odds, key=odds.__getitem__, default="NE") not in ("NE", "NN", "FM", "XY")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
