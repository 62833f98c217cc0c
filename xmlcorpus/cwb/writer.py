"""All attributes of a corpus on their way into an empty folder."""

from collections.abc import Sequence
from pathlib import Path

from xmlcorpus.cwb.columns import ColumnWriter
from xmlcorpus.cwb.declarations import PHRASES, Structure
from xmlcorpus.cwb.files import MAX_ATTRIBUTES
from xmlcorpus.cwb.flatten import Flattener
from xmlcorpus.cwb.names import Names
from xmlcorpus.cwb.registry import Entry
from xmlcorpus.model.errors import DataError
from xmlcorpus.model.report import Progress, Report


class CorpusWriter:
    def __init__(self, folder: Path, report: Report) -> None:
        self.report = report
        self.size = 0
        self.header: list[str] = []
        """The columns as the input or the user names them, a feature set with its slash."""
        self.columns: list[ColumnWriter] = []
        self.elements: dict[str, Flattener] = {}
        self._folder = folder

    def set_columns(self, header: Sequence[str]) -> None:
        if len(header) > MAX_ATTRIBUTES:
            raise DataError(f"there are {len(header):,} columns, and CWB takes {MAX_ATTRIBUTES:,}; leave some out")
        names = Names(self.report)
        self.header = list(header)
        self.columns = [ColumnWriter(self._folder / names.claim(name.removesuffix("/"))) for name in header]

    def add_element(self, structure: Structure) -> None:
        # No attribute starts with a digit, so a number is safe as a provisional name.
        self.elements[structure.name] = Flattener(structure, self._folder / str(len(self.elements)), self.report)
        self.check_width()

    def check_width(self) -> None:
        if sum(element.width for element in self.elements.values()) > MAX_ATTRIBUTES:
            raise DataError(
                f"the elements and their attributes make more than the {MAX_ATTRIBUTES:,} s-attributes that CWB takes; "
                "leave some out with -0, or lower --depth"
            )

    def finish(self, entry: Entry, *, compress: bool, progress: Progress) -> None:
        """Write the lexicons and indexes, and list the attributes in the entry."""
        self.check_width()
        for element in self.elements.values():
            element.close(self.size)
        names = Names(self.report)
        # Where two names collide, the phrases keep theirs.
        order = sorted(self.elements, key=lambda name: name not in PHRASES)
        stored = {name: self.elements[name].finish(names) for name in order}
        entry.structures = [attribute for name in self.elements for attribute in stored[name]]
        entry.dropped = {stored[name][0]: element.dropped for name, element in self.elements.items() if element.dropped}
        entry.columns = [column.stem.name for column in self.columns]
        for done, column in enumerate(self.columns):
            progress("indexing", done, len(self.columns))
            column.finish(compress=compress)
        progress("indexing", len(self.columns), len(self.columns))
        self.report.tokens = self.size
        self.report.sentences = self.elements["s"].count if "s" in self.elements else 0
