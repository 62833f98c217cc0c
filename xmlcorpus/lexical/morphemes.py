"""HanTa's model of word structure, run by a compiled loop.

The model is a hidden Markov model whose states emit morphemes. HanTa's own search is the reference for this one.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xmlcorpus.lexical.hanta import model, tag_ids, tag_numbers
from xmlcorpus.model.compiled import compiled
from xmlcorpus.model.corpus import Bools, Ints

Floats = NDArray[np.float64]
Hashes = NDArray[np.uint64]

_BASE = np.uint64(0x9E3779B97F4A7C15)
_LONGEST_GUESS = 24
_WHOLE_WORD_GUESS = -4.6


class _Tables(NamedTuple):
    """Morphemes and suffixes are found by their hashes, which are sorted. All scores are log probabilities."""

    morphemes: Hashes
    morpheme_class: Ints
    morpheme_score: Floats
    suffixes: Hashes
    suffix_score: Floats  # by suffix and class; NaN where the class lacks the suffix
    length_score: Floats  # of an unknown morpheme, by class and length
    first_edge: Ints  # by state; state 0 is the start
    edge_target: Ints
    edge_score: Floats
    state_class: Ints
    final_score: Floats  # by state and tag


def _hashes(strings: list[str]) -> Hashes:
    letters = np.array(strings).view(np.uint32).reshape(len(strings), -1)
    hashes = np.zeros(len(strings), np.uint64)
    for column in letters.T:
        hashes = np.where(column, hashes * _BASE + column, hashes)
    return hashes


@cache
def _tables() -> _Tables:
    hanta = model()
    classes = max(hanta.int2tag) + 1
    known = [(text, kind, score) for kind, scores in hanta.LP_m_t.items() if kind > 0 for text, score in scores.items()]
    texts, kinds, scores = zip(*known, strict=True)
    hashes = _hashes(list(texts))
    order = np.argsort(hashes, kind="stable")

    suffixes = sorted({suffix for scores in hanta.LP_s_t.values() for suffix in scores})
    suffixes = [suffixes[n] for n in np.argsort(_hashes(suffixes))]
    suffix_score = np.full((len(suffixes), classes), np.nan)
    length_score = np.full((classes, _LONGEST_GUESS + 1), -np.inf)
    for kind, by_suffix in hanta.LP_s_t.items():
        suffix_score[:, kind] = [by_suffix.get(suffix, np.nan) for suffix in suffixes]
        length_score[kind] = np.array(hanta.LP_len_t[kind][: _LONGEST_GUESS + 1]) + hanta.Int_t + hanta.LP_hapax_t[kind]

    states = {state: n for n, state in enumerate(sorted(hanta.LP_trans))}
    edges = [
        (n, states[state[1], kind], score)
        for state, n in states.items()
        for kind, score in hanta.LP_trans_nonfinal[state]
    ]
    sources, targets, edge_scores = map(np.array, zip(*edges, strict=True))
    return _Tables(
        hashes[order],
        np.array(kinds)[order],
        np.array(scores)[order],
        _hashes(suffixes),
        suffix_score,
        length_score,
        np.searchsorted(sources, np.arange(len(states) + 1)),
        targets,
        edge_scores,
        np.array([state[1] for state in states]),
        np.array([[hanta.LP_trans[state].get(-tag, -np.inf) for tag in tag_ids().values()] for state in states]),
    )


@compiled
def _emit(letters: Ints, start: int, stop: int, guess: bool, tables: _Tables, scores: Floats) -> None:
    """Fill `scores` with the score of `letters[start:stop]` as a morpheme of each class."""
    scores[:] = -np.inf
    length = stop - start
    if guess and (length > 2 or len(letters) < 4):
        # A longer suffix overwrites a shorter one.
        for size in range(min(5, length)):
            code = _hash(letters, stop - size, stop)
            row = np.searchsorted(tables.suffixes, code)
            if row < len(tables.suffixes) and tables.suffixes[row] == code:
                for kind in range(len(scores)):
                    if not np.isnan(tables.suffix_score[row, kind]):
                        scores[kind] = tables.suffix_score[row, kind]
        for kind in range(len(scores)):
            scores[kind] += tables.length_score[kind, min(length, _LONGEST_GUESS)]
            scores[kind] += _WHOLE_WORD_GUESS if length == len(letters) else 0.0
    code = _hash(letters, start, stop)
    row = np.searchsorted(tables.morphemes, code)
    while row < len(tables.morphemes) and tables.morphemes[row] == code:
        scores[tables.morpheme_class[row]] = tables.morpheme_score[row]
        row += 1


@compiled
def _hash(letters: Ints, start: int, stop: int) -> np.uint64:
    code = np.uint64(0)
    for n in range(start, stop):
        code = code * _BASE + np.uint64(letters[n])
    return code


@compiled
def _search(letters: Ints, allowed: Bools, guess: bool, tables: _Tables) -> tuple[Floats, Ints]:
    """The best score of each state at the end of the word, and for each position and state the cell before it."""
    states = len(tables.state_class)
    best = np.full((len(letters) + 1, states), -np.inf)
    back = np.empty((len(letters) + 1, states), np.int32)
    scores = np.empty(len(allowed))
    best[0, 0] = 0.0
    for start in range(len(letters)):
        live = np.nonzero(best[start] > -np.inf)[0]
        if len(live) > 4:
            live = live[best[start][live] >= np.sort(best[start][live])[-4] - 1]
        for stop in range(start + 1, len(letters) + 1 if len(live) else 0):
            _emit(letters, start, stop, guess, tables, scores)
            for state in live:
                for edge in range(tables.first_edge[state], tables.first_edge[state + 1]):
                    target = tables.edge_target[edge]
                    kind = tables.state_class[target]
                    score = best[start, state] + tables.edge_score[edge] + scores[kind]
                    if score > best[stop, target] and allowed[kind]:
                        best[stop, target] = score
                        back[stop, target] = start * states + state
    return best[-1], back


def _letters(word: str) -> Ints:
    return np.frombuffer(word.encode("utf-32-le", "replace"), np.uint32)


@cache
def _classes_towards(tag: str | None) -> Bools:
    """The classes of morpheme that can lead to a tag."""
    classes = np.arange(len(_tables().length_score))
    return classes >= 0 if tag is None else np.isin(classes, list(model().reachability[-tag_ids()[tag]]))


def tag_scores(word: str) -> Floats:
    """The log probability of a lower-case word with each tag of `hanta.tag_ids`, by its best analysis."""
    tables = _tables()
    last, _ = _search(_letters(word), _classes_towards(None), True, tables)
    live = last > -np.inf
    scores: Floats = (last[live, None] + tables.final_score[live]).max(axis=0, initial=-np.inf)
    return scores


def segment(word: str, tag: str) -> list[tuple[str, int]]:
    """The likeliest analysis of a lower-case word under a tag into known morphemes with their classes, if any."""
    tables = _tables()
    last, back = _search(_letters(word), _classes_towards(tag), False, tables)
    scores = last + tables.final_score[:, tag_numbers()[tag]]
    state, stop = int(scores.argmax()), len(word)
    if scores[state] == -np.inf:
        return []
    parts = []
    while stop:
        start, before = divmod(int(back[stop, state]), len(last))
        parts.append((word[start:stop], int(tables.state_class[state])))
        state, stop = before, start
    return parts[::-1]
