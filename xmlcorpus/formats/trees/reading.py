"""Any number of treebank files and folders, in any of the formats, as one stream of trees."""

import os
import re
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path
from urllib.parse import unquote

from xmlcorpus.formats.decoding import read_blocks
from xmlcorpus.formats.reader import Blocks, clean
from xmlcorpus.formats.streams import Input, PathArg, open_input, plain_name
from xmlcorpus.formats.trees.brackets import BracketReader, has_colon_labels
from xmlcorpus.formats.trees.common import Origin
from xmlcorpus.formats.trees.export import ExportReader
from xmlcorpus.formats.trees.nested import NestedReader
from xmlcorpus.formats.trees.tiger import TigerReader
from xmlcorpus.model.errors import DataError, UsageError, unknown
from xmlcorpus.model.report import Progress, Report, no_progress
from xmlcorpus.model.trees import Tree

FORMATS = ("export", "tiger", "brackets", "penn", "xml")

_HEAD = 200_000
_LITTER = frozenset({"Thumbs.db", "desktop.ini", "__MACOSX"})
_TIGER = re.compile(r"<(?:terminals|graph|annotation|subcorpus|head\s+external)\b|<head>\s*(?:<meta>|$)")
_OURS = re.compile(r"<t>\s*<a\b|<corpus\s+attributes")


def read_trees(
    paths: PathArg | Iterable[PathArg],
    report: Report,
    *,
    format: str | None = None,
    encoding: str | None = None,
    progress: Progress = no_progress,
    name: str | None = None,
    skip: PathArg | None = None,
) -> Iterator[Tree]:
    """The trees in the order given; `report` counts them. Each has at least one word.

    A tree's subcorpus is `name`, or else that of the file or folder as given; the `<subcorpus>` elements of TIGER-XML
    add `/inner`. The file `skip` is not read as part of a folder.
    """
    given: list[PathArg] = [paths] if isinstance(paths, str | os.PathLike) else list(paths)
    if not given:
        raise UsageError("no input is named; give a file, a folder, or - for standard input")
    if format is not None and format not in FORMATS:
        raise UsageError(unknown("format", format, FORMATS))
    files = [(path, argument) for argument in given for path in _files(argument, report, skip)]
    sizes = [os.path.getsize(path) if os.path.isfile(path) else 0 for path, _ in files]  # noqa: PTH113, PTH202
    reading = _Reading(report, format, encoding)
    done, total, count = 0, sum(sizes) if all(sizes) else None, 0
    taken: dict[str, PathArg] = {}
    for (path, argument), size in zip(files, sizes, strict=True):
        subcorpus = name or _name_of(argument)
        if not reading.is_new(path, warn=True):
            continue
        if not name and taken.setdefault(subcorpus, argument) is not argument:
            report.note("inputs with the name of an earlier one, put into its subcorpus", example=str(argument))
            taken[subcorpus] = argument
        stem = _name_of(path)
        with open_input(path) as source:
            for number, tree in enumerate(reading.trees(source, path, in_folder=path is not argument), 1):
                tree.id = tree.id or str(number)
                if not tree.nodes or tree.nodes[0].word is None:
                    report.note("sentences without words, left out", example=f"{source.name}, sentence {tree.id}")
                    continue
                if path is not argument and tree.header.format in ("brackets", "penn"):
                    tree.id = f"{stem}-{tree.id}"
                tree.subcorpus = f"{subcorpus}/{tree.subcorpus}" if tree.subcorpus else subcorpus
                count += 1
                report.sentences += 1
                report.tokens += len(tree.words())
                if count % 100 == 0:
                    progress("reading", done + source.done, total)
                yield tree
        done += size
    if not count:
        raise DataError("holds no sentence; name a treebank", given[0], 1 if given[0] is files[0][0] else None)


def _name_of(path: PathArg) -> str:
    if str(path) == "-":
        return "stdin"
    name = Path(path).resolve().name if os.path.isdir(path) else plain_name(path).stem  # noqa: PTH112
    return unicodedata.normalize("NFC", os.fsencode(name).decode("utf-8", "replace"))


def _files(argument: PathArg, report: Report, skip: PathArg | None) -> list[PathArg]:
    if str(argument) == "-" or not os.path.isdir(argument):  # noqa: PTH112 - Path.is_dir raises on a long name.
        return [argument]

    def refuse(error: OSError) -> None:
        raise DataError(f"cannot be listed: {error.strerror}", error.filename)

    found: list[Path] = []
    visited = {os.path.realpath(skip)} if skip else set()
    for folder, folders, names in os.walk(argument, onerror=refuse, followlinks=True):
        visited.add(os.path.realpath(folder))
        hidden = {name for name in (*folders, *names) if name.startswith(".") or name in _LITTER}
        report.note("hidden files and folders skipped", len(hidden), str(Path(folder, min(hidden, default=""))))
        wanted = {name for name in (*folders, *names) if os.path.realpath(Path(folder, name)) not in visited} - hidden
        folders[:] = sorted(wanted.intersection(folders))
        found += (Path(folder, name) for name in wanted.intersection(names))
    if not found:
        raise DataError("holds no file; name a treebank", argument)
    return [*sorted(found)]


class _Reading:
    def __init__(self, report: Report, format: str | None, encoding: str | None) -> None:
        self._report, self._format, self._encoding = report, format, encoding
        self._named: set[str] = set()
        self._seen: set[str] = set()

    def is_new(self, path: PathArg, warn: bool = False) -> bool:
        """No tree may count twice, as those of an external subcorpus would when their folder is read."""
        real = os.path.realpath(path)
        if warn:
            self._report.note("files named twice, and read once", real in self._named, str(path))
            self._named.add(real)
        is_new = real not in self._seen
        self._seen.add(real)
        return is_new

    def trees(self, source: Input, path: PathArg, in_folder: bool) -> Iterator[Tree]:
        origin = Origin(source.name, self._report)
        blocks, seen, head = self._blocks(source, origin), [], ""
        for block in blocks:
            seen.append(block)
            if len(head := head + block[1]) >= _HEAD:
                break
        if not head.strip():
            if not in_folder:
                origin.fail("is empty; name a treebank", 1)
            origin.note("empty files skipped", 1)
            return
        format, whole = self._format or _detect(head, origin), chain(seen, blocks)
        if format == "export":
            yield from ExportReader(origin).trees(whole)
        elif format == "xml":
            yield from NestedReader(origin).trees(whole)
        elif format == "tiger":
            if re.match(r"(?s)\s*(<\?.*?\?>\s*)?<head\b", head):
                self._seen.discard(os.path.realpath(path))  # The file that refers to it has yet to read it.
            yield from TigerReader(origin, lambda uri, line: self._external(uri, path, origin, line)).trees(whole)
        else:
            yield from BracketReader(origin, penn=format == "penn").trees(whole)

    def _blocks(self, source: Input, origin: Origin) -> Iterator[tuple[int, str]]:
        for line, block in read_blocks(source, self._encoding, self._report, or_latin=True):
            yield line, clean(block, line, origin)

    def _external(self, uri: str, beside: PathArg, origin: Origin, line: int) -> tuple[Origin, Blocks] | None:
        """A file from outside may name only files in its own folder, or below it."""
        folder, name = Path(beside).resolve().parent, unquote(uri.removeprefix("file:"))
        if ":" in name or "\0" in name or not (folder / name).resolve().is_relative_to(folder):
            origin.fail(f'external="{uri}" is not loaded; put that file into this one\'s folder, as file:NAME', line)
        path = Path(beside).parent / name
        if not os.path.isfile(path):  # noqa: PTH113
            origin.fail(f'external="{uri}" names a file that is missing', line)
        if not self.is_new(path):
            return None
        inner = Origin(str(path), self._report)

        def blocks() -> Iterator[tuple[int, str]]:
            with open_input(path) as source:
                yield from self._blocks(source, inner)

        return inner, blocks()


def _detect(head: str, origin: Origin) -> str:
    if head.lstrip().startswith("<"):
        if _OURS.search(head):
            return "xml"
        if _TIGER.search(head):
            return "tiger"
    elif re.search(r"(?m)^[ \t]*#(?:BOS|BOT|FORMAT|EOS)\b", head):
        return "export"
    elif re.match(r"(?:\s*+[%#*;/][^\n]*+)*+\s*+\(", head):
        return "brackets" if has_colon_labels(head) else "penn"
    raise DataError(
        "is no treebank: expected NEGRA export, TIGER-XML, bracketed trees or the XML of `xmlcorpus parse`; "
        "if it is one of them, give --format",
        origin.name,
        1,
    )
