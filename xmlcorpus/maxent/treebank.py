"""Treebank files as a sample for each mode, with a word on all labels that are not understood."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from xmlcorpus.formats.streams import PathArg
from xmlcorpus.maxent.chunks import ANNOTATION
from xmlcorpus.maxent.sample import Collector, Sample
from xmlcorpus.maxent.scheme import CHUNK_KINDS, NP, PP, Scheme
from xmlcorpus.model.continuity import without_crossings
from xmlcorpus.model.errors import DataError
from xmlcorpus.model.report import Report
from xmlcorpus.model.stts import TAGS
from xmlcorpus.model.trees import Tree

_LEAST_STTS = 0.8


@dataclass
class Treebank:
    samples: dict[str, Sample]
    unfit: str
    """Why the kernels and heads of its phrases cannot be told, with the remedy; `""` if they can."""


def treebank_of(trees: Iterable[Tree], scheme: Scheme, modes: Sequence[str], name: PathArg, report: Report) -> Treebank:
    collectors = {mode: Collector(mode, scheme) for mode in modes}
    categories: Counter[str] = Counter()
    tags: Counter[str] = Counter()
    for given in trees:
        tree = without_crossings(given)
        if tree is not given:
            pairs = zip(given.nodes, tree.nodes, strict=True)
            moved = sum(old.parent != new.parent and not scheme.tag(old.cat).startswith("$") for old, new in pairs)
            report.note("nodes given another parent, so that no branches cross", moved, f"sentence {tree.id}")
        categories.update(node.cat for node in tree.nodes if node.word is None)
        tags.update(node.cat for node in tree.nodes if node.word is not None)
        for collector in collectors.values():
            collector.add(tree)
    kinds = {scheme.kind(category) for category in categories}
    others = Counter({category: count for category, count in categories.items() if not scheme.known_kind(category)})
    foreign = Counter({tag: count for tag, count in tags.items() if scheme.tag(tag) not in TAGS})
    remedy = "say what the labels stand for, as in --category NG=np --category PG=pp"
    if kinds.isdisjoint(CHUNK_KINDS):
        raise DataError(f"has no phrase of a known kind, only {_first(categories) or 'words'}; {remedy}", name)
    for mapping, seen, option in ((scheme.categories, categories, "--category"), (scheme.tags, tags, "--tag")):
        for label in sorted(mapping.keys() - {*seen, *map(scheme.stem, seen)}):
            report.note(f"labels named with {option} that the treebank does not have", example=label)
    report.note("phrases of unknown categories, which are no chunks (see --category)", others.total(), _first(others))
    report.note(
        "tokens whose tags are not STTS, and are taken as they are (see --tag)", foreign.total(), _first(foreign)
    )
    unfit = ""
    if foreign.total() > (1 - _LEAST_STTS) * tags.total():
        unfit = f"its tags ({_first(foreign)}) are not STTS; translate them, as in --tag NA=NN"
    elif NP not in kinds or (PP not in kinds and others):
        unfit = f"it has no {PP if NP in kinds else NP} among its categories ({_first(categories)}); {remedy}"
    samples = {mode: collector.sample() for mode, collector in collectors.items()}
    if ANNOTATION in samples and not len(samples[ANNOTATION].tokens):
        raise DataError("has no chunk that is left when clauses and punctuation are cut off; give more trees", name)
    return Treebank(samples, unfit)


def _first(labels: Counter[str]) -> str:
    return ", ".join(label for label, _ in labels.most_common(5))
