"""Time cwb-xml-encode beside cwb-encode plus cwb-makeall, and check that both write the same bytes.

Usage: python benchmarks/encode.py [--tokens N] [--data FOLDER]

FOLDER holds cwb/gsd.vrt, cwb/gsd.xml and text/bundestag-*.vrt.xz. CWB's programs must be on PATH.
"""

import argparse
import filecmp
import lzma
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ENCODER = str(Path(sys.executable).parent / "cwb-xml-encode")
GSD_TOKENS = 28_979
PLAIN = "-xsB -c utf8 -P pos -P lemma -S text:0+id+sitting -S s:0"
NESTED = (
    "-xsB -c utf8 -P pos -P lemma -P agr/ -S text:0+id+genre -S s:0+id"
    " -S np:2+f/+h+agr/ -S pp:2+f/+h+agr/ -S ap:2+f/+h+agr/ -S vc:0+f/+h"
)


def measure(*command: object) -> tuple[float, float]:
    """The seconds and the peak megabytes of a command."""
    start = time.perf_counter()
    process = subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {' '.join(map(str, command))}")
    return time.perf_counter() - start, usage.ru_maxrss / (1 << (20 if sys.platform == "darwin" else 10))


def compare(title: str, vertical: Path, flags: str, xml: Path | None = None) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        theirs, ours = Path(scratch, "theirs"), Path(scratch, "ours")
        theirs.mkdir()
        peer, memory = measure("cwb-encode", "-d", theirs, "-R", Path(scratch, "peer"), "-f", vertical, *flags.split())
        indexing, index_memory = measure("cwb-makeall", "-r", scratch, "PEER")
        peer += indexing
        print(f"{title}, {(theirs / 'word.corpus').stat().st_size // 4:,} tokens")
        print(f"  cwb-encode + cwb-makeall {peer:7.1f} s {max(memory, index_memory):6.0f} MB")
        runs = {"VRT": ["-f", vertical, *flags.split()]} | ({"XML": [xml]} if xml else {})
        for name, arguments in runs.items():
            seconds, memory = measure(ENCODER, "-d", ours, "-R", Path(scratch, "own"), *arguments)
            same = all(filecmp.cmp(path, ours / path.name, shallow=False) for path in theirs.iterdir())
            verdict = "same bytes" if same else "DIFFERENT BYTES"
            print(f"  cwb-xml-encode from {name}  {seconds:7.1f} s {memory:6.0f} MB  {seconds / peer:.2f}x  {verdict}")


def repeat(target: Path, body: bytes, times: int, head: bytes = b"", tail: bytes = b"") -> Path:
    with target.open("wb") as file:
        file.writelines([head, *[body] * times, tail])
    return target


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--tokens", type=int, default=10_000_000, help="the size of the nested corpus")
    parser.add_argument("--data", type=Path, default=Path(__file__).resolve().parents[2] / "shared" / "data")
    options = parser.parse_args()
    if not options.data.is_dir() or not shutil.which("cwb-encode"):
        print(f"skipped: needs {options.data}, and cwb-encode on PATH")
        return
    gsd, times = options.data / "cwb", max(1, round(options.tokens / GSD_TOKENS))
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        measure(ENCODER, gsd / "gsd.xml", "-d", folder / "warm", "-R", folder / "w")  # Compiles the kernels.
        lines = (gsd / "gsd.xml").read_bytes().splitlines(keepends=True)
        xml = repeat(folder / "gsd.xml", b"".join(lines[2:-1]), times, b"".join(lines[:2]), lines[-1])
        vertical = repeat(folder / "gsd.vrt", (gsd / "gsd.vrt").read_bytes(), times)
        compare("Nested phrases, repeated", vertical, NESTED, xml)
        # Repetition flatters an encoder that reads each distinct line once, so this text is not repeated.
        with (folder / "speeches.vrt").open("wb") as speeches:
            for path in sorted(options.data.glob("text/bundestag-*.vrt.xz")):
                with lzma.open(path) as packed:
                    shutil.copyfileobj(packed, speeches)
        compare("Tagged speeches, not repeated", folder / "speeches.vrt", PLAIN)


if __name__ == "__main__":
    main()
