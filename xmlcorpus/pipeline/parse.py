"""`parse` and `tag`: inputs to slices, slices through the workers, results to one file."""

import os
import pickle
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from itertools import chain, islice
from typing import NamedTuple

from xmlcorpus.chunker.grammar import load_grammar
from xmlcorpus.formats import vrtwriter, xmlwriter
from xmlcorpus.formats.streams import Draft, PathArg, compressed, compression, drafted, is_pipe, open_output
from xmlcorpus.model.document import Event
from xmlcorpus.model.errors import UsageError
from xmlcorpus.model.report import Progress, Report, no_progress
from xmlcorpus.model.slices import cut
from xmlcorpus.pipeline import memory
from xmlcorpus.pipeline.analysis import BASIC_COLUMNS, Analyser, Job
from xmlcorpus.pipeline.calls import packed
from xmlcorpus.pipeline.checkpoints import Finished, Sink, checkpoints, streamed
from xmlcorpus.pipeline.processes import FORKS
from xmlcorpus.pipeline.recipe import Recipe
from xmlcorpus.pipeline.relay import Finish, KnownNames, Parcel, relay
from xmlcorpus.pipeline.source import Paths, Source
from xmlcorpus.pipeline.workers import Workers, job_count

SLICE_TOKENS = 50_000
_SAMPLE_EVENTS = 100
_MOST_SLICES_AHEAD = 4


class Run(NamedTuple):
    """How a job is carried out. The output depends on none of it."""

    jobs: int | None
    scheduler: str | None
    resume: bool
    progress: Progress


class _Form(NamedTuple):
    header: Callable[[list[str], set[str]], bytes]
    finish: Finish
    footer: bytes
    classes: bool = False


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
    scheduler: str | None = None,
    resume: bool = False,
    progress: Progress = no_progress,
) -> Report:
    """Parse files, or the files of folders, into one file of nested XML.

    `format`, `columns` and `encoding` are detected unless given. `grammar` is a folder that replaces the German
    grammar, and `lists` one whose word lists are added to the grammar's. With a `model` from `train_model`, that
    finds the phrases, and the grammar only the verb complexes and clauses. With `trust_morphology` the morphology of
    the input narrows the readings. With `trace` each phrase names the rules that built it. `jobs` is the number of
    processes, by default one for each core; with the address of a Dask `scheduler`, its workers do the work instead.
    With `resume`, a run that was cut short goes on from its finished slices. The output depends on none of these three.
    """
    source = Source.of(inputs, output, format, columns, encoding, skip_bad)
    recipe = Recipe(grammar, lists, model, clauses, trust_morphology, trace)
    return parse_source(source, recipe, Run(jobs, scheduler, resume, progress))


def parse_source(source: Source, recipe: Recipe, run: Run, draft: Draft | None = None) -> Report:
    """With a `draft`, the XML is written there and stays there, and not in the source's output."""
    model = recipe.model
    if model is not None and str(model) != "-" and os.path.realpath(model) == os.path.realpath(source.output):
        raise UsageError("is both model and output; name another output", model)
    return _write(source, recipe, _Form(xmlwriter.header, Analyser.to_xml, xmlwriter.FOOTER), run, draft)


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
    scheduler: str | None = None,
    resume: bool = False,
    progress: Progress = no_progress,
) -> Report:
    """Write a vertical file of words, tags, lemmas and readings, followed by any further columns of the input.

    With `classes`, plain text gets a column with the class of each token. The other options are those of `parse`.
    """
    source = Source.of(inputs, output, format, columns, encoding, skip_bad)
    recipe, form = (
        Recipe(grammar, lists, trust=trust_morphology),
        _Form(vrtwriter.header, Analyser.to_vrt, b"", classes),
    )
    return _write(source, recipe, form, Run(jobs, scheduler, resume, progress))


@memory.seldom()
def _write(source: Source, recipe: Recipe, form: _Form, run: Run, draft: Draft | None = None) -> Report:
    output, report, run = source.output, Report(), run._replace(jobs=job_count(run.jobs))
    piped, suffix = (False, "") if draft else (is_pipe(output), compression(output))
    if piped and run.resume:
        raise UsageError("--resume needs a file to go on with, not a pipe or standard output; name one with -o")
    grammar = load_grammar(recipe.grammar, recipe.lists)
    analyser = Analyser(grammar, clauses=recipe.clauses, trace=recipe.trace, trust=recipe.trust, model=recipe.model)
    with source.open(report) as opened, ExitStack() as stack:
        columns = source.output_columns(opened, form.classes)
        header = form.header(columns, {"agr", *opened.sets})
        sink: Sink
        if piped:
            sink = stack.enter_context(streamed(stack.enter_context(open_output(output)), header, form.footer))
        else:
            digests = recipe.digests() | {"other columns, or another command": ascii((header, suffix))}
            ends = compressed(header, suffix), form.footer and compressed(form.footer, suffix)
            draft = draft or stack.enter_context(drafted(output))
            sink = stack.enter_context(checkpoints(draft, output, digests, *ends, run.resume))
        # The reader is ahead of the workers by a distance that depends on their number, so its notes stay apart.
        total = _fill(sink, opened.events(run.progress), columns, analyser, form.finish, suffix, run)
    report.add_notes(total)
    report.tokens, report.sentences = total.tokens, total.sentences
    return report


def _fill(
    sink: Sink, events: Iterator[Event], columns: list[str], analyser: Analyser, finish: Finish, suffix: str, run: Run
) -> Report:
    """Pass over the slices that the sink has already, and add the others to it."""
    total = Report()

    def count(finished: Finished) -> None:
        total.add_notes(finished.report)
        total.tokens += finished.report.tokens
        total.sentences += finished.report.sentences

    forks = FORKS and run.scheduler is None
    # An analyser that is to be pickled must have done no work.
    own: Analyser = analyser if forks else pickle.loads(packed(analyser))
    own.cascade.check(columns[len(BASIC_COLUMNS) :])
    del own
    sample, names = list(islice(events, _SAMPLE_EVENTS)), KnownNames()
    parcels = map(Parcel, cut(chain(sample, events), columns, SLICE_TOKENS))
    for parcel in parcels:
        if (finished := sink.finished(parcel.digest)) is None:
            break
        names.take(finished.handed_on)
        count(finished)
    else:
        return total
    # A small input gets no more processes than it has slices.
    jobs = 1 if run.scheduler else job_count(run.jobs)
    ahead = min(max(jobs, 2), _MOST_SLICES_AHEAD)
    first = deque([parcel, *islice(parcels, ahead - 1)])
    jobs = jobs if len(first) == ahead else len(first)
    if forks and len(first) > 1:
        # The workers inherit the compiled code and the tables that this loads.
        part = next(cut(sample, columns, SLICE_TOKENS))
        finish(analyser, Job(part, analyser.tag(part), {}))
    with Workers(analyser, jobs, run.scheduler) as workers:
        waiting = (first.popleft() for _ in range(len(first)))
        for data, finished in relay(workers, chain(waiting, parcels), names, finish, suffix):
            sink.add(data, finished)
            count(finished)
    return total
