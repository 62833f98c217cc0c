"""A tree as SVG, in the manner of NEGRA: words in a row, phrases above them, and branches that may cross.

Colours and fonts come from `trees.css`. A node is a `<g class="node">` whose `data-node` is its place.
"""

from bisect import bisect_left, insort
from collections.abc import Iterator, Mapping, Sequence
from html import escape

from xmlcorpus.model.trees import NO_PARENT, Node, Tree

COLOURS = 6
_LEVEL, _MARGIN, _BOX, _LINE, _SPACE, _SNAP = 50, 14, 20, 16, 14, 40
_NARROW, _WIDE = frozenset("fijlrtI.,:;!|'()[]- "), frozenset("mwMW@%")
_ALONG = (0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74, 0.18, 0.82)

_Box = tuple[float, float, float, float]
"""The middle, the width and the height."""


def _width(text: str, size: float) -> float:
    """A generous guess, since the reader's font is not known."""
    return size * sum(
        0.38 if c in _NARROW else 0.95 if c in _WIDE or c > "⹿" else 0.74 if c.isupper() else 0.6 for c in text
    )


def _rows(node: Node) -> tuple[str, str, str]:
    return node.word or "∅", node.cat or "--", node.morph


class _Layout:
    def __init__(self, tree: Tree) -> None:
        nodes, self.shape = tree.nodes, tree.shape()
        self.x, self.level = [0.0] * len(nodes), [0] * len(nodes)
        self.widths = [max(_width(node.cat or "--", 12) + 16, 30) for node in nodes]
        columns = [_width(node.function, 10) + 8 for node in nodes]
        for n in self.shape.preorder:
            # A chain of phrases over one word must fit into that word's column.
            if self.shape.size[n] == 1 and nodes[n].word is None:
                word = self.shape.first[n]
                columns[word] = max(columns[word], columns[n], self.widths[n] - _SPACE + 4)
        right = float(_MARGIN)
        for n, node in enumerate(nodes):
            if node.word is not None:
                self.widths[n] = max(map(_width, _rows(node), (15, 11, 10))) + 8
            if not self.shape.children[n]:
                column = max(self.widths[n], columns[n])
                self.x[n], right = right + column / 2, right + column + _SPACE - 8
        self.width = right + _MARGIN
        self._place_phrases(nodes)
        self.top = max(self.level) * _LEVEL + _MARGIN + _BOX / 2

    def _place_phrases(self, nodes: list[Node]) -> None:
        bars: dict[int, list[tuple[float, float]]] = {}
        phrases = [n for n in reversed(self.shape.preorder) if nodes[n].word is None]
        for n in sorted(phrases, key=self.shape.size.__getitem__):
            children = self.shape.children[n]
            xs = sorted(self.x[child] for child in children) or [self.x[n]]
            # Over a gap the phrase stands above a child, where no other branch can run through it.
            self.x[n] = xs[len(xs) // 2] if self.shape.has_gap(n) else (xs[0] + xs[-1]) / 2
            nearest = min(xs, key=lambda x: abs(x - self.x[n]))
            if abs(nearest - self.x[n]) < _SNAP and len(xs) > 2:
                self.x[n] = nearest
            left, right = min(xs[0], self.x[n] - self.widths[n] / 2), max(xs[-1], self.x[n] + self.widths[n] / 2)
            level = 1 + max((self.level[child] for child in children), default=0)
            while _overlaps(bars.setdefault(level, []), left, right):
                level += 1
            self.level[n] = level
            insort(bars[level], (left, right))

    def y(self, n: int) -> float:
        return self.top - self.level[n] * _LEVEL


def _overlaps(bars: list[tuple[float, float]], left: float, right: float) -> bool:
    """The bars of a level are sorted and apart, so only the last that starts before `right` can reach `left`."""
    n = bisect_left(bars, (right,))
    return n > 0 and bars[n - 1][1] > left


def draw(tree: Tree, marks: Mapping[int, Sequence[str]], variables: Sequence[str] = ()) -> str:
    """`marks` has the variables of a node, and `variables` the order in which they get their colours."""
    at = _Layout(tree)
    rows = 3 if any(node.morph for node in tree.nodes if node.word is not None) else 2
    height = at.top + rows * _LINE + _MARGIN
    parts = [
        *_branches(tree, at),
        *_secondary_edges(tree, at),
        *(_label(*place, "edge") for place in _edge_places(tree, at)),
    ]
    for n in at.shape.preorder:
        names = marks.get(n, ())
        parts.append(_node(tree.nodes[n], n, at, rows, names, variables.index(names[0]) % COLOURS if names else None))
    size = f'width="{at.width:.0f}" height="{height:.0f}" viewBox="0 0 {at.width:.0f} {height:.0f}"'
    label = escape(f"Tree of: {' '.join(tree.words())}")
    opening = f'<svg xmlns="http://www.w3.org/2000/svg" class="tree" {size} role="group" aria-label="{label}">'
    return opening + "".join(parts) + "</svg>"


def _branches(tree: Tree, at: _Layout) -> Iterator[str]:
    """Each upright has a blank edge, so that it bridges the bars that it crosses."""
    bars, halos, uprights = [], [], []
    for n, children in enumerate(at.shape.children):
        if children:
            bars.append(f"M{min(at.x[c] for c in children):.0f} {at.y(n):.0f}H{max(at.x[c] for c in children):.0f}")
        if (parent := tree.nodes[n].parent) != NO_PARENT:
            start = f"M{at.x[n]:.0f} {at.y(n) - _BOX / 2:.0f}"
            halos.append(f"{start}V{at.y(parent) + 3:.0f}")
            uprights.append(f"{start}V{at.y(parent):.0f}")
    for name, paths in (("branch", bars), ("halo", halos), ("branch", uprights)):
        if paths:
            yield f'<path class="{name}" d="{"".join(paths)}"/>'


def _label(text: str, x: float, y: float, kind: str) -> str:
    width = _width(text, 10) + 6
    box = f'<rect x="{x - width / 2:.0f}" y="{y - 7:.0f}" width="{width:.0f}" height="14" rx="2"/>'
    return f'<g class="{kind}">{box}<text x="{x:.0f}" y="{y + 3.5:.0f}">{escape(text)}</text></g>'


def _edge_places(tree: Tree, at: _Layout) -> Iterator[tuple[str, float, float]]:
    for n, node in enumerate(tree.nodes):
        if node.function and node.parent != NO_PARENT:
            yield node.function, at.x[n], at.y(node.parent) + _LEVEL / 2 - 2


def _secondary_edges(tree: Tree, at: _Layout) -> Iterator[str]:
    """A label stands as near to the middle of its curve as it can without hiding behind another or a node."""
    if not any(node.secondary for node in tree.nodes):
        return
    taken = [(at.x[n], at.y(n), width, _BOX) for n, width in enumerate(at.widths)]
    taken += [(x, y, _width(text, 10) + 6, 14) for text, x, y in _edge_places(tree, at)]
    for n, node in enumerate(tree.nodes):
        for edge in node.secondary:
            side = 1 if at.x[edge.parent] >= at.x[n] else -1
            x1, y1 = at.x[n] + side * 8, at.y(n) - _BOX / 2
            x2, y2 = at.x[edge.parent] - side * 10, at.y(edge.parent) + _BOX / 2 * (1 if at.y(edge.parent) < y1 else -1)
            bend_x, bend_y = (x1 + x2) / 2 + 30 * (abs(x1 - x2) < 30), (y1 + y2) / 2 - (36 if y2 >= y1 else -12)
            path = f"M{x1:.0f} {y1:.0f}Q{bend_x:.0f} {bend_y:.0f} {x2:.0f} {y2:.0f}"
            yield f'<path class="secondary" d="{path}"/><circle class="secondary" cx="{x2:.0f}" cy="{y2:.0f}" r="3"/>'
            text = edge.label or "--"
            width = _width(text, 10) + 6
            points = [(_on_curve(x1, bend_x, x2, t), _on_curve(y1, bend_y, y2, t)) for t in _ALONG]
            x, y = min(points, key=lambda point: _covered((point[0], point[1], width, 14), taken))
            taken.append((x, y, width, 14))
            yield _label(text, x, y, "edge secondary")


def _on_curve(start: float, bend: float, end: float, t: float) -> float:
    return (1 - t) ** 2 * start + 2 * t * (1 - t) * bend + t**2 * end


def _covered(box: _Box, others: Sequence[_Box]) -> float:
    x, y, width, height = box
    return sum(
        across * max(0, (height + h) / 2 - abs(y - b))
        for a, b, w, h in others
        if (across := (width + w) / 2 - abs(x - a)) > 0
    )


def _node(node: Node, n: int, at: _Layout, rows: int, names: Sequence[str], colour: int | None) -> str:
    x, y, width = at.x[n], at.y(n), at.widths[n]
    if node.word is None:
        kind, height, corner = "phrase", _BOX, _BOX // 2
        texts = f'<text x="{x:.0f}" y="{y + 4:.0f}">{escape(node.cat or "--")}</text>'
    else:
        kind, height, corner = "word", rows * _LINE + 8, 4
        texts = "".join(
            f'<text class="{name}" x="{x:.0f}" y="{y + 6 + row * _LINE:.0f}">{escape(text)}</text>'
            for row, (name, text) in enumerate(zip(("form", "tag", "morph"), _rows(node), strict=True))
            if text
        )
    box = f'<rect x="{x - width / 2:.0f}" y="{y - _BOX / 2:.0f}" width="{width:.0f}" height="{height}" rx="{corner}"/>'
    details = {"lemma": node.lemma, "morph": node.morph} | node.attributes
    title = "\n".join(f"{name}: {value}" for name, value in details.items() if value)
    badge = _label(",".join(names), x + width / 2 - 2, y - _BOX / 2 - 3, "badge") if names else ""
    marked = "" if colour is None else f" marked v{colour}"
    tip = f"<title>{escape(title)}</title>" if title else ""
    return f'<g class="node {kind}{marked}" data-node="{n}">{tip}{box}{texts}{badge}</g>'
