"""The NPs and PPs that `parse --model` finds in news that the model has not seen.

    python benchmarks/maxent_accuracy.py ../shared [--all]

The model is trained on the files of the Potsdam Commentary Corpus but for every tenth, and the sentences of those are
scored by `tools/score.py`. With --all, each tenth is held out in turn.
"""

import argparse
import tempfile
from pathlib import Path
from typing import Any

from lxml import etree
from parser_accuracy import ignore, load_scorer

import xmlcorpus
from xmlcorpus.pipeline.learning import train_model

RUNS = {
    "gold tags": ("news.vrt", True),
    "gold tags, --no-clauses": ("news.vrt", False),
    "our own tags": ("news.words.vrt", True),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("shared", type=Path)
    parser.add_argument("--all", action="store_true")
    arguments = parser.parse_args()
    scorer, gold = load_scorer(arguments.shared), arguments.shared / "data" / "gold"
    files = sorted((arguments.shared / "data" / "treebanks" / "pcc").iterdir())
    results: dict[str, list[Any]] = {name: [] for name in RUNS}
    with tempfile.TemporaryDirectory() as folder:
        model, xml = Path(folder, "news.model"), Path(folder, "parsed.xml")
        for tenth in range(10) if arguments.all else [9]:
            train_model([path for n, path in enumerate(files) if n % 10 != tenth], model)
            held_out = {s.get("id") for path in files[tenth::10] for s in etree.parse(path).iter("s")}
            for name, (source, clauses) in RUNS.items():
                xmlcorpus.parse(gold / source, xml, model=model, clauses=clauses, jobs=1)
                results[name] += (s for s in scorer.sentences(gold / "news.gold.jsonl", xml) if s[0]["id"] in held_out)
    for name, sentences in results.items():
        scores = scorer.score_spans(sentences, ("np", "pp"), ignore)
        print(f"{name}: {len(sentences)} sentences, NP {scores['np']}, PP {scores['pp']}")


if __name__ == "__main__":
    main()
