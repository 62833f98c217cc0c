"""The Stuttgart-Tübingen tagset as the grammar sees it, and its variants as users have them."""

import re
from functools import lru_cache

_INVENTORY = """
    ADJA ADJD ADV APPR APPRART APPO APZR ART CARD FM ITJ KOUI KOUS KON KOKOM NN NE
    PDS PDAT PIS PIAT PPER PPOSS PPOSAT PRELS PRELAT PRF PWS PWAT PWAV PROAV
    PTKZU PTKNEG PTKVZ PTKANT PTKA TRUNC
    VVFIN VVIMP VVINF VVIZU VVPP VAFIN VAIMP VAINF VAPP VMFIN VMINF VMPP XY $, $. $(
"""
TAGS = frozenset(_INVENTORY.split())

# Each plain tag with its other names: from the 1999 guidelines, TIGER, TüBa-D/Z and HanTa, and from the extensions
# for chat and speech (STTS_IBK, STTS 2.0). A contraction counts as its first part, but for `so'ne`, a determiner.
_OTHER_NAMES = {
    "PROAV": "PAV PROP",
    "PIAT": "PIDAT",
    "PIS": "PIDS",
    "$(": "$LRB $RRB $[ $*LRB* $*RRB* $-LRB- $-RRB- $LBR $PAR",
    "NE": "NNE ADR",
    "NN": "NNA NNI",
    "ADJA": "ORD",
    "ADV": "PTKIFG PTKMA PTKMWL DM SEDM",
    "ART": "ADVART",
    "ITJ": "ONO AKW NGIRR NGHES NGAKW NGONO SEQU",
    "XY": "EMOASC EMOIMG HST URL EML SPELL SGML",
    "VVFIN": "VVPPER",
    "VAFIN": "VAPPER",
    "VMFIN": "VMPPER",
    "KOUS": "KOUSPPER",
    "PPER": "PPERPPER",
}
_PLAIN = {tag: tag for tag in TAGS} | {name: tag for tag, names in _OTHER_NAMES.items() for name in names.split()}

# RFTagger: the first fields of a dotted tag decide, the longest entry first; morphology follows them.
_RFTAGGER_NAMES = {
    "NN": "N.Reg",
    "NE": "N.Name",
    "KOKOM": "CONJ.Comp",
    "KON": "CONJ.Coord",
    "KOUS": "CONJ.SubFin",
    "KOUI": "CONJ.SubInf",
    "PTKANT": "PART.Ans",
    "PTKA": "PART.Deg",
    "PTKNEG": "PART.Neg",
    "PTKVZ": "PART.Verb",
    "PTKZU": "PART.Zu",
    "PDAT": "PRO.Dem.Attr",
    "PDS": "PRO.Dem.Subst",
    "PIAT": "PRO.Indef.Attr",
    "PIS": "PRO.Indef.Subst",
    "PWAT": "PRO.Inter.Attr",
    "PWS": "PRO.Inter.Subst",
    "PPER": "PRO.Pers",
    "PPOSAT": "PRO.Poss.Attr",
    "PPOSS": "PRO.Poss.Subst",
    "PRF": "PRO.Refl",
    "PRELAT": "PRO.Rel.Attr",
    "PRELS": "PRO.Rel.Subst",
    "PROAV": "PROADV PROADV.Dem",
    "PWAV": "PROADV.Inter",
    "$.": "SYM.Pun.Sent SYM.Pun.Colon",
    "$,": "SYM.Pun.Comma",
    "$(": "SYM.Pun SYM.Paren SYM.Quot",
    "XY": "SYM.Other",
    "VVFIN": "VFIN.Full",
    "VAFIN": "VFIN.Aux VFIN.Haben VFIN.Sein",
    "VMFIN": "VFIN.Mod",
    "VVIMP": "VIMP.Full VIMP.Mod",
    "VAIMP": "VIMP.Aux VIMP.Haben VIMP.Sein",
    "VVINF": "VINF.Full",
    "VVIZU": "VINF.Full.zu",
    "VAINF": "VINF.Aux VINF.Haben VINF.Sein",
    "VMINF": "VINF.Mod",
    "VVPP": "VPP.Full",
    "VAPP": "VPP.Aux VPP.Haben VPP.Sein",
    "VMPP": "VPP.Mod",
}
_RFTAGGER = {name: tag for tag, names in _RFTAGGER_NAMES.items() for name in names.split()}
_HANTA = re.compile(r"([A-Z]+)\(([A-Z]+)\)")
_DOTTED = re.compile(r"[A-Z]+(?:\.[\w*-]+)+")


@lru_cache(maxsize=4096)
def to_stts(tag: str) -> str | None:
    """The member of `TAGS` that a tag stands for, or None if it belongs to no variant of STTS."""
    if tag in _PLAIN:
        return _PLAIN[tag]
    if parts := _HANTA.fullmatch(tag):
        return _PLAIN.get(parts[1] + parts[2])
    if not _DOTTED.fullmatch(tag):
        return None
    fields = tag.split(".")
    return _RFTAGGER.get(".".join(fields[:3])) or _RFTAGGER.get(".".join(fields[:2])) or _PLAIN.get(fields[0])
