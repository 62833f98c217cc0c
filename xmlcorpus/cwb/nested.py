"""The nested XML of the parser as the encoder reads it.

Expat checks that the input is well-formed, which is quick as long as it calls no Python. A compiled loop then cuts it
into tags and whole tokens.
"""

import re
from xml.etree import ElementTree
from xml.parsers import expat

import numpy as np

from xmlcorpus.cwb.declarations import Declarations, usual_columns
from xmlcorpus.cwb.dialect import ENTITIES, Dialect, Piece, Tag
from xmlcorpus.cwb.files import Bytes
from xmlcorpus.cwb.writer import CorpusWriter
from xmlcorpus.model.compiled import compiled
from xmlcorpus.model.corpus import Ints
from xmlcorpus.model.errors import DataError

_BLANKS = " \t\n\r"
_NAME = re.compile(r"</?([^\s/>]+)")
_PAIR = re.compile(r"""([^\s=]+)\s*=\s*(?:"([^"]*)"|'([^']*)')""")
_REFERENCE = re.compile(r"&(?:#x([0-9a-fA-F]+)|#([0-9]+)|([^;]*));")
_BREAKS = re.compile(r"[\t\n\r]")
_PLAIN_TOKEN = re.compile(r"<t>(?:<a>[^<]*</a>)+</t>")
_LESS, _GREATER, _SLASH, _BANG, _QUESTION, _DASH, _OPEN_BRACKET, _CLOSE_BRACKET = b"<>/!?-[]"
_QUOTE, _APOSTROPHE, _SPACE, _T = b"\"' t"


class Nested(Dialect):
    """Elements need no declaration. One that has a declaration follows it."""

    def __init__(
        self, writer: CorpusWriter, declarations: Declarations, depth: int | None, charset: str, *, is_checked: bool
    ) -> None:
        """`is_checked` says that a parser has just found the input to be well-formed."""
        super().__init__(writer, declarations, depth, charset)
        self._is_checked = is_checked
        self._checker = expat.ParserCreate("utf-8")
        self._checker.StartDoctypeDeclHandler = self._check_doctype
        # No piece may be read before it is checked, and newer versions of expat would let a long one wait.
        if hasattr(self._checker, "SetReparseDeferralEnabled"):
            self._checker.SetReparseDeferralEnabled(False)
        self._line = 1
        self._root: str | None = None
        self._root_is_region = True

    def _check_doctype(self, name: str, system: str | None, public: str | None, has_declarations: int) -> None:
        if has_declarations:
            message = "the DOCTYPE declares entities or defaults, which are not loaded; write them out and remove it"
            raise DataError(message, line=self._checker.CurrentLineNumber)

    def cut(self, held: bytes, data: bytes, *, final: bool) -> Ints:
        if not self._is_checked:
            self._check(data, final)
        text = np.frombuffer(held + data, np.uint8)
        ends = np.empty(len(text), np.int64)
        return ends[: cut_markup(text, ends)]

    def _check(self, data: bytes, final: bool) -> None:
        try:
            self._checker.Parse(data, final)
        except expat.ExpatError as error:
            raise self._malformed(error, data, final) from None
        self._line += data.count(b"\n")

    def _malformed(self, error: expat.ExpatError, data: bytes, final: bool) -> DataError:
        problem = expat.ErrorString(error.code)
        if final and problem in (expat.errors.XML_ERROR_NO_ELEMENTS, expat.errors.XML_ERROR_UNCLOSED_TOKEN):
            return DataError("the XML ends before its last end tag; is the file whole?", line=error.lineno)
        lines, n = data.split(b"\n"), error.lineno - self._line
        near = lines[n].decode()[max(error.offset - 10, 0) : error.offset + 20].strip() if 0 <= n < len(lines) else ""
        where = f" near '{near}'" if near and near.isprintable() else ""
        remedy = "put one element around the whole" if "junk" in problem else "mend it (in text, write &amp; and &lt;)"
        message = f"the XML is not well-formed{where}: {problem.removeprefix('not well-formed ').strip('()')}; {remedy}"
        return DataError(message, line=error.lineno, column=error.offset + 1)

    def read(self, text: str) -> Piece:
        if _PLAIN_TOKEN.fullmatch(text):
            values = text[6:-8].split("</a><a>")
            return self._columns(list(map(_decoded, values)) if "&" in text else values)
        if not text.startswith("<") or text.startswith("<![CDATA["):
            if words := text.removeprefix("<![CDATA[").removesuffix("]]>").strip(_BLANKS):
                excerpt = " ".join(words[:30].split())
                raise DataError(f"'{excerpt}' stands outside a <t>; for XML of another kind, run xmlcorpus parse first")
            return None
        tag = _NAME.match(text)
        if tag is None or text[1] in "!?":
            return None
        return self._columns(self._unusual_token(text)) if tag[1] == "t" else self._tag(tag[1], text)

    def _unusual_token(self, text: str) -> list[str]:
        try:
            token = ElementTree.fromstring(text)
        except ElementTree.ParseError:
            token = None
        if token is not None and (token.attrib or any(column.attrib for column in token)):
            self.notes.append("tokens with attributes on <t> or <a>, these ignored")
        if token is not None and not len(token):
            return [token.text or ""]
        if token is None or any(column.tag != "a" or len(column) for column in token) or _has_loose_text(token):
            raise DataError(f"'{' '.join(text[:60].split())}' is no token; a <t> holds one <a> of text per column")
        return [column.text or "" for column in token]

    def _columns(self, values: list[str]) -> list[bytes]:
        values = [value.strip(_BLANKS) for value in values]
        if not self._sets:
            self._name_columns(usual_columns(values))
        if len(values) != len(self._sets):
            raise DataError(
                f"the token '{values[0][:40]}' has {len(values)} <a>, but the columns are "
                f"'{' '.join(self._writer.header)}'; give every token one <a> for each"
            )
        if not "".join(values).isprintable():
            values = list(map(self._one_line, values))
        return self._token(values)

    def _one_line(self, value: str) -> str:
        value, count = _BREAKS.subn(" ", value)
        if count:
            self.notes.append("values with tabs or line breaks, these stored as blanks")
        return value

    def _tag(self, name: str, text: str) -> Piece:
        opens, empty = text[1] != "/", text.endswith("/>")
        inside = text[len(name) + 1 : -1].strip(_BLANKS) if opens else ""
        if not inside.isprintable():
            # XML itself reads a tab or line break in a tag as a blank.
            inside = _BREAKS.sub(" ", inside)
        if "'" in inside:
            pairs = [(key, double or single) for key, double, single in _PAIR.findall(inside)]
        else:
            parts = inside.split('"')
            pairs = [(key.strip(" ="), value) for key, value in zip(parts[::2], parts[1::2], strict=False)]
        if "&" in inside or "xmlns" in inside:
            pairs = [(key, self._one_line(_decoded(value))) for key, value in pairs if key.split(":")[0] != "xmlns"]
        if name == "corpus" and (header := dict(pairs).get("attributes", "").split()):
            self._name_columns(header)
            pairs = [pair for pair in pairs if pair[0] != "attributes"]
        if self._root is None:
            self._root = name
            self._root_is_region = name != "corpus" or bool(pairs) or name in self._writer.elements
        if name == self._root and not self._root_is_region:
            if pairs:
                self.notes.append("attributes of a <corpus> inside the <corpus>, ignored")
            return None
        if name in self._declarations.ignored:
            return None
        if empty:
            self._empty_element(name)
            return None
        return self._start_tag(name, pairs, inside) if opens else Tag(name, False, {})

    def _as_set(self, value: str) -> str:
        # The figures of the YAC papers cut long sets short with an ellipsis.
        self.notes.append("feature sets that lack a bar at either end, completed")
        return "|" + "".join(f"{member}|" for member in value.split("|") if member not in ("", "...", "…"))


def _has_loose_text(token: ElementTree.Element) -> bool:
    return bool("".join([token.text or "", *(column.tail or "" for column in token)]).strip(_BLANKS))


def _decoded(text: str) -> str:
    return _REFERENCE.sub(_character, text)


def _character(reference: re.Match[str]) -> str:
    hexadecimal, decimal, name = reference.groups()
    if name is None:
        return chr(int(hexadecimal, 16) if hexadecimal else int(decimal.lstrip("0")))
    if name not in ENTITIES:
        raise DataError(f"the entity &{name}; is not known, since no DTD is loaded; write the character itself")
    return ENTITIES[name]


@compiled
def cut_markup(text: Bytes, ends: Ints) -> int:
    """Note where each whole `<t>…</t>` ends, and outside of these each tag, comment and stretch of text."""
    size, count, at, in_token = len(text), 0, 0, False
    while at < size:
        start = at
        if text[at] != _LESS:
            while at < size and text[at] != _LESS:
                at += 1
            if at == size:
                break
        elif at + 2 >= size:
            break
        elif text[at + 1] == _QUESTION:
            at += 3
            while at < size and not (text[at] == _GREATER and text[at - 1] == _QUESTION):
                at += 1
            at += 1
        elif text[at + 1] == _BANG and (text[at + 2] == _DASH or text[at + 2] == _OPEN_BRACKET):
            mark = _DASH if text[at + 2] == _DASH else _CLOSE_BRACKET
            at += 6
            while at < size and not (text[at] == _GREATER and text[at - 1] == mark and text[at - 2] == mark):
                at += 1
            at += 1
        else:
            quote = 0
            while at < size and (quote or text[at] != _GREATER):
                if text[at] == quote:
                    quote = 0
                elif not quote and (text[at] == _QUOTE or text[at] == _APOSTROPHE):
                    quote = text[at]
                at += 1
            at += 1
            name = start + 2 if text[start + 1] == _SLASH else start + 1
            if name + 1 < at <= size and text[name] == _T and (text[name + 1] <= _SPACE or name + 2 == at):
                in_token = name == start + 1 and text[at - 2] != _SLASH
        if at <= size and not in_token:
            ends[count] = at
            count += 1
    return count
