"""Map a method over a stream of items, in order and in bounded memory, here or in other processes."""

import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import Any, Generic, TypeVar

from xmlcorpus.model.errors import UsageError, XmlcorpusError

_Tool = TypeVar("_Tool")
_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

_tool: Any = None


def job_count(jobs: int | None) -> int:
    """`jobs`, or by default the number of cores that this process may use."""
    if jobs is None:
        return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if jobs < 1:
        raise UsageError(f"the number of jobs must be 1 or more, not {jobs}")
    return jobs


class Workers(Generic[_Tool]):
    """`count` processes, each with its own copy of a tool. With a count of 1 the work is done in this process."""

    def __init__(self, tool: _Tool, count: int) -> None:
        self._tool = tool
        self._count = count
        self._pool: ProcessPoolExecutor | None = None

    def __enter__(self) -> "Workers[_Tool]":
        if self._count > 1:
            # Forking spares each worker a second of imports, and a user's script its __main__ guard.
            context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
            self._pool = ProcessPoolExecutor(self._count, context, _start, (self._tool,))
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool:
            self._pool.shutdown(cancel_futures=True)

    def map(self, method: Callable[[_Tool, _Item], _Result], items: Iterable[_Item]) -> Iterator[tuple[_Item, _Result]]:
        """Each item with its result."""
        if self._pool is None:
            yield from ((item, method(self._tool, item)) for item in items)
            return
        pending: deque[tuple[_Item, Future[_Result]]] = deque()
        try:
            for item in items:
                pending.append((item, self._pool.submit(_call, method, item)))
                if len(pending) > self._count:
                    done, future = pending.popleft()
                    yield done, future.result()
            yield from ((done, future.result()) for done, future in pending)
        except BrokenProcessPool:
            raise XmlcorpusError("a worker process has died, perhaps for lack of memory; try fewer --jobs") from None


def _start(tool: object) -> None:
    global _tool
    _tool = tool
    # Ctrl-C is for the main process, which then ends the workers. If it is killed, they end themselves.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_follow_parent, daemon=True).start()


def _follow_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _call(method: Callable[[Any, _Item], _Result], item: _Item) -> _Result:
    return method(_tool, item)
