"""All phrases that the rules have built on a slice, and the maximal ones as regions that queries can see."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from xmlcorpus.chunker import store
from xmlcorpus.chunker.answers import answers
from xmlcorpus.chunker.grammar import Category
from xmlcorpus.chunker.spelling import NO, YES
from xmlcorpus.chunker.store import END, FEATURES, FIELDS, LEMMA, READINGS, START, Array, Store
from xmlcorpus.cqp.scanner import Place
from xmlcorpus.cqp.strings import StringTest
from xmlcorpus.cqp.values import OUTSIDE, UNSET, Rows, Strings
from xmlcorpus.model import agreement, featureset
from xmlcorpus.model.bits import unpacked
from xmlcorpus.model.corpus import Bools, Column, Corpus, Ints, Lexicon, Regions
from xmlcorpus.model.loops import numbered

Table = NDArray[np.int32]
"""Phrases: a row for each field, a column for each phrase."""
TAGS = "the tags"
_FIELD_OF = {"f": FEATURES, "h": LEMMA, "agr": READINGS}


class Sets:
    """The feature sets and sets of readings met so far. Kept from slice to slice, they are tested only once."""

    def __init__(self) -> None:
        self.features = Lexicon([featureset.EMPTY])
        self.readings = Lexicon([featureset.EMPTY])

    def masks(self, ids: Ints) -> Ints:
        masks: Ints = self.readings.table("mask", agreement.from_set, np.int32).take(ids)
        return masks

    def ids(self, masks: Ints) -> Ints:
        rows, numbers = numbered(masks)
        distinct = map(self.readings.add, map(agreement.to_set, masks[rows].tolist()))
        return np.fromiter(distinct, np.int32, len(rows))[numbers]


class Chart(Mapping[str, Regions]):
    """As a mapping, the s-attributes of the slice: `s`, and `np`, `np_f`, `np_h`, `np_agr` for each category."""

    def __init__(
        self, columns: dict[str, Column], sentences: Regions, categories: Sequence[Category], sets: Sets
    ) -> None:
        self.size = size = len(columns["word"])
        self.sentences = sentences
        self.sets = sets
        self.categories = {category.name: category for category in categories}
        self.numbers = {name: number for number, name in enumerate(self.categories)}
        self.columns = columns
        self.lemmas = columns["lemma"].lexicon if "lemma" in columns else Lexicon()
        lexicons = {"f": sets.features, "h": self.lemmas, "agr": sets.readings}
        self.attributes = {
            f"{category.name}_{name}": (number, _FIELD_OF[name], lexicons[name])
            for number, category in enumerate(categories)
            for name in category.attributes
        }
        """For `np_f` and its like: the category, the field and the lexicon."""
        self.sentence_of = np.repeat(np.arange(len(sentences), dtype=np.int32), sentences.ends - sentences.starts + 1)
        self.clock = 0
        self.last_change: dict[str | None, int] = {}
        """The `clock` of the last change of a category, of the TAGS, and under None of anything."""
        self.changed_at = np.zeros(len(sentences), np.int32)
        """For each sentence, the `clock` of its last change."""
        self.words = size // 64 + 1
        """The length of a set of positions, which has a bit for the place after the last token too."""
        self.retagged = np.zeros(self.words, np.int32)
        """For each word of 64 positions, the `clock` of the last change of a tag."""
        self.store = Store(
            phrases=np.empty((2 * size + 1, store.WIDTH), np.int32),
            newest=np.zeros((store.LISTS, size), np.int32),
            owners=np.zeros((len(categories), size + 2), np.int32),
            edges=np.zeros((len(categories), store.EDGES, self.words), np.uint64),
            stamps=np.zeros((len(categories), self.words), np.int32),
            renewed=np.zeros((len(categories), len(sentences)), np.int32),
            changed_at=self.changed_at,
            sentence_of=self.sentence_of,
            bounds=np.append(sentences.starts, size).astype(np.int32),
            firm=np.array([category.firm for category in categories], np.int32),
        )
        self.store.phrases[0] = -1
        self._count = 1

    @property
    def corpus(self) -> Corpus:
        return Corpus(self.size, self.columns, self)

    @property
    def table(self) -> Table:
        """All phrases in the order in which they were built, also those given up."""
        return self.store.phrases[1 : self._count, :FIELDS].T

    def __iter__(self) -> Iterator[str]:
        return iter(["s", *self.categories, *self.attributes])

    def __len__(self) -> int:
        return 1 + len(self.categories) + len(self.attributes)

    def __contains__(self, name: object) -> bool:
        return name == "s" or name in self.categories or name in self.attributes

    def __getitem__(self, name: str) -> Regions:
        if name == "s":
            return self.sentences
        category, field, lexicon = self.attributes[name] if name in self.attributes else (self.numbers[name], 0, None)
        firsts = unpacked(self.store.edges[category, store.FIRST], self.size)
        visible = self.store.phrases.take(self.store.owners[category].take(firsts.nonzero()[0]), axis=0)
        starts, ends, ids = (visible[:, column].copy() for column in (START, END, field))
        return Regions(starts, ends, None if lexicon is None else Column(lexicon, ids))

    def around(self, category: str, positions: Ints) -> Ints:
        """The number of the visible phrase around each position, or 0."""
        numbers: Ints = self.store.owners[self.numbers[category]].take(positions)
        return numbers

    def field(self, category: str, field: int, positions: Ints) -> Ints:
        """A field of the visible phrase around each position, or -1."""
        return store.field_at(self.store.phrases, self.store.owners[self.numbers[category]], field, _plain(positions))

    def is_new(self, category: str, phrases: Table) -> Bools:
        """False for a phrase that lies within a version of itself, or that has been built and given up before.

        So each rule that applies adds a phrase for the first time, and no two rules undo each other for ever.
        """
        return store.is_new(self.store, _plain(phrases), self.numbers[category])

    def crosses_firm(self, category: str, phrases: Table) -> Bools:
        """Which spans hold just one end of a firm phrase; unless they are firm too, also which hold a shorter one."""
        return store.crosses_firm(self.store, _plain(phrases), self.numbers[category])

    def add(self, category: str, phrases: Table) -> None:
        """Add phrases that neither overlap nor cross a firm one. Whatever crosses one of them is given up."""
        if phrases.shape[1]:
            self._changed(store.displace(self.store, self._count, _plain(phrases), self.numbers[category]))
            self.put(category, phrases)

    def put(self, category: str, phrases: Table) -> None:
        """Add phrases that cross nothing."""
        first, self._count = self._count, self._count + phrases.shape[1]
        if self._count > len(self.store.phrases):
            more = np.empty((2 * self._count, store.WIDTH), np.int32)
            more[:first] = self.store.phrases[:first]
            self.store = self.store._replace(phrases=more)
        store.insert(self.store, first, _plain(phrases), self.numbers[category])
        self._changed(np.arange(first, self._count, dtype=np.int32))

    def remove_versions(self, numbers: Ints) -> None:
        self._changed(store.dissolve(self.store, self._count, _plain(numbers)))

    def update(self, numbers: Ints, phrases: Table) -> None:
        """Give phrases other features, lemmas and readings."""
        fields = slice(FEATURES, READINGS + 1)
        differs = (self.store.phrases[numbers, fields] != phrases[fields].T).any(axis=1)
        self.store.phrases[numbers, fields] = phrases[fields].T
        self._changed(numbers[differs])

    def retag(self, positions: Ints, tag: str) -> None:
        column = self.columns["pos"]
        number = column.lexicon.add(tag)
        positions = positions[column.ids[positions] != number]
        if len(positions):
            column.ids[positions] = number
            self.clock = self.last_change[None] = self.last_change[TAGS] = self.clock + 1
            self.changed_at[self.sentence_of[positions]] = self.retagged[positions >> 6] = self.clock

    def _changed(self, numbers: Ints) -> None:
        if len(numbers):
            self.clock = self.last_change[None] = self.clock + 1
            touched = store.renew(self.store, _plain(numbers), self.clock)
            self.last_change.update(dict.fromkeys(compress(self.categories, touched.tolist()), self.clock))


class ChartRows(Rows):
    """Rows that find a phrase by its place, and test only the strings that they meet."""

    def __init__(self, chart: Chart, labels: Mapping[str, Ints], count: int) -> None:
        super().__init__(chart.corpus, labels, count)
        self._chart = chart
        self._read: dict[tuple[str, str], Strings] = {}

    def inside(self, name: str, label: str, place: Place) -> Bools:
        if name not in self._chart.categories:
            return super().inside(name, label, place)
        return self._chart.around(name, self.positions(label, place)) > 0

    def attribute(self, label: str, name: str, place: Place) -> Strings:
        if (label, name) not in self._read:
            chart = self._chart
            if name in chart.columns or name not in chart.attributes:
                self._read[label, name] = super().attribute(label, name, place)
            else:
                (category, field, lexicon), positions = chart.attributes[name], _plain(self.positions(label, place))
                ids = store.field_at(chart.store.phrases, chart.store.owners[category], field, positions)
                self._read[label, name] = Strings(
                    lexicon, np.where(ids < 0, np.where(positions < 0, UNSET, OUTSIDE), ids)
                )
        return self._read[label, name]

    def test(self, values: Strings, test: StringTest, negated: bool) -> Bools:
        passed: Bools = answers(values.lexicon, test, values.ids).take(values.ids) == (NO if negated else YES)
        return passed


def _plain(array: Ints) -> Array:
    """Every other kind of array would be compiled for anew."""
    return np.ascontiguousarray(array, np.int32)
