"""Run a few long, independent steps side by side, each in a process of its own that reports its progress."""

import multiprocessing
import os
import signal
import sys
import time
from collections.abc import Callable, Sequence
from multiprocessing.connection import Connection, wait
from typing import Any, Protocol, cast

from xmlcorpus.model.errors import XmlcorpusError
from xmlcorpus.model.report import Progress, Report
from xmlcorpus.pipeline import memory
from xmlcorpus.pipeline.processes import DIED

_SECONDS_BETWEEN_REPORTS = 0.1


class Step(Protocol):
    def __call__(self, *, progress: Progress) -> Report: ...


def can_fork() -> bool:
    """Other systems would have to spawn, and so need a __main__ guard in every script that calls us.

    A worker of the caller's own pool may have no children at all.
    """
    return sys.platform == "linux" and not multiprocessing.current_process().daemon


def run_steps(steps: Sequence[Step], jobs: int, progress: Progress) -> list[Report]:
    """The reports, in the order of the steps, which start in that order. The first error ends all of them."""
    if jobs == 1 or not can_fork():
        return [step(progress=progress) for step in steps]
    # Forking is safe here, since Saxon never runs in this process.
    context = multiprocessing.get_context("fork")
    waiting = list(enumerate(steps))
    running: dict[Connection, tuple[int, Any]] = {}
    reports: dict[int, Report] = {}
    try:
        while waiting or running:
            while waiting and len(running) < jobs:
                number, step = waiting.pop(0)
                ours, theirs = context.Pipe(duplex=False)
                process = context.Process(target=_work, args=(step, theirs.send, os.getpid()))
                process.start()
                running[ours] = number, process
                theirs.close()
            for pipe in cast(list[Connection], wait(list(running))):
                if isinstance(message := _received(pipe), Report):
                    number, process = running.pop(pipe)
                    reports[number] = message
                    process.join()
                    pipe.close()
                else:
                    progress(*message)
    finally:
        for pipe, (_, process) in running.items():
            process.kill()
            process.join()
            pipe.close()
    return [reports[number] for number in range(len(steps))]


def _received(pipe: Connection) -> Any:
    try:
        message = pipe.recv()
    except EOFError:
        raise XmlcorpusError(DIED) from None
    if isinstance(message, Exception):
        raise message
    return message


def _work(step: Step, send: Callable[[object], None], parent: int) -> None:
    # Ctrl-C is for the main process, which then ends the steps. If it is killed, they end themselves.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    memory.settle()
    last = 0.0

    def tell(stage: str, done: int, total: int | None) -> None:
        nonlocal last
        if os.getppid() != parent:
            os._exit(1)
        if time.monotonic() - last > _SECONDS_BETWEEN_REPORTS or done == total:
            last = time.monotonic()
            send((stage, done, total))

    try:
        send(step(progress=tell))
    except (XmlcorpusError, OSError) as error:
        send(error)
