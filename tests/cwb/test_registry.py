from pathlib import Path

import pytest

from xmlcorpus.cwb.registry import Entry, format_entry, read_entry
from xmlcorpus.model.errors import DataError


def test_an_entry_survives_writing_and_reading(tmp_path):
    entry = Entry("demo", Path('/Meine "Bücher"/a\\b #1'), "utf8", "de", "Titel", ["word", "pos"], ["s", "np_h1"])
    (tmp_path / "demo").write_bytes(format_entry(entry))
    assert read_entry(tmp_path / "demo") == entry


def test_comments_bare_paths_and_the_default_charset(tmp_path):
    (tmp_path / "demo").write_text('# Ein Korpus\nNAME ""\nID demo\nHOME /d/demo # hier\nATTRIBUTE word\nALIGNED en\n')
    assert read_entry(tmp_path / "demo") == Entry("demo", Path("/d/demo"), "latin1", columns=["word"])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('NAME ""\nHOME /a b\nATTRIBUTE word', "demo:2: HOME is followed by '/a b'"),
        ('NAME ""\nHOME "/a\n', "demo:2: a quotation mark"),
        ('NAME ""\nHOME /a\n##:: charset = "utf9"\n', "demo:3: unknown charset"),
        ('NAME ""\nHOME /a\nATTRIBUTE pos', "ATTRIBUTE word"),
        ("Einkaufsliste", "demo:1: is no registry file"),
    ],
)
def test_a_bad_entry_is_explained(tmp_path, text, message):
    (tmp_path / "demo").write_text(text)
    with pytest.raises(DataError, match=message):
        read_entry(tmp_path / "demo")
