"""Trees to a file in one of the treebank formats. What a format cannot hold is counted in the report."""

from collections.abc import Iterable, Iterator
from typing import IO

from xmlcorpus.formats.trees.bracketwriter import write_brackets
from xmlcorpus.formats.trees.common import note_lost
from xmlcorpus.formats.trees.export import TABLES
from xmlcorpus.formats.trees.exportwriter import write_export
from xmlcorpus.formats.trees.tigerwriter import write_tiger
from xmlcorpus.model.errors import UsageError, unknown
from xmlcorpus.model.report import Report
from xmlcorpus.model.trees import Header, Tree

FORMATS = ("export", "tiger", "brackets", "discbrackets")


def write_trees(trees: Iterable[Tree], stream: IO[bytes], format: str, report: Report) -> None:
    trees = _counting_losses(trees, format, report)
    if format == "export":
        write_export(trees, stream, report)
    elif format == "tiger":
        write_tiger(trees, stream, report)
    elif format in FORMATS:
        write_brackets(trees, stream, report, numbered=format == "discbrackets")
    else:
        raise UsageError(unknown("format", format, FORMATS))


def _counting_losses(trees: Iterable[Tree], format: str, report: Report) -> Iterator[Tree]:
    """What is lost of the file around the trees. The writers count what is lost of a tree."""
    name = {"export": "the export format", "tiger": "TIGER-XML"}.get(format, "the bracket format")
    headers: dict[int, Header] = {}
    subcorpora: set[str] = set()
    for tree in trees:
        subcorpora.add(tree.subcorpus.partition("/")[0] if format == "tiger" else tree.subcorpus)
        if id(tree.header) not in headers:
            headers[id(tree.header)] = tree.header
            for what, count in _header_losses(tree.header, format).items():
                note_lost(report, what, name, tree, count)
        if format != "tiger":
            note_lost(report, "attributes of <graph>", name, tree, len(tree.graph.keys() - {"root", "discontinuous"}))
            if tree.header.format == "tiger":
                own = sum(not node.id.startswith(f"{tree.id}_") for node in tree.nodes)
                note_lost(report, "ids of nodes", name, tree, own)
        yield tree
    if len(subcorpora) > 1:
        report.note("subcorpora joined in one file (see --subcorpus)", len(subcorpora))


def _header_losses(header: Header, format: str) -> dict[str, int]:
    if format == "tiger":
        return {f"rows of the table {name}": len(rows) for name, rows in header.tables.items() if name not in TABLES}
    if format == "export":
        others = (values for name, values in header.labels.items() if name not in TABLES.values())
        return {"values that the header declares": sum(map(len, others))}
    return {"headers of files": bool(header.meta or header.comments or header.tables or any(header.labels.values()))}
