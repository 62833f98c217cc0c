"""What commands leave behind for later ones.

Where a result, the corpus, an attribute or an option is known only by a `Place`, the command there failed to set it.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple, Protocol, TextIO

from xmlcorpus.cqp.commands.files import Files, Redirection, after_failure
from xmlcorpus.cqp.commands.options import Options
from xmlcorpus.cqp.definitions import Definitions
from xmlcorpus.cqp.results.kwic import CHARACTERS, DEFAULT_CONTEXT, WORDS, Display
from xmlcorpus.cqp.results.result import Result
from xmlcorpus.cqp.results.sampling import Random
from xmlcorpus.cqp.scanner import Cursor, Place, Token
from xmlcorpus.cwb.reader import corpus_names, open_corpus
from xmlcorpus.cwb.registry import Folders
from xmlcorpus.model.corpus import Corpus, Regions
from xmlcorpus.model.errors import DataError, unknown
from xmlcorpus.model.report import Progress, no_progress


class Named(NamedTuple):
    corpus: Corpus
    name: str
    result: Result

    def __str__(self) -> str:
        return f"{self.corpus.name}:{self.name}"


class Screen(Protocol):
    """A terminal that a person is looking at."""

    def concordance(self, named: Named, lines: slice | None) -> None:
        """None asks for as many lines as fit."""

    def text(self, chunks: Iterable[str]) -> None: ...

    def progress(self) -> AbstractContextManager[Progress]: ...


class Session:
    def __init__(self, registry: Folders, out: TextIO, warn: Callable[[str], None], files: Files) -> None:
        self.registry = registry
        self.files = files
        self.warn = warn
        self.definitions = Definitions()
        self.options = Options()
        self.random = Random()
        self.corpus: Corpus | None = None
        self.subcorpus: str | None = None
        """The result to which queries are confined."""
        self.results: dict[tuple[str, str], Result | Place] = {}
        self.on_disk: dict[tuple[str, str], Result] = {}
        self.failed_activation: Place | None = None
        self.failed_options: dict[str, Place] = {}
        self.failed_seed: Place | None = None
        self.screen: Screen | None = None
        self.input: Iterator[tuple[int, str]] = iter(())
        """The lines after the running command, with their numbers."""
        self.sourced: list[Path] = []
        """The scripts that `source` is in the middle of."""
        self.failures = 0
        self.finished = False
        self._out = out
        self._opened: dict[str, Corpus] = {}

    # Corpora

    def corpora(self) -> list[str]:
        return corpus_names(self.registry)

    def is_corpus(self, name: str) -> bool:
        return name.upper() in self.corpora()

    def open(self, name: str) -> Corpus:
        if name.upper() not in self._opened:
            self._opened[name.upper()] = open_corpus(name, self.registry)
        return self._opened[name.upper()]

    def activate(self, name: str, subcorpus: str | None = None) -> None:
        self.corpus, self.subcorpus, self.failed_activation = self.open(name), subcorpus, None
        self.options.display = self.display_for(self.corpus)

    def active(self, place: Place) -> Corpus:
        if self.corpus is None:
            remedy = f"activate a corpus by its name ({', '.join(self.corpora()) or 'the registry has none'})"
            if self.failed_activation:
                raise after_failure("no corpus is active", self.failed_activation, remedy, place)
            raise place.error(f"no corpus is active; {remedy}")
        return self.corpus

    def set_registry(self, folder: Token) -> None:
        """Corpora of the same name may be other corpora there, so no result is kept."""
        self.files.path(folder)
        corpus_names(folder.value)
        self.registry, self.corpus, self.subcorpus = folder.value, None, None
        self.results, self.on_disk, self._opened = {}, {}, {}

    def refresh(self, name: str, stored: str) -> None:
        """Open a corpus again after an attribute has been written back."""
        regions = self._opened.pop(name).regions
        failures = regions.failures if isinstance(regions, _Withholding) else {}
        self._withhold(self.open(name), {other: place for other, place in failures.items() if other != stored})

    def withdraw_attribute(self, name: str, place: Place) -> None:
        for corpus in list(self._opened.values()):
            self._withhold(corpus, {name: place})

    def _withhold(self, corpus: Corpus, failures: dict[str, Place]) -> None:
        if failures:
            self._opened[corpus.name] = corpus = replace(corpus, regions=_Withholding(corpus.regions, failures))
        if self.corpus and self.corpus.name == corpus.name:
            self.corpus = corpus

    def display_for(self, corpus: Corpus) -> Display:
        """The display, less what this corpus lacks."""
        old, units = self.options.display, (CHARACTERS, WORDS, *corpus.regions)
        return replace(
            old,
            left=old.left if old.left.unit in units else DEFAULT_CONTEXT,
            right=old.right if old.right.unit in units else DEFAULT_CONTEXT,
            columns=[name for name in corpus.columns if name in old.columns],
            regions=[name for name in corpus.regions if name in old.regions],
            structures=[name for name in old.structures if name in corpus.regions],
        )

    # Results

    def result_names(self, corpus: str) -> list[str]:
        return list(dict.fromkeys([n for owner, n in self.results if owner == corpus] + self.files.saved_names(corpus)))

    def is_result(self, name: str) -> bool:
        """Without an active corpus, the results of all count."""
        owners = [self.corpus.name] if self.corpus else self.corpora()
        return any(name in self.result_names(owner) for owner in owners) and name not in self.corpora()

    def fetch(self, corpus: Corpus, name: str, place: Place) -> Result:
        result = self.results.get(key := (corpus.name, name))
        if isinstance(result, Place):
            raise after_failure(f"the result '{name}' cannot be used", result, "run its query again", place)
        if result is None:
            if name in self.corpora():
                raise place.error(f"{name} is a corpus, not a result; 'info' gives its size")
            if name not in self.files.saved_names(corpus.name):
                raise place.error(unknown("result", name, self.result_names(corpus.name)))
            result = self.results[key] = self.on_disk[key] = self.files.load(corpus, name, place)
        return result

    def read_name(self, cursor: Cursor) -> tuple[Corpus, Token]:
        """`Name` or `CORPUS:Name`."""
        name = cursor.take("name", "the name of a result")
        if not cursor.accept(":"):
            return self.active(name.place), name
        if not self.is_corpus(name.value):
            raise name.place.error(unknown("corpus", name.value, self.corpora()))
        return self.open(name.value), cursor.take("name", "the name of a result")

    def read_result(self, cursor: Cursor, *keywords: str) -> Named:
        """The result that the command names next, or `Last` if no name or one of these words stands there."""
        token = cursor.peek()
        if token.kind != "name" or token.text in keywords:
            corpus, name = self.active(token.place), Token("name", "Last", token.place)
        else:
            corpus, name = self.read_name(cursor)
        return Named(corpus, name.value, self.fetch(corpus, name.value, name.place))

    def keep(self, named: Named, result: Result) -> Named:
        self.results[named.corpus.name, named.name] = result
        return named._replace(result=result)

    def withdraw_result(self, name: str, place: Place) -> None:
        """`name` may start with its corpus and a colon."""
        owner, _, name = name.rpartition(":")
        if name not in self.corpora():
            for corpus in [owner.upper()] if owner else [self.corpus.name] if self.corpus else self.corpora():
                self.results[corpus, name] = place

    # Output

    def progress(self) -> AbstractContextManager[Progress]:
        return self.screen.progress() if self.screen and self.options.progress else nullcontext(no_progress)

    def write(self, chunks: Iterable[str], target: Redirection | None = None) -> None:
        if target:
            self.files.write(target, chunks)
        elif self.screen:
            self.screen.text(chunks)
        else:
            self.print(chunks)

    def print(self, chunks: Iterable[str]) -> None:
        try:
            self._out.writelines(chunks)
            self._out.flush()
        except BrokenPipeError:
            raise
        except (OSError, UnicodeEncodeError) as error:
            raise DataError(f"the output cannot be written: {error}") from None


class _Withholding(Mapping[str, Regions]):
    """The s-attributes of a corpus, of which those that a failed `store` was to replace cannot be read."""

    def __init__(self, regions: Mapping[str, Regions], failures: dict[str, Place]) -> None:
        self._regions = regions
        self.failures: dict[str, Place] = (regions.failures if isinstance(regions, _Withholding) else {}) | failures

    def __getitem__(self, name: str) -> Regions:
        for stored, place in self.failures.items():
            if name in self._regions and (name == stored or name.startswith(f"{stored}_")):
                raise after_failure(f"the attribute '{name}' cannot be used", place, "mend that command", place)
        return self._regions[name]

    def __contains__(self, name: object) -> bool:
        return name in self._regions

    def __iter__(self) -> Iterator[str]:
        return iter(self._regions)

    def __len__(self) -> int:
        return len(self._regions)
