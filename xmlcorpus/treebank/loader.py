"""Trees to rows, which go into the tables a block at a time."""

import json
from collections.abc import Iterable
from dataclasses import asdict
from itertools import chain
from pathlib import Path
from typing import Any

import duckdb
import numpy as np
from numpy.typing import NDArray

from xmlcorpus.model.errors import DataError
from xmlcorpus.model.report import Report
from xmlcorpus.model.trees import Header, Tree
from xmlcorpus.treebank import schema
from xmlcorpus.treebank.rows import Block

MAX_ATTRIBUTES = 200
_NODES_AT_ONCE = 30_000
_MEMORY = "600MB"
_JSON = json.JSONEncoder(ensure_ascii=False)


class Loader:
    """Fills a new file. With `keep_old`, the database attached as `old` gives its numbers, and last its trees."""

    def __init__(self, connection: duckdb.DuckDBPyConnection, path: Path, keep_old: bool) -> None:
        self._sql, self._keep_old = connection, keep_old
        connection.execute(f"SET memory_limit = '{_MEMORY}'; SET threads = 1")
        connection.execute(f"ATTACH {schema.literal(path)} AS new; USE new")
        for table, columns in schema.TABLES.items():
            connection.execute(f"CREATE TABLE {table} ({columns})")
        self._rows: dict[str, list[tuple[Any, ...]]] = {table: [] for table in schema.TABLES}
        self._rows["meta"] += [("kind", schema.KIND), ("format_version", str(schema.FORMAT_VERSION))]
        self._further: dict[str, int] = {}
        self._headers: dict[str, int] = {}
        self._header: tuple[Header, int] | None = None
        self._next_tree = 0
        if keep_old:
            self._add_columns([name for (name,) in self._all("SELECT name FROM old.attributes ORDER BY number")])
            self._headers = dict(self._all("SELECT content, header FROM old.headers"))
            [(self._next_tree,)] = self._all("SELECT max(tree) + 1 FROM old.trees")
        self._block = Block(self._next_tree)

    def _all(self, query: str) -> list[tuple[Any, ...]]:
        return self._sql.execute(query).fetchall()

    def add(self, tree: Tree) -> None:
        details = {"attributes": tree.attributes, "comments": tree.comments, "graph": tree.graph}
        text = _JSON.encode({key: value for key, value in details.items() if value})
        header = self._number(tree.header)
        self._rows["trees"].append((self._next_tree, tree.subcorpus, tree.id, header, len(tree.words()), text))
        self._next_tree += 1
        self._block.add(tree)
        if len(self._block.nodes) >= _NODES_AT_ONCE:
            self._flush()

    def _number(self, header: Header) -> int:
        if self._header is None or self._header[0] is not header:
            content = _JSON.encode(asdict(header))
            self._header = header, self._headers.setdefault(content, len(self._headers))
        return self._header[1]

    def _add_columns(self, names: Iterable[str]) -> None:
        for name in names:
            if name not in self._further:
                if len(self._further) == MAX_ATTRIBUTES:
                    raise DataError(f"nodes have more than {MAX_ATTRIBUTES} attributes, among them '{name}'; drop some")
                number = self._further[name] = len(self._further)
                self._rows["attributes"].append((name, number))
                self._sql.execute(f"ALTER TABLE nodes ADD COLUMN {schema.further_column(number)} VARCHAR DEFAULT ''")

    def _flush(self) -> None:
        block, self._block = self._block, Block(self._next_tree)
        if block.nodes:
            self._add_columns(dict.fromkeys(chain.from_iterable([node.attributes for node in block.nodes])))
            nodes, self._rows["secondary"] = block.tables(self._further)
            self._insert("nodes", nodes)
        for table, rows in self._rows.items():
            if rows:
                columns = zip(*rows, strict=True)
                self._insert(table, [np.array(cells, object if type(cells[0]) is str else None) for cells in columns])
                rows.clear()

    def _insert(self, table: str, columns: Iterable[NDArray[Any]]) -> None:
        self._sql.register("block", {f"c{n}": column for n, column in enumerate(columns)})
        self._sql.execute(f"INSERT INTO {table} FROM block")
        self._sql.unregister("block")

    def finish(self, report: Report) -> None:
        self._rows["headers"] += [(number, content) for content, number in self._headers.items()]
        self._flush()
        twice = "SELECT subcorpus, id, count(*) - 1 FROM trees GROUP BY ALL HAVING count(*) > 1 ORDER BY min(tree)"
        for subcorpus, id, count in self._all(twice):
            what = "trees with the id of an earlier one in their subcorpus (all are kept and counted)"
            report.note(what, count, f"{subcorpus} {id}")
        if self._keep_old:
            self._take_over(report)
        self._sql.execute("CHECKPOINT new; USE memory; DETACH new")

    def _take_over(self, report: Report) -> None:
        top = "split_part(subcorpus, '/', 1)"
        for (name,) in self._all(f"SELECT {top} FROM old.trees INTERSECT SELECT {top} FROM trees ORDER BY 1"):
            report.note("subcorpora of the same name replaced (see --name)", example=name)
        self._sql.execute(
            f"CREATE TEMP TABLE kept AS SELECT tree FROM old.trees WHERE {top} NOT IN (SELECT {top} FROM trees)"
        )
        for table in ("trees", "nodes", "secondary"):
            self._sql.execute(f"INSERT INTO {table} BY NAME FROM old.{table} WHERE tree IN (FROM kept) ORDER BY tree")
