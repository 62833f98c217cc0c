"""Trees without crossing branches, for the formats and models that need them."""

from dataclasses import replace

from xmlcorpus.model.trees import NO_PARENT, Node, Shape, Tree

_HEADS = ("HD", "hd", "NK", "PH")


def without_crossings(tree: Tree) -> Tree:
    """The same nodes in the same places, some with another parent; the tree itself if no phrase has a gap.

    A loose word in a gap, as NEGRA's punctuation is, joins the lowest phrase around it. A phrase that still has a gap
    keeps the stretch with its head, or else its first, and the other children move up.
    """
    shape = tree.shape()
    if not any(map(shape.has_gap, shape.preorder)):
        return tree
    nodes = [replace(node) for node in tree.nodes]
    _lower_loose_words(nodes, shape)
    _raise_stray_children(nodes, Shape(nodes))
    return replace(tree, nodes=nodes)


def _lower_loose_words(nodes: list[Node], shape: Shape) -> None:
    for word in shape.roots:
        if nodes[word].word is not None:
            candidates = shape.roots
            while around := [n for n in candidates if shape.first[n] < word < shape.last[n]]:
                nodes[word].parent = min(around, key=lambda n: shape.last[n] - shape.first[n])
                candidates = shape.children[nodes[word].parent]


def _raise_stray_children(nodes: list[Node], shape: Shape) -> None:
    first, last = shape.first, shape.last
    for phrase in reversed(shape.preorder):
        runs: list[list[int]] = []
        for child in sorted((n for n in shape.children[phrase] if first[n] >= 0), key=first.__getitem__):
            if not runs or last[runs[-1][-1]] + 1 != first[child]:
                runs.append([])
            runs[-1].append(child)
        if not runs:
            continue
        own = {child for run in runs for child in run if nodes[child].parent == phrase}
        headed = (run for head in _HEADS for run in runs if any(n in own and nodes[n].function == head for n in run))
        kept = next(headed, None) or next(run for run in runs if own.intersection(run))
        first[phrase], last[phrase] = first[kept[0]], last[kept[-1]]
        above = nodes[phrase].parent
        for run in runs:
            if run is kept:
                for child in run:
                    nodes[child].parent = phrase
            elif above != NO_PARENT:
                shape.children[above] += run
            else:
                for child in run:
                    nodes[child].parent = NO_PARENT
