"""Readings and lemmas of the words that go by paradigm: determiners, pronouns, adjectives, numbers, adpositions."""

import re

from xmlcorpus.lexical.wordlists import Entry, words
from xmlcorpus.model.agreement import ALL, mask

_STRONG = {
    "e": mask("Nom,Akk:F:Sg Nom,Akk:Pl"),
    "er": mask("Nom:M:Sg Gen,Dat:F:Sg Gen:Pl"),
    "es": mask("Nom,Akk:N:Sg"),
    "em": mask("Dat:M,N:Sg"),
    "en": mask("Akk:M:Sg Dat:Pl Gen:M,N:Sg"),
}
ADJECTIVE = _STRONG | {"e": _STRONG["e"] | mask("Nom:M:Sg Nom,Akk:N:Sg"), "en": mask("Gen Dat Pl Akk:M:Sg")}
"""The readings of each ending in strong, weak or mixed declension."""

INVARIANT_ADJECTIVES = words(
    "beige orange creme klasse spitze scheiße super clever lecker lauter voller online offline live"
)
"""They seem to have an ending."""

# The genitive in -en stays: "diesen Jahres", "allen Ernstes".
_PRONOMINAL = _STRONG | {"es": mask("Nom,Akk:N:Sg Gen:M,N:Sg")}
_EITHER = {ending: readings | ADJECTIVE[ending] for ending, readings in _PRONOMINAL.items()}
_POSSESSIVE = _STRONG | {
    "": mask("Nom:M:Sg Nom,Akk:N:Sg"),
    "er": mask("Gen,Dat:F:Sg Gen:Pl"),
    "es": mask("Gen:M,N:Sg"),
    "en": mask("Akk:M:Sg Dat:Pl"),
}
_SINGULAR = mask("Sg")
_LONG_ENDINGS = words("em en er es")
_POSSESSORS = {"mein": "mein", "dein": "dein", "sein": "sein", "ihr": "ihr"} | {
    "unser": "unser",
    "unsr": "unser",
    "euer": "euer",
    "eur": "euer",
}

Paradigm = dict[str, Entry]


def split_ending(word: str) -> tuple[str, str]:
    """Stem and adjective ending; the ending is empty if the word has none."""
    if word[-1:] == "e" and len(word) > 1:
        return word[:-1], "e"
    return (word[:-2], word[-2:]) if word[-2:] in _LONG_ENDINGS and len(word) > 2 else (word, "")


def _declined(stems: str, endings: dict[str, int], cited: str, only: int = ALL) -> Paradigm:
    """The forms of several stems, each cited with the ending `cited`."""
    return {
        stem + ending: Entry(stem + cited, readings & only)
        for stem in stems.split()
        for ending, readings in endings.items()
        if readings & only
    }


def _forms(lemma: str, **forms: str) -> Paradigm:
    return {form: Entry(lemma, mask(readings)) for form, readings in forms.items()}


def _cited(lemma: str, paradigm: Paradigm) -> Paradigm:
    return {form: Entry(lemma, entry.readings) for form, entry in paradigm.items()}


def _possessives(endings: dict[str, int]) -> Paradigm:
    return {
        form: Entry(lemma, entry.readings)
        for stem, lemma in _POSSESSORS.items()
        for form, entry in _declined(stem, endings, "").items()
    }


_DER = _forms(
    "der",
    der="Nom:M:Sg Gen,Dat:F:Sg Gen:Pl",
    die="Nom,Akk:F:Sg Nom,Akk:Pl",
    das="Nom,Akk:N:Sg",
    des="Gen:M,N:Sg",
    dem="Dat:M,N:Sg",
    den="Akk:M:Sg Dat:Pl",
)
_DERSELBE = {
    article + stem + ending: Entry(f"der{stem}e", readings)
    for stem in ("selb", "jenig")
    for article, entry in _DER.items()
    for ending, weak in (("e", mask("Nom:Sg Akk:F,N:Sg")), ("en", mask("Gen Dat Pl Akk:M:Sg")))
    if (readings := entry.readings & weak)
}
_SHARED = (
    _declined("dies jen ebendies ebenjen welch irgendwelch manch jedwed", _PRONOMINAL, "er")
    | _declined("all einig etlich mehrer", _PRONOMINAL, "e")
    | _declined("solch ebensolch jeglich selbig", _EITHER, "er")
    | _declined("sämtlich", _EITHER, "e")
    | _declined("viel wenig meist", ADJECTIVE, "")
    | _declined("beid", ADJECTIVE, "e", mask("Pl N"))
    | _declined("ander", ADJECTIVE, "er")
    | _declined("jed", _EITHER, "er")
    | _DERSELBE
    | _forms("dieser", dies="Nom,Akk:N:Sg")
    # It is the comparative too, which does not inflect.
    | {"weniger": Entry("wenig", ALL)}
)
_ATTRIBUTIVE = (
    _SHARED
    | _DER
    | _declined("ein irgendein", _POSSESSIVE, "", _SINGULAR)
    | _declined("kein", _POSSESSIVE, "")
    | _possessives(_POSSESSIVE)
    | _cited("ein", _declined("n 'n", {e: r for e, r in _POSSESSIVE.items() if e}, "", _SINGULAR))
    | _forms("ein", **dict.fromkeys(("n", "'n"), "Nom,Akk:M,N:Sg"))
    # These are genitives themselves, and so leave the noun after them free.
    | dict.fromkeys(("dessen", "deren"), Entry("der", ALL))
)
_SUBSTITUTING = (
    _SHARED
    | _DER
    | _forms("der", der="Nom:M:Sg Dat:F:Sg", den="Akk:M:Sg", denen="Dat:Pl", dessen="Gen:M,N:Sg")
    | _forms("der", deren="Gen:F:Sg Gen:Pl", derer="Gen:F:Sg Gen:Pl")
    | _declined("irgendein unserein", _PRONOMINAL, "er", _SINGULAR)
    | _declined("kein", _PRONOMINAL, "er")
    | _declined("ein", _EITHER, "er")
    | _possessives(_EITHER)
    | {stem + "s": Entry(stem + "er", mask("Nom,Akk:N:Sg")) for stem in ("ein", "kein", "irgendein")}
    | {stem + "s": Entry(stem, mask("Nom,Akk:N:Sg")) for stem in ("mein", "dein", "sein")}
    | _forms("wer", wer="Nom", wessen="Gen", wem="Dat", wen="Akk")
    | _forms("irgendwer", irgendwer="Nom:Sg", irgendwem="Dat:Sg", irgendwen="Akk:Sg")
    | _forms("man", man="Nom:Sg")
    | _forms("jedermann", jedermann="Nom,Dat,Akk:Sg", jedermanns="Gen:Sg")
    | _forms("alledem", alledem="Dat:N:Sg")
    | _declined("was etwas irgendwas irgendetwas sowas nichts nix", {"": mask("Nom,Dat,Akk:N:Sg")}, "")
    | _declined(
        "jemand niemand irgendjemand",
        {"": mask("Nom,Dat,Akk"), "es": mask("Gen"), "s": mask("Gen"), "em": mask("Dat"), "en": mask("Dat,Akk")},
        "",
        _SINGULAR,
    )
)
_PERSONAL = (
    _forms("ich", ich="Nom:Sg", meiner="Gen:Sg", mir="Dat:Sg", mich="Akk:Sg")
    | _forms("du", du="Nom:Sg", deiner="Gen:Sg", dir="Dat:Sg", dich="Akk:Sg")
    | _forms("er", er="Nom:M:Sg", seiner="Gen:M,N:Sg", ihm="Dat:M,N:Sg", ihn="Akk:M:Sg")
    | _forms("es", **dict.fromkeys(("es", "s", "'s"), "Nom,Akk:N:Sg"))
    | _forms("sie", sie="Nom,Akk:F:Sg Nom,Akk:Pl", ihrer="Gen:F:Sg Gen:Pl", ihnen="Dat:Pl")
    | _forms("wir", wir="Nom:Pl", unser="Gen:Pl", unserer="Gen:Pl", uns="Dat,Akk:Pl")
    | _forms("ihr", ihr="Nom:Pl Dat:F:Sg", euer="Gen:Pl", eurer="Gen:Pl", euch="Dat,Akk:Pl")
    | _forms("sich", sich="Dat,Akk")
    | _forms("einander", einander="Dat,Akk")
)
PRONOUNS = (
    dict.fromkeys(words("ART PDAT PIAT PPOSAT PRELAT PWAT"), _ATTRIBUTIVE)
    | dict.fromkeys(words("PDS PIS PPOSS PRELS PWS"), _SUBSTITUTING)
    | dict.fromkeys(words("PPER PRF"), _PERSONAL)
)
"""For each tag of a determiner or pronoun, the entries of its lower-case forms."""

_GOVERNED = {
    "Akk": "bis durch für gegen gen ohne um wider betreffend",
    "Dat": "aus bei entgegen gegenüber mit mitsamt nach nebst samt seit von zu zuliebe zuwider nächst",
    "Dat,Akk": "ab an auf hinter in neben über unter vor zwischen",
    "Gen,Dat": "binnen dank entsprechend fern gemäß längs laut nahe statt anstatt trotz während wegen zufolge ob",
    "Gen,Dat,Akk": "außer entlang",
    # The dative steps in where a genitive would not show: "mangels Beweisen", "inklusive Porto".
    "Gen Dat:Pl Dat:M,N:Sg": """abseits abzüglich angesichts anhand anlässlich anstelle aufgrund aufseiten ausweislich
        ausschließlich außerhalb beiderseits beidseits bezüglich diesseits eingedenk einschließlich exklusive halber
        hinsichtlich infolge inklusive inmitten innerhalb jenseits kraft mangels mithilfe mittels namens nördlich
        oberhalb östlich seitens südlich ungeachtet unterhalb unweit vonseiten vorbehaltlich westlich zugunsten
        zulasten zuungunsten zuzüglich zwecks""",
}
PREPOSITIONS = {word.casefold(): mask(cases) for cases, text in _GOVERNED.items() for word in text.split()}
POSTPOSITIONS = PREPOSITIONS | {
    "zufolge": mask("Dat"),
    "gemäß".casefold(): mask("Dat"),
    **dict.fromkeys(words("über lang hindurch hinauf hinunter hinab herauf herunter herab"), mask("Akk")),
}
CONTRACTIONS = {
    form: Entry(lemma, mask(readings))
    for readings, pairs in {
        "Dat:M,N:Sg": "am:an beim:bei im:in vom:von zum:zu hinterm:hinter überm:über unterm:unter vorm:vor aufm:auf",
        "Dat:F:Sg": "zur:zu",
        "Akk:N:Sg": "ans:an aufs:auf durchs:durch fürs:für hinters:hinter ins:in übers:über ums:um "
        "unters:unter vors:vor",
        "Akk:M:Sg Dat:Pl": "hintern:hinter übern:über untern:unter",
    }.items()
    for form, lemma in (pair.split(":") for pair in pairs.split())
}

_ONE_TO_NINE = "ein|zwei|zwo|drei|vier|fünf|sechs|sieben|acht|neun"
_TENS = "zwanzig|dreißig|dreissig|vierzig|fünfzig|sechzig|siebzig|achtzig|neunzig"
NUMBER_WORD = re.compile(
    rf"(?!ein$|und)(?:{_ONE_TO_NINE}|{_TENS}|sech|sieb|zehn|elf|zwölf|hundert|tausend|und)+(?<!und)"
)
_COUNT = re.compile(r"\d{1,3}(?:[. ]\d{3})*|\d+")
_YEAR = re.compile(r"1\d{3}|2[01]\d\d")


def number_readings(word: str) -> int:
    """Plural, unless the number can go with a singular: one, zero, a year, a decimal, a date."""
    if word in ("zweier", "dreier"):
        return mask("Gen:Pl")
    if _COUNT.fullmatch(word):
        singular = word == "0" or word == "1" or word.endswith("01") or _YEAR.fullmatch(word)
        return ALL if singular else mask("Pl")
    return mask("Pl") if NUMBER_WORD.fullmatch(word) and not word.endswith("ein") else ALL
