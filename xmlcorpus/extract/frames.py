"""The frame of a clause: every way in which the cases of its NPs can fill the slots of the verb."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import product
from typing import Any, NamedTuple

from xmlcorpus.extract.clauses import Clause, Reading
from xmlcorpus.extract.german import LISTS, adposition, follows_noun, word
from xmlcorpus.formats.xmlstream import Element

UNKNOWN = "?"
_ORDER = ("subj", "refl", "acc", "dat", "gen", "pred")
_OBJECTS = {"Akk": "acc", "Dat": "dat", "Gen": "gen"}
_REFLEXIVE_WITH = {"mich": "ich", "mir": "ich", "dich": "du", "dir": "du", "uns": "wir", "euch": "ihr"}
_REFLEXIVE_CASES = {"mich": "refl-acc", "dich": "refl-acc", "mir": "refl-dat", "dir": "refl-dat"}
_PERSONS = frozenset(_REFLEXIVE_WITH.values())
# After a copula these may have either number: das sind Probleme.
_NEUTRAL = frozenset(("es", "das", "dies", "was", "wer"))
_ANY = "|Nom:N:Sg|Akk:N:Sg|Dat:N:Sg|"
_FREE_RELATIVES = {"wer": "|Nom:M:Sg|", "wen": "|Akk:M:Sg|", "wem": "|Dat:M:Sg|"}
# Finite forms whose ending misleads, or tells whether "ihr" is the subject.
_SINGULARS = frozenset(("bin", "kann", "begann", "gewann", "schien", "erschien", "sann", "rann"))
_SECOND = frozenset(("seid", "habt", "werdet", "wollt", "könnt", "müsst", "sollt", "dürft", "wisst"))
_THIRD = frozenset(("ist", "hat", "gibt", "hilft", "gefällt", "fällt", "lässt", "nimmt", "gilt"))
_VERB_CLASSES = dict.fromkeys(LISTS["copulas"], "copula") | dict.fromkeys(LISTS["naming-verbs"], "naming")
_SAYING = LISTS["saying-verbs"]
_MOST_NOMINALS = 5
_NO_SLOT = ""


class _Setting(NamedTuple):
    """What a frame depends on besides the NPs."""

    subject: str
    is_passive: bool
    verb_class: str
    has_adjective: bool
    has_clause: bool
    may_be_impersonal: bool


def frame(clause: Clause, arguments: list[Element]) -> str:
    """Alternatives are joined by `|`. It is `?` where the NPs fit no frame, or may belong to another verb."""
    if clause.governs_infinitive and not clause.is_mixed:
        return "subj+zu-inf"
    nominals, prepositional = clause.nominals, clause.prepositional
    if arguments is clause.arguments:
        readings = _all_readings(clause)
    else:
        nominals, prepositional = ([part for part in parts if part in arguments] for parts in (nominals, prepositional))
        readings = _readings(clause, nominals, arguments)
    if clause.complement is None:
        kind = "v2" if clause.lemma in _SAYING and _reports(clause) else ""
    else:
        kind = clause.complement_type if clause.complement in arguments else ""
    sure: list[str] = []
    open_: list[str] = []
    for part in prepositional:
        slot = _pp_slot(part)
        # After a noun, "von" stands for a genitive at least as often as it is the verb's.
        (open_ if slot == "pp:von.Dat" and follows_noun(part) else sure).append(slot)
    written = _written(readings, tuple(sure), tuple(open_), kind)
    # Then the predicative is an adverb, or the main verb is elsewhere.
    return UNKNOWN if written == "subj" and clause.lemma in ("sein", "werden", "haben") else written


@lru_cache(maxsize=4096)
def _written(readings: tuple[Reading, ...], sure: tuple[str, ...], open_: tuple[str, ...], kind: str) -> str:
    found = set()
    for (names, _), prepositions in product(readings, (sure, sure + open_)):
        # The PPs beside a predicative are its own, or adverbials.
        found.add("+".join(filter(None, (*names, *(() if "pred" in names else sorted(set(prepositions))), kind))))
    return "|".join(sorted(found - {""})) or UNKNOWN


def slots(clause: Clause) -> list[tuple[Element, str]]:
    """The arguments with their slots, `acc|dat` where that is open. Those that fill none are left out."""
    if clause.slots is None:
        clause.slots = _slots(clause)
    return clause.slots


def _slots(clause: Clause) -> list[tuple[Element, str]]:
    if clause.governs_infinitive and not clause.is_mixed:
        return [(part, UNKNOWN) for part in clause.arguments]
    readings = _all_readings(clause)
    if not readings:
        return [(part, UNKNOWN) for part in clause.arguments]
    found = [(part, name) for part, name in zip(clause.nominals, _nominal_slots(readings), strict=True) if name]
    if clause.predicative is not None and all("pred" not in filled for _, filled in readings):
        found.append((clause.predicative, "pred"))
    if not all("pred" in names for names, _ in readings):
        found += [(part, _pp_slot(part)) for part in clause.prepositional]
    if clause.agent is not None:
        found.append((clause.agent, "subj"))
    if clause.complement is not None:
        found.append((clause.complement, clause.complement_type))
    return found


@lru_cache(maxsize=4096)
def _nominal_slots(readings: tuple[Reading, ...]) -> tuple[str, ...]:
    choices = map(set, zip(*(filled for _, filled in readings), strict=True))
    return tuple("" if names == {_NO_SLOT} else "|".join(sorted(name or "none" for name in names)) for names in choices)


def fillers(clause: Clause, name: str) -> list[Element]:
    """The arguments that have this slot in every reading. `pp` stands for all slots of PPs."""
    if name not in ("pp", "refl", "acc", "dat", "gen"):
        return [part for part, slot in slots(clause) if slot == name]
    if clause.governs_infinitive or not (clause.prepositional if name == "pp" else clause.nominals):
        return []
    readings = _all_readings(clause)
    if name == "pp":
        return clause.prepositional if any("pred" not in names for names, _ in readings) else []
    if not readings or name not in readings[0][1]:
        return []
    place = readings[0][1].index(name)
    return [clause.nominals[place]] if all(filled[place] == name for _, filled in readings) else []


def _reports(clause: Clause) -> bool:
    """Whether what is said lies around the clause or behind a colon: das ist, glaube ich, richtig."""
    field, end = clause.element.getparent(), clause.fields.get("nf")
    if clause.kind == "v1" and field is not None and field.tag in ("vf", "mf", "cl") and len(clause.nominals) == 1:
        return True
    after = clause.element.getnext() if end is None else end.getprevious()
    return len(clause.nominals) == 1 and after is not None and after.tag == "t" and word(after) == ":"


def _pp_slot(part: Element) -> str:
    preposition, case = adposition(part)
    return f"pp:{preposition}.{case.replace('|', '/')}"


def _all_readings(clause: Clause) -> tuple[Reading, ...]:
    if clause.readings is None:
        clause.readings = _readings(clause, clause.nominals, clause.arguments)
    return clause.readings


def _readings(clause: Clause, nominals: list[Element], arguments: list[Element]) -> tuple[Reading, ...]:
    if clause.is_mixed or len(nominals) > _MOST_NOMINALS:
        return ()
    verb_class, finite = _VERB_CLASSES.get(clause.lemma, ""), clause.finite
    is_plural = (finite[-1:] == "n" and finite not in _SINGULARS) or finite == "sind"
    number = "Pl" if is_plural else "Sg" if finite else ""
    options = []
    for part in nominals:
        options.append(_options(clause, part, number, verb_class == "copula"))
    return _solve(
        tuple(options),
        clause.subject,
        clause.is_passive,
        verb_class,
        clause.predicative is not None and clause.predicative in arguments,
        clause.complement is not None and clause.complement in arguments,
        len(options) == 1 and number == "Sg" and "|pron|" in nominals[0].get("f", ""),
    )


def _options(clause: Clause, part: Element, number: str, is_copula: bool) -> tuple[str, ...]:
    """What an NP can be: `Nom` (the subject), `pred`, the other cases, `refl`, or one of the kinds of `es` and time."""
    if part.tag == "cl":
        return _cases(_FREE_RELATIVES.get(word(part).lower(), "|Nom:N:Sg|Akk:N:Sg|"), "")
    features, readings = part.get("f", ""), part.get("agr") or _ANY
    if features == "|norm|":
        return _cases(readings, number)
    if "|pron|" in features and len(part) == 1:
        text = word(part).lower()
        if text == "sich" or text == "einander":
            return ("refl",)
        if text in _REFLEXIVE_WITH:
            reflexive = _is_reflexive(clause, _REFLEXIVE_WITH[text])
            own = _REFLEXIVE_CASES.get(text, "refl")
            return (own,) if reflexive else _cases(readings, "") + (own,) * (reflexive is None)
        if text in _PERSONS and text != "ihr":
            return ("Nom",)
        if text == "ihr":
            if clause.finite in _SECOND:
                return ("Nom",)
            return ("Nom", "Dat") if clause.finite.endswith("t") and clause.finite not in _THIRD else ("Dat",)
        if text in _NEUTRAL:
            found = _cases("|Nom:N:Sg|" if text == "wer" else "|Nom:N:Sg|Akk:N:Sg|", "" if is_copula else number)
            if text != "es":
                return found
            if part is not clause.front:
                return found if is_copula else (*found, "es")
            # An object "es" cannot stand in the Vorfeld, but a mere filler can: es fehlt die Zeit.
            is_subject = is_copula or clause.lemma in LISTS["impersonal-verbs"]
            return (*(one for one in found if one != "Akk"), "spare" if is_subject else "filler")
    found = _cases(readings, "" if "|coord|" in features or "|meas|" in features else number)
    if ("|time|" in features or "|year|" in features) and "Akk" in found and not _is_mass_time(part):
        kept = ("Nom", "pred", "Akk") if clause.lemma in LISTS["verbs-with-times"] else ("Nom", "pred")
        return (*(one for one in found if one in kept), "time")
    return found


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
    if clause.kind == "v1" and len(clause.nominals) == 1 and subject in ("du", "ihr"):
        return True if clause.is_imperative else None
    if clause.sharing is not None:
        return any(word(part).lower() == subject for part in Clause(clause.sharing).nominals)
    return None if clause.kind == "inf" else False


@lru_cache(maxsize=4096)
def _solve(options: tuple[tuple[str, ...], ...], *circumstances: Any) -> tuple[Reading, ...]:
    """The readings that need the least licence. Few combinations occur, so the search is seldom made."""
    setting = _Setting(*circumstances)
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
        if chosen.startswith("refl-"):
            # No case occurs twice: in "ich merke mir den Namen", the noun is no dative.
            slot = "refl"
            licence += any(_OBJECTS.get(other) == chosen.removeprefix("refl-") for other in choice)
        elif chosen == "Nom":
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
        elif chosen == "spare" or chosen == "time":
            slot, licence = _NO_SLOT, licence + (chosen == "spare" or is_copula)
        elif is_copula and chosen in ("Dat", "Gen") and "pred" in possible:
            if "Akk" in possible:
                return  # It shows no case at all.
            licence += 1
        if "time" in possible and "Akk" in possible:
            # A time is the object where no other NP can be.
            others = [one for one, own in zip(choice, options, strict=True) if "Akk" in own and "time" not in own]
            licence += any(one != "Nom" for one in others) if chosen == "Akk" else "Akk" not in choice
        # No slot is filled twice, and a genitive object comes after the accusative.
        if (slot and slot in filled) or (chosen == "Akk" and "gen" in filled):
            return
        filled.append(slot)
    names = {slot for slot in filled if slot}
    if is_copula and setting.has_adjective:
        names.add("pred")
    if setting.subject == "implied":
        licence += 2 * has_nominative
    elif not has_nominative and setting.subject != "either" and not setting.is_passive:
        if setting.subject == "here" and not setting.has_clause and not setting.may_be_impersonal:
            return
        # Mich friert; klar ist, dass ...; but an imperative has its subject all the same.
        licence += 2
    if setting.is_passive:
        if not has_nominative and setting.subject == "implied" and "dat" not in names:
            names.add("acc")
        elif not has_nominative and setting.subject == "either":
            return
        licence += not has_nominative and any("Nom" in possible and "filler" not in possible for possible in options)
    if setting.is_passive or setting.subject != "here":
        names.add("subj")
    yield licence, (tuple(slot for slot in _ORDER if slot in names), tuple(filled))
