"""The parser's scores on the reference data, with the parts that no rule was written on apart, and its nesting depths.

    python benchmarks/parser_accuracy.py ../shared

The scorer is `tools/score.py` of that folder.
"""

import argparse
import importlib.util
import sys
import tempfile
from collections import Counter
from pathlib import Path
from types import ModuleType
from typing import Any

from lxml import etree

import xmlcorpus

READ_NEWS = 950
UNREAD_EVERY = 6
FIELDS = ("koord", "lv", "vf", "lk", "mf", "rk", "nf")


def load_scorer(shared: Path) -> ModuleType:
    sys.dont_write_bytecode = True
    spec = importlib.util.spec_from_file_location("score", shared / "tools" / "score.py")
    if spec is None or spec.loader is None:
        sys.exit(f"{shared} holds no tools/score.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def ignore(*_: object) -> None:
    """Errors are not shown, so that the unread parts stay unread."""


def parts(name: str, sentences: list[Any]) -> dict[str, list[Any]]:
    if name.startswith("news"):
        return {"all": sentences, "read": sentences[:READ_NEWS], "unread": sentences[READ_NEWS:]}
    result: dict[str, list[Any]] = {"all": sentences, "read": [], "unread": []}
    seen: Counter[str] = Counter()
    for sentence in sentences:
        register = sentence[0]["id"].rpartition("-")[0]
        seen[register] += 1
        result["read" if seen[register] % UNREAD_EVERY else "unread"].append(sentence)
    return result


def scores(shared: Path, xml: Path) -> None:
    scorer, gold = load_scorer(shared), shared / "data" / "gold"
    jobs = [("news.vrt", True), ("news.vrt", False), ("news.words.vrt", True)]
    for name, clauses in [*jobs, ("registers.vrt", True), ("registers.words.vrt", True)]:
        xmlcorpus.parse(gold / name, xml, clauses=clauses)
        sentences = list(scorer.sentences(gold / f"{name.partition('.')[0]}.gold.jsonl", xml))
        print(name, "" if clauses else "--no-clauses")
        for part, data in parts(name, sentences).items():
            result = scorer.score_spans(data, ("np", "pp") if name.startswith("news") else FIELDS, ignore)
            print(f"  {part:7}", {key: result[key] for key in (("np", "pp") if name.startswith("news") else ("all",))})
        if name.startswith("registers"):
            print("  fields ", {field: scorer.score_spans(sentences, FIELDS, ignore)[field]["F"] for field in FIELDS})
            print("  case   ", scorer.score_case(sentences, ignore))
            print("  tags   ", scorer.score_tags(sentences, ignore))


def depths(shared: Path, xml: Path) -> None:
    report = xmlcorpus.parse(shared / "data" / "text" / "bundestag-1.vrt.xz", xml)
    counts: Counter[tuple[str, int]] = Counter()
    finite: Counter[bool] = Counter()
    for _, sentence in etree.iterparse(str(xml), tag="s"):
        for phrase in sentence.iter("np", "pp"):
            counts[phrase.tag, min(sum(1 for _ in phrase.iterancestors(phrase.tag)), 3)] += 1
        for token in sentence.iter("t"):
            if (token[1].text or "").endswith("FIN"):
                finite[next(token.iterancestors("s", *FIELDS)).tag in ("lk", "rk")] += 1
        sentence.clear()
    print(f"bundestag-1, {report.tokens:,} tokens")
    for category in ("np", "pp"):
        total = sum(counts[category, depth] for depth in range(4))
        cells = (f"{counts[category, depth]:,} ({counts[category, depth] / total:.2%})" for depth in range(4))
        print(f"  {category} at depth 0, 1, 2, more:", ", ".join(cells))
    print(f"  finite verbs in lk or rk: {finite[True]:,} of {finite.total():,} ({finite[True] / finite.total():.2%})")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("shared", type=Path)
    shared = parser.parse_args().shared
    with tempfile.TemporaryDirectory() as folder:
        scores(shared, Path(folder, "parsed.xml"))
        depths(shared, Path(folder, "parsed.xml"))


if __name__ == "__main__":
    main()
