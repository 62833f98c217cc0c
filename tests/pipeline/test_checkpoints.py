import bz2
import gzip
import lzma
import os
import resource
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress
from unittest.mock import patch

import psutil
import pytest

import xmlcorpus
from xmlcorpus.model import locks

SLICES = 12
# The command, which stops for good once it has written five slices.
STALLING = """
import signal, sys, time
from xmlcorpus.cli.main import main
from xmlcorpus.model import slices
from xmlcorpus.pipeline import checkpoints, parse

def add(self, data, finished, add=checkpoints._Checkpoints.add, count=iter(range(1, 99))):
    add(self, data, finished)
    if next(count) == 5:
        print(flush=True)
        while True:
            time.sleep(0.1)

signal.signal(signal.SIGINT, signal.default_int_handler)
parse.SLICE_TOKENS, slices._MOST_GROWTH, checkpoints._Checkpoints.add = 20, 1, add
main()
"""


def interrupt():
    raise KeyboardInterrupt


@pytest.fixture
def out(tmp_path):
    (tmp_path / "out").mkdir()
    return tmp_path / "out" / "corpus.xml"


@pytest.fixture
def job(small_job, out):
    def call(output=out, command=xmlcorpus.parse, **options):
        return command(small_job.input, output, **{"jobs": 1, **small_job.options, **options})

    return call


@pytest.fixture
def cut_short(job, after_slice):
    """Run until five slices are written. Returns the list that later slices will be added to."""

    def call(*arguments, **options):
        after_slice(5, interrupt)
        with pytest.raises(KeyboardInterrupt):
            job(*arguments, **options)
        return after_slice()

    return call


@pytest.fixture
def fresh(job, tmp_path):
    def call():
        job(tmp_path / "fresh.xml")
        return (tmp_path / "fresh.xml").read_bytes()

    return call


def leftover(out, suffix):
    [path] = out.parent.glob(f".xmlcorpus-*{suffix}")
    return path


def replace(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


@pytest.mark.parametrize(
    ("command", "name", "unpack", "sign", "times"),
    [
        (xmlcorpus.parse, "a.xml", bytes, b"|pers|", 24),
        (xmlcorpus.parse, "a.xml.gz", gzip.decompress, b"|pers|", 24),
        (xmlcorpus.parse, "a.xml.xz", lzma.decompress, b"</corpus>", 1),
        (xmlcorpus.tag, "a.vrt.bz2", bz2.decompress, b"</s>", 26),
    ],
)
def test_a_resumed_run_does_the_rest_and_ends_alike(job, cut_short, out, command, name, unpack, sign, times):
    out = out.with_name(name)
    report, whole = job(out, command), out.read_bytes()
    assert unpack(whole).count(sign) == times
    assert report.counts
    out.write_text("earlier")
    written = cut_short(out, command, jobs=3)
    assert out.read_text() == "earlier"
    resumed = job(out, command, jobs=2, resume=True)
    assert len(written) == SLICES - 5
    assert out.read_bytes() == whole
    assert (resumed, list(resumed.warnings())) == (report, list(report.warnings()))
    assert list(out.parent.iterdir()) == [out]


def test_a_run_may_be_cut_short_twice_and_its_files_may_move(job, cut_short, fresh, out, small_job, tmp_path):
    cut_short(resume=True)
    small_job.options["grammar"] = shutil.move(small_job.grammar, tmp_path / "moved")
    small_job.input.touch()
    written = cut_short(resume=True)
    job(resume=True)
    assert len(written) == SLICES - 10
    assert out.read_bytes() == fresh()


@pytest.mark.parametrize(
    ("suffix", "damage", "kept"),
    [
        (".journal", lambda data: data[:-1], 4),
        (".journal", lambda data: data[:-30] + bytes(4096), 4),
        (".journal", lambda data: data.replace(b"[20, 2,", b"[21, 2,", 1), 1),
        (".journal", lambda data: data[:20], 0),
        (".partial", lambda data: data[:-1], 4),
        (".partial", lambda data: data + b"<s>" * 99_999, 5),
        (".partial", lambda data: data.replace(b"<a>4</a>", bytes(8), 1), 2),
        (".partial", lambda data: bytes(9) + data[9:], 5),
        (".partial", lambda data: b"", 0),
    ],
)
def test_what_is_torn_or_damaged_is_done_again(job, cut_short, fresh, out, suffix, damage, kept):
    written, file = cut_short(), leftover(out, suffix)
    file.write_bytes(damage(file.read_bytes()))
    job(resume=True)
    assert len(written) == SLICES - kept
    assert out.read_bytes() == fresh()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda small, _: replace(small.grammar / "main.rules", "ART", "PDAT"), "another grammar"),
        (lambda small, _: replace(small.grammar / "grammar.toml", "= 6", "= 7"), "another grammar"),
        (lambda small, _: replace(small.grammar / "lists/pets.txt", "Hund", "Maus"), "another grammar"),
        (lambda small, _: replace(small.lists / "pets.txt", "Kater", "Katze"), "other --lists"),
        (lambda small, _: replace(small.input, "Frau", "Herr"), "other input"),
        (lambda small, _: small.options.update(clauses=False), "--no-clauses"),
        (lambda small, _: small.options.update(trace=True), "--trace"),
        (lambda small, _: small.options.update(trust_morphology=True), "--trust-morphology"),
        (lambda small, _: small.options.update(columns=["word", "pos", "stem"]), "other columns"),
        (lambda small, _: small.options.update(command=xmlcorpus.tag), "another command"),
        (lambda _, monkey: monkey.setattr("xmlcorpus.pipeline.recipe.version", lambda: "9"), "another version"),
    ],
)
def test_another_job_is_refused_and_the_work_is_kept(
    job, cut_short, contents, out, small_job, monkeypatch, change, message
):
    cut_short()
    before = contents(out.parent)
    change(small_job, monkeypatch)
    with pytest.raises(xmlcorpus.DataError, match=f"cannot be resumed: .*{message}.*leave out --resume"):
        job(command=small_job.options.pop("command", xmlcorpus.parse), resume=True)
    assert contents(out.parent) == before


def test_another_model_is_refused(job, cut_short, small_model, tmp_path):
    model = shutil.copy(small_model("NP"), tmp_path / "my.model")
    cut_short(model=model)
    shutil.copy(small_model("AP"), model)
    with pytest.raises(xmlcorpus.DataError, match="another --model"):
        job(model=model, resume=True)


@pytest.mark.parametrize(
    "change",
    [lambda text: text.replace("4\tCARD", "9\tCARD"), lambda text: "<s>".join(text.split("<s>")[:7]) + "</text>\n"],
    ids=["edited", "shortened"],
)
def test_input_that_changes_later_on_is_parsed_again_from_there(job, cut_short, fresh, out, small_job, caplog, change):
    written = cut_short()
    small_job.input.write_text(change(small_job.input.read_text()))
    report = job(resume=True)
    assert report.tokens - sum(finished.report.tokens for finished in written) == 42
    assert "the input has changed; only the first 42 tokens" in caplog.text
    assert out.read_bytes() == fresh()


def test_without_the_flag_a_run_starts_afresh_and_clears_up(job, cut_short, out):
    written = cut_short()
    job(trace=True)
    assert len(written) == SLICES
    assert list(out.parent.iterdir()) == [out]


def test_a_pipe_cannot_be_resumed(job):
    with pytest.raises(xmlcorpus.UsageError, match="needs a file"):
        job("-", resume=True)


def test_a_second_run_is_kept_out(job, after_slice, fresh, out, monkeypatch):
    def second():
        for resume in (False, True):
            with pytest.raises(xmlcorpus.DataError, match="another run"):
                job(trace=True, resume=resume)

    monkeypatch.setattr(locks, "_SECONDS", 0)
    written = after_slice(5, second)
    job()
    assert len(written) == SLICES
    assert out.read_bytes() == fresh()


@contextmanager
def disk_of(size):
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        # Python would keep a .pyc file that the limit has cut short.
        with patch.object(sys, "dont_write_bytecode", True):
            yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


def test_a_full_disk_is_named_and_survived(job, fresh, after_slice, out):
    whole = fresh()
    out.write_text("earlier")
    with pytest.raises(xmlcorpus.DataError, match=r"(?s)xml: cannot be written.*--resume"), disk_of(len(whole) // 2):
        job()
    assert out.read_text() == "earlier"
    written = after_slice()
    job(resume=True)
    assert 0 < len(written) < SLICES
    assert out.read_bytes() == whole


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_build_keeps_its_finished_parse(job, cut_short, after_slice, contents, out, jobs):
    folder = out.parent
    report, whole = job(folder, xmlcorpus.build), contents(folder)
    written = cut_short(folder, xmlcorpus.build)
    largest = max(map(len, whole.values()))
    assert largest > len(out.read_bytes())
    with pytest.raises(xmlcorpus.DataError, match=r"244 finished tokens .* add --resume"), disk_of(largest - 1):
        job(folder, xmlcorpus.build, resume=True, jobs=jobs)
    assert len(written) == SLICES - 5
    assert contents(folder).items() > whole.items()
    written = after_slice()
    assert job(folder, xmlcorpus.build, resume=True) == report
    assert not written
    assert contents(folder) == whole


def is_running(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


@pytest.mark.parametrize(
    ("send", "number", "status", "message"),
    [
        (os.kill, signal.SIGKILL, -9, ""),
        (os.kill, signal.SIGTERM, 143, "error: ended by SIGTERM"),
        (os.killpg, signal.SIGINT, 1, "Aborted!"),
    ],
)
def test_a_signal_ends_all_processes_and_the_run_can_go_on(
    job, small_job, fresh, after_slice, until, out, send, number, status, message
):
    out.write_text("earlier")
    command = [sys.executable, "-c", STALLING, "parse", small_job.input, "-o", out, "-j", "2", *small_job.flags]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, **pipes, text=True, start_new_session=True) as process:
        try:
            assert process.stdout.readline(), process.stderr.read()
            workers = psutil.Process(process.pid).children()
            send(process.pid, number)
            errors = process.communicate(timeout=120)[1]
        finally:
            process.kill()
    assert len(workers) >= 2
    until(lambda: not any(map(is_running, workers)))
    assert process.returncode == status
    assert message in errors
    assert ("add --resume" in errors, "Traceback" in errors) == (bool(message), False)
    assert out.read_text() == "earlier"
    written = after_slice()
    job(resume=True)
    assert len(written) == SLICES - 5
    assert out.read_bytes() == fresh()
    assert list(out.parent.iterdir()) == [out]
