"""Accuracy and speed of the tagger and lemmatiser, beside HanTa as it comes.

    python benchmarks/tagger_accuracy.py ../shared/data [--errors]

Tags are scored on all tokens; lemmas, from each system's own tags, on nouns, adjectives and verbs. `--errors` lists
our wrong tags, but never those of the unread part of the news, which stays unseen by whoever writes rules.
Speed is processor time for tags and lemmas of parliamentary speeches that neither system has met in the run.
"""

import argparse
import json
import lzma
import time
from collections.abc import Callable
from itertools import islice
from pathlib import Path

import numpy as np

from xmlcorpus.lexical.hanta import model
from xmlcorpus.lexical.lemmas import supply_lemmas
from xmlcorpus.lexical.tagger import supply_tags
from xmlcorpus.model.corpus import Column, Regions
from xmlcorpus.model.report import Report
from xmlcorpus.model.stts import to_stts

READ_SENTENCES = 950
SLICE_SENTENCES = 3000
Sentences = list[list[str]]
Tagged = list[tuple[str | None, str]]


def ours(sentences: Sentences) -> Tagged:
    tagged: Tagged = []
    for start in range(0, len(sentences), SLICE_SENTENCES):
        part = sentences[start : start + SLICE_SENTENCES]
        words = Column.of(word for sentence in part for word in sentence)
        lengths = np.array([len(sentence) for sentence in part])
        regions = Regions(lengths.cumsum() - lengths, lengths.cumsum() - 1)
        nothing = Column.of([""] * len(words))
        tags = supply_tags(words, nothing, regions, Report())
        tagged += zip(tags.values(), supply_lemmas(words, tags, nothing, regions).values(), strict=True)
    return tagged


def hanta(sentences: Sentences) -> Tagged:
    return [(to_stts(tag), lemma) for sentence in sentences for _, lemma, tag in model().tag_sent(sentence)]


def accuracy(records: list[dict[str, list[str]]], system: Callable[[Sentences], Tagged], errors: bool) -> str:
    found = system([record["words"] for record in records])
    words, tags, lemmas = (
        [x for record in records for x in record.get(key, [])] for key in ("words", "tags", "lemmas")
    )
    wrong = [n for n, tag in enumerate(tags) if found[n][0] != to_stts(tag)]
    for n in wrong if errors else ():
        print(f"{found[n][0]} for {tags[n]}:", *words[max(0, n - 4) : n], f"[{words[n]}]", *words[n + 1 : n + 5])
    result = f"tags {100 - 100 * len(wrong) / len(tags):.2f}"
    if lemmas:
        content = [n for n, tag in enumerate(tags) if tag.startswith(("NN", "ADJ", "V"))]
        result += f"  lemmas {100 * np.mean([found[n][1].casefold() == lemmas[n].casefold() for n in content]):.2f}"
    return result


def speeches(path: Path, lines: int) -> Sentences:
    sentences: Sentences = []
    with lzma.open(path, "rt", encoding="utf-8") as file:
        for line in islice(file, lines):
            if line.startswith("<s"):
                sentences.append([])
            elif "\t" in line:
                sentences[-1].append(line.partition("\t")[0])
    return [sentence for sentence in sentences if sentence]


def speed(sentences: Sentences, system: Callable[[Sentences], Tagged]) -> float:
    start = time.process_time()
    return len(system(sentences)) / (time.process_time() - start)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--errors", action="store_true")
    arguments = parser.parse_args()
    registers, news = (
        [json.loads(line) for line in (arguments.data / f"gold/{name}.gold.jsonl").read_bytes().splitlines()]
        for name in ("registers", "news")
    )
    parts = {"registers": registers, "news, read": news[:READ_SENTENCES], "news, unread": news[READ_SENTENCES:]}
    for name, records in parts.items():
        own = accuracy(records, ours, arguments.errors and name != "news, unread")
        print(f"{name:13} ours: {own}   HanTa: {accuracy(records, hanta, False)}")
    sentences = speeches(arguments.data / "text/bundestag-1.vrt.xz", 110_000)
    own_speed, peer_speed = speed(sentences, ours), speed(sentences, hanta)
    print(f"tokens/s      ours: {own_speed:,.0f}   HanTa: {peer_speed:,.0f}   ratio {own_speed / peer_speed:.1f}")


if __name__ == "__main__":
    main()
