"""Commands before they run: where each ends, of what kind it is, and what it is meant to change."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from difflib import get_close_matches
from itertools import pairwise

from xmlcorpus.cqp.commands.options import OPTIONS, QUERY_OPTIONS, full_name
from xmlcorpus.cqp.results.result import ANCHORS
from xmlcorpus.cqp.scanner import Place, Token, scan

SET_OPERATIONS = ("diff", "difference", "inter", "intersect", "intersection", "join", "subset", "union")
_ONLY_READING = {"cat", "count", "dump", "group", "info", "save", "show", "size", "tabulate", "help", "sleep", "unlock"}
_CHANGING = {"cut", "delete", "discard", "reduce", "set", "sort", "undump"}

Effect = tuple[str, str]
"""A kind (`result`, `corpus`, `option`, `seed`, `attribute`, `list`, `macro` or `macros`) and a name."""


class Splitter:
    """Collects lines, and gives each command as soon as its semicolon is there."""

    def __init__(self, name: str) -> None:
        self.unfinished: list[Token] = []
        self._name = name

    def feed(self, number: int, line: str) -> Iterator[list[Token]]:
        for token in scan(line, Place(self._name, number)):
            if token.text == "%" and self.unfinished and self.unfinished[0].text == "reduce":
                token = Token("sign", "%", token.place)
            if token.text != ";":
                self.unfinished.append(token)
            # An unclosed string that has swallowed its semicolon must not take the next line with it.
            if self.unfinished and (token.text == ";" or (token.unclosed and ";" in token.text)):
                command, self.unfinished = self.unfinished, []
                yield command


def separated(tokens: Iterable[Token]) -> list[list[Token]]:
    """The commands that a macro has come to."""
    commands: list[list[Token]] = [[]]
    for token in tokens:
        if token.text == ";":
            commands.append([])
        else:
            commands[-1].append(token)
    return [command for command in commands if command]


def is_assignment(tokens: Sequence[Token]) -> bool:
    return tokens[0].kind == "name" and len(tokens) > 1 and tokens[1].text == "="


def is_query(tokens: Sequence[Token]) -> bool:
    """Whether the tokens start with a pattern, or its label, rather than with a command or a name."""
    if tokens[0].kind != "name" or tokens[0].text in ("MU", "TAB"):
        return True
    return len(tokens) > 1 and tokens[1].text == ":" and not (len(tokens) > 2 and tokens[2].kind == "name")


def sets_anchor(tokens: Sequence[Token]) -> bool:
    """Whether this is `set A target …` rather than the setting of an option."""
    at = 4 if len(tokens) > 2 and tokens[2].text == ":" else 2
    return tokens[0].text == "set" and len(tokens) > at and tokens[at].text in ANCHORS


def written_files(tokens: Sequence[Token]) -> list[Token]:
    return [name for sign, name in pairwise(tokens) if sign.text in (">", ">>") and name.kind == "string"]


def effects(
    tokens: Sequence[Token], is_result: Callable[[str], bool], is_corpus: Callable[[str], bool]
) -> list[Effect]:
    """What a command may have been meant to change. It need not be valid, so this errs on the side of too much."""
    found = list(_effects(tokens, is_result))
    if tokens[0].kind == "name" and is_corpus(tokens[0].value) and not (is_assignment(tokens) or is_query(tokens)):
        found.append(("corpus", ""))
    for piece in _swallowed(tokens, is_result):
        if len(piece) > 1 or is_result(piece[0].value) or is_corpus(piece[0].value):
            found += _effects(piece, is_result)
    return found


def _swallowed(tokens: Sequence[Token], is_result: Callable[[str], bool]) -> Iterator[list[Token]]:
    """The further commands that a missing semicolon or quotation mark may have made a part of this one."""
    lines: dict[int, list[str]] = {}
    for token in tokens:
        lines.setdefault(token.place.line, []).append(token.text)
    for text in ";".join(map(" ".join, lines.values())).split(";")[1:]:
        if piece := list(scan(text, Place())):
            yield piece
    for n, token in enumerate(tokens[1:], 1):
        if token.text in ("set", "define", "def", "randomize") or is_assignment(tokens[n : n + 2]):
            yield list(tokens[n : n + 3])
        elif token.text == "store" or (token.text in _CHANGING and tokens[n + 1 :] and is_result(tokens[n + 1].value)):
            yield list(tokens[n:])


def _effects(tokens: Sequence[Token], is_result: Callable[[str], bool]) -> Iterator[Effect]:
    texts = [token.text for token in tokens]
    word, second, third, *_ = [*texts, "", ""]
    if is_assignment(tokens):
        if is_result(tokens[0].value):
            yield "result", tokens[0].value
        yield "result", "Last"
    elif is_query(tokens) or word in SET_OPERATIONS:
        yield "result", "Last"
    elif word in ("define", "def"):
        yield ("list", second[1:]) if second != "macro" else ("macros", "") if third == "<" else ("macro", third)
    elif word == "set" and not sets_anchor(tokens) and third != ":" and (full_name(second) or not is_result(second)):
        folded = {name.lower(): name for name in OPTIONS}
        near = get_close_matches(second.lower(), folded, 1, 0.8)
        meant = full_name(second) or next((folded[name] for name in near), "")
        if meant in QUERY_OPTIONS or meant == "DataDirectory":
            yield "option", meant
    elif word not in _ONLY_READING:
        if word == "randomize" or get_close_matches(word, ["randomize"], 1, 0.8):
            yield "seed", ""
        elif "as" in texts[:-1] or word == "store":
            names = [tokens[n + 1] for n, text in enumerate(texts[:-1]) if text == "as"] or tokens[1:3]
            yield from (("attribute", name.value) for name in names)
        else:
            yield from _changed_results(tokens, is_result)


def _changed_results(tokens: Sequence[Token], is_result: Callable[[str], bool]) -> Iterator[Effect]:
    word = tokens[0].text
    if word not in _CHANGING and (len(tokens) == 1 or tokens[1].text == ":" or is_result(word) or word == "source"):
        yield "corpus", ""
    # `Last` may be the very result that was named, and is the one meant if none was.
    yield "result", "Last"
    for n, token in enumerate(tokens[1:], 1):
        if token.kind == "name" and n > 2 and tokens[n - 1].text == ":":
            yield "result", f"{tokens[n - 2].value}:{token.value}"
        elif token.kind == "name" and is_result(token.value):
            yield "result", token.value
