"""Our XML, a sentence to a line. The text of a slice is joined from pieces, each of which is spelt once."""

from collections.abc import Collection, Iterator, Sequence
from functools import partial
from itertools import pairwise

import numpy as np

from xmlcorpus.formats.markup import attribute, column_names, escaped, start_tag, structure_lines
from xmlcorpus.formats.pieces import Pieces
from xmlcorpus.model.corpus import Ints
from xmlcorpus.model.phrases import Phrases
from xmlcorpus.model.report import Report
from xmlcorpus.model.slices import Slice

FOOTER = b"</corpus>\n"


def header(columns: Sequence[str], sets: Collection[str]) -> bytes:
    names = column_names(columns, sets)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<corpus{attribute("attributes", names)}>\n'.encode()


def xml_of(part: Slice, phrases: Phrases, report: Report) -> bytes:
    pieces = Pieces()
    before = pieces.add(
        (structure_lines(tags) if tags else "") + start_tag("s", own)
        for tags, own in zip(part.structure, part.attributes, strict=False)
    )
    last = len(part.columns) - 1
    cells = [
        pieces.of(column, partial(_cells, "<t><a>" if n == 0 else "<a>", "</a></t>" if n == last else "</a>"))
        for n, column in enumerate(part.columns.values())
    ]
    starts, ends = phrases.starts, phrases.ends
    start_tags, end_tags = _start_tags(phrases, pieces), pieces.of(phrases.categories, partial(map, "</{}>".format))
    if inline := list(_inline_pieces(part, phrases, report)):
        firsts, lasts, opening, closing = zip(*inline, strict=True)
        own = np.pad([pieces.add(opening)], ((0, len(start_tags) - 1), (0, 0)))
        starts, ends = np.concatenate([firsts, starts]), np.concatenate([lasts, ends])
        start_tags, end_tags = np.concatenate([own, start_tags], axis=1), np.append(pieces.add(closing), end_tags)
    order = np.argsort(starts.astype(np.int64) * len(part) - ends, kind="stable")
    empty = list(_empty_elements(part))

    def empties(after: bool) -> tuple[Ints, Ints]:
        own = [(position, tag) for position, tag, is_after in empty if is_after == after]
        return np.array([position for position, _ in own], np.int32), pieces.add(tag for _, tag in own)

    # In the order in which they stand at a token: positions, and one or more rows of pieces.
    items = [
        (part.sentences.starts, before),
        empties(after=False),
        (starts[order], start_tags.take(order, axis=1)),
        (np.arange(len(part)), np.stack(cells)),
        (ends[order[::-1]], end_tags[order[::-1]]),
        empties(after=True),
        (part.sentences.ends, pieces.add(["</s>\n"]).repeat(len(before))),
        (np.array([len(part)]), pieces.add([structure_lines(part.structure[-1])])),
    ]
    return pieces.joined(items, len(part) + 1)


def _cells(opening: str, closing: str, values: list[str]) -> list[str]:
    """All at once. No value holds a NUL."""
    text = escaped("\0".join(values)).replace("\0", f"{closing}\0{opening}")
    return (opening + text + closing).split("\0") if values else []


def _attributes(name: str, values: list[str]) -> list[str]:
    plain = attribute(name, whole := "".join(values)) == f' {name}="{whole}"'
    return [value and (f' {name}="{value}"' if plain else attribute(name, value)) for value in values]


def _start_tags(phrases: Phrases, pieces: Pieces) -> Ints:
    parts = [pieces.of(phrases.categories, partial(map, "<{}".format))]
    parts += (pieces.of(column, partial(_attributes, name)) for name, column in phrases.attributes.items())
    numbers = np.where(phrases.heads < 0, 0, phrases.heads - phrases.starts + 1)
    heads = pieces.add([">", *(f' head="{n}">' for n in range(1, numbers.max(initial=0) + 1))])
    return np.stack([*parts, heads[numbers]])


def _inline_pieces(part: Slice, phrases: Phrases, report: Report) -> Iterator[tuple[int, int, str, str]]:
    """The elements of the input inside sentences. XML cannot hold one that crosses a phrase, so that is split."""
    for number, spans in part.spans.items():
        offset = int(part.sentences.starts[number])
        own = slice(*np.searchsorted(phrases.starts, [offset, part.sentences.ends[number] + 1]))
        placed = list(zip(phrases.starts[own].tolist(), (phrases.ends[own] + 1).tolist(), strict=True))
        for span in spans:
            start, stop = span.start + offset, span.stop + offset
            cuts = {b for a, b in placed if a < start < b < stop} | {a for a, b in placed if start < a < stop < b}
            report.note(
                f"<{span.name}> elements split into parts, since they cross a phrase",
                bool(cuts),
                f"sentence {part.attributes[number].get('id', '')}",
            )
            for n, (first, after) in enumerate(pairwise(sorted({start, stop, *cuts}))):
                # An id may stand only once.
                attributes = {k: v for k, v in span.attributes.items() if not n or k not in ("id", "xml:id")}
                placed.append((first, after))
                yield first, after - 1, start_tag(span.name, attributes), f"</{span.name}>"


def _empty_elements(part: Slice) -> Iterator[tuple[int, str, bool]]:
    """The token of each, its tag, and whether it stands after the token."""
    for number, spans in part.spans.items():
        first, last = int(part.sentences.starts[number]), int(part.sentences.ends[number])
        for span in spans:
            if span.start == span.stop:
                position = first + span.start
                yield min(position, last), start_tag(span.name, span.attributes, empty=True), position > last
