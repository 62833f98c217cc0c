"""Write-back: a result becomes an s-attribute of its corpus."""

from collections.abc import Mapping

import numpy as np

from xmlcorpus.cqp.results.fields import Cells, Field, cell_batches
from xmlcorpus.cqp.results.result import ANCHORS, Result, disjoint, maximal
from xmlcorpus.cqp.results.saved import fingerprint
from xmlcorpus.cwb.reader import open_corpus
from xmlcorpus.cwb.registry import Folders, registry_files
from xmlcorpus.cwb.writeback import write_back
from xmlcorpus.model.corpus import Column, Corpus, Lexicon
from xmlcorpus.model.errors import DataError
from xmlcorpus.model.report import Report


def store(
    result: Result,
    corpus: Corpus,
    registry: Folders,
    name: str,
    values: Mapping[str, Field | str],
    *,
    drop_overlaps: bool,
    overwrite: bool,
) -> Report:
    """A value is a field, or a string that all regions share. The report counts the matches that were dropped."""
    if name in ANCHORS:
        raise DataError(f"<{name}> has a meaning of its own in queries; choose another name")
    if fingerprint(open_corpus(corpus.name, registry)) != fingerprint(corpus):
        raise DataError(f"{corpus.name} has been encoded anew since it was opened; open it again and repeat the query")
    report = Report()
    for choose, what in ((maximal, "lie inside another"), (disjoint, "overlap an earlier one")):
        kept = choose(result)
        if lost := int((~kept).sum()):
            example = f"{result.starts[kept.argmin()]}-{result.ends[kept.argmin()]}"
            if not drop_overlaps:
                raise DataError(
                    f"regions cannot overlap, but {lost:,} of the matches {what} (first: {example}); "
                    "narrow the query, or drop overlaps"
                )
            report.note(f"matches not stored in {name} because they {what}", lost, example)
        result = result.only(kept)
    columns = {key: _column(result, corpus, value) for key, value in values.items()}
    path = registry_files(registry)[corpus.name.lower()]
    write_back(path, name, result.starts, result.ends, columns, overwrite=overwrite)
    report.tokens = int((result.ends - result.starts + 1).sum())
    return report


def _column(result: Result, corpus: Corpus, value: Field | str) -> Column:
    if isinstance(value, str):
        return Column(Lexicon([value] if len(result) else []), np.zeros(len(result), np.int32))
    batches = cell_batches([Cells(corpus, result, value, result.rows())])
    return Column.of(text for (texts,) in batches for text in texts)
