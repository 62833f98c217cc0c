"""Step two of matching: which of the candidates a matching strategy keeps."""

import numpy as np

from xmlcorpus.cqp.matcher import Candidates
from xmlcorpus.model.corpus import Bools, Ints


def first_of_runs(*keys: Ints) -> Bools:
    first = np.zeros(len(keys[0]), np.bool_)
    first[:1] = True
    for key in keys:
        first[1:] |= key[1:] != key[:-1]
    return first


def _pairs(high: Ints, low: Ints) -> Ints:
    return (high.astype(np.int64) << 32) + low


def _ascend(keys: Ints) -> bool:
    return bool((keys[1:] > keys[:-1]).all())


def winners(found: Candidates, longest: bool) -> Candidates:
    """One candidate for each start and first element."""
    if _ascend(searches := _pairs(found.firsts, found.starts)):
        return found
    found = found[np.lexsort((-found.ends if longest else found.ends, searches))]
    return found[first_of_runs(found.starts, found.firsts)]


def distinct(found: Candidates) -> Candidates:
    """In corpus order, the first candidate of each span."""
    if _ascend(found.starts) or _ascend(keys := _pairs(found.starts, found.ends)):
        return found
    order = np.argsort(keys, kind="stable")
    return found[order[first_of_runs(keys[order])]]


def chosen(found: Candidates, strategy: str) -> Candidates:
    """Of distinct candidates. The choice can be made in parts of the corpus first, and then again among the rest."""
    if strategy == "traditional" or (_ascend(found.ends) and _ascend(found.starts)):
        return found
    if strategy == "longest":
        found = found[first_of_runs(found.starts[::-1])[::-1]]
        return found[first_of_runs(np.maximum.accumulate(found.ends))]
    found = found[first_of_runs(found.starts)]
    if strategy == "shortest":
        return found[first_of_runs(np.minimum.accumulate(found.ends[::-1]))[::-1]]
    if (found.ends[1:] >= found.ends[:-1]).all():
        return found[first_of_runs(found.ends)]
    order = np.argsort(found.ends, kind="stable")
    kept = np.empty(len(found), np.bool_)
    kept[order] = first_of_runs(found.ends[order])
    return found[kept]


def undecided(stopped: Candidates, found: Candidates, strategy: str) -> Candidates:
    """Those of the stopped searches whose longer match, if there is one, the strategy could choose.

    `found` are the winners of all searches, empty ones included.
    """
    if strategy == "longest" or not len(stopped) or not len(found):
        return stopped
    searches, decided = _pairs(stopped.firsts, stopped.starts), np.sort(_pairs(found.firsts, found.starts))
    stopped = stopped[decided.take(np.searchsorted(decided, searches), mode="clip") != searches]
    found = distinct(found[found.ends >= found.starts])
    if strategy == "standard":
        return stopped[~np.isin(stopped.starts, found.starts, kind="table")]
    if strategy == "shortest" and len(found):
        earliest_ends = np.minimum.accumulate(found.ends[::-1])[::-1]
        later = np.searchsorted(found.starts, stopped.starts)
        return stopped[(later == len(found)) | (earliest_ends.take(later, mode="clip") > stopped.ends)]
    return stopped
