import numpy as np
from hypothesis import given
from hypothesis.strategies import integers, lists

from xmlcorpus.model.loops import count_below, numbered

NUMBERS = lists(integers(-5, 60), max_size=80)


@given(NUMBERS, NUMBERS, integers(-1, 1))
def test_count_below_is_searchsorted_for_bounds_in_any_order(values, bounds, shift):
    ascending = np.array(sorted(values), np.int32)
    for each in (np.array(bounds, np.int64), np.array(sorted(bounds), np.int32)):
        assert count_below(ascending, each, shift).tolist() == np.searchsorted(ascending, each + shift).tolist()


def test_numbered_finds_the_first_row_of_each_key():
    keys = np.random.default_rng(1).integers(-3000, 3000, 20_000) << 31
    rows, numbers = numbered(keys)
    assert rows.tolist() == sorted(np.unique(keys, return_index=True)[1])
    assert np.array_equal(keys[rows][numbers], keys)
