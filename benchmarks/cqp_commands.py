"""Time the commands on a large result beside the real `cqp`, and compare what they write.

    python benchmarks/cqp_commands.py [SOURCE.vrt [TOKENS]]

The corpus is SOURCE repeated to TOKENS. Times are CPU seconds, less those of start-up and query.
"""

import filecmp
import resource
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import xmlcorpus

QUERY = 'BIG; set PrettyPrint off; A = [] [pos="NN"];'
COMMANDS = [
    "sort A by word; dump A 0 999",
    "sort A by word %cd on matchend[1] .. matchend[5]; dump A 0 999",
    "count A by lemma",
    "group A matchend lemma by match lemma",
    "tabulate A match, match .. matchend word, match s_id",
    "dump A",
    "cat A 0 199999",
]


def seconds(program: list[str], script: str) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(program, input=script + "\n", text=True, check=True, stdout=subprocess.DEVNULL)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def compare(registry: Path, folder: Path) -> None:
    programs = {"cqp": ["cqp"], "ours": [sys.executable, "-m", "xmlcorpus", "cqp"]}
    programs = {name: [*program, "-c", "-r", str(registry)] for name, program in programs.items()}
    base = {name: min(seconds(program, QUERY) for _ in range(3)) for name, program in programs.items()}
    matches = len(xmlcorpus.open_corpus("big", registry=registry).query('[] [pos="NN"]'))
    print(f"{matches:,} matches\n{'cqp':>6} {'ours':>6} {'ratio':>6}  output")
    for command in COMMANDS:
        theirs, ours = (
            seconds(program, f'{QUERY} {command} > "{folder / name}";') - base[name]
            for name, program in programs.items()
        )
        same = filecmp.cmp(folder / "cqp", folder / "ours", shallow=False)
        print(f"{theirs:6.2f} {ours:6.2f} {theirs / ours:6.1f}  {'same' if same else 'DIFFERS':7} {command}")


def main() -> None:
    if not shutil.which("cqp"):
        sys.exit("CWB's cqp is not on PATH")
    source = Path(sys.argv[1] if len(sys.argv) > 1 else Path(__file__).parents[2] / "shared/data/cwb/gsd.vrt")
    text = source.read_bytes()
    tokens = sum(not line.startswith(b"<") for line in text.splitlines())
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        with (folder / "big.vrt").open("wb") as file:
            file.writelines([text] * -(-int(sys.argv[2] if len(sys.argv) > 2 else 10_000_000) // tokens))
        xmlcorpus.encode(folder / "big.vrt", folder / "data", folder / "registry/big")
        compare(folder / "registry", folder)


if __name__ == "__main__":
    main()
