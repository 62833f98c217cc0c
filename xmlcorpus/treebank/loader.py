"""Trees to rows, which go into the tables a block at a time."""

import json
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Any

import duckdb
import numpy as np

from xmlcorpus.model.errors import DataError
from xmlcorpus.model.report import Report
from xmlcorpus.model.trees import Header, Tree
from xmlcorpus.treebank import schema

MAX_ATTRIBUTES = 200
_NODES_AT_ONCE = 30_000
_MEMORY = "600MB"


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

    def _all(self, query: str) -> list[tuple[Any, ...]]:
        return self._sql.execute(query).fetchall()

    def add(self, tree: Tree) -> None:
        shape, nodes, number = tree.shape(), tree.nodes, self._next_tree
        self._next_tree += 1
        # In preorder, the descendants of a node are the nodes up to its `last_node`, whether or not branches cross.
        order = [0] * len(nodes) + [-1]
        for rank, n in enumerate(shape.preorder):
            order[n] = rank
        last_node = order.copy()
        for n in reversed(shape.preorder):
            if children := shape.children[n]:
                last_node[n] = last_node[children[-1]]
        if not self._further.keys() >= (names := {name: None for node in nodes for name in node.attributes}).keys():
            self._add_columns(names)
        rows, further, first, last = self._rows["nodes"], self._further, shape.first, shape.last
        blanks = ("",) * len(further)
        for n in shape.preorder:
            node = nodes[n]
            is_root, own, end = node.parent < 0, node.attributes, last[n] if last[n] >= 0 else schema.NOWHERE
            rows.append((
                number, order[n], order[node.parent], last_node[n], first[n], end, node.word is not None,
                bool(node.secondary), n, node.cat, "" if is_root else node.function, node.word or "", node.lemma,
                node.morph, node.id, node.function if is_root else "",
                *([own.get(name, "") for name in further] if own else blanks),
            ))  # fmt: skip
            if node.secondary:
                self._rows["secondary"] += [
                    (number, order[n], order[edge.parent], edge.label, edge.was_primary, place)
                    for place, edge in enumerate(node.secondary)
                ]
        details = {"attributes": tree.attributes, "comments": tree.comments, "graph": tree.graph}
        text = json.dumps({key: value for key, value in details.items() if value}, ensure_ascii=False)
        words = sum(shape.size[root] for root in shape.roots)
        self._rows["trees"].append((number, tree.subcorpus, tree.id, self._number(tree.header), words, text))
        if len(rows) >= _NODES_AT_ONCE:
            self._flush()

    def _number(self, header: Header) -> int:
        if self._header is None or self._header[0] is not header:
            content = json.dumps(asdict(header), ensure_ascii=False)
            self._header = header, self._headers.setdefault(content, len(self._headers))
        return self._header[1]

    def _add_columns(self, names: Iterable[str]) -> None:
        self._flush()
        for name in names:
            if name not in self._further:
                if len(self._further) == MAX_ATTRIBUTES:
                    raise DataError(f"nodes have more than {MAX_ATTRIBUTES} attributes, among them '{name}'; drop some")
                number = self._further[name] = len(self._further)
                self._rows["attributes"].append((name, number))
                self._sql.execute(f"ALTER TABLE nodes ADD COLUMN {schema.further_column(number)} VARCHAR DEFAULT ''")

    def _flush(self) -> None:
        for table, rows in self._rows.items():
            if rows:
                arrays = [
                    np.array(cells, object if type(cells[0]) is str else None) for cells in zip(*rows, strict=True)
                ]
                self._sql.register("block", {f"c{n}": array for n, array in enumerate(arrays)})
                self._sql.execute(f"INSERT INTO {table} FROM block")
                self._sql.unregister("block")
                rows.clear()

    def finish(self, report: Report) -> None:
        self._rows["headers"] += [(number, content) for content, number in self._headers.items()]
        self._flush()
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
