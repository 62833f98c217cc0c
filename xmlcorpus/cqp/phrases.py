"""`<<np>>`, the starred tags for a phrase at any depth, and the anchors of a subquery, rewritten as plain tags.

A pattern with stars becomes several, one for each choice of depths. They are searched apart, so that no matching
strategy drops a phrase for sharing an edge with one around it.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import count, product, takewhile

import numpy as np

from xmlcorpus.cqp import syntax as ast
from xmlcorpus.cqp.scanner import Place
from xmlcorpus.cqp.scopes import without_overlap
from xmlcorpus.model.corpus import Corpus, Ints, Regions
from xmlcorpus.model.errors import unknown

MAX_VARIANTS = 1000
MAX_STARS = 60
MAX_LAYERS = 20
ANCHORS = ("match", "matchend", "target", "keyword")

Spans = tuple[Ints, Ints]
Floors = Mapping[str, int]
"""For each element, the least depth that the starred phrases around a place leave to those inside."""


class Rewriter:
    """`anchors` and `results` are what tags can name besides s-attributes; `added` gets those that they do name."""

    def __init__(self, corpus: Corpus, anchors: Mapping[str, Spans], results: Mapping[str, Spans]) -> None:
        self._regions, self._anchors, self._results = corpus.regions, anchors, results
        self.added: dict[str, Regions] = {}

    def variants(self, pattern: ast.Pattern) -> list[ast.Pattern]:
        if not (found := self._variants(pattern, {})):
            raise pattern.place.error(
                "the query nests phrases deeper than the corpus does; encode it with more --depth"
            )
        return found

    def _variants(self, pattern: ast.Pattern, floors: Floors) -> list[ast.Pattern]:
        match pattern:
            case ast.Region(tag=tag):
                return self._region(tag, floors)
            case ast.Tag(any_depth=True):
                return self._sequence([pattern], floors, pattern.place)
            case ast.Tag(name=name) if name in ANCHORS and name not in self._regions:
                if name not in self._anchors:
                    raise pattern.place.error(f"<{name}> needs an activated result that has a {name}")
                self.added[name] = _regions(*self._anchors[name])
                return [replace(pattern, paired=False)]
            case ast.Concatenation():
                return self._sequence(pattern.parts, floors, pattern.place)
            case ast.Alternatives():
                return self._alternatives(pattern, floors)
            case ast.Repetition():
                return self._repetition(pattern, floors)
        return [pattern]

    def _region(self, tag: ast.Tag, floors: Floors) -> list[ast.Pattern]:
        if tag.name in self._regions or tag.name not in self._results or tag.any_depth:
            return self._variants(_whole(tag), floors)
        # Matches may overlap and regions may not, so a result becomes as many attributes as it takes.
        (starts, ends), layers = self._results[tag.name], list[ast.Pattern]()
        while len(starts) or not layers:
            if len(layers) == MAX_LAYERS:
                raise tag.place.error(f"more than {MAX_LAYERS} matches of {tag.name} overlap each other")
            kept, name = without_overlap(starts, ends), tag.name + "'" * len(layers)
            self.added[name] = _regions(starts[kept], ends[kept])
            layers.append(_whole(replace(tag, name=name)))
            starts, ends = starts[~kept], ends[~kept]
        return [ast.Alternatives(tag.place, tuple(layers))]

    def _alternatives(self, pattern: ast.Alternatives, floors: Floors) -> list[ast.Pattern]:
        choices = [self._variants(part, floors) for part in pattern.parts]
        plain = tuple(each[0] for part, each in zip(pattern.parts, choices, strict=True) if not _has_star(part))
        if len(plain) == len(choices):
            return [ast.Alternatives(pattern.place, plain)]
        found: list[ast.Pattern] = [ast.Alternatives(pattern.place, plain)] if plain else []
        found += [one for part, each in zip(pattern.parts, choices, strict=True) if _has_star(part) for one in each]
        # Repeated no times, the tokens of the other branches still define their labels.
        labelled = [element for element in ast.elements(pattern) if getattr(element, "labels", ())]
        absent = ast.Repetition(pattern.place, ast.Concatenation(pattern.place, tuple(labelled)), 0, 0)
        return _combined([found, [absent]], pattern.place)

    def _repetition(self, pattern: ast.Repetition, floors: Floors) -> list[ast.Pattern]:
        bodies, place = self._variants(pattern.body, floors), pattern.place
        if not bodies:
            return [] if pattern.least else [ast.Concatenation(place, ())]
        if len(bodies) == 1 or pattern.most == 0:
            return [replace(pattern, body=bodies[0])]
        own = max(pattern.least, 1)
        further = ast.Repetition(place, ast.Alternatives(place, tuple(bodies)), 0, pattern.most and pattern.most - own)
        found = _combined([*[bodies] * own, [further]], place)
        return found if pattern.least else [ast.Repetition(place, each, 0, 1) for each in found]

    def _sequence(self, parts: Sequence[ast.Pattern], floors: Floors, place: Place) -> list[ast.Pattern]:
        choices, at = [], 0
        while at < len(parts):
            part, end = parts[at], _partner(parts, at)
            if isinstance(part, ast.Tag) and part.any_depth:
                choices.append(self._phrase(part, parts[at + 1 : end] if end > at else None, floors))
            else:
                choices.append(self._variants(part, floors))
            at = end + 1
        return _combined(choices, place)

    def _phrase(self, tag: ast.Tag, inner: Sequence[ast.Pattern] | None, floors: Floors) -> list[ast.Pattern]:
        """A starred pair of tags with what lies between them, or a starred tag alone."""
        element, tags = self._element(tag), [tag]
        # Pairs for other attributes of the element that stand right inside this one speak of the same phrase.
        while inner:
            inner = _whole(inner[0].tag).parts if len(inner) == 1 and isinstance(inner[0], ast.Region) else inner
            other = inner[0]
            if not isinstance(other, ast.Tag) or not 0 < _partner(inner, 0) == len(inner) - 1:
                break
            if self._element(other) != element or other.name in (known.name for known in tags):
                break
            tags.append(other)
            inner = inner[1:-1]
        depths = takewhile(lambda depth: all(_at(t.name, depth) in self._regions for t in tags), count())
        found: list[ast.Pattern] = []
        for depth in list(depths)[0 if inner is None else floors.get(element, 0) :]:
            starts = [_tag_at(each, depth, paired=inner is not None) for each in tags]
            if inner is None:
                found += starts
                continue
            ends = [replace(start, closing=True, test=None) for start in starts]
            for middle in self._sequence(inner, {**floors, element: depth + 1}, tag.place):
                found.append(ast.Concatenation(tag.place, (*starts, middle, *ends)))
        return found

    def _element(self, tag: ast.Tag) -> str:
        """`np` for `np` and for `np_h`."""
        if tag.name not in self._regions:
            raise tag.place.error(unknown("s-attribute", tag.name, self._regions))
        owners = [name for name in self._regions if tag.name.startswith(name + "_")]
        return max(owners, key=len, default=tag.name)


def check_pairs(pattern: ast.Pattern) -> None:
    """A starred start tag and a later end tag that are not partners would silently belong to different phrases."""
    opened: set[str] = set()
    if sum(isinstance(element, ast.Tag) and element.any_depth for element in ast.elements(pattern)) > MAX_STARS:
        raise pattern.place.error(f"the query has more than {MAX_STARS} starred tags")

    def visit(node: ast.Pattern) -> None:
        parts = node.parts if isinstance(node, ast.Concatenation) else (node,)
        partnered = {n for at in range(len(parts)) if (end := _partner(parts, at)) > at for n in (at, end)}
        for n, part in enumerate(parts):
            if isinstance(part, ast.Repetition):
                visit(part.body)
            elif isinstance(part, ast.Alternatives | ast.Concatenation):
                for inner in part.parts if isinstance(part, ast.Alternatives) else (part,):
                    visit(inner)
            elif isinstance(part, ast.Tag) and n not in partnered:
                if part.closing and part.name + "*" * (not part.any_depth) in opened:
                    raise part.place.error(f"only one of the tags of {part.name} has a star; give it to both")
                if part.closing and part.any_depth and part.name + "*" in opened:
                    raise part.place.error(f"<{part.name}*> and </{part.name}*> must stand in the same parentheses")
                if not part.closing:
                    opened.add(part.name + "*" * part.any_depth)
                elif not part.any_depth:
                    opened.discard(part.name)
        if any(a < b < _partner(parts, a) < _partner(parts, b) for a, b in product(partnered, repeat=2)):
            raise node.place.error("starred tags cross; close the inner phrase first")

    if _has_star(pattern):
        visit(pattern)


def _partner(parts: Sequence[ast.Pattern], at: int) -> int:
    """Where the starred start tag at this place is closed; else the place itself."""
    start, depth = parts[at], 0
    if isinstance(start, ast.Tag) and start.any_depth and not start.closing:
        for n, part in enumerate(parts[at:], at):
            if isinstance(part, ast.Tag) and part.any_depth and part.name == start.name:
                depth += -1 if part.closing else 1
                if not depth:
                    return n
    return at


def _has_star(pattern: ast.Pattern) -> bool:
    return any(isinstance(element, ast.Tag) and element.any_depth for element in ast.elements(pattern))


def _whole(tag: ast.Tag) -> ast.Concatenation:
    tag, tokens = replace(tag, paired=True), ast.Repetition(tag.place, ast.TokenPattern(tag.place, None), 1, None)
    return ast.Concatenation(tag.place, (tag, tokens, replace(tag, closing=True, test=None)))


def _at(name: str, depth: int) -> str:
    return f"{name}{depth or ''}"


def _tag_at(tag: ast.Tag, depth: int, paired: bool) -> ast.Tag:
    name = _at(tag.name, depth)
    test = tag.test and replace(tag.test, left=ast.Attribute(tag.place, "_", name))
    return ast.Tag(tag.place, name, tag.closing, test, paired=paired)


def _regions(starts: Ints, ends: Ints) -> Regions:
    return Regions(starts.astype(np.int32), ends.astype(np.int32))


def _combined(choices: list[list[ast.Pattern]], place: Place) -> list[ast.Pattern]:
    if math.prod(map(len, choices)) > MAX_VARIANTS:
        raise place.error(f"the starred phrases can take their depths in over {MAX_VARIANTS} ways; drop some stars")
    return [ast.Concatenation(place, parts) for parts in product(*choices)]
