"""Time each output beside a bare lxml pass over the same file, with its peak memory on all and on a tenth of it.

python benchmarks/outputs.py CORPUS.xml
"""

import os
import subprocess
import sys
import tempfile
from itertools import islice
from pathlib import Path

BARE = """
import sys
from lxml import etree
for _, sentence in etree.iterparse(sys.argv[1], tag="s"):
    sentence.clear()
    while sentence.getprevious() is not None:
        del sentence.getparent()[0]
"""
OWN = """<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  {slices}<xsl:output method="text"/>
  <xsl:template match="/"><xsl:value-of select="//np/@h" separator="&#10;"/></xsl:template>
</xsl:stylesheet>"""
SHEETS = ("html", "tiger", "brackets", "vrt", "conll", "dependencies", "lexicon", "whole.xsl", "slices.xsl")


def measure(*arguments: str) -> tuple[float, float]:
    """Seconds of processor time, and megabytes at the peak (on Linux)."""
    process = subprocess.Popen([sys.executable, *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {' '.join(arguments)}")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def write_tenth(corpus: Path, target: Path) -> None:
    """`parse` writes a sentence or a tag to a line."""
    with corpus.open("rb") as lines:
        count = sum(1 for _ in lines)
    open_names = []
    with corpus.open("rb") as lines, target.open("wb") as tenth:
        for line in islice(lines, count // 10):
            tenth.write(line)
            if line.startswith(b"</"):
                open_names.pop()
            elif not line.endswith((b"</s>\n", b"?>\n", b"/>\n")):
                open_names.append(line.split()[0].strip(b"<>"))
        tenth.writelines(b"</%s>\n" % name for name in reversed(open_names))


def main(name: str) -> None:
    corpus = Path(name).resolve()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        write_tenth(corpus, Path("tenth.xml"))
        Path("whole.xsl").write_text(OWN.format(slices=""))
        Path("slices.xsl").write_text(OWN.format(slices='<slices xmlns="urn:xmlcorpus:functions"/>'))
        print(f"{'job':26}{'seconds':>9}{'x bare':>9}{'MB':>9}{'MB, tenth':>11}")
        for job in ("xpath //np", "validate", *(f"transform {sheet}" for sheet in SHEETS)):
            # Anew for each job, since the speed of a shared machine drifts.
            bare, _ = measure("-c", BARE, str(corpus))
            call = ["-m", "xmlcorpus", *job.split(), *(["-o", "out"] if job.startswith("transform") else [])]
            (seconds, memory), (_, small) = measure(*call, str(corpus)), measure(*call, "tenth.xml")
            print(f"{job:26}{seconds:9.1f}{seconds / bare:9.1f}{memory:9.0f}{small:11.0f}", flush=True)
        os.chdir(corpus.parent)


if __name__ == "__main__":
    main(sys.argv[1]) if len(sys.argv) == 2 else sys.exit(__doc__)
