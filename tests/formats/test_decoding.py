import gzip
import unicodedata

import pytest

from xmlcorpus.formats import decoding
from xmlcorpus.formats.decoding import read_blocks, read_text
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


def test_a_code_page_is_named_and_never_guessed(saved):
    path = saved(("eins\n" + TEXT).encode("cp1252"))
    with pytest.raises(DataError, match=r"file:2: byte 0xFC after 'Gr'.*--encoding"):
        read_text(path)
    assert read_text(path, "latin-1") == "eins\n" + TEXT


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
        (TEXT.encode("utf-16-le"), "--encoding utf-16-le"),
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
