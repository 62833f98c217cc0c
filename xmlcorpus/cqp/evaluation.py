"""From a query of any kind to its matches, with `cut`, `!` and `expand`."""

from collections import ChainMap
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from xmlcorpus.cqp import combinations, phrases, strategies
from xmlcorpus.cqp import syntax as ast
from xmlcorpus.cqp.excerpt import Lookup
from xmlcorpus.cqp.matcher import Candidates, same
from xmlcorpus.cqp.plan import MARKS, Plan
from xmlcorpus.cqp.scopes import Scopes, without_overlap
from xmlcorpus.cqp.search import Matches
from xmlcorpus.cqp.values import UNSET, Rows
from xmlcorpus.model.corpus import Corpus, Ints, Regions


def evaluate_query(
    corpus: Corpus,
    query: ast.Query,
    strategy: str,
    hard_boundary: int,
    activated: Matches | None,
    results: Mapping[str, Matches],
) -> Matches:
    ranges = None
    if activated is not None:
        ranges = strategies.distinct(_candidates(activated))
        ranges = ranges[without_overlap(ranges.starts, ranges.ends)]
    scopes = Scopes.of(corpus, query.within)
    reach = hard_boundary if not query.within else corpus.size if query.within.attribute else query.within.count
    if query.expand and query.expand.attribute:
        Rows(corpus, {}, 0).regions(query.expand.attribute, query.expand.place)
    if isinstance(query.pattern, ast.Meet | ast.Union | ast.Table):
        found, lost = _combination(corpus, query, scopes, reach, ranges)
    else:
        found, lost = _pattern(corpus, query, strategy, scopes, reach, ranges, results)
    if query.cut and query.cut <= len(found):
        found = found[np.arange(query.cut)]
        lost = lost[lost < found.starts[-1] + (strategy == "longest")]
    if query.keep_ranges and ranges is not None:
        numbers = Regions(ranges.starts, ranges.ends).around(found.starts)
        found = ranges[numbers[strategies.first_of_runs(numbers)]]
    if query.expand:
        found = strategies.distinct(_expanded(found, query.expand, query.expand_sides, corpus))
    targets, keywords = (found.labels.get(mark, same(UNSET, len(found))) for mark in MARKS)
    unfinished = np.count_nonzero(strategies.first_of_runs(np.sort(lost, kind="stable")))
    return Matches(found.starts, found.ends, targets, keywords, int(unfinished))


def _candidates(matches: Matches) -> Candidates:
    starts, ends = matches.starts.astype(np.int32), matches.ends.astype(np.int32)
    return Candidates(starts, ends, starts, {"target": matches.targets, "keyword": matches.keywords})


def _pattern(
    corpus: Corpus,
    query: ast.Query,
    strategy: str,
    scopes: Scopes,
    reach: int,
    ranges: Candidates | None,
    results: Mapping[str, Matches],
) -> tuple[Candidates, Ints]:
    """The matches, and the starts from which one may have been lost to the hard boundary."""
    names = {element.name for element in ast.elements(query.pattern) if isinstance(element, ast.Tag)}
    named = {name: strategies.distinct(_candidates(results[name])) for name in names if name in results}
    anchors = _anchors(corpus, ranges) if names.intersection(phrases.ANCHORS) else {}
    rewriter = phrases.Rewriter(corpus, anchors, {name: (each.starts, each.ends) for name, each in named.items()})
    phrases.check_pairs(query.pattern)
    variants = rewriter.variants(query.pattern)
    lookup = Lookup(replace(corpus, regions=ChainMap(rewriter.added, corpus.regions)))  # type: ignore[arg-type]
    if ranges is not None:
        scopes &= Scopes(ranges.starts, ranges.ends, ranges.ends)
    parts = [Plan(replace(query, pattern=pattern), lookup, strategy, reach).run(scopes) for pattern in variants]
    found = strategies.distinct(Candidates.join([found for found, _ in parts], firsts=False))
    return found, np.concatenate([lost.starts for _, lost in parts])


def _anchors(corpus: Corpus, ranges: Candidates | None) -> dict[str, phrases.Spans]:
    """Without an activated result, the corpus is one range."""
    whole = Scopes.of(corpus, None)
    starts, ends = (whole.firsts, whole.lasts) if ranges is None else (ranges.starts, ranges.ends)
    anchors = {"match": (starts, ends), "matchend": (ends, ends)}
    for mark, positions in ({} if ranges is None else ranges.labels).items():
        if (positions >= 0).any() or not len(positions):
            inside = positions[(starts <= positions) & (positions <= ends)]
            anchors[mark] = (inside, inside)
    return anchors


def _combination(
    corpus: Corpus, query: ast.Query, scopes: Scopes, reach: int, ranges: Candidates | None
) -> tuple[Candidates, Ints]:
    """As in CQP, a subquery confines each token to the ranges, but not all of them to the same one."""
    lookup = Lookup(corpus)

    def find(token: ast.TokenPattern) -> Ints:
        found = lookup.positions(token.condition)
        return found if ranges is None else found[Regions(ranges.starts, ranges.ends).around(found) >= 0]

    if not isinstance(query.pattern, ast.Table):
        positions = combinations.meet_or_union(query.pattern, corpus, find)
        return Candidates(positions, positions.copy(), positions, {}), positions[:0]
    starts, ends = combinations.table(query.pattern, find)
    in_scope = ends <= scopes.limits_of(starts, reach)
    found = Candidates(starts, ends, starts, {})[in_scope]
    return found[strategies.first_of_runs(found.ends)], starts[:0] if query.within else starts[~in_scope]


def _expanded(found: Candidates, scope: ast.Scope, sides: tuple[str, ...], corpus: Corpus) -> Candidates:
    starts: Ints = np.maximum(found.starts.astype(np.int64) - scope.count, 0).astype(np.int32)
    ends: Ints = np.minimum(found.ends.astype(np.int64) + scope.count, corpus.size - 1).astype(np.int32)
    if scope.attribute is not None:
        regions = Rows(corpus, {}, 0).regions(scope.attribute, scope.place)
        if not len(regions):
            return found
        first, last, further = regions.around(found.starts), regions.around(found.ends), np.int64(scope.count - 1)
        starts = np.where(first >= 0, regions.starts[np.maximum(first - further, 0)], found.starts)
        ends = np.where(last >= 0, regions.ends[np.minimum(last + further, len(regions) - 1)], found.ends)
    starts, ends = starts if "left" in sides else found.starts, ends if "right" in sides else found.ends
    return Candidates(starts, ends, found.firsts, found.labels)
