import multiprocessing
import os
import sys
import time
from functools import partial

import pytest

from xmlcorpus import DataError, Report, XmlcorpusError
from xmlcorpus.pipeline.steps import run_steps

forking = pytest.mark.skipif(sys.platform != "linux", reason="steps get processes only on Linux")


def counting(number, *, progress):
    progress(f"step {number}", 1, 1)
    return Report(tokens=number)


def failing(*, progress):
    raise DataError("is wrong", "a.xml", 3)


@pytest.mark.parametrize("jobs", [1, 2, 9])
def test_reports_come_in_order_and_progress_arrives(jobs):
    stages = []
    reports = run_steps([partial(counting, n) for n in range(4)], jobs, lambda stage, *_: stages.append(stage))
    assert [report.tokens for report in reports] == [0, 1, 2, 3]
    assert sorted(stages) == [f"step {n}" for n in range(4)]


@forking
def test_an_error_ends_the_other_steps():
    with pytest.raises(DataError, match=r"a\.xml:3: is wrong"):
        run_steps([lambda progress: time.sleep(600), failing], 2, print)
    assert multiprocessing.active_children() == []


@forking
def test_a_step_that_dies():
    with pytest.raises(XmlcorpusError, match="has died"):
        run_steps([lambda progress: os._exit(9)], 2, print)
