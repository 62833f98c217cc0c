"""Tells Latin-1 and Windows-1252 from damaged UTF-8 and from other code pages, which decode without an error too."""

import re

UTF8_LETTER = re.compile(rb"\xc3[\x80-\xbf]|\xc2[\xa0-\xbf]|\xe2[\x80-\x82][\x80-\xbf]|\xef\xbf\xbd|\xf0\x9f")
"""An umlaut, a quotation mark or an emoji in UTF-8. As Windows-1252 it would be nonsense such as `Ã¤`."""

_ASCII = bytes(range(128))
_WESTERN = "äöüÄÖÜßàáâãåæçèéêëìíîïñòóôõøùúûžœÀÁÅÇÈÉØ„“”‚‘’«»‹›–—…•·§°€£×±½¼¾²³µ©®™´‰†\xa0\xad".encode("cp1252")
# Half a letter of UTF-8, or an umlaut of DOS.
_ODD_IN_A_WORD = re.compile(rb"[a-z](?:\xc3|[\x84\x94\xbc](?=[a-z]))|\xe2\x80")
# With a closing quotation mark after it, this happens to be valid UTF-8.
_SHARP_S = re.compile(rb"(?<=[a-z\xe4\xf6\xfc])\xdf")


def is_western(data: bytes) -> bool:
    """Whether bytes that are not all ASCII are Windows-1252, of which the letters of Latin-1 are a part."""
    if UTF8_LETTER.search(data):
        return False
    text = _SHARP_S.sub(b"\xff", data).decode("utf-8", "replace")
    invalid = text.count("\ufffd")
    valid = len(text) - len(text.encode("ascii", "ignore")) - invalid
    high = data.translate(None, _ASCII)
    odd = len(high.translate(None, _WESTERN)) + len(_ODD_IN_A_WORD.findall(data))
    return invalid > 10 * valid and odd <= len(high) / 5
