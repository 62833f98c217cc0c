"""The size of a regular expression with its counted repetitions written out, as the `regex` package compiles it."""

import re

MAX_COPIES = 100_000

_PIECE = re.compile(r"(?s)\\Q.*?(?:\\E|$)|\\[pPx]\{[^}]*\}|\\.|\[\^?\]?(?:\\.|[^\]\\])*+\]|\{([0-9]+),?[0-9]*\}|.")


def repeats_too_much(pattern: str) -> bool:
    """Counts inside counts multiply: `(a{9999}){9999}` would take minutes and gigabytes before it is first tried."""
    if "{" not in pattern:
        return False
    # For each open group, the most copies that a part of it has.
    groups, last = [1], 1
    for piece in _PIECE.finditer(pattern):
        if piece[1]:
            last *= max(int(piece[1][:9]), 1)
        elif piece[0] == ")" and len(groups) > 1:
            last = groups.pop()
        else:
            groups += [1] * (piece[0] == "(")
            last = 1
        groups[-1] = max(groups[-1], last)
        if last > MAX_COPIES:
            return True
    return False
