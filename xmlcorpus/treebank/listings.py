"""Matches as text and as tables."""

from collections.abc import Iterable, Iterator, Sequence

from xmlcorpus.formats.cells import safe_cell
from xmlcorpus.model.report import Report
from xmlcorpus.model.trees import NO_PARENT, Shape, Tree
from xmlcorpus.treebank.search import Hit, joined

_MOST_INDENT = 60


def words_of(tree: Tree, shape: Shape, node: int) -> str:
    return joined([(position, tree.nodes[position].word or "") for position in shape.positions(node)])


def as_text(hits: Iterable[Hit]) -> Iterator[str]:
    """A node to a line. A phrase shows its words if it is marked or has a gap, since the lines lose their order."""
    for hit in hits:
        tree, shape = hit.tree, hit.tree.shape()
        tags = {n: " ".join("#" + name for name in names) for n, names in hit.marks.items()}
        width = max(map(len, tags.values()), default=0)
        lines = [f"{tree.subcorpus} {tree.id}: {' '.join(tree.words())}"]
        depths = {-1: -1}
        for n in shape.preorder:
            node = tree.nodes[n]
            depths[n] = depths[node.parent] + 1
            label = (node.cat or "--") + (f":{node.function}" if node.function else "")
            if node.word is not None:
                label += f" {node.word}"
            elif n in tags or shape.has_gap(n):
                label += f"  [{words_of(tree, shape, n)}]"
            for edge in node.secondary:
                label += f"  (also {edge.label or '--'} of {tree.nodes[edge.parent].cat or '--'})"
            lines.append(f"  {tags.get(n, ''):{width}}  {'  ' * min(depths[n], _MOST_INDENT)}{label}")
        yield "\n".join(lines) + "\n\n"


def as_table(
    matches: Iterable[tuple[Tree, list[list[int]]]], variables: Sequence[str], report: Report
) -> Iterator[str]:
    """A match to a row."""
    names = [f"{name}({variable})" for variable in variables for name in ("positions", "cat", "fct", "token")]
    yield "\t".join(["subcorpus", "id", *names, "sentence"]) + "\n"
    for tree, rows in matches:
        shape, cells = tree.shape(), {}
        subcorpus, id, sentence = (
            safe_cell(text, report) for text in (tree.subcorpus, tree.id, " ".join(tree.words()))
        )
        for n in {n for row in rows for n in row}:
            node = tree.nodes[n]
            function = node.function if node.parent != NO_PARENT else ""
            values = (_ranges(shape.positions(n)), node.cat, function, words_of(tree, shape, n))
            cells[n] = "\t".join(safe_cell(value, report) for value in values)
        for row in rows:
            yield "\t".join([subcorpus, id, *(cells[n] for n in row), sentence]) + "\n"


def _ranges(positions: Sequence[int]) -> str:
    """From 1, and as `1..3 7`, which no spreadsheet takes for a date."""
    known = set(positions)
    starts, ends = ([n + 1 for n in positions if n + step not in known] for step in (-1, 1))
    return " ".join(f"{start}..{end}" if end > start else str(start) for start, end in zip(starts, ends, strict=True))


def frequency_table(
    fields: Sequence[tuple[str, str]], rows: Iterable[tuple[tuple[str, ...], int]], report: Report
) -> Iterator[str]:
    yield "\t".join([*(f"{name}({variable})" for name, variable in fields), "count"]) + "\n"
    # Only among words is `--` a value.
    none = [None if name in ("token", "word") else "--" for name, _ in fields]
    for values, count in rows:
        cells = ("" if value == sign else safe_cell(value, report) for value, sign in zip(values, none, strict=True))
        yield "\t".join([*cells, str(count)]) + "\n"
