"""The RELAX NG schema for the output of one grammar: corpus.rng with that grammar's categories and features."""

import re
from collections.abc import Sequence
from copy import deepcopy
from typing import NamedTuple

from lxml import etree

from xmlcorpus.formats.xmlstream import Element
from xmlcorpus.model.resources import shipped

_RNG = "{http://relaxng.org/ns/structure/1.0}"
_NOTE = """
  The XML that xmlcorpus writes with one grammar, as derived by `xmlcorpus grammar schema`.
  What must fit together, such as a head and the size of its phrase, is checked by corpus.sch.
"""


class Category(NamedTuple):
    name: str
    attributes: Sequence[str]
    features: Sequence[str]


def shipped_schema() -> Element:
    text = (shipped("dtd-free-schemas") / "corpus.rng").read_bytes()
    return etree.fromstring(text, etree.XMLParser(remove_blank_text=True))


def derived_schema(categories: Sequence[Category]) -> Element:
    schema = deepcopy(shipped_schema())
    schema.addprevious(etree.Comment(_NOTE))
    defines = {define.get("name"): define for define in schema.iter(f"{_RNG}define")}
    choice = defines["category"][0]
    choice[:] = [_element(category) for category in categories]
    # A name of the grammar cannot pass as inline markup, and nor can one of ours that the grammar has given up.
    excepted = next(defines["inline"].iter(f"{_RNG}except"))
    taken = {name.text for name in excepted}
    for category in categories:
        if category.name not in taken:
            _add(excepted, "name").text = category.name
    for comment in list(schema.iter(etree.Comment)):
        comment.getparent().remove(comment)  # type: ignore[union-attr]
    return schema


def _add(parent: Element, tag: str, **attributes: str) -> Element:
    return etree.SubElement(parent, _RNG + tag, attributes)


def _element(category: Category) -> Element:
    element = etree.Element(f"{_RNG}element", name=category.name)
    if "f" in category.attributes:
        names = "|".join(re.sub(r"[\\|.?*+(){}\[\]^-]", r"\\\g<0>", feature) for feature in category.features)
        value = _add(_add(element, "attribute", name="f"), "data", type="string")
        _add(value, "param", name="pattern").text = rf"\|(({names})\|)*" if names else r"\|"
    for attribute, define in (("h", "head"), ("agr", "agreement")):
        if attribute in category.attributes:
            _add(element, "ref", name=define)
    _add(element, "ref", name="content")
    return element
