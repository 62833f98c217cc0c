import multiprocessing
import operator
import os
import threading

import pytest

import xmlcorpus
from xmlcorpus.pipeline import processes
from xmlcorpus.pipeline.workers import Workers


def scale(factor, number):
    if number == 13:
        raise xmlcorpus.DataError("unlucky", "a.vrt", 13)
    if number == 99:
        os._exit(1)
    if number == 66:
        threading.Event().wait()
    if number == 77:
        raise ValueError(threading.Lock())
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


def test_a_worker_that_dies_halfway_through_its_answer_hangs_nothing(monkeypatch):
    main, send = os.getpid(), processes._send

    def torn(peer, message):
        if os.getpid() == main:
            return send(peer, message)
        peer.sendall(len(message).to_bytes(8) + message[:5])
        os._exit(1)

    monkeypatch.setattr(processes, "_send", torn)
    with Workers(1, 2) as workers, pytest.raises(xmlcorpus.XmlcorpusError, match="has died"):
        list(workers.map(scale, [1]))


def pid(*_):
    return os.getpid()


def test_workers_that_are_not_needed_stay_untouched():
    with Workers(None, 3) as workers:
        assert len({result for _ in range(6) for _, result in workers.map(pid, [0])}) == 1


def test_busy_workers_are_not_waited_for():
    before = set(multiprocessing.active_children())
    with Workers(1, 2) as workers:
        assert next(workers.map(scale, [1, 66, 66, 66])) == (1, 1)
    assert set(multiprocessing.active_children()) <= before


def test_an_error_that_cannot_be_pickled_still_arrives():
    with Workers(1, 2) as workers, pytest.raises(RuntimeError, match="ValueError") as caught:
        list(workers.map(scale, [77]))
    assert "in scale" in str(caught.value.__cause__)


def test_spawned_workers_pass_large_items(monkeypatch):
    monkeypatch.setattr(processes, "FORKS", False)
    items = [os.urandom(3_000_000), b""]
    with Workers(b"x", 2) as workers:
        assert list(workers.map(operator.add, items)) == [(item, b"x" + item) for item in items]
