"""The time to the first page of the web interface, and twenty clients at once.

    python benchmarks/web.py DIR [SECONDS]

DIR is what `xmlcorpus build` has made of a large German text. Each page is asked for once, of a server that has only
just started, and timed until its HTML has arrived. Where CWB's `cqp` is on PATH, it is the peer: one process for each
query, which prints the count and the first fifty lines.
"""

import random
import re
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median, quantiles
from urllib.parse import urlencode

import httpx

CLIENTS = 20
LEMMAS = ["Haus", "Verantwortung", "gehen", "wichtig", "Jahr", "sein", "der"]
PHRASES = [
    '<np_agr1 matches "Gen:.*"> []+ </np_agr1>',
    '<pp_h "mit:.*"> []+ </pp_h>',
    '<np_h ".*ung"> []+ <np_agr1 contains "Gen:.*"> []+ </np_agr1> </np_h>',
    '[pos="ADJA"]+ [lemma="Jahr"]',
    '[pos="VVFIN"] []* [pos="PTKVZ"] within s',
    "<np> []+ </np>",
]
PROFILES = ["warten", "geben", "Frage", "wichtig", "stellen", "Mensch", "sein"]


def address(page: str, /, **parameters: object) -> str:
    return f"/{page}?{urlencode(parameters)}"


def timed(client: httpx.Client, path: str) -> tuple[httpx.Response, float]:
    start = time.perf_counter()
    return client.get(path), time.perf_counter() - start


def peer(folder: Path, query: str) -> tuple[int, float]:
    [entry] = (folder / "registry").iterdir()
    script = f"{entry.name.upper()}; A = {query}; size A; cat A 0 49;\n"
    start = time.perf_counter()
    output = subprocess.run(["cqp", "-r", entry.parent, "-c"], input=script.encode(), capture_output=True, check=True)
    return int(output.stdout.splitlines()[1]), time.perf_counter() - start


def first_pages(client: httpx.Client, folder: Path) -> None:
    kinds = {
        "a lemma": [(address("search", q=lemma, mode="lemma"), f'[lemma="{lemma}"]') for lemma in LEMMAS],
        "a phrase query": [(address("search", q=query), query) for query in PHRASES],
        "a profile": [(address("profile", lemma=lemma), None) for lemma in PROFILES],
        "the lines of all frames": [
            (address("search", lemma=v, relation="verb-frames"), None) for v in ("geben", "sein")
        ],
    }
    for kind, pages in kinds.items():
        times, ratios = [], []
        for path, query in pages:
            response, seconds = timed(client, path)
            times.append(seconds)
            response.raise_for_status()
            if query and shutil.which("cqp"):
                count, theirs = peer(folder, query)
                if f'id="hits">{count:,}<' not in response.text:
                    sys.exit(f"{query}: the page does not show the {count} hits of cqp")
                ratios.append(theirs / seconds)
        against = f"; {median(ratios):.1f} times as fast as cqp" if ratios else ""
        print(f"{kind}: median {median(times):.3f} s, slowest {max(times):.3f} s{against}")


def crowd(client: httpx.Client, seconds: float) -> None:
    paths = [address("search", q=lemma, mode="lemma", page=page) for lemma in LEMMAS for page in (1, 2)]
    paths += [address("search", q=query) for query in PHRASES]
    paths += [address("profile", lemma=lemma) for lemma in PROFILES]
    for lemma in LEMMAS[:5]:
        paths += [address(page, q=lemma, mode="lemma") for page in ("frequencies", "distribution", "collocates")]
        paths.append(address("search", q=lemma, mode="lemma", sort="left"))
    paths += [address("search", lemma="geben", relation="verb-frames", value="subj+acc+dat")]
    paths += [address("hit", start=start, view="tree") for start in (1000, 100_000)]
    paths += [address("parse", text="Die Kinder warten seit Tagen auf den ersten Schnee des Jahres.")]
    alone = {path: client.get(path).raise_for_status().text for path in paths}
    end = time.monotonic() + seconds

    def visit(seed: int) -> list[tuple[bool, bool, float]]:
        chance, visits = random.Random(seed), []
        with httpx.Client(base_url=client.base_url, timeout=60, trust_env=False) as own:
            while time.monotonic() < end:
                response, took = timed(own, path := chance.choice(paths))
                visits.append((response.status_code != 200, response.text != alone[path], took))
        return visits

    with ThreadPoolExecutor(CLIENTS) as clients:
        errors, different, times = zip(
            *(one for visits in clients.map(visit, range(CLIENTS)) for one in visits), strict=True
        )
    print(f"{CLIENTS} clients for {seconds:g} s, without a pause, on {len(paths)} pages: {len(times):,} requests")
    print(f"{sum(errors)} errors, {sum(different)} answers that differ from those of one client")
    print(f"median {median(times):.2f} s, 95% within {quantiles(times, n=20)[-1]:.2f} s, slowest {max(times):.2f} s")


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    command = [sys.executable, "-m", "xmlcorpus", "serve", sys.argv[1], "--port", "0"]
    started = time.perf_counter()
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            url = re.search(r"http\S+", line := server.stderr.readline()) or sys.exit(line)
            with httpx.Client(base_url=url[0], timeout=300, trust_env=False) as one:
                tokens = one.get("/api/corpus").json()["tokens"]
                print(f"{tokens:,} tokens, ready after {time.perf_counter() - started:.1f} s")
                first_pages(one, Path(sys.argv[1]))
                crowd(one, float(sys.argv[2]) if sys.argv[2:] else 60)
        finally:
            server.send_signal(signal.SIGINT)
