"""One rule on one slice: all matches, those that pass the checks, a choice among them, and the write-back."""

from functools import partial, reduce
from itertools import product

import numpy as np

from xmlcorpus.chunker import rules
from xmlcorpus.chunker.chart import (
    ALIVE,
    END,
    FEATURES,
    FIELDS,
    HEAD,
    LAYER,
    LEMMA,
    READINGS,
    RULE,
    START,
    Chart,
    Table,
)
from xmlcorpus.chunker.kernels import without_overlap
from xmlcorpus.chunker.names import Names
from xmlcorpus.chunker.rules import Edge, Extent, Listing, Reference, Rule
from xmlcorpus.cqp import syntax as ast
from xmlcorpus.cqp.conditions import evaluate, holds
from xmlcorpus.cqp.matcher import Candidates, Matcher
from xmlcorpus.cqp.values import Strings, map_strings
from xmlcorpus.model import agreement, featureset
from xmlcorpus.model.corpus import Bools, Ints


def cases_of(masks: Ints) -> Ints:
    """All readings of the cases that occur in each mask."""
    return reduce(np.bitwise_or, (np.where(masks & case, case, 0) for case in agreement.CASE_MASKS))


class CompiledRule:
    def __init__(self, rule: Rule, number: int) -> None:
        self.rule = rule
        self.number = number
        self.matcher = Matcher(rule.query, rule.labels())

    def check(self, chart: Chart) -> None:
        """Raise what is wrong with the rule, such as an unknown attribute, before any text is read."""
        self.matcher.check(chart.corpus)
        rows = self.matcher.none().rows(chart.corpus)
        for expression in self.rule.conditions():
            holds(expression, rows)
        for expression in self.rule.values():
            evaluate(expression, rows)

    def apply(self, chart: Chart, names: Names, limits: Ints, allowed: Bools) -> Table:
        """Returns the spans that the rule has applied to, as a table of phrases."""
        if self.rule.listed and not self.rule.listed.entries:
            allowed = allowed[:0]
        batches = [batch for batch in self.matcher.search(chart.window, limits, allowed) if len(batch)]
        if not batches:
            return np.empty((FIELDS, 0), np.int32)
        return _Application(self, chart, names, Candidates.join(batches)).run()


class _Application:
    """The matches of a rule, and beside them the table of the phrases that they would build."""

    def __init__(self, compiled: CompiledRule, chart: Chart, names: Names, found: Candidates) -> None:
        self.rule, self.chart, self.names, self.found = compiled.rule, chart, names, found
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
            self._keep(~chart.crosses_firm(rule.result, self.phrases[START], self.phrases[END]))
        if rule.kind in (rules.BUILD, rules.MARK):
            self._agree()
        self._choose()
        if len(self.found) and rule.kind == rules.RETAG:
            chart.retag(self.phrases[HEAD], rule.result)
        elif len(self.found) and rule.kind != rules.LEARN:
            self._write_back()
        return self.phrases

    def _keep(self, chosen: Ints | Bools) -> None:
        self.found, self.phrases = self.found[chosen], self.phrases[:, chosen]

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
        rows = self.found.rows(self.chart.corpus)
        values = (evaluate(piece, rows) for piece in pieces)
        return reduce(partial(map_strings, _join), (value for value in values if isinstance(value, Strings)))

    # References

    def _positions(self, reference: Reference) -> Ints:
        found = self.found
        labels = {**found.labels, "match": found.starts, "matchend": found.ends}
        positions = labels[reference.label]
        if reference is self.rule.head and self.rule.other_head:
            positions = np.where(positions < 0, labels[self.rule.other_head.label], positions)
        return positions

    def _field(self, reference: Reference, field: int) -> Ints:
        """A field of the phrase or token that is referred to, or -1 where there is none."""
        positions = self._positions(reference)
        if reference.category:
            values = self.chart.tables[reference.category][field]
            return np.append(values, -1)[self.chart.around(reference.category, positions)]
        if field in (LEMMA, READINGS):
            # A label on a look-ahead can stand after the last token.
            return np.append(self.chart.columns["lemma" if field == LEMMA else "agr"].ids, -1)[positions]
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

    def _trimmed(self, category: str, starts: Ints, ends: Ints) -> tuple[Ints, Ints]:
        if (trim := self.chart.categories[category].trim) is None:
            return starts, ends
        kept = np.concatenate([[-1], np.flatnonzero(~self.chart.window.test(trim)[:-1]), [self.chart.size]])
        return kept[np.searchsorted(kept, starts)], kept[np.searchsorted(kept, ends, "right") - 1]

    # Steps

    def _locate(self) -> None:
        rule, phrases = self.rule, self.phrases
        head = rule.head or Reference(rule.place, "match")
        starts, ends = self.found.starts, self.found.ends
        if rule.span:
            starts, ends = self._extent(rule.span)
        elif rule.kind in (rules.MARK, rules.RETAG):
            starts, ends = self._field(head, START), self._field(head, END)
        if rule.kind == rules.BUILD:
            starts, ends = self._trimmed(rule.result, starts, ends)
        phrases[START], phrases[END] = starts, ends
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
        rows = self.found.rows(self.chart.corpus)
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
        # Last, a label that is set wins over one that is not, and a late one over an early one.
        ties = (*(-positions for positions in self.found.labels.values()), self.found.ends, self.found.starts)
        order = np.lexsort((*ties, ends if self.rule.shortest else -ends, starts))
        self._keep(order[without_overlap(starts[order], ends[order])])

    def _write_back(self) -> None:
        rule, chart, phrases, head = self.rule, self.chart, self.phrases, self.rule.head
        assert head is not None
        phrases[FEATURES], phrases[LEMMA] = self._features(head), self._lemmas(head)
        parts = [(part.category, self._trimmed(part.category, *self._extent(part.extent))) for part in rule.parts]
        if head.category and rule.kind == rules.MARK:
            chart.update(head.category, chart.around(head.category, self._positions(head)), phrases)
            return
        dissolved = [r for r in [*rule.absorbed, *[head] * (rule.head_use == "replace")] if r.category]
        for category, numbers in [(str(r.category), self._inside(r)) for r in dissolved]:
            chart.remove_versions(category, numbers)
        chart.add(rule.result, phrases)
        for category, (starts, ends) in parts:
            table = phrases.copy()
            table[START], table[END], table[FEATURES], table[READINGS] = starts, ends, 0, 0
            table = table[:, (phrases[START] <= starts) & (starts <= ends) & (ends <= phrases[END])]
            chart.add(category, table[:, ~chart.crosses_firm(category, table[START], table[END])])

    def _features(self, head: Reference) -> Ints:
        rule, lexicon = self.rule, self.chart.sets.features
        projects = rule.head_use == "replace" or (rule.head_use == "head" and head.category == rule.result)
        ids = self._field(head, FEATURES) if projects else np.zeros(len(self.found), np.int32)
        rows = self.found.rows(self.chart.corpus)
        changes = [(a, r, holds(c, rows) if c else np.ones(len(ids), np.bool_)) for a, r, c in rule.features]
        if rule.recall:
            recalled = np.array(self._recalled())
            changes += [(frozenset([name]), frozenset(), recalled == name) for name in sorted(set(recalled.tolist()))]
        for added, removed, where in changes:
            table = np.arange(len(lexicon))
            for old in np.flatnonzero(np.bincount(ids[where])).tolist():
                table[old] = lexicon.add(
                    featureset.join(set(featureset.members(lexicon.strings[old])) - removed | added)
                )
            ids = np.where(where, table[ids], ids)
        return ids

    def _lemmas(self, head: Reference) -> Ints:
        if not self.rule.lemma:
            return self._field(head, LEMMA)
        strings, inverse = self._joined(self.rule.lemma).distinct()
        return np.array([self.chart.lemmas.add(string or "") for string in strings], np.int32)[inverse]


def _join(left: str | None, right: str | None) -> str:
    """A tagger's `a|b` stands for two lemmas, and each is joined: `zu` and `fallen|fällen` give two verbs."""
    sides = [[part for part in side.split("|") if part] or [side] for side in (left or "", right or "")]
    return "|".join(map("".join, product(*sides)))
