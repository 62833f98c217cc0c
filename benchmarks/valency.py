"""For how many frequent verbs is the best-scoring preposition one that a valency list has?

python benchmarks/valency.py VALENCY_FOLDER CORPUS.xml|TABLE.tsv

The folder has frequent-verbs.txt and verb-prepositions.tsv. A verb that the table lacks counts as a miss.
"""

import csv
import sys
import tempfile
from pathlib import Path

from xmlcorpus import extract_table


def rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream, dialect="excel-tab"))


def main(folder: Path, source: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        table = source
        if source.suffix != ".tsv":
            table = Path(scratch) / "table.tsv"
            extract_table("verb-prepositions", source, table)
        best: dict[str, str] = {}
        for row in sorted(rows(table), key=lambda row: -float(row["score"])):
            best.setdefault(row["lemma"], row["preposition"])
    listed = {(row["lemma"], row["preposition"]) for row in rows(folder / "verb-prepositions.tsv")}
    verbs = (folder / "frequent-verbs.txt").read_text(encoding="utf-8").split()
    misses = [f"{verb} {best.get(verb, '-')}" for verb in verbs if (verb, best.get(verb)) not in listed]
    print("not in the list:", ", ".join(misses))
    print(f"{len(verbs) - len(misses)} of {len(verbs)} verbs: {1 - len(misses) / len(verbs):.1%}")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2])) if len(sys.argv) == 3 else sys.exit(__doc__)
