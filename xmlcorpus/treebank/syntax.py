"""What a query is made of. Columns take no part in comparisons, so equal conditions are equal wherever they stand."""

from collections.abc import Iterator
from dataclasses import dataclass, field

RELATIONS = (">>", ">~", ">", "..", ".", "$")


@dataclass(frozen=True)
class Test:
    """`cat(1)=NP`. `operator` is `=`, `contains` or `matches`; `pattern` has the flags of a regular expression."""

    variable: str
    attribute: str
    operator: str
    value: str
    pattern: str | None = None
    column: int = field(default=0, compare=False, repr=False)
    value_column: int = field(default=0, compare=False, repr=False)


@dataclass(frozen=True)
class Same:
    """`lemma(1)=lemma(2)`."""

    left: str
    left_attribute: str
    right: str
    right_attribute: str
    column: int = field(default=0, compare=False, repr=False)
    value_column: int = field(default=0, compare=False, repr=False)


@dataclass(frozen=True)
class Relation:
    left: str
    symbol: str
    right: str
    label: str | None = None
    value_column: int = field(default=0, compare=False, repr=False)


@dataclass(frozen=True)
class Not:
    """True if no further nodes for the `local` variables make `body` true."""

    body: "Condition"
    local: tuple[str, ...] = ()


@dataclass(frozen=True)
class And:
    parts: tuple["Condition", ...]


@dataclass(frozen=True)
class Or:
    parts: tuple["Condition", ...]


Atom = Test | Same | Relation
Condition = Atom | Not | And | Or


@dataclass(frozen=True)
class Query:
    condition: Condition
    variables: tuple[str, ...]
    """Those that a match binds, in ascending order."""


def conjuncts(condition: Condition) -> tuple[Condition, ...]:
    return condition.parts if isinstance(condition, And) else (condition,)


def atoms(condition: Condition) -> Iterator[Atom]:
    if isinstance(condition, Not):
        yield from atoms(condition.body)
    elif isinstance(condition, And | Or):
        for part in condition.parts:
            yield from atoms(part)
    else:
        yield condition


def variables_of(atom: Atom) -> tuple[str, ...]:
    return (atom.variable,) if isinstance(atom, Test) else (atom.left, atom.right)
