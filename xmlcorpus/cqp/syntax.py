"""A parsed query. Nodes compare without their places, so that equal conditions are evaluated once."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from xmlcorpus.cqp.scanner import Place

STRATEGIES = ("standard", "shortest", "longest", "traditional")


@dataclass(frozen=True)
class Node:
    place: Place = field(compare=False, repr=False)


@dataclass(frozen=True)
class Text(Node):
    """A quoted string; on the right of a comparison, a regular expression."""

    text: str
    flags: str = ""


@dataclass(frozen=True)
class Number(Node):
    value: int


@dataclass(frozen=True)
class Words(Node):
    """A word list, compared literally."""

    items: frozenset[str]


@dataclass(frozen=True)
class Name(Node):
    """A bare name that is no label: an attribute at the current token."""

    name: str


@dataclass(frozen=True)
class Position(Node):
    """A bare label, or `_`."""

    label: str


@dataclass(frozen=True)
class Attribute(Node):
    """`label.name`."""

    label: str
    name: str


@dataclass(frozen=True)
class Call(Node):
    function: str
    arguments: tuple["Expression", ...]


@dataclass(frozen=True)
class Comparison(Node):
    """`operator` is one of `= < > <= >= contains matches`; `!=` is a negated `=`."""

    left: "Expression"
    operator: str
    right: "Expression"
    negated: bool = False


@dataclass(frozen=True)
class Logic(Node):
    """`operator` is `!`, `&` or `|`."""

    operator: str
    operands: tuple["Expression", ...]


Expression = Text | Number | Words | Name | Position | Attribute | Call | Comparison | Logic


@dataclass(frozen=True)
class TokenPattern(Node):
    """`[…]`, or a look-ahead. `labels` may hold `target` and `keyword`."""

    condition: Expression | None
    labels: tuple[str, ...] = ()
    lookahead: bool = False


@dataclass(frozen=True)
class Tag(Node):
    """`<name>` or `</name>`; `test` is a condition on the region's first token."""

    name: str
    closing: bool
    test: Comparison | None = None


@dataclass(frozen=True)
class Concatenation(Node):
    parts: tuple["Pattern", ...]


@dataclass(frozen=True)
class Alternatives(Node):
    parts: tuple["Pattern", ...]


@dataclass(frozen=True)
class Repetition(Node):
    body: "Pattern"
    least: int
    most: int | None


Element = TokenPattern | Tag
Pattern = TokenPattern | Tag | Concatenation | Alternatives | Repetition


@dataclass(frozen=True)
class Scope(Node):
    """`count` regions of `attribute`, or `count` tokens if that is None."""

    count: int
    attribute: str | None


@dataclass(frozen=True)
class Query:
    pattern: Pattern
    constraint: Expression | None = None
    strategy: str | None = None
    within: Scope | None = None
    cut: int | None = None
    expand: Scope | None = None
    expand_sides: tuple[str, ...] = ("left", "right")
    strict_regions: bool = True


def elements(pattern: Pattern) -> Iterator[Element]:
    """The elements in the order of the query text."""
    if isinstance(pattern, TokenPattern | Tag):
        yield pattern
    else:
        for part in (pattern.body,) if isinstance(pattern, Repetition) else pattern.parts:
            yield from elements(part)


def walk(expression: Expression | None) -> Iterator[Expression]:
    """An expression and all that it holds."""
    if expression is None:
        return
    yield expression
    match expression:
        case Call(arguments=parts) | Logic(operands=parts):
            for part in parts:
                yield from walk(part)
        case Comparison():
            yield from walk(expression.left)
            yield from walk(expression.right)


def height(expression: Expression) -> int:
    """The number of levels of `Logic`, found without recursion."""
    levels, level = 0, [expression]
    while level := [part for node in level if isinstance(node, Logic) for part in node.operands]:
        levels += 1
    return levels


def labels_used(expression: Expression | None) -> set[str]:
    """The labels that a condition reads, apart from `_`."""
    return {node.label for node in walk(expression) if isinstance(node, Position | Attribute)} - {"_"}
