"""The main job: text to XML, and from the XML a CWB corpus, pages, TIGER-XML and tables."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from xmlcorpus.extract.extractor import builtin_names
from xmlcorpus.extract.tables import write_tables
from xmlcorpus.formats.folders import staged_folder
from xmlcorpus.formats.streams import PathArg
from xmlcorpus.model.errors import UsageError
from xmlcorpus.model.report import Progress, Report, no_progress
from xmlcorpus.pipeline.encode import check_corpus_name, encode_staged
from xmlcorpus.pipeline.parse import parse_source
from xmlcorpus.pipeline.source import Paths, Source
from xmlcorpus.pipeline.steps import Step, run_steps
from xmlcorpus.pipeline.workers import job_count
from xmlcorpus.transform.pages import write_pages
from xmlcorpus.transform.tiger import LEFT_TO_THE_XML, write_tiger

XML = "corpus.xml"
EVIDENCE = "evidence.sqlite"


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
    progress: Progress = no_progress,
) -> Report:
    """Parse the inputs, and fill the folder `output` with all that derives from the parse, or leave it as it was.

    It gets `corpus.xml`, the CWB corpus `name` in `registry/` and `data/`, `html/index.html`, `tiger.xml`,
    `tables/*.tsv` and their evidence for `serve`. `depth` is that of `encode`, but by default no level is dropped. The
    other options are those of `parse`.
    """
    if str(output) == "-":
        raise UsageError("build writes a folder, not standard output; name one with -o")
    name, folder = name.lower(), Path(output)
    check_corpus_name(name)
    source = Source.of(inputs, output, format, columns, encoding, skip_bad)
    tables = [f"tables/{table}.tsv" for table in builtin_names()]
    expected = [XML, f"registry/{name}", "html/index.html", "tiger.xml", EVIDENCE, *tables]
    with staged_folder(folder, expected=expected) as staging:
        xml, title = staging / XML, {"title": name}
        report = parse_source(source, xml, grammar, lists, clauses, trust_morphology, trace, jobs, progress, model)
        registry = staging / "registry" / name
        # The longest first, so that the processes finish at about the same time.
        steps: list[Step] = [
            partial(write_tables, xml, staging / "tables", staging / EVIDENCE),
            partial(_write_tiger, xml, staging / "tiger.xml", title),
            partial(write_pages, xml, staging / "html", parameters=title),
            partial(encode_staged, xml, staging / "data", registry, home=folder / "data", depth=depth),
        ]
        for notes in run_steps(steps, job_count(jobs), progress):
            # An example should name the file where the user will find it.
            notes.examples = {what: text.replace(str(xml), str(folder / XML)) for what, text in notes.examples.items()}
            report.add_notes(notes)
    return report


def _write_tiger(xml: Path, output: Path, parameters: dict[str, str], *, progress: Progress) -> Report:
    """Every corpus has metadata that TIGER-XML lacks, and here the XML beside it has them: that is worth no warning."""
    report = write_tiger(xml, output, parameters, progress=progress)
    for what in LEFT_TO_THE_XML:
        del report.counts[what]
    return report
