"""Bytes to lines: byte-order marks, encodings and line ends."""

import codecs
import io
import re
import unicodedata
from collections.abc import Iterator
from typing import cast

from xmlcorpus.formats.codepages import UTF8_LETTER, is_western
from xmlcorpus.formats.reader import DAMAGED, INVISIBLE
from xmlcorpus.formats.streams import Input, PathArg, open_input
from xmlcorpus.model.errors import DataError, UsageError
from xmlcorpus.model.report import Report

MAX_LINE = 20_000_000
MAX_TEXT = 200_000_000
_CHUNK = 1 << 18

# UTF-32 comes first, since its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_SAVE = "save it as plain text"
_NOT_TEXT = (
    (rb"\x1f\x8b", "is compressed with gzip; give it as a file whose name ends in .gz, or unpack it"),
    (rb"BZh\d1AY&SY", "is compressed with bzip2; give it as a file whose name ends in .bz2, or unpack it"),
    (rb"\xfd7zXZ\0", "is compressed with xz; give it as a file whose name ends in .xz, or unpack it"),
    (rb"PK\x03\x04", f"is a ZIP archive or an office document; unpack it, or {_SAVE}"),
    (rb"(?s).{257}ustar[ \0]", "is a tar archive; unpack it and name the folder"),
    (rb"\xd0\xcf\x11\xe0", f"is an office document; {_SAVE}"),
    (rb"%PDF-", f"is a PDF document; {_SAVE}"),
    (rb"\{\\rtf", f"is an RTF document; {_SAVE}"),
)
_CONTROLS = re.compile(rb"[\x00-\x08\x0e-\x1a]")
_DECLARED = re.compile(rb"""\s*<\?xml\s[^>]*?encoding\s*=\s*["']([\w.:-]+)["']""")
_LINE_END = re.compile(r"\r\r?\n|\r")  # CR CR LF is a Windows file that was converted twice.
_C1 = re.compile("[\x80-\x9f]")
# One that stands alone in a query is what the user looks for.
_INVISIBLE_IN_A_WORD = re.compile(rf"(?m)[{INVISIBLE}](?:(?<=\w.)(?=\w|$)|(?<=^.)(?=\w))")
_TOML_STRING_OR_NO_BREAK = re.compile(r"""(?s)(#[^\n]*|\"{3}.*?\"{3}|'{3}.*?'{3}|"(?:[^"\\\n]|\\.)*"|'[^'\n]*')|\xa0""")
_XML_FORMAT = re.compile(r"(?s)\s*+(?=<).*?<(?:(?:\w+:)?(?:teiHeader|TEI|D-Spin)\b|terminals>|t><a[/>])")
_NAME_ENCODING = "name the file's encoding with --encoding, such as cp1252, cp850 or mac-roman, or save it as UTF-8"
_MIXED = "the file is damaged, or mixes encodings"
_MARK_DAMAGE = "xmlcorpus.damaged"

codecs.register_error(_MARK_DAMAGE, lambda error: (DAMAGED, cast(UnicodeDecodeError, error).end))


def codec_name(encoding: str) -> str:
    """Python's name for an encoding that the user gave."""
    try:
        b"\n".decode(encoding, "ignore")  # Refuses the codecs that are no text encodings, such as base64.
        name = codecs.lookup(encoding).name
    except (LookupError, ValueError):
        name = None
    if name is None or name.endswith("-escape"):
        raise UsageError(f"unknown encoding '{encoding}'; --encoding takes names such as utf-8, cp1252 and latin-1")
    return "utf-8" if name == "utf-8-sig" else name


def read_text(path: PathArg, encoding: str | None = None) -> str:
    """The whole of a file of rules, words or queries: in NFC, with `\\n` line ends, without soft hyphens in words."""
    with open_input(path) as source:
        return _whole(source, encoding)


def decode_text(data: bytes, name: str) -> str:
    """As `read_text`, for a file that has been read already."""
    return _whole(Input(name, io.BytesIO(data), None), None)


def _whole(source: Input, encoding: str | None) -> str:
    blocks, size = [], 0
    for line, block in read_blocks(source, encoding, or_latin=True, remedy="save the file as UTF-8"):
        blocks.append(block)
        if (size := size + len(block)) > MAX_TEXT:
            raise DataError(f"has more than {MAX_TEXT:,} characters; is it the right file?", source.name, line)
    text = _INVISIBLE_IN_A_WORD.sub("", "".join(blocks))
    if source.name.endswith(".toml") and "\xa0" in text:  # To all our other languages it is a blank.
        text = _TOML_STRING_OR_NO_BREAK.sub(lambda found: found[1] or " ", text)
    return unicodedata.normalize("NFC", text)


def read_blocks(
    source: Input,
    encoding: str | None = None,
    report: Report | None = None,
    *,
    or_latin: bool = False,
    mark_damage: bool = False,
    cut_xml: bool = False,
    remedy: str = _NAME_ENCODING,
) -> Iterator[tuple[int, str]]:
    """The text in blocks of whole lines, each with the number of its first line. Only the last may lack its `\\n`.

    A byte-order mark outranks `encoding`, which outranks an XML declaration. Nothing is normalised. With `or_latin`, a
    file that has none of these may be in Windows-1252 or UTF-16, which is reported. With `mark_damage`, bytes that
    cannot be decoded become `DAMAGED`. With `cut_xml`, a block may end at any tag of XML that is all on one line.
    """
    head = source.read(_CHUNK)
    decoder = _Decoder(source, head, encoding, Report() if report is None else report, or_latin, mark_damage)
    data, line, rest = decoder.start, 1, ""
    cut_xml = cut_xml and bool(_XML_FORMAT.match(data.decode(decoder.codec, "replace")))
    while True:
        try:
            text = rest + decoder.decode(data)
        except UnicodeDecodeError as error:
            before = _LINE_END.sub("\n", rest + error.object[: error.start].decode(decoder.codec, "replace"))
            raise _undecodable(decoder.problem(error), remedy, source.name, line, before) from None
        # Carriage returns at the end wait for the next chunk, which may start with their line feed.
        held = text[-2:][len(text[-2:].rstrip("\r")) :] if data else ""
        text = text.removesuffix(held)
        if "\r" in text:
            text = _LINE_END.sub("\n", text)
        cut = text.rfind("\n") + 1 if data else len(text)
        if cut_xml and len(text) - cut > _CHUNK:
            cut = max(cut, text.rfind("<"))
        block, rest = text[:cut], text[cut:] + held
        if block:
            # Joining files with `cat` leaves their marks at the start of lines.
            yield line, block.removeprefix("\ufeff").replace("\n\ufeff", "\n")
            line += block.count("\n")
        if not data:
            return
        if len(rest) > MAX_LINE:
            raise DataError(f"the line has more than {MAX_LINE:,} characters; break it up", source.name, line)
        # A long line grows by larger steps, so that it is not copied again and again.
        data = source.read(max(_CHUNK, min(len(rest), MAX_LINE - len(rest))))


class _Decoder:
    """Where the encoding is open, the first chunk beyond ASCII settles it, however late that comes."""

    def __init__(
        self, source: Input, head: bytes, given: str | None, report: Report, or_latin: bool, mark_damage: bool
    ) -> None:
        self._name, self._report = source.name, report
        self._errors = _MARK_DAMAGE if mark_damage else "strict"
        guess = or_latin and not given
        self.codec, self.start = _choose_codec(head, given and codec_name(given), source.name, guess)
        unmarked = guess and len(self.start) == len(head)
        if unmarked and self.codec.startswith("utf-16"):
            report.note("files without a byte-order mark, read as UTF-16 (see --encoding)", example=source.name)
        self._undecided = unmarked and self.codec == "utf-8" and not _DECLARED.match(head)
        self._guessed = False
        self._before = self._tail = b""
        self._decoder = codecs.getincrementaldecoder(self.codec)(self._errors)
        _doubt(self.start, self.codec, source.name, report)

    def decode(self, data: bytes) -> str:
        final = not data
        if self._undecided and not (data := self._tail + data).isascii():
            if not final and data[:-3].isascii():
                self._tail = data  # Its first letter may go on in the next chunk.
                return ""
            self._undecided, self._tail = False, b""
            if is_western(self._before + data):
                self.codec, self._guessed = "cp1252", True
                self._decoder = codecs.getincrementaldecoder(self.codec)(self._errors)
                what = "files that are not UTF-8, read as Latin-1 or Windows-1252 (see --encoding)"
                self._report.note(what, example=self._name)
        if self._guessed:
            if found := UTF8_LETTER.search(self._tail + data):
                start = max(found.start() - len(self._tail), 0)
                raise UnicodeDecodeError(self.codec, data, start, start + 1, _MIXED)
            self._tail = data[-2:]
        self._before = data[-1:]
        return self._decoder.decode(data, final)

    def problem(self, error: UnicodeDecodeError) -> str:
        """With a place for where on the line it is."""
        byte = f"byte 0x{error.object[error.start]:02X}{{}}"
        if error.reason == _MIXED:
            return f"{byte} starts a letter in UTF-8, but earlier ones are not UTF-8: {_MIXED}"
        is_mixed = self.codec == "utf-8" and UTF8_LETTER.search(error.object)
        return f"{byte} is not valid {self.codec.upper()}" + f", although other letters are: {_MIXED}" * bool(is_mixed)


def _choose_codec(head: bytes, given: str | None, name: str, guess: bool) -> tuple[str, bytes]:
    """The codec of a file that starts with `head`, and `head` without its byte-order mark."""
    for mark, codec in _MARKS:
        if head.startswith(mark):
            return codec, head[len(mark) :]
    for signature, message in _NOT_TEXT:
        if re.match(signature, head):
            raise DataError(message, name)
    if given in ("utf-16", "utf-32"):
        raise DataError(f"has no byte-order mark; give --encoding {given}-le or --encoding {given}-be", name, 1)
    if given and given.startswith(("utf-16", "utf-32")):
        return given, head
    sample = head[:4096]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) / 3 and min(even, odd) < len(sample) / 50:
        likely = "utf-16-le" if odd > even else "utf-16-be"
        if guess and not _CONTROLS.search(sample.decode(likely, "ignore").encode()):
            return likely, head
        raise DataError(f"looks like UTF-16 without a byte-order mark; if it is, give --encoding {likely}", name, 1)
    if len(_CONTROLS.findall(sample)) > max(3, len(sample) / 25):
        raise DataError(f"is a binary file, not text; leave it out, or {_SAVE}", name)
    if not given and (declaration := _DECLARED.match(sample)):
        declared = declaration[1].decode()
        try:
            given = codec_name(declared)
        except UsageError:
            raise DataError(f"declares the unknown encoding '{declared}'; give --encoding", name, 1) from None
        if given.startswith(("utf-16", "utf-32")):
            raise DataError(f"declares {declared} but is not written in it; give --encoding", name, 1)
    return given or "utf-8", head


def _doubt(head: bytes, codec: str, name: str, report: Report) -> None:
    """A one-byte encoding decodes nearly anything, so a wrong one raises no error."""
    if codec.startswith("utf") or head.isascii():
        return
    try:
        if not codecs.getincrementaldecoder("utf-8")().decode(head).isascii():
            report.note(f"files read as {codec} that look like UTF-8 (check --encoding)", example=name)
            return
    except UnicodeDecodeError:
        pass
    if _C1.search(head.decode(codec, "replace")):
        report.note(f"files with control codes when read as {codec} (try --encoding cp1252)", example=name)


def _undecodable(problem: str, remedy: str, name: str, line: int, before: str) -> DataError:
    start = before.rpartition("\n")[2]
    where = f" after '{start[-20:]}'" if start and start[-20:].isprintable() else ""
    return DataError(f"{problem.format(where)}; {remedy}", name, line + before.count("\n"))
