"""Queries from Python."""

import warnings
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from xmlcorpus.cqp.definitions import Definitions, list_items
from xmlcorpus.cqp.parser import parse_query
from xmlcorpus.cqp.results import annotation, sampling, sorting
from xmlcorpus.cqp.results.fields import Cells, Field, cell_batches, folded, read_field
from xmlcorpus.cqp.results.kwic import MAX_CONTEXT, WORDS, Context, Display
from xmlcorpus.cqp.results.queries import answer
from xmlcorpus.cqp.results.result import ANCHORS, Result
from xmlcorpus.cqp.scanner import Cursor, Place, scan
from xmlcorpus.cqp.search import HARD_BOUNDARY
from xmlcorpus.cwb import reader
from xmlcorpus.cwb.registry import Folders
from xmlcorpus.formats.decoding import read_text
from xmlcorpus.formats.streams import PathArg
from xmlcorpus.model.errors import UsageError, unknown
from xmlcorpus.model.report import Progress, Report, no_progress


class Match(NamedTuple):
    """Corpus positions, from 0. `end` is the last token."""

    start: int
    end: int
    target: int | None
    keyword: int | None


class ConcordanceLine(NamedTuple):
    start: int
    end: int
    left: str
    match: str
    right: str


class Frequency(NamedTuple):
    """`values` has one string for each field that was counted."""

    values: tuple[str, ...]
    frequency: int


def open_corpus(name: str | None = None, *, registry: Folders = None, macros: PathArg | None = None) -> "IndexedCorpus":
    """Open a CWB corpus. The name may be left out if the registry holds only one.

    `registry` is the registry folder; the default is the variable CORPUS_REGISTRY. `macros` is a macro file.
    """
    if name is None:
        names = reader.corpus_names(registry)
        if len(names) != 1:
            raise UsageError(f"name a corpus; the registry has {', '.join(names) or 'none'}")
        name = names[0]
    definitions = Definitions()
    if macros is not None:
        definitions.read_macros(read_text(macros), str(macros), read_text)
    return IndexedCorpus(name, registry, definitions)


class IndexedCorpus:
    """What `open_corpus` returns. Its length is the number of tokens."""

    def __init__(self, name: str, registry: Folders, definitions: Definitions) -> None:
        self._corpus = reader.open_corpus(name, registry)
        self._registry = registry
        self._definitions = definitions

    def __len__(self) -> int:
        return self._corpus.size

    def __repr__(self) -> str:
        return f"<corpus {self.name}: {len(self):,} tokens>"

    @property
    def name(self) -> str:
        return self._corpus.name

    @property
    def p_attributes(self) -> list[str]:
        return list(self._corpus.columns)

    @property
    def s_attributes(self) -> list[str]:
        return list(self._corpus.regions)

    def query(
        self,
        text: str,
        *,
        within: "QueryResult | None" = None,
        lists: Mapping[str, Iterable[str]] | None = None,
        progress: Progress = no_progress,
    ) -> "QueryResult":
        """Run a CQP query, in the whole corpus or `within` the matches of an earlier one.

        `lists` gives the words of each `$list`; they are compared literally, so they need no escaping.
        """
        if within is not None and within._owner is not self:
            raise UsageError("within must be a result of this very corpus object")
        if any(isinstance(words, str) for words in (lists or {}).values()):
            raise UsageError('a word list is a list of strings, as in lists={"days": ["Montag"]}')
        words = {name.removeprefix("$"): list_items(items) for name, items in (lists or {}).items()}
        query = parse_query(text, Definitions(words, self._definitions.macros))
        ranges = None if within is None else within._result
        result, messages = answer(self._corpus, query, "standard", HARD_BOUNDARY, ranges, None, progress)
        for message in messages:
            warnings.warn(message, stacklevel=2)
        return QueryResult(self, result)


class QueryResult:
    """The matches of a query, in an order. A slice of it is a result too, and no method changes it.

    A field is written as in `tabulate`: `lemma`, `word %c`, `match text_id`, `matchend[1] .. matchend[3] pos`.
    """

    def __init__(self, owner: IndexedCorpus, result: Result) -> None:
        self._owner = owner
        self._result = result

    def __len__(self) -> int:
        return len(self._result)

    def __repr__(self) -> str:
        return f"<result in {self._owner.name}: {len(self):,} matches>"

    def __getitem__(self, lines: slice) -> "QueryResult":
        if not isinstance(lines, slice):
            raise TypeError("a result takes a slice, as in result[:20]; matches() lists its matches")
        part = self._result.only(self._result.rows(lines))
        return QueryResult(self._owner, Result.of(part.starts, part.ends, part.targets, part.keywords))

    def matches(self) -> list[Match]:
        rows = self._result.rows()
        starts, ends, *anchors = (self._result.positions(name)[rows].tolist() for name in ANCHORS)
        return list(map(Match, starts, ends, *([None if n < 0 else n for n in anchor] for anchor in anchors)))

    def concordance(self, context: int | str = 5, *, show: Iterable[str] = ("word",)) -> list[ConcordanceLine]:
        """`context` is a number of words on either side, or an s-attribute such as `s`.

        `show` names the p-attributes of each token, and the s-attributes to be shown as labelled brackets.
        """
        corpus, names = self._owner._corpus, [show] if isinstance(show, str) else list(show)
        if isinstance(context, str) and context not in corpus.regions:
            raise UsageError(unknown("s-attribute", context, corpus.regions))
        if not isinstance(context, str) and not 0 <= context <= MAX_CONTEXT:
            raise UsageError(f"context is an s-attribute, or 0 to {MAX_CONTEXT:,} words, not {context}")
        for name in names:
            if name not in corpus.columns and name not in corpus.regions:
                raise UsageError(unknown("attribute", name, [*corpus.columns, *corpus.regions]))
        reach = Context(1, context) if isinstance(context, str) else Context(context, WORDS)
        columns = [name for name in names if name in corpus.columns]
        regions = [name for name in corpus.regions if name in names and name not in columns]
        display = Display(reach, reach, columns, regions, brackets=True)
        lines = display.lines(corpus, self._result, self._result.rows())
        return [ConcordanceLine(line.start, line.end, *display.texts(line)) for line in lines]

    def table(self, field: str, *more: str) -> list[tuple[str, ...]]:
        """For each match, the value of each field."""
        cells = [Cells(self._owner._corpus, self._result, _field(text), self._result.rows()) for text in (field, *more)]
        return [row for columns in cell_batches(cells) for row in zip(*columns, strict=True)]

    def frequencies(self, field: str = "word", *more: str, min_count: int = 1) -> list[Frequency]:
        """How often each value of a field occurs, or each combination of several; the most frequent first."""
        keys = [self._key(text) for text in (field, *more)]
        counts = sorting.cross_count(keys, min_count)
        values = zip(*(key.texts(counts.examples) for key in keys), strict=True)
        return list(map(Frequency, values, counts.sizes.tolist()))

    def where(self, field: str, value: str) -> "QueryResult":
        """The matches that `frequencies` counts under this value. The flags of the field apply to the value too."""
        key = self._key(field)
        value = folded([value], key.flags)[0]
        _, examples, kinds = np.unique(key.ranks(), return_index=True, return_inverse=True)
        wanted = np.array([text == value for text in key.texts(examples)], np.bool_)
        return QueryResult(self._owner, self._result.keeping_order(wanted[kinds]))

    def sorted(self, field: str = "word", *, descending: bool = False, backwards: bool = False) -> "QueryResult":
        """`backwards` compares the values from their last letter, as a rhyming dictionary does."""
        order, _ = self._key(field, backwards).sorted(descending)
        return QueryResult(self._owner, self._result.ordered(order))

    def sample(self, size: int, *, seed: int) -> "QueryResult":
        """The sample that `randomize seed; reduce to size;` draws in CQP, or all matches if they are fewer."""
        if size < 0:
            raise UsageError(f"a sample cannot have {size} matches")
        return QueryResult(self._owner, self._result.keeping_order(sampling.Random(seed).sample(len(self), size)))

    def store(
        self,
        name: str,
        values: Mapping[str, str] | None = None,
        *,
        drop_overlaps: bool = False,
        overwrite: bool = False,
    ) -> Report:
        """Write the matches into the corpus as the s-attribute `name`, for later queries.

        `{"h": "matchend lemma", "f": '"simple"'}` adds `name_h` from a field and `name_f` from a string in quotes.
        The report counts the overlapping matches that were dropped.
        """
        owner = self._owner
        fields = {key: _value(text) for key, text in (values or {}).items()}
        report = annotation.store(
            self._result, owner._corpus, owner._registry, name, fields, drop_overlaps=drop_overlaps, overwrite=overwrite
        )
        owner._corpus = reader.open_corpus(owner.name, owner._registry)
        return report

    def _key(self, field: str, backwards: bool = False) -> sorting.Key:
        return sorting.Key(self._owner._corpus, self._result, _field(field), backwards)


def _cursor(text: str) -> Cursor:
    return Cursor(list(scan(text, Place("<field>"))), Place("<field>"))


def _field(text: str) -> Field:
    field = read_field(cursor := _cursor(text))
    cursor.finish()
    return field


def _value(text: str) -> Field | str:
    cursor = _cursor(text)
    return cursor.peek().value if cursor.peek().kind == "string" and cursor.peek(1).kind == "end" else _field(text)
