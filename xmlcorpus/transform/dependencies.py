"""The underspecified dependency structure of Neumann, Braun and Piskorski (2000).

A clause has its verb, a set of NPs, a set of PPs and its subclauses. Which phrase a PP attaches to is left open.
"""

import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal

from xmlcorpus.formats.streams import PathArg, open_output
from xmlcorpus.formats.xmlstream import Element, read_slices
from xmlcorpus.model.report import Progress, Report, no_progress
from xmlcorpus.transform.builtin import check_parameters
from xmlcorpus.transform.functions import FIELDS, cases, column, head, members, words

Shared = Literal["subordinator", "auxiliary", "subject"]

_MAIN = ("v1", "v2")
_MODALS = ("dürfen", "können", "mögen", "müssen", "sollen", "wollen")
# JSON allows these in a string, but many readers of lines break at them.
_LINE_BREAK = re.compile("[\x85\u2028\u2029]")


@dataclass(frozen=True)
class Phrase:
    """An NP or PP that lies in no other. `start` and `end` count the tokens of the sentence from 1, inclusively."""

    words: str
    head: str
    features: list[str]
    cases: list[str]
    field: str | None
    start: int
    end: int


@dataclass(frozen=True)
class Verb:
    """The predicate of a clause: `words` are all its verbs and its particle, and `position` is the main verb's."""

    lemma: str
    words: str
    features: list[str]
    modals: list[str]
    position: int | None


@dataclass(frozen=True)
class Clause:
    """`field` is where it lies in the clause above. `shares` is what a conjunct takes from the clause before it."""

    type: str
    verb: Verb
    subordinator: str | None
    conjunction: str | None
    shares: Shared | None
    field: str | None
    start: int
    end: int
    nps: list[Phrase]
    pps: list[Phrase]
    subclauses: list["Clause"]


@dataclass(frozen=True)
class Structure:
    """A sentence: its outermost clauses, and the phrases that lie in no clause."""

    sentence: str
    words: list[str]
    clauses: list[Clause]
    nps: list[Phrase]
    pps: list[Phrase]


def dependencies(
    source: PathArg, *, report: Report | None = None, progress: Progress = no_progress
) -> Iterator[Structure]:
    """The dependency structure of each sentence of parsed XML, as the file is read."""
    report = Report() if report is None else report
    has_clauses = False
    for piece in read_slices(source, size=50, report=report, progress=progress, stage="finding dependencies"):
        for index, sentence in enumerate(piece.sentences):
            walk, own = _Walk(), _Members()
            walk.collect(sentence, own)
            has_clauses |= bool(own.clauses)
            yield Structure(piece.label(index), walk.words, own.clauses, own.nps, own.pps)
    if not has_clauses:
        report.note("sentences, none of them with a clause; was the file parsed with --no-clauses?", report.sentences)


def write_dependencies(source: PathArg, output: PathArg, parameters: Mapping[str, str], progress: Progress) -> Report:
    """JSON Lines, a sentence to a line."""
    check_parameters(parameters, [])
    report = Report()
    encode = json.JSONEncoder(ensure_ascii=False, default=vars, check_circular=False).encode
    with open_output(output) as stream:
        for structure in dependencies(source, report=report, progress=progress):
            line = _LINE_BREAK.sub(lambda found: f"\\u{ord(found[0]):04x}", encode(structure))
            stream.write(line.encode() + b"\n")
    return report


@dataclass
class _Members:
    """What belongs to one clause, or to a sentence outside its clauses."""

    nps: list[Phrase] = field(default_factory=list)
    pps: list[Phrase] = field(default_factory=list)
    clauses: list[Clause] = field(default_factory=list)
    fields: dict[str, Element] = field(default_factory=dict)
    complexes: list[tuple[Element, str | None]] = field(default_factory=list)


class _Walk:
    """One pass over a sentence, which numbers its tokens on the way."""

    def __init__(self) -> None:
        self.words: list[str] = []
        self._positions: dict[Element, int] = {}

    def collect(self, parent: Element, found: _Members, where: str | None = None, in_phrase: bool = False) -> None:
        for child in parent:
            tag, start = child.tag, len(self.words) + 1
            if tag == "t":
                self.words.append(column(child, 0))
                self._positions[child] = start
            elif tag == "cl":
                found.clauses.append(self._clause(child, where, found.clauses))
            elif tag in FIELDS:
                found.fields[tag] = child
                self.collect(child, found, tag, in_phrase)
            elif tag in ("np", "pp") and not in_phrase:
                self.collect(child, found, where, in_phrase=True)
                (found.nps if tag == "np" else found.pps).append(self._phrase(child, where, start))
            else:
                if tag == "vc":
                    found.complexes.append((child, where))
                self.collect(child, found, where, in_phrase)

    def _phrase(self, phrase: Element, where: str | None, start: int) -> Phrase:
        possible = cases(phrase.get("agr", ""))
        return Phrase(
            words=" ".join(self.words[start - 1 :]),
            head=phrase.get("h", ""),
            features=members(phrase.get("f", "")),
            cases=possible.split("|") if possible else [],
            field=where,
            start=start,
            end=len(self.words),
        )

    def _clause(self, clause: Element, where: str | None, before: list[Clause]) -> Clause:
        start, own = len(self.words) + 1, _Members()
        self.collect(clause, own)
        kind = next(iter(members(clause.get("f", ""))), "")
        partner = next((other for other in reversed(before) if _alike(other.type, kind) and other.field == where), None)
        is_conjunct = "koord" in own.fields or self.words[start - 2 : start - 1] == [","]
        shares = _shared(kind, own, partner) if partner and is_conjunct else None
        subordinator = words([own.fields["lk"]]) if kind not in _MAIN and "lk" in own.fields else None
        return Clause(
            type=kind,
            verb=self._verb(clause, own, partner.verb if partner and shares == "auxiliary" else None),
            subordinator=partner.subordinator if partner and shares == "subordinator" else subordinator,
            conjunction=words([own.fields["koord"]]) if "koord" in own.fields else None,
            shares=shares,
            field=where,
            start=start,
            end=len(self.words),
            nps=own.nps,
            pps=own.pps,
            subclauses=own.clauses,
        )

    def _verb(self, clause: Element, own: _Members, partner: Verb | None) -> Verb:
        main = next(iter(head([clause])), None)
        holder = None if main is None else next(main.iterancestors("vc"), None)
        # The main verb may stand in the front field, and the right bracket may be a bare particle.
        parts = [vc for vc, where in own.complexes if where in ("lk", "rk") or vc is holder]
        parts += [own.fields["rk"]] if "rk" in own.fields else []
        tokens = sorted({token for part in parts for token in part.iter("t")}, key=self._positions.__getitem__)
        features = [] if holder is None else members(holder.get("f", ""))
        modals = [column(token, 2) for token in tokens if token is not main and _is_modal(token)]
        if partner and "modal" in features and not modals:
            modals = list(partner.modals)
        return Verb(
            lemma=clause.get("h", ""),
            words=" ".join(column(token, 0) for token in tokens),
            features=features,
            modals=modals,
            position=None if main is None else self._positions[main],
        )


def _is_modal(token: Element) -> bool:
    # Tags are kept as the user gave them, so they need not be those of STTS.
    return column(token, 1).startswith("VM") or column(token, 2) in _MODALS


def _alike(one: str, other: str) -> bool:
    return one == other or (one in _MAIN and other in _MAIN)


def _shared(kind: str, own: _Members, partner: Clause) -> Shared | None:
    """A conjunct lacks the field that holds what it shares."""
    fields = own.fields
    if kind in _MAIN:
        if "lk" not in fields:
            return "auxiliary"
        has_subject = any(np.cases == ["Nom"] and np.features == ["pron"] for np in own.nps)
        return "subject" if kind == "v2" and "vf" not in fields and not has_subject else None
    # An infinitive needs no subordinator, so only a conjunction shows that it goes on from the one before.
    if "lk" not in fields and partner.subordinator and (kind != "inf" or "koord" in fields):
        return "subordinator"
    return None
