"""The errors that are shown to the user, without a traceback."""

from collections.abc import Iterable
from difflib import get_close_matches
from os import PathLike


class XmlcorpusError(Exception):
    """Something the user can mend. `line` and `column` count from 1."""

    def __init__(
        self,
        message: str,
        path: str | PathLike[str] | None = None,
        line: int | None = None,
        column: int | None = None,
    ) -> None:
        self.message = message
        self.path = None if path is None else str(path)
        self.line = line
        self.column = column
        # With all four as arguments, the error survives the way back from a worker process.
        super().__init__(message, self.path, line, column)

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.path, self.line, self.column) if part is not None)
        return f"{place}: {self.message}" if place else self.message


class DataError(XmlcorpusError):
    """A file is missing, unreadable, malformed or cannot be written."""


class QueryError(XmlcorpusError):
    """A query, expression or grammar rule is wrong."""


class UnsupportedError(QueryError):
    """Valid in its language, but not implemented here."""


class UsageError(XmlcorpusError):
    """The arguments of a call are wrong, whatever the files hold."""


def unknown(kind: str, name: str, known: Iterable[str]) -> str:
    """The message for a mistyped name: it offers the nearest one, or all of them if they are few."""
    names = sorted(known)
    folded = {other.casefold(): other for other in names}
    nearest = get_close_matches(name.casefold(), folded, n=1)
    if nearest:
        return f"unknown {kind} '{name}'; did you mean '{folded[nearest[0]]}'?"
    if not names:
        return f"unknown {kind} '{name}'; none is defined"
    return f"unknown {kind} '{name}'; known: {', '.join(names[:12])}{', …' if len(names) > 12 else ''}"
