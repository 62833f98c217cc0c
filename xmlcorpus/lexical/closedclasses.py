"""Closed word classes: HanTa learnt from older newspapers, and lacks much of speech and of today's spelling."""

import re

from xmlcorpus.lexical import paradigms
from xmlcorpus.lexical.hanta import Odds

# These words have no other tags. Of several, the first is the likeliest.
_ONLY = {
    "ITJ": """ach aha ahh äh ähm au aua autsch hach haha hallo hehe hey hi hihi hm hmm hmmm hoppla huch huhu hurra igitt
        juhu mhm na naja oh oha ohje oho oje ojemine pfui pst sorry tja tschüs tschüss uff ups wow""",
    "PTKANT": "nee nö jawohl jep bitteschön dankeschön bittesehr",
    "PTKANT ADJD": "ok okay o.k.",
    "PTKNEG": "nich",
    "ART": "'ne 'nen 'nem 'ner nen nem ner 'n",
    "ART PTKANT": "ne",
    "PPER": "'s",
    "PIS": "sowas nix irgendwas irgendwer irgendwem irgendwen irgendjemand jmd. jdn. jdm. jmdn. jmdm. etw.",
    "PIS PIAT": "irgendetwas bisschen bißchen",
    "KOUS": "dass daß sodass sodaß",
    "KON": "bzw. bzw u. od. entweder weder sowohl",
    "APPR": "mithilfe aufseiten vonseiten zulasten inkl. exkl. zzgl. abzgl. bzgl. vs.",
    "ADV": """z.b. z.t. u.a. u.u. d.h. v.a. i.d.r. o.ä. u.ä. usw. etc. ca. ggf. evtl. bspw. vllt. vllt zurzeit
        sozusagen nochmal erstmal""",
    "ADV PTKVZ": "infrage zugrunde zustande zunichte zuteil instand zurecht",
    "VVIMP": "vgl. siehe",
    "VAFIN": "bist wärst wärest warst wart seist hast hattest hattet hättest hättet wirst wurdest würdest würdet",
    "VAFIN VAIMP": "hab habt seid werdet",
    "VMFIN": """kannst könnt konntest könntest konntet könntet musst mußt müsst müßt musstest müsstest darfst dürft
        dürftest durftest sollst sollt solltest solltet willst wollt wolltest wolltet magst mögt möchtest möchtet""",
}
_ODDS = {
    word: {tag: -9.0 - rank for rank, tag in enumerate(tags.split())}
    for tags, text in _ONLY.items()
    for word in text.split()
}
_PREPOSITION = "an|auf|aus|bei|durch|für|gegen|hinter|in|mit|nach|neben|über|um|unter|von|vor|zu|zwischen"
_PATTERNS = {
    "PROAV": re.compile(rf"(?:dar?|hier|dr(?=[aü]|um|unter))(?:{_PREPOSITION})"),
    "PWAV": re.compile(rf"wor?(?:{_PREPOSITION})"),
    "VAFIN": re.compile(r"(?:ist|hat|wird|war|wär|hab|wäre|hätte)['’]?s"),
    "VMFIN": re.compile(r"(?:kann|soll|will|muss|darf)['’]s"),
    "VVFIN": re.compile(r"[a-zäöü]+t['’]s|gibts|gehts|stehts|gab['’]?s|ging['’]?s"),
    "KOUS": re.compile(r"(?:wenn|weil|ob)['’]?s"),
}
_RARE = -13.0


def only_tags(lower: str) -> Odds | None:
    """The tags of a word that is listed here."""
    odds = _ODDS.get(lower.replace("’", "'"))
    return dict(odds) if odds else None


def further_tags(lower: str) -> Odds:
    """Tags that a word has by its paradigm or pattern, beside any others."""
    key = lower.casefold()
    tags = [tag for tag, pattern in _PATTERNS.items() if pattern.fullmatch(lower)]
    if key in paradigms.PREPOSITIONS:
        tags.append("APPR")
    if key in paradigms.CONTRACTIONS:
        tags.append("APPRART")
    if entry := paradigms.PRONOUNS["PIAT"].get(key):
        if entry.lemma in ("dieser", "jener", "ebendieser", "ebenjener", "derselbe", "derjenige"):
            tags += ["PDAT", "PDS"]
        elif entry.lemma in ("mein", "dein", "sein", "ihr", "unser", "euer"):
            tags.append("PPOSAT")
        elif entry.lemma == "welcher":
            tags += ["PWAT", "PWS", "PRELS"]
        elif entry.lemma not in ("der", "ein", "anderer"):
            tags.append("PIAT")
    return dict.fromkeys(tags, _RARE)
