"""The examples in docs/xml.md and docs/outputs.md work as they stand."""

import re
from pathlib import Path

from tests.bracketed import NESTED, corpus, write
from xmlcorpus.pipeline.schemas import validate
from xmlcorpus.pipeline.stylesheets import apply_stylesheet


def example(tmp_path, page, language):
    text = (Path(__file__).parents[2] / "docs" / page).read_text(encoding="utf-8")
    return write(tmp_path, re.search(rf"```{language}[^\n]*\n(.*?)```", text, re.DOTALL)[1], f"example.{language}")


def test_the_xml(tmp_path):
    assert validate(example(tmp_path, "xml.md", "xml")) == []


def test_the_stylesheet(tmp_path):
    source = write(tmp_path, corpus(NESTED, NESTED))
    apply_stylesheet(example(tmp_path, "outputs.md", "xml"), source, tmp_path / "out", parameters={"case": "Dat"})
    assert (tmp_path / "out").read_text() == "Montag\t2\n"
