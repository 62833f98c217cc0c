"""Workers on this machine.

`ProcessPoolExecutor` cannot end a busy worker, and waits for ever for one that is killed halfway through sending a
result. Here each worker has a socket of its own, which closes when it dies.
"""

import multiprocessing
import os
import signal
import socket
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from queue import LifoQueue

from xmlcorpus.model.errors import XmlcorpusError
from xmlcorpus.pipeline import memory
from xmlcorpus.pipeline.calls import Pending, Pool, answer

FORKS = sys.platform == "linux"
"""Forking spares each worker a second of imports, and a user's script its __main__ guard."""
DIED = "a worker process has died, perhaps for lack of memory; try fewer --jobs"

_SIGNALS = (signal.SIGINT, signal.SIGTERM)


@contextmanager
def local_pool(tool: object, count: int) -> Iterator[Pool]:
    """Leaving the block ends the processes at once, whatever they are doing."""
    context = multiprocessing.get_context("fork") if FORKS else multiprocessing.get_context("spawn")
    threads = ThreadPoolExecutor(count)
    # The last to finish is the next to work: where a few keep up, the others never fill caches of their own.
    idle: LifoQueue[socket.socket] = LifoQueue()
    with ExitStack() as sockets, ExitStack() as waits, ExitStack() as kills:
        waits.callback(threads.shutdown, cancel_futures=True)
        for _ in range(count):
            try:
                ours, theirs = socket.socketpair()
                idle.put(sockets.enter_context(ours))
                with theirs, _signals_held():
                    process = context.Process(target=_serve, args=(tool, theirs))
                    process.start()
                    waits.callback(process.join)
                    kills.callback(process.kill)
            except OSError as error:
                raise XmlcorpusError(f"cannot start {count} processes: {error.strerror}; try fewer --jobs") from None
        yield _Processes(count, threads, idle)


class _Processes:
    def __init__(self, size: int, threads: ThreadPoolExecutor, idle: LifoQueue[socket.socket]) -> None:
        self.size, self._threads, self._idle = size, threads, idle

    def submit(self, call: bytes) -> Pending:
        return self._threads.submit(self._ask, call)

    def _ask(self, call: bytes) -> bytes:
        worker = self._idle.get()
        try:
            _send(worker, call)
            return _receive(worker)
        except (OSError, EOFError):
            raise XmlcorpusError(DIED) from None
        finally:
            self._idle.put(worker)


@contextmanager
def _signals_held() -> Iterator[None]:
    """A Ctrl-C during the fork must neither hit the new process nor keep us from learning of it."""
    if not FORKS:
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, _SIGNALS)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _send(peer: socket.socket, message: bytes) -> None:
    peer.sendall(len(message).to_bytes(8))
    peer.sendall(message)


def _receive(peer: socket.socket) -> bytes:
    return _exactly(peer, int.from_bytes(_exactly(peer, 8)))


def _exactly(peer: socket.socket, size: int) -> bytes:
    # In one system call: after each, a thread waits 5 ms for the main one to let go of the interpreter.
    data = b""
    while len(data) < size:
        if not (more := peer.recv(size - len(data), socket.MSG_WAITALL)):
            raise EOFError
        data += more
    return data


def _serve(tool: object, main: socket.socket) -> None:
    # Ctrl-C is for the main process, which then ends the workers. If it is killed, they end themselves.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if FORKS:
        signal.pthread_sigmask(signal.SIG_UNBLOCK, _SIGNALS)
    threading.Thread(target=_follow_parent, daemon=True).start()
    memory.settle()
    with suppress(EOFError, ConnectionError):
        while True:
            _send(main, answer(tool, _receive(main)))


def _follow_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
