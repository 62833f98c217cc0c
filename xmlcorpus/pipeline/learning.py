"""The jobs of the statistical chunker: `maxent train`, `evaluate` and `annotate`."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import IO

from xmlcorpus.formats.decoding import read_blocks
from xmlcorpus.formats.reader import clean
from xmlcorpus.formats.streams import PathArg, open_input, open_output
from xmlcorpus.formats.trees.common import Origin
from xmlcorpus.formats.trees.export import COMMENT
from xmlcorpus.formats.trees.reading import read_trees
from xmlcorpus.formats.trees.writing import write_trees
from xmlcorpus.maxent.annotation import Marked, Proposal, proposals, read_marked
from xmlcorpus.maxent.chunks import ANNOTATION, CHUNKING, MODES, PARSING
from xmlcorpus.maxent.evaluation import Evaluation, Experiment, ModeResult
from xmlcorpus.maxent.markov import EXTENDED
from xmlcorpus.maxent.measures import Count, expressible
from xmlcorpus.maxent.modelfile import Model, read_model, write_model
from xmlcorpus.maxent.plot import svg_of
from xmlcorpus.maxent.scheme import Scheme
from xmlcorpus.maxent.training import LBFGS, Method, train
from xmlcorpus.maxent.treebank import treebank_of
from xmlcorpus.model.errors import DataError, UsageError, unknown
from xmlcorpus.model.report import Progress, Report, no_progress
from xmlcorpus.model.trees import Header, Tree
from xmlcorpus.pipeline.workers import Workers, job_count

Paths = PathArg | Iterable[PathArg]
PAPER_MODES = (ANNOTATION, CHUNKING)
PROPOSAL_FORMATS = ("brackets", "export")
_SENTENCES_AT_ONCE = 2_000


@dataclass
class TrainingReport(Report):
    expressible: dict[str, Count] = field(default_factory=dict)
    """By mode, the treebank's phrases (`total`) and those that structural tags can express (`correct`)."""


def train_model(
    inputs: Paths,
    output: PathArg,
    *,
    format: str | None = None,
    encoding: str | None = None,
    categories: Mapping[str, str] | None = None,
    tags: Mapping[str, str] | None = None,
    sentences: int | None = None,
    estimator: str = LBFGS,
    patterns: str | None = None,
    iterations: int | None = None,
    variance: float | None = None,
    progress: Progress = no_progress,
) -> TrainingReport:
    """Learn from treebanks, and write one model for `parse(model=)` and `annotate_phrases`.

    `categories` gives further labels their kind, as `{"NG": "np"}`, and `tags` further tags their STTS tag. Only the
    first `sentences` are read. `estimator` is `lbfgs`, `iis` or `interpolation`, `patterns` is `extended` or `paper`,
    and `variance` is that of the prior.
    """
    method, scheme = Method(estimator, patterns, iterations, variance), Scheme(categories or {}, tags or {})
    paths, report = _paths(inputs, output), TrainingReport()
    with open_output(output) as stream:
        trees = read_trees(paths, report, format=format, encoding=encoding, progress=progress, skip=output)
        treebank = treebank_of(_first(trees, sentences), scheme, (ANNOTATION, PARSING), paths[0], report)
        if treebank.unfit:
            report.note("treebanks that give a model for 'maxent annotate' only", example=treebank.unfit)
            del treebank.samples[PARSING]
        modes = {}
        for mode, sample in treebank.samples.items():
            report.expressible[mode] = expressible(sample, method.form == EXTENDED)
            modes[mode], sample.keys = train(sample, method, progress), None
        origin: dict[str, str | int] = {"method": method.name, "sentences": report.sentences, "tokens": report.tokens}
        origin["unfit"] = treebank.unfit
        write_model(Model(scheme, modes, origin), stream)
    return report


def evaluate_model(
    inputs: Paths,
    *,
    modes: Sequence[str] = PAPER_MODES,
    folds: int = 10,
    curve: PathArg | None = None,
    format: str | None = None,
    encoding: str | None = None,
    categories: Mapping[str, str] | None = None,
    tags: Mapping[str, str] | None = None,
    sentences: int | None = None,
    estimator: str = LBFGS,
    patterns: str | None = None,
    iterations: int | None = None,
    variance: float | None = None,
    jobs: int | None = None,
    progress: Progress = no_progress,
) -> Evaluation:
    """Cross-validate on treebanks, in any of the `modes` `annotation`, `chunking` and `parsing`.

    With `curve`, the estimators are also compared on smaller training parts, and the plot is written to that file as
    SVG. The other options are those of `train_model`; the result does not depend on `jobs`.
    """
    method, scheme = Method(estimator, patterns, iterations, variance), Scheme(categories or {}, tags or {})
    modes = [modes] if isinstance(modes, str) else list(dict.fromkeys(modes))
    for mode in modes or [""]:
        if mode not in MODES:
            raise UsageError(unknown("mode", mode, MODES))
    if folds < 2:
        raise UsageError(f"the number of folds must be 2 or more, not {folds}")
    paths, report, count = _paths(inputs, curve), Report(), job_count(jobs)
    with nullcontext() if curve is None else open_output(curve) as plot:
        trees = read_trees(paths, report, format=format, encoding=encoding, progress=progress, skip=curve)
        treebank = treebank_of(_first(trees, sentences), scheme, modes, paths[0], report)
        if set(modes) != {ANNOTATION} and treebank.unfit:
            raise DataError(f"can be evaluated only with --mode annotation, since {treebank.unfit}", paths[0])
        if report.sentences < folds:
            raise DataError(f"has {report.sentences} sentence(s), too few for {folds} folds; see --folds", paths[0])
        experiment = Experiment(treebank.samples, report.sentences, folds)
        trials, results = experiment.trials(method, curve is not None), []
        with Workers(experiment, min(count, len(trials))) as workers:
            for trial, (counts, notes) in workers.map(Experiment.run, trials):
                results.append((trial, counts))
                if trial.method == method and not trial.halvings:
                    what = f"tokens whose tag the training part lacks, read as a similar one ({trial.mode})"
                    report.note(what, notes.counts.total())
                progress("Cross-validating", len(results), len(trials))
        evaluation = Evaluation(method.name, folds, {}, report)
        for mode, points in experiment.points(results).items():
            share = expressible(treebank.samples[mode], method.form == EXTENDED)
            evaluation.modes[mode] = ModeResult(points[-1].measures, share, points if plot else [])
        if plot:
            plot.write(svg_of(evaluation))
    return evaluation


def annotate_phrases(
    source: PathArg,
    output: PathArg,
    *,
    model: PathArg,
    format: str = "brackets",
    encoding: str | None = None,
    progress: Progress = no_progress,
) -> Report:
    """Propose the structure inside the phrases that are marked in a file, as `brackets` or in the `export` format.

    The file has a sentence on each line, blanks between its tokens, and `[` and `]` around each phrase. A token is a
    word, or `word/TAG`.
    """
    if format not in PROPOSAL_FORMATS:
        raise UsageError(unknown("format", format, PROPOSAL_FORMATS))
    _paths([source, model], output)
    learnt, report = read_model(model), Report()

    def found() -> Iterator[Proposal]:
        marked = _marked(source, encoding, learnt, report, progress)
        while batch := list(islice(marked, _SENTENCES_AT_ONCE)):
            report.sentences += len(batch)
            report.tokens += sum(len(sentence.words) for sentence in batch)
            yield from proposals(batch, learnt, report)

    with open_output(output) as stream:
        (_write_brackets if format == "brackets" else _write_export)(found(), stream, report)
    return report


def _marked(path: PathArg, encoding: str | None, model: Model, report: Report, progress: Progress) -> Iterator[Marked]:
    with open_input(path) as source:
        empty = True
        for first, block in read_blocks(source, encoding, report, or_latin=True):
            for line, text in enumerate(clean(block, first, Origin(source.name, report)).split("\n"), first):
                if text.strip():
                    empty = False
                    yield read_marked(text, source.name, line, model, report)
            progress("Annotating", source.done, source.size)
        if empty:
            raise DataError("is empty; give a sentence a line, with [ and ] around each phrase", source.name)


def _write_brackets(found: Iterable[Proposal], stream: IO[bytes], report: Report) -> None:
    header = Header("penn")
    for proposal in found:
        # Brackets know a tree by its place, and each is written on its own.
        tree, shape = replace(proposal.tree, header=header, id="1"), proposal.tree.shape()
        for node, probability in proposal.probabilities.items():
            words = " ".join(tree.words()[shape.first[node] : shape.last[node] + 1])
            stream.write(f"%% p={probability:.3f} {words}\n".encode())
        write_trees([tree], stream, "brackets", report)


def _write_export(found: Iterable[Proposal], stream: IO[bytes], report: Report) -> None:
    header = Header("export")

    def commented(proposal: Proposal) -> Tree:
        for node, probability in proposal.probabilities.items():
            proposal.tree.nodes[node].attributes[COMMENT] = f"p={probability:.3f}"
        return replace(proposal.tree, header=header, attributes={"editor": "0", "date": "0", "origin": "0"})

    write_trees(map(commented, found), stream, "export", report)


def _first(trees: Iterator[Tree], count: int | None) -> Iterator[Tree]:
    if count is not None and count < 1:
        raise UsageError(f"the number of sentences must be 1 or more, not {count}")
    return islice(trees, count)


def _paths(inputs: Paths, output: PathArg | None) -> list[PathArg]:
    paths: list[PathArg] = [inputs] if isinstance(inputs, str | os.PathLike) else list(inputs)
    if not paths:
        raise UsageError("no input is named; give a file, a folder, or - for standard input")
    for path in paths:
        if output is not None and str(path) != "-" and os.path.realpath(path) == os.path.realpath(output):
            raise UsageError("is both input and output; name another output", path)
    return paths
