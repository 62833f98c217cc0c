"""The inputs of `parse`, `tag` and `build`."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from xmlcorpus.formats.inputs import Inputs
from xmlcorpus.formats.streams import PathArg
from xmlcorpus.lexical.tokenizer import tokenize
from xmlcorpus.model.errors import UsageError
from xmlcorpus.model.report import Report
from xmlcorpus.pipeline.analysis import BASIC_COLUMNS
from xmlcorpus.pipeline.corpora import corpus_reader

Paths = PathArg | Iterable[PathArg]


@dataclass(frozen=True)
class Source:
    """The inputs of a job, and what the user has said about them."""

    paths: list[PathArg]
    output: PathArg
    format: str | None
    columns: Sequence[str] | None
    encoding: str | None
    skip_bad: bool = False

    @classmethod
    def of(
        cls,
        inputs: Paths,
        output: PathArg,
        format: str | None,
        columns: Sequence[str] | None,
        encoding: str | None,
        skip_bad: bool = False,
    ) -> "Source":
        paths: list[PathArg] = [inputs] if isinstance(inputs, str | os.PathLike) else list(inputs)
        for path in paths:
            if str(path) != "-" and os.path.realpath(path) == os.path.realpath(output):
                raise UsageError("is both input and output; name another output", path)
        return cls(paths, output, format, columns, encoding, skip_bad)

    def open(self, report: Report) -> Inputs:
        return Inputs(
            self.paths,
            tokenize,
            report,
            format=self.format,
            columns=self.columns,
            encoding=self.encoding,
            skip_bad=self.skip_bad,
            output=self.output,
            open_corpus=corpus_reader,
        )

    def output_columns(self, opened: Inputs, classes: bool) -> list[str]:
        hidden = () if classes or "class" in (self.columns or ()) else ("class",)
        return [*BASIC_COLUMNS, *(name for name in opened.columns if name not in (*BASIC_COLUMNS, *hidden))]
