"""The verb bracket as a weighted automaton: what two tags of context cannot see.

A clause has one finite verb; a modal wants an infinitive; a subordinate clause ends in its verb; a separated
particle needs a finite full verb before it. The weights are log odds against a sequence that breaks such a rule.
They are round figures, not fitted, and are mild because text is full of ellipses.
"""

from functools import cache
from itertools import product

import numpy as np

from xmlcorpus.lexical.hanta import model, tag_ids
from xmlcorpus.lexical.viterbi import Scores, Sequences
from xmlcorpus.lexical.wordlists import words

# A state is what stands in the left bracket of the main clause, and how far a clause inside it has come:
# it is "pending" after a non-finite verb, which its finite verb should follow at once.
State = tuple[str, str]
_MAIN = ("none", "full", "have", "become", "modal", "let", "done")
_INNER = ("outside", "open", "pending", "closed", "infinitival")

_KINDS = {
    "become": words("werde wirst wird werden werdet werdest würde würdest würden würdet"),
    "let": words("""
        lasse lass lässt lasst lassen liess liessen liesse bleibt bleiben blieb blieben sehe sieht sehen sah sahen höre
        hört hören hörte hörten geht gehen ging gingen hilft helfen half lernt lernen lernte lernten heisst"""),
}
_KIND_NAMES = ("plain", *_KINDS)
_EVENTS = (
    *("word", "verb", "full", "have", "become", "modal", "let", "infinitive", "zu", "participle", "particle"),
    *("subordinator", "wh", "um", "comma", "and", "dash", "stop"),
)
_BY_TAG = {
    tag: event
    for event, tags in {
        "full": "VVFIN VVIMP",
        "have": "VAFIN VAIMP",
        "modal": "VMFIN",
        "infinitive": "VVINF VAINF VMINF",
        "zu": "VVIZU",
        "participle": "VVPP VAPP VMPP",
        "particle": "PTKVZ",
        "subordinator": "KOUS PRELS PRELAT",
        "wh": "PWS PWAT PWAV",
        "um": "KOUI",
        "comma": "$,",
        "and": "KON",
        "dash": "$(",
        "stop": "$.",
    }.items()
    for tag in tags.split()
}
# The weight of each filler of the right bracket, by the left one.
_RIGHT_BRACKET = {
    "infinitive": {"none": -3.0, "full": -3.0, "have": -3.0, "become": 0.0, "modal": 0.0, "let": -0.5, "done": -2.0},
    "participle": {"none": -1.5, "full": -2.5, "have": 0.0, "become": 0.0, "modal": 0.0, "let": -1.5, "done": -2.0},
    "particle": {"none": -3.0, "full": 0.5, "have": -3.0, "become": -3.0, "modal": -3.0, "let": 0.5, "done": -3.0},
}
_UNFINISHED = {"none": -1.5, "modal": -2.0, "open": -5.0, "pending": -5.0, "infinitival": -4.0}
_SECOND_FINITE = -5.0
_AFTER_THE_VERB = -3.0
_RESUMED = -0.7
_RESUMED_LATE = -3.0


def kind_of(word: str) -> int:
    """The number of the kind of word, for the words that the automaton tells apart beyond their tags."""
    key = word.casefold()
    return next((n for n, members in enumerate(_KINDS.values(), 1) if key in members), 0)


def _event(kind: str, before: str, tag: str) -> str:
    event = _BY_TAG.get(tag, "word")
    if event == "infinitive" and before == "PTKZU":
        return "zu"
    if (event, kind) in (("have", "become"), ("full", "let")):
        return kind
    if event in ("infinitive", "participle") and _BY_TAG.get(before) in ("infinitive", "participle"):
        return "verb"
    return event


def _in_main_clause(main: str, event: str) -> dict[State, float]:
    if event in _MAIN:
        return {(event, "outside"): 0.0 if main == "none" else _SECOND_FINITE}
    if event in _RIGHT_BRACKET:
        waits = main == "none" or (main, event) == ("modal", "participle")
        return {(main if waits else "done", "outside"): _RIGHT_BRACKET[event][main]}
    if event in ("zu", "verb"):
        fronted = {("none", "outside"): _RESUMED} if main == "none" else {}
        return {("done", "outside"): 0.0} | fronted
    if event in ("comma", "and", "dash"):
        # A new clause may begin, or a further conjunct of the right bracket follow.
        anew = {("none", "outside"): _UNFINISHED.get(main, 0.0) + (_RESUMED if event == "dash" else 0.0)}
        return anew | ({("become", "outside"): _RESUMED} if main == "done" else {}) | {(main, "outside"): 0.0}
    return {(main, "outside"): 0.0}


def _in_inner_clause(main: str, inner: str, event: str) -> dict[State, float]:
    if event in ("comma", "and", "dash"):
        left = _UNFINISHED.get(inner, 0.0)
        choices = {state: weight + left for state, weight in _in_main_clause(main, event).items()}
        if inner == "pending":
            return choices | {(main, "open"): _RESUMED_LATE}
        return choices | {(main, inner): 0.0} | ({(main, "open"): _RESUMED} if inner == "closed" else {})
    if event == "particle":
        return {(main, inner): -4.0}
    if inner == "closed":
        if event == "word":
            return {(main, "outside"): _AFTER_THE_VERB}
        return {(main, inner): _SECOND_FINITE if event in _MAIN else -1.0}
    if event in _MAIN:
        # In "dass er es hat sehen wollen" the finite verb opens the verb complex.
        return {(main, "closed"): _SECOND_FINITE if inner == "infinitival" else 0.0}
    if inner == "pending" and event == "word":
        return {(main, "open"): _RESUMED_LATE}
    if inner == "open" and event in ("infinitive", "participle"):
        return {(main, "pending"): 0.0}
    return {(main, "closed" if (inner, event) == ("infinitival", "zu") else inner): 0.0}


def _final(main: str, inner: str) -> float:
    return _UNFINISHED.get(main, 0.0) + _UNFINISHED.get(inner, 0.0)


def _step(main: str, inner: str, event: str) -> dict[State, float]:
    """The states that may follow, with their weights."""
    if event == "stop":
        return {("none", "outside"): _final(main, inner), (main, inner): -3.0} | {
            ("done", "outside"): _final(main, inner)
        }
    if event == "subordinator":
        return {(main, "open"): 0.0}
    if event == "um":
        return {(main, "infinitival"): 0.0}
    if event == "wh":
        return {(main, "open"): 0.0} | {(main, inner): 0.0 if (main, inner) == ("none", "outside") else -2.0}
    return _in_main_clause(main, event) if inner == "outside" else _in_inner_clause(main, inner, event)


@cache
def sequences() -> Sequences:
    """HanTa's tag trigrams and the automaton, as arrays."""
    states = {state: n for n, state in enumerate(product(_MAIN, _INNER))}
    targets = np.full((len(states), len(_EVENTS), 5), -1, np.int32)
    weights = np.zeros(targets.shape, np.float32)
    for (state, n), (e, event) in product(states.items(), enumerate(_EVENTS)):
        for choice, (target, weight) in enumerate(_step(*state, event).items()):
            targets[n, e, choice], weights[n, e, choice] = states[target], weight
    tags = list(tag_ids())
    events = [
        [[_EVENTS.index(_event(kind, before, tag)) for tag in tags] for before in [*tags, ""]] for kind in _KIND_NAMES
    ]
    final = np.array([_final(*state) for state in states], np.float32)
    return Sequences(_trigrams(), np.array(events, np.int32), targets, weights, final)


def _trigrams() -> Scores:
    empty, start, end = 0, 1, 2
    ids = list(tag_ids().values())
    trigrams = np.zeros((len(ids) + 1,) * 3, np.float32)
    places = {number: n for n, number in enumerate(ids)} | {empty: len(ids), start: len(ids)}
    for (first, second), scores in model().LP_trans_word.items():
        if first in places and second in places and (first != empty or second == start):
            trigrams[places[first], places[second]] = [scores[tag] for tag in [*ids, end]]
    return trigrams
