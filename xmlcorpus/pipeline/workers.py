"""Map a method over a stream of items, in order and in bounded memory: here, in other processes or on a cluster."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from importlib.util import find_spec
from typing import Generic, TypeVar

from xmlcorpus.model.errors import UsageError
from xmlcorpus.pipeline.calls import Pending, Pool, packed, result
from xmlcorpus.pipeline.processes import local_pool

_Tool = TypeVar("_Tool")
_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

_ITEMS_PER_WORKER = 2
"""One to work on, and one for when it is done before the workers ahead of it."""


def job_count(jobs: int | None) -> int:
    """`jobs`, or by default the number of cores that this process may use."""
    if jobs is None:
        return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if jobs < 1:
        raise UsageError(f"the number of jobs must be 1 or more, not {jobs}")
    return jobs


class Workers(Generic[_Tool]):
    """`count` processes, each with its own copy of a tool. With a count of 1 the work is done in this process.

    With a `scheduler` they are the workers of that Dask cluster, however many. The tool is then pickled on entering,
    must need none of this machine's files, and may be given an item twice, since a dead worker's items are done again.
    """

    def __init__(self, tool: _Tool, count: int, scheduler: str | None = None) -> None:
        self._tool, self._count, self._scheduler = tool, count, scheduler
        self._stack = ExitStack()
        self._pool: Pool | None = None

    def __enter__(self) -> "Workers[_Tool]":
        if self._scheduler is not None:
            if not find_spec("distributed"):
                raise UsageError("--scheduler needs Dask; install the extra 'cluster': pip install 'dask[distributed]'")
            from xmlcorpus.pipeline.cluster import cluster_pool

            self._pool = self._stack.enter_context(cluster_pool(self._tool, self._scheduler))
        elif self._count > 1:
            self._pool = self._stack.enter_context(local_pool(self._tool, self._count))
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    def map(self, method: Callable[[_Tool, _Item], _Result], items: Iterable[_Item]) -> Iterator[tuple[_Item, _Result]]:
        """Each item with its result. `method` must be one that a worker can import."""
        if self._pool is None:
            yield from ((item, method(self._tool, item)) for item in items)
            return
        pending: deque[tuple[_Item, Pending]] = deque()

        def oldest() -> tuple[_Item, _Result]:
            item, call = pending.popleft()
            return item, result(call.result())

        for item in items:
            pending.append((item, self._pool.submit(packed((method, item)))))
            # Results are large, so none waits here longer than it must.
            while pending and (pending[0][1].done() or len(pending) > _ITEMS_PER_WORKER * self._pool.size):
                yield oldest()
        while pending:
            yield oldest()
