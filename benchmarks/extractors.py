"""Time each built-in extractor beside a bare lxml pass over the same file, with its peak memory.

python benchmarks/extractors.py CORPUS.xml [TENTH.xml]

Times are processor seconds, start-up included; each job is run three times, and the fastest counts.
With a second, smaller file, the peak memory on that is shown too.
"""

import os
import subprocess
import sys
import tempfile

from xmlcorpus.extract.extractor import builtin_names

BARE = """
import sys
from lxml import etree
for _, sentence in etree.iterparse(sys.argv[1], tag="s"):
    sentence.clear()
    while sentence.getprevious() is not None:
        del sentence.getparent()[0]
"""
# Fed through a pipe, which can be read only once.
ALL = """
import pathlib, sys
from xmlcorpus.pipeline.tables import write_tables
write_tables("-", pathlib.Path(sys.argv[1]))
"""


def measure(corpus: str, *arguments: str) -> tuple[float, float]:
    """Seconds of processor time, and megabytes at the peak (on Linux)."""
    with subprocess.Popen(["cat", corpus], stdout=subprocess.PIPE) as feeder:
        command = [sys.executable, *(corpus if argument == "CORPUS" else argument for argument in arguments)]
        process = subprocess.Popen(command, stdin=feeder.stdout, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {' '.join(arguments)}")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def main(corpus: str, smaller: str | None = None) -> None:
    with tempfile.TemporaryDirectory() as folder:
        extract = ("-m", "xmlcorpus", "extract", "--jobs", "1", "-o", f"{folder}/out")
        jobs: dict[str, tuple[str, ...]] = {name: (*extract, name, "CORPUS") for name in builtin_names()}
        jobs["all tables in one reading"] = ("-c", ALL, folder)
        # In rounds, so that a busy minute of the machine does not fall on one job alone.
        everything = {"bare": ("-c", BARE, "CORPUS"), **jobs}
        rounds = [{name: measure(corpus, *job) for name, job in everything.items()} for _ in range(3)]
        results = {name: min(one[name] for one in rounds) for name in everything}
        bare = results.pop("bare")[0]
        print(f"{'bare lxml pass':28}{bare:7.1f} s")
        for name, (seconds, memory) in results.items():
            less = f"{measure(smaller, *jobs[name])[1]:7.0f} MB on the smaller file" if smaller else ""
            print(f"{name:28}{seconds:7.1f} s{seconds / bare:7.1f} x{memory:7.0f} MB{less}", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:]) if len(sys.argv) in (2, 3) else sys.exit(__doc__)
