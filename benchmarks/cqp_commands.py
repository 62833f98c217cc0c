"""Time the commands on a large result beside the real `cqp`, and compare what they write.

    python benchmarks/cqp_commands.py [SOURCE.vrt [TOKENS]]

The corpus is SOURCE repeated to TOKENS. A time is the best of up to three runs of the command alone, in a session that
already holds the result.
"""

import filecmp
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import xmlcorpus

QUERY = '[] [pos="NN"]'
COMMANDS = [
    "sort A by word; dump A 0 999",
    "sort A by word %cd on matchend[1] .. matchend[5]; dump A 0 999",
    "count A by lemma",
    "group A matchend lemma by match lemma",
    "tabulate A match, match .. matchend word, match s_id",
    "dump A",
    "cat A 0 199999",
]


def seconds(session: subprocess.Popen[str], commands: str) -> float:
    began = time.perf_counter()
    print(commands, ".EOL.;", file=session.stdin, flush=True)
    next(line for line in session.stdout if line.startswith("-::-EOL"))
    return time.perf_counter() - began


def best(session: subprocess.Popen[str], command: str) -> float:
    times: list[float] = []
    while len(times) < 3 and sum(times) < 20:
        seconds(session, "A = All;")
        times.append(seconds(session, command))
    return min(times)


def compare(registry: Path, folder: Path) -> None:
    programs = {"cqp": ["cqp"], "ours": [sys.executable, "-m", "xmlcorpus", "cqp"]}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    sessions = {name: subprocess.Popen([*program, "-c", "-r", registry], **pipes) for name, program in programs.items()}
    for session in sessions.values():
        seconds(session, f"BIG; set PrettyPrint off; All = {QUERY};")
    print(f"{len(xmlcorpus.open_corpus('big', registry=registry).query(QUERY)):,} matches")
    print(f"{'cqp':>6} {'ours':>6} {'ratio':>6}  output")
    for command in COMMANDS:
        theirs, ours = (best(session, f'{command} > "{folder / name}";') for name, session in sessions.items())
        same = filecmp.cmp(folder / "cqp", folder / "ours", shallow=False)
        print(f"{theirs:6.2f} {ours:6.2f} {theirs / ours:6.1f}  {'same' if same else 'DIFFERS':7} {command}")
    for session in sessions.values():
        session.communicate()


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
