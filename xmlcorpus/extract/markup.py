"""Inline elements of the input, such as <hi> and <pb/>, are taken out of an extractor's way."""

import re
from collections.abc import Iterable
from dataclasses import replace

from lxml import etree

from xmlcorpus.formats.xmlstream import Element, Slice
from xmlcorpus.transform.expressions import without_literals
from xmlcorpus.transform.functions import FIELDS, is_phrase

_STRUCTURE = ("np", "pp", "ap", "advp", "vc", "cl", *FIELDS)
_KNOWN = frozenset(("t", "a", *_STRUCTURE))
_OWN_ATTRIBUTES = frozenset(("@f", "@h", "@agr", "@head"))
_NAME = re.compile(r"(?<![\w$@.-])(@?[^\W\d][\w.-]*)(?![\w.-]|\s*[(:])")
_OPERATOR = re.compile(r"(?<=[\w.*')\]])\s+(?:and|or|div|mod)(?=[\s(])")
_ASKS_FOR_NAMES = re.compile(r"(?<![\w$@:.-])(?:local-)?name\s*\(")
_DESCENDANTS = etree.XPath("count(descendant::*)")
_OTHERS = etree.XPath("count(/descendant::*) - count(/descendant::t) - count(/descendant::a)")
_GONE = "{urn:xmlcorpus}gone"


def names_in(expressions: Iterable[str]) -> frozenset[str] | None:
    """The elements and `@attributes` that the expressions ask for; None if they use `name()`, and may want any."""
    code = " , ".join(map(without_literals, expressions))
    if _ASKS_FOR_NAMES.search(code):
        return None
    return frozenset(_NAME.findall(_OPERATOR.sub(" ,", code).replace("attribute::", "@"))) - _OWN_ATTRIBUTES


def has_inline_elements(piece: Slice) -> bool:
    """Most slices have none, and counting shows that without a Python object for each element."""
    outside = sum(element.tag not in _KNOWN for element in replace(piece, resumed=0).structure())
    known = sum(1 for _ in piece.root.iter(*_STRUCTURE))
    return bool(_OTHERS(piece.root) != outside + len(piece.sentences) + known)


def unwrap(sentence: Element, tokens: list[Element], wanted: frozenset[str]) -> None:
    """Put its content in the place of each inline element that is not wanted, by its name or an attribute's."""
    if _DESCENDANTS(sentence) == len(tokens) + sum(map(len, tokens)) + len(list(sentence.iter(*_STRUCTURE))):
        return
    for element in list(sentence.iterdescendants("*")):
        name = element.tag
        is_kept = name in _KNOWN or name in wanted or is_phrase(element)
        if not is_kept and wanted.isdisjoint(f"@{key!s}" for key in element.attrib):
            element.tag = _GONE
    etree.strip_tags(sentence, _GONE)
