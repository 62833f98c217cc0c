"""Read a file of rules. A block starts in the first column, its statements are indented, and a statement
goes on over the lines that are indented further.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice

from xmlcorpus.chunker import rules
from xmlcorpus.chunker.rules import Edge, Extent, FeatureChange, Handing, Part, Reference, Restriction, Rule
from xmlcorpus.cqp import syntax as ast
from xmlcorpus.cqp.definitions import Definitions
from xmlcorpus.cqp.parser import Parser
from xmlcorpus.cqp.scanner import NAME, Cursor, Place, Token, scan
from xmlcorpus.model import agreement
from xmlcorpus.model.errors import unknown

MAX_STATEMENTS = 10_000
MAX_INCLUDES = 100

_HEADER = re.compile(rf"(\S+)\s+({NAME})\s*(?:->\s*(\S+)\s*)?(?:#.*)?")
_EVERYWHERE = ("example", "match", "include", "span", "prefer", "recall", "listed", "repeat")
_STATEMENTS = {
    rules.BUILD: (
        *_EVERYWHERE,
        *("head", "wrap", "replace", "absorb", "part"),
        *("agree", "same-case", "either", "only", "hand", "feature", "lemma"),
    ),
    rules.MARK: (*_EVERYWHERE, "head", "agree", "same-case", "only", "feature", "lemma"),
    rules.RETAG: (*_EVERYWHERE, "head"),
    rules.LEARN: _EVERYWHERE,
}
_ONCE = ("match", "span", "lemma", "listed", "head")


@dataclass
class Statement:
    keyword: str
    place: Place
    text: str
    """What follows the keyword, with the line breaks of the file."""

    @property
    def origin(self) -> Place:
        return self.place._replace(column=self.place.column + len(self.keyword))


@dataclass
class Block:
    kind: str
    name: str
    result: str
    place: Place
    statements: list[Statement] = field(default_factory=list)


def read_blocks(text: str, path: str) -> list[Block]:
    blocks: list[Block] = []
    indent = 0
    for number, line in enumerate(text.split("\n"), 1):
        content = line.strip()
        place = Place(path, number, len(line) - len(line.lstrip()) + 1)
        width = len(line[: place.column - 1].expandtabs(4))
        statements = blocks[-1].statements if blocks else []
        if not content or content.startswith("#"):
            continue
        if not width:
            blocks.append(_block(content, place))
        elif not blocks:
            raise place.error("this statement belongs to no rule; a rule starts with 'rule NAME -> CATEGORY'")
        elif statements and width > indent:
            last = statements[-1]
            last.text += "\n" * (number - last.place.line - last.text.count("\n")) + line
        else:
            indent, keyword = width, content.split()[0]
            statements.append(Statement(keyword, place, content[len(keyword) :]))
    return blocks


def _block(line: str, place: Place) -> Block:
    kind = line.split()[0]
    if kind not in (*rules.KINDS, "group"):
        raise place.error(unknown("kind of rule", kind, (*rules.KINDS, "group")) + " (statements are indented)")
    header = _HEADER.fullmatch(line)
    if not header or (kind == "group") == bool(header[3]):
        raise place.error("expected 'group NAME'" if kind == "group" else f"expected '{kind} NAME -> RESULT'")
    return Block(kind, header[2], header[3] or "", place)


def read_rule(block: Block, groups: dict[str, Block], definitions: Definitions) -> Rule:
    statements = list(islice(_included(block, groups, ()), MAX_STATEMENTS + 1))
    if len(statements) > MAX_STATEMENTS:
        raise block.place.error(f"'{block.name}' has more than {MAX_STATEMENTS:,} statements with those it includes")
    seen = set()
    for statement in statements:
        if statement.keyword not in _STATEMENTS[block.kind]:
            raise statement.place.error(
                unknown(f"statement of a {block.kind}", statement.keyword, _STATEMENTS[block.kind])
            )
        keyword = "head" if statement.keyword in ("wrap", "replace") else statement.keyword
        if keyword in _ONCE and keyword in seen:
            raise statement.place.error(f"'{block.name}' has a second '{keyword}'")
        seen.add(keyword)
    for keyword in ("match", "head") if block.kind in (rules.BUILD, rules.MARK) else ("match",):
        if keyword not in seen:
            raise block.place.error(f"'{block.name}' lacks a '{keyword}' statement")
    reader = _Reader(block, next(s for s in statements if s.keyword == "match"), definitions)
    for statement in statements:
        reader.read(statement)
    return reader.rule


def _included(block: Block, groups: dict[str, Block], through: tuple[str, ...]) -> Iterator[Statement]:
    for statement in block.statements:
        if statement.keyword != "include":
            yield statement
            continue
        name = statement.text.partition("#")[0].strip()
        if name not in groups:
            raise statement.place.error(unknown("group", name, groups))
        if name in through:
            raise statement.place.error(f"the group '{name}' includes itself")
        if len(through) >= MAX_INCLUDES:
            raise statement.place.error(f"groups include each other more than {MAX_INCLUDES} deep")
        yield from _included(groups[name], groups, (*through, name))


class _Reader:
    def __init__(self, block: Block, match: Statement, definitions: Definitions) -> None:
        self._definitions = definitions
        tokens = definitions.expand(list(scan(match.text, match.origin)))
        parser = Parser(tokens, definitions, match.origin)
        query = parser.query()
        parser.cursor.finish()
        if query.strategy or query.within or query.cut is not None or query.expand:
            raise match.place.error("a rule takes no strategy, 'within', 'cut' or 'expand'; use 'span' and 'prefer'")
        self._labels = parser.labels | {"matchend"}
        self.rule = Rule(block.kind, block.name, block.result, block.place, query, tokens)

    def read(self, statement: Statement) -> None:
        rule = self.rule
        if statement.keyword == "example":
            rule.examples.append((statement.place, statement.text))
        if statement.keyword in ("example", "match"):
            return
        parser = Parser(list(scan(statement.text, statement.origin)), self._definitions, statement.origin, self._labels)
        cursor = parser.cursor
        match statement.keyword:
            case "head" | "wrap" | "replace":
                rule.head, rule.head_use = self._reference(cursor), statement.keyword
                if statement.keyword == "head" and cursor.accept("or"):
                    rule.other_head = self._reference(cursor)
                    if rule.other_head.category != rule.head.category:
                        raise rule.other_head.place.error("both heads must be tokens, or phrases of one category")
                if rule.head.category is None and (statement.keyword != "head" or rule.kind == rules.MARK):
                    raise rule.head.place.error(f"expected a phrase, such as {rule.head.label}.{rule.result}")
            case "absorb":
                rule.absorbed.append(self._reference(cursor))
                if rule.absorbed[-1].category is None:
                    raise rule.absorbed[-1].place.error(f"expected a phrase, such as {rule.absorbed[-1].label}.np")
            case "span":
                rule.span = self._extent(cursor)
            case "part":
                category = cursor.take("name", "a category")
                rule.parts.append(Part(category.place, category.value, self._extent(cursor)))
            case "agree" | "same-case" | "either":
                references = [self._reference(cursor)]
                while not cursor.at_end():
                    references.append(self._reference(cursor))
                rule.agreement.append((statement.keyword, references))
            case "only":
                rule.restrictions.append(Restriction(_readings(cursor), _condition(parser)))
            case "hand":
                category = cursor.take("name", "a category")
                share = cursor.accept("all", "case")
                readings = agreement.ALL if share else _readings(cursor)
                rule.handings[category.value] = Handing(category.place, share.text if share else None, readings)
            case "feature":
                rule.features.append(FeatureChange(*_features(cursor), _condition(parser)))
            case "lemma":
                while not rule.lemma or not cursor.at_end():
                    rule.lemma.append(self._piece(cursor))
            case "listed":
                rule.listed = rules.Listing(self._definitions.word_list(cursor.take("list", "a word list")), [])
                while not cursor.at_end():
                    rule.listed.pieces.append(self._piece(cursor))
            case "prefer":
                choice = cursor.accept("right", "shortest")
                if choice is None:
                    raise cursor.surprise("'right' or 'shortest'")
                rule.from_right |= choice.text == "right"
                rule.shortest |= choice.text == "shortest"
            case "recall":
                rule.recall = True
            case "repeat":
                rule.repeat = True
        cursor.finish()

    def _reference(self, cursor: Cursor) -> Reference:
        label = cursor.take("name", "a label")
        if label.value not in self._labels:
            raise label.place.error(unknown("label", label.value, self._labels))
        category = cursor.take("name", "a category").value if cursor.accept(".") else None
        return Reference(label.place, label.value, category)

    def _extent(self, cursor: Cursor) -> Extent:
        starts = self._edges(cursor, "after")
        cursor.expect("..")
        return Extent(starts, self._edges(cursor, "before"))

    def _edges(self, cursor: Cursor, outside: str) -> tuple[Edge, ...]:
        edges: list[Edge] = []
        while not edges or cursor.accept("or"):
            beside = bool(cursor.accept(outside))
            edges.append(Edge(self._reference(cursor), beside))
        return tuple(edges)

    def _piece(self, cursor: Cursor) -> ast.Expression:
        if cursor.peek().kind == "string":
            token = cursor.next()
            return ast.Text(token.place, token.value)
        place, label, attribute = self._reference(cursor)
        if attribute is None:
            raise place.error(f"expected a quoted string or a value, such as {label}.lemma")
        return ast.Attribute(place, label, attribute)


def _condition(parser: Parser) -> ast.Expression | None:
    return parser.constraint() if parser.cursor.accept("if") else None


def _until_condition(cursor: Cursor, what: str) -> list[Token]:
    tokens = []
    while not cursor.at_end() and cursor.peek().text != "if":
        tokens.append(cursor.next())
    if not tokens:
        raise cursor.surprise(what)
    return tokens


def _readings(cursor: Cursor) -> int:
    if cursor.accept("nothing"):
        return 0
    tokens = _until_condition(cursor, "readings such as Dat or Nom,Akk:N:Sg")
    try:
        return agreement.mask(re.sub(r" ?([:,]) ?", r"\1", " ".join(token.text for token in tokens)))
    except ValueError as error:
        raise tokens[0].place.error(str(error)) from None


def _features(cursor: Cursor) -> tuple[frozenset[str], frozenset[str]]:
    """The features to add, and those with a minus before them."""
    added, removed = set[str](), set[str]()
    names = Cursor(_until_condition(cursor, "the name of a feature"), cursor.peek().place)
    while not names.at_end():
        (removed if names.accept("-") else added).add(names.take("name", "the name of a feature").value)
    return frozenset(added), frozenset(removed)
