"""All phrases that the rules have built on a slice, and the maximal ones as regions that queries can see."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from xmlcorpus.chunker.grammar import Category
from xmlcorpus.cqp.matcher import Window
from xmlcorpus.model import agreement, featureset
from xmlcorpus.model.corpus import Bools, Column, Corpus, Ints, Lexicon, Regions

# The rows of a table of phrases. Phrases with the same HEAD and LAYER are versions of one phrase; a phrase that
# holds its head phrase as a child, as a coordination does, is one LAYER further out. ALIVE is 0 or 1.
START, END, HEAD, LAYER, FEATURES, LEMMA, READINGS, RULE, ALIVE, FIELDS = range(10)
Table = NDArray[np.int32]
_ROW = {"f": FEATURES, "h": LEMMA, "agr": READINGS}


class Sets:
    """The feature sets and sets of readings met so far. Kept from slice to slice, they are tested only once."""

    def __init__(self) -> None:
        self.features = Lexicon([featureset.EMPTY])
        self.readings = Lexicon([featureset.EMPTY])

    def masks(self, ids: Ints) -> Ints:
        masks: Ints = self.readings.table("mask", agreement.from_set, np.int32)[ids]
        return masks

    def ids(self, masks: Ints) -> Ints:
        distinct, inverse = np.unique(masks, return_inverse=True)
        return np.array([self.readings.add(agreement.to_set(mask)) for mask in distinct.tolist()], np.int32)[inverse]


class Chart(Mapping[str, Regions]):
    """As a mapping, the s-attributes of the slice: `s`, and `np`, `np_f`, `np_h`, `np_agr` for each category."""

    def __init__(
        self, columns: dict[str, Column], sentences: Regions, categories: Sequence[Category], sets: Sets
    ) -> None:
        self.size = len(columns["word"])
        self.sentences = sentences
        self.sets = sets
        self.categories = {category.name: category for category in categories}
        self.tables: dict[str, Table] = {name: np.empty((FIELDS, 0), np.int32) for name in self.categories}
        self.columns = columns
        self.lemmas = columns["lemma"].lexicon if "lemma" in columns else Lexicon()
        self.sentence_of = np.repeat(np.arange(len(sentences)), sentences.ends - sentences.starts + 1)
        self.clock = 0
        self.changed_at = np.zeros(len(sentences), np.int32)
        """For each sentence, the `clock` of its last change."""
        self._names = {name: [name, *(f"{name}_{a}" for a in c.attributes)] for name, c in self.categories.items()}
        self._regions = {"s": sentences}
        self._visible: dict[str, Ints] = {}
        self.corpus = Corpus(self.size, columns, self)
        self.window = Window(self.corpus, 0, self.size)

    def __iter__(self) -> Iterator[str]:
        return iter(["s", *(name for names in self._names.values() for name in names)])

    def __len__(self) -> int:
        return 1 + sum(map(len, self._names.values()))

    def __contains__(self, name: object) -> bool:
        return name == "s" or name in self._names.get(str(name).partition("_")[0], ())

    def __getitem__(self, name: str) -> Regions:
        if name not in self._regions:
            if name not in self:
                raise KeyError(name)
            category, _, attribute = name.partition("_")
            table, visible = self.tables[category], self.visible(category)
            lexicons = {"f": self.sets.features, "h": self.lemmas, "agr": self.sets.readings}
            values = Column(lexicons[attribute], table[_ROW[attribute], visible]) if attribute else None
            self._regions[name] = Regions(table[START, visible], table[END, visible], values)
        return self._regions[name]

    def visible(self, category: str) -> Ints:
        """The numbers of the maximal phrases of a category, from left to right."""
        if category not in self._visible:
            table = self.tables[category]
            alive = np.flatnonzero(table[ALIVE])[::-1]
            starts, ends = table[START, alive].astype(np.int64), table[END, alive]
            order = np.argsort(starts * self.size - ends, kind="stable")
            reach = np.maximum.accumulate(ends[order])
            self._visible[category] = alive[order[np.diff(reach, prepend=-1) > 0]]
        return self._visible[category]

    def around(self, category: str, positions: Ints) -> Ints:
        """The number of the visible phrase around each position, or -1."""
        return np.append(self.visible(category), -1)[self[category].around(positions)]

    def is_new(self, category: str, phrases: Table) -> Bools:
        """False for a phrase that lies within a version of itself, or that has been built and given up before.

        So each rule that applies adds a phrase for the first time, and no two rules undo each other for ever.
        """
        table = self.tables[category]
        wanted = np.zeros(self.size, np.bool_)
        wanted[phrases[HEAD]] = True
        old = table[:, wanted[table[HEAD]]]
        old = old[:, np.argsort(old[HEAD], kind="stable")]
        first, stop = (np.searchsorted(old[HEAD], phrases[HEAD], side) for side in ("left", "right"))
        new = np.ones(phrases.shape[1], np.bool_)
        for step in range(int((stop - first).max(initial=0))):
            rows = np.flatnonzero(first + step < stop)
            mine, other = phrases[:, rows], old[:, first[rows] + step]
            inside = (other[START] <= mine[START]) & (mine[END] <= other[END]) & (other[ALIVE] == 1)
            same = (other[START] == mine[START]) & (other[END] == mine[END])
            new[rows[(inside | same) & (other[LAYER] == mine[LAYER])]] = False
        return new

    def crosses_firm(self, category: str, starts: Ints, ends: Ints) -> Bools:
        """Which spans hold just one end of a firm phrase; unless they are firm too, also which hold a shorter one."""
        crossing = np.zeros(len(starts), np.bool_)
        tables = [self._latest(name) for name, other in self.categories.items() if other.firm]
        firm = np.concatenate([np.empty((FIELDS, 0), np.int32), *tables], axis=1)
        if not firm.shape[1] or not len(starts):
            return crossing
        if not self.categories[category].firm:
            return self._holds_edge(firm, starts, ends)
        # A span crosses if something that starts after its start ends beyond its end, or the mirror image of that.
        furthest, earliest = np.full(self.size + 1, -1, np.int32), np.full(self.size + 1, self.size, np.int32)
        np.maximum.at(furthest, firm[START], firm[END])
        np.minimum.at(earliest, firm[END], firm[START])
        rows = np.flatnonzero(starts < ends)
        rows = rows[np.argsort(starts[rows], kind="stable")]
        if len(rows):
            bounds = np.stack([starts[rows], ends[rows]], axis=1).ravel()
            crossing[rows] = np.maximum.reduceat(furthest, bounds + 1)[::2] > ends[rows]
            crossing[rows] |= np.minimum.reduceat(earliest, bounds)[::2] < starts[rows]
        return crossing

    def _latest(self, category: str) -> Table:
        """The largest version of each phrase."""
        table = self.tables[category]
        table = table[:, table[ALIVE] == 1][:, ::-1]
        return table[:, np.unique(table[LAYER].astype(np.int64) * self.size + table[HEAD], return_index=True)[1]]

    def _holds_edge(self, phrases: Table, starts: Ints, ends: Ints) -> Bools:
        """Which spans have the edge of one of the phrases between two of their tokens."""
        edges = np.zeros(self.size + 1, np.bool_)
        edges[phrases[START]] = edges[phrases[END] + 1] = True
        before = np.cumsum(edges, dtype=np.int32)
        holding: Bools = before[ends] > before[starts]
        return holding

    def add(self, category: str, phrases: Table) -> None:
        """Add phrases that neither overlap nor cross a firm one. Whatever crosses one of them is given up."""
        if not phrases.shape[1]:
            return
        lengths = phrases[END] - phrases[START] + 1
        if self.categories[category].firm:
            for name, table in self.tables.items():
                if not self.categories[name].firm:
                    self.remove(name, np.flatnonzero(self._holds_edge(phrases, table[START], table[END])))
        elif lengths.max() > 1:
            covered = np.repeat(phrases[START] - np.cumsum(lengths) + lengths, lengths) + np.arange(lengths.sum())
            first, last = np.full(self.size, self.size, np.int32), np.full(self.size, -1, np.int32)
            first[covered], last[covered] = np.repeat(phrases[START], lengths), np.repeat(phrases[END], lengths)
            for name, table in self.tables.items():
                starts, ends = table[START], table[END]
                crossing = (first[starts] < starts) & (last[starts] < ends)
                self.remove(name, np.flatnonzero(crossing | (last[ends] > ends) & (first[ends] > starts)))
        self.tables[category] = np.concatenate([self.tables[category], phrases], axis=1)
        self._changed(category, phrases[START])

    def remove(self, category: str, numbers: Ints) -> None:
        numbers = numbers[self.tables[category][ALIVE, numbers] == 1]
        self.tables[category][ALIVE, numbers] = 0
        self._changed(category, self.tables[category][START, numbers])

    def remove_versions(self, category: str, numbers: Ints) -> None:
        table = self.tables[category]
        layers = np.full(self.size, -1, np.int32)
        layers[table[HEAD, numbers]] = table[LAYER, numbers]
        self.remove(category, np.flatnonzero(layers[table[HEAD]] == table[LAYER]))

    def update(self, category: str, numbers: Ints, phrases: Table) -> None:
        """Give phrases other features, lemmas and readings."""
        table, rows = self.tables[category], slice(FEATURES, READINGS + 1)
        differs = (table[rows, numbers] != phrases[rows]).any(axis=0)
        table[rows, numbers] = phrases[rows]
        self._changed(category, table[START, numbers[differs]])

    def retag(self, positions: Ints, tag: str) -> None:
        column = self.columns["pos"]
        number = column.lexicon.add(tag)
        positions = positions[column.ids[positions] != number]
        if len(positions):
            column.ids[positions] = number
            self.window.forget(["pos"])
            self._touch(positions)

    def _changed(self, category: str, positions: Ints) -> None:
        if len(positions):
            self._visible.pop(category, None)
            for name in self._names[category]:
                self._regions.pop(name, None)
            self.window.forget(self._names[category])
            self._touch(positions)

    def _touch(self, positions: Ints) -> None:
        self.clock += 1
        self.changed_at[self.sentence_of[positions]] = self.clock
