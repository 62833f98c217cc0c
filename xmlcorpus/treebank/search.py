"""One query on one database: its count, its trees, its matches and their frequencies."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from xmlcorpus.model.errors import UsageError, unknown
from xmlcorpus.model.trees import Tree
from xmlcorpus.treebank.checks import check_names, doubts
from xmlcorpus.treebank.conditions import Translator, column_name, split
from xmlcorpus.treebank.parser import parse_query
from xmlcorpus.treebank.plan import Statement, join_order, translate
from xmlcorpus.treebank.store import Row, Store, among

GAP = "…"
_TREES_AT_ONCE = 1_000
_SAMPLE_TREES = 2_000
_FIELD = re.compile(r"\s*(?:([^\W\d][\w:.-]*)\s*\(\s*([0-9]{1,9})\s*\)|([0-9]{1,9}))\s*,?")


@dataclass(frozen=True)
class Hit:
    """A matching tree. `marks` leads from a node's place to the variables that it stands for in any match."""

    tree: Tree
    marks: dict[int, list[str]]
    number: int = 0


def select_subcorpora(store: Store, names: Sequence[str]) -> list[str]:
    """A name also takes in the subcorpora inside that one, and an inner one may go by its own name."""
    for name in names:
        if not any(f"/{name}/" in f"/{known}/" for known in store.subcorpora):
            parts = {part for known in store.subcorpora for part in (known, *known.split("/"))}
            raise UsageError(unknown("subcorpus", name, parts), store.path)
    return [known for known in store.subcorpora if any(f"/{name}/" in f"/{known}/" for name in names)]


def tree_numbers(store: Store, subcorpora: Sequence[str]) -> list[int]:
    where = "WHERE list_contains(?, subcorpus)" if subcorpora else ""
    return [n for (n,) in store.rows(f"SELECT tree FROM trees {where} ORDER BY 1", [subcorpora] if subcorpora else [])]


def batches(numbers: Sequence[int]) -> Iterator[Sequence[int]]:
    return (numbers[start : start + _TREES_AT_ONCE] for start in range(0, len(numbers), _TREES_AT_ONCE))


class Search:
    def __init__(self, store: Store, text: str, subcorpora: Sequence[str] = ()) -> None:
        self.store, self.text, self.query = store, text, parse_query(text)
        self.variables = self.query.variables
        self.subcorpora = select_subcorpora(store, subcorpora)
        check_names(self.query, text, store)

    def warnings(self) -> list[str]:
        return doubts(self.query, self.store)

    @cached_property
    def _order(self) -> list[str]:
        if len(self.variables) < 2:
            return list(self.variables)
        translator = Translator(self.store.columns)
        tests, _ = split(self.query.condition, self.variables)
        counts = [f"count(*) FILTER ({translator.where(tests[v]) or 'WHERE true'})" for v in self.variables]
        first = f"(SELECT min(tree) + {_SAMPLE_TREES} FROM {self._trees(translator)})"
        sample = f"tree < {first} AND tree >= {first} - {_SAMPLE_TREES}"
        [(trees, *found)] = self.store.rows(
            f"SELECT max(tree) - min(tree) + 1, {', '.join(counts)} FROM nodes WHERE {sample}", translator.parameters
        )
        return join_order(self.query, {v: (n + 1) / trees for v, n in zip(self.variables, found, strict=True)})

    def _trees(self, translator: Translator) -> str:
        if not self.subcorpora:
            return "trees"
        return f"trees WHERE subcorpus IN ({', '.join(map(translator.bind, self.subcorpora))})"

    def statement(self, select: str, wanted: Sequence[str] = (), numbers: Sequence[int] = ()) -> Statement:
        """`select` reads the table `hits`. `numbers` are the only trees to look at."""
        translator = Translator(self.store.columns)
        if numbers:
            translator.restriction = among(numbers)
        elif self.subcorpora:
            translator.restriction = f"tree IN (SELECT tree FROM {self._trees(translator)})"
        tables = translate(self.query, self._order, translator, wanted)
        return Statement("WITH " + ",\n".join(tables) + "\n" + select, tuple(translator.parameters))

    def _rows(self, select: str, wanted: Sequence[str] = (), numbers: Sequence[int] = ()) -> list[Row]:
        statement = self.statement(select, wanted, numbers)
        return self.store.rows(statement.text, statement.parameters)

    def count(self) -> int:
        return int(self._rows("SELECT count(*) FROM hits")[0][0])

    def count_matches(self) -> int:
        return int(self._rows("SELECT count(*) FROM hits", self.variables)[0][0])

    def numbers(self) -> list[int]:
        return [number for (number,) in self._rows("SELECT tree FROM hits ORDER BY tree")]

    def hits(self, numbers: Sequence[int]) -> Iterator[Hit]:
        for batch in batches(numbers):
            marks: dict[int, dict[int, list[str]]] = defaultdict(lambda: defaultdict(list))
            for variable in self.variables:
                for number, node in self._rows("FROM hits", [variable], batch):
                    marks[number][node].append(variable)
            for number, (tree, places) in zip(batch, self.store.trees(batch), strict=True):
                yield Hit(tree, {places[node]: names for node, names in marks[number].items()}, number)

    def matches(self, numbers: Sequence[int]) -> Iterator[tuple[Tree, list[list[int]]]]:
        """Each tree with its matches, which give the place of a node for each variable."""
        for batch in batches(numbers):
            rows: dict[int, list[Row]] = defaultdict(list)
            for row in self._rows("FROM hits ORDER BY ALL", self.variables, batch):
                rows[row[0]].append(row)
            for number, (tree, places) in zip(batch, self.store.trees(batch), strict=True):
                yield tree, [[places[node] for node in row[1:]] for row in rows[number]]

    def fields(self, text: str) -> list[tuple[str, str]]:
        """`cat(1), lemma(2)` as pairs of attribute and variable. A bare variable stands for its words."""
        if not re.fullmatch(f"(?:{_FIELD.pattern})++", text):
            raise UsageError(f"'{text}' names nothing to count; write token(1), or cat(1),lemma(2)")
        fields = [(name or "token", str(int(inner or bare))) for name, inner, bare in _FIELD.findall(text)]
        for name, variable in fields:
            if name not in self.store.columns:
                raise UsageError(unknown("attribute", name, self.store.columns))
            if variable not in self.variables:
                bound = ", ".join(self.variables) or "none"
                raise UsageError(f"the query binds no variable {variable} outside !( ); it binds {bound}")
        return fields

    def frequencies(self, fields: Sequence[tuple[str, str]]) -> list[tuple[tuple[str, ...], int]]:
        """Each combination of nodes counts once, however many matches it is part of."""
        wanted = list(dict.fromkeys(variable for _, variable in fields))
        joins = [
            f"JOIN nodes n{v} ON n{v}.tree = hits.tree AND n{v}.node = hits.{column_name(v, 'node')}" for v in wanted
        ]
        values = []
        for name, variable in fields:
            node, column = f"n{variable}", self.store.columns[name]
            inside = f"w.tree = {node}.tree AND w.node BETWEEN {node}.node AND {node}.last_node AND w.is_word"
            words = f"(SELECT list((w.first_word, w.{column}) ORDER BY w.first_word) FROM nodes w WHERE {inside})"
            values.append(words if column in ("token", "lemma") else f"{node}.{column}")
        counts: Counter[tuple[str, ...]] = Counter()
        for batch in _spans(self.numbers()):
            for row in self._rows(f"SELECT {', '.join(values)} FROM hits {' '.join(joins)}", wanted, batch):
                counts[tuple((cell or "--") if isinstance(cell, str) else joined(cell or ()) for cell in row)] += 1
        return sorted(counts.items(), key=lambda item: (-item[1], item[0]))


def _spans(numbers: Sequence[int]) -> Iterator[Sequence[int]]:
    return (numbers[start : start + 20 * _TREES_AT_ONCE] for start in range(0, len(numbers), 20 * _TREES_AT_ONCE))


def joined(words: Sequence[tuple[int, str]]) -> str:
    """Words with their positions as a line, with a sign for each gap."""
    parts = []
    for n, (position, word) in enumerate(words):
        parts += [GAP] * (n > 0 and position > words[n - 1][0] + 1) + [word or "--"]
    return " ".join(parts)
