"""The plain meaning of MU, TAB and phrases at any depth, and random queries of these kinds."""

from dataclasses import dataclass
from itertools import product

from .reference import ANY, STRATEGIES, Generator, Query, Repeat, Sequence, Token, apart, random_text, word_is


def tokens(token, text, ranges):
    inside = range(len(text.words)) if ranges is None else [n for a, b in apart(ranges) for n in range(a, b + 1)]
    return [at for at in inside if token.condition.test(text, at, {})]


@dataclass
class Mu:
    """`tree` is a token, `("union", a, b)` or `("meet", a, "not" or "", b, offsets or the name of a region)`."""

    tree: object

    def __str__(self):
        def show(node):
            if not isinstance(node, tuple):
                return " ".join(map(str, node)) if isinstance(node, list) else str(node)
            return f"({' '.join(map(show, node))})"

        return f"MU {show(self.tree)}"

    def matches(self, text, ranges):
        def near(a, b, where):
            if isinstance(where, str):
                return text.around(where, a) == text.around(where, b)
            low, high = where or (1, 1)
            return low <= b - a <= high

        def positions(node):
            match node:
                case "union", a, b:
                    return {*positions(a), *positions(b)}
                case "meet", a, negated, b, where:
                    firsts = [at for at in positions(a) if not isinstance(where, str) or text.around(where, at)]
                    others = positions(b)
                    return {at for at in firsts if any(near(at, other, where) for other in others) != bool(negated)}
            return tokens(node, text, ranges)

        return [(at, at) for at in sorted(positions(self.tree))]


GAPS = {"": (0, 0), "?": (0, 1), "*": (0, 999), "+": (1, 999), "{2}": (2, 2), "{1,3}": (1, 3), "{2,}": (2, 999)}


@dataclass
class Tab:
    first: Token
    steps: list
    within: tuple | None

    def __str__(self):
        within = f" within {self.within[0]} {self.within[1]}" if self.within else ""
        return f"TAB {self.first} {' '.join(f'{gap} {token}' for gap, token in self.steps)}{within}"

    def matches(self, text, ranges):
        found = []
        for start in tokens(self.first, text, ranges):
            end, limit = start, Query(None, within=self.within).limit(text, start, 500)
            for gap, token in self.steps:
                least, most = GAPS[gap]
                end = next((at for at in tokens(token, text, ranges) if least <= at - end - 1 <= most), 9999)
            if limit is not None and end <= limit and (not found or end > found[-1][1]):
                found.append((start, end))
        return found


def random_combination(random, later_versions=True):
    def token():
        return Token(word_is(random.choice(["a", "b", "c", "a|b", "[bc]"])))

    def tree(depth):
        if not depth or random.random() < 0.3:
            return token()
        if random.random() < 0.25:
            return "union", tree(depth - 1), tree(depth - 1)
        where = random.choice([[], "s", "np", *[sorted(random.choices(range(-4, 5), k=2))] * 3])
        return "meet", tree(depth - 1), "not" * (later_versions and random.random() < 0.3), tree(depth - 1), where

    if random.random() < 0.5:
        return Mu(tree(3))
    steps = [(random.choice(list(GAPS)), token()) for _ in range(random.randrange(4))]
    return Tab(
        token(), steps, random.choice([None, (1, "s"), (2, "s"), (random.randrange(1, 7), "words")]) if steps else None
    )


LEVELS = ("np", "np1", "np2")


def nested_text(random, size):
    """Embedded phrases often share an edge with the one around them."""
    text = random_text(random, size)
    around = [(start, end) for start, end, _ in text.regions["s"]]
    for name in LEVELS:
        spans = []
        for start, end in around:
            cut = random.randint(start, end)
            spans += [(a, b) for a, b in [(start, cut - random.randrange(2)), (cut + 1, end)] if a <= b]
        around = [span for span in spans if random.random() < 0.8]
        text.regions[name] = [(start, end, random.choice("xy")) for start, end in around]
    return text


@dataclass(eq=False)
class Phrase:
    """`parts` is None for `<<…>>`. The depth is set from outside if there is a star."""

    parts: list | None
    value: str
    star: str
    depth: int = 0

    def __post_init__(self):
        self.whole = self.parts is None
        self.parts = self.parts or [Repeat(Token(ANY), 1, None)]

    def __str__(self):
        start = f"np{self.star}" + f' "{self.value}"' * bool(self.value)
        return f"<<{start}>>" if self.whole else f"<{start}> {Sequence(self.parts)} </np{self.star}>"

    def follow(self, paths, search):
        result = set()
        for path, (start, end, value) in product(paths, search.text.regions[LEVELS[self.depth]]):
            limit = min([search.limit, *(other for _, other in path.open)])
            if path.position == start <= limit and self.value in ("", value):
                inside = path._replace(first=path.first or self, open=path.open | {(self, end)})
                ways = Sequence(self.parts).follow({inside}, search)
                result |= {way._replace(open=path.open) for way in ways if way.position == end + 1}
        return result


def random_phrase_query(random):
    generator = Generator(random, tags=0, labels=0.1)

    def gap():
        return [generator.part(1)] if random.random() < 0.25 else random.choice([[], [], [Repeat(Token(ANY), 0, None)]])

    def phrase(depth):
        value = random.choice(["", "", "", "x"])
        if random.random() < 0.5:
            return Phrase(None, value, random.choice(["*", "*", ""]) if depth == 0 else "*")
        parts = [*gap(), phrase(1) if depth == 0 and random.random() < 0.5 else generator.token()]
        return Phrase([*parts, Repeat(Token(ANY), 0, None)], value, "*")

    parts = [*gap(), phrase(0), *gap(), *([phrase(0)] if random.random() < 0.2 else [])]
    return Query(Sequence(parts), None, random.choice(STRATEGIES), random.choice([None, (1, "s")]))


def matches_at_all_depths(query, text):
    outer = [part for part in query.pattern.parts if isinstance(part, Phrase) and part.star]
    nested = [(around, part) for around in outer for part in around.parts if isinstance(part, Phrase)]
    starred, found = outer + [inner for _, inner in nested], set()
    for depths in product(range(len(LEVELS)), repeat=len(starred)):
        for each, depth in zip(starred, depths, strict=True):
            each.depth = depth
        if all(around.depth < inner.depth for around, inner in nested):
            found |= set(query.matches(text))
    return sorted(found)
