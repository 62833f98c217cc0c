"""`parse` and `tag`: inputs to slices, slices through the workers, results to one file."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import IO

from xmlcorpus.chunker.grammar import load_grammar
from xmlcorpus.chunker.names import Name
from xmlcorpus.formats import vrtwriter, xmlwriter
from xmlcorpus.formats.inputs import Inputs
from xmlcorpus.formats.streams import PathArg, open_output
from xmlcorpus.model.errors import UsageError
from xmlcorpus.model.report import Progress, Report, no_progress
from xmlcorpus.model.slices import Slice, cut
from xmlcorpus.pipeline.analysis import BASIC_COLUMNS, Analyser, Job, Tagged
from xmlcorpus.pipeline.source import Paths, Source
from xmlcorpus.pipeline.workers import Workers, job_count

SLICE_TOKENS = 50_000


def parse(
    inputs: Paths,
    output: PathArg,
    *,
    format: str | None = None,
    columns: Sequence[str] | None = None,
    encoding: str | None = None,
    skip_bad: bool = False,
    grammar: PathArg | None = None,
    lists: PathArg | None = None,
    model: PathArg | None = None,
    clauses: bool = True,
    trust_morphology: bool = False,
    trace: bool = False,
    jobs: int | None = None,
    progress: Progress = no_progress,
) -> Report:
    """Parse files, or the files of folders, into one file of nested XML.

    `format`, `columns` and `encoding` are detected unless given. `grammar` is a folder that replaces the German
    grammar, and `lists` one whose word lists are added to the grammar's. With a `model` from `train_model`, that
    finds the phrases, and the grammar only the verb complexes and clauses. With `trust_morphology` the morphology of
    the input narrows the readings. With `trace` each phrase names the rules that built it. `jobs` is the number of
    processes, by default one for each core; the output does not depend on it.
    """
    source = Source.of(inputs, output, format, columns, encoding, skip_bad)
    return parse_source(source, output, grammar, lists, clauses, trust_morphology, trace, jobs, progress, model)


def parse_source(
    source: Source,
    output: PathArg,
    grammar: PathArg | None,
    lists: PathArg | None,
    clauses: bool,
    trust: bool,
    trace: bool,
    jobs: int | None,
    progress: Progress,
    model: PathArg | None = None,
) -> Report:
    report, count = Report(), job_count(jobs)
    if model is not None and str(model) != "-" and os.path.realpath(model) == os.path.realpath(output):
        raise UsageError("is both model and output; name another output", model)
    analyser = Analyser(load_grammar(grammar, lists), clauses=clauses, trace=trace, trust=trust, model=model)
    with source.open(report) as opened, open_output(output) as stream:
        names = source.output_columns(opened, classes=False)
        stream.write(xmlwriter.header(names, {"agr", *opened.sets}))
        _run(opened, names, analyser, Analyser.to_xml, count, stream, report, progress)
        stream.write(xmlwriter.FOOTER)
    return report


def tag(
    inputs: Paths,
    output: PathArg,
    *,
    format: str | None = None,
    columns: Sequence[str] | None = None,
    encoding: str | None = None,
    skip_bad: bool = False,
    grammar: PathArg | None = None,
    lists: PathArg | None = None,
    classes: bool = False,
    trust_morphology: bool = False,
    jobs: int | None = None,
    progress: Progress = no_progress,
) -> Report:
    """Write a vertical file of words, tags, lemmas and readings, followed by any further columns of the input.

    With `classes`, plain text gets a column with the class of each token. The other options are those of `parse`.
    """
    source, report, count = Source.of(inputs, output, format, columns, encoding, skip_bad), Report(), job_count(jobs)
    analyser = Analyser(load_grammar(grammar, lists), trust=trust_morphology)
    with source.open(report) as opened, open_output(output) as stream:
        names = source.output_columns(opened, classes)
        stream.write(vrtwriter.header(names, {"agr", *opened.sets}))
        _run(opened, names, analyser, Analyser.to_vrt, count, stream, report, progress)
    return report


def _run(
    source: Inputs,
    columns: list[str],
    analyser: Analyser,
    finish: Callable[[Analyser, Job], tuple[bytes, Report]],
    count: int,
    stream: IO[bytes],
    report: Report,
    progress: Progress,
) -> None:
    analyser.cascade.check(columns[len(BASIC_COLUMNS) :])
    slices = cut(source.events(progress), columns, SLICE_TOKENS)
    # No more processes than slices.
    first = list(islice(slices, count))
    report.tokens = report.sentences = 0
    with Workers(analyser, len(first)) as workers:
        for job, (data, notes) in workers.map(finish, _jobs(workers.map(Analyser.tag, chain(first, slices)))):
            stream.write(data)
            report.add_notes(job.tagged.report)
            report.add_notes(notes)
            report.tokens += len(job.part)
            report.sentences += len(job.part.sentences)


def _jobs(tagged_slices: Iterable[tuple[Slice, Tagged]]) -> Iterator[Job]:
    """Carry the names of a text from each slice to the next."""
    earlier: dict[Name, str] = {}
    for part, tagged in tagged_slices:
        job = Job(part, tagged, earlier)
        earlier = job.names().of_text(int(part.texts().max(initial=0)))
        yield job
