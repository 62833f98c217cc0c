import errno
import fcntl

import pytest

from xmlcorpus.model.errors import DataError
from xmlcorpus.model.locks import locked


def no_locks(*_):
    raise OSError(errno.ENOSYS, "Function not implemented")


@pytest.mark.parametrize("flock", [fcntl.flock, no_locks])
def test_one_holder_at_a_time_and_no_file_afterwards(tmp_path, monkeypatch, flock):
    monkeypatch.setattr(fcntl, "flock", flock)
    for _ in range(2):
        with locked(tmp_path / "lock", "out"):
            for _ in range(2):
                with pytest.raises(DataError, match="out: another run"), locked(tmp_path / "lock", "out", 0):
                    pytest.fail("two hold the lock")
        assert not any(tmp_path.iterdir())


def test_the_file_of_a_killed_run_is_in_the_way_only_where_there_are_no_locks(tmp_path, monkeypatch):
    (tmp_path / "lock").write_bytes(bytes(16))
    with monkeypatch.context() as patch:
        patch.setattr(fcntl, "flock", no_locks)
        with pytest.raises(DataError, match=r"remove .*lock"), locked(tmp_path / "lock", "out", 0):
            pytest.fail("it may still be running")
    with locked(tmp_path / "lock", "out", 0):
        pass
    assert not any(tmp_path.iterdir())


def test_a_lock_on_a_file_that_was_removed_meanwhile_does_not_count(tmp_path, monkeypatch):
    monkeypatch.setattr(fcntl, "flock", lambda *_: (tmp_path / "lock").unlink())
    with pytest.raises(DataError, match="another run"), locked(tmp_path / "lock", "out", 0):
        pytest.fail("the next run would make a new file, and lock that")
