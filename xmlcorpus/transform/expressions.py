"""A compiled XPath expression with the `yac:` functions: libxml2 runs XPath 1.0, and elementpath the rest of 3.1."""

import re
from collections.abc import Callable, Mapping
from typing import Any

from lxml import etree

from xmlcorpus.formats.xmlstream import Element
from xmlcorpus.model.errors import QueryError, UnsupportedError, unknown
from xmlcorpus.transform import functions

Functions = Mapping[str, tuple[Callable[..., object], int]]

_LITERAL = re.compile(r"\"[^\"]*\"|'[^']*'")
_CALL = re.compile(r"(?<![\w.:$@-])((?:[^\W\d][\w.-]*:)?[^\W\d][\w.-]*)\s*\(")
_XPATH_1 = """
    last position count id local-name namespace-uri name string concat starts-with contains substring-before
    substring-after substring string-length normalize-space translate boolean not true false lang number sum floor
    ceiling round node text comment processing-instruction and or div mod
"""
_OTHER_SENTENCES = re.compile(
    r"(?<![\w:@$.-])(?:s|p|div|text)\s*\[\s*(?:\d+\s*\]|last\(|position\()"
    r"|(?:following|preceding)(?:-sibling)?::(?:s|p|div|text)(?![\w(-])"
)
_OUTSIDE = ("doc", "doc-available", "collection", "uri-collection", "json-doc", "parse-xml", "parse-xml-fragment")


def without_literals(text: str) -> str:
    return _LITERAL.sub("''", text)


def as_text(value: object) -> str:
    """A result as it is shown: an element as its words, a list as its first member."""
    if isinstance(value, list):
        return as_text(value[0]) if value else ""
    if isinstance(value, etree._Element):
        has_tokens = next(value.iter("t"), None) is not None
        return functions.words([value]) if has_tokens else functions.normalize(value.text or "")
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return functions.normalize(str(value))


class Expression:
    """`more` adds `yac:` functions of strings. Errors are `QueryError`s without a place."""

    def __init__(self, text: str, more: Functions | None = None) -> None:
        self.text = text
        self._functions = {name: _of_nodes(name, function) for name, function in functions.OF_NODES.items()}
        self._arities = dict.fromkeys(self._functions, 1)
        for name, (function, arity) in {**functions.OF_STRINGS, **(more or {})}.items():
            self._functions[name] = _of_strings(name, function, arity)
            self._arities[name] = arity
        code = without_literals(text)
        calls = set(_CALL.findall(code))
        own = {f"yac:{name}" for name in self._functions}
        for name in sorted(calls):
            if name.startswith("yac:") and name not in own:
                raise QueryError(unknown("function", name, own))
            if name in self._functions and name not in ("contains", "matches", "head"):
                raise QueryError(f"unknown function '{name}'; did you mean 'yac:{name}'?")
            if name.removeprefix("fn:") in _OUTSIDE or "unparsed-text" in name:
                raise UnsupportedError(f"{name}() is not available here, where only the corpus is read")
        if found := _OTHER_SENTENCES.search(code):
            raise UnsupportedError(
                f"'{found[0]}' needs other sentences, but XPath sees one at a time; "
                "test the sentence's @id, or use a stylesheet, which sees the whole document"
            )
        if not text.strip():
            raise QueryError("the XPath expression is empty; try //np")
        self._run = (self._in_libxml2() if calls <= own | set(_XPATH_1.split()) else None) or self._in_elementpath()

    def __call__(self, context: Element, variables: Mapping[str, object] | None = None) -> object:
        """A list of elements and values, or a single value."""
        return self._run(context, variables or {})

    def _error(self, reason: object) -> QueryError:
        return QueryError(f"bad XPath '{functions.normalize(self.text)}': {reason}")

    def _in_libxml2(self) -> Callable[[Element, Mapping[str, Any]], object] | None:
        extensions: Any = {
            (functions.NAMESPACE, name): lambda _, *arguments, function=function: function(*arguments)
            for name, function in self._functions.items()
        }
        try:
            compiled = etree.XPath(self.text, namespaces={"yac": functions.NAMESPACE}, extensions=extensions)
        except (etree.XPathSyntaxError, ValueError):
            return None

        def run(context: Element, variables: Mapping[str, Any]) -> object:
            try:
                return compiled(context, **variables)
            except etree.XPathError as error:
                raise self._error(str(error).lower()) from None

        return run

    def _in_elementpath(self) -> Callable[[Element, Mapping[str, Any]], object]:
        from elementpath import ElementPathError, XPathContext, get_node_tree
        from elementpath.xpath31 import XPath31Parser

        parser: Any = XPath31Parser(namespaces={"yac": functions.NAMESPACE})
        context: Any = None

        def adapted(function: Callable[..., object], arity: int) -> Callable[..., object]:
            def call(*arguments: object) -> object:
                result = function(*map(_from_elementpath, arguments))
                if not isinstance(result, list):
                    return result
                return [item if isinstance(item, str) else context.root.elements[item] for item in result]

            # elementpath reads the number of arguments from the signature.
            return (lambda one: call(one)) if arity == 1 else (lambda one, other: call(one, other))

        for name, arity in self._arities.items():
            # Only a function that is declared to take sequences is given them whole.
            parser.external_function(adapted(self._functions[name], arity), name, "yac", ("item()*",) * (arity + 1))
        try:
            compiled = parser.parse(self.text)
        except (ElementPathError, RecursionError) as error:
            raise self._error(error) from None

        def run(item: Element, variables: Mapping[str, Any]) -> object:
            nonlocal context
            tree: Any = get_node_tree(item.getroottree())
            try:
                context = XPathContext(tree, item=item, variables=dict(variables))
                return _from_elementpath(list(compiled.select(context)))
            except (ElementPathError, RecursionError) as error:
                raise self._error(error) from None

        return run


class Value(str):
    """An attribute or text that elementpath found, with the part of lxml's interface that tells where."""

    parent: Element
    attrname: str | None

    def getparent(self) -> Element:
        return self.parent


def _from_elementpath(item: Any) -> object:
    if isinstance(item, list):
        return [_from_elementpath(member) for member in item]
    match getattr(item, "node_kind", None):
        case "element":
            return item.obj
        case "document":
            return item.getroot().obj
        case "attribute" | "text":
            value = Value(item.string_value)
            value.parent, value.attrname = item.parent.obj, item.name
            return value
    return item


def _of_strings(name: str, function: Callable[..., object], arity: int) -> Callable[..., object]:
    def call(*arguments: object) -> object:
        if len(arguments) != arity:
            raise QueryError(f"yac:{name}() takes {arity} argument(s), not {len(arguments)}")
        return function(*map(as_text, arguments))

    return call


def _of_nodes(name: str, function: Callable[[list[Element]], object]) -> Callable[..., object]:
    def call(*arguments: Any) -> object:
        nodes = arguments[0] if len(arguments) == 1 and isinstance(arguments[0], list) else list(arguments)
        if len(arguments) != 1 or not all(isinstance(node, etree._Element) for node in nodes):
            raise QueryError(f"yac:{name}() takes one argument, which selects elements, as in yac:{name}(.)")
        return function(nodes)

    return call
