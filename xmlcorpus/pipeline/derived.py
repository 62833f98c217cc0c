"""All that `build` derives from the XML: tables with their evidence, TIGER-XML, pages and the CWB corpus."""

from functools import partial
from pathlib import Path

from xmlcorpus.extract.tables import write_tables
from xmlcorpus.model.report import Progress, Report
from xmlcorpus.pipeline.encode import encode_staged
from xmlcorpus.pipeline.steps import Step, run_steps
from xmlcorpus.pipeline.workers import job_count
from xmlcorpus.transform.pages import write_pages
from xmlcorpus.transform.tiger import LEFT_TO_THE_XML, write_tiger

EVIDENCE = "evidence.sqlite"


def derive(
    xml: Path,
    staging: Path,
    folder: Path,
    name: str,
    depth: int | None,
    jobs: int | None,
    scheduler: str | None,
    progress: Progress,
) -> Report:
    """Fill `staging`, which the caller will move to `folder` with `xml` in it. The report holds only notes."""
    title = {"title": name}
    steps: list[Step] = [
        partial(write_tables, xml, staging / "tables", staging / EVIDENCE),
        partial(_write_tiger, xml, staging / "tiger.xml", title),
        partial(write_pages, xml, staging / "html", parameters=title),
        partial(encode_staged, xml, staging / "data", staging / "registry" / name, home=folder / "data", depth=depth),
    ]
    report = Report()
    for notes in run_steps(steps, job_count(jobs), progress):
        # An example should name the file where the user will find it.
        notes.examples = {what: text.replace(str(xml), str(folder / xml.name)) for what, text in notes.examples.items()}
        report.add_notes(notes)
    return report


def _write_tiger(xml: Path, output: Path, parameters: dict[str, str], *, progress: Progress) -> Report:
    """Every corpus has metadata that TIGER-XML lacks, and here the XML beside it has them: that is worth no warning."""
    report = write_tiger(xml, output, parameters, progress=progress)
    for what in LEFT_TO_THE_XML:
        del report.counts[what]
    return report
