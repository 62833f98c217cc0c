"""One rule on one slice: all matches, those that pass the checks, a choice among them, and the write-back."""

from collections.abc import Mapping
from functools import lru_cache, partial, reduce
from itertools import product

import numpy as np

from xmlcorpus.chunker import rules, store
from xmlcorpus.chunker.chart import Chart, ChartRows, Table
from xmlcorpus.chunker.kernels import without_overlap
from xmlcorpus.chunker.lookups import Board, Lookups, Program
from xmlcorpus.chunker.names import Names
from xmlcorpus.chunker.rules import Edge, Extent, Listing, Part, Reference, Rule
from xmlcorpus.chunker.search import Search
from xmlcorpus.chunker.store import ALIVE, END, FEATURES, FIELDS, HEAD, LAYER, LEMMA, READINGS, RULE, START, Array
from xmlcorpus.cqp import syntax as ast
from xmlcorpus.cqp.conditions import evaluate, holds
from xmlcorpus.cqp.matcher import Candidates
from xmlcorpus.cqp.values import Strings, map_strings
from xmlcorpus.model import agreement, featureset
from xmlcorpus.model.corpus import Bools, Ints

NO_PHRASES = np.empty((FIELDS, 0), np.int32)
MOST_MATCHES = 1_000_000
"""To be held at once. A list of names without punctuation has hundreds for each token."""


def cases_of(masks: Ints) -> Ints:
    """All readings of the cases that occur in each mask."""
    return reduce(np.bitwise_or, (np.where(masks & case, case, 0) for case in agreement.CASE_MASKS))


class CompiledRule:
    def __init__(self, rule: Rule, number: int, lookups: Lookups, trims: Mapping[str, Program]) -> None:
        self.rule, self.number, self.trims = rule, number, trims
        self._search = Search(rule.query, rule.labels(), lookups)

    def check(self, chart: Chart) -> None:
        """Raise what is wrong with the rule, such as an unknown attribute, before any text is read."""
        self._search.matcher.check(chart.corpus)
        rows = self._search.matcher.none().rows(chart.corpus)
        for expression in self.rule.conditions():
            holds(expression, rows)
        for expression in self.rule.values():
            evaluate(expression, rows)

    def apply(self, board: Board, names: Names, limits: Array, allowed: Bools) -> Table:
        """Returns the spans that the rule has applied to in the `allowed` sentences, as a table of phrases."""
        if self.rule.listed and not self.rule.listed.entries:
            return NO_PHRASES
        sentences, batches, count = allowed.nonzero()[0], [], 0
        for batch in self._search.matches(board, limits, allowed):
            batches.append(batch)
            if (count := count + len(batch)) > MOST_MATCHES and len(sentences) > 1:
                # A query sees into the next sentence but not the one before, so the left half goes first.
                batches.clear()
                left = np.arange(len(allowed)) < sentences[len(sentences) // 2]
                return np.concatenate([self.apply(board, names, limits, allowed & half) for half in (left, ~left)], 1)
        return _Application(self, board, names, Candidates.join(batches)).run() if count else NO_PHRASES


class _Application:
    """The matches of a rule, and beside them the table of the phrases that they would build."""

    def __init__(self, compiled: CompiledRule, board: Board, names: Names, found: Candidates) -> None:
        self.rule, self.trims, self.board, self.chart = compiled.rule, compiled.trims, board, board.chart
        self.names, self.found = names, found
        self.phrases = np.zeros((FIELDS, len(found)), np.int32)
        self.phrases[RULE], self.phrases[ALIVE] = compiled.number, 1

    def run(self) -> Table:
        rule, chart = self.rule, self.chart
        self._locate()
        if rule.listed:
            self._keep(self._listed(rule.listed))
        if rule.recall:
            self._keep(np.array(self._recalled(), np.str_) != "")
        if rule.kind == rules.BUILD:
            self._keep(chart.is_new(rule.result, self.phrases))
            self._keep(~chart.crosses_firm(rule.result, self.phrases))
        if not len(self.found):
            return NO_PHRASES
        if rule.kind in (rules.BUILD, rules.MARK):
            self._agree()
        self._choose()
        if len(self.found) and rule.kind == rules.RETAG:
            chart.retag(self.phrases[HEAD], rule.result)
        elif len(self.found) and rule.kind != rules.LEARN:
            self._write_back()
        return self.phrases

    def _keep(self, chosen: Ints | Bools) -> None:
        if chosen.dtype == np.bool_:
            chosen = chosen.nonzero()[0]
            if len(chosen) == len(self.found):
                return
        self.found, self.phrases = self.found[chosen], self.phrases.take(chosen, axis=1)

    def _rows(self) -> ChartRows:
        return ChartRows(self.chart, self.found.anchors(), len(self.found))

    def _recalled(self) -> list[str]:
        return self.names.features(self.chart.columns["word"], self.phrases[START], self.phrases[END])

    def _listed(self, listing: Listing) -> Bools:
        if listing.pieces:
            strings, inverse = self._joined(listing.pieces).distinct()
            return np.array([not listing.entries.isdisjoint((s or "").split("|")) for s in strings], np.bool_)[inverse]
        words, (starts, ends) = self.chart.columns["word"], self.phrases[[START, END]]
        first_words = [words.lexicon.ids.get(entry.partition("_")[0], -1) for entry in listing.entries]
        listed = np.isin(words.ids[starts], first_words)
        for row in np.flatnonzero(listed).tolist():
            listed[row] = "_".join(words.values(starts[row], ends[row] + 1)) in listing.entries
        return listed

    def _joined(self, pieces: list[ast.Expression]) -> Strings:
        rows = self._rows()
        values = (evaluate(piece, rows) for piece in pieces)
        return reduce(partial(map_strings, joined_lemmas), (value for value in values if isinstance(value, Strings)))

    # References

    def _positions(self, reference: Reference) -> Ints:
        labels = self.found.anchors()
        positions = labels[reference.label]
        if reference is self.rule.head and self.rule.other_head:
            positions = np.where(positions < 0, labels[self.rule.other_head.label], positions)
        return positions

    def _field(self, reference: Reference, field: int) -> Ints:
        """A field of the phrase or token that is referred to, or -1 where there is none."""
        positions = self._positions(reference)
        if reference.category:
            return self.chart.field(reference.category, field, positions)
        if field in (LEMMA, READINGS):
            # A label on a look-ahead can stand after the last token.
            ids = self.chart.columns["lemma" if field == LEMMA else "agr"].ids.take(positions, mode="clip")
            return np.where((positions >= 0) & (positions < self.chart.size), ids, -1)
        return positions

    def _inside(self, reference: Reference) -> Ints:
        """The numbers of the phrases referred to, where they lie inside the new ones."""
        numbers = self.chart.around(str(reference.category), self._positions(reference))
        starts, ends = self._field(reference, START), self._field(reference, END)
        inside: Ints = numbers[(self.phrases[START] <= starts) & (ends <= self.phrases[END])]
        return inside

    def _edge(self, edges: tuple[Edge, ...], field: int) -> tuple[Ints, Bools]:
        result, known = np.zeros(len(self.found), np.int64), np.zeros(len(self.found), np.bool_)
        opposite, step = (END, 1) if field == START else (START, -1)
        for reference, outside in reversed(edges):
            positions = self._field(reference, opposite if outside else field)
            result = np.where(positions >= 0, positions + step * outside, result)
            known |= positions >= 0
        return result, known

    def _extent(self, extent: Extent) -> tuple[Ints, Ints]:
        """An extent that is not there ends before it starts."""
        (starts, has_start), (ends, has_end) = self._edge(extent.starts, START), self._edge(extent.ends, END)
        return np.where(has_start & has_end, starts, ends + 1), ends

    def _trim(self, category: str, table: Table) -> None:
        if program := self.trims.get(category):
            self.board.update(program)
            store.trim(table, self.board.rows[program.rows[0]], self.chart.size)

    # Steps

    def _locate(self) -> None:
        rule, phrases = self.rule, self.phrases
        head = rule.head or Reference(rule.place, "match")
        starts, ends = self.found.starts, self.found.ends
        if rule.span:
            starts, ends = self._extent(rule.span)
        elif rule.kind in (rules.MARK, rules.RETAG):
            starts, ends = self._field(head, START), self._field(head, END)
        phrases[START], phrases[END] = starts, ends
        if rule.kind == rules.BUILD:
            self._trim(rule.result, phrases)
        starts, ends = phrases[START], phrases[END]
        phrases[HEAD] = self._field(head, HEAD) if rule.head or rule.kind == rules.RETAG else starts
        if head.category == rule.result:
            phrases[LAYER] = self._field(head, LAYER) + (rule.head_use == "wrap")
        valid = (starts >= 0) & (starts <= phrases[HEAD]) & (phrases[HEAD] <= ends)
        # A look-ahead may see into the next sentence, but nothing is built there.
        sentences = self.chart.sentence_of[self.found.starts]
        valid &= (ends <= self.chart.sentences.ends[sentences]) & (starts >= self.chart.sentences.starts[sentences])
        if rule.head_use == "wrap":
            valid &= ends - starts > self._field(head, END) - self._field(head, START)
        self._keep(valid)

    def _masks(self, reference: Reference) -> Ints:
        """0 where nothing is known: the label is not set, or the word has no readings."""
        return self.chart.sets.masks(np.maximum(self._field(reference, READINGS), 0))

    def _agree(self) -> None:
        rule = self.rule
        if rule.head is None or "agr" not in self.chart.categories[rule.result].attributes:
            return
        masks = np.full(len(self.found), agreement.ALL, np.int64)
        own = [("agree", [rule.head])] if rule.kind == rules.MARK or not rule.agreement else []
        for how, references in own + rule.agreement:
            parts = [self._masks(reference) for reference in references]
            for part in [reduce(np.bitwise_or, parts)] if how == "either" else parts:
                masks &= np.where(part == 0, agreement.ALL, cases_of(part) if how == "same-case" else part)
        rows = self._rows()
        for readings, condition in rule.restrictions:
            masks &= np.where(holds(condition, rows), readings, agreement.ALL) if condition else readings
        self.phrases[READINGS] = masks
        self._keep(masks != 0)
        self.phrases[READINGS] = self.chart.sets.ids(self.phrases[READINGS])

    def _choose(self) -> None:
        """The leftmost and longest spans that do not overlap; of equal ones, that with the most context."""
        starts, ends = self.phrases[START].astype(np.int64), self.phrases[END].astype(np.int64)
        if self.rule.from_right:
            starts, ends = -ends, -starts
        spans = starts * (2 * self.chart.size) + (ends if self.rule.shortest else -ends)
        order = np.argsort(spans, kind="stable")
        if not np.diff(spans[order]).all():
            # Last, a label that is set wins over one that is not, and a late one over an early one.
            ties = (*(-positions for positions in self.found.labels.values()), self.found.ends, self.found.starts)
            order = np.lexsort((*ties, spans))
        self._keep(order[without_overlap(starts[order], ends[order])])

    def _write_back(self) -> None:
        rule, chart, phrases, head = self.rule, self.chart, self.phrases, self.rule.head
        assert head is not None
        phrases[FEATURES], phrases[LEMMA] = self._features(head), self._lemmas(head)
        if head.category and rule.kind == rules.MARK:
            chart.update(chart.around(head.category, self._positions(head)), phrases)
            return
        parts = [(part.category, self._part(part)) for part in rule.parts]
        dissolved = [r for r in [*rule.absorbed, *[head] * (rule.head_use == "replace")] if r.category]
        if dissolved:
            chart.remove_versions(np.concatenate([self._inside(reference) for reference in dissolved]))
        chart.add(rule.result, phrases)
        for category, table in parts:
            chart.add(category, table.compress(~chart.crosses_firm(category, table), axis=1))

    def _part(self, part: Part) -> Table:
        phrases, table = self.phrases, self.phrases.copy()
        table[START], table[END] = self._extent(part.extent)
        table[FEATURES] = table[READINGS] = 0
        self._trim(part.category, table)
        starts, ends = table[START], table[END]
        return table.compress((phrases[START] <= starts) & (starts <= ends) & (ends <= phrases[END]), axis=1)

    def _features(self, head: Reference) -> Ints:
        rule, lexicon = self.rule, self.chart.sets.features
        projects = rule.head_use == "replace" or (rule.head_use == "head" and head.category == rule.result)
        ids = self._field(head, FEATURES) if projects else np.zeros(len(self.found), np.int32)
        rows = self._rows()
        changes = [(a, r, holds(c, rows) if c else np.ones(len(ids), np.bool_)) for a, r, c in rule.features]
        if rule.recall:
            recalled = np.array(self._recalled())
            changes += [(frozenset([name]), frozenset(), recalled == name) for name in sorted(set(recalled.tolist()))]
        for added, removed, where in changes:
            if len(own := ids[where]):
                table, used = np.empty(len(lexicon), np.int32), np.bincount(own).nonzero()[0]
                table[used] = [lexicon.add(_changed(lexicon.strings[old], added, removed)) for old in used.tolist()]
                ids[where] = table.take(own)
        return ids

    def _lemmas(self, head: Reference) -> Ints:
        if not self.rule.lemma:
            return self._field(head, LEMMA)
        strings, inverse = self._joined(self.rule.lemma).distinct()
        return self.chart.lemmas.add_all([string or "" for string in strings])[inverse]


@lru_cache(1 << 14)
def _changed(features: str, added: frozenset[str], removed: frozenset[str]) -> str:
    return featureset.join(set(featureset.members(features)) - removed | added)


def joined_lemmas(left: str | None, right: str | None) -> str:
    """A tagger's `a|b` stands for two lemmas, and each is joined: `zu` and `fallen|fällen` give two verbs."""
    if "|" not in (plain := (left or "") + (right or "")):
        return plain
    sides = [[part for part in side.split("|") if part] or [side] for side in (left or "", right or "")]
    return "|".join(map("".join, product(*sides)))
