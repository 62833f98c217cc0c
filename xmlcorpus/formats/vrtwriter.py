"""A vertical file: a token to a line, with the structure as tags on lines of their own."""

from collections.abc import Collection, Sequence

from xmlcorpus.formats.markup import column_names, escaped, start_tag, structure_lines
from xmlcorpus.model.slices import Slice


def header(columns: Sequence[str], sets: Collection[str]) -> bytes:
    """A comment that names the columns, for our readers and for `cwb-xml-encode`."""
    return f"<!-- #vrt positional-attributes: {column_names(columns, sets)} -->\n".encode()


def vrt_of(part: Slice) -> bytes:
    cells = [column.lexicon.table("escaped", escaped, object)[column.ids].tolist() for column in part.columns.values()]
    tokens = ["\t".join(token) + "\n" for token in zip(*cells, strict=True)]
    pieces = []
    edges = zip(part.sentences.starts.tolist(), part.sentences.ends.tolist(), strict=True)
    for number, (start, end) in enumerate(edges):
        lines = [*tokens[start : end + 1], "</s>\n"]
        # The last first, so that inner tags end up next to their tokens.
        for span in reversed(part.spans.get(number, ())):
            empty = span.start == span.stop
            lines[span.start] = f"{start_tag(span.name, span.attributes, empty)}\n{lines[span.start]}"
            if not empty:
                lines[span.stop - 1] += f"</{span.name}>\n"
        pieces += [structure_lines(part.structure[number]), start_tag("s", part.attributes[number]), "\n", *lines]
    return ("".join(pieces) + structure_lines(part.structure[-1])).encode()
