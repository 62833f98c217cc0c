"""The speed of reading a vertical file, beside a bare loop that only splits its lines at tabs.

python benchmarks/input_speed.py ../shared/data/text/bundestag-2.vrt.xz
"""

import argparse
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from xmlcorpus.formats.inputs import Inputs
from xmlcorpus.formats.streams import open_input
from xmlcorpus.lexical.tokenizer import tokenize
from xmlcorpus.model.document import Sentence
from xmlcorpus.model.report import Report


def ours(path: Path) -> int:
    with Inputs([path], tokenize, Report()) as inputs:
        return sum(len(event) for event in inputs.events() if isinstance(event, Sentence))


def bare_loop(path: Path) -> int:
    tokens, rows = 0, []
    with path.open(encoding="utf-8") as lines:
        for line in lines:
            if not line.startswith("<"):
                rows.append(line.rstrip("\n").split("\t"))
            elif rows:
                columns = [list(column) for column in zip(*rows, strict=False)]
                tokens += len(columns[0])
                rows = []
    return tokens


def speed(read: Callable[[Path], int], path: Path) -> float:
    start = time.process_time()
    return read(path) / (time.process_time() - start)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("vrt", type=Path)
    with open_input(parser.parse_args().vrt) as source, tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "unpacked.vrt")
        path.write_bytes(source.read())
        reader, loop = (max(speed(read, path) for _ in range(3)) for read in (ours, bare_loop))
    print(f"reader {reader:,.0f} tokens/s, bare loop {loop:,.0f} tokens/s, ratio {reader / loop:.2f}")


if __name__ == "__main__":
    main()
