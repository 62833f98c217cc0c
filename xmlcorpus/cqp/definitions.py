"""Word lists and macros."""

import os
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path

from xmlcorpus.cqp.scanner import NAME, Cursor, Place, Token, scan
from xmlcorpus.model.errors import UnsupportedError, unknown

MAX_ARGUMENTS = 10
MAX_DEPTH = 50
MAX_CHARACTERS = 200_000

_HEADER = re.compile(rf"\s*MACRO\s+({NAME})\s*\(\s*([0-9]{{1,9}}|\$0=[^()]*)\s*\)\s*(?:#.*)?")
_IMPORT = re.compile(r"\s*IMPORT\s+(\S.*?)\s*(?:\s#.*)?")
_ARGUMENT = re.compile(r"\$([0-9])")
_PIECE = re.compile(r"\$[0-9]|(?<!\\)\$\$(?![0-9])|.", re.DOTALL)


@dataclass(frozen=True)
class Macro:
    body: str
    origin: Place | None = None

    def length(self, arguments: Sequence[Token]) -> int:
        """At least the number of characters that a call comes to."""
        lengths = {str(n): len(argument.text) for n, argument in enumerate(arguments)}
        return len(self.body) + sum(lengths.get(n, 0) for n in _ARGUMENT.findall(self.body))

    def check(self, count: int, place: Place) -> None:
        """A `$1` that no argument replaces would, in a string, be a regular expression that finds nothing."""
        # Marked first and looked for in the tokens, so that comments may say what they like.
        marked = _ARGUMENT.sub(lambda found: found[0] if int(found[1]) < count else "\0" + found[1], self.body)
        for token in scan(marked, self.origin or place):
            if "\0" in token.text:
                known = f"its last is ${count - 1}" if count else "it has none"
                message = f"the macro uses an argument that it lacks ({known}); write a dollar sign as [$]"
                raise (token.place if self.origin else place).error(message)

    def tokens(self, arguments: Sequence[Token], call: Place, unique: str) -> list[Token]:
        """Replacement is textual. Each character keeps its source, so that an error points at what was written.

        `unique` stands for `$$`, with which a macro gives each of its calls labels of their own.
        """
        text: list[str] = []
        places: list[Place] = []
        place = self.origin or call
        for piece in _PIECE.findall(self.body):
            if piece == "$$":
                text.append(unique)
                places += [place] * len(unique)
            elif len(piece) == 2 and int(piece[1]) < len(arguments):
                argument = arguments[int(piece[1])]
                inserted = argument.value if argument.kind == "string" else argument.text
                text.append(inserted)
                places += [argument.place] * len(inserted)
            else:
                text.append(piece)
                places += [place] * len(piece)
            if self.origin and piece == "\n":
                place = Place(place.path, place.line + 1, 1)
            elif self.origin:
                place = Place(place.path, place.line, place.column + len(piece))
        return list(scan("".join(text), call, places))


@lru_cache(maxsize=256)
def _tokens_of_any_call(macro: Macro, arguments: tuple[Token, ...]) -> list[Token]:
    return macro.tokens(arguments, Place(), "")


def _built_in_macros() -> dict[tuple[str, int], Macro]:
    macros = {("region", 1): Macro("(<$0> []* </$0>)"), ("region", 2): Macro("(<$0> $1:[] []* </$0>)")}
    macros["in_region", 2] = Macro("(<$0> []* ($1) []* </$0>)")
    macros["in_region", 3] = Macro("(<$0> []* (($1) []* ($2) | ($2) []* ($1)) []* </$0>)")
    macros["codist", 2] = Macro("/codist[word, '$0', $1]")
    macros["codist", 3] = Macro("_Codist = [$0 = '$1']; group _Codist match $2 group by match $0; discard _Codist")
    for count in range(1, MAX_ARGUMENTS + 1):
        macros["undef", count] = Macro(f"({' & '.join(f'ignore(~${n})' for n in range(count))})")
    for count in range(2, MAX_ARGUMENTS + 1):
        opened = "".join(f"unify(${n}.$0, " for n in range(1, count - 1))
        macros["unify", count] = Macro(f"{opened}${count - 1}.$0{')' * (count - 2)}")
    return macros


@dataclass
class Definitions:
    """What a query can name. A macro is known by its name and its number of arguments."""

    lists: dict[str, frozenset[str]] = field(default_factory=dict)
    macros: dict[tuple[str, int], Macro] = field(default_factory=_built_in_macros)
    default_attribute: str = "word"
    """What a string or a list without brackets is compared with."""

    def word_list(self, token: Token) -> frozenset[str]:
        if token.value not in self.lists:
            raise token.place.error(unknown("word list", token.text, (f"${name}" for name in self.lists)))
        return self.lists[token.value]

    def define_macro(self, name: str, count: int, macro: Macro, place: Place) -> None:
        if not 0 <= count <= MAX_ARGUMENTS:
            raise place.error(f"a macro takes 0 to {MAX_ARGUMENTS} arguments, not {count}")
        macro.check(count, place)
        self.macros[name, count] = macro

    def read_macros(self, text: str, path: str, read: Callable[[str], str] | None = None) -> None:
        """Define the macros of a file: each from a line `MACRO name(n)` to a line `;`. `IMPORT file` needs `read`."""
        self._read_macros(text, [path], read)

    def _read_macros(self, text: str, paths: list[str], read: Callable[[str], str] | None) -> None:
        path = paths[-1]
        lines = enumerate(text.split("\n"), 1)
        for number, line in lines:
            place = Place(path, number)
            if header := _HEADER.fullmatch(line):
                count = int(header[2]) if header[2].isdigit() else header[2].count("=")
                body = "\n".join(_until_semicolon(lines, place))
                self.define_macro(header[1], count, Macro(body, Place(path, number + 1)), place)
            elif imported := _IMPORT.fullmatch(line):
                if read is None:
                    raise place.error("IMPORT is not supported here", UnsupportedError)
                # CQP looks only in the working directory.
                places = (imported[1], str(Path(path).parent / imported[1]))
                other = next(filter(os.path.isfile, places), None)
                if other is None:
                    raise place.error(f"there is no file '{imported[1]}' in the working directory or beside this one")
                if os.path.realpath(other) in map(os.path.realpath, paths):
                    raise place.error(f"'{other}' imports itself")
                self._read_macros(read(other), [*paths, other], read)
            elif line.strip() and not line.lstrip().startswith("#"):
                raise place.error(f"expected 'MACRO name(number of arguments)', found '{line.strip()}'")

    def expand(self, tokens: Sequence[Token]) -> list[Token]:
        """Replace every macro call by its body."""
        result: list[Token] = []
        characters = calls = 0
        cursors = [Cursor(tokens, Place())]
        while cursors:
            token = cursors[-1].next()
            if token.kind == "end":
                cursors.pop()
            elif token.kind != "macro":
                result.append(token)
            elif len(cursors) > MAX_DEPTH:
                raise token.place.error(f"macros are nested more than {MAX_DEPTH} deep; does {token.text} call itself?")
            else:
                arguments = _arguments(cursors[-1])
                macro = self._macro(token, len(arguments))
                characters += macro.length(arguments)
                if characters > MAX_CHARACTERS:
                    raise token.place.error(f"{token.text} makes the query longer than {MAX_CHARACTERS:,} characters")
                calls += 1
                if macro.origin and "$$" not in macro.body:
                    body = _tokens_of_any_call(macro, tuple(arguments))
                else:
                    body = macro.tokens(arguments, token.place, f"_call{calls}_")
                cursors.append(Cursor(body, token.place))
        return result

    def _macro(self, call: Token, count: int) -> Macro:
        if (call.value, count) in self.macros:
            return self.macros[call.value, count]
        if counts := sorted(n for name, n in self.macros if name == call.value):
            raise call.place.error(f"{call.text} takes {' or '.join(map(str, counts))} arguments, not {count}")
        raise call.place.error(unknown("macro", call.value, {name for name, _ in self.macros}))


def list_items(lines: Iterable[str]) -> frozenset[str]:
    """The entries of a word-list file, one to a line."""
    return frozenset(unicodedata.normalize("NFC", item) for item in map(str.strip, lines) if item)


def _until_semicolon(lines: Iterator[tuple[int, str]], header: Place) -> Iterator[str]:
    for _, line in lines:
        if line.strip() == ";":
            return
        if _HEADER.fullmatch(line):
            break
        yield line
    raise header.error("this macro is not closed; end it with a line that holds only ';'")


def _arguments(cursor: Cursor) -> list[Token]:
    closing = "]" if cursor.next().text == "[" else ")"
    arguments: list[Token] = []
    while not cursor.accept(closing):
        if arguments and not cursor.accept(","):
            raise cursor.surprise(f"',' or '{closing}'")
        if cursor.peek().kind not in ("name", "string", "int"):
            raise cursor.surprise("a macro argument (a name, a number or a quoted string)")
        arguments.append(cursor.next())
    return arguments
