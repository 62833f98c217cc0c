"""The main job: text to XML, and from the XML a CWB corpus, pages, TIGER-XML and tables."""

from collections.abc import Sequence
from pathlib import Path

from xmlcorpus.extract.extractor import builtin_names
from xmlcorpus.formats.folders import draft_in, staged_folder
from xmlcorpus.formats.streams import PathArg
from xmlcorpus.model.errors import UsageError
from xmlcorpus.model.report import Progress, Report, no_progress
from xmlcorpus.pipeline.checkpoints import note_kept
from xmlcorpus.pipeline.derived import EVIDENCE, derive
from xmlcorpus.pipeline.encode import check_corpus_name
from xmlcorpus.pipeline.parse import Run, parse_source
from xmlcorpus.pipeline.recipe import Recipe
from xmlcorpus.pipeline.source import Paths, Source

XML = "corpus.xml"


def build(
    inputs: Paths,
    output: PathArg,
    *,
    name: str = "corpus",
    depth: int | None = None,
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
    """Parse the inputs, and fill the folder `output` with all that derives from the parse, or leave it as it was.

    It gets `corpus.xml`, the CWB corpus `name` in `registry/` and `data/`, `html/index.html`, `tiger.xml`,
    `tables/*.tsv` and their evidence for `serve`. `depth` is that of `encode`, but by default no level is dropped. The
    other options are those of `parse`; `resume` keeps what is finished of the parse, and derives the rest again.
    """
    if str(output) == "-":
        raise UsageError("build writes a folder, not standard output; name one with -o")
    name, folder = name.lower(), Path(output)
    check_corpus_name(name)
    source = Source.of(inputs, output, format, columns, encoding, skip_bad)
    tables = [f"tables/{table}.tsv" for table in builtin_names()]
    expected = [XML, f"registry/{name}", "html/index.html", "tiger.xml", EVIDENCE, *tables]
    recipe = Recipe(grammar, lists, model, clauses, trust_morphology, trace)
    with staged_folder(folder, expected=expected, keep=XML) as staging:
        draft = draft_in(staging, XML)
        report = parse_source(source, recipe, Run(jobs, scheduler, resume, progress), draft)
        try:
            report.add_notes(derive(draft.data, staging, folder, name, depth, jobs, scheduler, progress))
        except BaseException as error:
            note_kept(error, report.tokens, draft)
            raise
    return report
