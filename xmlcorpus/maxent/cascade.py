"""A grammar at work with a model: the model finds the phrases, and the rules the verb complexes and clauses."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from xmlcorpus.chunker import rules
from xmlcorpus.chunker.application import NO_PHRASES, joined_lemmas
from xmlcorpus.chunker.cascade import Cascade
from xmlcorpus.chunker.chart import Chart, Table
from xmlcorpus.chunker.grammar import Grammar, Level
from xmlcorpus.chunker.lookups import Board
from xmlcorpus.chunker.names import Names
from xmlcorpus.chunker.rules import Rule
from xmlcorpus.chunker.store import ALIVE, END, FEATURES, FIELDS, HEAD, LAYER, LEMMA, READINGS, RULE, START, Array
from xmlcorpus.maxent.chunks import PARSING
from xmlcorpus.maxent.markov import MarkovModel
from xmlcorpus.maxent.observations import Tokens
from xmlcorpus.maxent.phrases import Built, phrases_of
from xmlcorpus.maxent.scheme import CHUNK_KINDS, NP, PRONOUNS
from xmlcorpus.model import featureset
from xmlcorpus.model.corpus import Bools, Column, Ints
from xmlcorpus.model.errors import UsageError
from xmlcorpus.model.report import Report

MODEL = "model"
"""What `--trace` names in place of a rule."""


class LearntCascade(Cascade):
    def __init__(self, grammar: Grammar, model: MarkovModel) -> None:
        if missing := [kind for kind in CHUNK_KINDS if kind not in {category.name for category in grammar.categories}]:
            raise UsageError(
                f"a model builds <{missing[0]}>, which is no category of the grammar; add it to grammar.toml"
            )
        # A rule that is never run gives the model's phrases a number and a name, as all others have. Its key is
        # one that no rule of a grammar can have.
        mute = replace(next(iter(grammar.rules.values())), name=MODEL, handings={})
        levels = [replace(level, rules=[r for r in level.rules if _is_needed(r, level)]) for level in grammar.levels]
        self._first = Level(MODEL, [])
        super().__init__(replace(grammar, levels=[self._first, *levels], rules={**grammar.rules, " ": mute}))
        self._model = model
        self._number = len(grammar.rules)

    def _run(self, level: Level, board: Board, names: Names, report: Report) -> None:
        if level is self._first:
            self._find_phrases(board.chart, report)
        else:
            super()._run(level, board, names, report)
        if level is self.grammar.levels[-1]:
            what = "sentences in which a clause overrules a phrase of the model (--no-clauses keeps them all)"
            report.note(what, int(self._overruled(board.chart).sum()))

    def _apply(self, rule: Rule, board: Board, names: Names, limits: Array, since: int) -> Table:
        """Rules build phrases only where a clause has broken up one of the model's, or a rule has made a pronoun."""
        if not _builds_chunk(rule):
            return super()._apply(rule, board, names, limits, since)
        chart = board.chart
        allowed, tags = self._overruled(chart), chart.columns["pos"]
        pronouns = np.flatnonzero(tags.lexicon.table("learnt pronoun", PRONOUNS.__contains__, np.bool_)[tags.ids])
        allowed[chart.sentence_of[pronouns[chart.around(NP, pronouns) == 0]]] = True
        allowed &= chart.changed_at > since
        if not allowed.any():
            return NO_PHRASES
        return self._compiled[rule.name].apply(board, names, limits, allowed)

    def _overruled(self, chart: Chart) -> Bools:
        broken = np.zeros(len(chart.sentences), np.bool_)
        table = chart.table
        broken[chart.sentence_of[table[START, (table[ALIVE] == 0) & (table[RULE] == self._number)]]] = True
        return broken

    def _find_phrases(self, chart: Chart, report: Report) -> None:
        if not chart.size:
            return
        columns = chart.columns
        tokens = Tokens(columns["word"], columns["pos"], np.append(chart.sentences.starts, chart.size))
        found = self._model.predict(tokens, PARSING, report).phrases
        masks, lists = self.sets.masks(columns["agr"].ids), self.grammar.definitions.lists
        built = phrases_of(found, self._model.states.categories, columns, masks, lists, report)
        table = np.ones((FIELDS, len(built.starts)), np.int32)
        table[START], table[END], table[HEAD], table[LAYER] = built.starts, built.ends, built.heads, built.layers
        table[FEATURES], table[LEMMA] = self._features(built), _lemmas(built, columns["lemma"])
        table[READINGS], table[RULE] = self.sets.ids(built.readings), self._number
        for kind in CHUNK_KINDS:
            own = table[:, np.array([name == kind for name in built.categories])[built.kinds]]
            chart.put(kind, np.concatenate([self._bare(own, columns), own], axis=1) if kind == NP else own)

    def _bare(self, phrases: Table, columns: Mapping[str, Column]) -> Table:
        """The head alone as an earlier version of each NP, which is what stays if a clause overrules the whole."""
        bare = phrases[:, (phrases[LAYER] == 0) & (phrases[START] < phrases[END])]
        bare[START] = bare[END] = bare[HEAD]
        bare[READINGS] = np.where(own := columns["agr"].ids[bare[HEAD]], own, bare[READINGS])
        return bare

    def _features(self, built: Built) -> Ints:
        bits = sum(has.astype(np.int64) << n for n, has in enumerate(built.features.values()))
        distinct, numbers = np.unique(bits, return_inverse=True)
        sets = (featureset.join(f for n, f in enumerate(built.features) if own >> n & 1) for own in distinct.tolist())
        return np.array([self.sets.features.add(value) for value in sets], np.int32)[numbers]


def _builds_chunk(rule: Rule) -> bool:
    return rule.kind == rules.BUILD and rule.result in CHUNK_KINDS


def _is_needed(rule: Rule, level: Level) -> bool:
    return level.clauses is True or not _builds_chunk(rule)


def _lemmas(built: Built, lemmas: Column) -> Ints:
    """A PP has `adposition:noun`."""
    result, pps = lemmas.ids[built.heads].astype(np.int64), np.flatnonzero(built.objects >= 0)
    pairs, numbers = np.unique(result[pps] << 32 | lemmas.ids[built.objects[pps]], return_inverse=True)
    strings = lemmas.lexicon.strings
    joined = [
        joined_lemmas(joined_lemmas(strings[pair >> 32], ":"), strings[pair & 0xFFFFFFFF]) for pair in pairs.tolist()
    ]
    result[pps] = lemmas.lexicon.add_all(joined)[numbers]
    return result
