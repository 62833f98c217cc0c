"""A pattern as a position automaton: each state is one element, tested on entry."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from xmlcorpus.cqp import kernel
from xmlcorpus.cqp import syntax as ast

MAX_STATES = 4000
MAX_TRANSITIONS = 1_000_000
MAX_LABELS = 30
MAX_PAIRED_TAGS = 30

Test = ast.Expression | ast.Tag | ast.TokenPattern | None
"""What can be looked up for a position in advance.

None holds for every token. A token pattern is a look-ahead, which can also hold after the last token.
"""


@dataclass
class _Fragment:
    first: list[int] = field(default_factory=list)
    last: list[int] = field(default_factory=list)
    optional: bool = True


class Automaton:
    """The tables that `kernel.advance` runs on.

    Only labels that a condition reads, or that are in `keep`, get a register: paths that differ in nothing
    else are followed once.
    """

    def __init__(self, query: ast.Query, keep: Iterable[str] = ()) -> None:
        written = list(ast.elements(query.pattern))
        patterns = [element for element in written if isinstance(element, ast.TokenPattern)]
        defined = {label for pattern in patterns for label in pattern.labels}
        read = defined & ast.labels_used(query.constraint).union(*(ast.labels_used(p.condition) for p in patterns))
        self.labels = sorted(read) + sorted(defined.intersection(keep) - read)
        self.labels_read = len(read)
        """So many of the labels, from the first on, can decide whether a path matches."""
        self.tests: list[Test] = []
        self.endings: list[ast.Tag] = []
        """By the number of a pair of tags, the test for the end of its regions."""
        self.deferred: dict[int, ast.Expression] = {}
        """By state, the part of its condition that reads labels and so cannot be looked up."""

        self._paired_tags = _paired_tags(written) if query.strict_regions else set()
        self._paired_tags |= {id(tag) for tag in written if isinstance(tag, ast.Tag) and tag.paired}
        self._pairs: dict[tuple[str, bool | None], int] = {}
        self._number_in_text = {id(element): n for n, element in enumerate(written)}
        self._states: list[ast.Element] = []
        self._followers: list[dict[int, None]] = []
        self._transitions = 0
        whole = self._build(query.pattern)
        if whole.optional:
            raise query.pattern.place.error("the query can match nothing at all; make one part of it obligatory")
        self.first = [(state, self._number_in_text[id(self._states[state])]) for state in whole.first]
        """The states that a match can start with, each with the number of its element in the query text."""
        if len(self.labels) > MAX_LABELS:
            raise query.pattern.place.error(f"the query uses more than {MAX_LABELS} labels")
        last = set(whole.last)
        self.states = np.array([self._row(state, state in last) for state in range(len(self._states))], np.int32)
        self.offsets = np.cumsum([0, *map(len, self._followers)], dtype=np.int32)
        self.followers = np.array([state for states in self._followers for state in states], np.int32)

    def followers_of(self, state: int) -> Iterable[int]:
        return self._followers[state]

    def test_of(self, state: int) -> Test:
        return self.tests[int(self.states[state, kernel.TEST])]

    def closure(self, states: Iterable[int]) -> set[int]:
        """These states, and all that can follow them at the same position."""
        seen = set(states)
        pending = list(seen)
        while pending:
            if self.states[state := pending.pop(), kernel.KIND] != kernel.TOKEN:
                pending += (new := self._followers[state].keys() - seen)
                seen |= new
        return seen

    def _build(self, pattern: ast.Pattern) -> _Fragment:
        match pattern:
            case ast.Concatenation():
                result = _Fragment()
                for part in pattern.parts:
                    result = self._join(result, self._build(part))
                return result
            case ast.Alternatives():
                parts = [self._build(part) for part in pattern.parts]
                first, last = [s for p in parts for s in p.first], [s for p in parts for s in p.last]
                return _Fragment(first, last, any(part.optional for part in parts))
            case ast.Repetition():
                return self._repeat(pattern)
            case ast.Meet() | ast.Union() | ast.Table() | ast.Region() | ast.Tag(any_depth=True):
                raise pattern.place.error("MU, TAB, <<…>> and starred tags cannot be used in a rule")
        if len(self._states) >= MAX_STATES:
            raise pattern.place.error(f"with its repetitions written out, the query has over {MAX_STATES:,} elements")
        self._states.append(pattern)
        self._followers.append({})
        return _Fragment([len(self._states) - 1], [len(self._states) - 1], optional=False)

    def _repeat(self, pattern: ast.Repetition) -> _Fragment:
        count = max(pattern.least, 1) if pattern.most is None else pattern.most
        copies = []
        for _ in range(count):
            copies.append(self._build(pattern.body))
            if not copies[-1].first:
                return _Fragment()
        if pattern.most is None:
            self._link(copies[-1].last, copies[-1].first)
        # From the right, x{1,3} becomes x(x(x)?)?, which has few transitions.
        result = _Fragment()
        for n in reversed(range(count)):
            result = self._join(copies[n], result)
            result.optional |= n >= pattern.least
        return result

    def _join(self, left: _Fragment, right: _Fragment) -> _Fragment:
        self._link(left.last, right.first)
        first = left.first + right.first if left.optional else left.first
        last = left.last + right.last if right.optional else right.last
        return _Fragment(first, last, left.optional and right.optional)

    def _link(self, sources: list[int], targets: list[int]) -> None:
        self._transitions += len(sources) * len(targets)
        if self._transitions > MAX_TRANSITIONS:
            raise self._states[sources[0]].place.error("the query has too many optional parts in a row")
        for source in sources:
            self._followers[source].update(dict.fromkeys(targets))

    def _row(self, state: int, final: bool) -> list[int]:
        element = self._states[state]
        row = [0] * kernel.STATE_FIELDS
        test: Test
        if isinstance(element, ast.Tag):
            test = replace(element, paired=None)
            row[kernel.KIND] = kernel.END_TAG if element.closing else kernel.START_TAG
            if id(element) in self._paired_tags:
                row[kernel.PAIR] = 1 << self._pair_number(element)
        else:
            test, deferred = split(element.condition)
            row[kernel.KIND] = kernel.LOOKAHEAD if element.lookahead else kernel.TOKEN
            row[kernel.SETS] = sum(1 << n for n, label in enumerate(self.labels) if label in element.labels)
            row[kernel.UNSETS] = sum(1 << n for n, label in enumerate(self.labels) if label in element.unset)
            if deferred:
                self.deferred[state] = deferred
                row[kernel.DEFERRED] = 1
            if element.lookahead:
                test = ast.TokenPattern(element.place, test, lookahead=True)
        if test not in self.tests:
            self.tests.append(test)
        row[kernel.TEST], row[kernel.FINAL] = self.tests.index(test), final
        return row

    def _pair_number(self, tag: ast.Tag) -> int:
        if (tag.name, tag.paired) not in self._pairs:
            if len(self.endings) == MAX_PAIRED_TAGS:
                raise tag.place.error(f"the query pairs the tags of more than {MAX_PAIRED_TAGS} attributes")
            self._pairs[tag.name, tag.paired] = len(self.endings)
            self.endings.append(ast.Tag(tag.place, tag.name, closing=True))
        return self._pairs[tag.name, tag.paired]


def _paired_tags(written: list[ast.Element]) -> set[int]:
    """CQP pairs tags by name and by order in the query text, whatever the parentheses say."""
    tags = [element for element in written if isinstance(element, ast.Tag) and element.paired is None]
    first_start = {tag.name: n for n, tag in reversed(list(enumerate(tags))) if not tag.closing}
    last_end = {tag.name: n for n, tag in enumerate(tags) if tag.closing}
    return {
        id(tag)
        for n, tag in enumerate(tags)
        if (first_start.get(tag.name, n) < n if tag.closing else last_end.get(tag.name, n) > n)
    }


def split(condition: ast.Expression | None) -> tuple[ast.Expression | None, ast.Expression | None]:
    """A condition as two that must both hold: one without labels and one with."""
    if not ast.labels_used(condition):
        return condition, None
    parts = ast.conjuncts(condition)
    return ast.all_of([p for p in parts if not ast.labels_used(p)]), ast.all_of(list(filter(ast.labels_used, parts)))
