"""Bytes to lines: byte-order marks, encodings and line ends."""

import codecs
import re
import unicodedata
from collections.abc import Iterator

from xmlcorpus.formats.streams import Input, PathArg, open_input
from xmlcorpus.model.errors import DataError, UsageError
from xmlcorpus.model.report import Report

MAX_LINE = 20_000_000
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
_BEYOND_ASCII = re.compile(rb"[\x80-\xff]")
_C1 = re.compile("[\x80-\x9f]")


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
    """The whole of a small file, in NFC and with `\\n` line ends."""
    with open_input(path) as source:
        return unicodedata.normalize("NFC", "".join(block for _, block in read_blocks(source, encoding)))


def read_blocks(
    source: Input, encoding: str | None = None, report: Report | None = None, *, or_latin: bool = False
) -> Iterator[tuple[int, str]]:
    """The text in blocks of whole lines, each with the number of its first line. Only the last may lack its `\\n`.

    A byte-order mark outranks `encoding`, which outranks an XML declaration. Nothing is normalised. With
    `or_latin`, a file that has none of these, and whose first letter beyond ASCII is no UTF-8, is read as Windows-1252.
    """
    head = source.read(_CHUNK)
    codec, data = _choose_codec(head, encoding and codec_name(encoding), source.name)
    undecided = or_latin and not encoding and len(data) == len(head) and not _DECLARED.match(head)
    if report is not None:
        _doubt(data, codec, source.name, report)
    decoder = codecs.getincrementaldecoder(codec)()
    line, rest = 1, ""
    while True:
        if undecided and (letter := _BEYOND_ASCII.search(data)):
            undecided = False
            data += source.read(3)
            if data[letter.start() :].decode("utf-8", "replace")[0] == "\ufffd" and "\ufffd".encode() not in data:
                codec, decoder = "cp1252", codecs.getincrementaldecoder("cp1252")()
                if report is not None:
                    report.note("files that are not UTF-8, read as Latin-1 (see --encoding)", example=source.name)
        try:
            text = rest + decoder.decode(data, final=not data)
        except UnicodeDecodeError as error:
            before = _LINE_END.sub("\n", rest + error.object[: error.start].decode(codec, "replace"))
            raise _undecodable(error, codec, source.name, line, before) from None
        # Carriage returns at the end wait for the next chunk, which may start with their line feed.
        held = text[-2:][len(text[-2:].rstrip("\r")) :] if data else ""
        text = text.removesuffix(held)
        if "\r" in text:
            text = _LINE_END.sub("\n", text)
        cut = text.rfind("\n") + 1 if data else len(text)
        block, rest = text[:cut], text[cut:] + held
        if block:
            # Joining files with `cat` leaves their marks at the start of lines.
            yield line, block.removeprefix("\ufeff").replace("\n\ufeff", "\n")
            line += block.count("\n")
        if not data:
            return
        if len(rest) > MAX_LINE:
            raise DataError(f"the line has more than {MAX_LINE:,} characters; break it up", source.name, line)
        data = source.read(_CHUNK)


def _choose_codec(head: bytes, given: str | None, name: str) -> tuple[str, bytes]:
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


def _undecodable(error: UnicodeDecodeError, codec: str, name: str, line: int, before: str) -> DataError:
    start = before.rpartition("\n")[2]
    where = f" after '{start[-20:]}'" if start and start[-20:].isprintable() else ""
    return DataError(
        f"byte 0x{error.object[error.start]:02X}{where} is not valid {codec.upper()}; name the file's encoding with "
        "--encoding (German text is often in cp1252 or latin-1), or save it as UTF-8",
        name,
        line + before.count("\n"),
    )
