"""The answers of CQP 3.4.16 on a real corpus."""

import subprocess
import sys
import tarfile
from pathlib import Path

import pytest

from xmlcorpus.pipeline.encode import encode


@pytest.mark.parametrize("source", ["gsd.xml", "gsd-compressed.tar.gz"])
def test_each_case_is_answered_as_by_cqp(shared, tmp_path, source):
    if source == "gsd.xml":
        encode(shared / "data/cwb/gsd.xml", tmp_path / "data", tmp_path / "registry/gsd")
    else:
        with tarfile.open(shared / "data/cwb" / source) as archive:
            archive.extractall(tmp_path, filter="data")
    (registry,) = tmp_path.rglob("registry")
    ours = [Path(sys.executable).parent / "xmlcorpus", "cqp", "-r", registry]
    command = [sys.executable, shared / "tools/cqp_conformance.py", shared / "data/cwb/queries.jsonl", "--", *ours]
    # The HOME of the compressed corpus is relative.
    done = subprocess.run(command, capture_output=True, encoding="utf-8", cwd=registry.parent, check=False)
    assert done.stdout == "245 passed, 0 failed\n", done.stderr
