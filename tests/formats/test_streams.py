import subprocess
import sys

import pytest

from xmlcorpus.formats.streams import COMPRESSED, compressed, open_input, open_output
from xmlcorpus.model import locks
from xmlcorpus.model.errors import DataError


@pytest.mark.parametrize("suffix", COMPRESSED)
def test_pieces_that_were_compressed_apart_read_as_one(tmp_path, suffix):
    (tmp_path / f"a{suffix}").write_bytes(b"".join(compressed(piece, suffix) for piece in (b"ein ", b"", b"Text")))
    with open_input(tmp_path / f"a{suffix}") as source:
        assert source.read() == b"ein Text"


def test_the_next_run_clears_up_after_a_killed_one(tmp_path):
    out = tmp_path / ("ä" * 127)
    out.write_text("earlier")
    script = "import os, sys\nfrom xmlcorpus.formats.streams import *\nwith open_output(sys.argv[1]): os._exit(9)"
    assert subprocess.run([sys.executable, "-c", script, out], check=False).returncode == 9
    assert (out.read_text(), len(list(tmp_path.iterdir()))) == ("earlier", 3)
    with open_output(out) as stream:
        stream.write(b"later")
    assert (out.read_text(), list(tmp_path.iterdir())) == ("later", [out])


def test_two_runs_share_a_folder_but_not_a_file(tmp_path, monkeypatch):
    monkeypatch.setattr(locks, "_SECONDS", 0)
    first, second = (tmp_path / f"{'a' * 60}{n}" for n in (1, 2))
    (tmp_path / "link").symlink_to(first)
    with open_output(first) as stream, open_output(second):
        stream.write(b"first")
        with pytest.raises(DataError, match="another run"), open_output(tmp_path / "link"):
            pytest.fail("two write one file")
    assert (first.read_text(), second.read_text()) == ("first", "")


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
def test_a_full_device_is_named():
    with pytest.raises(DataError, match="/dev/full: cannot be written: No space"), open_output("/dev/full") as stream:
        stream.write(b"x")
