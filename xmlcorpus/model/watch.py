"""How a running query stays stoppable, and how it uses several cores.

Work comes in bounded pieces with a `pulse()` between them. On the caller's thread that reports progress, and whatever
the report raises ends the query; on the other threads it ends their work once the caller has given up.
"""

import os
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import TypeVar

from xmlcorpus.model.report import Progress

_T = TypeVar("_T")
_R = TypeVar("_R")

MAX_THREADS = 8
_PATIENCE = 0.05


class _State(threading.local):
    progress: Progress | None = None
    done = 0
    total: int | None = None


_state = _State()


@contextmanager
def watched(progress: Progress) -> Iterator[None]:
    before = _state.progress, _state.done, _state.total
    _state.progress, _state.done, _state.total = progress, 0, None
    try:
        pulse()
        yield
    finally:
        _state.progress, _state.done, _state.total = before


def pulse() -> None:
    if _state.progress:
        _state.progress("Searching", _state.done, _state.total)


def in_parallel(work: Callable[[_T], _R], jobs: Sequence[_T]) -> list[_R]:
    """The results in the order of the jobs. The compiled loops and most of NumPy run without the interpreter lock."""
    before = _state.done, _state.total
    try:
        return _in_parallel(work, jobs)
    finally:
        _state.done, _state.total = before


def _in_parallel(work: Callable[[_T], _R], jobs: Sequence[_T]) -> list[_R]:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    results = []
    _state.total = len(jobs)
    if min(cores, len(jobs)) < 2:
        for _state.done, job in enumerate(jobs):
            pulse()
            results.append(work(job))
        return results
    given_up = threading.Event()

    def obey(stage: str, done: int, total: int | None) -> None:
        if given_up.is_set():
            raise CancelledError

    def run(job: _T) -> _R:
        with watched(obey):
            return work(job)

    pool = ThreadPoolExecutor(min(cores, len(jobs), MAX_THREADS))
    try:
        for _state.done, future in enumerate([pool.submit(run, job) for job in jobs]):
            pulse()
            while not wait([future], _PATIENCE).done:
                pulse()
            results.append(future.result())
    finally:
        given_up.set()
        pool.shutdown(cancel_futures=True)
    return results
