"""A whole query on a whole corpus, or on the ranges of an earlier result."""

from collections.abc import Mapping
from dataclasses import dataclass

from xmlcorpus.cqp import syntax as ast
from xmlcorpus.model.corpus import Corpus, Ints
from xmlcorpus.model.report import Progress, no_progress
from xmlcorpus.model.watch import watched

HARD_BOUNDARY = 500


@dataclass
class Matches:
    """Ordered by start and end. Both ends are inclusive; an unset target or keyword is -1.

    The arrays may be read-only.
    """

    starts: Ints
    ends: Ints
    targets: Ints
    keywords: Ints
    unfinished: int = 0
    """From how many starts a match may have been lost to the hard boundary. If it is 0, none was."""

    def __len__(self) -> int:
        return len(self.starts)

    def warning(self, hard_boundary: int) -> str:
        return (
            f"matches of more than {hard_boundary + 1} tokens may be missing (searches given up: {self.unfinished:,}); "
            "say how far to search, as in 'within s' or 'within text'"
        )


def search(
    corpus: Corpus,
    query: ast.Query,
    strategy: str = "standard",
    hard_boundary: int = HARD_BOUNDARY,
    *,
    ranges: Matches | None = None,
    results: Mapping[str, Matches] | None = None,
    progress: Progress = no_progress,
) -> Matches:
    """`strategy` holds unless the query names one, `hard_boundary` unless it has a `within`.

    `ranges`, in corpus order, makes this a subquery. `results` are what `<<Name>>` can name besides s-attributes.
    `progress` is called on the caller's thread several times a second; what it raises ends the search.
    """
    # Imported here, so that a session starts, and reports a mistyped query, without waiting for the compiler.
    from xmlcorpus.cqp.evaluation import evaluate_query

    with watched(progress):
        return evaluate_query(corpus, query, query.strategy or strategy, hard_boundary, ranges, results or {})
