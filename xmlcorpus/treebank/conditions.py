"""Conditions as SQL. A variable's columns carry its number: `parent_2` is the parent of node 2."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations, pairwise

from xmlcorpus.treebank.patterns import for_re2
from xmlcorpus.treebank.rewriting import interchangeable, mentioned
from xmlcorpus.treebank.syntax import And, Condition, Not, Or, Relation, Same, Test, conjuncts

Used = set[tuple[str, str]]
"""Pairs of a variable and a column of `nodes`."""

_RELATIONS = {
    ">": "{a.node} = {b.parent}",
    ">>": "{a.node} <= {b.node} AND {a.last_node} >= {b.node}",
    "..": "{a.last_word} < {b.first_word}",
    ".": "{a.last_word} + 1 = {b.first_word}",
    "$": "{a.parent} = {b.parent} AND {a.parent} >= 0 AND {a.node} <> {b.node}",
}


def column_name(variable: str, column: str) -> str:
    return f"{column}_{variable}"


class Columns:
    """`columns.parent` is the name of that column of a variable, and notes that it is needed."""

    def __init__(self, variable: str, used: Used | None) -> None:
        self._variable, self._used = variable, used

    def __getattr__(self, column: str) -> str:
        if self._used is None:
            return column
        self._used.add((self._variable, column))
        return column_name(self._variable, column)


class Translator:
    """`columns` leads from an attribute to its column. Every value of a query goes into `parameters`."""

    def __init__(self, columns: Mapping[str, str]) -> None:
        self._columns = columns
        self.restriction = ""
        """A condition on `tree`."""
        self.parameters: list[object] = []

    def bind(self, value: object) -> str:
        if value not in self.parameters:
            self.parameters.append(value)
        return f"${self.parameters.index(value) + 1}"

    def candidates(self, variable: str, tests: Iterable[Condition], used: Used) -> str:
        """The nodes that pass the tests of one variable, with the columns that are needed of it."""
        names = ["tree", *sorted({column for owner, column in used if owner == variable} - {"tree"})]
        selected = ", ".join(f"{name} AS {column_name(variable, name)}" for name in names)
        return f"SELECT {selected} FROM nodes{self.where(tests)}"

    def where(self, tests: Iterable[Condition], more: str = "") -> str:
        parts = [*filter(None, [self.restriction, more]), *(self.sql(test, None) for test in tests)]
        return " WHERE " + " AND ".join(parts) if parts else ""

    def sql(
        self,
        condition: Condition,
        used: Used | None,
        scope: Sequence[str] = (),
        facts: Sequence[Condition] = (),
        tree: str = "",
    ) -> str:
        """With `used` of None, the condition is on one node, and columns go by their own names.

        `scope` has the variables that are bound, `facts` what is known of them, and `tree` the column of their tree.
        """
        match condition:
            case Test():
                return self._test(condition, Columns(condition.variable, used))
            case Same(left, left_attribute, right, right_attribute):
                one = getattr(Columns(left, used), self._columns[left_attribute])
                return f"({one} = {getattr(Columns(right, used), self._columns[right_attribute])} AND {one} <> '')"
            case Relation():
                return self._relation(condition, used)
            case And(parts) | Or(parts):
                word = " AND " if isinstance(condition, And) else " OR "
                return "(" + word.join(self.sql(part, used, scope, facts, tree) for part in parts) + ")"
            case Not(body, ()):
                return f"NOT ({self.sql(body, used, scope, facts, tree)})"
        assert used is not None, "a test of one node has no variables of its own"
        return self._absent(condition, used, scope, facts, tree)

    def _test(self, test: Test, node: Columns) -> str:
        if test.attribute == HAS_SECONDARY:
            return node.has_secondary
        column = self._columns[test.attribute]
        value = getattr(node, column)
        # What tells a node that has the attribute from one that lacks it.
        has = node.is_word if column == "token" else f"{value} <> ''"

        def fits(subject: str) -> str:
            if test.pattern is None:
                return f"{subject} = {self.bind(test.value)}"
            return f"regexp_full_match({subject}, {self.bind(for_re2(test.value, test.pattern))})"

        if test.operator != "=":
            members = f"list_filter(string_split({value}, '|'), lambda m: m <> '')"
            quantifier = "or" if test.operator == "contains" else "and"
            return f"coalesce(list_bool_{quantifier}(list_transform({members}, lambda m: {fits('m')})), false)"
        if test.pattern is not None:
            return f"({has} AND {fits(value)})"
        if column == "token" and not test.value:
            return f"({has} AND {value} = '')"
        if column != "token" and test.value in ("", "--"):
            # A root has no edge, so it has no function at all.
            return f"({value} IN ('', '--')" + (f" AND {node.parent} >= 0)" if column == "fct" else ")")
        return fits(value)

    def _relation(self, relation: Relation, used: Used | None) -> str:
        a, b = Columns(relation.left, used), Columns(relation.right, used)
        label = None if relation.label is None else self.bind("" if relation.label == "--" else relation.label)
        if relation.symbol == ">~":
            edge = f"e.tree = {b.tree} AND e.node = {b.node} AND e.parent = {a.node}"
            return f"EXISTS (FROM secondary e WHERE {edge}{f' AND e.label = {label}' if label else ''})"
        return f"({_RELATIONS[relation.symbol].format(a=a, b=b)}{f' AND {b.fct} = {label}' if label else ''})"

    def _absent(self, negation: Not, used: Used, scope: Sequence[str], facts: Sequence[Condition], tree: str) -> str:
        """An EXISTS for each variable, one inside the other, so that each condition is checked as soon as it can be."""
        tests, others = split(negation.body, negation.local)
        order = _local_order(tests, others, scope)
        scope, facts = (*scope, *order), (*facts, *conjuncts(negation.body))
        pairs, inner, text = comparisons(scope, facts, interchangeable(negation.body, order)), Used(), ""
        due: list[list[tuple[str, Used]]] = [[] for _ in order]
        for part in others:
            needed = Used()
            checked = self.sql(part, needed, scope, facts, tree)
            due[max((order.index(v) for v, _ in needed if v in order), default=0)].append((checked, needed))
        for variable, checks in reversed(list(zip(order, due, strict=True))):
            inner.update(*(needed for _, needed in checks))
            parts = [f"{column_name(variable, 'tree')} = {tree}", *(checked for checked, _ in checks)]
            parts += [compared(a, sign, b, inner) for a, sign, b in pairs if b == variable]
            where = " AND ".join(filter(None, [*parts, text]))
            text = f"EXISTS (\n    FROM ({self.candidates(variable, tests[variable], inner)})\n    WHERE {where})"
        used |= {pair for pair in inner if pair[0] not in order}
        return f"NOT {text}"


def _local_order(
    tests: Mapping[str, Sequence[Condition]], others: Sequence[Condition], scope: Sequence[str]
) -> list[str]:
    """Next comes a variable that is tied to a bound one, closely if possible, and has tests of its own."""
    order: list[str] = []

    def promise(variable: str) -> tuple[bool, bool, bool, int]:
        ties = [part for part in others if mentioned(part) - {*scope, *order} == {variable}]
        is_close = any(isinstance(tie, Relation) and tie.symbol not in (">>", "..") for tie in ties)
        return bool(ties), is_close, bool(tests[variable]), len(ties)

    while len(order) < len(tests):
        order.append(max((variable for variable in tests if variable not in order), key=promise))
    return order


HAS_SECONDARY = " has a secondary edge"
"""A test that no query can name, and that spares `>~` the pairs of all nodes."""


def split(condition: Condition, variables: Sequence[str]) -> tuple[dict[str, list[Condition]], list[Condition]]:
    """The conjuncts that test just one of the variables, by variable, and the others."""
    tests: dict[str, list[Condition]] = {variable: [] for variable in variables}
    others = []
    for part in conjuncts(condition):
        if (variable := _tested(part)) in tests:
            tests[variable].append(part)
            continue
        others.append(part)
        if isinstance(part, Relation) and part.right in tests:
            if part.symbol == ">~":
                tests[part.right].append(Test(part.right, HAS_SECONDARY, "=", ""))
            elif part.label is not None:
                tests[part.right].append(Test(part.right, "fct", "=", part.label))
    return tests, others


def _tested(condition: Condition) -> str:
    """The only variable of a condition on the attributes of one node; else `""`."""
    match condition:
        case Test(variable):
            return variable
        case Not(body, ()):
            return _tested(body)
        case And(parts) | Or(parts):
            found = set(map(_tested, parts))
            return found.pop() if len(found) == 1 else ""
    return ""


def compared(a: str, sign: str, b: str, used: Used) -> str:
    return f"{Columns(a, used).node} {sign} {Columns(b, used).node}"


def comparisons(
    variables: Sequence[str], facts: Iterable[Condition], chains: Sequence[Sequence[str]]
) -> list[tuple[str, str, str]]:
    """What makes the variables different nodes.

    Those of a chain are interchangeable, so they may take their nodes in ascending order, and each is compared only
    with the one before it.
    """
    unequal = [(a, "<>", b) for a, b in _confusable(variables, facts) if not any({a, b} <= {*c} for c in chains)]
    return unequal + [(a, "<", b) for chain in chains for a, b in pairwise(chain)]


def _confusable(variables: Sequence[str], facts: Iterable[Condition]) -> list[tuple[str, str]]:
    """The pairs that need a condition to make them different nodes. The fewer, the sooner a variable is done with."""
    values: dict[tuple[str, str], str] = {}
    apart: set[tuple[str, str]] = set()
    above: set[tuple[str, str]] = set()
    before: set[tuple[str, str]] = set()
    for fact in facts:
        match fact:
            case Test(variable, attribute, "=", value, None) if value not in ("", "--"):
                values[variable, attribute] = value
            case Relation(a, ">>", b):
                above.add((a, b))
            case Relation(a, ">" | ".." | "." | "$" as symbol, b):
                apart.add((a, b))
                {">": above, "$": set()}.get(symbol, before).add((a, b))
            case Not(Relation(a, ">>", b), ()):
                apart.add((a, b))
    # `>>` holds between a node and itself, so its links must stay. A chain of such links then ends at another node.
    apart |= _closure(before) | (_closure(above) - above - {(b, a) for a, b in above})
    return [
        (a, b)
        for a, b in combinations(variables, 2)
        if (a, b) not in apart
        and (b, a) not in apart
        and not any(v == a and values.get((b, name), value) != value for (v, name), value in values.items())
    ]


def _closure(pairs: set[tuple[str, str]]) -> set[tuple[str, str]]:
    closed = set(pairs)
    while longer := {(a, d) for a, b in closed for c, d in pairs if b == c} - closed:
        closed |= longer
    return closed
