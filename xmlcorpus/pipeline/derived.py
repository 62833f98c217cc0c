"""All that `build` derives from the XML: tables with their evidence, TIGER-XML, pages and the CWB corpus.

Workers parse each batch of sentences once, for the first three. What needs the whole corpus follows on this machine.
"""

from dataclasses import dataclass
from functools import partial
from pathlib import Path

from lxml import etree

from xmlcorpus.extract.extractor import Extractor, builtin_names
from xmlcorpus.extract.tables import open_tables
from xmlcorpus.extract.tallies import Tallier, Tallies
from xmlcorpus.formats.portions import Batch
from xmlcorpus.model.errors import DataError
from xmlcorpus.model.report import Progress, Report
from xmlcorpus.pipeline.batches import map_batches
from xmlcorpus.pipeline.encode import encode_staged
from xmlcorpus.pipeline.steps import Step, run_steps
from xmlcorpus.pipeline.workers import job_count
from xmlcorpus.transform.books import INDEX, index_of, page_name
from xmlcorpus.transform.builtin import BuiltinSheet
from xmlcorpus.transform.pages import PageMaker
from xmlcorpus.transform.tiger import Survey, body_of, put_in_front

EVIDENCE = "evidence.sqlite"
_COUNTS = "counts.sqlite"


@dataclass
class _Derived:
    tallies: Tallies
    tiger: list[bytes]
    survey: Survey
    page: bytes
    summary: bytes
    report: Report


class _Deriver:
    def __init__(self, source: str, title: str) -> None:
        self._source, self._title = source, title
        self.tallier = Tallier(list(map(Extractor, builtin_names())), index=True)
        self.tiger = BuiltinSheet("tiger", source, {"title": title})
        self.html = BuiltinSheet("html", source, {"title": title})

    def derive(self, batch: Batch) -> _Derived | None:
        tallies, tiger, survey, report = self.tallier.start(), [], Survey(), Report()
        page = PageMaker(self.html, self._title, batch.number, is_last=batch.is_last)
        for portion in batch.portions:
            if (piece := portion.parsed()) is None:
                return None
            try:
                tiger.append(body_of(piece, self.tiger, survey, report))
                page.add(piece)
            except DataError as error:
                raise DataError(error.message, self._source, portion.line) from None
            self.tallier.take(piece, tallies)
        return _Derived(tallies, tiger, survey, page.document, page.summary, report)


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
    # Messages should name the file where the user will find it.
    shown = str(folder / xml.name)
    deriver, count = _Deriver(shown, name), job_count(jobs)
    counted, losses, top = _map(deriver, xml, staging, count, scheduler, progress)
    registry = staging / "registry" / name
    steps: list[Step] = [
        partial(_write_tables, deriver.tallier, counted, xml, staging),
        partial(encode_staged, xml, staging / "data", registry, home=folder / "data", depth=depth, is_checked=True),
        partial(_finish_tiger, top, staging / "tiger.xml", losses),
    ]
    report = Report()
    for notes in run_steps(steps, count, progress):
        notes.examples = {what: text.replace(str(xml), shown) for what, text in notes.examples.items()}
        report.add_notes(notes)
    return report


def _map(
    deriver: _Deriver, xml: Path, staging: Path, jobs: int, scheduler: str | None, progress: Progress
) -> tuple[Report, Report, bytes]:
    """Writes the pages, and the TIGER-XML but for its header. Gives the reports on tables and TIGER-XML, and that."""
    html, survey, notes, summaries = staging / "html", Survey(), Report(), []
    html.mkdir()
    with (
        map_batches(deriver, _Deriver.derive, xml, jobs, scheduler, progress, "tables, pages, TIGER-XML") as results,
        open_tables(deriver.tallier, staging / _COUNTS) as tables,
        (staging / "tiger.xml").open("wb") as tiger,
    ):
        for batch, derived in results:
            tables.add(derived.tallies)
            tiger.writelines(derived.tiger)
            survey.add(derived.survey)
            notes.add_notes(derived.report)
            is_alone = batch.is_last and batch.number == 1
            (html / (INDEX if is_alone else page_name(batch.number))).write_bytes(derived.page)
            summaries.append(derived.summary)
        top, bottom = survey.frame(deriver.tiger, str(xml))
        tiger.write(bottom)
    if len(summaries) > 1:
        (html / INDEX).write_bytes(index_of(list(map(etree.fromstring, summaries)), deriver.html, html))
    return tables.report(), notes, top


def _write_tables(tallier: Tallier, report: Report, xml: Path, staging: Path, *, progress: Progress) -> Report:
    with open_tables(tallier, staging / _COUNTS) as tables:
        tables.write(staging / "tables", report, staging / EVIDENCE, xml, progress)
    (staging / _COUNTS).unlink()
    return report


def _finish_tiger(top: bytes, path: Path, report: Report, *, progress: Progress) -> Report:
    with path.open("r+b") as file:
        put_in_front(top, file)
    return report
