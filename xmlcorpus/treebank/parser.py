"""The text of a query to its syntax tree, with the conditions in an order that does not depend on the text.

query     = all {"|" all}
all       = one {"&" one}
one       = "(" query ")" | "!" "(" query ")" | test | relation
test      = NAME "(" VARIABLE ")" ["!" | "not"] ("=" | "contains" | "matches") (VALUE | NAME "(" VARIABLE ")")
relation  = VARIABLE ["!"] (">" [LABEL] | ">~" [LABEL] | ">>" | ".." | "." | "$") VARIABLE
"""

import re
import unicodedata
from collections.abc import Callable
from typing import NoReturn

from xmlcorpus.model.errors import QueryError
from xmlcorpus.treebank.syntax import RELATIONS, And, Condition, Not, Or, Query, Relation, Same, Test, variables_of

MAX_LENGTH = 20_000
MAX_DEPTH = 30
MAX_VARIABLES = 30

_SPACE = re.compile(r"\s*")
_NAME = re.compile(r"[^\W\d][\w:.-]*")
_VARIABLE = re.compile(r"[0-9]{1,9}(?![0-9])")
_CALL = re.compile(r"([^\W\d][\w:.-]*)\s*\(\s*([0-9]{1,9})\s*\)")
_OPERATOR = re.compile(r"(!|not\b)?\s*(=|contains\b|matches\b)")
_BARE = re.compile(r"""\$\(|[^\s&|()"'„“‚‘/=][^\s&|()]*""")
_LABEL = re.compile(r"[^\W\d][\w-]*(?=\s+[0-9])|[^\W\d]+(?:-[^\W\d]+)*|--?")
_QUOTED = re.compile(r""""((?:[^"\\]|\\.)*)"|'((?:[^'\\]|\\.)*)'""", re.DOTALL)
_PATTERN = re.compile(r"/((?:[^/\\]|\\.)*)/([^\W\d]*)", re.DOTALL)


def parse_query(text: str) -> Query:
    text = unicodedata.normalize("NFC", text.removeprefix("\ufeff"))
    if len(text) > MAX_LENGTH:
        raise QueryError(f"the query has more than {MAX_LENGTH:,} characters; shorten it", "<query>")
    parser = _Parser(text)
    condition = parser.query()
    variables = _own(condition)
    return Query(_scoped(condition, variables), _ascending(variables))


def error_at(text: str, column: int, message: str) -> QueryError:
    """An error at an offset into the query, shown under the line that has it."""
    text = unicodedata.normalize("NFC", text.removeprefix("\ufeff"))
    start = text.rfind("\n", 0, column) + 1
    line = re.sub("[\t\ud800-\udfff]", " ", text[start:].partition("\n")[0])
    skipped = max(0, column - start - 60)
    shown = f"  {line[skipped : skipped + 100]}\n  {' ' * (column - start - skipped)}^"
    return QueryError(f"{message}\n{shown}", "<query>", text.count("\n", 0, column) + 1, column - start + 1)


class _Group(Not):
    """`!( … )`, before its own variables are known."""


class _Parser:
    def __init__(self, text: str) -> None:
        self._text, self._at, self._depth = text, 0, 0
        self._variables: set[str] = set()

    def _fail(self, message: str, at: int | None = None) -> NoReturn:
        raise error_at(self._text, self._at if at is None else at, message)

    def _expected(self, what: str) -> NoReturn:
        rest = self._text[self._at :].split()
        self._fail(f"expected {what}, " + (f"not {rest[0][:20]!r}" if rest else "but the query ends"))

    def _take(self, what: re.Pattern[str] | str) -> re.Match[str] | None:
        """Blanks are skipped, whether or not it is found."""
        self._at = _SPACE.match(self._text, self._at).end()  # type: ignore[union-attr]
        found = (re.compile(re.escape(what)) if isinstance(what, str) else what).match(self._text, self._at)
        if found:
            self._at = found.end()
        return found

    def query(self) -> Condition:
        if bad := re.search("[\0\ud800-\udfff]", self._text):
            self._fail("this character is not valid text; is the query in UTF-8?", bad.start())
        condition = self._any()
        if self._at < len(self._text):
            self._fail("this ) closes no bracket") if self._text[self._at] == ")" else self._expected("& or |")
        return condition

    def _any(self) -> Condition:
        return self._series("|", Or, lambda: self._series("&", And, self._one))

    def _series(self, sign: str, kind: type[And | Or], part: Callable[[], Condition]) -> Condition:
        parts = [part()]
        while self._take(sign):
            parts.append(part())
        return kind(tuple(parts)) if len(parts) > 1 else parts[0]

    def _one(self) -> Condition:
        if self._take("!"):
            if not (opening := self._take("(")):
                self._expected("( after !; a single condition is negated as cat(1)!=NP or 1!>2")
            return _Group(self._group(opening.start()))
        if opening := self._take("("):
            return self._group(opening.start())
        if name := self._take(_NAME):
            return self._test(name[0], name.start())
        if not self._text[self._at : self._at + 1].isdigit():
            self._expected("a condition such as cat(1)=NP or 1>2")
        return self._relation()

    def _group(self, start: int) -> Condition:
        self._depth += 1
        if self._depth > MAX_DEPTH:
            self._fail(f"brackets are nested more than {MAX_DEPTH} deep", start)
        condition = self._any()
        if not self._take(")"):
            self._fail("this ( is not closed", start) if self._at == len(self._text) else self._expected("&, | or )")
        self._depth -= 1
        return condition

    def _variable(self) -> str:
        found = self._take(_VARIABLE) or self._expected("a variable, which is a number")
        return self._known(found[0], found.start())

    def _known(self, digits: str, at: int) -> str:
        self._variables.add(name := str(int(digits)))
        if len(self._variables) > MAX_VARIABLES:
            self._fail(f"the query has more than {MAX_VARIABLES} variables", at)
        return name

    def _test(self, attribute: str, start: int) -> Condition:
        if not self._take("("):
            self._expected(f"( and a variable, as in {attribute}(1)")
        variable = self._variable()
        if not self._take(")"):
            self._expected(")")
        negated, operator = (self._take(_OPERATOR) or self._expected("=, !=, contains or matches")).groups()
        test: Condition
        if operator == "=" and (call := self._take(_CALL)):
            test = Same(variable, attribute, self._known(call[2], call.start(2)), call[1], start, call.start())
        elif found := self._take(_PATTERN):
            if found[2] not in ("", "i"):
                self._fail(f"'{found[2]}' is no flag; the only one is i, to ignore case", found.start(2))
            test = Test(variable, attribute, operator, found[1], found[2], start, found.start())
        else:
            at = self._at
            test = Test(variable, attribute, operator, self._value(_BARE), None, start, at)
        return Not(test) if negated else test

    def _value(self, bare: re.Pattern[str]) -> str:
        if quoted := self._take(_QUOTED):
            return re.sub(r"""\\([\\"'])""", r"\1", quoted[1] or quoted[2] or "")
        if (sign := self._text[self._at : self._at + 1]) and sign in "\"'/":
            other = "'\"'" if sign == '"' else f'"{sign}"'
            self._fail(f"this {sign} is not closed; the sign itself is written {other}")
        return (self._take(bare) or self._expected('a value such as NP, "z. B." or /N.*/'))[0]

    def _relation(self) -> Condition:
        left = self._variable()
        negated = self._take("!")
        symbol = next((symbol for symbol in RELATIONS if self._take(symbol)), None)
        if symbol is None:
            self._expected(f"one of {' '.join(RELATIONS)}")
        label, at = None, self._at
        if symbol in (">", ">~") and (found := self._take(re.compile(r"""(?=[^\W\d]|["'-])"""))):
            label, at = self._value(_LABEL), found.start()
        relation = Relation(left, symbol, self._variable(), label, at)
        return Not(relation) if negated else relation


def _own(condition: Condition) -> set[str]:
    """The variables that occur outside any `!( … )`."""
    if isinstance(condition, _Group):
        return set()
    if isinstance(condition, Not):
        return _own(condition.body)
    if isinstance(condition, And | Or):
        return set().union(*map(_own, condition.parts))
    return set(variables_of(condition))


def _ascending(variables: set[str]) -> tuple[str, ...]:
    return tuple(sorted(variables, key=int))


def _scoped(condition: Condition, outer: set[str]) -> Condition:
    if isinstance(condition, _Group):
        local = _own(condition.body) - outer
        return Not(_scoped(condition.body, outer | local), _ascending(local))
    if isinstance(condition, And | Or):
        parts: set[Condition] = set()
        for part in (_scoped(part, outer) for part in condition.parts):
            parts.update(part.parts if isinstance(part, And | Or) and type(part) is type(condition) else [part])
        return type(condition)(tuple(sorted(parts, key=repr))) if len(parts) > 1 else parts.pop()
    return condition
