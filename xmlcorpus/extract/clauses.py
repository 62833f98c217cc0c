"""Reading a clause: its predicate, and the constituents that can be arguments."""

from xmlcorpus.extract.german import LISTS, adposition, is_governable, tag, word
from xmlcorpus.formats.xmlstream import Element

_BREAKS = frozenset(",–—-():;")
# What follows one of these is a conjunct, a comparison or the object of a stray preposition.
_JOINERS = frozenset(("KON", "KOKOM", "APPR", "APPRART"))
_PARTS = frozenset(("t", "np", "pp", "ap", "advp", "cl", "vc"))
# These link sentences, unless they announce a clause; the others do so in the Vorfeld.
_LINKS = frozenset(("dabei", "danach", "hierbei", "hiernach", "hiermit"))
_LINKS_IN_FRONT = _LINKS | {"damit", "dagegen", "darum", "darunter", "davor"}
_CONTINUATIVE = frozenset(("wobei", "weswegen", "wohingegen", "wonach", "wodurch", "womit"))
_ANTECEDENTS = frozenset(("das", "dem", "alles", "allem", "etwas", "nichts", "vieles", "einiges", "all"))
# After these, the arguments of two verbs are mixed: sie lässt ihn das Lied singen.
_WITH_OWN_ARGUMENTS = frozenset(("lassen", "sehen", "hören", "fühlen", "helfen", "bekommen", "kriegen", "erhalten"))
_VOICES = ("|pass|", "|stat|", "|perf|", "|plup|")
_COPULAS, _AUXILIARIES = LISTS["copulas"], LISTS["auxiliaries"] | LISTS["raising-verbs"]

Reading = tuple[tuple[str, ...], tuple[str, ...]]
"""The slots of a frame, and the slot of each NP."""


def clause_type(clause: Element) -> str:
    """`dass`, `ob`, `wh`, `v2` or `zu-inf` for a clause that can be a complement, and else an empty string."""
    kind = clause.get("f", "")
    if clause.tag != "cl" or kind == "|rel|":
        return ""
    if kind == "|v2|":
        return "v2"
    bracket = next(clause.iterchildren("lk"), None)
    if bracket is None:
        has_zu = kind == "|inf|" and any("|zu|" in verbs.get("f", "") for verbs in _right_verbs(clause))
        return "zu-inf" if has_zu else ""
    first = word(bracket).lower()
    if kind == "|wh|":
        return "" if first in _CONTINUATIVE else "wh"
    return {"dass": "dass", "daß": "dass", "ob": "ob"}.get(first, "") if kind == "|sub|" else ""


def _right_verbs(clause: Element) -> list[Element]:
    return [verbs for bracket in clause.iterchildren("rk") for verbs in bracket.iter("vc")]


def _children(field: Element) -> list[Element]:
    """Seen through the inline elements of the input, such as <hi>."""
    found = list(field)
    for child in found:
        if child.tag not in _PARTS:
            return [part for child in found for part in ([child] if child.tag in _PARTS else _children(child))]
    return found


def _is_break(element: Element | None) -> bool:
    return element is not None and element.tag == "t" and word(element) in _BREAKS


def _conjunct(clause: Element, *, preceding: bool) -> Element | None:
    return next(clause.itersiblings("cl", preceding=preceding), None)


class Clause:
    """A `cl`, taken apart once for all that is asked about it."""

    front: Element | None = None
    """The constituent in the Vorfeld."""
    complement: Element | None = None
    complement_type = ""
    agent: Element | None = None
    predicative: Element | None = None
    """An AP. A predicative NP is among the nominals, since it takes case to tell it from the subject."""
    subject = "here"
    """Or `implied` (infinitives, imperatives, conjuncts), `either` (own or shared) or `maybe` (verb first)."""
    sharing: Element | None = None
    """The conjunct before, if this one takes its subject from there."""
    finite = ""
    is_mixed = False
    """Whether the arguments cannot be given to the main verb for sure."""
    governs_infinitive = False
    readings: tuple[Reading, ...] | None = None
    slots: list[tuple[Element, str]] | None = None
    """These two are kept here by `frames`, once it has worked them out for all arguments."""

    def __init__(self, element: Element) -> None:
        self.element = element
        self.lemma = element.get("h", "")
        self.kind = element.get("f", "").strip("|")
        self.fields: dict[str, Element] = {}
        self.verbs: list[Element] = []
        self.nominals: list[Element] = []
        self.prepositional: list[Element] = []
        self.adjectives: list[Element] = []
        self._pronominal: list[Element] = []
        self._clauses: list[Element] = []
        self._read_fields(element)
        self._read_predicate()
        self._find_subject()
        if self._clauses:
            self._find_complement()
        if self._pronominal or self.is_passive or self.adjectives:
            self._sort_out()
        self.arguments = self.nominals + self.prepositional
        for other in (self.predicative, self.agent, self.complement):
            if other is not None:
                self.arguments.append(other)

    @property
    def predicate(self) -> list[Element]:
        """The verb complexes, and a separated particle."""
        right = self.fields.get("rk")
        return self.verbs + ([] if right is None else [part for part in _children(right) if part.tag == "t"])

    def _read_fields(self, element: Element) -> None:
        for field in element:
            name = field.tag
            if name == "t" or name == "koord":
                continue
            self.fields[name] = field
            if name == "mf":
                self._read_middle(field)
            elif name == "lk" or name == "rk":
                for part in field:
                    if part.tag == "vc":
                        self.verbs.append(part)
                    elif part.tag != "t":
                        self._take(part)
            elif name == "vf":
                self._read_front(field)
            elif name == "nf":
                self._read_end(field)
            elif name != "lv":
                self._read_fields(field)

    def _take(self, part: Element) -> None:
        name = part.tag
        if name == "np":
            self.nominals.append(part)
        elif name == "vc":
            self.verbs.append(part)
        elif name == "pp":
            if is_governable(part):
                self.prepositional.append(part)
        elif name == "advp":
            if adposition(part)[0]:
                self._pronominal.append(part)
        elif name == "ap":
            self.adjectives.append(part)
        elif name != "cl" and name != "t":
            for inner in part:
                self._take(inner)

    def _read_front(self, field: Element) -> None:
        """The Vorfeld holds one constituent; the rest are particles, attributes and appositions."""
        for part in _children(field):
            name = part.tag
            if self.front is None:
                if name != "t" and (name != "advp" or adposition(part)[0]):
                    self.front = part
                    self._clauses.append(part) if name == "cl" else self._take(part)
            elif name == "vc":
                self.verbs.append(part)
            elif name == "cl" and self.front.tag == "advp":
                self._clauses.append(part)

    def _read_middle(self, field: Element) -> None:
        """What stands between commas or dashes is an apposition, an address or a parenthesis."""
        aside: list[Element] | None = [] if _is_break(field.getprevious()) else None
        joined, last = False, None
        for part in _children(field):
            name = part.tag
            if name == "t":
                text = word(part)
                if text in _BREAKS:
                    aside = [] if aside is None else None
                else:
                    joined = joined or text == "/" or (text != "aber" and tag(part) in _JOINERS)
                continue
            if name == "np" and aside is None and not joined:
                self.nominals.append(part)
            elif name == "cl":
                if last is not None and last.tag == "advp" and adposition(last)[0]:
                    self._clauses.append(part)
            elif aside is not None:
                aside.append(part)
            elif not joined:
                self._take(part)
            joined, last = joined and name == "advp", part
        if aside and (after := field.getnext()) is not None and after.tag == "rk":
            # No second comma came, so this was a list, and the clause goes on after its last member.
            for part in aside[1:]:
                self._take(part)

    def _read_end(self, field: Element) -> None:
        parts = _children(field)
        if parts and parts[0].tag in ("pp", "advp") and not _is_break(field.getprevious()):
            self._take(parts[0])
        for part in parts:
            if part.tag == "cl":
                self._clauses.append(part)
            elif part.tag == "np" and not self._clauses and not _is_break(part.getnext()):
                break  # The clause that follows goes with this NP.

    def _read_predicate(self) -> None:
        main, auxiliary = None, ""
        for verbs in self.verbs:
            features, lemma = verbs.get("f", ""), verbs.get("h", "")
            size = len(verbs)
            if size and "|fin|" in features:
                # It stands last, but for "hätte wissen müssen".
                self.finite = word(verbs[0 if size == 1 or (size > 2 and "FIN" in tag(verbs[0])) else -1]).lower()
            if lemma == self.lemma and (main is None or "|aux|" in main):
                main = features
                for token in verbs.iterchildren("t") if size > 1 else ():
                    other = (token[2].text or "").strip() if len(token) > 2 else ""
                    self.is_mixed |= other in _WITH_OWN_ARGUMENTS and not lemma.endswith(other)
                    auxiliary = other if other == "sein" != lemma else auxiliary
            elif "|zu|" in features:
                self.governs_infinitive = True
            elif lemma in _AUXILIARIES and "|fin|" in features:
                auxiliary = lemma
            elif lemma != self.lemma:
                self.is_mixed = True
        if main is None:
            main, self.is_mixed = "", True
        elif "|part|" in main and auxiliary in ("", "sein", "werden") and not any(voice in main for voice in _VOICES):
            main = self._shared_voice()
            self.is_mixed |= not main
        # "Das ist zu prüfen" is a passive too.
        self.is_passive = "|pass|" in main or "|stat|" in main or ("|zu|" in main and auxiliary == "sein")
        self.is_imperative = "|imp|" in main

    def _shared_voice(self) -> str:
        """The features of the conjunct that has the auxiliary: es wird geprüft und verabschiedet."""
        other = _conjunct(self.element, preceding="lk" not in self.fields)
        found = [] if other is None else [verbs.get("f", "") for verbs in _right_verbs(other)]
        return next((features for features in found if any(voice in features for voice in _VOICES)), "")

    def _find_subject(self) -> None:
        if self.kind == "inf":
            self.subject = "implied"
        elif "lk" not in self.fields or (self.kind == "v2" and "vf" not in self.fields):
            self.sharing = _conjunct(self.element, preceding=True)
            self.subject = "implied" if self.kind in ("v1", "v2") else "either"
        elif self.kind == "v1":
            # The polite imperative has its subject: lesen Sie.
            self.subject = "implied" if self.is_imperative and not self.finite.endswith("n") else "maybe"

    def _find_complement(self) -> None:
        for clause in self._clauses:
            kind = clause_type(clause)
            if clause is self.front and kind == "wh" and word(clause).lower() in ("wer", "was", "wen", "wem"):
                # A free relative stands for an NP: wer wagt, gewinnt.
                self.nominals.insert(0, clause)
            elif kind and self.complement is None and self._governs(clause, kind):
                self.complement, self.complement_type = clause, kind

    def _governs(self, clause: Element, kind: str) -> bool:
        if kind == "v2":
            before = clause.getprevious() if clause.getprevious() is not None else self.fields.get("nf")
            if before is not None and before.tag == "nf":
                before = before.getprevious()
            is_parenthesis = clause is not self.front and before is not None and word(before) in "–—-("
            lacks_part = self.lemma == "sein" and len(self.nominals) + len(self.adjectives) == 1
            return (lacks_part or self.lemma in LISTS["saying-verbs"]) and not is_parenthesis
        if clause is self.front:
            return True
        middle = self.fields.get("mf")
        parts = [*(() if middle is None else middle), *(() if self.front is None else (self.front,))]
        if self._pronominal and self.lemma not in ("haben", "geben"):
            return True
        for part in parts:
            name, first = part.tag, word(part).lower()
            if name == "np" or name == "pp":
                noun = part.get("h", "").rpartition(":")[2]
                if noun in LISTS["content-nouns"] and part is not self.front and self.lemma != "sein":
                    return False
                last = word(part[-1]).lower() if len(part) else ""
                if kind == "wh" and last in _ANTECEDENTS and word(clause).lower() == "was":
                    return False
            # So groß, dass; so, wie; dadurch, dass.
            if first in ("so", "derart", "dermaßen", "genauso", "dadurch") and kind in ("dass", "wh"):
                return kind == "dass" and first == "so" and name == "advp" and self.lemma in (*_COPULAS, "sehen")
        return True

    def _sort_out(self) -> None:
        for part in self._pronominal:
            links = _LINKS_IN_FRONT if part is self.front else _LINKS
            # In "darüber hinaus", the two words are one link.
            after = part.getnext()
            if after is not None and word(after) == "hinaus" and self.lemma != "hinausgehen":
                continue
            announces = self.complement is not None and len(self._pronominal) == 1 and part is not self.front
            if announces or part.get("h", "").lower() not in links:
                self.prepositional.append(part)
        if self.is_passive:
            agents = (part for part in self.prepositional if adposition(part)[0] in ("von", "durch"))
            self.agent = next(agents, None)
            if self.agent is not None:
                self.prepositional.remove(self.agent)
        if self.adjectives and self.lemma in _COPULAS:
            # An adverb has the same form, and comes first: wirtschaftlich von uns abhängig.
            adverbs = LISTS["adverbial-adjectives"]
            self.predicative = next((one for one in reversed(self.adjectives) if one.get("h") not in adverbs), None)


_CLAUSES_KEPT = 32
_read: dict[Element, Clause] = {}


def read(element: Element) -> Clause:
    """Many functions ask about the clauses of a sentence in turn, so the last few are kept."""
    if (clause := _read.get(element)) is None:
        if len(_read) >= _CLAUSES_KEPT:
            _read.clear()
        clause = _read[element] = Clause(element)
    return clause


def forget() -> None:
    _read.clear()
