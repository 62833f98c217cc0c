"""`parse` beside an NLTK cascade on tagged text, and beside SoMaJo with HanTa on plain text.

    python benchmarks/parse_speed.py ../shared/data/text [tagged] [plain]

Ours is the whole command by the clock on the wall: it starts, reads, finds phrases and clauses, and writes XML. The
peers are timed in memory, after they have loaded and with nothing to write. Each figure is the best of its runs.
"""

import argparse
import lzma
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from pathlib import Path

CASCADE = """
    AP: {<ADV|ADJD|PTKA>*<ADJA>}
    NP: {<ART|PDAT|PIAT|PPOSAT|PWAT|PRELAT>*<CARD|AP>*<NN|NE>+|<PPER|PRF|PDS|PIS|PRELS|PWS>}
    PP: {<APPR|APPRART><NP>}
"""
Sentence = list[tuple[str, str]]


def sentences(path: Path) -> Iterator[Sentence]:
    sentence = []
    with lzma.open(path, "rt", encoding="utf-8") as lines:
        for line in lines:
            if "\t" in line:
                word, tag, _ = line.split("\t")
                sentence.append((word, tag))
            elif line.startswith("</s>"):
                yield sentence
                sentence = []


def best(runs: int, *works: Callable[[], int]) -> list[float]:
    """Tokens per second, of functions that return their tokens. They take turns, as a shared machine's speed drifts."""
    speeds = [0.0] * len(works)
    for _, (n, work) in product(range(runs), enumerate(works)):
        start = time.perf_counter()
        speeds[n] = max(speeds[n], work() / (time.perf_counter() - start))
    return speeds


def command(files: list[Path], output: Path, jobs: int, tokens: int = 0) -> int:
    call = [sys.executable, "-m", "xmlcorpus", "parse", *files, "-o", output, "-j", str(jobs)]
    subprocess.run(call, check=True, stderr=subprocess.DEVNULL)
    return tokens


def ours(files: list[Path], folder: Path, *jobs: int) -> list[Callable[[], int]]:
    """A first run counts the tokens, and after installing it compiles."""
    output = folder / "out.xml"
    command(files, output, 2)
    with output.open("rb") as lines:
        tokens = sum(line.count(b"<t>") for line in lines)
    return [partial(command, files, output, n, tokens) for n in jobs]


def tagged(text: Path, folder: Path, runs: int) -> None:
    import nltk

    files, cascade = sorted(text.glob("*.vrt.xz")), nltk.RegexpParser(CASCADE)
    tagged = list(sentences(files[0]))
    peer, one, two = best(
        runs, lambda: sum(len(each) for each in tagged if cascade.parse(each)), *ours(files, folder, 1, 2)
    )
    print(f"NLTK's cascade    {peer:9,.0f} tokens/s")
    print(f"parse, one core   {one:9,.0f} tokens/s, {one / peer:.2f} times NLTK")
    print(f"parse, two cores  {two:9,.0f} tokens/s, {two / peer:.2f} times NLTK, {two / one:.2f} times one core")


def plain(text: Path, folder: Path, runs: int) -> None:
    from HanTa import HanoverTagger
    from somajo import SoMaJo

    files = sorted(text.glob("*.txt"))
    paragraphs = [line for file in files for line in file.read_text("utf-8").splitlines() if line.strip()]
    tokenizer, tagger = SoMaJo("de_CMC"), HanoverTagger.HanoverTagger("morphmodel_ger.pgz")

    def tag() -> int:
        found = tokenizer.tokenize_text(paragraphs)
        return sum(len(tagger.tag_sent([token.text for token in sentence])) for sentence in found)

    peer, one = best(runs, tag, *ours(files, folder, 1))
    print(f"SoMaJo and HanTa  {peer:9,.0f} tokens/s")
    print(f"parse, one core   {one:9,.0f} tokens/s, {one / peer:.2f} times SoMaJo and HanTa")


def main() -> None:
    parts = {"tagged": tagged, "plain": plain}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("text", type=Path, help="a folder with *.vrt.xz (word, tag, lemma) and *.txt")
    parser.add_argument("parts", nargs="*", metavar="PART", help="tagged or plain; default: both")
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"unknown part: {min(unknown)}")
    with tempfile.TemporaryDirectory() as folder:
        for name in arguments.parts or parts:
            parts[name](arguments.text, Path(folder), arguments.runs)


if __name__ == "__main__":
    main()
