"""A query as one SQL statement: the variables are joined one by one, the rarest first.

A variable is dropped as soon as no condition is left for it, and rows that have become equal are merged. Without that,
`1..2 & 2..3 & 3..4` would list every four nodes of a tree only to say that the tree matches.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import prod

from xmlcorpus.treebank.conditions import Translator, Used, column_name, confusable, split, unequal
from xmlcorpus.treebank.syntax import Condition, Query, Relation, conjuncts

# About what share of the pairs of nodes in a tree stands in each relation.
_SHARES = {">": 0.02, ">~": 0.01, ".": 0.04, "$": 0.06, ">>": 0.12, "..": 0.4}


@dataclass(frozen=True)
class Statement:
    text: str
    parameters: tuple[object, ...]


def join_order(query: Query, per_tree: Mapping[str, float]) -> list[str]:
    """`per_tree` says how many nodes of a tree pass the tests of each variable, on average."""
    links = [part for part in conjuncts(query.condition) if isinstance(part, Relation)]
    order: list[str] = []

    def growth(variable: str) -> tuple[bool, float]:
        shares = [_SHARES[r.symbol] for r in links if {r.left, r.right} - set(order) == {variable}]
        is_open = any({r.left, r.right} & set(order) and {r.left, r.right} - set(order) for r in links)
        return is_open and not shares, per_tree[variable] * prod(shares)

    while len(order) < len(query.variables):
        order.append(min((variable for variable in query.variables if variable not in order), key=growth))
    return order


def translate(query: Query, order: Sequence[str], translator: Translator, wanted: Sequence[str]) -> list[str]:
    """Named subqueries, of which the last is `hits`: each different row of `tree` and the nodes of the `wanted`."""
    tests, others = split(query.condition, order)
    facts = conjuncts(query.condition)
    if not order:
        parts = " AND ".join(translator.sql(part, set(), (), facts, "t") for part in others)
        return [f"hits AS (SELECT t AS tree FROM (SELECT tree AS t FROM trees{translator.where(())})\n  WHERE {parts})"]
    tree = column_name(order[0], "tree")
    due = _due(order, others, facts, translator, tree)
    result: Used = {(variable, "node") for variable in wanted}
    everything = result.union(*(used for step in due for _, used in step))
    tables = [f"v{v} AS ({translator.candidates(v, tests[v], everything)})" for v in order]
    source, live = f"v{order[0]}", {order[0]}
    for n, variable in enumerate(order):
        if n:
            source += f" JOIN v{variable} ON {column_name(variable, 'tree')} = {tree}"
            live.add(variable)
        where = "\n  WHERE " + "\n    AND ".join(text for text, _ in due[n]) if due[n] else ""
        if n + 1 == len(order):
            break
        needed = sorted(
            pair for pair in result.union(*(u for step in due[n + 1 :] for _, u in step)) if pair[0] in live
        )
        kept = {owner for owner, column in needed if column == "node"}
        if where or n or kept != live:
            columns = ", ".join(dict.fromkeys([tree, *(column_name(*pair) for pair in needed)]))
            tables.append(f"step{n + 1} AS (SELECT {'DISTINCT ' * (kept != live)}{columns}\n  FROM {source}{where})")
            source, live = f"step{n + 1}", {owner for owner, _ in needed}
    columns = ", ".join([f"{tree} AS tree", *(column_name(variable, "node") for variable in wanted)])
    distinct = "DISTINCT " * (set(wanted) != set(order))
    return [*tables, f"hits AS (SELECT {distinct}{columns}\n  FROM {source}{where})"]


def _due(
    order: Sequence[str], others: Sequence[Condition], facts: Sequence[Condition], translator: Translator, tree: str
) -> list[list[tuple[str, Used]]]:
    """For each variable, the conditions that can be checked once it is joined, with the columns that they need."""
    due: list[list[tuple[str, Used]]] = [[] for _ in order]

    def place(text: str, used: Used) -> None:
        due[max((order.index(variable) for variable, _ in used), default=0)].append((text, used))

    for part in others:
        used: Used = set()
        place(translator.sql(part, used, order, facts, tree), used)
    for a, b in confusable(order, facts):
        used = set()
        place(unequal(a, b, used), used)
    return due
