"""The compiler, and the place on disk where its work is kept. Without such a place each run compiles again."""

import hashlib
import os
import stat
import sys
import tempfile
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache

from xmlcorpus.model.errors import DataError
from xmlcorpus.model.locks import locked
from xmlcorpus.model.resources import PACKAGE

_SECONDS_TO_COMPILE = 30.0


def dispatcher(function: Callable[..., object]) -> Any:
    """Numba caches in NUMBA_CACHE_DIR, beside the source or in the user's cache folder: the first that is writable."""
    result = numba.njit(nogil=True)(function)
    if numba.config.DISABLE_JIT:
        return result
    try:
        result._cache = _Cache(function)
    except RuntimeError:
        before = numba.config.CACHE_DIR
        try:
            with suppress(RuntimeError, OSError):
                numba.config.CACHE_DIR = _private_folder()
                result._cache = _Cache(function)
        finally:
            numba.config.CACHE_DIR = before
    return result


def _private_folder() -> str:
    """For a user without a home, as in a container. What lies there gets run, so nobody else may write there."""
    if sys.platform == "win32":
        raise PermissionError
    folder = Path(tempfile.gettempdir(), f"xmlcorpus-cache-{os.getuid()}")
    folder.mkdir(0o700, exist_ok=True)
    status = folder.lstat()
    if not stat.S_ISDIR(status.st_mode) or status.st_uid != os.getuid() or status.st_mode & 0o077:
        raise PermissionError
    return str(folder)


@cache
def _source_digest() -> bytes:
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(PACKAGE.rglob("[!.]*.py")))).digest()


class _Cache(FunctionCache):  # type: ignore[misc]
    """Numba's, but a full disk or a damaged file fails no run, and of many processes only one compiles."""

    def __init__(self, function: Callable[..., object]) -> None:
        super().__init__(function)
        # Numba watches a kernel's own file only, though it compiles in the kernels and constants of others.
        self._cache_file._source_stamp = self._cache_file._source_stamp, _source_digest()
        self._index = Path(self._cache_file._index_path)
        self._compiling = ExitStack()

    def load_overload(self, signature: Any, context: Any) -> Any:
        self._compiling.close()
        if (found := self._load(signature, context)) is None:
            with suppress(DataError, OSError):
                self._compiling.enter_context(locked(self._index.with_suffix(".lock"), "", _SECONDS_TO_COMPILE))
            if (found := self._load(signature, context)) is not None:
                self._compiling.close()
        return found

    def _load(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # Unpickling a damaged file may raise anything.
            self._forget()
            return None

    def save_overload(self, signature: Any, data: Any) -> None:
        with self._compiling:
            try:
                super().save_overload(signature, data)
            except OSError:
                # The index is written first, and may now point at the code of an older source.
                self._forget()

    def _forget(self) -> None:
        with suppress(OSError):
            self._index.unlink()
