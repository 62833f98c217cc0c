"""Work once per distinct combination of values, and not once per token."""

import numpy as np

from xmlcorpus.model.corpus import Column, Ints


def combinations(*columns: Column) -> tuple[list[tuple[str, ...]], Ints]:
    """The distinct rows of some columns, and the number of each token's row among them."""
    numbers = np.zeros(len(columns[0]), np.int64)
    for column in columns:
        _, firsts, numbers = np.unique(
            numbers * len(column.lexicon) + column.ids, return_index=True, return_inverse=True
        )
    values = [Column(column.lexicon, column.ids[firsts]).values() for column in columns]
    return list(zip(*values, strict=True)), numbers
