"""The public face of tree search."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self, TypeVar

from xmlcorpus.formats.streams import PathArg, open_output, plain_name
from xmlcorpus.formats.trees import writing
from xmlcorpus.formats.xmlstream import refuse_overwriting
from xmlcorpus.model.errors import UsageError, unknown
from xmlcorpus.model.report import Progress, Report, no_progress
from xmlcorpus.model.trees import Tree
from xmlcorpus.treebank import listings
from xmlcorpus.treebank.page import as_page
from xmlcorpus.treebank.search import Search, batches, select_subcorpora, tree_numbers
from xmlcorpus.treebank.store import Store

_Item = TypeVar("_Item")

FORMATS = ("text", "tsv", "html", *writing.FORMATS)
_SUFFIXES = {
    ".tsv": "tsv",
    ".html": "html",
    ".htm": "html",
    ".export": "export",
    ".negra": "export",
    ".xml": "tiger",
    ".mrg": "brackets",
    ".ptb": "brackets",
    ".penn": "brackets",
    ".brackets": "brackets",
    ".discbracket": "discbrackets",
}


@dataclass(frozen=True)
class MatchedNode:
    cat: str
    fct: str
    positions: tuple[int, ...]
    """Those of its words, as indexes into the `words` of the match."""
    attributes: dict[str, str]
    """`lemma`, `morph` and the treebank's own, where the node has them."""


@dataclass(frozen=True)
class TreeMatch:
    subcorpus: str
    id: str
    words: tuple[str, ...]
    nodes: dict[int, MatchedNode]
    """By variable."""


def open_treebank(path: PathArg) -> "Treebank":
    """Open, for reading, a database that `import_treebank` has written."""
    return Treebank(Store(path))


class Treebank:
    """Get one from `open_treebank`. It is a context manager, and may be used from several threads."""

    def __init__(self, store: Store) -> None:
        self._store = store

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def close(self) -> None:
        self._store.close()

    @property
    def subcorpora(self) -> dict[str, tuple[int, int]]:
        """By name, the numbers of trees and of tokens."""
        return dict(self._store.subcorpora)

    @property
    def attributes(self) -> list[str]:
        """What a query can ask of a node."""
        return [name for name in self._store.columns if name not in ("word", "pos")]

    def query(self, query: str, *, subcorpora: str | Iterable[str] = ()) -> "TreeResult":
        """Check a query. It is run when something is asked of the result."""
        return TreeResult(Search(self._store, query, _names(subcorpora)))

    def export(
        self,
        output: PathArg,
        *,
        format: str | None = None,
        subcorpora: str | Iterable[str] = (),
        progress: Progress = no_progress,
    ) -> Report:
        """Write all trees as `export`, `tiger`, `brackets` or `discbrackets`; by default the output's name decides."""
        numbers = tree_numbers(self._store, select_subcorpora(self._store, _names(subcorpora)))
        return _write_trees(self._store, numbers, output, _format(format, output, writing.FORMATS), progress)


class TreeResult:
    """Get one from `Treebank.query`. Iterating gives every match, as a `TreeMatch`."""

    def __init__(self, search: Search) -> None:
        self._search = search

    def count(self) -> int:
        """The number of matching trees."""
        return self._search.count()

    def count_matches(self) -> int:
        """The number of ways to assign nodes to the variables."""
        return self._search.count_matches()

    def warnings(self) -> list[str]:
        """A line for each value that none of the searched nodes has, and for what else may make a count misleading."""
        return self._search.warnings()

    def sql(self) -> tuple[str, tuple[object, ...]]:
        """The statement that finds the matching trees, and the values of its parameters."""
        statement = self._search.statement("SELECT subcorpus, id FROM trees JOIN hits USING (tree) ORDER BY tree")
        return statement.text, statement.parameters

    def frequencies(self, fields: str) -> list[tuple[tuple[str, ...], int]]:
        """The values of fields such as `cat(1), lemma(2)` with their counts, the most frequent first."""
        return self._search.frequencies(self._search.fields(fields))

    def __iter__(self) -> Iterator[TreeMatch]:
        for tree, rows in self._search.matches(self._search.numbers()):
            shape, words, nodes = tree.shape(), tuple(tree.words()), {}
            for n in {n for row in rows for n in row}:
                node = tree.nodes[n]
                given = {name: value for name, value in (("lemma", node.lemma), ("morph", node.morph)) if value}
                function = node.function if node.parent >= 0 else ""
                nodes[n] = MatchedNode(node.cat, function, tuple(shape.positions(n)), given | node.attributes)
            for row in rows:
                bound = {int(variable): nodes[n] for variable, n in zip(self._search.variables, row, strict=True)}
                yield TreeMatch(tree.subcorpus, tree.id, words, bound)

    def write(
        self,
        output: PathArg,
        *,
        format: str | None = None,
        limit: int | None = None,
        frequencies: str | None = None,
        progress: Progress = no_progress,
    ) -> Report:
        """Write the first `limit` matching trees, or with `frequencies` the first rows of that table.

        `format` is `text`, `tsv`, `html` or one of `Treebank.export`; by default the output's name decides.
        """
        search, report = self._search, Report()
        if limit is not None and limit < 1:
            raise UsageError(f"the limit must be 1 or more, not {limit}")
        if frequencies is not None:
            if _format(format, output, ("tsv", *FORMATS)) != "tsv":
                raise UsageError("frequencies are written as tsv; leave out --format, and name a .tsv file")
            fields = search.fields(frequencies)
            rows = search.frequencies(fields)
            report.note("rows left out by --limit", len(rows[limit:]) if limit else 0)
            _write(listings.frequency_table(fields, rows[:limit], report), search.store, output)
            return report
        format, found = _format(format, output, FORMATS), search.numbers()
        numbers = found[:limit]
        if format in writing.FORMATS:
            report = _write_trees(search.store, numbers, output, format, progress)
        elif format == "tsv":
            matches = _watched(search.matches(numbers), len(numbers), progress)
            _write(listings.as_table(matches, search.variables, report), search.store, output)
        else:
            hits = _watched(search.hits(numbers), len(numbers), progress)
            pieces = as_page(hits, search.text, search.variables, self._summary(len(found), len(numbers)))
            _write(pieces if format == "html" else listings.as_text(hits), search.store, output)
        report.sentences = len(numbers)
        report.note("matching trees left out by --limit", len(found) - len(numbers))
        return report

    def _summary(self, found: int, shown: int) -> str:
        store, names = self._search.store, self._search.subcorpora
        total = sum(store.subcorpora[name][0] for name in names or store.subcorpora)
        first = f" The first {shown:,} are shown." if shown < found else ""
        return f"Matching trees: {found:,} of {total:,} in {', '.join(names) or Path(store.path).name}.{first}"


def _names(given: str | Iterable[str]) -> list[str]:
    return [given] if isinstance(given, str) else list(given)


def _format(given: str | None, output: PathArg, known: Sequence[str]) -> str:
    if given is not None and given not in known:
        raise UsageError(unknown("format", given, known))
    named = _SUFFIXES.get(plain_name(output).suffix.lower())
    return given or (named if named in known else None) or known[0]


def _watched(items: Iterable[_Item], total: int, progress: Progress) -> Iterator[_Item]:
    for done, item in enumerate(items):
        if done % 100 == 0:
            progress("writing", done, total)
        yield item


def _write(pieces: Iterable[str], store: Store, output: PathArg) -> None:
    refuse_overwriting(store.path, output)
    with open_output(output) as stream:
        stream.writelines(piece.encode() for piece in pieces)


def _write_trees(store: Store, numbers: Sequence[int], output: PathArg, format: str, progress: Progress) -> Report:
    report = Report(sentences=len(numbers))

    def trees() -> Iterator[Tree]:
        for batch in batches(numbers):
            for tree, _ in store.trees(batch):
                report.tokens += len(tree.words())
                yield tree

    refuse_overwriting(store.path, output)
    with open_output(output) as stream:
        writing.write_trees(_watched(trees(), len(numbers), progress), stream, format, report)
    return report
