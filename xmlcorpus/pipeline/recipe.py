"""How slices are analysed, and the digests by which a resumed run knows that this has not changed."""

import hashlib
import os
import tomllib
import uuid
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from xmlcorpus.chunker.grammar import MANIFEST, built_in
from xmlcorpus.formats.decoding import read_text
from xmlcorpus.formats.streams import PathArg
from xmlcorpus.pipeline.version import version


@dataclass(frozen=True)
class Recipe:
    grammar: PathArg | None = None
    lists: PathArg | None = None
    model: PathArg | None = None
    clauses: bool = True
    trust: bool = False
    trace: bool = False

    def digests(self) -> dict[str, str]:
        """By what an earlier run had if they differ. Files count by their content, wherever they lie."""
        folder = built_in() if self.grammar is None else Path(self.grammar)
        named = (folder / name for name in _strings(tomllib.loads(read_text(folder / MANIFEST))))
        rules = [path for path in named if os.path.isfile(path)]  # noqa: PTH113 - Path.is_file raises on a long name.
        return {
            "another version of xmlcorpus": version(),
            "another grammar": _digest([folder / MANIFEST, *rules, *_word_lists(folder / "lists")]),
            "other --lists": _digest([] if self.lists is None else _word_lists(Path(self.lists))),
            "another --model, or one from a pipe": "" if self.model is None else _content(Path(self.model)),
            "another setting of --no-clauses": str(self.clauses),
            "another setting of --trust-morphology": str(self.trust),
            "another setting of --trace": str(self.trace),
        }


def _strings(value: object) -> Iterator[str]:
    """Any string of the manifest may name a file."""
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _strings(item)


def _word_lists(folder: Path) -> list[Path]:
    return sorted(folder.glob("*.txt"))


def _digest(files: Iterable[Path]) -> str:
    return hashlib.sha256(ascii([(path.name, _content(path)) for path in files]).encode()).hexdigest()


def _content(path: Path) -> str:
    if str(path) == "-" or not path.is_file():
        return uuid.uuid4().hex  # A pipe cannot be read again, so it equals nothing.
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
