"""The finished slices of an output, kept so that a later run can go on from them.

The journal has a line with the recipe, and then one for each slice. Nothing is forced to disk: lines and slices have
checksums, and a later run trusts them up to the first that is wrong.
"""

import json
import logging
import zlib
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from typing import IO, Any, NamedTuple, Protocol

from xmlcorpus.formats.streams import Draft, PathArg
from xmlcorpus.model.errors import DataError
from xmlcorpus.model.report import Report

_AFRESH = "repeat its command, or leave out --resume to start afresh"
_log = logging.getLogger("xmlcorpus")


class Finished(NamedTuple):
    """All that a run needs to know of a slice whose bytes are written."""

    digest: str
    """Of the slice as it was read."""
    size: int
    checksum: int
    report: Report
    handed_on: Any
    """What it leaves to later slices, in a form that JSON can hold."""


class Sink(Protocol):
    """Where slices go. `finished` is asked for each in turn, until it first says None; the rest are `add`ed."""

    def finished(self, digest: str) -> Finished | None: ...

    def add(self, data: bytes, finished: Finished) -> None: ...


@contextmanager
def streamed(stream: IO[bytes], header: bytes, footer: bytes) -> Iterator[Sink]:
    """The sink for a pipe, which cannot be resumed."""
    stream.write(header)
    yield _Stream(stream)
    stream.write(footer)


class _Stream:
    def __init__(self, stream: IO[bytes]) -> None:
        self._stream = stream

    def finished(self, digest: str) -> None:
        return None

    def add(self, data: bytes, finished: Finished) -> None:
        self._stream.write(data)


@contextmanager
def checkpoints(
    draft: Draft, output: PathArg, recipe: Mapping[str, str], header: bytes, footer: bytes, resume: bool
) -> Iterator[Sink]:
    """Fill the draft. `recipe` has all that its bytes depend on besides the slices, under names for a message.

    An earlier draft stays as it is until the first slice is added, so that a mistyped command costs nothing.
    """
    files = ExitStack()
    sink = _Checkpoints(draft, output, dict(recipe), header, files)
    try:
        with files:
            if resume:
                sink.open_earlier()
            yield sink
            sink.write(footer)
    except BaseException as error:
        if sink.tokens:
            note_kept(error, sink.tokens, draft)
        elif sink.is_writing:
            with suppress(OSError):
                draft.discard()
        raise


def note_kept(error: BaseException, tokens: int, draft: Draft) -> None:
    error.add_note(f"{tokens:,} finished tokens are kept in {draft.data}; to go on from there, add --resume")


class _Checkpoints:
    def __init__(self, draft: Draft, output: PathArg, recipe: dict[str, str], header: bytes, files: ExitStack) -> None:
        self._draft, self._output, self._recipe, self._header, self._files = draft, output, recipe, header, files
        self._earlier: tuple[IO[bytes], IO[bytes]] | None = None
        self._open: tuple[IO[bytes], IO[bytes]] | None = None
        # Where the data and the journal end, as far as they have proved good.
        self._ends: tuple[int, int] | None = None
        self.tokens = 0
        self.is_writing = False

    def open_earlier(self) -> None:
        if not all(path.exists() for path in self._draft):
            return
        data, journal = (self._files.enter_context(path.open("rb")) for path in self._draft)
        if (recipe := _read_line(journal)) is None:
            return
        if changed := [what for what in {**recipe, **self._recipe} if recipe.get(what) != self._recipe.get(what)]:
            raise DataError(f"cannot be resumed: the unfinished run had {changed[0]}; {_AFRESH}", self._output)
        data.seek(len(self._header))
        self._earlier = data, journal

    def finished(self, digest: str) -> Finished | None:
        if self._earlier is None:
            return None
        data, journal = self._earlier
        if (line := _read_line(journal)) is None:
            return None
        its_digest, size, checksum, (tokens, sentences, counts, examples), handed_on = line
        if its_digest != digest:
            if self._ends is None:
                raise DataError(f"cannot be resumed: the unfinished run had other input; {_AFRESH}", self._output)
            # A slice depends on none that follows, so those before the change are what a fresh run would write.
            _log.warning(f"the input has changed; only the first {self.tokens:,} tokens of the unfinished run are used")
            return None
        if len(written := data.read(size)) != size or zlib.crc32(written) != checksum:
            return None
        self._ends = data.tell(), journal.tell()
        self.tokens += tokens
        return Finished(digest, size, checksum, Report(tokens, sentences, Counter(counts), examples), handed_on)

    def add(self, data: bytes, finished: Finished) -> None:
        self.write(data)
        digest, size, checksum, report, handed_on = finished
        notes = report.tokens, report.sentences, report.counts, report.examples
        _write_line(self._opened()[1], [digest, size, checksum, notes, handed_on])
        self.tokens += report.tokens

    def write(self, data: bytes) -> None:
        stream = self._opened()[0]
        stream.write(data)
        stream.flush()

    def _opened(self) -> tuple[IO[bytes], IO[bytes]]:
        if self._open is None:
            self._files.close()
            self.is_writing = True
            if self._ends is None:
                self._draft.discard()
            data, journal = (self._files.enter_context(p.open("r+b" if self._ends else "xb")) for p in self._draft)
            data.write(self._header)
            if self._ends is None:
                _write_line(journal, self._recipe)
            else:
                journal.seek(journal.truncate(self._ends[1]))
                data.seek(data.truncate(self._ends[0]))
            self._open = data, journal
        return self._open


def _write_line(journal: IO[bytes], value: object) -> None:
    text = json.dumps(value).encode()
    journal.write(b"%08x %s\n" % (zlib.crc32(text), text))
    journal.flush()


def _read_line(journal: IO[bytes]) -> Any:
    """None at the end, and for a line that is torn or damaged."""
    line = journal.readline()
    text = line[9:-1]
    return json.loads(text) if text and line == b"%08x %s\n" % (zlib.crc32(text), text) else None
