"""A query as one SQL statement: the variables are joined one by one, the rarest first.

A variable is dropped as soon as no condition is left for it, and rows that have become equal are merged. Without that,
`1..2 & 2..3 & 3..4` would list every four nodes of a tree only to say that the tree matches.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import prod

from xmlcorpus.treebank.conditions import Translator, Used, column_name, compared, comparisons, split
from xmlcorpus.treebank.rewriting import interchangeable, spare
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


def translate(plans: Sequence[tuple[Query, Sequence[str]]], translator: Translator, wanted: Sequence[str]) -> list[str]:
    """Named subqueries, of which the last is `hits`: each different row of `tree` and the nodes of the `wanted`.

    `plans` has the branches of a query, each with its order of joins.
    """
    if len(plans) == 1:
        return _branch(plans[0][0].condition, plans[0][1], translator, wanted, "")
    tables, selects = [], []
    for n, (query, order) in enumerate(plans, 1):
        idle = spare(query, wanted)
        tables += _branch(query.condition, [v for v in order if v not in idle], translator, wanted, f"or{n}_")
        # Nodes are numbered from 0, so this asks for a node for each variable.
        enough = f" WHERE tree IN (SELECT tree FROM nodes{translator.where((), f'node = {len(order) - 1}')})"
        selects.append(f"FROM or{n}_hits{enough if idle else ''}")
    return [*tables, "hits AS (" + "\n  UNION ".join(selects) + ")"]


def _branch(
    condition: Condition, order: Sequence[str], translator: Translator, wanted: Sequence[str], prefix: str
) -> list[str]:
    order, chains = _chained(condition, order, wanted)
    tests, others = split(condition, order)
    facts = conjuncts(condition)
    if not order:
        parts = " AND ".join(translator.sql(part, set(), (), facts, "t") for part in others)
        return [f"hits AS (SELECT t AS tree FROM (SELECT tree AS t FROM trees{translator.where(())})\n  WHERE {parts})"]
    tree = column_name(order[0], "tree")
    due = _due(order, others, facts, chains, translator, tree)
    result: Used = {(variable, "node") for variable in wanted}
    everything = result.union(*(used for step in due for _, used in step))
    tables = [f"{prefix}v{v} AS ({translator.candidates(v, tests[v], everything)})" for v in order]
    source, live = f"{prefix}v{order[0]}", {order[0]}
    for n, variable in enumerate(order):
        if n:
            source += f" JOIN {prefix}v{variable} ON {column_name(variable, 'tree')} = {tree}"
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
            step = f"{prefix}step{n + 1}"
            tables.append(f"{step} AS (SELECT {'DISTINCT ' * (kept != live)}{columns}\n  FROM {source}{where})")
            source, live = step, {owner for owner, _ in needed}
    columns = ", ".join([f"{tree} AS tree", *(column_name(variable, "node") for variable in wanted)])
    distinct = "DISTINCT " * (set(wanted) != set(order))
    return [*tables, f"{prefix}hits AS (SELECT {distinct}{columns}\n  FROM {source}{where})"]


def _chained(condition: Condition, order: Sequence[str], wanted: Sequence[str]) -> tuple[list[str], list[list[str]]]:
    """The order with the wanted ones first among interchangeable variables, and the others of each group."""
    moved: dict[str, str] = {}
    chains = []
    for group in interchangeable(condition, order):
        chains.append([variable for variable in group if variable not in wanted])
        moved |= dict(zip(group, sorted(group, key=lambda variable: variable not in wanted), strict=True))
    return [moved[variable] for variable in order], chains


def _due(
    order: Sequence[str],
    others: Sequence[Condition],
    facts: Sequence[Condition],
    chains: Sequence[Sequence[str]],
    translator: Translator,
    tree: str,
) -> list[list[tuple[str, Used]]]:
    """For each variable, the conditions that can be checked once it is joined, with the columns that they need."""
    due: list[list[tuple[str, Used]]] = [[] for _ in order]

    def place(text: str, used: Used) -> None:
        due[max((order.index(variable) for variable, _ in used), default=0)].append((text, used))

    for part in others:
        used: Used = set()
        place(translator.sql(part, used, order, facts, tree), used)
    for a, sign, b in comparisons(order, facts, chains):
        used = set()
        place(compared(a, sign, b, used), used)
    return due
