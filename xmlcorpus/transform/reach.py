"""Finds the step with which an XPath would leave its sentence, where it is shown no other."""

import re
from enum import Enum, auto

_PIECE = re.compile(
    r"(?P<value>''|[$@][\w:*.-]+|\d[\d.]*|(?!node\s*\()[^\W\d][\w.-]*(?::[\w.-]+)?(?=\s*\())"
    r"|(?:(?P<axis>[a-z-]+)\s*::\s*)?(?P<test>node\s*\(\s*\)|[^\W\d][\w.-]*|\*|\.\.?)|\S"
)
_ABOVE = ("corpus", "text", "div", "p")
_UPWARDS = ("parent", "ancestor", "ancestor-or-self")


class _Level(Enum):
    INSIDE = auto()
    SENTENCE = auto()
    ON_THE_WAY = auto()
    """Above the sentence, on a path down to it."""
    ABOVE = auto()
    """Above the sentence, and looked at for its own sake."""


def leaving_step(code: str, *, starts_at_sentence: bool) -> str:
    """`code` is an expression without its literals. Empty if no step is known to leave."""
    context = level = _Level.SENTENCE if starts_at_sentence else _Level.INSIDE
    outer: list[tuple[_Level, _Level | None]] = []
    has_operand, last = False, ""
    for piece in _PIECE.finditer(code):
        text, axis, test = piece[0], piece["axis"], piece["test"]
        # After an operand, a name or star is an operator.
        is_step = bool(test) and not has_operand
        if is_step:
            axis = axis or {".": "self", "..": "parent"}.get(test, "child")
            if _leaves(axis, level):
                return text
            level = _after(axis, test, level)
        elif text == "[":
            outer.append((context, level))
            context = level = _Level.ABOVE if level is _Level.ON_THE_WAY else level
        elif text == "(":
            outer.append((context, _Level.INSIDE if last.startswith("yac:") else None))
            context = level
        elif text in ("]", ")") and outer:
            context, after = outer.pop()
            level = after or level
        elif text == "/":
            is_absolute = not has_operand and last != "/"
            level = _Level.ON_THE_WAY if is_absolute else level
        elif text[0] in "$@":
            level = _Level.INSIDE
        elif has_operand or not piece["value"]:
            level = context
        has_operand = is_step or text in ("]", ")") or (bool(piece["value"]) and not has_operand)
        last = text
    return ""


def _leaves(axis: str, level: _Level) -> bool:
    if axis.endswith("-sibling"):
        return level is not _Level.INSIDE
    return axis in ("following", "preceding") or (level is _Level.ABOVE and axis.startswith(("child", "descendant")))


def _after(axis: str, test: str, level: _Level) -> _Level:
    is_named = test[0].isalpha() and "(" not in test
    if axis == "attribute":
        return _Level.INSIDE
    if test == "s":
        return _Level.SENTENCE
    if axis == "self" and not is_named:
        return level
    if axis not in _UPWARDS:
        return _Level.ON_THE_WAY if test in _ABOVE else _Level.INSIDE
    if test in _ABOVE or (level is not _Level.INSIDE and axis != "ancestor-or-self"):
        return _Level.ABOVE
    # Among all ancestors is the sentence.
    return _Level.INSIDE if is_named or axis == "parent" else _Level.SENTENCE
