"""The part of a corpus that one job searches, and the quick ways to find where a condition holds."""

import numpy as np
from numpy.typing import NDArray

from xmlcorpus.cqp import syntax as ast
from xmlcorpus.cqp.conditions import holds
from xmlcorpus.cqp.matcher import Window
from xmlcorpus.cqp.values import Rows
from xmlcorpus.model.compiled import as_stored, compiled, swapped
from xmlcorpus.model.corpus import Bools, Column, Corpus, Ints
from xmlcorpus.model.loops import count_below
from xmlcorpus.model.watch import in_parallel

WINDOW = 1 << 19
RARE = 150
"""The index pays for what occurs at most once in so many tokens."""


class Lookup:
    """Conditions on the types of one p-attribute, each decided once for the whole lexicon."""

    def __init__(self, corpus: Corpus) -> None:
        self.corpus = corpus
        self._tables: dict[ast.Expression, tuple[Column, Bools] | None] = {}

    def table(self, condition: ast.Expression) -> tuple[Column, Bools] | None:
        """The column and the truth by id, if the condition reads nothing but that column at the current token."""
        if condition not in self._tables:
            self._tables[condition] = self._decide(condition)
        return self._tables[condition]

    def _decide(self, condition: ast.Expression) -> tuple[Column, Bools] | None:
        nodes = list(ast.walk(condition))
        names = {node.name for node in nodes if isinstance(node, ast.Name | ast.Attribute)}
        if len(names) != 1 or ast.labels_used(condition) or any(isinstance(node, ast.Position) for node in nodes):
            return None
        if (name := names.pop()) not in self.corpus.columns or name in self.corpus.regions:
            return None
        column = self.corpus.columns[name]
        ids = np.arange(len(column.lexicon), dtype=np.int32)
        types = Column(column.lexicon, ids)
        types.frequencies = column.frequencies
        return column, holds(condition, Rows(Corpus(len(ids), {name: types}), {"_": ids}, len(ids)))

    def frequency(self, condition: ast.Expression | None) -> int:
        """At least the number of tokens of which the condition is true."""
        if condition is not None and (known := self.table(condition)):
            return int(known[0].frequencies[known[1]].sum())
        if isinstance(condition, ast.Logic) and condition.operator != "!":
            counts = list(map(self.frequency, condition.operands))
            return min(counts) if condition.operator == "&" else min(sum(counts), self.corpus.size)
        return self.corpus.size

    def candidates(self, condition: ast.Expression) -> Ints:
        """Through the index, the positions that `frequency` has counted, if that was less than all."""
        if known := self.table(condition):
            return known[0].positions(known[1])
        assert isinstance(condition, ast.Logic)
        if condition.operator == "&":
            return self.candidates(min(condition.operands, key=self.frequency))
        return united(list(map(self.candidates, condition.operands)))

    def positions(self, condition: ast.Expression | None) -> Ints:
        """All tokens of which the condition is true."""
        corpus = self.corpus
        if condition is not None and self.frequency(condition) * RARE < corpus.size:
            found = self.candidates(condition)
            return found[holds(condition, Rows(corpus, {"_": found}, len(found)))]

        def scan(start: int) -> Ints:
            excerpt = Excerpt(self, start, min(start + WINDOW, corpus.size))
            return np.flatnonzero(excerpt.test(condition)).astype(np.int32) + np.int32(start)

        return np.concatenate(in_parallel(scan, range(0, corpus.size, WINDOW)))


def united(parts: list[Ints]) -> Ints:
    """Ascending lists as one."""
    if len(parts) == 1:
        return parts[0]
    positions = np.sort(np.concatenate(parts), kind="stable")
    return positions[np.diff(positions, prepend=np.int32(-1)) > 0]


class Excerpt(Window):
    """A window that reads the columns where they lie, in whatever byte order."""

    def __init__(self, lookup: Lookup, start: int, stop: int) -> None:
        super().__init__(lookup.corpus, start, stop)
        self._lookup = lookup

    def _condition(self, condition: ast.Expression) -> Bools:
        if known := self._lookup.table(condition):
            result = np.zeros(self.size + 1, np.bool_)
            _look_up(*as_stored(self._ids(known[0])), known[1], result)
            return result
        parts = ast.conjuncts(condition)
        quick = [part for part in parts if self._lookup.table(part)]
        if not 0 < len(quick) < len(parts):
            return super()._condition(condition)
        # What takes more than a look-up is asked only of the tokens that have passed the rest.
        result = np.array(np.logical_and.reduce([self.test(part) for part in quick]))
        for part in (part for part in parts if part not in quick):
            places = np.flatnonzero(result)
            result[places] = holds(part, Rows(self.corpus, {"_": places + self.shifts(places)}, len(places)))
        return result

    def _ids(self, column: Column) -> Ints:
        return column.ids[self.start : self.stop]

    def inside(self, positions: Ints) -> Ints:
        """The places in the window of these positions. What lies beyond it comes to its last token."""
        places: Ints = np.minimum(positions - self.start, self.size - 1)
        return places


class Clippings(Excerpt):
    """Pieces of the corpus, one after the other. Each must hold one token more than a match in it can take."""

    def __init__(self, lookup: Lookup, starts: Ints, stops: Ints) -> None:
        super().__init__(lookup, int(starts[0]), int(stops[-1]))
        self._starts, self._stops = starts, stops
        self._firsts = np.cumsum(stops - starts) - (stops - starts)
        self._shifts = np.repeat((starts - self._firsts).astype(np.int32), stops - starts)
        self.size = len(self._shifts)
        self._positions = self._shifts + np.arange(self.size, dtype=np.int32)
        self._rows = Rows(self.corpus, {"_": self._positions}, self.size)

    def _ids(self, column: Column) -> Ints:
        ids: Ints = column.ids.take(self._positions)
        return ids

    def _tag_places(self, tag: ast.Tag) -> Ints:
        regions = self._rows.regions(tag.name, tag.place)
        if not len(regions):
            return regions.starts
        edges, wanted = regions.starts, self._positions
        if tag.closing:
            edges, wanted = regions.ends, np.append(wanted, np.int32(self.stop)) - np.int32(1)
        numbers = count_below(edges, wanted)
        places = np.flatnonzero(edges.take(numbers, mode="clip") == wanted)
        if tag.test is None:
            return places
        values = Corpus(len(regions), {tag.name: self._values(tag)})
        return places[holds(tag.test, Rows(values, {"_": numbers[places]}, len(places)))]

    def shifts(self, places: Ints) -> Ints:
        return self._shifts[places]

    def inside(self, positions: Ints) -> Ints:
        pieces = count_below(self._starts, positions, 1) - 1
        places: Ints = np.minimum(positions, self._stops[pieces] - 1) - self._starts[pieces] + self._firsts[pieces]
        return places


@compiled
def _look_up(ids: NDArray[np.uint32], swap: bool, table: Bools, out: Bools) -> None:
    if swap:
        for n in range(len(ids)):
            out[n] = table[swapped(ids[n])]
    else:
        for n in range(len(ids)):
            out[n] = table[ids[n]]
