import csv

import pytest
from lxml import etree

from tests.bracketed import write
from xmlcorpus.pipeline.tables import extract_table


@pytest.fixture
def table(tmp_path):
    """The rows, header first, that an extractor writes for some XML."""

    def call(extractor, text, **options):
        extract_table(extractor, write(tmp_path, text), tmp_path / "out.tsv", **options)
        with (tmp_path / "out.tsv").open(encoding="utf-8", newline="") as stream:
            return list(csv.reader(stream, "excel-tab"))

    return call


@pytest.fixture
def parsed(analyse):
    """The XML for sentences of tokens, with or without tags."""

    def call(*sentences, **options):
        lines = (etree.tostring(one, encoding="unicode") for one in analyse(*sentences, **options))
        return f"<corpus>{''.join(lines)}</corpus>"

    return call


@pytest.fixture
def found(table, parsed):
    """The rows for some sentences, each as its cells before the count; a row counted twice is there twice."""

    def call(extractor, *sentences):
        header, *rows = table(extractor, parsed(*sentences))
        place = header.index("count")
        return sorted(" ".join(row[:place]) for row in rows for _ in range(int(row[place])))

    return call
