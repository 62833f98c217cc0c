"""Any number of input files, in any of the formats, as one stream of events."""

import os
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import Self

from xmlcorpus.formats.columns import MEANINGFUL, check_names
from xmlcorpus.formats.conllu import ConlluReader
from xmlcorpus.formats.decoding import codec_name, read_blocks
from xmlcorpus.formats.detection import detect
from xmlcorpus.formats.reader import Blocks, Context, Reader, Segment
from xmlcorpus.formats.streams import Input, PathArg, display_name, open_input, plain_name
from xmlcorpus.formats.text import TextReader
from xmlcorpus.formats.texts import Texts
from xmlcorpus.formats.vrt import VrtReader
from xmlcorpus.formats.xml import XmlReader
from xmlcorpus.model.document import Event
from xmlcorpus.model.errors import DataError, UsageError, unknown
from xmlcorpus.model.report import Progress, Report, no_progress

_READERS: dict[str, Callable[[str, Context], Reader]] = {
    "text": TextReader,
    "vrt": VrtReader,
    "conllu": ConlluReader,
    "xml": XmlReader,
}
FORMATS = tuple(_READERS)

OpenCorpus = Callable[[PathArg, Context, Progress], Reader | None]
"""Gives the reader of a CWB corpus, which needs no blocks, if the path names one."""

_HEAD = 100_000
_LITTER = frozenset({"Thumbs.db", "desktop.ini", "__MACOSX"})
_GIVEN_ID = re.compile(r"""id *= *["']?(s+)\d""")


@dataclass
class _File:
    path: PathArg
    context: Context
    reader: Reader
    size: int | None
    # A pipe can be read only once, so it stays open, and the blocks that were looked at wait here.
    pipe: tuple[Input, Blocks] | None
    is_corpus: bool = False


class Inputs:
    """Files, folders and `-`, read in the order given. Entering looks at the start of every file.

    `columns` then names all columns that a sentence may carry, and `sets` those that hold feature sets. `segment` is
    the tokeniser for plain text. `format`, `columns` and `encoding` overrule what is detected, in all files.
    `output` is never read as part of a folder: a second run would count the text twice.
    """

    def __init__(
        self,
        paths: Iterable[PathArg],
        segment: Segment,
        report: Report,
        *,
        format: str | None = None,
        columns: Sequence[str] | None = None,
        encoding: str | None = None,
        output: PathArg | None = None,
        open_corpus: OpenCorpus | None = None,
    ) -> None:
        self._open_corpus = open_corpus
        self._progress: Progress = no_progress
        self._output = None if output is None else Path(output).resolve()
        self._paths = [paths] if isinstance(paths, str | os.PathLike) else list(paths)
        if not self._paths:
            raise UsageError("no input is named; give a file, a folder, or - for standard input")
        if [str(path) for path in self._paths].count("-") > 1:
            raise UsageError("standard input can be read only once; give - once")
        if format is not None and format not in FORMATS:
            raise UsageError(unknown("format", format, FORMATS))
        if columns and format in ("text", "conllu"):
            raise UsageError(f"--columns is for vertical files and XML, not for --format {format}")
        self._segment, self._report, self._format = segment, report, format
        self._given = check_names(columns) if columns else None
        self._encoding = codec_name(encoding) if encoding else None
        self._stack = ExitStack()
        self._files: list[_File] = []
        self._id_prefix = "s"
        self.columns: list[str] = []
        self.sets: frozenset[str] = frozenset()

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            files = (self._look_at(path, in_folder, stack) for path, in_folder in self._expanded())
            self._files = [file for file in files if file]
            if not self._files:
                raise DataError("holds no file with any text; name another input", self._paths[0])
            self._stack = stack.pop_all()
        marked = [name for file in self._files for name in file.reader.columns]
        names = dict.fromkeys(name.removesuffix("/") for name in marked)
        self.columns = [name for name in MEANINGFUL if name in names] + [n for n in names if n not in MEANINGFUL]
        self.sets = frozenset(name for name in names if name not in marked)
        return self

    def __exit__(self, *error: object) -> None:
        self._stack.close()

    def events(self, progress: Progress = no_progress) -> Iterator[Event]:
        """Each sentence has an id and stands in a `text`. `progress` is told the bytes read, as they are on disk."""
        sizes = [file.size for file in self._files]
        total = None if None in sizes else sum(filter(None, sizes))
        texts = Texts(self._id_prefix)
        done, self._progress = 0, progress
        for file in self._files:
            if file.is_corpus:
                yield from texts.complete(file.reader.events(()), Path(file.path).name.lower(), file.context)
                continue
            with ExitStack() as stack:
                if file.pipe:
                    source, blocks = file.pipe
                else:
                    source = stack.enter_context(open_input(file.path))
                    blocks = read_blocks(source, self._encoding)
                events = file.reader.events(_watched(blocks, source, done, total, progress))
                stem = "stdin" if str(file.path) == "-" else plain_name(file.path).stem
                yield from texts.complete(events, stem, file.context)
            done += file.size or 0

    def _expanded(self) -> Iterator[tuple[PathArg, bool]]:
        """Each file, and whether it was found in a folder."""
        seen: set[str] = set()
        for given in self._paths:
            folder = str(given) != "-" and os.path.isdir(given)  # noqa: PTH112 - Path.is_dir raises on a long name.
            for path in self._files_in(Path(given), set()) if folder else [given]:
                if (real := os.path.realpath(path)) in seen:
                    self._report.note("files named twice, and read twice", example=str(path))
                seen.add(real)
                yield path, folder

    def _files_in(self, folder: Path, above: set[Path]) -> Iterator[Path]:
        try:
            for path in sorted(folder.iterdir()):
                if path.resolve() == self._output:
                    continue
                if path.name.startswith(".") or path.name in _LITTER:
                    self._report.note("hidden files and folders skipped", example=str(path))
                elif not path.is_dir():
                    yield path
                elif path.resolve() not in above | {folder.resolve()}:
                    yield from self._files_in(path, above | {folder.resolve()})
        except OSError as error:
            raise DataError(f"cannot be listed: {error.strerror}", folder) from None

    def _look_at(self, path: PathArg, in_folder: bool, keep: ExitStack) -> _File | None:
        context = Context(display_name(path), self._report, self._segment, self._given)
        if self._open_corpus and (reader := self._open_corpus(path, context, lambda *done: self._progress(*done))):
            if self._given or self._format or self._encoding:
                context.note("CWB corpora, for which --format, --columns and --encoding do not hold")
            return _File(path, context, reader, None, None, is_corpus=True)
        with ExitStack() as stack:
            source = stack.enter_context(open_input(path))
            blocks = read_blocks(source, self._encoding, self._report)
            seen, head = [], ""
            for block in blocks:
                seen.append(block)
                head = (head + block[1]).lstrip("\n")
                if len(head) >= _HEAD:
                    break
            else:
                if not head.strip() and in_folder:
                    context.note("empty files skipped")
                    return None
                if not head.strip():
                    raise DataError("is empty; name a file with text in it", context.name, 1)
            name = self._format or detect(head, context.name, plain_name(path), width=len(self._given or ()))
            if self._given and name in ("text", "conllu"):
                context.note(f"files read as {name}, for which --columns does not hold (see --format)")
            reader = _READERS[name](head, context)
            # Made ids keep clear of given ones: beside s1 they are ss1, ss2.
            longest = max(map(len, _GIVEN_ID.findall(head)), default=0)
            self._id_prefix = max(self._id_prefix, "s" * (longest + 1))
            if source.size is not None:
                return _File(path, context, reader, source.size, None)
            keep.enter_context(stack.pop_all())
            return _File(path, context, reader, None, (source, chain(seen, blocks)))


def _watched(blocks: Blocks, source: Input, before: int, total: int | None, progress: Progress) -> Blocks:
    for block in blocks:
        yield block
        progress("reading", before + source.done, total)
