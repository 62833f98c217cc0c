"""The stylesheets that ship with the package. They are XSLT 1.0, which libxslt runs twice as fast as Saxon does."""

from collections.abc import Collection, Mapping
from typing import Any, cast

from lxml import etree

from xmlcorpus.formats.streams import PathArg, plain_name
from xmlcorpus.formats.xmlstream import Element, line_of
from xmlcorpus.model.errors import DataError, UsageError, unknown
from xmlcorpus.model.resources import shipped


class BuiltinSheet:
    """A compiled stylesheet with its parameters. `source` names the corpus in messages."""

    def __init__(self, name: str, source: str, parameters: Mapping[str, str]) -> None:
        self._name, self._source, self._parameters = name, source, parameters
        parser = etree.XMLParser()
        parser.resolvers.add(_Shipped())
        sheet = etree.fromstring((shipped("xslt") / f"{name}.xsl").read_bytes(), parser)
        self._apply: Any = etree.XSLT(sheet, access_control=cast(Any, etree.XSLTAccessControl).DENY_ALL)

    def __reduce__(self) -> tuple[Any, ...]:
        return BuiltinSheet, (self._name, self._source, self._parameters)

    def apply(self, root: Element, **more: str | int) -> bytes:
        values = {name: _literal(name, str(value)) for name, value in {**self._parameters, **more}.items()}
        try:
            return bytes(self._apply(root.getroottree(), **values))
        except etree.XSLTApplyError as error:
            message = f"the stylesheet '{self._name}' fails here: {error}; `xmlcorpus validate` may tell why"
            raise DataError(message, self._source, line_of(next(root.iter("s"), root))) from None


class _Shipped(etree.Resolver):
    """Finds the modules that a sheet includes, whatever characters the path of the installation has."""

    def resolve(self, url: str, public_id: str, context: object) -> object:  # type: ignore[override]
        module = shipped("xslt") / url.rpartition("/")[2]
        return cast(Any, self).resolve_string(module.read_bytes(), context)


def _literal(name: str, value: str) -> object:
    try:
        return etree.XSLT.strparam(value)
    except ValueError:
        raise UsageError(f"the parameter '{name}' has a character that XML cannot hold: {value!r}") from None


def default_title(source: PathArg) -> str:
    """The name of the file without its suffixes, as far as it can be shown."""
    return "corpus" if str(source) == "-" else "".join(filter(str.isprintable, plain_name(source).stem))


def check_parameters(given: Mapping[str, str], known: Collection[str]) -> None:
    """XSLT ignores a parameter that it does not know, and with it a typing error."""
    for name in given:
        if name not in known:
            raise UsageError(unknown("parameter", name, known))


def check_choice(given: Mapping[str, str], name: str, known: Collection[str]) -> None:
    if name in given and given[name] not in known:
        raise UsageError(unknown(name, given[name], known))


def check_list(given: Mapping[str, str], name: str, known: Collection[str]) -> None:
    for item in listed(given, name):
        if item not in known:
            raise UsageError(unknown(f"value of {name}", item, known))


def listed(given: Mapping[str, str], name: str) -> list[str]:
    """The items of a parameter, between commas or blanks."""
    return given.get(name, "").replace(",", " ").split()


def whole_number(given: Mapping[str, str], name: str, default: int) -> int:
    value = given.get(name, str(default))
    if not (value.isascii() and value.isdecimal() and len(value) < 10 and int(value)):
        raise UsageError(f"{name} is '{value}'; give a number from 1 up, such as {default}")
    return int(value)


def split_around(document: bytes, start: bytes, end: bytes) -> tuple[bytes, bytes, bytes]:
    """What comes up to and with the tag `start`, the content, and the rest from the tag `end`.

    Corpus text cannot be mistaken for the two: it lies between the first `start` and the last `end`, or is escaped.
    """
    left, right = document.index(start) + len(start), document.rindex(end)
    return document[:left], document[left:right], document[right:]
