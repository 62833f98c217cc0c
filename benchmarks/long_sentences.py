"""The time for one sentence without punctuation, as its length doubles. It should double too, and no more.

python benchmarks/long_sentences.py
"""

import random
import time
from itertools import cycle, islice

from xmlcorpus.chunker.grammar import load_grammar
from xmlcorpus.model.document import Sentence
from xmlcorpus.model.slices import cut
from xmlcorpus.model.stts import TAGS
from xmlcorpus.pipeline.analysis import BASIC_COLUMNS, Analyser, Job

LENGTHS = (5_000, 10_000, 20_000)
WORD_TAGS = sorted(tag for tag in TAGS if not tag.startswith("$"))
PATTERNS = {
    "prose": "der/ART alte/ADJA Hund/NN sieht/VVFIN oft/ADV dass/KOUS sie/PPER im/APPRART Haus/NN bleibt/VVFIN und/KON",
    "genitives": "des/ART Hauses/NN",
    "PPs": "in/APPR dem/ART Haus/NN",
    "adjectives": "alte/ADJA",
    "adverbs": "oft/ADV",
    "names": "Anna/NE",
    "numbers": "3/CARD",
    "verbs": "gesagt/VVPP hat/VAFIN",
    "subordinators": "dass/KOUS sie/PPER",
    "nouns": "Brot/NN",
    "pronouns": "die/PRELS",
    "questions": "was/PWS kommt/VVFIN",
    "any tags": " ".join(f"wort/{tag}" for tag in random.Random(0).choices(WORD_TAGS, k=5000)),
    "conjuncts": "Brot/NN und/KON",
}


def seconds(analyser: Analyser, pattern: str, length: int) -> float:
    words, tags = zip(*(token.split("/") for token in islice(cycle(pattern.split()), length)), strict=True)
    [part] = cut([Sentence({"word": list(words), "pos": list(tags)})], BASIC_COLUMNS, length)
    start = time.process_time()
    analyser.to_xml(Job(part, analyser.tag(part), {}))
    return time.process_time() - start


def main() -> None:
    analyser = Analyser(load_grammar())
    seconds(analyser, PATTERNS["prose"], 100)
    print(f"{'tokens':14}", *(f"{length:>8,}" for length in LENGTHS), "  last to first")
    for name, pattern in PATTERNS.items():
        times = [seconds(analyser, pattern, length) for length in LENGTHS]
        print(f"{name:14}", *(f"{value:7.2f}s" for value in times), f"  {times[-1] / times[0]:.1f}", flush=True)


if __name__ == "__main__":
    main()
