import os

import pytest

import xmlcorpus
from xmlcorpus.pipeline.workers import Workers


def scale(factor, number):
    if number == 13:
        raise xmlcorpus.DataError("unlucky", "a.vrt", 13)
    if number == 99:
        os._exit(1)
    return factor * number


@pytest.mark.parametrize("count", [1, 2])
def test_results_come_in_order_and_the_input_is_read_lazily(count):
    numbers = iter(range(12))
    with Workers(10, count) as workers:
        results = workers.map(scale, numbers)
        assert [next(results), next(results)] == [(0, 0), (1, 10)]
        assert next(numbers) <= 2 + 2 * count


def test_an_error_in_a_worker_keeps_its_place():
    with Workers(1, 2) as workers, pytest.raises(xmlcorpus.DataError, match=r"a\.vrt:13: unlucky"):
        list(workers.map(scale, range(20)))


def test_a_dead_worker_is_our_own_error():
    with Workers(1, 2) as workers, pytest.raises(xmlcorpus.XmlcorpusError, match="has died"):
        list(workers.map(scale, [1, 99, 2]))
