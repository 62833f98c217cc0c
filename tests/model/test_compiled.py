import multiprocessing
import os
import runpy
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numba
import pytest
from numba.core import caching

from xmlcorpus.model import machinecode

SOURCE = """
from xmlcorpus.model.compiled import compiled

@compiled
def add(n):
    return n + {}
"""


@pytest.fixture
def call(tmp_path, monkeypatch):
    """The result of a kernel as a new process would load it, and whether it had to be compiled."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")

    def load_and_call(step=1):
        if not (file := tmp_path / "kernels.py").exists() or file.read_text() != SOURCE.format(step):
            file.write_text(SOURCE.format(step))
        kernel = runpy.run_path(str(file), run_name=machinecode.__name__)["add"]
        return kernel(1), bool(kernel._dispatcher.stats.cache_misses)

    return load_and_call


@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc"])
def test_a_damaged_cache_is_made_anew(call, tmp_path, pattern):
    call()
    [file] = tmp_path.rglob(pattern)
    file.write_bytes(file.read_bytes()[:20])
    assert [call(), call()] == [(2, True), (2, False)]


def test_a_full_disk_fails_no_run_and_revives_no_older_code(call, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    call(1)
    with monkeypatch.context() as patch:
        patch.setattr(caching.IndexDataCacheFile, "_save_data", full)
        assert call(20) == (21, True)
    assert call(20) == (21, True)


def test_of_several_processes_one_compiles(call, tmp_path):
    (tmp_path / "kernels.py").write_text(SOURCE.format(1))
    context = multiprocessing.get_context("fork")
    start, results = context.Barrier(3), context.SimpleQueue()
    processes = [context.Process(target=lambda: (start.wait(), results.put(call()))) for _ in range(3)]
    for process in processes:
        process.start()
    for process in processes:
        process.join()
        assert process.exitcode == 0
    assert sorted(results.get() for _ in processes) == [(2, False), (2, False), (2, True)]


@pytest.mark.parametrize(("mode", "is_used"), [(0o700, True), (0o777, False)])
def test_without_a_home_only_a_private_folder_is_used(call, tmp_path, monkeypatch, mode, is_used):
    (tmp_path / "__pycache__").touch()
    for name in ("HOME", "XDG_CACHE_HOME"):
        monkeypatch.setenv(name, str(tmp_path / "__pycache__"))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    (folder := tmp_path / f"xmlcorpus-cache-{os.getuid()}").mkdir()
    folder.chmod(mode)
    assert [call(), call()] == [(2, True), (2, not is_used)]
    assert numba.config.CACHE_DIR == ""


def test_a_change_in_another_file_of_the_package_is_compiled_in(tmp_path):
    """As after `git pull` in a checkout: a kernel holds the code and constants that it takes from other files."""
    package = tmp_path / "xmlcorpus"
    shutil.copytree(Path(machinecode.__file__).parent, package / "model", ignore=shutil.ignore_patterns("__pycache__"))
    (package / "__init__.py").touch()
    (package / "kernels.py").write_text("from xmlcorpus.steps import STEP" + SOURCE.format("STEP"))

    def call(step):
        (package / "steps.py").write_text(f"STEP = {step}")
        script = "from xmlcorpus.kernels import add; print(add(1), len(add._dispatcher.stats.cache_misses))"
        return subprocess.check_output([sys.executable, "-B", "-c", script], cwd=tmp_path, text=True).split()

    assert [call(1), call(1), call(2)] == [["2", "1"], ["2", "0"], ["3", "1"]]
