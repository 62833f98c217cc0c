"""Our own XML as input: its tokens, structure and metadata, without the old analysis."""

import re
import unicodedata
from collections.abc import Iterator
from itertools import zip_longest

from xmlcorpus.formats import columns, sifting
from xmlcorpus.formats.reader import Blocks, Context, fit_for_xml, quoted
from xmlcorpus.formats.structure import Builder
from xmlcorpus.formats.taglines import unescape
from xmlcorpus.formats.xmlparser import XmlParser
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
        blocks = ((line, fit_for_xml(block, line, self._context)) for line, block in blocks)
        if self._context.skip_bad:
            blocks = sifting.sifted(blocks, sifting.XML, sifting.well_formed, self._context)
        for _ in parser.feed(blocks):
            yield from builder.take()
        yield from builder.finish(parser.line)


class _Handlers:
    def __init__(self, context: Context, order: list[int], builder: Builder) -> None:
        self._context, self._order, self._builder = context, order, builder
        self._row: list[str] | None = None
        self._text: list[str] | None = None
        self._strays = 0
        self.parser = XmlParser(context, self._start, self._end, self._characters)

    def _bad(self, problem: str) -> None:
        self._builder.bad(problem, self.parser.line, fatal=not self._builder.in_sentence)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        if self._row is not None:
            if name != "a" or self._text is not None or self._strays:
                self._bad(f"<{name}> stands inside a token; a <t> holds one <a> of plain text for each column")
                self._strays += 1
                return
            self._text = []
        elif name == "t":
            self._row = []
        else:
            pairs = [(key, unicodedata.normalize("NFC", value)) for key, value in attributes.items()]
            self._builder.open(name, pairs, self.parser.line)
            return
        if attributes:
            self._context.note("attributes of <t> and <a> dropped", self.parser.line, "", len(attributes))

    def _characters(self, text: str) -> None:
        if self._text is not None:
            self._text.append(text)
        elif text.strip():
            self._bad(f"the text {quoted(text.strip())} stands outside <t><a>…</a></t>; put it into a token")

    def _end(self, name: str) -> None:
        row = self._row
        if row is None:
            self._builder.close(name, self.parser.line)
        elif self._strays:
            self._strays -= 1
        elif self._text is not None:
            row.append(unicodedata.normalize("NFC", "".join(self._text).strip(_BLANKS)))
            self._text = None
        else:
            self._row = None
            self._token(row)

    def _token(self, row: list[str]) -> None:
        if len(row) != len(self._order):
            self._bad(f"the token has {len(row)} <a> for {len(self._order)} columns; mend it, or give --columns")
        elif not (word := row[self._order[0]]):
            self._bad("the token has no word; fill it in or take it out")
        else:
            cells = [["" if row[at] in columns.MISSING and row[at] != word else row[at]] for at in self._order]
            self._builder.tokens(cells, self.parser.line)
