"""Our own XML as input: its tokens, structure and metadata, without the old analysis."""

import re
import unicodedata
from collections.abc import Iterator
from itertools import zip_longest
from typing import NoReturn
from xml.parsers import expat

from xmlcorpus.formats import columns
from xmlcorpus.formats.reader import Blocks, Context, quoted
from xmlcorpus.formats.structure import Builder
from xmlcorpus.formats.taglines import unescape
from xmlcorpus.model.document import Event
from xmlcorpus.model.errors import DataError

_DECLARED = re.compile(r"""<corpus\s[^>]*?\battributes\s*=\s*["']([^"']*)["']""")
_TOKEN = re.compile(r"<t>((?:\s*+(?:<a>[^<]*+</a>|<a\s*/>))++)")
_VALUE = re.compile(r"<a>([^<]*)</a>|<a\s*/>")
_BLANKS = " \t\n\r"


class XmlReader:
    def __init__(self, head: str, context: Context) -> None:
        self._context = context
        rows = [[unescape(value).strip() for value in _VALUE.findall(token)] for token in _TOKEN.findall(head)]
        table = list(zip_longest(*rows, fillvalue=""))
        if context.columns:
            names = list(context.columns)
        elif declared := _DECLARED.search(head):
            names = columns.from_headings(declared[1].split())
        else:
            names = ["word", "pos", "lemma", *columns.guess_names(table or [[]])[3:]][: len(table) or 3]
            names = columns.from_headings(names)
        names = columns.vetted(names, table, context)
        if "word" not in names:
            raise DataError("<corpus attributes> lacks 'word'; name the columns with --columns", context.name, 1)
        self._order = sorted(range(len(names)), key=lambda at: names[at] != "word")
        self.columns = [names[at] for at in self._order]

    def events(self, blocks: Blocks) -> Iterator[Event]:
        builder = Builder(self._context, self.columns, punctuation=True)
        parser = _Handlers(self._context, self._order, builder).parser
        try:
            for _, block in blocks:
                parser.Parse(block, False)
                yield from builder.take()
            parser.Parse("", True)
        except expat.ExpatError as error:
            message = f"broken XML: {expat.ErrorString(error.code)}; mend the file, or check that it is whole"
            raise DataError(message, self._context.name, error.lineno, error.offset + 1) from None
        yield from builder.finish(parser.CurrentLineNumber)


class _Handlers:
    """Expat, since it takes decoded text, builds no tree and opens no file."""

    def __init__(self, context: Context, order: list[int], builder: Builder) -> None:
        self._context, self._order, self._builder = context, order, builder
        self._row: list[str] | None = None
        self._text: list[str] | None = None
        self.parser = expat.ParserCreate("utf-8")
        self.parser.buffer_text = True
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.CharacterDataHandler = self._characters
        self.parser.EntityDeclHandler = self.parser.SkippedEntityHandler = self._entity

    def _fail(self, message: str) -> NoReturn:
        raise DataError(message, self._context.name, self.parser.CurrentLineNumber)

    def _entity(self, name: str, *details: object) -> None:
        self._fail(f"the entity '{name}' is refused, since no entities are loaded; write out its text")

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        if self._row is not None:
            if name != "a" or self._text is not None:
                self._fail(f"<{name}> stands inside a token; a <t> holds one <a> of plain text for each column")
            self._text = []
        elif name == "t":
            self._row = []
        else:
            pairs = [(key, unicodedata.normalize("NFC", value)) for key, value in attributes.items()]
            self._builder.open(name, pairs, self.parser.CurrentLineNumber)
            return
        if attributes:
            self._context.note("attributes of <t> and <a> dropped", self.parser.CurrentLineNumber, "", len(attributes))

    def _characters(self, text: str) -> None:
        if self._text is not None:
            self._text.append(text)
        elif text.strip():
            self._fail(f"the text {quoted(text.strip())} stands outside <t><a>…</a></t>; put it into a token")

    def _end(self, name: str) -> None:
        row = self._row
        if row is None:
            self._builder.close(name, self.parser.CurrentLineNumber)
        elif self._text is not None:
            row.append(unicodedata.normalize("NFC", "".join(self._text).strip(_BLANKS)))
            self._text = None
        else:
            if len(row) != len(self._order):
                self._fail(f"the token has {len(row)} <a> for {len(self._order)} columns; mend it, or give --columns")
            word = row[self._order[0]]
            if not word:
                self._fail("the token has no word; fill it in or take it out")
            cells = [["" if row[at] in columns.MISSING and row[at] != word else row[at]] for at in self._order]
            self._builder.tokens(cells, self.parser.CurrentLineNumber)
            self._row = None
