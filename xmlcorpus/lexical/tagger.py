"""STTS tags for the tokens that lack one."""

import numpy as np

from xmlcorpus.model.corpus import Column, Ints, Lexicon, Regions
from xmlcorpus.model.report import Report

_OPENERS = frozenset(['"', "„", "“", "»", "«", "‚", "›", "‹", "'", "``", "(", "[", "-", "–", "—", "…", "...", "*", "•"])
_STOPS = frozenset(".:!?")


def supply_tags(words: Column, given: Column, sentences: Regions, report: Report) -> Column:
    """The given tags, with each missing one (`""`) filled in. Given tags are context for the others.

    The sentences must cover the tokens. A sentence's tags depend on that sentence alone.
    """
    missing = given.lexicon.table("missing", lambda tag: not tag, np.bool_)[given.ids]
    if not missing.any():
        return given
    # Tagged input should not wait for these to load.
    from xmlcorpus.lexical import brackets, context
    from xmlcorpus.lexical.candidates import candidates
    from xmlcorpus.lexical.hanta import tag_numbers
    from xmlcorpus.lexical.nouns import LONGEST_WORD
    from xmlcorpus.lexical.viterbi import best_tags

    long = np.flatnonzero(missing & (words.lexicon.table("length", len, np.int32)[words.ids] > LONGEST_WORD))
    if len(long):
        example = words.values(long[0], long[0] + 1)[0][:20] + "…"
        report.note(f"tokens of more than {LONGEST_WORD} characters, tagged without analysis", len(long), example)

    forms, numbers = np.unique(words.ids.astype(np.int64) * 3 + _initial(words, sentences), return_inverse=True)
    strings = words.lexicon.strings
    scores = np.stack([candidates(strings[form // 3], form % 3 / 2) for form in forms.tolist()])[numbers]
    context.weigh(scores, words, sentences)

    known = given.lexicon.table("tag number", lambda tag: tag_numbers().get(tag, -1), np.int32)[given.ids]
    fixed = np.flatnonzero(known >= 0)
    scores[fixed] = -np.inf
    scores[fixed, known[fixed]] = 0
    kinds = words.lexicon.table("bracket kind", brackets.kind_of, np.int32)[words.ids]
    starts, ends = sentences.starts.astype(np.int64), sentences.ends.astype(np.int64)
    found = best_tags(scores, kinds, starts, ends, brackets.sequences())

    lexicon = Lexicon()
    supplied = np.array([lexicon.add("NN" if tag.startswith("NN") else tag) for tag in tag_numbers()], np.int32)
    kept = np.array([lexicon.add(tag) if tag else 0 for tag in given.lexicon.strings], np.int32)
    return Column(lexicon, np.where(missing, supplied[found], kept[given.ids]))


def _initial(words: Column, sentences: Regions) -> Ints:
    """How surely a capital is due to its place: 2 at the start or after a stop, 1 after a quote, dash or ordinal."""
    kinds = words.lexicon.table("before capital", _kind_before_capital, np.int8)[words.ids]
    first = np.zeros(len(words), np.bool_)
    first[sentences.starts] = True
    initial = np.where(first, 2, np.roll(kinds, 1))
    initial[(initial == 1) & (np.roll(initial, 1) == 2)] = 2
    capital = words.lexicon.table("capital", lambda word: word[:1].isupper(), np.bool_)[words.ids]
    return np.where(capital, initial, 0)


def _kind_before_capital(word: str) -> int:
    return 2 if word in _STOPS else int(word in _OPENERS or (word.endswith(".") and word[:-1].isdigit()))
