"""The long jobs: their options for a cluster and for resuming, and how they end when told to."""

import logging
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import click

from xmlcorpus.cli.terminal import progress_bar, show_notes
from xmlcorpus.model.report import Progress
from xmlcorpus.pipeline import memory

scheduler = click.option(
    "--scheduler", metavar="ADDRESS", help="Work on a Dask cluster: tcp://HOST:PORT, or its scheduler file."
)
resume = click.option("--resume", is_flag=True, help="Go on from the finished slices of a run that was cut short.")


class _Terminated(BaseException):
    """SIGTERM, which a batch system sends before it kills."""


class _Warnings(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        click.echo(f"warning: {record.getMessage()}", err=True)


@contextmanager
def long_job() -> Iterator[Progress]:
    """Show progress and warnings as they come. SIGTERM clears up as Ctrl-C does, and both say what is kept."""
    log, handler, main, hook = logging.getLogger("xmlcorpus"), _Warnings(), os.getpid(), sys.unraisablehook

    def terminate(*_: object) -> None:
        if os.getpid() != main:
            os._exit(128 + signal.SIGTERM)
        raise _Terminated

    def signal_again(lost: Any) -> None:
        """Python drops what is raised in a finaliser, or in a callback of the compiler."""
        if number := {KeyboardInterrupt: signal.SIGINT, _Terminated: signal.SIGTERM}.get(lost.exc_type):
            threading.Timer(0.05, os.kill, (main, number)).start()
        else:
            hook(lost)

    memory.settle()
    before = signal.signal(signal.SIGTERM, terminate)
    sys.unraisablehook = signal_again
    log.addHandler(handler)
    try:
        with progress_bar() as progress:
            yield progress
    except KeyboardInterrupt as interrupt:
        show_notes(interrupt)
        raise
    except _Terminated as termination:
        click.echo("error: ended by SIGTERM; any earlier output is as it was", err=True)
        show_notes(termination)
        sys.exit(128 + signal.SIGTERM)
    finally:
        log.removeHandler(handler)
        sys.unraisablehook = hook
        signal.signal(signal.SIGTERM, before)
