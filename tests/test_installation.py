"""The wheel works where its user can write neither to it nor, perhaps, to a home."""

import ctypes
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from hatchling.builders.wheel import WheelBuilder

from xmlcorpus.pipeline.version import version

ROOT = Path(__file__).parents[1]
PR_CAPBSET_DROP, CAP_DAC_OVERRIDE = 24, 1
SCRIPT = """
import os, sys, numpy, xmlcorpus
from xmlcorpus.model.compiled import swapped

site, xml = sys.argv[1:]
assert xmlcorpus.__file__.startswith(site)
if os.access(site, os.W_OK):
    sys.exit(77)
assert swapped(numpy.uint32(1)) == 1 << 24
assert xmlcorpus.validate(xml) == []
xmlcorpus.apply_stylesheet("html", xml, "a.html")
xmlcorpus.extract_table("verb-frames", xml, "a.tsv", jobs=1)
xmlcorpus.copy_grammar("grammar")
with open("grammar/grammar.toml", "a"), open("grammar/lists/new.txt", "x"), open("grammar/new.rules", "x"):
    from xmlcorpus.pipeline.version import version
    print(version())
"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    [wheel] = WheelBuilder(str(ROOT)).build(directory=str(tmp_path_factory.mktemp("dist")), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(folder)
    paths = [folder, *folder.rglob("*")]
    for path in paths:
        path.chmod(0o555)
    yield folder
    for path in paths:
        path.chmod(0o755)


def obey_permissions():
    if sys.platform == "linux" and os.getuid() == 0:
        ctypes.CDLL(None).prctl(PR_CAPBSET_DROP, CAP_DAC_OVERRIDE, 0, 0, 0)


@pytest.mark.parametrize(("mode", "cache"), [(0o755, "home"), (0o555, "temporary")])
def test_a_read_only_installation(site, built, tmp_path, mode, cache):
    (tmp_path / "home").mkdir(mode)
    (tmp_path / "temporary").mkdir()
    places = {"PYTHONPATH": site, "HOME": tmp_path / "home", "TMPDIR": tmp_path / "temporary"}
    result = subprocess.run(
        [sys.executable, "-c", SCRIPT, site, built / "corpus.xml"],
        env={name: str(path) for name, path in places.items()},
        cwd=tmp_path,
        preexec_fn=obey_permissions,
        capture_output=True,
        text=True,
        check=False,
    )
    if result.returncode == 77:
        pytest.skip("this user may write everywhere")
    assert (result.returncode, result.stderr) == (0, "")
    assert [path.relative_to(tmp_path).parts[0] for path in tmp_path.rglob("*.nbc")] == [cache]
    # A cluster's workers may have the wheel where the client has a checkout.
    assert result.stdout == f"{version()}\n"
