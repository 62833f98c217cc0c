import subprocess
import sys

import pytest

from xmlcorpus.formats import folders
from xmlcorpus.formats.folders import MANIFEST, clear_folder, draft_in, staged_folder
from xmlcorpus.model import locks
from xmlcorpus.model.errors import DataError

FIRST = {"a": "1", "old/b": "1", "data/c": "1"}
SECOND = {"a": "2", "data/c": "2", "new/d": "2"}


def fill(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


def build(folder, files):
    with staged_folder(folder) as staging:
        fill(staging, files)


def held(folder):
    """All files but the manifest, and any empty folder."""
    return {
        path.relative_to(folder).as_posix(): path.read_text() if path.is_file() else None
        for path in folder.rglob("*")
        if path.name != MANIFEST and (path.is_file() or not any(path.iterdir()))
    }


def test_our_stale_files_go_and_the_users_stay(tmp_path):
    build(tmp_path, FIRST)
    own = {"notes": "mine", "data/notes": "mine"}
    fill(tmp_path, own)
    build(tmp_path, SECOND)
    assert held(tmp_path) == SECOND | own
    clear_folder(tmp_path)
    assert held(tmp_path) == own


def test_a_failed_first_run_leaves_no_folder(tmp_path):
    with pytest.raises(KeyboardInterrupt), staged_folder(tmp_path / "x" / "y") as staging:
        fill(staging, FIRST)
        raise KeyboardInterrupt
    assert held(tmp_path) == {}


@pytest.mark.parametrize("own", ["a", "data", "a/inside"])
def test_a_file_of_the_users_is_never_replaced(tmp_path, own):
    fill(tmp_path, {own: "mine"})
    with pytest.raises(DataError, match="in the way"):
        build(tmp_path, FIRST)
    with pytest.raises(DataError, match="in the way"), staged_folder(tmp_path, expected=FIRST):
        pytest.fail("the work was begun")
    assert held(tmp_path) == {own: "mine"}


@pytest.mark.parametrize("failing", range(8))
def test_a_failure_at_any_move_restores_the_earlier_output(tmp_path, monkeypatch, failing):
    build(tmp_path, FIRST)
    move, calls = folders._move, iter(range(100))

    def unreliable(source, target):
        if next(calls) == failing:
            raise OSError(28, "No space left on device")
        move(source, target)

    monkeypatch.setattr(folders, "_move", unreliable)
    with pytest.raises(DataError, match="No space"):
        build(tmp_path, SECOND)
    assert held(tmp_path) == FIRST
    build(tmp_path, SECOND)
    assert held(tmp_path) == SECOND


def test_the_next_run_clears_up_after_one_that_was_killed_while_moving(tmp_path):
    build(tmp_path, FIRST)
    script = (
        "import os, sys\nfrom xmlcorpus.formats import folders\nmove = folders._move\n"
        "folders._move = lambda a, b: (move(a, b), 'new' in a.parts and os._exit(9))\n"
        "with folders.staged_folder(sys.argv[1]) as staging: (staging / 'a').write_text('killed')"
    )
    assert subprocess.run([sys.executable, "-c", script, tmp_path], check=False).returncode == 9
    with pytest.raises(ZeroDivisionError), staged_folder(tmp_path):
        raise ZeroDivisionError
    assert held(tmp_path) == FIRST


def test_two_runs_do_not_share_a_folder(tmp_path, monkeypatch):
    monkeypatch.setattr(locks, "_SECONDS", 0)
    with staged_folder(tmp_path) as staging:
        fill(staging, FIRST)
        with pytest.raises(DataError, match="another run"):
            build(tmp_path, SECOND)
    assert held(tmp_path) == FIRST


def test_a_manifest_cannot_point_outside(tmp_path):
    fill(tmp_path, {"precious": "mine", f"out/{MANIFEST}": '["../precious"]'})
    with pytest.raises(DataError, match="damaged"):
        build(tmp_path / "out", FIRST)
    assert (tmp_path / "precious").exists()


def test_a_kept_file_outlives_even_a_failed_exchange_and_its_journal_is_no_output(tmp_path):
    with pytest.raises(DataError, match="in the way"), staged_folder(tmp_path, keep="a") as staging:
        fill(staging, FIRST)
        draft_in(staging, "a").journal.write_text("so far")
        fill(tmp_path, {"data/c": "mine"})
    with staged_folder(tmp_path, keep="a") as staging:
        assert held(staging) == {"a": "1"}
        assert draft_in(staging, "a").journal.read_text() == "so far"
    assert held(tmp_path) == {"a": "1", "data/c": "mine"}
