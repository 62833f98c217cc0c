"""The token tests of all rules as sets of positions. A part that several tests share is looked up once."""

from collections.abc import Iterable
from functools import partial, reduce
from typing import NamedTuple

import numpy as np

from xmlcorpus.chunker import bitloops, store
from xmlcorpus.chunker.answers import answers
from xmlcorpus.chunker.bitloops import AFTER, AND, NOT, OR
from xmlcorpus.chunker.chart import TAGS, Chart
from xmlcorpus.chunker.spelling import NO, YES
from xmlcorpus.chunker.store import Array
from xmlcorpus.cqp import syntax as ast
from xmlcorpus.cqp.automaton import Test
from xmlcorpus.cqp.conditions import holds_after_the_end, string_test
from xmlcorpus.cqp.matcher import Window
from xmlcorpus.cqp.strings import StringTest
from xmlcorpus.cqp.values import Rows
from xmlcorpus.model.bits import Bits, packed
from xmlcorpus.model.corpus import Ints

# The rows that every chart has: all tokens, the place after the last, and the first tokens of the sentences.
TOKENS, THE_END, SENTENCES, _FIXED = range(4)
_UNCHANGING = ""


class _Edge(NamedTuple):
    category: str
    kind: int


class _Ending(NamedTuple):
    """The place after the last token, if a look-ahead with this condition holds there."""

    condition: ast.Expression


Leaf = Test | _Edge | _Ending


class Program(NamedTuple):
    """How to bring the rows of some tests up to date: look up the leaves, and then combine them."""

    rows: list[int]
    leaves: list[int]
    steps: Array


class Lookups:
    """Gives each test, and each part of one, a row."""

    def __init__(self, categories: Iterable[str]) -> None:
        self._categories = set(categories)
        self._rows: dict[object, int] = {}
        self._steps: dict[int, tuple[int, int, int]] = {}
        self.leaves: dict[int, Leaf] = {}

    def __len__(self) -> int:
        return _FIXED + len(self._rows)

    def program(self, tests: Iterable[Test]) -> Program:
        rows = [self._row(test) for test in tests]
        used, pending = set(rows), list(rows)
        while pending:
            pending += (new := set(self._steps.get(pending.pop(), (0,))[1:]) - used)
            used |= new
        steps = [(self._steps[row][0], row, *self._steps[row][1:]) for row in sorted(used) if row in self._steps]
        return Program(rows, sorted(used & self.leaves.keys()), np.array(steps, np.int32).reshape(-1, 4))

    def _row(self, test: Test) -> int:
        match test:
            case None | ast.TokenPattern(condition=None):
                return TOKENS if test is None else self._step(OR, TOKENS, THE_END)
            case ast.TokenPattern(condition=condition) if condition:
                return self._step(OR, self._row(condition), self._leaf(_Ending(condition)))
            case ast.Logic(operator="!"):
                return self._step(NOT, TOKENS, self._row(test.operands[0]))
            case ast.Logic():
                return reduce(partial(self._step, AND if test.operator == "&" else OR), map(self._row, test.operands))
            case ast.Tag(name="s", closing=False, test=None):
                return SENTENCES
            case ast.Tag(name=name, closing=True):
                last = self._row(ast.Call(test.place, "rbound", (ast.Name(test.place, name),)))
                return self._step(AFTER, last, last)
            case ast.Tag(name=name, test=None) if name in self._categories:
                return self._leaf(_Edge(name, store.FIRST))
            case ast.Name(name=name) | ast.Attribute(name=name) if name in self._categories:
                return self._leaf(_Edge(name, store.INSIDE))
            case ast.Call(function="lbound" | "rbound", arguments=(ast.Name(name=name),)) if name in self._categories:
                return self._leaf(_Edge(name, store.FIRST if test.function == "lbound" else store.FINAL))
        return self._leaf(test)

    def _leaf(self, leaf: Leaf) -> int:
        row = self._rows.setdefault((leaf,), len(self))
        self.leaves.setdefault(row, leaf)
        return row

    def _step(self, *step: int) -> int:
        row = self._rows.setdefault(step, len(self))
        self._steps[row] = (step[0], step[1], step[2])
        return row


class Board:
    """The rows of all tests on one chart. A leaf is looked up when needed, and again only where it has changed."""

    def __init__(self, lookups: Lookups, chart: Chart) -> None:
        self.chart = chart
        self.rows = np.empty((len(lookups), chart.words), np.uint64)
        places = np.arange(chart.size + 1)
        self.rows[TOKENS], self.rows[THE_END] = packed(places < chart.size), packed(places == chart.size)
        self.rows[SENTENCES] = packed(np.diff(chart.sentence_of, prepend=-1, append=len(chart.sentences) - 1) > 0)
        self._leaves = lookups.leaves
        self._as_of = [-1] * len(lookups)
        self._sources: list[str | None] = [None] * len(lookups)
        self._lemmas: Ints | None = None

    def update(self, program: Program) -> None:
        chart, as_of, sources = self.chart, self._as_of, self._sources
        for row in program.leaves:
            if as_of[row] < chart.last_change.get(sources[row], 0):
                sources[row] = self._look_up(self._leaves[row], self.rows[row], as_of[row])
                as_of[row] = chart.clock
        bitloops.combine(self.rows, program.steps)

    def _look_up(self, leaf: Leaf, out: Bits, since: int) -> str | None:
        """Returns the key of `Chart.last_change` for what the leaf reads."""
        chart = self.chart
        match leaf:
            case _Edge(category, kind):
                out[:] = chart.store.edges[chart.numbers[category], kind]
                return category
            case _Ending(condition):
                out[:] = self.rows[THE_END] * holds_after_the_end(condition, Rows(chart.corpus, {}, 1))[0]
                return _UNCHANGING
            case ast.Comparison(left=ast.Name(name=name) | ast.Attribute(name=name)) if test := string_test(leaf):
                wanted = NO if leaf.negated else YES
                if name in chart.columns:
                    self._test_tokens(out, name, test, wanted, since)
                    return TAGS if name == "pos" else _UNCHANGING
                if name in chart.attributes:
                    self._test_phrases(out, name, test, wanted, since)
                    return list(chart.categories)[chart.attributes[name][0]]
            case ast.Call(function="lbound" | "rbound", arguments=(ast.Name(name="s"),)):
                flags = np.zeros(chart.size + 1, np.bool_)
                flags[chart.sentences.starts if leaf.function == "lbound" else chart.sentences.ends] = True
                out[:] = packed(flags)
                return _UNCHANGING
        out[:] = packed(Window(chart.corpus, 0, chart.size).test(leaf))
        return None

    def _test_tokens(self, out: Bits, name: str, test: StringTest, wanted: int, since: int) -> None:
        column = self.chart.columns[name]
        # Tags are few and may change. Among the lemmas are the heads of phrases, which no token has.
        if name == "lemma" and self._lemmas is None:
            self._lemmas = np.flatnonzero(np.bincount(column.ids))
        table = answers(column.lexicon, test, self._lemmas if name == "lemma" else None)
        bitloops.test_tokens(out, np.ascontiguousarray(column.ids, np.int32), table, wanted, self.chart.retagged, since)

    def _test_phrases(self, out: Bits, name: str, test: StringTest, wanted: int, since: int) -> None:
        chart = self.chart
        category, field, lexicon = chart.attributes[name]
        values = chart[name].values if field == store.LEMMA else None
        owners, stamps = chart.store.owners[category, : chart.size], chart.store.stamps[category]
        table = answers(lexicon, test, None if values is None else values.ids)
        bitloops.test_phrases(out, owners, chart.store.phrases, field, table, wanted, stamps, since)
