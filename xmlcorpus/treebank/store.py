"""An open database: statements in, rows and trees out."""

import json
import tempfile
import threading
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from typing import Any

import duckdb

from xmlcorpus.formats.streams import PathArg
from xmlcorpus.model.errors import QueryError, UsageError
from xmlcorpus.model.trees import NO_PARENT, Edge, Header, Node, Tree
from xmlcorpus.treebank import schema

Row = tuple[Any, ...]


class Store:
    """For any number of threads. Without `spill`, a query that outgrows the memory fails, and writes nothing."""

    def __init__(self, path: PathArg, spill: bool = True) -> None:
        self.path = path
        self._connection = schema.connect(Path(tempfile.gettempdir(), f"xmlcorpus-{uuid.uuid4().hex}") if spill else "")
        self._lock = threading.Lock()
        self._headers: dict[int, Header] = {}
        try:
            schema.attach(self._connection, path, "db")
            # The plan has its own order of joins: DuckDB cannot tell how few pairs of nodes stand in a relation.
            self._connection.execute(
                "SET GLOBAL disabled_optimizers = 'join_order'; SET enable_external_access = false"
            )
            self.further = {name: int(number) for name, number in self.rows("SELECT name, number FROM attributes")}
        except BaseException:
            self.close()
            raise
        # A file may use one of our names for something else, as `cat` beside the `pos` of a word. That gets a `_`.
        own = {"word": "token", "pos": "cat"} | {name: name for name in schema.BUILT_IN}
        self.columns = own | {name + "_" * (name in own): schema.further_column(n) for name, n in self.further.items()}

    def close(self) -> None:
        self._connection.close()

    def rows(self, text: str, parameters: Sequence[object] = ()) -> list[Row]:
        with self._cursor() as cursor:
            return cursor.execute(text, list(parameters)).fetchall()

    def stream(self, text: str, parameters: Sequence[object] = ()) -> Iterator[Row]:
        """For rows that may be too many to hold."""
        with self._cursor() as cursor:
            cursor.execute(text, list(parameters))
            while rows := cursor.fetchmany(10_000):
                yield from rows

    @contextmanager
    def _cursor(self) -> Iterator[duckdb.DuckDBPyConnection]:
        try:
            with self._lock:
                cursor = self._connection.cursor()
            with cursor, schema.interruptible(cursor):
                cursor.execute("USE db; SET enable_progress_bar = false")
                yield cursor
        except duckdb.ConnectionException:
            raise UsageError("the treebank is closed; open it again", self.path) from None
        except duckdb.OutOfMemoryException:
            raise QueryError("the query has too many matches for the memory; tie its variables closer") from None
        except duckdb.InvalidInputException as error:
            raise QueryError(str(error).removeprefix("Invalid Input Error: ")) from None
        except duckdb.Error as error:
            raise schema.damaged(error, self.path) from None

    @cached_property
    def subcorpora(self) -> dict[str, tuple[int, int]]:
        """The numbers of trees and of tokens."""
        rows = self.rows("SELECT subcorpus, count(*), sum(words) FROM trees GROUP BY ALL ORDER BY min(tree)")
        return {name: (trees, tokens) for name, trees, tokens in rows}

    def trees(self, numbers: Sequence[int]) -> list[tuple[Tree, list[int]]]:
        """In ascending order, each with the place in `nodes` of every node number."""
        if not numbers:
            return []
        where = f"WHERE {among(numbers)} ORDER BY tree"
        further = "".join(", " + schema.further_column(number) for number in self.further.values())
        columns = f"tree, place, parent, cat, is_word, token, fct || root_label, lemma, morph, id{further}"
        nodes = groupby(self.rows(f"SELECT {columns} FROM nodes {where}, node"), itemgetter(0))
        found = {}
        for (number, subcorpus, id, header, _, details), (_, group) in zip(
            self.rows(f"FROM trees {where}"), nodes, strict=True
        ):
            rows = list(group)
            places = [*(row[1] for row in rows), NO_PARENT]
            own = [self._node(row, places[row[2]]) for row in sorted(rows, key=itemgetter(1))]
            found[number] = (
                Tree(own, id, subcorpus=subcorpus, header=self._header(header), **json.loads(details)),
                places,
            )
        for number, node, parent, label, was_primary, _ in self.rows(f"FROM secondary {where}, node, place"):
            tree, places = found[number]
            tree.nodes[places[node]].secondary += (Edge(label, places[parent], was_primary),)
        return list(found.values())

    def _node(self, row: Row, parent: int) -> Node:
        _, _, _, cat, is_word, word, function, lemma, morph, id, *values = row
        attributes = {name: value for name, value in zip(self.further, values, strict=True) if value}
        return Node(cat, word if is_word else None, parent, function, lemma, morph, id, attributes)

    def _header(self, number: int) -> Header:
        if number not in self._headers:
            [(content,)] = self.rows("SELECT content FROM headers WHERE header = ?", [number])
            self._headers[number] = Header(**json.loads(content))
        return self._headers[number]


def among(numbers: Sequence[int]) -> str:
    """The condition for some trees, in ascending order. The range lets DuckDB skip most of the file."""
    span = f"tree BETWEEN {numbers[0]:d} AND {numbers[-1]:d}"
    if numbers[-1] - numbers[0] + 1 == len(numbers):
        return span
    return f"{span} AND tree IN (SELECT unnest([{', '.join(f'{number:d}' for number in numbers)}]))"
