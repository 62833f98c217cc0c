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
    """`[…]`, or a look-ahead. `labels` may hold `target` and `keyword`; `unset` are those of `/undef`."""

    condition: Expression | None
    labels: tuple[str, ...] = ()
    lookahead: bool = False
    unset: tuple[str, ...] = ()


@dataclass(frozen=True)
class Tag(Node):
    """`<name>` or `</name>`; `test` is a condition on the region's first token. `any_depth` is the star of `<np*>`.

    `paired` says whether it has a partner that belongs to the same region. None leaves that to CQP's rule.
    """

    name: str
    closing: bool
    test: Comparison | None = None
    any_depth: bool = False
    paired: bool | None = None


@dataclass(frozen=True)
class Region(Node):
    """`<<name>>`, with its start tag: one whole region, or one match of a named result."""

    tag: Tag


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


@dataclass(frozen=True)
class Meet(Node):
    """In MU, the tokens of the first part with one of the second at these offsets, or in the same region."""

    parts: tuple["Pattern", "Pattern"]
    left: int = 1
    right: int = 1
    attribute: str | None = None
    negated: bool = False


@dataclass(frozen=True)
class Union(Node):
    parts: tuple["Pattern", "Pattern"]


@dataclass(frozen=True)
class Table(Node):
    """A TAB query. Each gap is the least and the most number of tokens between two parts."""

    parts: tuple[TokenPattern, ...]
    gaps: tuple[tuple[int, int | None], ...]


Element = TokenPattern | Tag
Pattern = TokenPattern | Tag | Region | Concatenation | Alternatives | Repetition | Meet | Union | Table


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
    keep_ranges: bool = False
    """The closing `!` of a subquery."""


def elements(pattern: Pattern) -> Iterator[Element]:
    """The elements in the order of the query text."""
    if isinstance(pattern, TokenPattern | Tag):
        yield pattern
    elif isinstance(pattern, Region):
        yield pattern.tag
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


def conjuncts(expression: Expression | None) -> list[Expression]:
    """The conditions that must all hold for this one to hold."""
    if isinstance(expression, Logic) and expression.operator == "&":
        return [inner for part in expression.operands for inner in conjuncts(part)]
    return [] if expression is None else [expression]


def all_of(parts: list[Expression]) -> Expression | None:
    return Logic(parts[0].place, "&", tuple(parts)) if len(parts) > 1 else parts[0] if parts else None


def height(expression: Expression) -> int:
    """The number of levels of `Logic`, found without recursion."""
    levels, level = 0, [expression]
    while level := [part for node in level if isinstance(node, Logic) for part in node.operands]:
        levels += 1
    return levels


def labels_used(expression: Expression | None) -> set[str]:
    """The labels that a condition reads, apart from `_`."""
    return {node.label for node in walk(expression) if isinstance(node, Position | Attribute)} - {"_"}
