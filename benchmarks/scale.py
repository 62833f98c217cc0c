"""Time, memory and disk of `build` on a text, and on the same text many times over. For Linux.

    python benchmarks/scale.py ../shared/data/text [--times 1 10] [--scratch DIR]

Memory is resident memory, looked at five times a second. The sum over all processes counts shared pages for each.
"""

import argparse
import multiprocessing
import os
import shutil
import tempfile
import time
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path

import xmlcorpus

MB = 1e6


def family(pid: int) -> list[int]:
    lists = Path(f"/proc/{pid}/task").glob("*/children")
    return [pid, *(member for path in lists for child in path.read_text().split() for member in family(int(child)))]


def memory(pid: int) -> tuple[int, int]:
    """Now the bytes of all processes, and the most that one of them has had so far."""
    total = peak = 0
    with suppress(OSError):  # A process may end while it is looked at.
        for member in family(pid):
            status = dict(line.split(":", 1) for line in Path(f"/proc/{member}/status").read_text().splitlines())
            now, most = (1024 * int(status.get(name, "0").split()[0]) for name in ("VmRSS", "VmHWM"))
            total, peak = total + now, max(peak, most)
    return total, peak


def build(files: list[Path], output: Path, pipe: Connection) -> None:
    """Sends None when the parse is done, and lastly the number of tokens."""
    stages: list[str] = []

    def progress(stage: str, done: int, total: int | None) -> None:
        if stage not in stages:
            stages.append(stage)
            if len(stages) == 2:
                pipe.send(None)

    pipe.send(xmlcorpus.build(files, output, progress=progress).tokens)


def measure(files: list[Path], output: Path) -> float:
    """Prints a line, and returns the seconds for each token."""
    ours, theirs = multiprocessing.Pipe(duplex=False)
    process = multiprocessing.Process(target=build, args=(files, output, theirs))
    start, before = time.perf_counter(), sum(os.times()[2:4])
    process.start()
    theirs.close()
    parsing, in_all, in_parse, tokens = 0.0, 0, 0, None
    while tokens is None:
        if ours.poll(0.2) and (tokens := ours.recv()) is None:
            parsing = time.perf_counter() - start
        total, peak = memory(process.pid)
        in_all, in_parse = max(in_all, total), in_parse if parsing else max(in_parse, peak)
    process.join()
    seconds, cpu = time.perf_counter() - start, sum(os.times()[2:4]) - before
    disk = sum(path.stat().st_size for path in output.rglob("*") if path.is_file())
    print(
        f"{tokens:12,} tokens: {seconds:.0f} s, of which {parsing:.0f} s to parse; {cpu:.0f} s of CPU; "
        f"at most {in_parse / MB:.0f} MB in a process of the parse, {in_all / MB:.0f} MB in all; "
        f"{disk / tokens:.0f} bytes a token on disk",
        flush=True,
    )
    shutil.rmtree(output)
    return seconds / tokens


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("text", type=Path, help="a folder with *.vrt.xz")
    parser.add_argument("--times", type=int, nargs="+", default=[1, 10], help="how often the text is given")
    parser.add_argument("--scratch", type=Path, help="where to write; default: the system's temporary folder")
    arguments = parser.parse_args()
    files = sorted(arguments.text.glob("*.vrt.xz"))
    with tempfile.TemporaryDirectory(dir=arguments.scratch) as folder:
        costs = [measure(files * times, Path(folder, "out")) for times in arguments.times]
    print(f"time for each token, last to first: {costs[-1] / costs[0]:.2f}")


if __name__ == "__main__":
    main()
