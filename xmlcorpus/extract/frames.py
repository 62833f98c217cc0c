"""The frame of a clause: every way in which the cases of its NPs can fill the slots of the verb."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from xmlcorpus.extract.clauses import Clause
from xmlcorpus.extract.german import LISTS, adposition, word
from xmlcorpus.formats.xmlstream import Element

UNKNOWN = "?"
_ORDER = ("subj", "refl", "acc", "dat", "gen", "pred")
_OBJECTS = {"Akk": "acc", "Dat": "dat", "Gen": "gen"}
_REFLEXIVE_WITH = {"mich": "ich", "mir": "ich", "dich": "du", "dir": "du", "uns": "wir", "euch": "ihr"}
_PERSONS = frozenset(_REFLEXIVE_WITH.values())
# After a copula these may have either number: das sind Probleme.
_NEUTRAL = frozenset(("es", "das", "dies", "was", "wer"))
_ANY = "|Nom:N:Sg|Akk:N:Sg|Dat:N:Sg|"
_FREE_RELATIVES = {"wer": "|Nom:M:Sg|", "wen": "|Akk:M:Sg|", "wem": "|Dat:M:Sg|"}
_MOST_NOMINALS = 5
_NO_SLOT = ""


class _Setting(NamedTuple):
    """What a frame depends on besides the NPs."""

    subject: str
    is_passive: bool
    verb_class: str
    has_adjective: bool
    has_clause: bool


Reading = tuple[tuple[str, ...], tuple[str, ...]]
"""The slots of the frame, and the slot of each NP."""


def frame(clause: Clause, arguments: list[Element]) -> str:
    """Alternatives are joined by `|`. It is `?` where the NPs fit no frame, or may belong to another verb."""
    if clause.governs_infinitive and not clause.is_mixed:
        return "subj+zu-inf"
    readings = _readings(clause, [part for part in clause.nominals if part in arguments], arguments)
    if not readings:
        return UNKNOWN
    prepositions = sorted({_pp_slot(part) for part in clause.prepositional if part in arguments})
    kind = [clause.complement_type] if clause.complement is not None and clause.complement in arguments else []
    if not kind and clause.kind == "v1" and clause.lemma in LISTS["saying-verbs"] and _is_parenthesis(clause):
        kind = ["v2"]
    # The PPs beside a predicative are its own, or adverbials.
    found = {"+".join((*slots, *(() if "pred" in slots else prepositions), *kind)) for slots, _ in readings}
    return "|".join(sorted(found - {""})) or UNKNOWN


def slots(clause: Clause) -> list[tuple[Element, str]]:
    """The arguments with their slots, `acc|dat` where that is open. Those that fill none are left out."""
    if clause.governs_infinitive and not clause.is_mixed:
        return [(part, UNKNOWN) for part in clause.arguments]
    readings = _readings(clause, clause.nominals, clause.arguments)
    if not readings:
        return [(part, UNKNOWN) for part in clause.arguments]
    found = []
    for index, part in enumerate(clause.nominals):
        if (names := {filled[index] for _, filled in readings}) != {_NO_SLOT}:
            found.append((part, "|".join(sorted(name or "none" for name in names))))
    if clause.predicative is not None and all("pred" not in filled for _, filled in readings):
        found.append((clause.predicative, "pred"))
    if not all("pred" in names for names, _ in readings):
        found += [(part, _pp_slot(part)) for part in clause.prepositional]
    if clause.agent is not None:
        found.append((clause.agent, "subj"))
    if clause.complement is not None:
        found.append((clause.complement, clause.complement_type))
    return found


def _is_parenthesis(clause: Clause) -> bool:
    """Das ist, glaube ich, richtig."""
    field = clause.element.getparent()
    return field is not None and field.tag in ("vf", "mf", "cl") and len(clause.nominals) == 1


def _pp_slot(part: Element) -> str:
    preposition, case = adposition(part)
    return f"pp:{preposition}.{case.replace('|', '/')}"


def _readings(clause: Clause, nominals: list[Element], arguments: list[Element]) -> tuple[Reading, ...]:
    if clause.is_mixed or len(nominals) > _MOST_NOMINALS:
        return ()
    lemma = clause.lemma
    verb_class = "copula" if lemma in LISTS["copulas"] else "naming" if lemma in LISTS["naming-verbs"] else ""
    finite = clause.finite
    number = (
        "" if not finite else "Pl" if finite.endswith("n") and finite not in _SINGULARS or finite == "sind" else "Sg"
    )
    options = tuple(_options(clause, part, number, verb_class == "copula") for part in nominals)
    has_adjective = clause.predicative is not None and clause.predicative in arguments
    has_clause = clause.complement is not None and clause.complement in arguments
    return _solve(options, _Setting(clause.subject, clause.is_passive, verb_class, has_adjective, has_clause))


_SINGULARS = frozenset(("bin", "kann", "begann", "gewann", "schien", "erschien", "sann", "rann"))


def _options(clause: Clause, part: Element, number: str, is_copula: bool) -> tuple[str, ...]:
    """What an NP can be: `Nom` (the subject), `pred`, the other cases, `refl`, or one of the kinds of `es` and time."""
    if part.tag == "cl":
        return _cases(_FREE_RELATIVES.get(word(part).lower(), "|Nom:N:Sg|Akk:N:Sg|"), "")
    features, readings = part.get("f", ""), part.get("agr") or _ANY
    if "|pron|" in features and len(part) == 1:
        text = word(part).lower()
        if text == "sich" or text == "einander":
            return ("refl",)
        if text in _REFLEXIVE_WITH:
            reflexive = _is_reflexive(clause, _REFLEXIVE_WITH[text])
            return ("refl",) if reflexive else _cases(readings, "") + ("refl",) * (reflexive is None)
        if text in _PERSONS and text != "ihr":
            return ("Nom",)
        if text == "ihr":
            return ("Nom", "Dat") if clause.finite.endswith("t") and clause.finite not in _THIRD else ("Dat",)
        if text in _NEUTRAL:
            found = _cases("|Nom:N:Sg|" if text == "wer" else "|Nom:N:Sg|Akk:N:Sg|", "" if is_copula else number)
            if text != "es":
                return found
            if part is not clause.front:
                return (*found, "es")
            # An object "es" cannot stand in the Vorfeld, but a mere filler can: es fehlt die Zeit.
            is_subject = is_copula or clause.lemma in LISTS["impersonal-verbs"]
            return (*(one for one in found if one != "Akk"), "es", "spare" if is_subject else "filler")
    found = _cases(readings, "" if "|coord|" in features or "|meas|" in features else number)
    if ("|time|" in features or "|year|" in features) and "Akk" in found and not _is_mass_time(part):
        return (*(one for one in found if one in ("Nom", "pred")), "spare")
    return found


_THIRD = frozenset(("ist", "hat", "gibt", "hilft", "gefällt", "fällt", "lässt", "nimmt", "gilt"))


def _is_mass_time(part: Element) -> bool:
    """In "keine Zeit haben" the noun is an object, unlike in "die ganze Zeit schlafen"."""
    return part.get("h") == "Zeit" and not any(child.get("h") in ("ganz", "lang", "kurz") for child in part)


@lru_cache(maxsize=4096)
def _cases(readings: str, number: str) -> tuple[str, ...]:
    members = readings.split("|")
    found = [case for case in ("Akk", "Dat") if f"|{case}:" in readings]
    # A genitive object must show its case, so what may be accusative is none.
    if "|Gen:" in readings and "Akk" not in found:
        found.append("Gen")
    if nominatives := [member for member in members if member.startswith("Nom")]:
        found.append("pred")
        if any(member.endswith(number) for member in nominatives):
            found.append("Nom")
    return tuple(found)


def _is_reflexive(clause: Clause, subject: str) -> bool | None:
    """Whether "uns" or "mich" is reflexive, which a tagger cannot see; None if the subject is out of sight."""
    if any(word(part).lower() == subject for part in clause.nominals):
        return True
    if clause.subject == "maybe" and subject in ("du", "ihr"):
        return True if clause.is_imperative else None
    if clause.sharing is not None:
        return any(word(part).lower() == subject for part in Clause(clause.sharing).nominals)
    return None if clause.kind == "inf" else False


@lru_cache(maxsize=4096)
def _solve(options: tuple[tuple[str, ...], ...], setting: _Setting) -> tuple[Reading, ...]:
    """The readings that need the least licence. Few combinations occur, so the search is seldom made."""
    found: dict[int, list[Reading]] = {}
    for choice in product(*options):
        for licence, reading in _interpret(choice, options, setting):
            found.setdefault(licence, []).append(reading)
    return tuple(found[min(found)]) if found else ()


def _interpret(
    choice: tuple[str, ...], options: tuple[tuple[str, ...], ...], setting: _Setting
) -> Iterator[tuple[int, Reading]]:
    """The frame for one choice of cases, if German allows it, and how many unusual things it takes."""
    is_copula = setting.verb_class == "copula"
    has_nominative = "Nom" in choice
    licence = 0
    filled = []
    for chosen, possible in zip(choice, options, strict=True):
        slot = _OBJECTS.get(chosen, chosen)
        if chosen == "Nom":
            slot = "acc" if setting.is_passive else "subj"
        elif chosen == "Akk" and (is_copula or setting.is_passive):
            return
        elif chosen == "Akk" and "acc" in filled and setting.verb_class == "naming":
            slot = "pred"
        elif chosen == "pred" and not (is_copula or (setting.is_passive and setting.verb_class == "naming")):
            return
        elif chosen == "es":
            # It announces the clause, and is no object beside it: ich bedaure es, dass ...
            if not setting.has_clause or not (has_nominative or setting.is_passive or setting.subject != "here"):
                return
            slot, licence = _NO_SLOT, licence - 1
        elif chosen == "filler":
            if not (has_nominative or setting.is_passive):
                return
            slot = _NO_SLOT
        elif chosen == "spare":
            slot, licence = _NO_SLOT, licence + ("es" in possible or is_copula)
        elif is_copula and chosen in ("Dat", "Gen") and "pred" in possible:
            licence += 1
        if slot and slot in filled:
            return
        filled.append(slot)
    names = {slot for slot in filled if slot}
    if is_copula and setting.has_adjective:
        names.add("pred")
    if setting.subject == "implied":
        licence += 2 * has_nominative
    elif not has_nominative and setting.subject != "either" and not setting.is_passive:
        # Mich friert; klar ist, dass ...; but an imperative has its subject all the same.
        licence += 0 if is_copula and setting.has_clause and "pred" in names and len(names) == 1 else 2
    if setting.is_passive:
        if not has_nominative and setting.subject == "implied" and "dat" not in names:
            names.add("acc")
        elif not has_nominative and setting.subject == "either":
            return
        licence += not has_nominative and any("Nom" in possible and "es" not in possible for possible in options)
    if setting.is_passive or setting.subject != "here":
        names.add("subj")
    if is_copula and "pred" not in names and "subj" in names and setting.has_clause:
        licence += 1
    yield licence, (tuple(slot for slot in _ORDER if slot in names), tuple(filled))
