"""Any number of input files, in any of the formats, as one stream of events."""

import os
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Self

from xmlcorpus.formats.columns import MEANINGFUL, check_names
from xmlcorpus.formats.conll2009 import Conll2009Reader
from xmlcorpus.formats.conllu import ConlluReader
from xmlcorpus.formats.decoding import MAX_LINE, codec_name, read_blocks
from xmlcorpus.formats.detection import detect, refuse_entities
from xmlcorpus.formats.reader import SKIPPED, Blocks, Context, Reader, Segment
from xmlcorpus.formats.streams import OUR_PREFIX, Input, PathArg, display_name, open_input, plain_name
from xmlcorpus.formats.tcf import MAX_SIZE, TcfReader
from xmlcorpus.formats.tei import TEXT_START, TeiReader
from xmlcorpus.formats.text import TextReader
from xmlcorpus.formats.texts import Texts
from xmlcorpus.formats.treebanks import TreebankReader
from xmlcorpus.formats.trees.reading import TreeFiles, external_parts
from xmlcorpus.formats.vrt import TAGGER_COLUMNS, VrtReader
from xmlcorpus.formats.xml import XmlReader
from xmlcorpus.model.document import Event
from xmlcorpus.model.errors import DataError, UsageError, unknown
from xmlcorpus.model.report import Progress, Report, no_progress

_TAGGER = partial(VrtReader, usual=TAGGER_COLUMNS)
_READERS: dict[str, Callable[[str, Context], Reader]] = {
    "text": TextReader,
    "vrt": VrtReader,
    "treetagger": _TAGGER,
    "rftagger": _TAGGER,
    "conllu": ConlluReader,
    "conllup": ConlluReader,
    "conll2009": Conll2009Reader,
    "xml": XmlReader,
    "tei": TeiReader,
    "tcf": TcfReader,
}
_TREEBANKS = ("tiger", "export", "brackets", "penn")
FORMATS = (*_READERS, *_TREEBANKS)
_WITH_COLUMNS = ("vrt", "treetagger", "rftagger", "xml")
_WITH_HEADER = ("tei", "tcf", *_TREEBANKS)

OpenCorpus = Callable[[PathArg, Context, Progress], Reader | None]
"""Gives the reader of a CWB corpus, which needs no blocks, if the path names one."""

_HEAD = 100_000
_LITTER = frozenset({"Thumbs.db", "desktop.ini", "__MACOSX"})
_SCHEMAS = (".xsd", ".dtd", ".rng", ".rnc", ".sch", ".xsl", ".xslt", ".css")
_FIRST_TOKENS = {"tei": TEXT_START, "tiger": re.compile("<terminals")}
_GIVEN_ID = re.compile(r"""id *= *["']?(s+)\d""")


@dataclass
class _File:
    path: PathArg
    context: Context
    reader: Reader
    size: int | None
    # A pipe can be read only once, so it stays open, and the blocks that were looked at wait here.
    pipe: tuple[Input, Blocks] | None
    format: str | None
    """None for a CWB corpus."""


class Inputs:
    """Files, folders and `-`, read in the order given. Entering looks at the start of every file.

    `columns` then names all columns that a sentence may carry, and `sets` those that hold feature sets. `segment` is
    the tokeniser for plain text. `format`, `columns` and `encoding` overrule what is detected, in all files.
    `output` is never read as part of a folder: a second run would count the text twice. With `skip_bad`, a bad
    sentence is counted and left out.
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
        skip_bad: bool = False,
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
        if columns and format not in (None, *_WITH_COLUMNS):
            raise UsageError(f"--columns is for vertical files and XML, not for --format {format}")
        self._segment, self._report, self._format = segment, report, format
        self._given = check_names(columns) if columns else None
        self._encoding = codec_name(encoding) if encoding else None
        self._skip_bad = skip_bad
        self._treebanks = TreeFiles(report, self._encoding, skip_bad)
        self._parts: set[str] = set()
        self._stack = ExitStack()
        self._files: list[_File] = []
        self._id_prefix = "s"
        self.columns: list[str] = []
        self.sets: frozenset[str] = frozenset()

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            files = (self._look_at(path, in_folder, stack) for path, in_folder in self._expanded())
            self._files = self._without_parts([file for file in files if file])
            if not self._files:
                raise DataError("holds no file with any text; name another input", self._paths[0])
            self._stack = stack.pop_all()
        marked = [name for file in self._files for name in file.reader.columns]
        names = dict.fromkeys(name.removesuffix("/") for name in marked)
        self.columns = [name for name in MEANINGFUL if name in names] + [n for n in names if n not in MEANINGFUL]
        self.sets = frozenset(name for name in names if name not in marked)
        return self

    def _without_parts(self, files: list[_File]) -> list[_File]:
        """A file of TIGER-XML that another names as `external` is read there, or else only on its own."""
        files = [file for file in files if file.format != "tiger" or os.path.realpath(file.path) not in self._parts]
        for file in files:
            self._treebanks.is_new(file.path)
        return files

    def __exit__(self, *error: object) -> None:
        self._stack.close()

    def events(self, progress: Progress = no_progress) -> Iterator[Event]:
        """Each sentence has an id and stands in a `text`. `progress` is told the bytes read, as they are on disk."""
        sizes = [file.size for file in self._files]
        total = None if None in sizes else sum(filter(None, sizes))
        texts = Texts(self._id_prefix)
        done, self._progress = 0, progress
        for file in self._files:
            if file.format is None:
                yield from texts.complete(file.reader.events(()), Path(file.path).name.lower(), file.context)
                continue
            with ExitStack() as stack:
                if file.pipe:
                    source, blocks = file.pipe
                else:
                    source = stack.enter_context(open_input(file.path))
                    blocks = self._blocks(source, self._report)
                events = file.reader.events(_watched(blocks, source, done, total, progress))
                stem = "stdin" if str(file.path) == "-" else plain_name(file.path).stem
                yield from texts.complete(events, stem, file.context, name_all=file.format in _WITH_HEADER)
            done += file.size or 0
        if not texts.has_sentences:
            message = f"has only bad sentences (first: {self._report.examples.get(SKIPPED)}); check --format"
            raise DataError(message, self._files[0].context.name)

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
                if path.resolve() == self._output or path.name.startswith(OUR_PREFIX):
                    continue
                if path.name.startswith(".") or path.name in _LITTER:
                    self._report.note("hidden files and folders skipped", example=str(path))
                elif path.suffix.lower() in _SCHEMAS and not path.is_dir():
                    self._report.note("schemas and stylesheets skipped", example=str(path))
                elif not path.is_dir():
                    yield path
                elif path.resolve() not in above | {folder.resolve()}:
                    yield from self._files_in(path, above | {folder.resolve()})
        except OSError as error:
            raise DataError(f"cannot be listed: {error.strerror}", folder) from None

    def _look_at(self, path: PathArg, in_folder: bool, keep: ExitStack) -> _File | None:
        context = Context(display_name(path), self._report, self._segment, self._given, self._skip_bad)
        if self._open_corpus and (reader := self._open_corpus(path, context, lambda *done: self._progress(*done))):
            if self._given or self._format or self._encoding:
                context.note("CWB corpora, for which --format, --columns and --encoding do not hold")
            return _File(path, context, reader, None, None, None)
        with ExitStack() as stack:
            source = stack.enter_context(open_input(path))
            # A file is decoded again when it is read, and its notes are taken then.
            blocks = self._blocks(source, self._report if source.size is None else Report())
            seen: list[tuple[int, str]] = []
            head = _head(blocks, seen, lambda size: size >= _HEAD)
            if not head.strip() and in_folder:
                context.note("empty files skipped")
                return None
            if not head.strip():
                raise DataError("is empty; name a file with text in it", context.name, 1)
            refuse_entities(head, context.name)
            name = self._format or detect(head, context.name, plain_name(path), width=len(self._given or ()))
            if self._given and name not in _WITH_COLUMNS:
                context.note(f"files read as {name}, for which --columns does not hold (see --format)")
            head = _longer_head(head, name, blocks, seen, context)
            if name in _TREEBANKS:
                reader = TreebankReader(head, context, name, path, self._treebanks)
                self._parts |= external_parts(head, path) if name == "tiger" else set()
            else:
                reader = _READERS[name](head, context)
            # Made ids keep clear of given ones: beside s1 they are ss1, ss2.
            longest = max(map(len, _GIVEN_ID.findall(head)), default=0)
            self._id_prefix = max(self._id_prefix, "s" * (longest + 1))
            if source.size is not None:
                return _File(path, context, reader, source.size, None, name)
            keep.enter_context(stack.pop_all())
            return _File(path, context, reader, None, (source, chain(seen, blocks)), name)

    def _blocks(self, source: Input, report: Report) -> Iterator[tuple[int, str]]:
        return read_blocks(source, self._encoding, report, or_latin=True, mark_damage=self._skip_bad, cut_xml=True)


def _head(blocks: Iterator[tuple[int, str]], seen: list[tuple[int, str]], enough: Callable[[int], bool]) -> str:
    """Move blocks to `seen` until they have enough characters. Returns all that is seen."""
    size = sum(len(block) for _, block in seen)
    while not enough(size) and (block := next(blocks, None)):
        if size or block[1].strip("\n"):
            seen.append(block)
            size += len(block[1] if size else block[1].lstrip("\n"))
    return unicodedata.normalize("NFC", "".join(block for _, block in seen))


def _longer_head(
    head: str, format: str, blocks: Iterator[tuple[int, str]], seen: list[tuple[int, str]], context: Context
) -> str:
    """The columns of TCF show only at its end, and those of TEI and TIGER-XML behind a header of any length."""
    if format == "tcf":
        head = _head(blocks, seen, lambda size: size > MAX_SIZE)
        if len(head) > MAX_SIZE:
            raise DataError(f"TCF is read whole, up to {MAX_SIZE:,} characters; split the file", context.name, 1)
    elif start := _FIRST_TOKENS.get(format):
        while (found := start.search(head)) is None or len(head) - found.start() < _HEAD:
            count, wanted = len(seen), 2 * len(head)
            head = _head(blocks, seen, wanted.__le__)
            if len(seen) == count or len(head) > MAX_LINE:
                break
    return head


def _watched(blocks: Blocks, source: Input, before: int, total: int | None, progress: Progress) -> Blocks:
    for block in blocks:
        yield block
        progress("reading", before + source.done, total)
