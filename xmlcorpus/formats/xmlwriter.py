"""Our XML, a sentence to a line. The text of a slice is put together from arrays of strings."""

from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xmlcorpus.formats.markup import attribute, column_names, escaped, start_tag, structure_lines
from xmlcorpus.model.corpus import Column, Ints
from xmlcorpus.model.phrases import Phrases
from xmlcorpus.model.report import Report
from xmlcorpus.model.slices import Slice

FOOTER = b"</corpus>\n"
Strings = NDArray[Any]

# What comes first at a token.
_SENTENCE_START, _EMPTY_BEFORE, _START, _TOKEN, _END, _EMPTY_AFTER, _SENTENCE_END = range(7)


def header(columns: Sequence[str], sets: Collection[str]) -> bytes:
    names = column_names(columns, sets)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<corpus{attribute("attributes", names)}>\n'.encode()


def xml_of(part: Slice, phrases: Phrases, report: Report) -> bytes:
    items: list[tuple[Ints, int, Strings]] = []
    before = [
        structure_lines(tags) + start_tag("s", own) for tags, own in zip(part.structure, part.attributes, strict=False)
    ]
    items.append((part.sentences.starts, _SENTENCE_START, np.array(before, object)))
    items.append((part.sentences.ends, _SENTENCE_END, np.full(len(before), "</s>\n", object)))
    cells = [_strings(column, lambda value: f"<a>{escaped(value)}</a>") for column in part.columns.values()]
    items.append((np.arange(len(part)), _TOKEN, _joined(["<t>", *cells, "</t>"], len(part))))

    starts, ends = phrases.starts, phrases.ends
    start_tags, end_tags = _start_tags(phrases), _strings(phrases.categories, "</{}>".format)
    if pieces := list(_inline_pieces(part, phrases, report)):
        starts, ends, start_tags, end_tags = (
            np.concatenate([np.array(inline, own.dtype), own])
            for inline, own in zip(zip(*pieces, strict=True), (starts, ends, start_tags, end_tags), strict=True)
        )
    order = np.lexsort((-ends, starts))
    items.append((starts[order], _START, start_tags[order]))
    items.append((ends[order[::-1]], _END, end_tags[order[::-1]]))
    items += _empty_elements(part)

    keys = np.concatenate([positions.astype(np.int64) * 8 + rank for positions, rank, _ in items])
    strings = np.concatenate([strings for _, _, strings in items])[np.argsort(keys, kind="stable")]
    return ("".join(strings.tolist()) + structure_lines(part.structure[-1])).encode()


def _strings(column: Column, form: Callable[[str], str]) -> Strings:
    """`form` of each value. It is called once for each value that occurs."""
    table = np.empty(len(column.lexicon), object)
    used = np.flatnonzero(np.bincount(column.ids))
    table[used] = [form(column.lexicon.strings[n]) for n in used.tolist()]
    return table[column.ids]


def _joined(parts: Sequence[Strings | str], count: int) -> Strings:
    columns = [[part] * count if isinstance(part, str) else part.tolist() for part in parts]
    return np.fromiter(map("".join, zip(*columns, strict=True)), object, count)


def _start_tags(phrases: Phrases) -> Strings:
    parts = [_strings(phrases.categories, "<{}".format)]
    for name, column in phrases.attributes.items():
        parts.append(_strings(column, lambda value, name=name: attribute(name, value) if value else ""))  # type: ignore[misc]
    numbers = np.where(phrases.heads < 0, 0, phrases.heads - phrases.starts + 1)
    heads = np.array(["", *(f' head="{n}"' for n in range(1, numbers.max(initial=0) + 1))], object)
    return _joined([*parts, heads[numbers], ">"], len(phrases))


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


def _empty_elements(part: Slice) -> Iterator[tuple[Ints, int, Strings]]:
    for number, spans in part.spans.items():
        first, last = int(part.sentences.starts[number]), int(part.sentences.ends[number])
        for span in spans:
            if span.start == span.stop:
                position, tag = first + span.start, start_tag(span.name, span.attributes, empty=True)
                rank = _EMPTY_BEFORE if position <= last else _EMPTY_AFTER
                yield np.array([min(position, last)]), rank, np.array([tag], object)
