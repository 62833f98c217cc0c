"""What a rule says, once it is read. docs/grammar.md explains each statement."""

from dataclasses import dataclass, field
from typing import NamedTuple

from xmlcorpus.cqp import syntax as ast
from xmlcorpus.cqp.scanner import Place, Token

BUILD, MARK, RETAG, LEARN = KINDS = ("rule", "mark", "retag", "learn")


class Reference(NamedTuple):
    """The token at a label, or the visible phrase of a category around that token."""

    place: Place
    label: str
    category: str | None = None


class Edge(NamedTuple):
    """One end of a span: that end of the reference, or the token beside it if `outside`."""

    reference: Reference
    outside: bool = False


class Extent(NamedTuple):
    """From the first of `starts` that is set to the first of `ends` that is set."""

    starts: tuple[Edge, ...]
    ends: tuple[Edge, ...]

    def references(self) -> list[Reference]:
        return [edge.reference for edge in self.starts + self.ends]


class Part(NamedTuple):
    place: Place
    category: str
    extent: Extent


class Restriction(NamedTuple):
    readings: int
    condition: ast.Expression | None


class FeatureChange(NamedTuple):
    added: frozenset[str]
    removed: frozenset[str]
    condition: ast.Expression | None


class Handing(NamedTuple):
    """What embedded phrases get: `share` (`all`, `case` or none) of the readings, and always within `readings`."""

    place: Place
    share: str | None
    readings: int


class Listing(NamedTuple):
    """A string that must be in a word list: the joined pieces, or with none the words of the span joined by `_`."""

    entries: frozenset[str]
    pieces: list[ast.Expression]


@dataclass
class Rule:
    kind: str
    name: str
    result: str
    """A category; for `retag` a tag; for `learn` a feature."""
    place: Place
    query: ast.Query
    query_tokens: list[Token]
    """The query as written, with its macros expanded."""
    examples: list[tuple[Place, str]] = field(default_factory=list)
    head: Reference | None = None
    other_head: Reference | None = None
    """The head where the label of `head` is not set."""
    head_use: str = "head"
    """`head`, `wrap` or `replace`: whether the phrase at the head grows, stays inside, or goes."""
    absorbed: list[Reference] = field(default_factory=list)
    span: Extent | None = None
    parts: list[Part] = field(default_factory=list)
    agreement: list[tuple[str, list[Reference]]] = field(default_factory=list)
    restrictions: list[Restriction] = field(default_factory=list)
    handings: dict[str, Handing] = field(default_factory=dict)
    features: list[FeatureChange] = field(default_factory=list)
    lemma: list[ast.Expression] = field(default_factory=list)
    listed: Listing | None = None
    from_right: bool = False
    shortest: bool = False
    recall: bool = False
    repeat: bool = False

    def references(self) -> list[Reference]:
        extents = [part.extent for part in self.parts] + ([self.span] if self.span else [])
        return [
            *filter(None, (self.head, self.other_head)),
            *self.absorbed,
            *(reference for extent in extents for reference in extent.references()),
            *(reference for _, references in self.agreement for reference in references),
        ]

    def conditions(self) -> list[ast.Expression]:
        """The conditions outside the query."""
        found = [r.condition for r in self.restrictions] + [change.condition for change in self.features]
        return [condition for condition in found if condition]

    def values(self) -> list[ast.Expression]:
        """The pieces that are joined to strings."""
        return [*self.lemma, *(self.listed.pieces if self.listed else ())]

    def labels(self) -> set[str]:
        """The labels that the statements read."""
        in_expressions = map(ast.labels_used, [*self.conditions(), *self.values()])
        return {reference.label for reference in self.references()}.union(*in_expressions)
