"""Writes TIGER-XML, with a header that declares every feature and label, as TIGERSearch needs."""

import re
import shutil
import tempfile
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import IO

from xmlcorpus.formats.markup import attribute, escaped, start_tag
from xmlcorpus.formats.trees.common import ADDED_ROOT, MARK, NONE, Names, note_lost, packed
from xmlcorpus.model.report import Report
from xmlcorpus.model.trees import NO_PARENT, Header, Node, Tree

_META = ("name", "author", "date", "description", "format", "history")
_EDGES = ("edgelabel", "secedgelabel")
_ROOT = "VROOT"
_NAME = re.compile(r"(?:xml:)?[^\W\d][\w.-]*")
_NOT_IN_ID = re.compile(r"[^A-Za-z0-9À-ÖØ-öø-ÿ_.-]")


def write_tiger(trees: Iterable[Tree], stream: IO[bytes], report: Report) -> None:
    """The header comes first but is known last, so the sentences wait in a temporary file."""
    head, ids = _Head(), Names()
    with tempfile.SpooledTemporaryFile(1 << 24) as body:
        inside: list[str] = []
        for tree in trees:
            head.add(tree, report)
            # The first part is the name of the file or folder.
            path = tree.subcorpus.split("/")[1:]
            body.write("".join([*_between(inside, path), *_sentence(tree, ids, report)]).encode())
            inside = path
        body.write("".join(_between(inside, [])).encode())
        stream.write("".join(head.lines(ids)).encode())
        body.seek(0)
        shutil.copyfileobj(body, stream)
        stream.write(b"</body>\n</corpus>\n")


def _between(old: list[str], new: list[str]) -> list[str]:
    shared = next((n for n, (a, b) in enumerate(zip(old, new, strict=False)) if a != b), min(len(old), len(new)))
    return ["</subcorpus>\n"] * (len(old) - shared) + [f"<subcorpus{attribute('name', n)}>\n" for n in new[shared:]]


def _valid_id(text: str) -> str:
    text = _NOT_IN_ID.sub("_", text)
    return text if re.match(r"[^\d.-]", text) else "s" + text


def _needs_root(tree: Tree) -> bool:
    """Other tools skip a graph with several roots, and only an edge can have a label."""
    roots = [node for node in tree.nodes if node.parent == NO_PARENT]
    return len(roots) > 1 or bool(roots[0].function)


def _features(node: Node, header: Header) -> dict[str, str]:
    """With `--` for each feature that the node's file declares for it and that it lacks."""
    if node.word is None:
        own = {"cat": node.cat or NONE} | {k: v for k, v in (("lemma", node.lemma), ("morph", node.morph)) if v}
    else:
        own = {"word": node.word, "lemma": node.lemma or NONE, "pos": node.cat or NONE, "morph": node.morph or NONE}
    domains = ("FREC", "NT" if node.word is None else "T")
    further = {k: NONE for k, domain in header.domains.items() if domain in domains} | node.attributes
    return own | {k: v for k, v in further.items() if k not in own and k != "id" and _NAME.fullmatch(k)}


def _sentence(tree: Tree, ids: Names, report: Report) -> Iterator[str]:
    id, nodes, count = ids.take(_valid_id(tree.id)), tree.nodes, len(tree.words())
    # The schema gives <s> no other attributes, so only a file that had them gets them back.
    is_tiger = tree.header.format == "tiger"
    shown = {k: v for k, v in tree.attributes.items() if is_tiger and _NAME.fullmatch(k) and ":" not in k and k != "id"}
    hidden = {k: v for k, v in tree.attributes.items() if k not in shown}
    kept = packed(id=tree.id if tree.id != id else "", attributes=hidden, comments=tree.comments)
    yield start_tag("s", {"id": id} | shown) + (f"<?{kept}?>\n" if kept else "\n")

    names = []
    for n, node in enumerate(nodes):
        number = n + 1 if n < count else node.id if node.id.isdecimal() else max(500, count + 1) + n - count
        names.append(ids.take(_valid_id(node.id if is_tiger else f"{id}_{number}")))
    edges: dict[int, list[str]] = defaultdict(list)
    shape = tree.shape()
    for n in shape.preorder:
        if nodes[n].parent != NO_PARENT:
            edges[nodes[n].parent].append(_edge("edge", nodes[n].function, names[n]))
    for n, node in enumerate(nodes):
        for edge in node.secondary:
            if edge.was_primary:
                edges[edge.parent].append(_edge("edge", edge.label, names[n]))
    root = max(shape.roots, key=lambda n: (shape.size[n], n))
    root = next((n for n, node in enumerate(nodes) if node.id and node.id == tree.graph.get("root")), root)
    crossing = {"discontinuous": "true"} if not is_tiger and any(map(shape.has_gap, shape.preorder)) else {}
    graph = {k: v for k, v in tree.graph.items() if ":" not in k}
    added = ids.take(f"{id}_{_ROOT}") if _needs_root(tree) else ""
    yield f" {start_tag('graph', graph | {'root': added or names[root]} | crossing)}\n  <terminals>\n"
    for n, node in enumerate(nodes):
        tag, features = "t" if n < count else "nt", _features(node, tree.header)
        lost = sum(features.get(name) != value for name, value in node.attributes.items())
        note_lost(report, "attributes with a reserved or invalid name", "TIGER-XML", tree, lost)
        inner = edges[n] + [_edge("secedge", e.label, names[e.parent]) for e in node.secondary if not e.was_primary]
        opening = start_tag(tag, {"id": names[n]} | features, empty=not inner)
        yield f"   {opening}\n{''.join(inner)}   </{tag}>\n" if inner else f"   {opening}\n"
        if n + 1 == count:
            yield "  </terminals>\n  <nonterminals>\n"
    if added:
        opening = start_tag("nt", {"id": added} | _features(Node(_ROOT), tree.header))
        yield f"   {opening}<?{MARK} {ADDED_ROOT} {names[root]}?>\n"
        yield from (_edge("edge", nodes[n].function, names[n]) for n in shape.roots)
        yield "   </nt>\n"
    yield "  </nonterminals>\n </graph>\n</s>\n"


def _edge(tag: str, label: str, target: str) -> str:
    return f'    <{tag}{attribute("label", label or NONE)} idref="{target}"/>\n'


class _Head:
    def __init__(self) -> None:
        self._all = Header()
        self._last: Header | None = None

    def add(self, tree: Tree, report: Report) -> None:
        merged, header = self._all, tree.header
        if header is not self._last:
            described = {"description": "\n".join(header.comments)} if header.comments else {}
            meta = described | header.meta
            merged.meta = meta | merged.meta
            lost = sum(bool(value) and merged.meta[name] != value for name, value in meta.items())
            note_lost(report, "entries of <meta> in further files", "TIGER-XML", tree, lost)
            merged.corpus = merged.corpus or header.corpus
            for feature, values in header.labels.items():
                merged.labels[feature] = merged.labels.get(feature, {}) | values
            for feature, domain in header.domains.items():
                self._declare(feature, domain)
            self._last = header
        has_added_root = _needs_root(tree)
        for node in (*tree.nodes, *[Node(_ROOT)] * has_added_root):
            for feature, value in _features(node, header).items():
                self._declare(feature, "NT" if node.word is None else "T")
                if feature in ("pos", "cat") or merged.labels.get(feature):
                    self._list(feature, value)
            if node.parent != NO_PARENT or has_added_root:
                self._list("edgelabel", node.function or NONE)
            for edge in node.secondary:
                self._list(_EDGES[not edge.was_primary], edge.label or NONE)

    def _declare(self, feature: str, domain: str) -> None:
        if self._all.domains.setdefault(feature, domain) != domain:
            self._all.domains[feature] = "FREC"

    def _list(self, feature: str, value: str) -> None:
        self._all.labels.setdefault(feature, {}).setdefault(value, "")

    def lines(self, ids: Names) -> Iterator[str]:
        header = self._all
        root = header.corpus | {"id": ids.take(_valid_id(header.corpus.get("id", "corpus")))}
        yield f'<?xml version="1.0" encoding="UTF-8"?>\n{start_tag("corpus", root)}\n<head>\n <meta>\n'
        for name in sorted(header.meta, key=lambda name: (*_META, name).index(name)):
            yield f"  <{name}>{escaped(header.meta[name])}</{name}>\n"
        yield " </meta>\n <annotation>\n"
        for feature, domain in (header.domains or {"word": "T"}).items():
            yield from self._values("feature", {"name": feature, "domain": domain}, feature)
        for name in _EDGES:
            if name in header.labels:
                yield from self._values(name, {}, name)
        yield " </annotation>\n</head>\n<body>\n"

    def _values(self, tag: str, attributes: dict[str, str], feature: str) -> Iterator[str]:
        values = self._all.labels.get(feature, {})
        yield f"  {start_tag(tag, attributes, empty=not values)}\n"
        if values:
            yield from (
                f"   <value{attribute('name', name)}>{escaped(text)}</value>\n" for name, text in values.items()
            )
            yield f"  </{tag}>\n"
