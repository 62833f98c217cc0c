"""What all commands share: exit statuses, warnings and the progress bar."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

import click

from xmlcorpus.model.errors import UsageError, XmlcorpusError
from xmlcorpus.model.report import Progress, Report, no_progress


def run(command: click.Command) -> None:
    """Run a command: status 1 for bad data and 2 for a wrong call, with one message and no traceback."""
    try:
        command.main()
    except XmlcorpusError as error:
        click.echo(f"error: {error}", err=True)
        show_notes(error)
        sys.exit(2 if isinstance(error, UsageError) else 1)
    except BrokenPipeError:
        # The reader has gone, as `head` does. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
    except MemoryError as error:
        click.echo("error: out of memory", err=True)
        show_notes(error)
        sys.exit(1)


def show_notes(error: BaseException) -> None:
    for note in getattr(error, "__notes__", ()):
        click.echo(f"note: {note}", err=True)


def show_warnings(report: Report) -> None:
    for line in report.warnings():
        click.echo(f"warning: {line}", err=True)


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """One bar per stage on standard error, if that is a terminal."""
    if not sys.stderr.isatty():
        yield no_progress
        return
    from rich import progress
    from rich.console import Console

    columns = (progress.TextColumn("{task.description}"), progress.BarColumn(), progress.TaskProgressColumn())
    with progress.Progress(
        *columns, progress.TimeElapsedColumn(), console=Console(stderr=True), transient=True, redirect_stdout=False
    ) as bars:
        tasks: dict[str, progress.TaskID] = {}

        def show(stage: str, done: int, total: int | None) -> None:
            if stage not in tasks:
                tasks[stage] = bars.add_task(stage, total=total)
            bars.update(tasks[stage], completed=done, total=total)

        yield show
