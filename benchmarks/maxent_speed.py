"""Training time and memory, parsing speed against an NLTK cascade, and time by the length of a sentence.

    python benchmarks/maxent_speed.py ../shared [training] [parsing] [length]

All times are CPU seconds of one process. The text is bundestag-1, with its tags and lemmas.

    chunker   from tagged sentences in memory to phrases in memory: ours from arrays to arrays, with the words' features
              and from a model that has just been loaded; NLTK's from lists of pairs to its trees
    command   a process that starts, reads the vertical file and writes XML: `xmlcorpus parse --model -j 1`, or this
              script, which writes NLTK's trees with words and tags, and no lemma, head, reading, verb complex or clause
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from itertools import cycle, islice
from pathlib import Path
from xml.sax.saxutils import escape

from parse_speed import CASCADE, Sentence, sentences

PARTS = ("training", "parsing", "length")


def nltk_command(source: str, output: str) -> None:
    import nltk

    def xml(node: nltk.Tree | tuple[str, str]) -> str:
        if isinstance(node, tuple):
            return f"<t><a>{escape(node[0])}</a><a>{node[1]}</a></t>"
        return f"<{node.label()}>{''.join(map(xml, node))}</{node.label()}>"

    cascade = nltk.RegexpParser(CASCADE)
    with Path(output).open("w", encoding="utf-8") as stream:
        stream.writelines(xml(cascade.parse(sentence)) + "\n" for sentence in sentences(Path(source)))


def process(*arguments: object) -> tuple[float, float]:
    """CPU seconds, and peak memory in MB."""
    child = subprocess.Popen([sys.executable, *map(str, arguments)], stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"failed: {arguments}")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def chunker(model: Path, text: list[Sentence]) -> Callable[[], object]:
    import numpy as np

    from xmlcorpus.maxent.modelfile import parsing_model
    from xmlcorpus.maxent.observations import Tokens
    from xmlcorpus.model.corpus import Column, Lexicon
    from xmlcorpus.model.report import Report

    markov, words, tags, slices = parsing_model(model), Lexicon(), Lexicon(), []
    for start in range(0, len(text), 2500):
        part = text[start : start + 2500]
        ids = np.array([(words.add(word), tags.add(tag)) for sentence in part for word, tag in sentence], np.int32)
        slices.append(Tokens(Column(words, ids[:, 0]), Column(tags, ids[:, 1]), np.cumsum([0, *map(len, part)])))
    return lambda: [markov.predict(tokens, "parsing", Report()) for tokens in slices]


def parsing(model: Path, source: Path, folder: Path) -> None:
    import nltk

    text, cascade, output = list(sentences(source)), nltk.RegexpParser(CASCADE), folder / "out.xml"
    tokens = sum(map(len, text))
    chunker(model, text[:10])()

    def show(name: str, own: float, peer: float) -> None:
        print(
            f"{name:24} {tokens / own:9,.0f} tokens/s, NLTK {tokens / peer:7,.0f}: {peer / own:.2f} times", flush=True
        )

    show("chunker", seconds(chunker(model, text)), seconds(lambda: sum(len(cascade.parse(s)) for s in text)))
    peer = process(__file__, "--nltk", source, output)[0]
    ours = ("-m", "xmlcorpus", "parse", source, "-o", output, "-j", 1, "--model", model)
    show("command, --no-clauses", process(*ours, "--no-clauses")[0], peer)
    show("command", process(*ours)[0], peer)


def length(model: Path, source: Path, folder: Path) -> None:
    import xmlcorpus

    words = [token for sentence in islice(sentences(source), 500) for token in sentence if token[1][0] != "$"]
    for size in (10, 100, 1_000, 10_000, 100_000):
        stream = cycle(words)
        text = [list(islice(stream, size)) for _ in range(100_000 // size)]
        lines = ("<s>\n" + "".join(f"{word}\t{tag}\n" for word, tag in sentence) + "</s>\n" for sentence in text)
        (folder / "in.vrt").write_text("".join(lines), "utf-8")
        files = folder / "in.vrt", folder / "out.xml"

        def parse(files: tuple[Path, Path] = files) -> None:
            xmlcorpus.parse(*files, model=model, clauses=False, jobs=1)

        if size == 10:
            parse()
        times = seconds(chunker(model, text)), seconds(parse)
        print(f"100,000 tokens in sentences of {size:7,}: chunker {times[0]:.2f} s, parse {times[1]:.2f} s", flush=True)


def main() -> None:
    if sys.argv[1:2] == ["--nltk"]:
        nltk_command(*sys.argv[2:])
        return
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("shared", type=Path)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; default: all")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"unknown part: {min(unknown)}")
    parts, data = arguments.parts or PARTS, arguments.shared / "data"
    with tempfile.TemporaryDirectory() as name:
        model, source = Path(name, "model"), data / "text" / "bundestag-1.vrt.xz"
        train = ("-m", "xmlcorpus", "maxent", "train", "-o", model)
        if "training" in parts:
            cpu, memory = process(*train, data / "treebanks" / "ref-up.mrg.gz", "--sentences", 12_000)
            size = model.stat().st_size / 1e6
            print(
                f"training on 12,000 sentences: {cpu:.0f} s, {memory:.0f} MB, a file of {size:.1f} MB",
                flush=True,
            )
        if {"parsing", "length"} & set(parts):
            process(*train, data / "treebanks" / "pcc")
        if "parsing" in parts:
            parsing(model, source, Path(name))
        if "length" in parts:
            length(model, source, Path(name))


if __name__ == "__main__":
    main()
