"""CQP's regular expressions and flags as predicates over one string."""

import re
import time
import unicodedata
from collections.abc import Callable, Collection
from functools import lru_cache, partial
from importlib import import_module
from typing import NamedTuple

from xmlcorpus.cqp.syntax import Text, Words
from xmlcorpus.model import featureset
from xmlcorpus.model.watch import pulse

Predicate = Callable[[str], object]

# `re` is three to five times as fast as `regex`, but lacks or misreads these parts of PCRE.
_BEYOND_RE = re.compile(r"\\[pPXhRKGz]|\[[^\]]*\[|--|&&|~~|\|\||\(\?[<|a-zA-Z&0-9]")
_PCRE_ESCAPE = re.compile(
    r"""
      \\Q (?P<quoted>.*?) (?:\\E|$)
    | \\x\{ (?P<code>[0-9a-fA-F]{1,6}) \}
    | (?P<reference> \\g[0-9]+ | \\[gk]\{\w+\} | \\k<\w+> )
    | \\[pP]\{ | \\.
    | (?P<brace> \{ (?! [0-9]+,?[0-9]*\} | ,[0-9]+\} ) )
    """,
    re.DOTALL | re.VERBOSE,
)
_PLAIN_ALTERNATIVES = re.compile(r"[\w |-]*")
# A repeated group, or many repetitions in a row, can take for ever on one value. Only `regex` can be told to give up.
_MAY_BACKTRACK = re.compile(r"\)[*+{]|(?:[*+?}][^|*+?}]*){5}")
MAX_SECONDS = 0.5


class _Unmarked(dict[int, str]):
    def __missing__(self, code: int) -> str:
        marks_apart = unicodedata.normalize("NFD", chr(code))
        self[code] = "".join(c for c in marks_apart if not unicodedata.category(c).startswith("M"))
        return self[code]


_UNMARKED = _Unmarked()


def without_diacritics(text: str) -> str:
    return text if text.isascii() else unicodedata.normalize("NFC", text.translate(_UNMARKED))


def predicate(operator: str, pattern: Text) -> Predicate:
    """The test of `=`, `contains` or `matches` against a pattern."""
    try:
        test = _whole_match(pattern.text, pattern.flags)
        if "l" not in pattern.flags and _MAY_BACKTRACK.search(pattern.text):
            test = _patient(test, pattern)
    except ValueError as error:
        raise pattern.place.error(
            f'bad regular expression "{pattern.text}": {error}; put \\ before a special character, or add %l'
        ) from None
    if operator == "contains":
        return lambda value: any(map(test, featureset.members(value)))
    if operator == "matches":
        return lambda value: bool(items := featureset.members(value)) and all(map(test, items))
    return test


class StringTest(NamedTuple):
    """What a comparison asks of one string."""

    operator: str
    pattern: Text | Words

    def predicate(self) -> Predicate:
        return (
            self.pattern.items.__contains__
            if isinstance(self.pattern, Words)
            else predicate(self.operator, self.pattern)
        )

    def literals(self) -> Collection[str] | None:
        """The strings that pass, if the pattern simply lists them."""
        if isinstance(self.pattern, Words):
            return self.pattern.items
        text, flags = unicodedata.normalize("NFC", self.pattern.text), self.pattern.flags
        if self.operator != "=":
            return None
        if "l" in flags:
            return [text]
        return text.split("|") if not flags and _PLAIN_ALTERNATIVES.fullmatch(text) else None


def _patient(test: Predicate, pattern: Text) -> Predicate:
    last_pulse = time.monotonic()

    def timed(value: str) -> object:
        nonlocal last_pulse
        if time.monotonic() > last_pulse + MAX_SECONDS / 10:
            pulse()
            last_pulse = time.monotonic()
        try:
            return test(value)
        except TimeoutError:
            message = f"the regular expression takes too long on '{value[:60]}'; avoid a repetition inside a repetition"
            raise pattern.place.error(message) from None

    return timed


@lru_cache(maxsize=1024)
def _whole_match(text: str, flags: str) -> Predicate:
    text = unicodedata.normalize("NFC", text)
    if "l" in flags:
        return text.__eq__
    if "d" in flags:
        test = _whole_match(without_diacritics(text), flags.replace("d", ""))
        return lambda value: test(without_diacritics(value))
    if not flags and _PLAIN_ALTERNATIVES.fullmatch(text):
        return frozenset(text.split("|")).__contains__
    may_backtrack = _MAY_BACKTRACK.search(text)
    text = _PCRE_ESCAPE.sub(_python_escape, text)
    module = import_module("regex" if may_backtrack or _BEYOND_RE.search(text) else "re")
    try:
        whole: Predicate = module.compile(text, module.IGNORECASE if "c" in flags else 0).fullmatch
    except Exception as error:  # Besides their own, both raise OverflowError, RecursionError, KeyError and more.
        raise ValueError(str(error)) from None
    return partial(whole, timeout=MAX_SECONDS) if may_backtrack else whole  # type: ignore[call-arg]


def _python_escape(found: re.Match[str]) -> str:
    match found.lastgroup:
        case "quoted":
            return re.escape(found["quoted"])
        case "code":
            return re.escape(chr(int(found["code"], 16)))
        case "reference":
            group = found[0][2:].strip("{}<>")
            return rf"(?:\{group})" if group.isdecimal() else f"(?P={group})"
        case "brace":
            return r"\{"  # `regex` would take `{e}` and its like for leave to match approximately.
    return found[0]
