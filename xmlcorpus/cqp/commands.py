"""Commands before they run: where each ends, of what kind it is, and what it is meant to change."""

from collections.abc import Callable, Iterator, Sequence
from difflib import get_close_matches

from xmlcorpus.cqp.scanner import Place, Token, scan

_SET_OPERATIONS = {"diff", "difference", "inter", "intersect", "intersection", "join", "subset", "union"}
_ONLY_READING = {"cat", "count", "dump", "group", "info", "save", "show", "size", "tabulate"}
UNSUPPORTED = _SET_OPERATIONS | {"count", "cut", "delete", "discard", "group", "randomize", "reduce", "save"}
UNSUPPORTED |= {"sleep", "sort", "source", "tabulate", "undump"}

# Each with its abbreviation. The first kind changes what a query finds.
_QUERY_OPTIONS = {"MatchingStrategy": "ms", "HardBoundary": "hb", "StrictRegions": "sr", "AutoSubquery": "sub"}
_QUERY_OPTIONS |= {"DefaultNonbrackAttr": "dna", "Registry": "r"}
_OPTIONS = _QUERY_OPTIONS | {"Context": "c", "LeftContext": "lc", "RightContext": "rc", "AutoShow": "as"}
_OPTIONS |= {"PrettyPrint": "pp", "ProgressBar": "pb"}

Effect = tuple[str, str]
"""A kind (`result`, `corpus`, `option`, `list`, `macro` or `macros`) and a name."""


class Splitter:
    """Collects lines, and gives each command as soon as its semicolon is there."""

    def __init__(self, name: str) -> None:
        self.unfinished: list[Token] = []
        self._name = name
        self._line = 0

    def feed(self, line: str) -> Iterator[list[Token]]:
        self._line += 1
        for token in scan(line, Place(self._name, self._line)):
            if token.text != ";":
                self.unfinished.append(token)
            # An unclosed string that has swallowed its semicolon must not take the next line with it.
            if self.unfinished and (token.text == ";" or (token.unclosed and ";" in token.text)):
                command, self.unfinished = self.unfinished, []
                yield command


def is_assignment(tokens: Sequence[Token]) -> bool:
    return tokens[0].kind == "name" and len(tokens) > 1 and tokens[1].text == "="


def is_query(tokens: Sequence[Token]) -> bool:
    """Whether the tokens start with a pattern, or its label, rather than with a command or a name."""
    if tokens[0].kind != "name" or tokens[0].text in ("MU", "TAB"):
        return True
    return len(tokens) > 1 and tokens[1].text == ":" and not (len(tokens) > 2 and tokens[2].kind == "name")


def option(name: str) -> str:
    """The full name of an option, or the empty string."""
    return next((long for long, short in _OPTIONS.items() if name.lower() in (short, long.lower())), "")


def effects(
    tokens: Sequence[Token], is_result: Callable[[str], bool], is_corpus: Callable[[str], bool]
) -> list[Effect]:
    """What a command may have been meant to change. It need not be valid, so this errs on the side of too much."""
    found = list(_effects(tokens, is_result))
    if tokens[0].kind == "name" and is_corpus(tokens[0].value) and not (is_assignment(tokens) or is_query(tokens)):
        found.append(("corpus", ""))
    for piece in _swallowed(tokens):
        if len(piece) > 1 or is_result(piece[0].value) or is_corpus(piece[0].value):
            found += _effects(piece, is_result)
    return found


def _swallowed(tokens: Sequence[Token]) -> Iterator[list[Token]]:
    """The further commands that a missing semicolon or quotation mark may have made a part of this one."""
    lines: dict[int, list[str]] = {}
    for token in tokens:
        lines.setdefault(token.place.line, []).append(token.text)
    for text in ";".join(map(" ".join, lines.values())).split(";")[1:]:
        if piece := list(scan(text, Place())):
            yield piece
    for n, token in enumerate(tokens[1:], 1):
        if token.text in ("set", "define", "def") or is_assignment(tokens[n : n + 2]):
            yield list(tokens[n : n + 3])


def _effects(tokens: Sequence[Token], is_result: Callable[[str], bool]) -> Iterator[Effect]:
    word, second, third = [token.text for token in tokens[:3]] + [""] * (3 - len(tokens[:3]))
    if is_assignment(tokens):
        if is_result(tokens[0].value):
            yield "result", tokens[0].value
        yield "result", "Last"
    elif is_query(tokens) or word in _SET_OPERATIONS:
        yield "result", "Last"
    elif word in ("define", "def"):
        yield ("list", second[1:]) if second != "macro" else ("macros", "") if third == "<" else ("macro", third)
    elif word == "set" and third not in ("target", "keyword", "match", "matchend"):
        folded = {name.lower(): name for name in _OPTIONS}
        meant = option(second) or next((folded[name] for name in get_close_matches(second.lower(), folded, 1, 0.8)), "")
        if meant in _QUERY_OPTIONS:
            yield "option", meant
    elif word not in _ONLY_READING:
        if word not in UNSUPPORTED and (len(tokens) == 1 or second == ":" or is_result(word)):
            yield "corpus", ""
        # `Last` may be the very result that was named, and is the one meant if none was.
        yield "result", "Last"
        yield from (("result", token.value) for token in tokens[1:] if token.kind == "name" and is_result(token.value))
