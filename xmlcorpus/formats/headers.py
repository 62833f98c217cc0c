"""The header of a TEI or TCF file as attributes of its text."""

import re
import unicodedata
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from xmlcorpus.formats.taglines import xml_name
from xmlcorpus.formats.xmlparser import is_xml_matter, local_name

_WHOLE = frozenset({"author", "editor", "publisher", "respStmt", "persName", "orgName", "title", "change"})
_APART = frozenset({"idno", "email", "address"})
_SOURCES = frozenset({"bibl", "biblFull", "biblStruct"})
_NAMELESS = frozenset({"p", "ab", "item"})
_KINDS = ("type", "unit", "name")
_VALUES = ("when", "key", "target", "value", "ident")
_YEAR = re.compile(r"(?<![0-9])(?:1[0-9]|20)[0-9]{2}(?![0-9])")
_DATE_OF_THE_WORK = re.compile(r"source_(?:.+_)?date(?:_.*)?|creation(?:_.*)?")


def metadata(header: Element) -> dict[str, str]:
    """Each value under the name of its element, several with `; ` between them.

    `year` is the earliest in the dates of the sources and of the creation: that of the file says nothing of the text.
    """
    values: dict[str, dict[str, None]] = {}
    for child in header:
        for key, value in _entries(child, "", header.tag):
            if value := " ".join(unicodedata.normalize("NFC", value).split()):
                values.setdefault(xml_name(key), {})[value] = None
    found = {key: "; ".join(distinct) for key, distinct in values.items()}
    years = [year for key, text in found.items() if _DATE_OF_THE_WORK.fullmatch(key) for year in _YEAR.findall(text)]
    return found | ({"year": min(years)} if years else {})


def _entries(element: Element, prefix: str, parent: str) -> Iterator[tuple[str, str]]:
    name = element.tag
    attributes = {local_name(key): value for key, value in element.items() if not is_xml_matter(key)}
    kind = next((attributes.pop(key) for key in _KINDS if key in attributes), "main")
    suffix = "" if kind == "main" else f"_{kind}"
    key = prefix + (parent if name in _NAMELESS else name) + suffix
    if name == "sourceDesc" or (name in _SOURCES and prefix) or (name in _NAMELESS and parent == "sourceDesc"):
        key = (prefix.removesuffix("_") or "source") + suffix
        prefix = key + "_"
    elif name == "creation":
        prefix = "creation_"
    is_prose = _is_prose(element)
    is_leaf = name in _WHOLE or not len(element) or (is_prose and name not in (*_SOURCES, "creation"))
    if is_leaf or is_prose:
        text = _text(element).strip()
        yield key, text or next((attributes.pop(value) for value in _VALUES if value in attributes), "")
    yield from ((f"{key}_{attribute}", value) for attribute, value in attributes.items())
    if not is_leaf:
        for child in element:
            yield from _entries(child, prefix, name)
        return
    for inner in element.iterfind(".//*"):
        if inner.tag in _APART:
            yield f"{key}_{inner.tag}", " ".join(inner.itertext())
        yield from ((f"{key}_{link}", inner.attrib[link]) for link in ("ref", "target", "when") if link in inner.attrib)


def _is_prose(element: Element) -> bool:
    return any(text and text.strip() for text in (element.text, *(child.tail for child in element)))


def _text(element: Element) -> str:
    """Blanks part the children of an element that has no text of its own, such as forename and surname."""
    pieces = [element.text or ""]
    for child in element:
        pieces += ["" if child.tag in _APART else _text(child) or " " * (child.tag == "lb"), child.tail or ""]
    return "".join(pieces) if _is_prose(element) else " ".join(pieces).strip()
