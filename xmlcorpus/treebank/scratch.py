"""The folder in which an import builds its database, and what killed imports have left of theirs."""

import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_PREFIX, _SUFFIX = ".xmlcorpus-import-", ".partial"
_MARK = "locked"


@contextmanager
def scratch_folder(parent: Path | None) -> Iterator[Path]:
    """A lock dies with its process, so a folder that was locked and is no longer is that of a killed import."""
    with tempfile.TemporaryDirectory(_SUFFIX, _PREFIX, parent) as name:
        folder = Path(name)
        with _lock(folder) as is_locked:
            for mark in folder.parent.glob(f"{_PREFIX}*{_SUFFIX}/{_MARK}") if is_locked else ():
                with suppress(OSError), _lock(mark.parent) as is_free:
                    if is_free:
                        shutil.rmtree(mark.parent)
            if is_locked:
                (folder / _MARK).touch()
            yield folder


@contextmanager
def _lock(folder: Path) -> Iterator[bool]:
    """False if another process has it, or if the system has no locks."""
    if sys.platform == "win32":
        yield False
        return
    import fcntl

    descriptor, is_locked = os.open(folder, os.O_RDONLY), False
    try:
        with suppress(OSError):
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            is_locked = True
        yield is_locked
    finally:
        os.close(descriptor)
