import gzip
import unicodedata

import pytest

from xmlcorpus.formats import decoding
from xmlcorpus.formats.decoding import decode_text, read_blocks, read_text
from xmlcorpus.formats.streams import open_input
from xmlcorpus.model.errors import DataError, UsageError
from xmlcorpus.model.report import Report

TEXT = "Grüße aus Köln\n\nschöne Äpfel\n"


@pytest.fixture
def saved(tmp_path):
    def save(data):
        (tmp_path / "file").write_bytes(data)
        return tmp_path / "file"

    return save


@pytest.mark.parametrize("chunk", [5, 7, 1 << 18])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("codec", ["utf-8", "utf-8-sig", "utf-16", "utf-32"])
def test_marked_encodings_and_line_ends(saved, monkeypatch, codec, end, chunk):
    monkeypatch.setattr(decoding, "_CHUNK", chunk)
    assert read_text(saved(unicodedata.normalize("NFD", TEXT).replace("\n", end).encode(codec))) == TEXT


def guessed(path, **options):
    report = Report()
    with open_input(path) as source:
        text = "".join(block for _, block in read_blocks(source, None, report, or_latin=True, **options))
    return text, "".join(report.warnings())


@pytest.mark.parametrize("ascii_before", [0, *range(58, 66), 500])
@pytest.mark.parametrize("text", [TEXT, "„Ein Spaß“ – für 5 €\n", "so groß« und\n", "Café"])
@pytest.mark.parametrize("codec", ["cp1252", "utf-8"])
def test_the_first_letter_beyond_ascii_may_come_anywhere(saved, monkeypatch, codec, text, ascii_before):
    monkeypatch.setattr(decoding, "_CHUNK", 64)
    text = "x" * ascii_before + text
    read, warnings = guessed(saved(text.encode(codec)))
    assert read == text
    assert ("Windows-1252" in warnings) == (codec == "cp1252")


@pytest.mark.parametrize("codec", ["utf-16-le", "utf-16-be"])
def test_utf_16_without_a_mark(saved, codec):
    text, warnings = guessed(saved(TEXT.encode(codec)))
    assert (text, "read as UTF-16" in warnings) == (TEXT, True)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"eins\nGr\xc3e\n" + TEXT.encode(), "file:2: byte 0xC3 after 'Gr'.*damaged"),
        (b"Gr\xbc\xc3\x9fe\n", "file:1: byte 0xBC"),
        (b"abgeschnitten: Gr\xc3", "file:1: byte 0xC3"),
        (TEXT.encode() + b"x\n" * 100 + TEXT.encode("latin-1"), "file:104: byte 0xFC"),
        (TEXT.encode("latin-1") + b"x\n" * 100 + TEXT.encode(), "file:104: .*mixes encodings"),
        ("Москва".encode() + b"\xe4\n", "file:1: byte 0xE4"),
        (TEXT.encode("cp850"), "--encoding, such as cp1252, cp850"),
        (TEXT.encode("mac-roman"), "--encoding.*mac-roman"),
        (b'<?xml version="1.0" encoding="UTF-8"?>\n' + TEXT.encode("latin-1"), "file:2: byte 0xFC"),
    ],
)
def test_damaged_utf_8_and_other_code_pages_are_not_taken_for_latin_1(saved, monkeypatch, data, message):
    monkeypatch.setattr(decoding, "_CHUNK", 64)
    with pytest.raises(DataError, match=message):
        guessed(saved(data))


def test_a_named_encoding_is_not_overruled(saved):
    with pytest.raises(DataError, match="file:1: byte 0xFC after 'Gr'"):
        read_text(saved(TEXT.encode("cp1252")), "utf-8")


def test_a_soft_hyphen_is_dropped_from_words_but_can_be_searched_for(saved):
    assert read_text(saved('"Zei\xadtung" ".*\xad.*"'.encode())) == '"Zeitung" ".*\xad.*"'


def test_an_xml_declaration_names_the_encoding(saved):
    text = '<?xml version="1.0" encoding="ISO-8859-1"?>\n' + TEXT
    assert read_text(saved(text.encode("latin-1"))) == text


def test_a_wrong_code_page_is_doubted(saved):
    report = Report()
    with open_input(saved(TEXT.encode())) as source:
        list(read_blocks(source, "latin-1", report))
    assert "look like UTF-8" in next(report.warnings())


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (gzip.compress(b"x", mtime=0), "gzip"),
        (b"%PDF-1.7\n", "PDF"),
        (b"PK\x03\x04", "ZIP"),
        (bytes(range(256)), "binary"),
    ],
)
def test_what_is_no_text_is_named(saved, data, message):
    with pytest.raises(DataError, match=message):
        read_text(saved(data))


@pytest.mark.parametrize("name", ["klingon", "base64", "unicode-escape"])
def test_unknown_encoding(saved, name):
    with pytest.raises(UsageError, match=name):
        read_text(saved(b"x"), name)


def test_in_toml_a_no_break_space_is_a_blank_outside_strings():
    assert decode_text('a\xa0=\xa0"ä\xa0b"\r\n'.encode("cp1252"), "x.toml") == 'a = "ä\xa0b"\n'
