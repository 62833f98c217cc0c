"""HanTa's German model, and the stems that it knows."""

from functools import cache
from pathlib import Path
from typing import Any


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
