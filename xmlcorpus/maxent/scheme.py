"""What the labels of a treebank mean: which categories are chunks, and which STTS tags its tags stand for."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from xmlcorpus.model.errors import UsageError, unknown
from xmlcorpus.model.stts import TAGS, to_stts

NP, PP, AP, ADVP, CLAUSE, OTHER = KINDS = ("np", "pp", "ap", "advp", "clause", "other")
CHUNK_KINDS = (NP, PP, AP, ADVP)

# The names of NEGRA and TIGER, then TüBa-D/Z, the Penn Treebank and Alpino. Case does not count, so ours are there too.
_NAMES = {
    NP: "NP CNP PN MPN NM  NX NCX EN-ADD  WHNP NML",
    PP: "PP CPP  PX  WHPP",
    AP: "AP CAP AA MTA  ADJX  ADJP WHADJP",
    ADVP: "AVP CAVP  ADVX  ADVP WHADVP",
    CLAUSE: "S CS VP CVP DL  SIMPX R-SIMPX P-SIMPX VF LK MF VC NF C LV KOORD PARORD FKOORD FKONJ VXFIN VXINF"
    "  SBAR SBARQ SINV SQ  SMAIN SSUB SV1 CP REL WHREL WHSUB TI OTI TOP  CL RK ROOT VROOT",
    OTHER: "VZ CVZ CO CH ISU CAC CCP  DP FX  QP  MWU CONJ",
}
_KINDS = {name: kind for kind, names in _NAMES.items() for name in names.split()}
# The Reference Corpus of Early New High German has its own names for punctuation.
_TAGS = {"KOMMA": "$,", "PUNKT": "$.", "KLAMMER": "$(", "VMIMP": "VMFIN"}
_SUFFIX = re.compile(r"(?<=.)[-=:].*")


def _set(names: str) -> frozenset[str]:
    return frozenset(names.split())


NOUNS = _set("NN NE FM XY")
PRONOUNS = _set("PPER PRF PDS PIS PRELS PWS PPOSS")
DETERMINERS = _set("ART PDAT PIAT PPOSAT PWAT PRELAT")
ADJECTIVES = _set("ADJA ADJD")
ADVERBS = _set("ADV PROAV PWAV")
PREPOSITIONS = _set("APPR APPRART")
ADPOSITIONS = PREPOSITIONS | {"APPO", "APZR"}
QUOTE = re.compile("[\"'`„“”‚‘’»«›‹]+|,,")

# Tags that behave alike. One that a model has not seen is read as the first of its row that it has.
_ALIKE = [
    row.split()
    for row in (
        "ART PPOSAT PDAT PIAT PWAT PRELAT",
        "PPER PDS PIS PRF PRELS PWS PPOSS",
        "NN NE FM XY TRUNC",
        "ADV PROAV PWAV ADJD PTKNEG PTKA PTKANT ITJ",
        "APPR APPRART",
        "PTKVZ APZR APPO PTKZU",
        "ADJA CARD",
        "KOUS KOUI KOKOM KON",
        "VVFIN VAFIN VMFIN VVIMP VAIMP",
        "VVINF VVPP VAINF VMINF VVIZU VAPP VMPP",
        "$, $( $.",
    )
]


def is_mark(tag: str) -> bool:
    return tag.startswith("$")


def stand_in(tag: str, known: list[str]) -> str:
    """The known tag that an unknown one is read as. `known` starts with the most frequent, which is the last resort."""
    alike = next((row for row in _ALIKE if tag in row), [])
    kindred = (other for size in range(len(tag), 0, -1) for other in known if other[:size] == tag[:size])
    return next((other for other in alike if other in known), None) or next(kindred, known[0])


@dataclass(frozen=True)
class Scheme:
    """The user's additions to the built-in names."""

    categories: Mapping[str, str] = field(default_factory=dict)
    tags: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for kind in self.categories.values():
            if kind not in KINDS:
                raise UsageError(unknown("kind of phrase", kind, KINDS))
        for tag in self.tags.values():
            if tag not in TAGS:
                raise UsageError(unknown("STTS tag", tag, TAGS))

    def kind(self, category: str) -> str:
        return self.known_kind(category) or OTHER

    def known_kind(self, category: str) -> str | None:
        """A suffix, as in `NP-SBJ` or `NX=PER`, counts only if the whole name is known."""
        for name in (category, self.stem(category)):
            if kind := self.categories.get(name) or _KINDS.get(name.upper()):
                return kind
        return None

    @staticmethod
    def stem(category: str) -> str:
        return _SUFFIX.sub("", category)

    def tag(self, tag: str) -> str:
        """The STTS tag, or else the tag as it is."""
        return self.tags.get(tag) or to_stts(tag) or _TAGS.get(tag) or tag or "XY"
