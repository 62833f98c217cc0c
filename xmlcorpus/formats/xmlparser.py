"""XML from outside. Expat takes decoded text, builds no tree, knows its line and opens no file."""

import re
from collections.abc import Callable, Iterator
from typing import NoReturn
from xml.parsers import expat

from xmlcorpus.formats.decoding import MAX_LINE
from xmlcorpus.formats.reader import Blocks, Place
from xmlcorpus.model.errors import DataError

_ENTITY = re.compile(r"&(?!(?:amp|lt|gt|quot|apos);)([^\W\d][\w.-]*);")


def refused_entity(name: str) -> str:
    return f"the entity '{name}' is refused, since no entities are loaded; write out its text"


def local_name(name: str) -> str:
    return name.rpartition(":")[2]


def is_xml_matter(attribute: str) -> bool:
    """Whether an attribute is about namespaces and schemas, not about the text."""
    return attribute.partition(":")[0] in ("xmlns", "xsi") or attribute == "xml:space"


class XmlParser:
    def __init__(
        self,
        place: Place,
        start: Callable[[str, dict[str, str]], None] | None = None,
        end: Callable[[str], None] | None = None,
        characters: Callable[[str], None] | None = None,
    ) -> None:
        self._place = place
        self._has_dtd = False
        self.has_references = False
        """Whether a character reference has been met, which may have undone NFC."""
        self.expat = parser = expat.ParserCreate("utf-8")
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, characters
        parser.EntityDeclHandler = parser.SkippedEntityHandler = self._entity
        parser.StartDoctypeDeclHandler = self._doctype

    @property
    def line(self) -> int:
        return self.expat.CurrentLineNumber

    def fail(self, message: str) -> NoReturn:
        raise DataError(message, self._place.name, self.line)

    def feed(self, blocks: Blocks, where: Callable[[], str] = str) -> Iterator[None]:
        """Pauses after each block, and at the end. `where` adds to the message for broken XML."""
        waiting = done = 0
        try:
            for line, block in blocks:
                self.has_references |= "&#" in block
                self.expat.Parse(block, False)
                # With a DTD that is not loaded, expat drops an entity from an attribute without a word.
                if self._has_dtd and (entity := _ENTITY.search(block)):
                    line += block.count("\n", 0, entity.start())
                    raise DataError(refused_entity(entity[1]), self._place.name, line)
                advanced = "<" in block and self.expat.CurrentByteIndex > done
                waiting, done = 0 if advanced else waiting + len(block), self.expat.CurrentByteIndex
                if waiting > MAX_LINE:
                    self.fail(f"a text, tag or comment has more than {MAX_LINE:,} characters; break it up")
                yield
            self.expat.Parse("", True)
        except expat.ExpatError as error:
            message = f"broken XML: {expat.ErrorString(error.code)}{where()}; mend the file, or check that it is whole"
            raise DataError(message, self._place.name, error.lineno, error.offset + 1) from None
        yield

    def _entity(self, name: str, *details: object) -> None:
        self.fail(refused_entity(name))

    def _doctype(self, name: str, system: str | None, public: str | None, has_subset: int) -> None:
        self._has_dtd = system is not None
