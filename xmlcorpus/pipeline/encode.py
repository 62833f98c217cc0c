"""Nested XML or a vertical file to a CWB corpus."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path

from xmlcorpus.cwb import install
from xmlcorpus.cwb.declarations import (
    FIELDS,
    MAX_DEPTH,
    PHRASES,
    Declarations,
    declared_columns,
    declared_structures,
    found_structure,
)
from xmlcorpus.cwb.feeder import feed
from xmlcorpus.cwb.nested import Nested
from xmlcorpus.cwb.registry import CODECS, CORPUS_ID, Entry, format_entry
from xmlcorpus.cwb.vertical import Vertical
from xmlcorpus.cwb.writer import CorpusWriter
from xmlcorpus.formats.decoding import read_blocks
from xmlcorpus.formats.streams import Input, PathArg, open_input, plain_name
from xmlcorpus.model.errors import DataError, UsageError, unknown
from xmlcorpus.model.report import Progress, Report, no_progress

__all__ = ["Declarations", "encode"]

_HEAD = 100_000
_TOKEN = re.compile(r"<t(?:\s[^<>]*)?>\s*<a[\s/>]")
_VERTICAL_LINE = re.compile(r"(?m)^[^<\s][^<\n]*\t")
_CONLL_LINE = re.compile(r"(?m)^1(?:\t[^\t\n]+){9,}\n(?:.*\n)?2\t")


def encode(
    source: PathArg | Sequence[PathArg],
    data: PathArg,
    registry_file: PathArg,
    *,
    depth: int = 2,
    compress: bool = False,
    declarations: Declarations | None = None,
    charset: str = "utf8",
    encoding: str | None = None,
    progress: Progress = no_progress,
) -> Report:
    """Encode nested XML or vertical files as a CWB corpus in the folder `data`, indexes included.

    The last part of `registry_file` is the name of the corpus. An element inside `depth` + 1 others of its name is
    dropped and counted in the report. `charset` is CWB's name for the character set of the corpus, and also that of a
    vertical file unless `encoding` names another. If anything fails, an earlier corpus stays as it was.
    """
    if os.fspath(registry_file).endswith(("/", os.sep)):
        raise UsageError(f"-R names the registry file, not its folder, as in {Path(registry_file, 'mycorpus')}")
    data, registry_file = Path(data), Path(registry_file)
    job = _Job(depth, compress, declarations or Declarations(), charset, encoding, progress)
    entry = job.entry(registry_file.name, data)
    sources = [source] if isinstance(source, str | os.PathLike) else source
    with writing(data):
        install.check_places(data, registry_file)
        with install.staging(data, registry_file) as stage:
            report = job.run(sources, stage, entry)
            install.install(stage, entry, registry_file, report)
    return report


def encode_staged(
    source: PathArg,
    data: Path,
    registry_file: Path,
    *,
    home: Path,
    depth: int | None = 2,
    compress: bool = False,
    charset: str = "utf8",
    is_checked: bool = False,
    progress: Progress = no_progress,
) -> Report:
    """Encode into a new folder `data`, which the caller will move to `home`, or remove if anything fails.

    `is_checked` says that a parser has just found the source to be well-formed XML.
    """
    job = _Job(depth, compress, charset=charset, encoding="utf-8", progress=progress, is_checked=is_checked)
    entry = job.entry(registry_file.name, home)
    with writing(home):
        data.mkdir(parents=True, exist_ok=True)
        report = job.run([source], data, entry)
        registry_file.parent.mkdir(parents=True, exist_ok=True)
        registry_file.write_bytes(format_entry(entry))
    return report


def check_corpus_name(name: str) -> None:
    if not CORPUS_ID.fullmatch(name):
        proposal = re.sub(r"[^a-z0-9_-]+", "_", name.lower())
        example = proposal if CORPUS_ID.fullmatch(proposal) else "mycorpus"
        raise UsageError(
            f"'{name}' cannot name a CWB corpus; use a to z and, after the first letter, digits, _ and -, "
            f"as in '{example}'"
        )


@contextmanager
def writing(data: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        # The name of a staged file would mean nothing to the user.
        path = Path(error.filename or data)
        place = next((part.parent for part in (path, *path.parents) if ".xmlcorpus-" in part.name), path)
        raise DataError(f"cannot be written: {error.strerror or error}", place) from None


def _files(sources: Sequence[PathArg], report: Report) -> list[PathArg]:
    if not sources:
        raise UsageError("no input is given; name an XML or vertical file")
    files: list[PathArg] = []
    for source in sources:
        if str(source) != "-" and not os.path.lexists(source):
            # Before hours are spent on the files ahead of it.
            raise DataError("there is no such file or folder", source)
        files += _files_in(Path(source), report) if str(source) != "-" and Path(source).is_dir() else [source]
    return files


def _files_in(folder: Path, report: Report) -> list[Path]:
    found = []
    for path in sorted(folder.rglob("*")):
        if path.is_dir():
            continue
        hidden = any(name.startswith(".") for name in path.relative_to(folder).parts)
        if not hidden and plain_name(path).suffix.lower() in (".xml", ".vrt"):
            found.append(path)
        else:
            report.note("files in a folder that are hidden or neither .xml nor .vrt, skipped", example=str(path))
    if not found:
        raise DataError("holds no .xml or .vrt file; name the files to encode", folder)
    return found


@dataclass
class _Job:
    depth: int | None
    compress: bool
    declarations: Declarations = field(default_factory=Declarations)
    charset: str = "utf8"
    encoding: str | None = None
    progress: Progress = no_progress
    is_checked: bool = False

    def __post_init__(self) -> None:
        if self.depth is not None and not 0 <= self.depth <= MAX_DEPTH:
            raise UsageError(f"the depth is {self.depth}; give one from 0 to {MAX_DEPTH}")
        self.charset = self.charset.lower().replace("utf-8", "utf8")
        if self.charset not in CODECS:
            raise UsageError(unknown("charset", self.charset, CODECS))
        self._columns = declared_columns(self.declarations)
        self._structures = declared_structures(self.declarations)

    def entry(self, name: str, home: Path) -> Entry:
        check_corpus_name(name)
        # CWB would resolve a relative HOME against the working directory of whoever opens the corpus.
        home = home.resolve()
        if "\n" in str(home) or "\r" in str(home):
            raise UsageError(f"a registry file cannot name the folder {str(home)!r}; choose one without a line break")
        return Entry(name, home, self.charset)

    def run(self, sources: Sequence[PathArg], folder: Path, entry: Entry) -> Report:
        writer = CorpusWriter(folder, Report())
        sources = _files(sources, writer.report)
        if self._columns:
            writer.set_columns(self._columns)
        for structure in self._structures:
            writer.add_element(structure)
        for path in sources:
            before = writer.size
            with open_input(path) as source:
                if self._read(source, writer):
                    entry.language = "de"
            if writer.size == before:
                if len(sources) == 1:
                    raise DataError("holds no token, and CWB cannot open an empty corpus", source.name, 1)
                writer.report.note("files without a token", example=source.name)
        if not writer.size:
            raise DataError(f"none of the {len(sources)} files holds a token, and CWB cannot open an empty corpus")
        writer.finish(entry, compress=self.compress, progress=self.progress)
        install.write_manifest(folder)
        return writer.report

    def _read(self, source: Input, writer: CorpusWriter) -> bool:
        """Encode one input, and tell whether it was nested XML."""
        lines = self._lines(source, writer.report)
        head = ""
        while len(head) < _HEAD and (more := next(lines, "")):
            head += more
        nested = _is_nested(head, source.name, declared=not self.declarations.is_empty)
        settings = (writer, self.declarations, self.depth, self.charset)
        dialect = Nested(*settings, is_checked=self.is_checked) if nested else Vertical(*settings)
        feed(source.name, chain([head], lines), dialect, writer)
        if nested:
            for name in (*PHRASES, *(FIELDS if "cl" in writer.elements else ())):
                if name not in writer.elements and name not in self.declarations.ignored:
                    writer.add_element(found_structure(name, self.depth))
        return nested

    def _lines(self, source: Input, report: Report) -> Iterator[str]:
        is_xml = plain_name(source.name).suffix.lower() == ".xml" and self.declarations.is_empty
        encoding = self.encoding or (None if is_xml or self.charset == "utf8" else CODECS[self.charset])
        for _, text in read_blocks(source, encoding, report):
            self.progress("encoding", source.done, source.size)
            if text:
                yield text


def _is_nested(head: str, name: str, *, declared: bool) -> bool:
    """Tell nested XML from a vertical file by its beginning. Without declarations, anything else is refused."""
    is_markup = head.lstrip().startswith("<")
    if (is_markup or not declared) and _TOKEN.search(head):
        return True
    if declared:
        return False
    lines = [line.strip() for line in head.split("\n") if line.strip()]
    tokens = [line for line in lines if not line.startswith("<")]
    if is_markup and not _VERTICAL_LINE.search(head):
        crowded = any(line.count("<") > 1 for line in lines if line.startswith("<") and not line.startswith("<!"))
        if crowded or plain_name(name).suffix.lower() == ".xml":
            return True
    if _CONLL_LINE.search(head):
        raise DataError("is a CoNLL file; give it to xmlcorpus build, or name its columns with -P", name, 1)
    if 2 * sum(" " in line and "\t" not in line for line in tokens) > len(tokens):
        message = "has several words on a line; for running text use xmlcorpus build, and between columns put tabs"
        raise DataError(message, name, 1)
    return False
