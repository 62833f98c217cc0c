"""TEI, with tokens in `<w>` and `<pc>` or with running text. The header becomes attributes of `<text>`."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from xml.etree.ElementTree import Element, TreeBuilder

from xmlcorpus.formats import columns, sifting
from xmlcorpus.formats.headers import metadata
from xmlcorpus.formats.passages import Passage
from xmlcorpus.formats.reader import Blocks, Context, fit_for_xml, tidied
from xmlcorpus.formats.structure import MAX_DEPTH, MAX_SENTENCE_TEXT, SENTENCE_NAMES, Builder
from xmlcorpus.formats.taglines import unescape
from xmlcorpus.formats.xmlparser import XmlParser, is_xml_matter, local_name
from xmlcorpus.model.document import Event

TEXT_START = re.compile(r"<(?:\w+:)?text[\s>]")

_BLOCK_NAMES = """
    ab argument back body byline castGroup castItem castList cell closer dateline div div0 div1 div2 div3 div4 div5 div6
    div7 docAuthor docDate docEdition docImprint docTitle entry epigraph epilogue figure floatingText front group head
    imprimatur item label lg list listBibl note opener p post posting postscript prologue row salute set signed sp
    speaker stage table titlePage titlePart trailer u
"""
_BLOCKS = frozenset(_BLOCK_NAMES.split())
# These are not by the author, or not in the text.
_DROPPED_NAMES = "binaryObject del desc figDesc fs fw include index interpGrp linkGrp listPerson spanGrp timeline"
_DROPPED = frozenset(_DROPPED_NAMES.split())
_ALTERNATIVES = ("choice", "app", "rdgGrp")
_PREFERRED = ("corr", "orig", "abbr", "lem")
_SPACED = _BLOCKS | {"l", "gap", "space", "address", "addrLine", "caption", "actor", "role", "roleDesc"}
_ROOTS = ("TEI", "TEI.2", "teiCorpus", "teiCorpus.2")
_TOKEN = re.compile(r"<(?:\w+:)?(w|pc|c)((?:\s[^<>]*)?)>")
_ATTRIBUTE = re.compile(r"""(?<![\w:.-])([\w:.-]++)\s*=\s*(?:"([^"]*)"|'([^']*)')""")
_HEADINGS = {"msd": "morph", "xml:id": "id", "class": "class_"}


class TeiReader:
    def __init__(self, head: str, context: Context) -> None:
        self._context = context
        body = TEXT_START.search(head)
        tokens = _TOKEN.findall(head, body.start() if body else 0)
        self._tokenised = any(name == "w" for name, _ in tokens)
        rows = [{key: unescape(a or b) for key, a, b in _ATTRIBUTE.findall(text)} for _, text in tokens]
        keys = dict.fromkeys(key for row in rows for key in row if self._tokenised and not is_xml_matter(key))
        self._keys = list(keys)
        table = [[_value(key, row.get(key, "")) for row in rows] for key in keys]
        headings = [_HEADINGS.get(key, key) for key in keys]
        if "pos" not in keys:
            tags = (at for at, key in enumerate(keys) if key in ("type", "ana") and columns.is_stts(table[at]))
            if (at := next(tags, None)) is not None:
                headings[at] = "pos"
        names = columns.vetted(columns.from_headings(["word", *headings]), [[], *table], context)
        for key, name in zip(keys, names[1:], strict=True):
            if not key.isidentifier() and key != name:
                context.note(f"files whose tokens have {key}, kept as the column {name}")
        self.columns = names if self._tokenised else ["word", "class"]

    def events(self, blocks: Blocks) -> Iterator[Event]:
        context, builder = self._context, Builder(self._context, self.columns)
        blocks = ((line, fit_for_xml(block, line, context)) for line, block in blocks)
        if context.skip_bad:
            blocks = sifting.sifted(blocks, sifting.TEI, sifting.well_formed, context)
        passage = Passage(builder, context, self.columns)
        parser = _Handlers(context, builder, passage, self._keys if self._tokenised else None).parser
        for _ in parser.feed(blocks):
            yield from builder.take()
        yield from builder.finish(parser.line)


def _value(key: str, value: str) -> str:
    """`ana` points at its tag."""
    value = unicodedata.normalize("NFC", " ".join(value.split()))
    return value.removeprefix("#") if key == "ana" else value


def _rank(reading: Element) -> tuple[bool, bool]:
    is_preferred = reading.tag in _PREFERRED or (reading.tag == "rdgGrp" and reading.find(".//lem") is not None)
    return not is_preferred, reading.tag in ("sic", "note", "wit", "witDetail")


class _Handlers:
    """Most elements pass as they come. A few are held until they are whole: headers, tokens, notes, alternatives.

    `keys` are the attributes of tokens that have a column, or None for running text.
    """

    def __init__(self, context: Context, builder: Builder, passage: Passage, keys: Sequence[str] | None) -> None:
        self._context, self._builder, self._passage, self._keys = context, builder, passage, keys
        self.parser = XmlParser(context, self._parsed_start, self._end, self._characters)
        # For each open element in a text, its name in the builder; "" for one in the passage.
        self._open: list[str] = []
        # For each open TEI and teiCorpus, its name and metadata.
        self._documents: list[tuple[str, dict[str, str]]] = []
        self._held = TreeBuilder()
        self._holding = self._held_size = self._dropping = 0
        self._notes: list[Element] = []

    def _parsed_start(self, name: str, attributes: dict[str, str]) -> None:
        if len(self._open) + len(self._documents) + self._holding + self._dropping >= MAX_DEPTH:
            self.parser.fail(f"<{name}> is nested more than {MAX_DEPTH} deep; add the missing end tags")
        own = {key: unicodedata.normalize("NFC", value) for key, value in attributes.items() if not is_xml_matter(key)}
        self._start(local_name(name), own)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        if self._dropping:
            self._dropping += 1
        elif self._holding or self._is_held(name):
            self._held.start(name, attributes)
            self._holding += 1
            self._hold(50 + sum(map(len, attributes.values())))
        elif not self._open:
            self._start_outside(name, attributes)
        elif name in _DROPPED:
            self._note_dropped(name)
            self._dropping = 1
        elif not self._builder.in_sentence and (name in _BLOCKS or name in ("s", "text")):
            self._flush()
            self._open_block("div" if name == "text" else name, attributes)
        else:
            if name == "lb" or attributes.get("break") == "no":
                self._passage.line_break(in_word=attributes.get("break") == "no")
            elif name in ("pb", "cb"):
                self._passage.page_break()
            elif name in _SPACED:
                self._passage.text(" ", self.parser.line)
            self._passage.open("seg" if name in (*SENTENCE_NAMES, "text") else name, attributes, self.parser.line)
            self._open.append("")

    def _is_held(self, name: str) -> bool:
        if not self._open:
            return name == "teiHeader" and bool(self._documents)
        if name == "note":
            return self._keys is None and (self._passage.has_text or self._builder.in_sentence)
        return name in ("w", "pc", *_ALTERNATIVES) or (name == "c" and self._keys is not None)

    def _hold(self, size: int) -> None:
        self._held_size += size
        if self._held_size > MAX_SENTENCE_TEXT:
            self.parser.fail(f"a header, token or note has more than {MAX_SENTENCE_TEXT:,} characters; shorten it")

    def _start_outside(self, name: str, attributes: dict[str, str]) -> None:
        if name in _ROOTS:
            self._documents.append((name, attributes))
        elif name == "text":
            found: dict[str, str] = {}
            for root, own in self._documents:
                is_corpus = root.startswith("teiCorpus")
                found |= {f"corpus_{local_name(key)}": value for key, value in own.items()} if is_corpus else own
            for key, value in attributes.items():
                if found.get(key, value) != value:
                    found[f"document_{local_name(key)}"] = found.pop(key)
            self._open_block(name, attributes | found | attributes)
        elif not self._documents:
            self.parser.fail(f"the root is <{name}>, not <TEI>, <teiCorpus> or <text>; check --format")
        else:
            self._note_dropped(name)
            self._dropping = 1

    def _note_dropped(self, name: str) -> None:
        self._context.note(f"<{name}> elements of TEI left out, with all that is in them", self.parser.line)

    def _open_block(self, name: str, attributes: dict[str, str]) -> None:
        self._builder.open(name, attributes.items(), self.parser.line)
        self._open.append(name)

    def _characters(self, text: str) -> None:
        if self._holding:
            self._held.data(text)
            self._hold(len(text))
        elif self._open and not self._dropping:
            self._passage.text(text, self.parser.line)
        elif text.strip() and not self._dropping:
            self._context.note("pieces of text outside <text> left out", self.parser.line, text.strip())

    def _end(self, name: str) -> None:
        if self._dropping:
            self._dropping -= 1
        elif self._holding:
            self._held.end(local_name(name))
            self._holding -= 1
            if not self._holding:
                element, self._held, self._held_size = self._held.close(), TreeBuilder(), 0
                self._whole(element)
        elif not self._open:
            self._documents.pop()
        elif not self._open[-1]:
            self._open.pop()
            self._passage.close()
            if local_name(name) in _SPACED:
                self._passage.text(" ", self.parser.line)
        else:
            self._flush()
            self._builder.close(self._open.pop(), self.parser.line)
            self._write_notes()

    def _flush(self) -> None:
        """An element that turns out to hold paragraphs or sentences goes on as one of their kind."""
        unclosed = self._passage.flush(self.parser.line)
        del self._open[len(self._open) - len(unclosed) :]
        for span in unclosed:
            self._open_block(span.name, span.attributes)
        self._write_notes()

    def _write_notes(self) -> None:
        if self._notes and not self._builder.in_sentence:
            notes, self._notes = self._notes, []
            for note in notes:
                self._replay(note)

    def _whole(self, element: Element) -> None:
        if element.tag == "teiHeader":
            self._documents[-1][1].update(metadata(element) | self._documents[-1][1])
        elif element.tag == "note":
            what = "notes moved behind their paragraph or <s>, so that they interrupt no sentence"
            self._context.note(what, self.parser.line)
            self._notes.append(element)
        elif element.tag in _ALTERNATIVES:
            for chosen in self._chosen(element):
                self._replay(chosen)
        else:
            self._token(element)

    def _chosen(self, element: Element) -> list[Element]:
        ranked = sorted(element, key=_rank)
        if stray := "".join([element.text or "", *(child.tail or "" for child in element)]).strip():
            self._context.note(
                f"pieces of text beside the readings of <{element.tag}> left out", self.parser.line, stray
            )
        for other in ranked[1:]:
            self._note_dropped(other.tag)
        return ranked[:1]

    def _replay(self, element: Element) -> None:
        self._start(element.tag, element.attrib)
        self._characters(element.text or "")
        for child in element:
            self._replay(child)
            self._characters(child.tail or "")
        self._end(element.tag)

    def _token(self, element: Element) -> None:
        line, context, keys = self.parser.line, self._context, self._keys
        word = " ".join(self._word(element).split()) if len(element) else (element.text or "").strip(" \t\n\r")
        if not word:
            context.note("tokens without a word dropped", line, count=element.tag != "c")
            return
        given = element.attrib
        if (part := element.find(".//w")) is not None:
            context.note("tokens that hold further <w>, kept as one token", line, word)
            given = part.attrib | given
        for key in given:
            if key not in (keys or ()):
                context.note(f"values of {key} dropped, which the first tokens of their file lack", line)
        cells = [""] if keys is None else [_value(key, given.get(key, "")) for key in keys]
        word, *cells = tidied([_value("", word) if "\n" in word or "\t" in word else word, *cells], line, context)
        word = unicodedata.normalize("NFC", word)
        if self._passage.may_end_before(word):
            self._flush()
        self._passage.token([word, *columns.mark_missing(cells, [word] * len(cells))], line)

    def _word(self, element: Element) -> str:
        """The text of a token that has markup in it."""
        if element.tag in _DROPPED or element.tag == "note":
            self._note_dropped(element.tag)
            return ""
        if element.tag in _ALTERNATIVES:
            return "".join(map(self._word, self._chosen(element)))
        text = element.text or ""
        parts_only = len(element) and all(child.tag in ("m", "c") for child in element)
        if parts_only and not "".join([text, *(child.tail or "" for child in element)]).strip():
            return "".join(map(self._word, element))  # What stands between morphemes is indentation.
        for child in element:
            if child.tag in ("lb", "pb", "cb"):
                text = text.rstrip() + self._word(child) + (child.tail or "").lstrip()
            else:
                text += self._word(child) + (child.tail or "")
        return text
