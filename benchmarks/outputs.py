"""Time each output beside a bare lxml pass over the same file, with its peak memory.

python benchmarks/outputs.py CORPUS.xml
"""

import os
import subprocess
import sys
import tempfile

BARE = """
import sys
from lxml import etree
for _, sentence in etree.iterparse(sys.argv[1], tag="s"):
    sentence.clear()
    while sentence.getprevious() is not None:
        del sentence.getparent()[0]
"""


def measure(*arguments: str) -> tuple[float, float]:
    """Seconds of processor time, and megabytes at the peak (on Linux)."""
    process = subprocess.Popen([sys.executable, *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {' '.join(arguments)}")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def main(corpus: str) -> None:
    bare, memory = measure("-c", BARE, corpus)
    print(f"{'bare lxml pass':32}{bare:7.1f} s{1:7.1f} x{memory:7.0f} MB")
    with tempfile.TemporaryDirectory() as folder:
        for job in ("xpath //np", "extract adjective-prepositions", "validate", "transform html", "transform tiger"):
            output = ["-o", f"{folder}/out"] if job.startswith(("extract", "transform")) else []
            seconds, memory = measure("-m", "xmlcorpus", *job.split(), corpus, *output)
            print(f"{job:32}{seconds:7.1f} s{seconds / bare:7.1f} x{memory:7.0f} MB", flush=True)


if __name__ == "__main__":
    main(sys.argv[1]) if len(sys.argv) == 2 else sys.exit(__doc__)
