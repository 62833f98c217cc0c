"""The grammar of queries, by recursive descent.

query       [(?strategy)] pattern [:: condition] [within scope] [cut n] [expand [left|right] to scope]
pattern     sequence { "|" sequence }
sequence    ( ( "(" pattern ")" | tag | [@] [label:] token ) [quantifier] )+
token       "[" [condition] "]" | "[:" [condition] ":]" | string | $list
condition   or { "->" or }
or, and     and { "|" and };  not { "&" not }
not         "!" not | "(" condition ")" | value [operator value]
"""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from xmlcorpus.cqp import syntax as ast
from xmlcorpus.cqp.definitions import Definitions
from xmlcorpus.cqp.scanner import Cursor, Place, Token, scan
from xmlcorpus.model.errors import UnsupportedError, unknown

MAX_NESTING = 60

_QUANTIFIERS = {"?": (0, 1), "*": (0, None), "+": (1, None)}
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

    def query(self) -> ast.Query:
        cursor = self.cursor
        strategy = None
        if cursor.peek().text == "(" and cursor.peek(1).text == "?":
            cursor.next(), cursor.next()
            strategy = self.strategy()
            cursor.expect(")")
        if cursor.peek().text in ("MU", "TAB"):
            raise cursor.peek().place.error(f"{cursor.peek().text} queries are not supported", UnsupportedError)
        pattern = self._pattern()
        constraint = self.constraint() if cursor.accept("::") else None
        within = None
        if cursor.accept("within"):
            cursor.accept("left", "right")
            within = self._scope()
        cut = cursor.number() if cursor.accept("cut") else None
        if mark := cursor.accept("!"):
            raise mark.place.error("subqueries are not supported", UnsupportedError)
        if not cursor.accept("expand"):
            return ast.Query(pattern, constraint, strategy, within, cut)
        side = cursor.accept("left", "right")
        cursor.expect("to")
        sides = (side.text,) if side else ("left", "right")
        return ast.Query(pattern, constraint, strategy, within, cut, self._scope(), sides)

    def strategy(self) -> str:
        token = self.cursor.next()
        if token.value.lower() not in ast.STRATEGIES:
            raise token.place.error(unknown("matching strategy", token.value, ast.STRATEGIES))
        return token.value.lower()

    def constraint(self) -> ast.Expression:
        """A condition on a whole match."""
        self.labels.add("matchend")
        return self._condition()

    def _scope(self) -> ast.Scope:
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
        least: int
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
            return body
        if second := cursor.accept("{", *_QUANTIFIERS):
            raise second.place.error("two quantifiers in a row; put the first part in parentheses")
        return ast.Repetition(sign.place, body, least, most)

    def _tag(self) -> ast.Tag:
        cursor = self.cursor
        opening = cursor.next()
        name = cursor.take("name", "the name of an s-attribute")
        if opening.text == "<<":
            message = f"<<{name.value}>> is not supported; write <{name.value}> []+ </{name.value}>"
            raise opening.place.error(message, UnsupportedError)
        test = None
        if opening.text == "<" and cursor.peek().text != ">":
            if cursor.peek().text not in ("=", "!=", "not", "contains", "matches") and cursor.peek().kind != "string":
                raise cursor.surprise("'>' or a value test")
            operator, negated = self._operator() or ("=", False)
            value = ast.Attribute(name.place, "_", name.value)
            test = ast.Comparison(name.place, value, operator, self._text(), negated)
        cursor.expect(">")
        return ast.Tag(name.place, name.value, opening.text == "</", test)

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
            condition = ast.Comparison(place, ast.Name(place, "word"), "=", self._value())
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
        return ast.TokenPattern(place, condition, tuple(labels), lookahead)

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
            if len(token.text) > 18:
                raise token.place.error(f"the number {token.text} is too large")
            return ast.Number(token.place, int(cursor.next().text))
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
        arguments = self._nested(lambda: self._separated(self._value, ","))
        cursor.expect(")")
        return ast.Call(function.place, function.value, arguments)

    def _text(self) -> ast.Text:
        token = self.cursor.take("string", "a quoted string")
        return ast.Text(token.place, token.value, self._flags())

    def _flags(self) -> str:
        if self.cursor.peek().kind != "flags":
            return ""
        token = self.cursor.next()
        if not set(token.value) <= set("cdl"):
            raise token.place.error(f"unknown flag in '{token.text}'; use %c, %d or %l")
        return token.value
