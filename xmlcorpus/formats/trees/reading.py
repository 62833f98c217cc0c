"""Any number of treebank files and folders, in any of the formats, as one stream of trees."""

import os
import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain
from pathlib import Path
from urllib.parse import unquote

from xmlcorpus.formats import sifting
from xmlcorpus.formats.decoding import read_blocks
from xmlcorpus.formats.reader import INVISIBLE, INVISIBLE_DROPPED, Blocks, clean
from xmlcorpus.formats.streams import Input, PathArg, open_input, plain_name
from xmlcorpus.formats.trees.brackets import BracketReader, has_colon_labels, starts_trees_at_margin
from xmlcorpus.formats.trees.common import Origin
from xmlcorpus.formats.trees.export import ExportReader
from xmlcorpus.formats.trees.nested import NestedReader
from xmlcorpus.formats.trees.tiger import External, TigerReader
from xmlcorpus.model.errors import DataError, UsageError, unknown
from xmlcorpus.model.report import Progress, Report, no_progress
from xmlcorpus.model.trees import Tree

FORMATS = ("export", "tiger", "brackets", "penn", "xml")

_HEAD = 200_000
_LITTER = frozenset({"Thumbs.db", "desktop.ini", "__MACOSX"})
_TIGER = re.compile(r"<(?:terminals|graph|annotation|subcorpus|head\s+external)\b|<head>\s*(?:<meta>|$)")
_EXTERNAL = re.compile(r"""(?s)<!--.*?(?:-->|\Z)|<(?:head|subcorpus)\b[^<>]*?\sexternal\s*=\s*(["'])(.*?)\1""")
_EXPORT_FORMAT = re.compile(r"#FORMAT[ \t]+[34]\b.*\n")
_CORPUS = re.compile(r"<corpus\s[^<>]*>")
_INVISIBLE_IN_A_WORD = re.compile(rf"[{INVISIBLE}](?:(?<=\w.)|(?=\w))")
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
    skip_bad: bool = False,
) -> Iterator[Tree]:
    """The trees in the order given; `report` counts them. Each has at least one word.

    A tree's subcorpus is `name`, or else that of the file or folder as given; the `<subcorpus>` elements of TIGER-XML
    add `/inner`. The file `skip` is not read as part of a folder. With `skip_bad`, a bad sentence is counted and
    left out.
    """
    given: list[PathArg] = [paths] if isinstance(paths, str | os.PathLike) else list(paths)
    if not given:
        raise UsageError("no input is named; give a file, a folder, or - for standard input")
    if format is not None and format not in FORMATS:
        raise UsageError(unknown("format", format, FORMATS))
    files = [(path, argument) for argument in given for path in _files(argument, report, skip)]
    sizes = [os.path.getsize(path) if os.path.isfile(path) else 0 for path, _ in files]  # noqa: PTH113, PTH202
    reading = TreeFiles(report, encoding, skip_bad)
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
            for number, tree in enumerate(reading.trees(source, path, format, in_folder=path is not argument), 1):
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


class TreeFiles:
    """Reads the treebank files of one job, each once."""

    def __init__(self, report: Report, encoding: str | None, skip_bad: bool) -> None:
        self._report, self._encoding, self._skip_bad = report, encoding, skip_bad
        self._named: set[str] = set()
        self._seen: set[str] = set()

    def for_a_look(self, report: Report) -> "TreeFiles":
        """What is read through this has yet to be read."""
        return TreeFiles(report, self._encoding, self._skip_bad)

    def is_new(self, path: PathArg, warn: bool = False) -> bool:
        """No tree may count twice, as those of an external subcorpus would when their folder is read."""
        real = os.path.realpath(path)
        if warn:
            self._report.note("files named twice, and read once", real in self._named, str(path))
            self._named.add(real)
        is_new = real not in self._seen
        self._seen.add(real)
        return is_new

    def trees(self, source: Input, path: PathArg, format: str | None, in_folder: bool) -> Iterator[Tree]:
        origin = Origin(source.name, self._report)
        head, blocks = _with_head(self._blocks(source))
        if not head.strip():
            if not in_folder:
                origin.fail("is empty; name a treebank", 1)
            origin.note("empty files skipped", 1)
            return
        format = format or _detect(head, origin)
        if format == "tiger" and re.match(r"(?s)\s*(<\?.*?\?>\s*)?<head\b", head):
            self._seen.discard(os.path.realpath(path))  # The file that refers to it has yet to read it.
        yield from self.read(blocks, format, origin, path)

    def read(self, blocks: Blocks, format: str, origin: Origin, path: PathArg) -> Iterator[Tree]:
        blocks = self._prepared(blocks, format, origin)
        return _read(blocks, format, origin, lambda uri, line: self._external(uri, path, origin, line))

    def _blocks(self, source: Input) -> Blocks:
        return read_blocks(
            source, self._encoding, self._report, or_latin=True, mark_damage=self._skip_bad, cut_xml=True
        )

    def _prepared(self, blocks: Blocks, format: str, origin: Origin) -> Blocks:
        if format != "xml":
            blocks = ((line, _without_invisible(block, line, origin)) for line, block in blocks)
        blocks = ((line, clean(block, line, origin)) for line, block in blocks)
        if not self._skip_bad:
            return blocks
        head, blocks = _with_head(blocks)
        if format in ("brackets", "penn") and not starts_trees_at_margin(head):
            return blocks
        root = _CORPUS.search(head) if format == "xml" else None
        before, after = (root[0].replace("\n", " "), "</corpus>") if root else ("", "")
        if format == "export" and (version := _EXPORT_FORMAT.search(head)):
            before = version[0]

        def trial(sentence: str) -> list[Tree]:
            text = [(1 - before.count("\n"), before + sentence + after)]
            return list(_read(text, format, Origin(origin.name, Report()), lambda *_: None))

        marks = {"export": sifting.EXPORT, "tiger": sifting.XML, "xml": sifting.XML}.get(format, sifting.BRACKETS)
        return sifting.sifted(blocks, marks, trial, origin)

    def _external(self, uri: str, beside: PathArg, origin: Origin, line: int) -> tuple[Origin, Blocks] | None:
        """A file from outside may name only files in its own folder, or below it."""
        folder, name = Path(beside).resolve().parent, _file_name(uri)
        if ":" in name or "\0" in name or not (folder / name).resolve().is_relative_to(folder):
            origin.fail(f'external="{uri}" is not loaded; put that file into this one\'s folder, as file:NAME', line)
        path = Path(beside).parent / name
        if not os.path.isfile(path):  # noqa: PTH113
            origin.fail(f'external="{uri}" names a file that is missing', line)
        if not self.is_new(path):
            return None
        inner = replace(origin, name=str(path))

        def blocks() -> Iterator[tuple[int, str]]:
            with open_input(path) as source:
                yield from self._prepared(self._blocks(source), "tiger", inner)

        return inner, blocks()


def external_parts(head: str, path: PathArg) -> set[str]:
    """The real paths of the files that the start of a TIGER-XML file names as its parts."""
    names = (_file_name(found[2]) for found in _EXTERNAL.finditer(head) if found[2])
    return {os.path.realpath(Path(path).parent / name) for name in names if "\0" not in name}


def _file_name(uri: str) -> str:
    return unquote(uri.removeprefix("file:"))


def _with_head(blocks: Blocks) -> tuple[str, Blocks]:
    """The start of the text, and all of it."""
    rest, seen, head = iter(blocks), [], ""
    for block in rest:
        seen.append(block)
        if len(head := head + block[1]) >= _HEAD:
            break
    return head, chain(seen, rest)


def _without_invisible(block: str, line: int, origin: Origin) -> str:
    if any(character in block for character in INVISIBLE) and (found := _INVISIBLE_IN_A_WORD.search(block)):
        line += block.count("\n", 0, found.start())
        block, count = _INVISIBLE_IN_A_WORD.subn("", block)
        origin.note(INVISIBLE_DROPPED, line, count=count)
    return block


def _read(blocks: Blocks, format: str, origin: Origin, external: External) -> Iterator[Tree]:
    if format == "export":
        return ExportReader(origin).trees(blocks)
    if format == "xml":
        return NestedReader(origin).trees(blocks)
    if format == "tiger":
        return TigerReader(origin, external).trees(blocks)
    return BracketReader(origin, penn=format == "penn").trees(blocks)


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
