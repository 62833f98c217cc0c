"""A lock between processes, which dies with them."""

import os
import sys
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from xmlcorpus.model.errors import DataError

_SECONDS = 3.0
"""The workers of a killed run hold its lock for a moment longer."""


@contextmanager
def locked(file: Path, guarded: str | os.PathLike[str], seconds: float | None = None) -> Iterator[None]:
    """Keep other runs from `guarded`. `file` exists only meanwhile, or after a kill; on NFS a folder would not do."""
    deadline = time.monotonic() + (_SECONDS if seconds is None else seconds)
    while isinstance(descriptor := _acquire(file), str):
        if time.monotonic() > deadline:
            raise DataError(descriptor, guarded)
        time.sleep(0.02)
    try:
        yield
    finally:
        if sys.platform == "win32":
            os.close(descriptor)
        with suppress(OSError):
            file.unlink()
        if sys.platform != "win32":
            os.close(descriptor)


def _acquire(file: Path) -> int | str:
    """The descriptor that holds the lock, or why there is none."""
    busy = "another run is writing here; wait for it, or name another output"
    if sys.platform == "win32":
        try:
            file.unlink(missing_ok=True)  # This fails while the file is open.
            return os.open(file, os.O_RDWR | os.O_CREAT | os.O_EXCL)
        except (PermissionError, FileExistsError):
            if file.exists():
                return busy
            raise
    import fcntl

    # The file of another user's killed run may not be written, but it can be locked.
    access = os.O_RDONLY if file.exists() and not os.access(file, os.W_OK) else os.O_RDWR
    descriptor = os.open(file, access | os.O_CREAT | os.O_APPEND | os.O_NOFOLLOW, 0o666)
    try:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return busy
        except OSError:
            if not _signs_first(descriptor):
                return f"another run is writing here, or was killed; if none is running, remove {file}"
        # Its holder may have removed the file since we opened it.
        with suppress(FileNotFoundError):
            if os.path.samestat(os.fstat(descriptor), file.stat()):
                return os.dup(descriptor)
        return busy
    finally:
        os.close(descriptor)


def _signs_first(descriptor: int) -> bool:
    """Some network file systems have no locks. There the file belongs to the first who has written in it."""
    signature = uuid.uuid4().bytes
    if not os.fstat(descriptor).st_size:
        os.write(descriptor, signature)
    return os.pread(descriptor, len(signature), 0) == signature
