"""Time `xmlcorpus cqp` beside CWB's cqp, query by query and as a whole script, and check that the counts agree.

Usage: python benchmarks/cqp.py [--tokens N] [--data FOLDER] [--registry DIR --corpus NAME] [--queries FILE]

Without --registry, the corpus is cwb/gsd.vrt of FOLDER, repeated. The queries default to cwb/speed-queries.txt;
benchmarks/cqp-queries.txt has others. CWB's cqp must be on PATH.
"""

import argparse
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import geometric_mean

PROGRAMS = Path(sys.executable).parent
GSD_TOKENS = 28_979
SLOW = 0.1
FLAGS = (
    "-xsB -c utf8 -P pos -P lemma -P agr/ -S text:0+id+genre -S s:0+id"
    " -S np:2+f/+h+agr/ -S pp:2+f/+h+agr/ -S ap:2+f/+h+agr/ -S vc:0+f/+h"
)


def session(command: list[str], corpus: str, queries: list[str]) -> tuple[list[int], list[float], float]:
    """The counts, the seconds from each query to its answer, and the seconds from start to exit.

    Nothing is warmed up: start-up falls to the first query, and loading an attribute to the first that reads it.
    """
    began = time.perf_counter()
    counts, seconds = [], []
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8") as process:
        assert process.stdin and process.stdout
        for query in queries:
            start = time.perf_counter()
            print(f"{corpus}; A = {query}; size A;", file=process.stdin, flush=True)
            while not (line := process.stdout.readline()).strip().isdigit():
                if not line:
                    sys.exit(f"{command[0]} gave no count for {query}")
            seconds.append(time.perf_counter() - start)
            counts.append(int(line))
    return counts, seconds, time.perf_counter() - began


def compare(registry: Path, corpus: str, queries: list[str], rounds: int) -> bool:
    commands = [["cqp", "-c", "-r", str(registry)], [str(PROGRAMS / "xmlcorpus"), "cqp", "-r", str(registry)]]
    # A script first: it compiles the kernels, and a faulty query ends it where it would leave a session waiting.
    script = f"{corpus};" + "".join(f"A = {query};\n" for query in queries)
    subprocess.run(commands[1], input=script, encoding="utf-8", check=True)
    runs = [[session(command, corpus, queries) for command in commands] for _ in range(rounds)]
    theirs, ours = ([min(run[side][1][n] for run in runs) for n in range(len(queries))] for side in (0, 1))
    print(f"{'matches':>10} {'cqp':>8} {'ours':>8} {'ratio':>6}  query (seconds, best of {rounds})")
    for query, count, own, a, b in zip(queries, runs[0][0][0], runs[0][1][0], theirs, ours, strict=True):
        print(f"{count:10,} {a:8.3f} {b:8.3f} {a / b:6.1f}  {query}" + f"  BUT WE COUNT {own:,}" * (own != count))
    if ratios := [a / b for a, b in zip(theirs, ours, strict=True) if a > SLOW]:
        print(f"geometric mean of the {len(ratios)} that take cqp over {SLOW} s: {geometric_mean(ratios):.1f}x")
    a, b = (min(run[side][2] for run in runs) for side in (0, 1))
    print(f"whole script, with start-up: cqp {a:.2f} s, ours {b:.2f} s, {a / b:.1f}x")
    return runs[0][0][0] == runs[0][1][0]


def encode_repeated(vertical: Path, times: int, folder: Path) -> None:
    with (folder / "big.vrt").open("wb") as file:
        file.writelines([vertical.read_bytes()] * times)
    arguments = ["-f", folder / "big.vrt", "-d", folder / "data", "-R", folder / "registry" / "big", *FLAGS.split()]
    subprocess.run([PROGRAMS / "cwb-xml-encode", *arguments], check=True, capture_output=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--tokens", type=int, default=10_000_000)
    parser.add_argument("--data", type=Path, default=Path(__file__).resolve().parents[2] / "shared" / "data")
    parser.add_argument("--registry", type=Path)
    parser.add_argument("--corpus", default="BIG")
    parser.add_argument("--queries", type=Path)
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    if not shutil.which("cqp") or not (options.data.is_dir() or (options.registry and options.queries)):
        print(f"skipped: needs {options.data}, and cqp on PATH")
        return
    lines = (options.queries or options.data / "cwb/speed-queries.txt").read_text(encoding="utf-8").splitlines()
    queries = [line for line in lines if line.strip() and not line.startswith("#")]
    with tempfile.TemporaryDirectory() as scratch:
        if not options.registry:
            encode_repeated(options.data / "cwb/gsd.vrt", max(1, round(options.tokens / GSD_TOKENS)), Path(scratch))
        if not compare(options.registry or Path(scratch, "registry"), options.corpus, queries, options.rounds):
            sys.exit("the counts differ")


if __name__ == "__main__":
    main()
