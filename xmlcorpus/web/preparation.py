"""Evidence and treebanks that a corpus comes without are made when first wanted, in a temporary folder."""

import multiprocessing
import os
import shutil
import signal
import tempfile
import threading
import time
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, Literal

from xmlcorpus.cwb.reader import open_entry
from xmlcorpus.extract.index import is_current
from xmlcorpus.model.errors import DataError, UsageError, XmlcorpusError, unknown
from xmlcorpus.web.site import Site, Source
from xmlcorpus.web.workers import Refusal

Kind = Literal["evidence", "treebank"]
_PATIENCE = 15


class NotReady(Refusal):
    pass


class _Job:
    def __init__(self, kind: Kind, source: Source, folder: Path) -> None:
        self.path, self.done = folder / kind, threading.Event()
        self.error: XmlcorpusError | None = None
        self.state, self._deadline = "starting", time.monotonic() + _PATIENCE
        context = multiprocessing.get_context("spawn")
        ours, theirs = context.Pipe(duplex=False)
        self.process = context.Process(target=_make, args=(kind, source, self.path, theirs))
        self.process.start()
        theirs.close()
        threading.Thread(target=self._listen, args=(ours,), daemon=True).start()

    def _listen(self, pipe: Connection) -> None:
        try:
            while isinstance(message := pipe.recv(), str):
                self.state = message
            self.error = message
        except (EOFError, OSError):
            self.error = DataError("the preparation has died, perhaps for lack of memory; start the server again")
        self.done.set()
        pipe.close()
        self.process.join()

    def result(self, what: str) -> Path:
        """A small corpus is ready before anyone has to be told to wait."""
        if not self.done.wait(max(self._deadline - time.monotonic(), 0)):
            raise NotReady(f"{what} being prepared ({self.state})")
        if self.error:
            raise self.error
        return self.path


class Files:
    def __init__(self, site: Site) -> None:
        self._site, self._lock = site, threading.Lock()
        self._jobs: dict[tuple[Kind, str], _Job] = {}
        self._current: dict[str, bool] = {}
        self._folders: list[str] = []

    def close(self) -> None:
        for job in self._jobs.values():
            job.process.kill()
            job.process.join()
        for folder in self._folders:
            shutil.rmtree(folder, ignore_errors=True)

    def evidence(self, corpus: str) -> Path:
        name = self._site.corpus_name(corpus)
        source = self._site.corpora[name]
        if not source.is_parsed:
            raise UsageError(f"a profile needs a parsed corpus, and {name} has no phrases; `xmlcorpus build` reads it")
        if source.evidence and name not in self._current:
            self._current[name] = is_current(source.evidence, open_entry(source.entry).size, source.xml)
        if source.evidence and self._current[name]:
            return source.evidence
        return self._job("evidence", name).result("the profiles are")

    def treebank(self, wanted: str) -> tuple[str, Path]:
        names = self._site.treebank_names()
        if not names:
            raise UsageError("there is no treebank here and no parsed corpus; start the server with --treebank FILE")
        name = wanted or names[0]
        if name not in names:
            raise UsageError(unknown("treebank", name, names))
        return name, self._site.treebanks.get(name) or self._job("treebank", name).result("the trees are")

    def _job(self, kind: Kind, name: str) -> _Job:
        with self._lock:
            if (kind, name) not in self._jobs:
                try:
                    self._folders.append(tempfile.mkdtemp(prefix="xmlcorpus-serve-"))
                except OSError as error:
                    raise DataError(f"there is no temporary folder: {error.strerror}; set TMPDIR") from None
                self._jobs[kind, name] = _Job(kind, self._site.corpora[name], Path(self._folders[-1]))
            return self._jobs[kind, name]


def _make(kind: Kind, source: Source, target: Path, pipe: Any) -> None:
    from xmlcorpus.pipeline.decode import decode
    from xmlcorpus.pipeline.tables import write_tables
    from xmlcorpus.treebank.importing import import_treebank

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if hasattr(os, "nice"):
        os.nice(5)
    last = ""

    def progress(stage: str, done: int, total: int | None) -> None:
        nonlocal last
        if (state := f"{stage}, {100 * done // (total or done or 1)}%") != last:
            pipe.send(last := state)

    try:
        try:
            xml = source.xml or target.with_name("corpus.xml")
            if not source.xml:
                decode(source.registry_file, xml, progress=progress)
            if kind == "evidence":
                report = write_tables(xml, target.parent, target, progress=progress)
            else:
                report = import_treebank(xml, target, name=source.entry.id, progress=progress)
            if not source.xml:
                xml.unlink()
            if report.tokens != (size := open_entry(source.entry).size):
                raise DataError(f"has {report.tokens:,} tokens, and the CWB corpus {size:,}; build both again", xml)
            pipe.send(None)
        except XmlcorpusError as error:
            pipe.send(error)
    except BrokenPipeError:
        shutil.rmtree(target.parent, ignore_errors=True)  # The server was killed.
