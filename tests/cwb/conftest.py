from dataclasses import dataclass
from itertools import count
from pathlib import Path

import pytest

from xmlcorpus.cwb.reader import open_corpus
from xmlcorpus.model.report import Report
from xmlcorpus.pipeline.encode import Declarations, encode


@dataclass
class Encoded:
    data: Path
    registry: Path
    report: Report

    @property
    def corpus(self):
        return open_corpus("demo", self.registry)

    def column(self, name):
        return self.corpus.columns[name].values()

    def regions(self, name):
        regions = self.corpus.regions[name]
        values = [] if regions.values is None else [regions.values.values()]
        return list(zip(regions.starts.tolist(), regions.ends.tolist(), *values, strict=True))

    def count(self, words):
        """The cases that the report counts under the notes that hold these words."""
        return sum(number for what, number in self.report.counts.items() if words in what)

    def files(self):
        return {path.name: path.read_bytes() for path in self.data.iterdir() if not path.name.startswith(".")}


@pytest.fixture(scope="session")
def encoded(tmp_path_factory):
    """Encode a text: `encoded("<s>…", "in.vrt", flags={"columns": ["pos"]}, depth=1)`."""
    root, numbers = tmp_path_factory.mktemp("corpora"), count()

    def call(text, name="in.xml", *, flags=None, **options):
        folder = root / str(next(numbers))
        folder.mkdir()
        (folder / name).write_bytes(text.encode() if isinstance(text, str) else text)
        declarations = Declarations(**flags or {})
        report = encode(folder / name, folder / "data", folder / "registry/demo", declarations=declarations, **options)
        return Encoded(folder / "data", folder / "registry", report)

    return call
