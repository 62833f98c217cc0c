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


def speed(work: Callable[[], int], runs: int) -> float:
    """Tokens per second, of a function that returns its tokens."""
    speeds = []
    for _ in range(runs):
        start = time.perf_counter()
        speeds.append(work() / (time.perf_counter() - start))
    return max(speeds)


def ours(files: list[Path], jobs: int, runs: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "out.xml")

        def parse(files: list[Path]) -> int:
            command = [sys.executable, "-m", "xmlcorpus", "parse", *files, "-o", output, "-j", str(jobs)]
            subprocess.run(command, check=True, stderr=subprocess.DEVNULL)
            return 1

        # The first run after installing compiles.
        parse(files[:1])
        per_second = speed(partial(parse, files), runs)
        with output.open("rb") as lines:
            return per_second * sum(line.count(b"<t>") for line in lines)


def tagged(folder: Path, runs: int) -> None:
    import nltk

    files, cascade = sorted(folder.glob("*.vrt.xz")), nltk.RegexpParser(CASCADE)
    text = list(sentences(files[0]))
    peer = speed(lambda: sum(len(sentence) for sentence in text if cascade.parse(sentence)), runs)
    print(f"NLTK's cascade    {peer:9,.0f} tokens/s", flush=True)
    one = ours(files, 1, runs)
    print(f"parse, one core   {one:9,.0f} tokens/s, {one / peer:.2f} times NLTK", flush=True)
    two = ours(files, 2, runs)
    print(f"parse, two cores  {two:9,.0f} tokens/s, {two / peer:.2f} times NLTK, {two / one:.2f} times one core")


def plain(folder: Path, runs: int) -> None:
    from HanTa import HanoverTagger
    from somajo import SoMaJo

    files = sorted(folder.glob("*.txt"))
    paragraphs = [line for file in files for line in file.read_text("utf-8").splitlines() if line.strip()]
    tokenizer, tagger = SoMaJo("de_CMC"), HanoverTagger.HanoverTagger("morphmodel_ger.pgz")

    def tag() -> int:
        text = tokenizer.tokenize_text(paragraphs)
        return sum(len(tagger.tag_sent([token.text for token in sentence])) for sentence in text)

    peer = speed(tag, runs)
    print(f"SoMaJo and HanTa  {peer:9,.0f} tokens/s", flush=True)
    one = ours(files, 1, runs)
    print(f"parse, one core   {one:9,.0f} tokens/s, {one / peer:.2f} times SoMaJo and HanTa")


def main() -> None:
    parts = {"tagged": tagged, "plain": plain}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("text", type=Path, help="a folder with *.vrt.xz (word, tag, lemma) and *.txt")
    parser.add_argument("parts", nargs="*", metavar="PART", help="tagged or plain; default: both")
    parser.add_argument("--runs", type=int, default=2)
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"unknown part: {min(unknown)}")
    for name in arguments.parts or parts:
        parts[name](arguments.text, arguments.runs)


if __name__ == "__main__":
    main()
