"""Feature sets in CWB's notation: `|a|b|`, and `|` for the empty set."""

from collections.abc import Iterable

EMPTY = "|"
_SIGNED = bytes(byte ^ 0x80 for byte in range(256))


def signed_order(value: bytes) -> bytes:
    """The sort key of CWB, which compares signed bytes up to and including the closing NUL."""
    return (value + b"\0").translate(_SIGNED)


def is_set(value: str) -> bool:
    return value.startswith("|") and value.endswith("|")


def members(value: str) -> list[str]:
    """The members of a set; none if the value is not a set."""
    return value[1:-1].split("|") if len(value) > 1 and is_set(value) else []


def join(items: Iterable[str]) -> str:
    """The set of these items, in the order that CWB's `unify` relies on."""
    return "|" + "".join(item + "|" for item in sorted(items, key=lambda item: signed_order(item.encode())))
