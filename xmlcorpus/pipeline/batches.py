"""Map a method over the sentences of an XML file, batch by batch, in workers that also do the parsing."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import chain, islice
from typing import TypeVar

from xmlcorpus.formats.portions import Batch, Cutter
from xmlcorpus.formats.streams import PathArg, open_input
from xmlcorpus.model.errors import DataError
from xmlcorpus.model.report import Progress
from xmlcorpus.pipeline.workers import Workers

_Tool = TypeVar("_Tool")
_Result = TypeVar("_Result")


@contextmanager
def map_batches(
    tool: _Tool,
    method: Callable[[_Tool, Batch], _Result | None],
    path: PathArg,
    jobs: int,
    scheduler: str | None,
    progress: Progress,
    stage: str,
) -> Iterator[Iterator[tuple[Batch, _Result]]]:
    """Each batch with its result, in order. `method` gives None if a portion does not parse."""
    with open_input(path) as source:
        cutter = Cutter(source, progress, stage)
        batches = cutter.batches()
        first = list(islice(batches, 1))

        def results(workers: Workers[_Tool]) -> Iterator[tuple[Batch, _Result]]:
            for batch, result in workers.map(method, chain(first, batches)):
                if result is None:
                    break
                cutter.confirm()
                yield batch, result
            for batch, result in workers.map(method, cutter.rest()):
                if result is None:
                    message = "broken XML; `xmlcorpus validate` may tell why"
                    raise DataError(message, source.name, batch.portions[0].line)
                yield batch, result

        with Workers(tool, 1 if first and first[0].is_last else jobs, scheduler) as workers:
            yield results(workers)
