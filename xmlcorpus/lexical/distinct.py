"""Work once per distinct combination of values, and not once per token."""

from xmlcorpus.model.corpus import Column, Ints
from xmlcorpus.model.loops import numbered


def combinations(*columns: Column) -> tuple[list[tuple[str, ...]], Ints]:
    """The distinct rows of some columns, and the number of each token's row among them."""
    firsts, numbers = numbered(columns[0].ids)
    for column in columns[1:]:
        firsts, numbers = numbered(numbers * len(column.lexicon) + column.ids)
    values = [Column(column.lexicon, column.ids[firsts]).values() for column in columns]
    return list(zip(*values, strict=True)), numbers
