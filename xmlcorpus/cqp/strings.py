"""CQP's regular expressions and flags as predicates over one string."""

import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache
from importlib import import_module

from xmlcorpus.cqp.syntax import Text
from xmlcorpus.model import featureset

Predicate = Callable[[str], object]

# `re` is three to five times as fast as `regex`, but lacks or misreads these parts of PCRE.
_BEYOND_RE = re.compile(r"\\[pPXhRKGz]|\[[^\]]*\[|--|&&|~~|\|\||\(\?[<|a-zA-Z&0-9]")
_PCRE_ESCAPE = re.compile(r"\\Q(.*?)(?:\\E|$)|\\x\{([0-9a-fA-F]{1,6})\}|\\.", re.DOTALL)
_PLAIN_ALTERNATIVES = re.compile(r"[\w |-]*")


def without_diacritics(text: str) -> str:
    if text.isascii():
        return text
    marks_apart = unicodedata.normalize("NFD", text)
    return unicodedata.normalize("NFC", "".join(c for c in marks_apart if not unicodedata.category(c).startswith("M")))


def predicate(operator: str, pattern: Text) -> Predicate:
    """The test of `=`, `contains` or `matches` against a pattern."""
    try:
        test = _whole_match(pattern.text, pattern.flags)
    except ValueError as error:
        raise pattern.place.error(
            f'bad regular expression "{pattern.text}": {error}; put \\ before a special character, or add %l'
        ) from None
    if operator == "contains":
        return lambda value: any(map(test, featureset.members(value)))
    if operator == "matches":
        return lambda value: bool(items := featureset.members(value)) and all(map(test, items))
    return test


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
    text = _PCRE_ESCAPE.sub(_python_escape, text)
    module = import_module("regex" if _BEYOND_RE.search(text) else "re")
    try:
        whole: Predicate = module.compile(text, module.IGNORECASE if "c" in flags else 0).fullmatch
    except Exception as error:  # Besides their own, both raise OverflowError, RecursionError, KeyError and more.
        raise ValueError(str(error)) from None
    return whole


def _python_escape(found: re.Match[str]) -> str:
    if found[1] is not None:
        return re.escape(found[1])
    return re.escape(chr(int(found[2], 16))) if found[2] else found[0]
