"""Count what extractors find, and write it as tables or as the evidence behind them."""

import json
import sqlite3
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from xmlcorpus.extract.extractor import Extractor, Instance, builtin_names
from xmlcorpus.extract.scores import example_penalty, log_likelihood
from xmlcorpus.extract.tsv import write_tsv
from xmlcorpus.formats.streams import PathArg, open_output
from xmlcorpus.formats.xmlstream import Slice, read_sentences, refuse_overwriting
from xmlcorpus.model.errors import DataError, UsageError
from xmlcorpus.model.report import Progress, Report, no_progress
from xmlcorpus.transform.functions import column, words

Cells = tuple[str, ...]
Row = tuple[str | int | float, ...]


def extract_table(
    extractor: PathArg,
    source: PathArg,
    output: PathArg,
    *,
    min_count: int = 1,
    evidence: bool = False,
    progress: Progress = no_progress,
) -> Report:
    """Run a built-in extractor, or one in a file, on the XML in `source`, and write its table as TSV.

    Rows seen fewer than `min_count` times are left out. With `evidence`, each row is replaced by its instances.
    """
    if min_count < 1:
        raise UsageError(f"the least count is {min_count}; give 1 or more")
    table = _Table(Extractor(extractor))
    for file in (source, table.extractor.path):
        refuse_overwriting(file, output)
    report = Report()
    with open_output(output) as stream:
        sentences = read_sentences(source, report=report, progress=progress, stage="extracting")
        if evidence:
            write_tsv(stream, _evidence(table, sentences, min_count), report)
        else:
            for piece in sentences:
                table.add(piece)
            write_tsv(stream, table.rows(min_count), report)
    return report


def write_tables(source: PathArg, folder: Path, *, progress: Progress = no_progress) -> Report:
    """Write `NAME.tsv` for every built-in extractor into a folder that is being staged, reading the XML once."""
    tables = {name: _Table(Extractor(name)) for name in builtin_names()}
    report = Report()
    for piece in read_sentences(source, report=report, progress=progress, stage="extracting"):
        for table in tables.values():
            table.add(piece)
    for name, table in tables.items():
        with open_output(folder / f"{name}.tsv") as stream:
            write_tsv(stream, table.rows(1), report)
    return report


@dataclass(slots=True)
class _Tally:
    count: int
    penalty: int
    example: str
    sentence: str


class _Table:
    def __init__(self, extractor: Extractor) -> None:
        self.extractor = extractor
        self._tallies: dict[Cells, _Tally] = {}

    def add(self, piece: Slice) -> list[Instance]:
        """Count the instances of one sentence, and return them."""
        instances = list(self.extractor.instances(piece.sentences[0]))
        if instances:
            penalty, example = example_penalty(piece.sentences[0]), words(piece.sentences)
            for instance in instances:
                tally = self._tallies.setdefault(instance.cells, _Tally(0, penalty, example, piece.label()))
                tally.count += 1
                if penalty < tally.penalty:
                    tally.penalty, tally.example, tally.sentence = penalty, example, piece.label()
        return instances

    def ranked(self, min_count: int) -> list[tuple[Cells, float]]:
        """The rows with their scores, best first. Rare rows count towards the scores even if they are left out."""
        heads: Counter[str] = Counter()
        rests: Counter[Cells] = Counter()
        for cells, tally in self._tallies.items():
            heads[cells[0]] += tally.count
            rests[cells[1:]] += tally.count
        total, is_scored = heads.total(), self.extractor.is_scored
        scored = [
            (
                cells,
                round(log_likelihood(tally.count, heads[cells[0]], rests[cells[1:]], total), 2) if is_scored else 0.0,
            )
            for cells, tally in self._tallies.items()
            if tally.count >= min_count
        ]
        return sorted(scored, key=lambda row: (-row[1], -self._tallies[row[0]].count, row[0]))

    def rows(self, min_count: int) -> Iterator[Row]:
        is_scored = self.extractor.is_scored
        yield (*self.extractor.columns, "count", *["score"] * is_scored, "example", "sentence")
        for cells, score in self.ranked(min_count):
            tally = self._tallies[cells]
            yield (*cells, tally.count, *[score] * is_scored, tally.example, tally.sentence)


def _evidence(table: _Table, sentences: Iterator[Slice], min_count: int) -> Iterator[Row]:
    """The instances in the order of the table, and then of the corpus. They wait on disk, in a nameless database."""
    try:
        with closing(sqlite3.connect("")) as store:
            store.execute("CREATE TABLE instance (cells, pattern, match, example, sentence)")
            for piece in sentences:
                if instances := table.add(piece):
                    cited = (words(piece.sentences), piece.label())
                    lines = [(json.dumps(one.cells), one.pattern, _match(one, piece), *cited) for one in instances]
                    store.executemany("INSERT INTO instance VALUES (?, ?, ?, ?, ?)", lines)
            store.execute("CREATE INDEX by_cells ON instance (cells)")
            yield (*table.extractor.columns, "pattern", "match", "example", "sentence")
            for cells, _ in table.ranked(min_count):
                query = "SELECT pattern, match, example, sentence FROM instance WHERE cells = ? ORDER BY rowid"
                yield from ((*cells, *line) for line in store.execute(query, (json.dumps(cells),)))
    except sqlite3.OperationalError as error:
        raise DataError(f"the evidence cannot be stored: {error}; set TMPDIR to a folder with room") from None


def _match(instance: Instance, piece: Slice) -> str:
    """The words from the first element of an instance to its last."""
    inside = {token for node in instance.nodes for token in node.iter("t")}
    tokens = list(piece.sentences[0].iter("t"))
    places = [place for place, token in enumerate(tokens) if token in inside]
    return " ".join(column(token, 0) for token in tokens[places[0] : places[-1] + 1]) if places else ""
