"""Workers on a Dask cluster. Only this module imports Dask, and the workers import it too."""

import json
import logging
import pickle
import re
import threading
import time
import uuid
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import dask
import distributed

from xmlcorpus.model.errors import UsageError, XmlcorpusError
from xmlcorpus.pipeline.calls import Pending, Pool, answer, failure, packed
from xmlcorpus.pipeline.version import version

_PREFIX = "xmlcorpus-"
_SECONDS_BETWEEN_LOOKS = 1.0
_INSTALL = "install the same xmlcorpus for the scheduler and all workers, and start them again"

# Neither a tool nor the tables that tools share are safe in threads.
_one_at_a_time = threading.Lock()
_log = logging.getLogger("xmlcorpus")


@contextmanager
def cluster_pool(tool: object, scheduler: str) -> Iterator[Pool]:
    """`scheduler` is an address, or the file that `dask scheduler --scheduler-file` writes."""
    client = _connect(scheduler)
    try:
        cluster = _Cluster(client, scheduler)
        try:
            cluster.start(tool)
            yield cluster
        finally:
            cluster.stop()
    finally:
        with suppress(OSError):
            client.close()


def _patience() -> float:
    return float(dask.utils.parse_timedelta(dask.config.get("distributed.comm.timeouts.connect")))


def _connect(scheduler: str) -> Any:
    wrong = f"'{scheduler}' is neither the address of a scheduler, such as tcp://node1:8786, nor a scheduler file"
    address = scheduler
    with suppress(OSError, ValueError, LookupError, TypeError):
        address = str(json.loads(Path(scheduler).read_bytes())["address"])
    if not re.fullmatch(r"inproc://.+|.+:[0-9]{1,5}", address):
        raise UsageError(wrong)
    try:
        return distributed.Client(address, set_as_default=False)
    except OSError:
        message = f"no Dask scheduler answers at {address}; start one with 'dask scheduler', or check the address"
        raise XmlcorpusError(message) from None
    except (ValueError, TypeError, RuntimeError, OverflowError) as error:
        raise UsageError(f"{wrong}: {error}") from None


@dataclass
class _Task:
    done: Callable[[], bool]
    result: Callable[[], bytes]


class _Cluster:
    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self._name = _PREFIX + client.id
        self._threads: dict[str, int] = {}
        self._looked = -_SECONDS_BETWEEN_LOOKS

    def start(self, tool: object) -> None:
        plugin = _Tool(packed(tool), version())
        with self._failures():
            self._await_workers()
            for name in self._client.run_on_scheduler(_abandoned()):
                self._remove(name)
            # The scheduler hands a plugin to every worker that joins, before any task.
            try:
                self._client.register_plugin(plugin, name=self._name)
            except OSError:  # A worker has died just now.
                self._await_workers()
                self._client.register_plugin(plugin, name=self._name)
        if (threads := sum(self._threads.values())) > len(self._threads):
            message = "only %d of the cluster's %d threads can be used; start its workers with --nthreads 1"
            _log.warning(message, len(self._threads), threads)

    def stop(self) -> None:
        if self._client.status == "running":
            self._remove(self._name)

    def _remove(self, name: str) -> None:
        """A worker that hangs must not hold us up, and another run may have removed the tool already."""
        with suppress(Exception):
            self._client.sync(self._client.scheduler.unregister_worker_plugin, name=name, callback_timeout=3)

    @property
    def size(self) -> int:
        if time.monotonic() - self._looked > _SECONDS_BETWEEN_LOOKS:
            with self._failures():
                self._look()
        return max(len(self._threads), 1)

    def submit(self, call: bytes) -> Pending:
        with self._failures(), warnings.catch_warnings():
            # The item is part of the task so that the scheduler can give it to another worker if one dies.
            warnings.filterwarnings("ignore", "Sending large graph")
            future = self._client.submit(_work, self._name, call, key=f"slice-{uuid.uuid4().hex}")
        return _Task(future.done, partial(self._answer, future))

    def _answer(self, future: Any) -> bytes:
        with self._failures():
            while True:
                with suppress(TimeoutError):
                    answered: bytes = future.result(_SECONDS_BETWEEN_LOOKS)
                    future.release()
                    return answered
                self._await_workers()

    def _look(self) -> None:
        if self._client.status != "running":
            raise ConnectionError
        self._threads, self._looked = self._client.nthreads(), time.monotonic()

    def _await_workers(self) -> None:
        deadline = time.monotonic() + _patience()
        self._look()
        while not self._threads:
            if time.monotonic() > deadline:
                raise XmlcorpusError(
                    f"the cluster at {self._address} has had no worker for {_patience():g} s; "
                    "start some with 'dask worker'"
                )
            time.sleep(0.1)
            self._look()

    @contextmanager
    def _failures(self) -> Iterator[None]:
        """What a method raises comes back inside its answer, so all that is caught here is the cluster's."""
        try:
            yield
        except XmlcorpusError:
            raise
        except distributed.KilledWorker:
            raise XmlcorpusError(
                "one slice has ended several workers in turn, perhaps for lack of memory; raise their --memory-limit"
            ) from None
        except Exception as error:
            if self._client.status != "running" or isinstance(error, OSError | CancelledError):
                raise XmlcorpusError(f"the connection to the scheduler at {self._address} is lost") from None
            # Dask passes on some errors as text only.
            if "No module named 'xmlcorpus" in f"{error} {error.__cause__}":
                fault = "has another version of xmlcorpus, or none"
            else:
                fault = f"has failed ({type(error).__name__}: {str(error).strip()})"
            raise XmlcorpusError(f"the cluster at {self._address} {fault}; {_INSTALL}") from None


def _abandoned() -> Callable[[Any], list[str]]:
    """Finds the tools of killed runs. An inner function travels as code, so the scheduler need not import us."""

    def find(dask_scheduler: Any) -> list[str]:
        ours = (name for name in dask_scheduler.worker_plugins if name.startswith(_PREFIX))
        return [name for name in ours if name.removeprefix(_PREFIX) not in dask_scheduler.clients]

    return find


class _Tool(distributed.WorkerPlugin):  # type: ignore[misc]
    """The tool stays pickled until the worker's version is known to be the client's."""

    def __init__(self, pickled: bytes, wanted: str) -> None:
        self._pickled, self._wanted = pickled, wanted
        self._tool: object = None

    def setup(self, worker: Any) -> None:
        if version() != self._wanted:
            raise XmlcorpusError(f"the worker {worker.address} has {version()}, but this is {self._wanted}; {_INSTALL}")

    def answer(self, worker: Any, call: bytes) -> bytes:
        with _one_at_a_time:
            try:
                # A worker that joins late is given tasks even if its setup has failed.
                self.setup(worker)
                if self._tool is None:
                    self._tool = pickle.loads(self._pickled)
            except Exception as error:
                return failure(error)
            return answer(self._tool, call)


def _work(name: str, call: bytes) -> bytes:
    worker = distributed.get_worker()
    tool: _Tool = worker.plugins[name]
    return tool.answer(worker, call)
