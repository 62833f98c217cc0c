"""The grammar of queries, by recursive descent.

query       ( standard | "MU" combination | "TAB" table ) [cut n] ["!"] [expand [left|right] to scope]
standard    [(?strategy)] pattern [:: condition] [within scope]
combination token | "(" "union" combination combination ")"
                  | "(" "meet" combination ["not"] combination [number number | name] ")"
table       token { [quantifier] token } [within scope]
pattern     sequence { "|" sequence }
sequence    ( ( "(" pattern ")" | tag | [@] [label:] token ) [quantifier] )+
tag         "<" name ["*"] [test] ">" | "</" name ["*"] ">" | "<<" name ["*"] [test] ">>"
token       "[" [condition] "]" | "[:" [condition] ":]" | string | $list
condition   or { "->" or }
or, and     and { "|" and };  not { "&" not }
not         "!" not | "(" condition ")" | value [operator value]
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import TypeVar

from xmlcorpus.cqp import syntax as ast
from xmlcorpus.cqp.definitions import Definitions
from xmlcorpus.cqp.repeats import MAX_COPIES, repeats_too_much
from xmlcorpus.cqp.scanner import Cursor, Place, Token, scan
from xmlcorpus.model.errors import UnsupportedError, unknown

MAX_NESTING = 60
MAX_REPETITIONS = 4000

_QUANTIFIERS = {"?": (0, 1), "*": (0, None), "+": (1, None)}
_UNSETS = "~"
_UNDEF = "unsetting a label here is not supported; put /undef[a] last in a token's condition, joined by &"
_T = TypeVar("_T")


def parse_query(text: str, definitions: Definitions | None = None, origin: Place | None = None) -> ast.Query:
    parser = Parser(list(scan(text, origin or Place())), definitions or Definitions(), origin or Place())
    query = parser.query()
    parser.cursor.finish()
    return query


class Parser:
    def __init__(
        self, tokens: Sequence[Token], definitions: Definitions, origin: Place, labels: Iterable[str] = ()
    ) -> None:
        self.cursor = Cursor(definitions.expand(tokens), origin)
        self.labels = {"match", *labels}
        self._definitions = definitions
        self._in_token = False
        self._depth = 0
        self._unset: list[str] = []

    def query(self) -> ast.Query:
        cursor = self.cursor
        strategy = None
        if cursor.peek().text == "(" and cursor.peek(1).text == "?":
            cursor.next(), cursor.next()
            strategy = self.strategy()
            cursor.expect(")")
        pattern: ast.Pattern
        constraint = within = None
        if cursor.accept("MU"):
            pattern = self._combination()
            if isinstance(pattern, ast.TokenPattern):
                pattern = ast.Table(pattern.place, (pattern,), ())
        else:
            if cursor.accept("TAB"):
                pattern = self._table()
            else:
                pattern = self._pattern()
                constraint = self.constraint() if cursor.accept("::") else None
            if cursor.accept("within"):
                cursor.accept("left", "right")
                within = self.scope()
        cut = cursor.number() if cursor.accept("cut") else None
        query = ast.Query(pattern, constraint, strategy, within, cut, keep_ranges=bool(cursor.accept("!")))
        if not cursor.accept("expand"):
            return query
        side = cursor.accept("left", "right")
        cursor.expect("to")
        return replace(query, expand=self.scope(), expand_sides=(side.text,) if side else ("left", "right"))

    def strategy(self) -> str:
        token = self.cursor.next()
        if token.value.lower() not in ast.STRATEGIES:
            raise token.place.error(unknown("matching strategy", token.value, ast.STRATEGIES))
        return token.value.lower()

    def constraint(self) -> ast.Expression:
        """A condition on a whole match."""
        self.labels.add("matchend")
        return self._condition()

    def token_condition(self) -> ast.Expression | None:
        """The condition of one token pattern without labels, for `conditions.holds_at`."""
        return self._operand().condition

    def scope(self) -> ast.Scope:
        cursor = self.cursor
        place = cursor.peek().place
        if cursor.peek().kind != "int":
            return ast.Scope(place, 1, cursor.take("name", "a number or an s-attribute").value)
        count = cursor.number()
        if cursor.accept("word", "words") or cursor.peek().kind != "name" or cursor.peek().text in ("cut", "expand"):
            return ast.Scope(place, count, None)
        if not count:
            raise place.error("a scope takes in at least one region")
        return ast.Scope(place, count, cursor.next().value)

    def _nested(self, part: Callable[[], _T]) -> _T:
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise self.cursor.peek().place.error(f"the query is nested more than {MAX_NESTING} deep")
        result = part()
        self._depth -= 1
        return result

    def _separated(self, part: Callable[[], _T], sign: str) -> tuple[_T, ...]:
        parts = [part()]
        while self.cursor.accept(sign):
            parts.append(part())
        return tuple(parts)

    # MU and TAB

    def _combination(self) -> ast.Pattern:
        cursor = self.cursor
        if not (opening := cursor.accept("(")):
            return self._operand()
        if not (word := cursor.accept("meet", "union")):
            raise cursor.surprise("'meet' or 'union'")
        first = self._nested(self._combination)
        negated = word.text == "meet" and bool(cursor.accept("not"))
        parts = (first, self._nested(self._combination))
        result: ast.Pattern = ast.Meet(opening.place, parts, negated=negated)
        if word.text == "union":
            result = ast.Union(opening.place, parts)
        elif cursor.peek().kind == "name":
            name = cursor.next()
            result = ast.Meet(name.place, parts, attribute=name.value, negated=negated)
        elif cursor.peek().kind == "int":
            place, left, right = cursor.peek().place, self._integer(), self._integer()
            if left > right:
                raise place.error(f"no offset lies from {left} to {right}; give the lower one first")
            result = ast.Meet(opening.place, parts, left, right, negated=negated)
        cursor.expect(")")
        return result

    def _table(self) -> ast.Table:
        parts, gaps = [self._operand()], []
        while (gap := self._quantifier()) or self._element_follows():
            gaps.append(gap or (0, 0))
            parts.append(self._operand())
        return ast.Table(parts[0].place, tuple(parts), tuple(gaps))

    def _operand(self) -> ast.TokenPattern:
        if self.cursor.peek().text in ("(", "<", "</", "<<"):
            raise self.cursor.surprise('a single token pattern such as [pos="NN"]')
        token = self._token_pattern()
        if token.labels or ast.labels_used(token.condition):
            raise token.place.error("a label or a target cannot be used here")
        return replace(token, lookahead=False)

    # Patterns

    def _pattern(self) -> ast.Pattern:
        parts = self._separated(self._sequence, "|")
        return parts[0] if len(parts) == 1 else ast.Alternatives(parts[0].place, parts)

    def _sequence(self) -> ast.Pattern:
        parts = [self._repetition()]
        while self._element_follows():
            parts.append(self._repetition())
        return parts[0] if len(parts) == 1 else ast.Concatenation(parts[0].place, tuple(parts))

    def _element_follows(self) -> bool:
        token = self.cursor.peek()
        if token.kind == "name":
            return self.cursor.peek(1).text == ":"
        return token.kind in ("string", "list") or (token.kind == "sign" and token.text[0] in "([<@")

    def _repetition(self) -> ast.Pattern:
        cursor = self.cursor
        body: ast.Pattern
        if cursor.accept("("):
            body = self._nested(self._pattern)
            cursor.expect(")")
        elif cursor.peek().text in ("<", "</", "<<"):
            body = self._tag()
        else:
            body = self._token_pattern()
        place = cursor.peek().place
        if not (counts := self._quantifier()):
            return body
        if max(counts[0], counts[1] or 0) > MAX_REPETITIONS:
            raise place.error(f"a repetition counts up to {MAX_REPETITIONS:,}; for more, use * or + with 'within'")
        return ast.Repetition(place, body, *counts)

    def _quantifier(self) -> tuple[int, int | None] | None:
        cursor = self.cursor
        most: int | None
        if sign := cursor.accept(*_QUANTIFIERS):
            least, most = _QUANTIFIERS[sign.text]
        elif sign := cursor.accept("{"):
            least = most = 0 if cursor.peek().text == "," else cursor.number()
            if cursor.accept(","):
                most = None if cursor.peek().text == "}" else cursor.number()
            cursor.expect("}")
            if most is not None and most < least:
                raise sign.place.error(f"{{{least},{most}}} allows no number of repetitions")
        else:
            return None
        if second := cursor.accept("{", *_QUANTIFIERS):
            raise second.place.error("two quantifiers in a row; put the first part in parentheses")
        return least, most

    def _tag(self) -> ast.Tag | ast.Region:
        cursor = self.cursor
        opening = cursor.next().text
        closing = ">>" if opening == "<<" else ">"
        name = cursor.take("name", "the name of an s-attribute")
        any_depth = bool(cursor.accept("*"))
        test = None
        if opening != "</" and cursor.peek().text != closing:
            if cursor.peek().text not in ("=", "!=", "not", "contains", "matches") and cursor.peek().kind != "string":
                raise cursor.surprise(f"'{closing}' or a value test")
            operator, negated = self._operator() or ("=", False)
            value = ast.Attribute(name.place, "_", name.value)
            test = ast.Comparison(name.place, value, operator, self._text(), negated)
        cursor.expect(closing)
        tag = ast.Tag(name.place, name.value, opening == "</", test, any_depth)
        return ast.Region(name.place, tag) if opening == "<<" else tag

    def _token_pattern(self) -> ast.TokenPattern:
        cursor = self.cursor
        place = cursor.peek().place
        labels = []
        if mark := cursor.accept("@", "@0", "@1"):
            labels.append("keyword" if mark.text == "@1" else "target")
        if cursor.peek().kind == "name" and cursor.peek(1).text == ":":
            label = cursor.next()
            if label.value in ("_", "match", "matchend"):
                raise label.place.error(f"'{label.value}' is built in and cannot be a label")
            labels.append(label.value)
            cursor.next()
        lookahead = cursor.peek().text.startswith("[:")
        condition: ast.Expression | None = None
        if cursor.peek().kind in ("string", "list"):
            attribute = ast.Name(place, self._definitions.default_attribute)
            condition = ast.Comparison(place, attribute, "=", self._value())
        elif cursor.accept("[", "[:"):
            closing = ":]" if lookahead else "]"
            if cursor.peek().text != closing:
                self._in_token = True
                condition = self._condition()
                self._in_token = False
            cursor.expect(closing)
        elif not cursor.accept("[::]"):
            raise cursor.surprise('a token pattern such as [pos="NN"] or "Haus"' + ("" if labels else ", or a tag"))
        self.labels.update(labels)
        unset, self._unset = tuple(self._unset), []
        if unset and condition:
            condition = _without_undef(condition)
        return ast.TokenPattern(place, condition, tuple(labels), lookahead, unset)

    # Conditions

    def _condition(self) -> ast.Expression:
        result = self._either()
        while arrow := self.cursor.accept("->"):
            result = ast.Logic(arrow.place, "|", (ast.Logic(arrow.place, "!", (result,)), self._either()))
        if ast.height(result) > MAX_NESTING:
            raise result.place.error(f"the query is nested more than {MAX_NESTING} deep")
        return result

    def _either(self) -> ast.Expression:
        parts = self._separated(self._both, "|")
        return parts[0] if len(parts) == 1 else ast.Logic(parts[0].place, "|", parts)

    def _both(self) -> ast.Expression:
        parts = self._separated(self._simple_condition, "&")
        return parts[0] if len(parts) == 1 else ast.Logic(parts[0].place, "&", parts)

    def _simple_condition(self) -> ast.Expression:
        if sign := self.cursor.accept("!"):
            return ast.Logic(sign.place, "!", (self._nested(self._simple_condition),))
        if self.cursor.accept("("):
            inner = self._nested(self._condition)
            self.cursor.expect(")")
            return inner
        left = self._value()
        if operator := self._operator():
            return ast.Comparison(left.place, left, operator[0], self._value(), operator[1])
        return left

    def _operator(self) -> tuple[str, bool] | None:
        cursor = self.cursor
        if cursor.accept("not"):
            if token := cursor.accept("contains", "matches"):
                return token.text, True
            raise cursor.surprise("'contains' or 'matches'")
        if cursor.accept("!="):
            return "=", True
        token = cursor.accept("=", "<", ">", "<=", ">=", "contains", "matches")
        return (token.text, False) if token else None

    def _value(self) -> ast.Expression:
        cursor = self.cursor
        token = cursor.peek()
        if token.kind == "string":
            return self._text()
        if token.kind == "int":
            return ast.Number(token.place, self._integer())
        if token.text == "~":
            raise token.place.error(_UNDEF, UnsupportedError)
        if token.kind == "list":
            return ast.Words(token.place, self._definitions.word_list(cursor.next()))
        name = cursor.take("name", "an attribute, a label, a number or a quoted string").value
        if cursor.accept("("):
            return self._call(token)
        is_label = name in self.labels or (name == "_" and self._in_token)
        if not cursor.accept("."):
            return ast.Position(token.place, name) if is_label else ast.Name(token.place, name)
        if not is_label:
            raise token.place.error(f"{unknown('label', name, self.labels)} A label is set before it is used")
        return ast.Attribute(token.place, name, cursor.take("name", "an attribute").value)

    def _call(self, function: Token) -> ast.Expression:
        cursor = self.cursor
        if function.value == "RE":
            items = self._definitions.word_list(cursor.take("list", "a word list"))
            cursor.expect(")")
            return ast.Text(function.place, "|".join(sorted(items)) or "(?!)", self._flags())
        if function.value == "ignore" and self._in_token and cursor.accept("~"):
            label = cursor.take("name", "a label")
            if label.value not in self.labels - {"match"}:
                raise label.place.error(unknown("label", label.value, self.labels - {"match"}))
            cursor.expect(")")
            self._unset.append(label.value)
            return ast.Call(function.place, _UNSETS, (ast.Position(label.place, label.value),))
        arguments = self._nested(lambda: self._separated(self._value, ","))
        cursor.expect(")")
        return ast.Call(function.place, function.value, arguments)

    def _integer(self) -> int:
        token = self.cursor.take("int", "a number")
        if len(token.text) > 18:
            raise token.place.error(f"the number {token.text} is too large")
        return int(token.text)

    def _text(self) -> ast.Text:
        token = self.cursor.take("string", "a quoted string")
        flags = self._flags()
        if "l" not in flags and repeats_too_much(token.value):
            raise token.place.error(f"bad regular expression: it repeats a part more than {MAX_COPIES:,} times")
        return ast.Text(token.place, token.value, flags)

    def _flags(self) -> str:
        if self.cursor.peek().kind != "flags":
            return ""
        token = self.cursor.next()
        if not set(token.value) <= set("cdl"):
            raise token.place.error(f"unknown flag in '{token.text}'; use %c, %d or %l")
        return token.value


def _without_undef(condition: ast.Expression) -> ast.Expression | None:
    """The labels are unset once the token has matched, so nothing may depend on its happening earlier."""
    rest: list[ast.Expression] = []
    unset: set[str] = set()
    for part in ast.conjuncts(condition):
        if isinstance(part, ast.Call) and part.function == _UNSETS:
            unset |= ast.labels_used(part)
        elif unset & ast.labels_used(part) or any(getattr(node, "function", "") == _UNSETS for node in ast.walk(part)):
            raise part.place.error(_UNDEF, UnsupportedError)
        else:
            rest.append(part)
    return ast.all_of(rest)
