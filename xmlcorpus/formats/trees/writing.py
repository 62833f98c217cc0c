"""Trees to a file in one of the treebank formats. What a format cannot hold is counted in the report."""

from collections.abc import Iterable
from typing import IO

from xmlcorpus.formats.trees.bracketwriter import write_brackets
from xmlcorpus.formats.trees.exportwriter import write_export
from xmlcorpus.formats.trees.tigerwriter import write_tiger
from xmlcorpus.model.errors import UsageError, unknown
from xmlcorpus.model.report import Report
from xmlcorpus.model.trees import Tree

FORMATS = ("export", "tiger", "brackets", "discbrackets")


def write_trees(trees: Iterable[Tree], stream: IO[bytes], format: str, report: Report) -> None:
    if format == "export":
        write_export(trees, stream, report)
    elif format == "tiger":
        write_tiger(trees, stream, report)
    elif format in FORMATS:
        write_brackets(trees, stream, report, numbered=format == "discbrackets")
    else:
        raise UsageError(unknown("format", format, FORMATS))
