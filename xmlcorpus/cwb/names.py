"""Attribute names that CWB can open and query."""

import re
import unicodedata
from collections.abc import Sequence

from xmlcorpus.cwb.registry import KEYWORDS
from xmlcorpus.model.report import Report

_GERMAN = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "Ä": "Ae", "Ö": "Oe", "Ü": "Ue", "ß": "ss"})
# CWB cannot read a registry file in which an attribute has the name of a keyword, or of one of its kinds of file.
_RESERVED = KEYWORDS | {"CORPUS", "DIR", "FREQS", "LEXICON", "LEXIDX", "LEXSRT", "REVCIDX", "REVCORP"}
_MAX_LENGTH = 100  # An element, an attribute and a suffix must fit into a file name.


def with_level(name: str, level: int) -> str:
    return f"{name}{level}" if level else name


def _allowed(name: str) -> str:
    letters = unicodedata.normalize("NFD", unicodedata.normalize("NFC", name).translate(_GERMAN))
    name = re.sub(r"[^A-Za-z0-9_-]", "_", re.sub("[\u0300-\u036f]", "", letters))[:_MAX_LENGTH]
    return name if re.match("[A-Za-z_]", name) else f"x{name}"


class Names:
    """Gives out the names of one kind of attribute, each once. Case does not count, as on many file systems."""

    def __init__(self, report: Report) -> None:
        self._taken: set[str] = set()
        self._report = report

    def claim(self, wanted: str, *, owner: str = "", levels: Sequence[int] = (0,)) -> str:
        """The name for a column, an element or an attribute of the element `owner`, free at all its levels."""
        name = f"{owner}_{_allowed('_' + wanted)[1:]}" if owner else _allowed(wanted)
        while name in _RESERVED or any(with_level(name, level).lower() in self._taken for level in levels):
            name += "_"
        self._taken.update(with_level(name, level).lower() for level in levels)
        full = f"{owner}_{wanted}" if owner else wanted
        if name != full:
            self._report.note(f"names that CWB forbids or that are taken, '{full}' stored as {name}")
        return name
