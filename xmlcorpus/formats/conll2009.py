"""CoNLL-2009, as the Mate tools write it and as TIGER is published: each annotation once given and once predicted."""

import re

from xmlcorpus.formats.columns import is_header, is_stts
from xmlcorpus.formats.conllu import ConlluReader, cells_of

_FIELDS = "ID FORM LEMMA PLEMMA POS PPOS FEAT PFEAT HEAD PHEAD DEPREL PDEPREL FILLPRED PRED APREDS"
_SAMPLE = 1_000
_FEWEST, _MOST = 12, 14
_LEMMAS, _TAGS, _HEADS, _PAIRS = slice(2, 4), (4, 5), slice(8, 10), range(2, 12, 2)
# TIGER puts the number of the sentence first: 12_3.
_ID = re.compile(r"(?:([0-9]{1,9})_)?([0-9]{1,9})")
_HEAD = re.compile(r"_|-1|[0-9]+")


def is_conll2009(head: str) -> bool:
    """A vertical file may be as wide and as numbered, but has markup, a header row of its own, or tags elsewhere."""
    rows = [cells_of(line) for line in head.split("\n")[:_SAMPLE] if line.strip() and not line.startswith("#")]
    if any(row[0].startswith("<") and row[-1].endswith(">") for row in rows):
        return False
    if rows and is_header(rows[0]) and [cell.upper() for cell in rows[0][:_FEWEST]] != _FIELDS.split()[:_FEWEST]:
        return False
    wide = (row for row in rows if len(row) >= _FEWEST and _ID.fullmatch(row[0]))
    fitting = [row for row in wide if all(map(_HEAD.fullmatch, row[_HEADS]))]
    tagged = {at for at in range(_FEWEST) if is_stts([row[at] for row in fitting])}
    return len(fitting) > len(rows) / 2 and (not tagged or not tagged.isdisjoint(_TAGS))


class Conll2009Reader(ConlluReader):
    """The predicted field takes the place of a given one that is empty."""

    _KIND = "CoNLL-2009"

    def _fields_of(self, head: str) -> list[str]:
        fields = _FIELDS.split()
        rows = [row for line in head.split("\n") if (row := self._row(line, 1))]
        for at in _PAIRS:
            if all(row[at] == "_" for row in rows) and any(row[at + 1] != "_" for row in rows):
                fields[at : at + 2] = f"GIVEN_{fields[at]}", fields[at]
        return fields

    def _row(self, line: str, position: int) -> list[str] | None:
        """The roles have a field for each predicate of the sentence, and count as one."""
        row = cells_of(line)
        if len(row) < _FEWEST or not (number := _ID.fullmatch(row[0])):
            return None
        row[0] = number[2]
        row[_LEMMAS] = ["_" if lemma == "--" != row[1] else lemma for lemma in row[_LEMMAS]]
        row[_HEADS] = ["_" if head == "-1" else head for head in row[_HEADS]]
        roles = "|".join(role for role in row[_MOST:] if role != "_")
        return [*row[:_MOST], *["_"] * (_MOST - len(row)), roles or "_"]

    def _is_header(self, line: str) -> bool:
        return line.upper().split()[:_FEWEST] == _FIELDS.split()[:_FEWEST]

    def _expected(self) -> str:
        return f"at least {_FEWEST} fields"

    def _attributes(self, line: str) -> list[tuple[str, str]]:
        number = _ID.match(line)
        return [("id", number[1])] if number and number[1] else []
