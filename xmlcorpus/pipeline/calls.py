"""A call of a tool's method and its outcome, as the bytes that travel to a worker and back."""

import pickle
import traceback
from typing import Any, Protocol


class Pending(Protocol):
    """A call that has been started."""

    def done(self) -> bool: ...

    def result(self) -> bytes:
        """Wait for its `answer`."""


class Pool(Protocol):
    """Workers that each hold a copy of one tool."""

    @property
    def size(self) -> int:
        """How many calls can run at once, as of now."""

    def submit(self, call: bytes) -> Pending: ...


def packed(value: object) -> bytes:
    return pickle.dumps(value, pickle.HIGHEST_PROTOCOL)


def answer(tool: object, call: bytes) -> bytes:
    """Run a `packed` pair of a method and its item."""
    try:
        method, item = pickle.loads(call)
        return packed((method(tool, item), None))
    except Exception as error:
        return failure(error)


def failure(error: Exception) -> bytes:
    """The answer whose `result` raises `error`."""
    trace = "".join(traceback.format_exception(error))
    try:
        pickle.loads(packed(error))
    except Exception:
        error = RuntimeError(f"{type(error).__name__}: {error}")
    return packed((None, (error, trace)))


def result(answered: bytes) -> Any:
    value, failed = pickle.loads(answered)
    if failed:
        error, trace = failed
        raise error from RuntimeError(f"in a worker:\n{trace}")
    return value
