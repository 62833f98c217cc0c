"""Each question gets a process of its own, so a slow one shares the cores fairly and can be killed in any loop.

A nursery process loads the corpus and the compiled loops once, and forks a worker whenever none is idle.
"""

import multiprocessing
import os
import signal
import sys
import threading
import traceback
from contextlib import suppress
from multiprocessing import reduction
from multiprocessing.connection import Connection
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from pydantic import BaseModel

from xmlcorpus.model.errors import XmlcorpusError
from xmlcorpus.web.site import Site

if TYPE_CHECKING:
    from xmlcorpus.web.answers.desk import Desk

MAX_WORKERS = 48
_MOST_IDLE = 24
_GRACE = 3


class Refusal(XmlcorpusError):
    """The question is sound, but it gets no answer now."""

    status = 503


class TimeLimit(Refusal):
    status = 422


class Workers:
    def __init__(self, site: Site, seconds: float) -> None:
        self._seconds = seconds
        self._idle: list[tuple[int, Connection]] = []
        self._busy = 0
        self._lock, self._nursery_lock = threading.Lock(), threading.Lock()
        context = multiprocessing.get_context("spawn")
        self._pipe, theirs = context.Pipe()
        self._nursery = context.Process(target=_nurse, args=(site, theirs, seconds))
        self._nursery.start()
        theirs.close()

    def close(self) -> None:
        self._nursery.terminate()
        self._nursery.join()
        self._pipe.close()
        for _, pipe in self._idle:
            pipe.close()

    def _order(self, message: int | None) -> Any:
        """A pid is killed, and None gives a new worker."""
        with self._nursery_lock:
            try:
                self._pipe.send(message)
                pid = self._pipe.recv()
                return None if pid is None else (pid, type(self._pipe)(reduction.recv_handle(self._pipe)))
            except (EOFError, OSError):
                raise Refusal("the server can start no more workers; start it again") from None

    def _dismiss(self, worker: tuple[int, Connection]) -> None:
        worker[1].close()
        self._order(worker[0])

    def ask(self, task: str, question: BaseModel, file: Path | None = None) -> Any:
        with self._lock:
            if self._busy >= MAX_WORKERS:
                raise Refusal("the server is busy with too many questions; try again in a moment")
            self._busy += 1
            worker = self._idle.pop() if self._idle else None
        is_reusable = False
        try:
            # An idle worker has nothing to say, unless it has died.
            if worker and worker[1].poll():
                dead, worker = worker, None
                self._dismiss(dead)
            worker = worker or self._order(None)
            pipe = worker[1]
            try:
                pipe.send((task, question, file))
                if not pipe.poll(self._seconds):
                    raise TimeLimit(
                        f"the search was stopped at the time limit of {self._seconds:g} s; narrow the query"
                    )
                reply = pipe.recv()
            except (EOFError, OSError):
                raise Refusal("the search has died, perhaps for lack of memory; narrow the query") from None
            is_reusable = True
        finally:
            with self._lock:
                self._busy -= 1
                if worker and is_reusable and len(self._idle) < _MOST_IDLE:
                    self._idle.append(worker)
                    worker = None
            if worker:
                self._dismiss(worker)
        if isinstance(reply, Exception):
            raise reply
        return reply


def _nurse(site: Site, orders: Connection, seconds: float) -> None:
    # Ctrl-C is for the server, which then ends this process.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    from xmlcorpus.web.answers import tasks
    from xmlcorpus.web.answers.desk import Desk

    desk, can_fork = Desk(site), sys.platform == "linux"
    tasks.rehearse(desk)
    tasks.rehearse_parsing(desk)
    context = multiprocessing.get_context("fork" if can_fork else "spawn")
    workers: dict[int | None, Any] = {}
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    try:
        while True:
            if (pid := orders.recv()) is not None:
                workers[pid].kill()
                workers.pop(pid).join()
                orders.send(None)
                continue
            ours, theirs = multiprocessing.Pipe()
            arguments = (desk, theirs, seconds, [ours, orders]) if can_fork else (site, theirs, seconds, [])
            process = cast(Any, context).Process(target=_work, args=arguments)
            process.start()
            workers[process.pid] = process
            orders.send(process.pid)
            # Pickled, it would go through a socket under TMPDIR, whose path may be too long for one.
            reduction.send_handle(orders, ours.fileno(), os.getppid())
            ours.close()
            theirs.close()
    except (EOFError, OSError):
        return
    finally:
        for process in workers.values():
            process.kill()


def _work(start: "Desk | Site", pipe: Connection, seconds: float, inherited: list[Connection]) -> None:
    from xmlcorpus.web.answers.desk import Desk
    from xmlcorpus.web.answers.tasks import TASKS

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    for other in inherited:
        other.close()
    desk = start if isinstance(start, Desk) else Desk(start)
    with suppress(EOFError, OSError):
        while True:
            task, question, desk.file = pipe.recv()
            _alarm(int(seconds) + _GRACE)
            reply: BaseModel | Exception
            try:
                reply = TASKS[task](desk, question)
            except XmlcorpusError as error:
                reply = error
            except MemoryError:
                reply = Refusal("the search needs more memory than there is; narrow the query")
            except Exception:
                traceback.print_exc()
                reply = RuntimeError(f"the task '{task}' has failed")
            pipe.send(reply)
            _alarm(0)
    os._exit(0)


def _alarm(seconds: int) -> None:
    """The system then ends a worker that has outlived its server."""
    if sys.platform != "win32":
        signal.alarm(seconds)
