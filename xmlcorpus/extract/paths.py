"""An XPath expression of an extractor. XPath 1.0 goes straight to libxml2, since it runs for every instance."""

import re
from collections.abc import Callable, Mapping
from typing import Any

from lxml import etree

from xmlcorpus.extract.functions import FUNCTIONS, GIVING_ELEMENTS
from xmlcorpus.formats.xmlstream import Element
from xmlcorpus.model.errors import QueryError, UnsupportedError
from xmlcorpus.transform import functions as shared
from xmlcorpus.transform.expressions import Expression, Functions, as_text, without_literals

Bound = Mapping[str, Element]
Table = Mapping[str, tuple[Callable[..., Any], str]]

_CALL = re.compile(r"(?<![\w.$@-])((?:yac:)?[^\W\d][\w.-]*)\s*\(")
_XPATH_1 = """
    last position count local-name name string concat starts-with contains substring-before substring-after substring
    string-length normalize-space translate boolean not true false number sum floor ceiling round node text
    and or div mod
"""
_INSIDE = "cl|koord|lv|vf|lk|mf|rk|nf|np|pp|ap|advp|vc"
# An absolute path, or a way up to the sentence or beyond that leads to more than an attribute.
_OUTWARDS = re.compile(
    r"(?:^|[\s(\[,|=<>+-]|\b(?:and|or))/|(?:following|preceding)\s*::|\.\.(?!/@)"
    rf"|(?:parent|ancestor|ancestor-or-self)\s*::(?!(?:{_INSIDE})(?![\w-])|[\w*-]+/@)"
)
_BELOW = re.compile(r"(?:descendant::|\.//|yac:set-off\(\.\))[\w\s/*:-]*")
_DESCENT = re.compile(r"(?:descendant::|\.//)\w+(?:/\w+)*")


class Path:
    """`stays_inside` says that, from an element below a sentence, it cannot reach other sentences of the document."""

    def __init__(self, text: str, more: Functions) -> None:
        code = without_literals(text)
        self.text = text
        self.variables = tuple(dict.fromkeys(re.findall(r"\$([\w-]+)", code)))
        table = {**{name: (function, "n") for name, function in shared.OF_NODES.items()}, **FUNCTIONS}
        table |= {name: (function, "s" * arity) for name, (function, arity) in {**shared.OF_STRINGS, **more}.items()}
        calls = set(_CALL.findall(code))
        own = [name for name in FUNCTIONS if f"yac:{name}" in calls]
        # It checks names and syntax, and runs what libxml2 cannot.
        general = Expression(text, {**more, **{name: (str, len(kinds)) for name, (_, kinds) in FUNCTIONS.items()}})
        self._compiled = None
        if calls <= {*_XPATH_1.split(), *(f"yac:{name}" for name in table)}:
            self._compiled = _compile(text, {name: table[name] for name in table if f"yac:{name}" in calls})
        if self._compiled is None and own:
            raise UnsupportedError(f"yac:{own[0]}() works only in XPath 1.0; bind its result to a variable first")
        self._general = general
        self.stays_inside = self._compiled is not None and not _OUTWARDS.search(code)
        self.only_descends = bool(_DESCENT.fullmatch(_without_predicates(code)))
        self.goes_below = bool(_BELOW.fullmatch(_without_predicates(code)))
        self._direct = None if self._compiled is None else _direct(text.strip(), table)

    def __call__(self, context: Element, bound: Bound) -> object:
        if self._direct is not None:
            return self._direct(context, bound)
        if self._compiled is None:
            return self._general(context, {name: [node] for name, node in bound.items()})
        try:
            if not self.variables:
                return self._compiled(context)
            return self._compiled(context, **{name: bound[name] for name in self.variables})
        except etree.XPathError as error:
            raise QueryError(f"bad XPath '{shared.normalize(self.text)}': {str(error).lower()}") from None

    def string(self, context: Element, bound: Bound) -> str:
        """An element gives its words, and several values are joined by blanks."""
        value = (self._direct or self)(context, bound)
        if type(value) is list and len(value) == 1:
            value = value[0]
        if type(value) is str and " " not in value and value.isprintable():
            return value
        return " ".join(map(as_text, value)) if isinstance(value, list) else as_text(value)


def _without_predicates(code: str) -> str:
    while (shorter := re.sub(r"\[[^\[\]]*\]", "", code)) != code:
        code = shorter
    return code.strip()


def _direct(text: str, table: Table) -> Callable[[Element, Bound], Any] | None:
    """Most columns are an attribute or a `yac:` function of variables, for which a trip through libxml2 is too dear."""
    if found := re.fullmatch(r"\$([\w-]+)/@(\w+)", text):
        name, attribute = found.groups()
        return lambda _, bound: [] if (value := bound[name].get(attribute)) is None else [value]
    if found := re.fullmatch(r"'([^']*)'", text):
        literal = found[1]
        return lambda _, bound: literal
    if found := re.fullmatch(r"descendant::(\w+)", text):
        tag = found[1]
        return lambda context, _: list(context.iterdescendants(tag))
    return _direct_call(text, table, "")


def _direct_call(text: str, table: Table, wanted: str) -> Callable[[Element, Bound], Any] | None:
    """With `wanted` as `n`, only what is sure to give elements."""
    if re.fullmatch(r"\$[\w-]+", text):
        name = text[1:]
        return lambda _, bound: [bound[name]]
    found = re.fullmatch(r"yac:([\w-]+)\((?:(\$[\w-]+), *)?(.+)\)", text)
    if not found or found[1] not in table or (wanted and found[1] not in GIVING_ELEMENTS):
        return None
    function, kinds = table[found[1]]
    first, last = (_direct_call(part, table, "n") if part else None for part in found.groups()[1:])
    if last is None or kinds != ("nn" if first else "n"):
        return None
    if first is None:
        return lambda context, bound: function(last(context, bound))
    return lambda context, bound: function(first(context, bound), last(context, bound))


def _compile(text: str, table: Table) -> Any:
    extensions: Any = {(shared.NAMESPACE, name): _checked(name, *entry) for name, entry in table.items()}
    namespaces = {"yac": shared.NAMESPACE}
    try:
        return etree.XPath(text, namespaces=namespaces, extensions=extensions, regexp=False, smart_strings=False)
    except (etree.XPathSyntaxError, ValueError):
        return None


def _text(value: Any) -> str:
    first = value[0] if type(value) is list and value else value
    return first if type(first) is str and " " not in first and first.isprintable() else as_text(value)


def _checked(name: str, function: Callable[..., Any], kinds: str) -> Callable[..., Any]:
    def elements(value: Any) -> Any:
        if type(value) is not list or (value and not (etree.iselement(value[0]) and etree.iselement(value[-1]))):
            raise QueryError(f"yac:{name}() needs elements, as in yac:{name}(.), but was given '{as_text(value)}'")
        return value

    converters = [elements if kind == "n" else _text for kind in kinds]

    def call(_: object, *arguments: Any) -> Any:
        if len(arguments) != len(kinds):
            raise QueryError(f"yac:{name}() takes {len(kinds)} argument(s), not {len(arguments)}")
        if kinds == "n":
            return function(elements(arguments[0]))
        if len(kinds) == 2:
            return function(converters[0](arguments[0]), converters[1](arguments[1]))
        return function(*[convert(value) for convert, value in zip(converters, arguments, strict=True)])

    return call
