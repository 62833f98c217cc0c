"""Tags that stand on lines of their own, as in a vertical file, which need not be well-formed XML."""

import re
from functools import lru_cache
from html.entities import html5
from typing import NamedTuple

_NAME = r"[^\W\d][\w.:-]*+"
_VALUE = r"""(?:"[^\n]*?"(?=\s*/?>|\s+[\w.:-]+\s*=|[\w.:-]+\s*=\s*")|'[^'\n]*+'|[^\s"'<>]+?(?=\s|/?>))"""
_ATTRIBUTE = re.compile(rf"\s*+({_NAME})\s*+=\s*+({_VALUE})")
_START = re.compile(rf"<(/?)({_NAME})")
_END = re.compile(r"\s*+(/?)>")
_BARE_VALUE = re.compile(r" ([^<>=\t]+)>")
_ENTITY = re.compile(r"&(?:#([0-9]{1,7})|#[xX]([0-9a-fA-F]{1,6})|(\w{2,8}));")
_NOT_IN_NAME = re.compile(r"[^A-Za-z0-9_.À-ÖØ-öø-ÿ-]")


class Tag(NamedTuple):
    """A start tag opens, an end tag closes, and the tag of an empty element does both."""

    name: str
    attributes: tuple[tuple[str, str], ...]
    opens: bool
    closes: bool


@lru_cache(maxsize=1024)
def parse_tag(line: str) -> Tag | None:
    """The tag that is all of a trimmed line, if it is one."""
    start = _START.match(line)
    if not start or not line.endswith(">"):
        return None
    attributes, at = [], start.end()
    while pair := _ATTRIBUTE.match(line, at):
        attributes.append((pair[1], unescape(pair[2][1:-1] if pair[2][0] in "\"'" else pair[2])))
        at = pair.end()
    if end := _END.fullmatch(line, at):
        return Tag(start[2], tuple(attributes), not start[1], bool(start[1] or end[1]))
    # cwb-decode writes a region's one value without a name: <s 12>.
    if not start[1] and not attributes and (bare := _BARE_VALUE.fullmatch(line, at)):
        return Tag(start[2], (("value", unescape(bare[1])),), True, False)
    return None


def unescape(text: str) -> str:
    """Decode entities once. An `&` that starts none stays, and so does a reference to a control character."""
    return _ENTITY.sub(_character, text) if "&" in text else text


def _character(entity: re.Match[str]) -> str:
    if entity[3]:
        character = html5.get(entity[3] + ";", "")
    else:
        code = int(entity[1]) if entity[1] else int(entity[2], 16)
        character = chr(code) if code < 0xD800 or 0xE000 <= code < 0xFFFE or 0xFFFF < code <= 0x10FFFF else ""
    return character if character >= " " else entity[0]


@lru_cache(maxsize=1024)
def xml_name(name: str) -> str:
    """The nearest name that XML allows without a namespace."""
    name = _NOT_IN_NAME.sub("_", name)
    return name if (name[:1].isalpha() or name[:1] == "_") and name != "xmlns" else "_" + name
