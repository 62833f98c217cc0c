"""What a query means, written plainly, and random queries to try it on. It shares no code with the engine.

A text is a list of words and, by name, lists of regions `(start, end, value)`. A pattern takes a set of paths to the
set of all their continuations.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

STRATEGIES = ("standard", "shortest", "longest", "traditional")


@dataclass
class Text:
    words: list
    regions: dict

    def word(self, position):
        return self.words[position] if position is not None and position < len(self.words) else None

    def around(self, name, position):
        return next((region for region in self.regions[name] if region[0] <= position <= region[1]), None)

    def vrt(self):
        lines = []
        for n, word in enumerate(self.words):
            for name, regions in self.regions.items():
                lines += [f"<{name} {value}>" for start, _, value in regions if start == n]
            lines.append(word)
            lines += [f"</{name}>" for name, regions in self.regions.items() for _, end, _ in regions if end == n]
        return "\n".join(lines) + "\n"


class Path(NamedTuple):
    position: int
    first: object = None
    open: frozenset = frozenset()
    labels: frozenset = frozenset()


class Condition(NamedTuple):
    text: str
    test: Callable  # of the text, the position and the labels


class Search(NamedTuple):
    text: Text
    limit: int
    paired: set


@dataclass(eq=False)
class Token:
    condition: Condition
    label: str = ""
    lookahead: bool = False

    def __str__(self):
        mark = "@" if self.label == "target" else self.label and self.label + ":"
        return f"{mark}[: {self.condition.text} :]" if self.lookahead else f"{mark}[{self.condition.text}]"

    def follow(self, paths, search):
        result = set()
        for path in paths:
            labels = dict(path.labels)
            if any(path.position > end for _, end in path.open) or path.position > search.limit + self.lookahead:
                continue
            if self.condition.test(search.text, path.position, labels):
                labels |= {self.label: path.position} if self.label else {}
                after = path.position + (not self.lookahead)
                result.add(Path(after, path.first or self, path.open, frozenset(labels.items())))
        return result


@dataclass(eq=False)
class StartTag:
    name: str
    value: str = ""
    negated: bool = False

    def __str__(self):
        return f'<{self.name} {"!=" if self.negated else "="} "{self.value}">' if self.value else f"<{self.name}>"

    def follow(self, paths, search):
        result = set()
        for path in paths:
            if any(path.position > end for _, end in path.open) or path.position > search.limit:
                continue
            for start, end, value in search.text.regions[self.name]:
                if start == path.position and (not self.value or (value == self.value) != self.negated):
                    opened = {(self.name, end)} if self in search.paired else set()
                    result.add(path._replace(first=path.first or self, open=path.open | opened))
        return result


@dataclass(eq=False)
class EndTag:
    name: str

    def __str__(self):
        return f"</{self.name}>"

    def follow(self, paths, search):
        result = set()
        for path in paths:
            region = (self.name, path.position - 1)
            if self in search.paired:
                if region in path.open:
                    result.add(path._replace(open=path.open - {region}))
            elif any(end == path.position - 1 for _, end, _ in search.text.regions[self.name]):
                result.add(path._replace(first=path.first or self))
        return result


@dataclass
class Sequence:
    parts: list

    def __str__(self):
        return " ".join(map(str, self.parts))

    def follow(self, paths, search):
        for part in self.parts:
            paths = part.follow(paths, search)
        return paths


@dataclass
class Either:
    parts: list

    def __str__(self):
        return f"({' | '.join(map(str, self.parts))})"

    def follow(self, paths, search):
        return set().union(*(part.follow(paths, search) for part in self.parts))


@dataclass
class Repeat:
    body: object
    least: int
    most: int | None

    def __str__(self):
        signs = {(0, 1): "?", (0, None): "*", (1, None): "+"}
        return f"({self.body})" + signs.get((self.least, self.most), f"{{{self.least},{self.most or ''}}}")

    def follow(self, paths, search):
        for _ in range(self.least):
            paths = self.body.follow(paths, search)
        result, count = set(paths), self.least
        while paths and count != self.most:
            paths = self.body.follow(paths, search) - result
            result |= paths
            count += 1
        return result


def elements(pattern):
    if isinstance(pattern, Repeat):
        return elements(pattern.body)
    return [e for part in pattern.parts for e in elements(part)] if hasattr(pattern, "parts") else [pattern]


def can_skip(pattern, skippable=lambda element: False):
    """Whether there is a way through the pattern that passes only such elements."""
    if isinstance(pattern, Repeat):
        return not pattern.least or can_skip(pattern.body, skippable)
    if hasattr(pattern, "parts"):
        return (any if isinstance(pattern, Either) else all)(can_skip(part, skippable) for part in pattern.parts)
    return skippable(pattern)


@dataclass
class Query:
    pattern: object
    constraint: Condition | None = None
    strategy: str = "standard"
    within: tuple | None = None  # a count, and the name of a region or "words"
    strict: bool = True
    ranges: list | None = None  # of a subquery

    def __str__(self):
        constraint = f" :: {self.constraint.text}" if self.constraint else ""
        within = f" within {self.within[0]} {self.within[1]}" if self.within else ""
        return f"(?{self.strategy}) {self.pattern}{constraint}{within}"

    def limit(self, text, start, hard_boundary):
        limit = self.limit_of_scope(text, start, hard_boundary)
        if self.ranges is None or limit is None:
            return limit
        return next((min(limit, end) for first, end in apart(self.ranges) if first <= start <= end), None)

    def limit_of_scope(self, text, start, hard_boundary):
        count, name = self.within or (hard_boundary, "words")
        if name == "words":
            return min(start + count, len(text.words) - 1)
        if not text.around(name, start):
            return None
        return [end for _, end, _ in text.regions[name] if end >= start][:count][-1]

    def paired(self):
        written = elements(self.pattern) if self.strict else []
        pairs = [(a, b) for n, a in enumerate(written) for b in written[n:] if isinstance(a, StartTag)]
        return {tag for a, b in pairs if isinstance(b, EndTag) and a.name == b.name for tag in (a, b)}

    def paths(self, text, hard_boundary=500):
        """Every way to match: `(start, end, first element, labels)`."""
        paired = self.paired()
        for start in range(len(text.words)):
            if (limit := self.limit(text, start, hard_boundary)) is None:
                continue
            for path in self.pattern.follow(
                {Path(start, labels=frozenset({("match", start)}))}, Search(text, limit, paired)
            ):
                labels = dict(path.labels)
                anchors = labels | {"matchend": path.position - 1 if path.position else None}
                if not self.constraint or self.constraint.test(text, None, anchors):
                    yield start, path.position - 1, path.first, labels

    def matches(self, text, hard_boundary=500):
        """For each span that the strategy keeps, the targets that it may have."""
        ends, targets = {}, {}
        for start, end, first, labels in self.paths(text, hard_boundary):
            ends.setdefault((start, first), []).append(end)
            targets.setdefault((start, end), set()).add(labels.get("target", -1))
        spans = {(start, (max if self.strategy == "longest" else min)(found)) for (start, _), found in ends.items()}
        return {span: targets[span] for span in sorted(choose({(a, b) for a, b in spans if a <= b}, self.strategy))}


def apart(spans):
    kept = []
    for start, end in sorted(spans):
        if not kept or start > kept[-1][1]:
            kept.append((start, end))
    return kept


def choose(spans, strategy):
    def inside(inner, outer):
        return inner != outer and outer[0] <= inner[0] and inner[1] <= outer[1]

    if strategy == "shortest":
        return {span for span in spans if not any(inside(other, span) for other in spans)}
    if strategy == "longest":
        return {span for span in spans if not any(inside(span, other) for other in spans)}
    if strategy == "standard":
        spans = {(a, b) for a, b in spans if not any(a == c and d < b for c, d in spans)}
        return {(a, b) for a, b in spans if not any(b == d and c < a for c, d in spans)}
    return spans


# Random texts and queries

ANY = Condition("", lambda text, at, labels: True)


def random_text(random, size):
    def regions(longest, gaps):
        found, start = [], 0
        while start < size:
            end = min(start + random.randrange(longest), size - 1)
            if random.random() >= gaps:
                found.append((start, end, random.choice("xy")))
            start = end + 1
        return found

    return Text(random.choices("abc", k=size), {"s": regions(9, 0.1), "np": regions(4, 0.3), "pp": regions(3, 0.4)})


def word_is(pattern, negated=False):
    def test(text, at, labels):
        return bool(re.fullmatch(pattern, text.word(at) or "")) != negated

    return Condition(f'word{"!=" if negated else "="}"{pattern}"', test)


def same_word(a, b, negated):
    """`a` may be None for the current token, which after the end of the text differs from everything."""

    def test(text, at, labels):
        left, right = text.word(labels.get(a) if a else at), text.word(labels.get(b))
        if a is None and left is None:
            return negated
        return left is not None and right is not None and (left == right) != negated

    return Condition(f"{a + '.' if a else ''}word {'!=' if negated else '='} {b}.word", test)


def combined(random, simple):
    a, b = simple(), simple()
    return random.choice(
        [
            Condition(f"!({a.text})", lambda *at: not a.test(*at)),
            Condition(f"{a.text} & {b.text}", lambda *at: a.test(*at) and b.test(*at)),
            Condition(f"{a.text} | {b.text}", lambda *at: a.test(*at) or b.test(*at)),
            Condition(f"{a.text} -> {b.text}", lambda *at: not a.test(*at) or b.test(*at)),
            *[a] * 8,
        ]
    )


class Generator:
    """Makes one query, with tags, labels and look-aheads each about as often as its argument says."""

    def __init__(self, random, tags=0.2, labels=0.25, lookaheads=0.12):
        self.random, self.tags, self.labels, self.lookaheads = random, tags, labels, lookaheads
        self.known = []

    def query(self):
        random = self.random
        pattern = self.sequence(2)
        if can_skip(pattern):
            pattern.parts.append(self.token())
        constraint = combined(random, self.on_match) if random.random() < 2 * self.labels else None
        within = random.choice([None, None, (1, "s"), (1, "s"), (2, "s"), (1, "np"), (random.randrange(5), "words")])
        return Query(pattern, constraint, random.choice(STRATEGIES), within)

    def sequence(self, depth):
        return Sequence([self.part(depth) for _ in range(self.random.choice([1, 1, 2, 2, 3]))])

    def part(self, depth):
        random = self.random
        if random.random() < self.tags:
            name = random.choice(["np", "np", "pp", "s"])
            start = StartTag(name, random.choice(["", "", "x"]), random.random() < 0.5)
            if depth and random.random() < 0.6:
                middle = self.sequence(depth - 1).parts if random.random() < 0.5 else []
                part = Sequence([start, *middle, Repeat(Token(ANY), 0, None), EndTag(name)])
            else:
                part = random.choice([start, EndTag(name)])
        elif depth and random.random() < 0.3:
            part = Either([self.sequence(depth - 1) for _ in range(random.choice([1, 2, 2, 3]))])
        else:
            part = self.token()
        if random.random() < 0.4:
            return Repeat(part, *random.choice([(0, 1), (0, None), (1, None), (0, 2), (1, 3), (2, 2), (2, None)]))
        return part

    def token(self):
        random = self.random
        condition = ANY if random.random() < 0.25 else combined(random, self.on_token)
        label = random.choice(["a", "b", "target"]) if random.random() < self.labels else ""
        self.known += [label] if label else []
        return Token(condition, label, random.random() < self.lookaheads)

    def on_token(self):
        random = self.random
        negated = random.random() < 0.3
        if self.known and random.random() < 0.4:
            return same_word(None, random.choice([*self.known, "match"]), negated)
        if random.random() < 0.15:
            return Condition("np", lambda text, at, labels: bool(text.around("np", at)))
        return word_is(random.choice(["a", "b", "c", "a|b", "[bc]"]), negated)

    def on_match(self):
        random = self.random
        a, b = (random.choice([*self.known, "match", "matchend"]) for _ in range(2))
        if random.random() < 0.2:
            return Condition(a, lambda text, at, labels: labels.get(a) is not None)
        return same_word(a, b, random.random() < 0.5)
