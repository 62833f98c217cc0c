"""Against a real scheduler and real workers on the loopback interface."""

import json
import operator
import os
import socket
import subprocess
import sys
from contextlib import ExitStack
from functools import partial
from importlib import import_module

import dask
import distributed
import pytest

import xmlcorpus
from xmlcorpus.pipeline import cluster as module
from xmlcorpus.pipeline.workers import Workers

PROBE = """
import os, time
from xmlcorpus import DataError

class Probe:
    copies = 0

    def __reduce__(self):
        return arrive, ()

    def visit(self, item):
        if item == "bad":
            raise DataError("unlucky", "a.vrt", 13)
        self.item = item
        time.sleep(0.02)
        return self.item, os.getpid(), Probe.copies

def arrive():
    Probe.copies += 1
    return Probe()
"""
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Cluster:
    def __init__(self, folder, until, stack):
        self.file, self.workers = folder / "scheduler.json", []
        self._folder, self._until, self._stack = folder, until, stack
        self.scheduler = self._start("dask_scheduler", "--port", "0")
        until(lambda: self.file.exists() and self.file.read_text().endswith("}"))
        self.address = json.loads(self.file.read_text())["address"]

    def _start(self, program, *arguments):
        command = [sys.executable, "-m", f"distributed.cli.{program}", "--scheduler-file", self.file, *LOOPBACK]
        log = self._stack.enter_context((self._folder / "log").open("a"))
        environment = os.environ | {"DASK_TEMPORARY_DIRECTORY": str(self._folder)}
        process = subprocess.Popen([*command, *arguments], cwd=self._folder, env=environment, stderr=log)
        self._stack.callback(process.wait)
        self._stack.callback(process.kill)
        return process

    def ask(self, question):
        with distributed.Client(self.address, set_as_default=False) as client:
            return question(client)

    def scale(self, count):
        while len(self.workers) < count:
            self.workers.append(self._start("dask_worker", "--no-nanny", "--nthreads", "2"))
        while len(self.workers) > count:
            self.kill_worker()
        self.ask(lambda client: self._until(lambda: len(client.nthreads()) == count))

    def kill_worker(self):
        worker = self.workers.pop(0)
        worker.kill()
        worker.wait()

    def tools(self):
        names = self.ask(lambda client: client.run(lambda dask_worker: list(dask_worker.plugins)))
        return [name for own in names.values() for name in own if name.startswith("xmlcorpus")]


@pytest.fixture(scope="module")
def cluster(tmp_path_factory, until):
    folder = tmp_path_factory.mktemp("cluster")
    (folder / "cluster_probe.py").write_text(PROBE)
    with ExitStack() as stack, pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(folder)
        yield Cluster(folder, until, stack)


@pytest.fixture
def probe(cluster):
    return import_module("cluster_probe").Probe


def test_a_cluster_without_workers_is_named(cluster, monkeypatch):
    cluster.scale(0)
    monkeypatch.setattr(module, "_patience", lambda: 0.2)
    with pytest.raises(xmlcorpus.XmlcorpusError, match="has had no worker"), Workers(1, 1, cluster.address):
        pytest.fail("the work was begun")


def test_each_worker_gets_the_tool_once_also_a_late_one(cluster, probe, caplog, monkeypatch):
    monkeypatch.setattr(module, "_SECONDS_BETWEEN_LOOKS", 0.1)
    cluster.scale(1)
    with Workers(probe(), 99, str(cluster.file)) as workers:
        numbers = iter(range(99))
        assert next(workers.map(probe.visit, numbers))[0] == 0
        assert next(numbers) <= 3
        cluster.scale(2)
        results = list(workers.map(probe.visit, range(40)))
    # Two threads in one tool would mix up their items.
    assert [(item, seen) for item, (seen, _, _) in results] == [(n, n) for n in range(40)]
    assert {(pid, copies) for _, (_, pid, copies) in results} == {(worker.pid, 1) for worker in cluster.workers}
    assert "--nthreads 1" in caplog.text
    assert not cluster.tools()


def test_an_error_keeps_its_place(cluster, probe):
    cluster.scale(2)
    with pytest.raises(xmlcorpus.DataError, match=r"a\.vrt:13"), Workers(probe(), 1, cluster.address) as workers:
        list(workers.map(probe.visit, [1, "bad", 2]))


def test_another_version_is_refused(cluster, monkeypatch):
    cluster.scale(2)
    monkeypatch.setattr(module, "version", lambda: "xmlcorpus 9")
    message = r"^the worker \S+ has xmlcorpus 0.*, but this is xmlcorpus 9"
    with pytest.raises(xmlcorpus.XmlcorpusError, match=message), Workers(1, 1, cluster.address):
        pytest.fail("the work was begun")
    assert not cluster.tools()


def test_the_tool_of_a_killed_run_is_removed_and_that_of_a_live_one_is_not(cluster):
    cluster.scale(2)
    cluster.ask(lambda client: client.register_plugin(module._Tool(b"", module.version()), "xmlcorpus-Client-gone"))
    assert cluster.tools()
    with Workers(2, 1, cluster.address) as first, Workers(3, 1, cluster.address) as second:
        assert [*first.map(operator.mul, [5]), *second.map(operator.mul, [5])] == [(5, 10), (5, 15)]
    assert not cluster.tools()


def test_parse_gives_the_same_bytes_although_a_worker_dies_and_none_sees_the_files(
    cluster, small_job, small_model, after_slice, tmp_path
):
    cluster.scale(2)
    model = small_job.grammar / "my.model"
    model.write_bytes(small_model("NP").read_bytes())
    parse = partial(xmlcorpus.parse, small_job.input, **small_job.options, model=model)
    local = parse(tmp_path / "local.xml.gz", jobs=1)

    def hide_files(*_):
        for folder in (small_job.grammar, small_job.lists):
            if folder.exists():
                folder.rename(f"{folder}-hidden")

    after_slice(2, cluster.kill_worker)
    assert parse(tmp_path / "remote.xml.gz", scheduler=cluster.address, progress=hide_files) == local
    assert (len(cluster.workers), model.exists()) == (1, False)
    assert (tmp_path / "remote.xml.gz").read_bytes() == (tmp_path / "local.xml.gz").read_bytes()


def test_build_and_extract_give_the_same_bytes_although_a_worker_dies(
    cluster, samples, contents, tmp_path, monkeypatch
):
    monkeypatch.setattr("xmlcorpus.pipeline.parse.SLICE_TOKENS", 300)
    monkeypatch.setattr("xmlcorpus.formats.portions.BATCH_SENTENCES", 10)
    monkeypatch.setattr("xmlcorpus.formats.portions.PORTION_SENTENCES", 5)
    cluster.scale(2)
    folder, results = tmp_path / "out", []
    add = import_module("xmlcorpus.extract.tables").Tables.add

    def add_and_kill(*arguments):
        if len(cluster.workers) == 2:
            cluster.kill_worker()
        add(*arguments)

    for scheduler in (None, cluster.address):
        if scheduler:
            monkeypatch.setattr("xmlcorpus.extract.tables.Tables.add", add_and_kill)
        report = xmlcorpus.build(samples / "magazin.vrt", folder, jobs=1, scheduler=scheduler)
        xmlcorpus.extract_table("verb-frames", folder / "corpus.xml", tmp_path / "a.tsv", jobs=1, scheduler=scheduler)
        results.append((contents(folder), contents(tmp_path / "a.tsv"), list(report.warnings())))
    assert len(cluster.workers) == 1
    assert results[0] == results[1]


def test_a_lost_scheduler_is_named(tmp_path, until):
    with ExitStack() as stack:
        cluster = Cluster(tmp_path, until, stack)
        cluster.scale(1)
        with pytest.raises(xmlcorpus.XmlcorpusError, match="is lost"), Workers(2, 1, cluster.address) as workers:
            stack.enter_context(dask.config.set({"distributed.comm.timeouts.connect": "0.2s"}))
            cluster.scheduler.kill()
            cluster.scheduler.wait()
            list(workers.map(operator.mul, range(9)))


def test_an_absent_scheduler_is_named():
    with socket.socket() as deaf, dask.config.set({"distributed.comm.timeouts.connect": "0.2s"}):
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(xmlcorpus.XmlcorpusError, match="no Dask scheduler answers"), Workers(1, 1, address):
            pytest.fail("the work was begun")


@pytest.mark.parametrize("address", ["", "missing.json", "tcp://127.0.0.1", __file__], ids=range(4))
def test_what_is_no_address_is_a_wrong_call(address):
    with pytest.raises(xmlcorpus.UsageError, match="neither the address"), Workers(1, 1, address):
        pytest.fail("the work was begun")


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(xmlcorpus.UsageError, match="extra 'cluster'"), Workers(1, 1, "missing.json"):
        pytest.fail("the work was begun")
