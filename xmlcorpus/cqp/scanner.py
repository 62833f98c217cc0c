"""CQP text to tokens, each of which knows where it was written."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from xmlcorpus.model.errors import QueryError


class Place(NamedTuple):
    path: str | None = None
    line: int = 1
    column: int = 1

    def error(self, message: str, kind: type[QueryError] = QueryError) -> QueryError:
        return kind(message, self.path or "<query>", self.line, self.column)


@dataclass(frozen=True)
class Token:
    """`kind` is `name`, `string`, `int`, `list`, `flags`, `macro`, `sign`, `bad` or `end`; `text` is as written."""

    kind: str
    text: str
    place: Place

    @property
    def value(self) -> str:
        """The text without its quotes or its leading `$`, `%` or `/`."""
        if self.kind == "string":
            quote = self.text[0]
            return re.sub(rf"\\.|{quote}{quote}", lambda m: quote if m[0][1] == quote else m[0], self.text[1:-1])
        return self.text[1:] if self.kind in ("list", "flags", "macro") else self.text.strip("`")

    @property
    def unclosed(self) -> bool:
        """Whether this is a string that runs to the end of its line."""
        return self.kind == "bad" and self.text[0] in "\"'"

    def describe(self) -> str:
        return "the end of the command" if self.kind == "end" or self.text == ";" else f"'{self.text}'"


_NO_TEXT = re.compile("[\0\ud800-\udfff]")
NAME = r"[A-Za-z_](?:\w|-(?!>|=))*"
_TOKEN = re.compile(
    rf"""
      (?P<skip>   \s+ | \#.* )
    | (?P<string> "(?:[^"\\\n]|\\.|"")*" | '(?:[^'\\\n]|\\.|'')*' )
    | (?P<name>   {NAME} | `{NAME}` )
    | (?P<int>    [-+]?[0-9]+ )
    | (?P<list>   \${NAME} )
    | (?P<flags>  %[a-z]+ )
    | (?P<macro>  /{NAME}(?=\s*[\[(]) )
    | (?P<sign>   \[::\] | \[: | :\] | :: | </ | << | >> | != | <= | >= | -> | \+= | -= | \.\. | @[01]?
                | [\[\](){{}}<>|&!=?*+,;:.~-] )
    | (?P<bad>    ["'].* | . )
    """,
    re.VERBOSE,
)


def scan(text: str, origin: Place, places: Sequence[Place] | None = None) -> Iterator[Token]:
    """The tokens of a text that starts at `origin`, or whose characters come from `places`."""
    line, line_start = origin.line, 1 - origin.column
    for found in _TOKEN.finditer(text):
        if found.lastgroup != "skip":
            place = places[found.start()] if places else Place(origin.path, line, found.start() - line_start + 1)
            yield Token(str(found.lastgroup), found[0], place)
        elif "\n" in found[0]:
            line += found[0].count("\n")
            line_start = found.start() + found[0].rindex("\n") + 1


def quoted(value: str) -> str:
    """A CQP string that matches just this value."""
    return '"' + re.sub(r'([\\.^$*+?{}\[\]|()"])', r"\\\1", value) + '"'


class Cursor:
    """A parser's position in a list of tokens."""

    def __init__(self, tokens: Sequence[Token], origin: Place) -> None:
        last = tokens[-1].place._replace(column=tokens[-1].place.column + len(tokens[-1].text)) if tokens else origin
        self._tokens = [*tokens, Token("end", "", last)]
        self._at = 0

    def peek(self, ahead: int = 0) -> Token:
        token = self._tokens[min(self._at + ahead, len(self._tokens) - 1)]
        if token.kind == "bad":
            raise token.place.error("this string is not closed" if token.unclosed else f"unknown symbol {token.text!r}")
        if token.kind == "string" and (found := _NO_TEXT.search(token.text)):
            raise token.place.error(f"this string holds {found[0]!r}, which is not a character of UTF-8 text")
        return token

    def next(self) -> Token:
        token = self.peek()
        self._at += 1
        return token

    def accept(self, *texts: str) -> Token | None:
        """Take the next token if it is one of these signs or words."""
        return self.next() if self.peek().text in texts else None

    def expect(self, text: str) -> Token:
        if token := self.accept(text):
            return token
        raise self.surprise(f"'{text}'")

    def take(self, kind: str, what: str) -> Token:
        if self.peek().kind == kind:
            return self.next()
        raise self.surprise(what)

    def number(self, most: int = 2**31 - 1) -> int:
        token = self.take("int", "a number")
        if len(token.text) > 18 or not 0 <= int(token.text) <= most:
            raise token.place.error(f"expected a number from 0 to {most}, found {token.text}")
        return int(token.text)

    def surprise(self, expected: str) -> QueryError:
        return self.peek().place.error(f"expected {expected}, found {self.peek().describe()}")

    def at_end(self) -> bool:
        return self.peek().kind == "end"

    def finish(self) -> None:
        self.accept(";")
        if not self.at_end():
            raise self.surprise("the end of the command")
