import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from xmlcorpus.formats.pieces import Pieces

PAIRS = st.tuples(st.text("aä„😀", max_size=3), st.text("<>", max_size=40))
ITEMS = st.lists(st.lists(st.tuples(st.integers(0, 4), PAIRS), max_size=6), max_size=4)


@given(ITEMS)
def test_pieces_stand_by_position_and_then_as_they_came(items):
    pieces = Pieces()
    arrays = [
        (np.array([at for at, _ in item]), np.stack([pieces.add(pair[row] for _, pair in item) for row in (0, 1)]))
        for item in items
    ]
    entries = sorted((entry for item in items for entry in item), key=lambda entry: entry[0])
    assert pieces.joined(arrays, 5).decode() == "".join("".join(pair) for _, pair in entries)
