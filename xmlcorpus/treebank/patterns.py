"""A user's regular expression for DuckDB's RE2, whose `\\w`, `\\s` and `\\b` know only ASCII."""

import re

_CLASSES = {"w": r"\pL\pM\pN_", "s": r"\s\pZ"}
_PIECE = re.compile(r"\\Q.*?(?:\\E|$)|\[:\^?\w+:\]|\[\^?\]?|\\.|.", re.DOTALL)
_POSIX = {"alpha": r"\pL", "upper": r"\p{Lu}", "lower": r"\p{Ll}", "alnum": r"\pL\pN", "word": _CLASSES["w"]}


def for_re2(pattern: str, flags: str) -> str:
    """Raises `ValueError` for what RE2 would get wrong on German words."""
    parts, in_set = ["(?i)"] * ("i" in flags), False
    for piece in _PIECE.findall(pattern):
        letter = piece[1:] if piece[0] == "\\" else ""
        if letter in ("b", "B"):
            raise ValueError(r"\b would take an umlaut for the end of a word; a pattern matches the whole value anyway")
        if letter.lower() in _CLASSES:
            if in_set and letter.isupper():
                raise ValueError(rf"{piece} cannot stand in [ ]; write [^\{letter.lower()}]")
            members = _CLASSES[letter.lower()]
            piece = members if in_set else f"[{'^' * letter.isupper()}{members}]"
        elif piece.startswith("[:"):
            if not in_set:
                raise ValueError(f"{piece} belongs in brackets of its own: [{piece}]")
            piece = _POSIX.get(piece[2:-2], piece)
        elif piece[0] == "[":
            in_set = not (in_set and piece.endswith("]"))
        elif piece == "]":
            in_set = False
        parts.append(piece)
    return "".join(parts)
