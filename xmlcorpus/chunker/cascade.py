"""A grammar at work: its levels in order, each once or until nothing grows."""

from collections.abc import Callable, Mapping

import numpy as np

from xmlcorpus.chunker.application import CompiledRule
from xmlcorpus.chunker.chart import Chart, Sets, Table
from xmlcorpus.chunker.grammar import Grammar, Level
from xmlcorpus.chunker.hierarchy import hierarchy
from xmlcorpus.chunker.lookups import Board, Lookups
from xmlcorpus.chunker.names import Learnt, Names
from xmlcorpus.chunker.rules import Rule
from xmlcorpus.chunker.store import END, START, Array
from xmlcorpus.cqp.matcher import Window
from xmlcorpus.model.corpus import Column, Lexicon, Regions
from xmlcorpus.model.phrases import Phrases
from xmlcorpus.model.report import Report

Watcher = Callable[[Rule, Table], None]
_NO_NAMES = Names(np.empty(0, np.int32), {}, ())


class Cascade:
    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self.sets = Sets()
        self.watcher: Watcher | None = None
        """Called with each rule and the spans that it has applied to."""
        self._lookups = lookups = Lookups(category.name for category in grammar.categories)
        trims = {category.name: lookups.program([category.trim]) for category in grammar.categories if category.trim}
        self._compiled = {
            name: CompiledRule(rule, number, lookups, trims)
            for number, (name, rule) in enumerate(grammar.rules.items())
        }

    def check(self, further_columns: list[str]) -> None:
        """Raise what is wrong with a rule. Learning and repair come before lemmas and readings."""
        nothing = np.empty(0, np.int32)
        grammar = self.grammar
        for levels, names in (([grammar.learn, grammar.repair], []), (grammar.levels, ["lemma", "agr"])):
            columns = {name: Column(Lexicon(), nothing) for name in ["word", "pos", *names, *further_columns]}
            chart = Chart(columns, Regions(nothing, nothing), grammar.categories, self.sets)
            for category in grammar.categories:
                Window(chart.corpus, 0, 0).test(category.trim)
            for name in dict.fromkeys(rule.name for level in levels for rule in level.rules):
                self._compiled[name].check(chart)

    def learn(self, columns: Mapping[str, Column], sentences: Regions) -> list[Learnt]:
        """The names that the slice introduces."""
        board = self._board(columns, sentences)
        learnt, limits = [], self._limits(board.chart)
        for rule in self.grammar.learn.rules:
            spans = self._apply(rule, board, _NO_NAMES, limits, -1)
            for start, end in zip(spans[START].tolist(), spans[END].tolist(), strict=True):
                learnt.append(Learnt(start, tuple(columns["word"].values(start, end + 1)), rule.result))
        return learnt

    def repair(self, columns: Mapping[str, Column], sentences: Regions, names: Names) -> None:
        """Mend the column `pos` in place."""
        self._run(self.grammar.repair, self._board(columns, sentences), names, Report())

    def parse(
        self,
        columns: Mapping[str, Column],
        sentences: Regions,
        names: Names,
        clauses: bool,
        trace: bool,
        report: Report,
    ) -> Phrases:
        """The column `agr` must have the lexicon `self.sets.readings`. Rules may change the column `pos`."""
        board = self._board(columns, sentences)
        longest = self.grammar.longest_match
        report.note(
            f"sentences of over {longest} tokens, in which nothing longer is found (longest_match in the grammar)",
            int((sentences.ends - sentences.starts >= longest).sum()),
        )
        for level in self.grammar.levels:
            if level.clauses in (None, clauses):
                self._run(level, board, names, report)
        return hierarchy(board.chart, self.grammar, trace)

    def _board(self, columns: Mapping[str, Column], sentences: Regions) -> Board:
        return Board(self._lookups, Chart(dict(columns), sentences, self.grammar.categories, self.sets))

    def _limits(self, chart: Chart) -> Array:
        furthest = np.arange(chart.size) + (min(self.grammar.longest_match, chart.size) - 1)
        limits: Array = np.minimum(chart.sentences.ends[chart.sentence_of], furthest).astype(np.int32)
        return limits

    def _run(self, level: Level, board: Board, names: Names, report: Report) -> None:
        chart = board.chart
        limits, rounds = self._limits(chart), self.grammar.most_rounds
        last_run = [-1] * len(level.rules)
        unfinished = np.zeros(len(chart.sentences), np.bool_)
        for round_ in range(rounds if level.repeat else 1):
            before = chart.clock
            for n, rule in enumerate(level.rules):
                for _ in range(rounds if rule.repeat else 1):
                    since, last_run[n] = last_run[n], chart.clock
                    if since == chart.clock:
                        break
                    self._apply(rule, board, names, limits, since)
                if rule.repeat and not level.repeat:
                    unfinished |= chart.changed_at > last_run[n]
            if level.repeat and round_ == rounds - 1:
                unfinished |= chart.changed_at > before
        note = f"sentences whose {level.name} still grew in the last round (most_rounds in the grammar)"
        report.note(note, int(unfinished.sum()))

    def _apply(self, rule: Rule, board: Board, names: Names, limits: Array, since: int) -> Table:
        """Only sentences that have changed since the rule last ran can give it anything new."""
        spans = self._compiled[rule.name].apply(board, names, limits, board.chart.changed_at > since)
        if self.watcher:
            self.watcher(rule, spans)
        return spans
