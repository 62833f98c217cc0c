import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import settings

ROOT = Path(__file__).resolve().parent.parent

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of reference data beside the checkout."""
    folder = ROOT.parent / "shared"
    if not (folder / "data").is_dir():
        pytest.skip("the reference data in ../shared is absent")
    return folder


@pytest.fixture(scope="session")
def samples():
    return ROOT / "samples"


@pytest.fixture(scope="session")
def real_cqp():
    """The path of CWB's own `cqp`."""
    return shutil.which("cqp") or pytest.skip("CWB's cqp is not on PATH")


@pytest.fixture(scope="session")
def run():
    """Run an installed command as a user does: `run("xmlcorpus", "validate", path)`."""

    def call(program, *arguments, stdin="", cwd=None):
        command = [str(Path(sys.executable).parent / program), *map(str, arguments)]
        return subprocess.run(command, input=stdin, capture_output=True, encoding="utf-8", cwd=cwd, check=False)

    return call
