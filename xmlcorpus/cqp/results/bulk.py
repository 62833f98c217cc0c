"""Long tables as text, without a Python string for each cell."""

from collections.abc import Iterator

import numpy as np

from xmlcorpus.cqp.results.fields import Cells, table_batches
from xmlcorpus.cwb.files import Bytes, string_offsets
from xmlcorpus.model.compiled import compiled
from xmlcorpus.model.corpus import Bools, Ints

_TAB, _NEWLINE, _BLANK, _MINUS, _ZERO = b"\t\n -0"
_NUMBER_BYTES = 12


def tab_separated(cells: list[Cells]) -> Iterator[str]:
    """The same text as joining the `texts` of the cells."""
    numeric = np.array([column.attribute is None for column in cells])
    for lines in table_batches(cells):
        parts = [column.stretches.only(lines) for column in cells]
        strings: list[str] = []
        items = []
        for column, part in zip(cells, parts, strict=True):
            if column.attribute is None:
                items.append(part.positions())
            else:
                distinct, numbers = column.attribute.distinct(part.positions(), column.flags)
                items.append(numbers + len(strings))
                strings += distinct
        data = np.frombuffer("\0".join([*strings, "", ""]).encode(), np.uint8)
        offsets = string_offsets(data)
        lengths, widths = np.array([part.lengths for part in parts], np.int64), np.diff(offsets)
        sizes = (_NUMBER_BYTES * len(x) if n else widths[x].sum() for n, x in zip(numeric, items, strict=True))
        text = np.empty(lengths.size + sum(sizes), np.uint8)
        cursors = np.cumsum([0, *map(len, items)])
        size = _spell(np.concatenate(items, dtype=np.int64), cursors, lengths, numeric, data, offsets, text)
        yield str(text[:size].data, "utf-8")


@compiled
def _spell(items: Ints, cursors: Ints, lengths: Ints, numeric: Bools, data: Bytes, offsets: Ints, text: Bytes) -> int:
    """A cell is the next `lengths[column, row]` items from the cursor of its column. Returns the bytes written."""
    at = 0
    for row in range(lengths.shape[1]):
        for column in range(len(numeric)):
            for n in range(lengths[column, row]):
                if n:
                    text[at] = _BLANK
                    at += 1
                item = items[cursors[column] + n]
                if numeric[column]:
                    if item < 0:
                        text[at] = _MINUS
                        at, item = at + 1, -item
                    digits, power = 1, 10
                    while item >= power:
                        digits, power = digits + 1, power * 10
                    for place in range(at + digits - 1, at - 1, -1):
                        text[place] = _ZERO + item % 10
                        item //= 10
                    at += digits
                else:
                    for source in range(offsets[item], offsets[item + 1] - 1):
                        text[at] = data[source]
                        at += 1
            cursors[column] += lengths[column, row]
            text[at] = _TAB if column + 1 < len(numeric) else _NEWLINE
            at += 1
    return at
