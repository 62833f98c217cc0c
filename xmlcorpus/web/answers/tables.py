"""The rows of one page, or all of them as a file."""

from collections.abc import Iterable, Sequence
from typing import Protocol

from xmlcorpus.extract.counting import Row
from xmlcorpus.extract.writers import WRITERS
from xmlcorpus.model.errors import UsageError
from xmlcorpus.model.report import Report
from xmlcorpus.web.questions import MAX_DOWNLOAD
from xmlcorpus.web.replies import Download

_MEDIA = {"tsv": "text/tab-separated-values", "csv": "text/csv"}


class Paged(Protocol):
    @property
    def page(self) -> int: ...
    @property
    def size(self) -> int: ...
    @property
    def format(self) -> str | None: ...


def window(question: Paged, rows: int, most: int = MAX_DOWNLOAD) -> slice:
    if question.format is None:
        return slice(min((question.page - 1) * question.size, rows), min(question.page * question.size, rows))
    if rows > most:
        raise UsageError(f"a download has at most {most:,} rows, and this has {rows:,}; narrow it, or use the commands")
    return slice(0, rows)


def download(name: str, format: str, header: Sequence[str], rows: Iterable[Row]) -> Download:
    content = "".join(WRITERS[format](name, header, rows, Report())).encode()
    return Download(name=f"{name}.{format}", media_type=_MEDIA[format], content=content)
