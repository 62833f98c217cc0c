"""One query on one database: its count, its trees, its matches and their frequencies."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from operator import itemgetter

from xmlcorpus.model.errors import UsageError, unknown
from xmlcorpus.model.trees import Tree
from xmlcorpus.treebank.checks import check_names, doubts
from xmlcorpus.treebank.conditions import Translator, column_name, split
from xmlcorpus.treebank.parser import parse_query
from xmlcorpus.treebank.plan import Statement, join_order, translate
from xmlcorpus.treebank.rewriting import branches
from xmlcorpus.treebank.store import Row, Store, among
from xmlcorpus.treebank.syntax import Query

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
    """A name also takes in the subcorpora inside that one. An inner one may go by its own name, if that is clear."""
    tops = {_path_to(name, store) for name in names}
    return [known for known in store.subcorpora if any(f"{known}/".startswith(top) for top in tops)]


def _path_to(name: str, store: Store) -> str:
    name = unicodedata.normalize("NFC", name).rstrip("/")
    split_up = [f"/{known}/".partition(f"/{name}/") for known in store.subcorpora]
    paths = {(before + found)[1:] for before, found, _ in split_up if found}
    if not paths:
        parts = {part for known in store.subcorpora for part in (known, *known.split("/"))}
        raise UsageError(unknown("subcorpus", name, parts), store.path)
    if f"{name}/" in paths:
        return f"{name}/"
    if len(paths) > 1:
        choices = ", ".join(sorted(path[:-1] for path in paths))
        raise UsageError(f"several subcorpora are called '{name}'; name one or more of {choices}", store.path)
    return paths.pop()


def tree_numbers(store: Store, subcorpora: Sequence[str]) -> list[int]:
    where = "WHERE list_contains(?, subcorpus)" if subcorpora else ""
    return [n for (n,) in store.rows(f"SELECT tree FROM trees {where} ORDER BY 1", [subcorpora] if subcorpora else [])]


def batches(numbers: Sequence[int], size: int = _TREES_AT_ONCE) -> Iterator[Sequence[int]]:
    return (numbers[start : start + size] for start in range(0, len(numbers), size))


class Search:
    def __init__(self, store: Store, text: str, subcorpora: Sequence[str] = ()) -> None:
        self.store, self.text, self.query = store, text, parse_query(text)
        self.variables = self.query.variables
        self.subcorpora = select_subcorpora(store, subcorpora)
        check_names(self.query, text, store)

    def warnings(self) -> list[str]:
        return doubts(self.query, self.store, self._translator)

    @cached_property
    def _plans(self) -> list[tuple[Query, list[str]]]:
        return [(branch, self._order(branch)) for branch in branches(self.query)]

    def _order(self, branch: Query) -> list[str]:
        if len(self.variables) < 2:
            return list(self.variables)
        translator = Translator(self.store.columns)
        tests, _ = split(branch.condition, self.variables)
        counts = [f"count(*) FILTER ({translator.where(tests[v]) or 'WHERE true'})" for v in self.variables]
        first = f"(SELECT min(tree) + {_SAMPLE_TREES} FROM {self._trees(translator)})"
        sample = f"tree < {first} AND tree >= {first} - {_SAMPLE_TREES}"
        [(trees, *found)] = self.store.rows(
            f"SELECT max(tree) - min(tree) + 1, {', '.join(counts)} FROM nodes WHERE {sample}", translator.parameters
        )
        return join_order(branch, {v: (n + 1) / trees for v, n in zip(self.variables, found, strict=True)})

    def _trees(self, translator: Translator) -> str:
        if not self.subcorpora:
            return "trees"
        return f"trees WHERE subcorpus IN ({', '.join(map(translator.bind, self.subcorpora))})"

    def _translator(self, numbers: Sequence[int] = ()) -> Translator:
        translator = Translator(self.store.columns)
        if numbers:
            translator.restriction = among(numbers)
        elif self.subcorpora:
            translator.restriction = f"tree IN (SELECT tree FROM {self._trees(translator)})"
        return translator

    def statement(self, select: str, wanted: Sequence[str] = (), numbers: Sequence[int] = ()) -> Statement:
        """`select` reads the table `hits`. `numbers` are the only trees to look at."""
        translator = self._translator(numbers)
        tables = translate(self._plans, translator, wanted)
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
            statement = self.statement("FROM hits ORDER BY ALL", self.variables, batch)
            trees = dict(zip(batch, self.store.trees(batch), strict=True))
            for number, rows in groupby(self.store.stream(statement.text, statement.parameters), itemgetter(0)):
                tree, places = trees[number]
                yield tree, [[places[node] for node in row[1:]] for row in rows]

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
        values = [_value(f"n{variable}", self.store.columns[name]) for name, variable in fields]
        counts: Counter[tuple[str, ...]] = Counter()
        select = f"SELECT count(*), * FROM (SELECT {', '.join(values)} FROM hits {' '.join(joins)}) GROUP BY ALL"
        for batch in batches(self.numbers(), 20 * _TREES_AT_ONCE):
            statement = self.statement(select, wanted, batch)
            for n, *row in self.store.stream(statement.text, statement.parameters):
                counts[tuple((cell or "--") if isinstance(cell, str) else joined(cell or ()) for cell in row)] += n
        return sorted(counts.items(), key=lambda item: (-item[1], item[0]))


def _value(node: str, column: str) -> str:
    """The `token` and `lemma` of a node are lists: those of its words, with their positions."""
    if column not in ("token", "lemma"):
        return f"{node}.{column}"
    # A word joins no tree, so that only phrases are searched for their words.
    tree = f"CASE WHEN NOT {node}.is_word THEN {node}.tree END"
    inside = f"w.tree = {tree} AND w.node BETWEEN {node}.node AND {node}.last_node AND w.is_word"
    words = f"(SELECT list((w.first_word, w.{column}) ORDER BY w.first_word) FROM nodes w WHERE {inside})"
    return f"CASE WHEN {node}.is_word THEN [(0, {node}.{column})] ELSE {words} END"


def joined(words: Sequence[tuple[int, str]]) -> str:
    """Words with their positions as a line, with a sign for each gap."""
    parts = []
    for n, (position, word) in enumerate(words):
        parts += [GAP] * (n > 0 and position > words[n - 1][0] + 1) + [word or "--"]
    return " ".join(parts)
