import pytest
from lxml import etree

from xmlcorpus.formats.inputs import Inputs
from xmlcorpus.lexical.tokenizer import tokenize
from xmlcorpus.model.document import Close, Open, Sentence
from xmlcorpus.model.report import Report


class Result:
    def __init__(self, paths, **options):
        report = Report()
        with Inputs(paths, tokenize, report, **options) as inputs:
            self.columns, self.sets = inputs.columns, inputs.sets
            self.events = list(inputs.events())
        self.warnings = "\n".join(report.warnings())
        self.sentences = [event for event in self.events if isinstance(event, Sentence)]
        self.ids = [sentence.attributes["id"] for sentence in self.sentences]

    def column(self, name):
        return [value for sentence in self.sentences for value in sentence.columns[name]]

    @property
    def shape(self):
        marks = {Open: "<{0.name}>".format, Close: "</{0.name}>".format}
        return "".join(marks.get(type(e), lambda s: f"[{' '.join(s.columns['word'])}]")(e) for e in self.events)

    def check(self):
        """What `model/document.py` promises."""
        stack = []
        for event in self.events:
            if isinstance(event, Close):
                assert stack.pop() == event.name
            elif isinstance(event, Open):
                etree.Element(event.name, event.attributes)
                stack.append(event.name)
            else:
                assert stack.count("text") == 1
                assert event.attributes["id"]
                assert all(event.columns["word"])
                assert set(event.columns) <= set(self.columns)
                assert {len(values) for values in event.columns.values()} == {len(event)} != {0}
                etree.Element("s", event.attributes).text = "".join(map("".join, event.columns.values()))
                for n, span in enumerate(event.spans):
                    assert 0 <= span.start <= span.stop <= len(event)
                    assert all(other.stop <= span.start or span.stop <= other.stop for other in event.spans[:n])
        assert not stack


@pytest.fixture(scope="session")
def read_paths():
    return Result


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    folder = tmp_path_factory.mktemp("inputs")

    def call(content, name="in", **options):
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return Result([folder / name], **options)

    return call
