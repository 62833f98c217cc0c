"""The SQL against the definitions of the paper, tried on every assignment of nodes in random graphs."""

import random
import re
from collections import Counter
from itertools import permutations

import pytest

import xmlcorpus

WORDS, TAGS, CATEGORIES, FUNCTIONS = ["der", "für", "Öl", "'"], ["A", "B"], ["NP", "S", "A"], ["SB", "OA-MOD", "--"]


class Graph:
    """Crossing branches, several roots, phrases without words and secondary edges. The words come first."""

    def __init__(self, chance):
        self.size = chance.randint(1, 5)
        self.nodes = range(self.size + chance.randint(0, 4))
        phrases = self.nodes[self.size :]
        self.parent = [chance.choice([None, *[p for p in phrases if p > n] * 2]) for n in self.nodes]
        self.secondary = {(chance.choice(phrases), n, chance.choice("XY")) for n in self.nodes[::3] if phrases}
        self.label = [chance.choice(FUNCTIONS) for _ in self.nodes]
        self.values = {
            "token": [chance.choice(WORDS) if n < self.size else None for n in self.nodes],
            "lemma": [chance.choice([*WORDS, None]) if n < self.size else None for n in self.nodes],
            "cat": [chance.choice(TAGS if n < self.size else CATEGORIES) for n in self.nodes],
            "fct": [None if self.parent[n] is None else self.label[n] for n in self.nodes],
        }

    def export(self, id):
        def number(n):
            return 0 if n is None else 500 + n

        lines = [f"#BOS {id}"]
        for n in self.nodes:
            word, lemma = self.values["token"][n] or f"#{number(n)}", self.values["lemma"][n] or "--"
            edges = "".join(f" {label} {number(parent)}" for parent, child, label in self.secondary if child == n)
            lines.append(f"{word} {lemma} {self.values['cat'][n]} -- {self.label[n]} {number(self.parent[n])}{edges}")
        return "\n".join([*lines, f"#EOS {id}\n"])

    def dominates(self, a, b):
        return b is not None and (a == b or self.dominates(a, self.parent[b]))

    def words(self, n):
        return [word for word in range(self.size) if self.dominates(n, word)]

    def precedes(self, a, b):
        """Axiom (e)."""
        pairs = [(x, y) for x in self.words(a) for y in self.words(b)]
        return bool(pairs) and all(x < y for x, y in pairs)


RELATIONS = {
    ">": lambda g, a, b: g.parent[b] == a,
    ">>": Graph.dominates,
    "..": Graph.precedes,
    ".": lambda g, a, b: g.precedes(a, b) and g.words(a)[-1] + 1 == g.words(b)[0],
    "$": lambda g, a, b: a != b and g.parent[a] == g.parent[b] is not None,
    ">SB ": lambda g, a, b: g.parent[b] == a and g.label[b] == "SB",
    ">~": lambda g, a, b: any(edge[:2] == (a, b) for edge in g.secondary),
    ">~X ": lambda g, a, b: (a, b, "X") in g.secondary,
}


def atom(chance, a, b):
    """The text of a condition, and a function of a graph and an assignment."""
    sign, kind = chance.choice(["", "", "!"]), chance.random()
    name = chance.choice(["token", "lemma", "cat", "cat", "fct"])

    def test(text, true):
        return text, lambda g, at: bool(true(g, at)) != bool(sign)

    if kind < 0.55:
        symbol = chance.choice([*RELATIONS, ">>", ">>", "..", ">"])
        return test(f"{a}{sign}{symbol}{b}", lambda g, at: RELATIONS[symbol](g, at[a], at[b]))
    if kind < 0.6:
        text = f"lemma({a}){sign}=token({b})"
        return test(text, lambda g, at: g.values["lemma"][at[a]] == g.values["token"][at[b]] is not None)
    if kind < 0.7:
        pattern = chance.choice([r"\w+", ".*", "[AS].*"])
        text = f"{name}({a}){sign}=/{pattern}/"
        return test(
            text, lambda g, at: (value := g.values[name][at[a]]) not in (None, "--") and re.fullmatch(pattern, value)
        )
    value = chance.choice({"cat": TAGS + CATEGORIES, "fct": FUNCTIONS}.get(name, WORDS))
    return test(f'{name}({a}){sign}="{value}"', lambda g, at: g.values[name][at[a]] == value)


def either(one, other):
    return f"({one[0]} | {other[0]})", lambda g, at: one[1](g, at) or other[1](g, at)


def both(parts):
    return " & ".join(text for text, _ in parts), lambda g, at: all(true(g, at) for _, true in parts)


def conjunction(chance, own, outer, depth):
    """Each of the `own` variables occurs in it."""
    scope = [*outer, *own]
    parts = [atom(chance, variable, chance.choice(scope)) for variable in own]
    if len(parts) > 1 and chance.random() < 0.4:
        parts[:2] = [either(*parts[:2])]
    for _ in range(chance.randint(not parts, 2)):
        kind = chance.random()
        if not scope or (kind < 0.3 and depth):
            parts.append(absence(chance, scope, depth - 1))
        elif kind < 0.55 and depth:
            parts.append(either(*(conjunction(chance, [], scope, depth - 1) for _ in range(2))))
        else:
            parts.append(atom(chance, chance.choice(scope), chance.choice(scope)))
    chance.shuffle(parts)
    return both(parts)


def absence(chance, scope, depth):
    local = [len(scope) + n + 1 for n in range(chance.choice([1, 1, 1, 2, 0 if scope else 1]))]
    text, true = conjunction(chance, local, scope, max(depth, 0))
    return f"!({text})", lambda g, at: not any(true(g, more) for more in assignments(g, local, at))


def assignments(graph, variables, given):
    free = [n for n in graph.nodes if n not in given.values()]
    return (given | dict(zip(variables, nodes, strict=True)) for nodes in permutations(free, len(variables)))


@pytest.fixture(scope="module")
def forest(tmp_path_factory):
    chance, folder = random.Random(7), tmp_path_factory.mktemp("forest")
    graphs = [Graph(chance) for _ in range(30)]
    (folder / "a.export").write_text("".join(graph.export(n) for n, graph in enumerate(graphs)), "utf-8")
    xmlcorpus.import_treebank(folder / "a.export", folder / "db")
    with xmlcorpus.open_treebank(folder / "db") as treebank:
        yield graphs, treebank


def check(forest, text, true, variables):
    graphs, treebank = forest
    expected = [
        (n, at) for n, graph in enumerate(graphs) for at in assignments(graph, variables, {}) if true(graph, at)
    ]
    result = treebank.query(text)
    assert result.count() == len({n for n, _ in expected}), text
    assert Counter(
        (match.id, *((node.cat, node.positions) for node in match.nodes.values())) for match in result
    ) == Counter(
        (str(n), *((graphs[n].values["cat"][at[v]], tuple(graphs[n].words(at[v]))) for v in variables))
        for n, at in expected
    ), text
    if variables:
        nodes = {(n, at[variables[-1]]) for n, at in expected}
        wanted = Counter((graphs[n].values["cat"][node],) for n, node in nodes)
        assert dict(result.frequencies(f"cat({variables[-1]})")) == wanted, text
    return bool(expected)


@pytest.mark.parametrize("seed", range(4))
def test_random_queries(forest, seed):
    chance, found = random.Random(seed), 0
    for _ in range(30):
        variables = list(range(1, chance.choice([0, 1, 2, 2, 3, 3, 4]) + 1))
        found += check(forest, *conjunction(chance, variables, [], 2), variables)
    assert found >= 5


@pytest.mark.parametrize("seed", range(12))
def test_interchangeable_variables(forest, seed):
    # The same seed gives each variable the same condition.
    text, true = both([atom(random.Random(seed), *((1, v) if seed % 2 else (v, 1))) for v in (2, 3, 4)])
    check(forest, f"1>>1 & {text} & 2>>2 & 3>>3 & 4>>4", true, [1, 2, 3, 4])
    check(
        forest,
        f"1>>1 & !({text} & 2>>2 & 3>>3 & 4>>4)",
        lambda g, at: not any(true(g, more) for more in assignments(g, [2, 3, 4], at)),
        [1],
    )


@pytest.mark.parametrize(
    "links", ["1>>2 2>>3", "1>>2 2>>1", "1>>2 2>>3 3>>1 2>>1 3>>2 1>>3", "1..2 2..3 3..4", "1>2 1>3 1>4", "1$2 2$3"]
)
def test_variables_differ_where_no_inequality_is_written(forest, links):
    parts = [(int(link[0]), RELATIONS[link[1:-1]], int(link[-1])) for link in links.split()]
    variables = sorted({variable for a, _, b in parts for variable in (a, b)})
    check(
        forest, links.replace(" ", " & "), lambda g, at: all(true(g, at[a], at[b]) for a, true, b in parts), variables
    )
