"""Tree search against NLTK's tgrep on the same trees, and the size of the database.

    python benchmarks/treebank.py TREEBANK.mrg.gz PARSED.xml

The first is bracketed, with TIGER's labels; the second is what `xmlcorpus parse` writes, and its first million tokens
are used. tgrep gets its trees in memory and stops at the first match of a tree. Our time includes reading and planning
the query, on an open database. Each query is run in the reverse order of its conditions too.
"""

import gc
import sys
import tempfile
import time
from pathlib import Path
from statistics import geometric_mean, median

from nltk import tgrep
from nltk.tree import ParentedTree

import xmlcorpus
from xmlcorpus.formats.trees.reading import read_trees

TOKENS = 1_000_000
PAPER_KB, PAPER_TOKENS = 522_381, 98_253

# tgrep's labels are CAT:FUNCTION. Its ".." holds between nodes of which neither dominates the other, as ours does.
TREEBANK_QUERIES = [
    ("cat(1)=NP & cat(2)=PP & 1>2", "/^NP:/ < /^PP:/"),
    ("cat(1)=NP & cat(2)=NP & cat(3)=NP & 1>>2 & 2>>3", "/^NP:/ << (/^NP:/ << /^NP:/)"),
    ("cat(1)=S & fct(2)=OA & fct(3)=SB & 1>2 & 1>3 & 2..3", "/^S:/ < (/:OA$/ $.. /:SB$/)"),
    (
        "cat(1)=VP & cat(2)=PP & 1>2 & cat(3)=APPR & 2>3 & !(cat(4)=ART & 2>>4)",
        "/^VP:/ < (/^PP:/ < /^APPR:/ !<< /^ART:/)",
    ),
    (
        "cat(1)=S & cat(2)=KOUS & 1>2 & cat(3)=VP & 1>3 & cat(4)=PP & 3>>4 & cat(5)=NN & 4>5",
        "/^S:/ < /^KOUS:/ < (/^VP:/ << (/^PP:/ < /^NN:/))",
    ),
]
XML_QUERIES = [
    ("cat(1)=ap & cat(2)=pp & 1>2", "/^ap:/ < /^pp:/"),
    ("cat(1)=np & cat(2)=np & cat(3)=np & 1>>2 & 2>>3", "/^np:/ << (/^np:/ << /^np:/)"),
    ("cat(1)=mf & cat(2)=pp & cat(3)=np & 1>2 & 1>3 & 2..3", "/^mf:/ < (/^pp:/ $.. /^np:/)"),
    (
        "cat(1)=cl & cat(2)=vf & 1>2 & cat(3)=pp & 2>3 & !(cat(4)=ART & 3>>4)",
        "/^cl:/ < (/^vf:/ < (/^pp:/ !<< /^ART:/))",
    ),
    (
        "cat(1)=cl & cat(2)=rk & 1>2 & cat(3)=mf & 1>3 & cat(4)=pp & 3>>4 & cat(5)=NE & 4>>5",
        "/^cl:/ < /^rk:/ < (/^mf:/ << (/^pp:/ << /^NE:/))",
    ),
]


def first_tokens(source: Path, target: Path) -> Path:
    tokens = 0
    with source.open("rb") as lines, target.open("wb") as out:
        out.write(next(lines) + next(lines))
        for line in lines:
            if line.startswith(b"<s ") and tokens < TOKENS:
                tokens += line.count(b"<t>")
                out.write(line)
        out.write(b"</corpus>\n")
    return target


def nltk_trees(path: Path) -> list[ParentedTree]:
    trees = []
    for tree in read_trees(path, xmlcorpus.Report()):
        shape, made = tree.shape(), {}
        for n in reversed(shape.preorder):
            node = tree.nodes[n]
            children = [made[child] for child in shape.children[n]] if node.word is None else ["_" + node.word]
            made[n] = ParentedTree(f"{node.cat}:{node.function or '--'}", children)
        roots = [made[root] for root in shape.roots]
        trees.append(roots[0] if len(roots) == 1 else ParentedTree("ROOT", roots))
    return trees


def timed(work, *arguments):
    start = time.perf_counter()
    result = work(*arguments)
    return result, time.perf_counter() - start


def tgrep_count(pattern: str, trees: list[ParentedTree]) -> int:
    fits = tgrep.tgrep_compile(pattern)
    return sum(any(map(fits, tree.subtrees())) for tree in trees)


def our_count(treebank: xmlcorpus.Treebank, query: str) -> tuple[int, float]:
    runs = [timed(lambda: treebank.query(query).count()) for _ in range(5)]
    return runs[0][0], median(seconds for _, seconds in runs)


def backwards(query: str) -> str:
    plain, _, negated = query.partition(" & !")
    return " & ".join([*["!" + negated] * bool(negated), *reversed(plain.split(" & "))])


def compare(path: Path, queries: list[tuple[str, str]], database: Path) -> None:
    report, seconds = timed(xmlcorpus.import_treebank, path, database)
    size = database.stat().st_size / report.tokens
    print(f"\n{path.name}: {report.tokens:,} tokens, imported in {seconds:.0f} s")
    print(f"{size:.0f} bytes a token; the paper's database took {PAPER_KB * 1024 / PAPER_TOKENS:,.0f}")
    trees, ratios = nltk_trees(path), []
    gc.freeze()
    print("  trees   tgrep s  ours ms  reversed  ratio  query")
    with xmlcorpus.open_treebank(database) as treebank:
        for query, pattern in queries:
            expected, theirs = timed(tgrep_count, pattern, trees)
            (found, ours), (again, reverse) = our_count(treebank, query), our_count(treebank, backwards(query))
            if not found == again == expected:
                sys.exit(f"{query}: we count {found} and {again}, tgrep {expected}")
            ratios.append(theirs / ours)
            print(f"{found:7} {theirs:9.2f} {ours * 1000:8.0f} {reverse * 1000:9.0f} {ratios[-1]:6.0f}  {query}")
    print(f"ratio: lowest {min(ratios):.0f}, geometric mean {geometric_mean(ratios):.0f}")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        compare(Path(sys.argv[1]), TREEBANK_QUERIES, Path(folder, "a.duckdb"))
        compare(first_tokens(Path(sys.argv[2]), Path(folder, "parsed.xml")), XML_QUERIES, Path(folder, "b.duckdb"))
