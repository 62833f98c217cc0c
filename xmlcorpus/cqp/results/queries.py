"""From a query to its result."""

from collections.abc import Callable, Iterator, Mapping

from xmlcorpus.cqp import syntax as ast
from xmlcorpus.cqp.results.result import ANCHORS, Result, disjoint
from xmlcorpus.cqp.search import Matches, search
from xmlcorpus.model.corpus import Corpus
from xmlcorpus.model.report import Progress, no_progress


def _matches(result: Result) -> Matches:
    starts, ends, targets, keywords = (result.positions(name).copy() for name in ANCHORS)
    return Matches(starts, ends, targets, keywords)


class NamedResults(Mapping[str, Matches]):
    """What `<<Name>>` can stand for. A result is fetched, and may turn out unusable, only if the query names it."""

    def __init__(self, names: list[str], fetch: Callable[[str], Result]) -> None:
        self._names, self._fetch = names, fetch

    def __getitem__(self, name: str) -> Matches:
        if name not in self._names:
            raise KeyError(name)
        return _matches(self._fetch(name))

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)


def answer(
    corpus: Corpus,
    query: ast.Query,
    strategy: str,
    hard_boundary: int,
    within: Result | None = None,
    named: NamedResults | None = None,
    progress: Progress = no_progress,
) -> tuple[Result, list[str]]:
    """The result, and warnings. `within` makes this a subquery."""
    ranges = None if within is None else _matches(within)
    found = search(corpus, query, strategy, hard_boundary, ranges=ranges, results=named, progress=progress)
    marks = {
        label for part in ast.elements(query.pattern) if isinstance(part, ast.TokenPattern) for label in part.labels
    }
    if query.keep_ranges and within is not None:
        marks = {name for name in ANCHORS if within.stored(name) is not None}
    result = Result(
        found.starts,
        found.ends,
        found.targets if "target" in marks else None,
        found.keywords if "keyword" in marks else None,
    )
    warnings = [found.warning(hard_boundary)] if found.unfinished else []
    warnings += _beyond_the_stars(corpus, query)
    if within is not None and (skipped := int((~disjoint(within)).sum())):
        warnings.append(f"as in CQP, a subquery skips the matches that overlap an earlier one: {skipped:,}")
    return result, warnings


def _beyond_the_stars(corpus: Corpus, query: ast.Query) -> list[str]:
    tags = (part.tag if isinstance(part, ast.Region) else part for part in ast.elements(query.pattern))
    starred = {tag.name + "_" for tag in tags if isinstance(tag, ast.Tag) and tag.any_depth}
    return [
        f"<{name}*> misses the regions that were too deep to be encoded: {count:,}; encode with more --depth"
        for name, count in corpus.dropped.items()
        if any(tag.startswith(name + "_") for tag in starred)
    ]
