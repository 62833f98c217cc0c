"""The flattening undone: from np, np1, np_h and np_h1 back to the element `np` with its attribute `h`.

A corpus does not say which s-attributes belong together, so that is read from their names and checked on their regions.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from xmlcorpus.cwb.names import with_level
from xmlcorpus.model.corpus import Column, Ints, Regions
from xmlcorpus.model.report import Report

ANALYSIS = ("lv", "vf", "nf", "mf", "cl", "koord", "lk", "rk", "pp", "np", "ap", "advp", "vc")
"""Of two that cover the same tokens, the earlier is the outer, as in the German grammar."""


@dataclass
class Layer:
    """The regions of an element at one level. Their own `values`, if any, are those of cwb-encode's `-V`."""

    name: str
    regions: Regions
    attributes: dict[str, Column] = field(default_factory=dict)
    stored: list[str] = field(default_factory=list)
    """The s-attributes that it is made of."""

    def taken(self, numbers: Ints, starts: Ints, ends: Ints) -> "Layer":
        """Other regions, each with the values of the region that `numbers` names."""
        values = self.regions.values
        own = None if values is None else Column(values.lexicon, values.ids[numbers])
        attributes = {key: Column(column.lexicon, column.ids[numbers]) for key, column in self.attributes.items()}
        return replace(self, regions=Regions(starts, ends, own), attributes=attributes)


def layers_of(regions: Mapping[str, Regions]) -> list[Layer]:
    """Each s-attribute is part of exactly one layer. The levels of an element follow each other."""
    free = dict.fromkeys(regions)
    found: dict[str, list[Layer]] = {}
    # An element has a shorter name than all that belongs to it.
    for name in sorted(regions, key=len):
        if name in free:
            found[name] = list(_levels(name, regions, free))
    return [layer for name in regions for layer in found.get(name, ())]


def _levels(name: str, regions: Mapping[str, Regions], free: dict[str, None]) -> Iterator[Layer]:
    level, outer = 0, None
    while (own := with_level(name, level)) in free:
        # An element of its own, such as TEI's div1, has attributes named after it, or stands outside the other.
        if outer is not None and (any(other.startswith(f"{own}_") for other in free) or not _in(regions[own], outer)):
            return
        del free[own]
        layer, outer = Layer(name, regions[own], stored=[own]), regions[own]
        pattern = re.compile(rf"{re.escape(name)}_(.+){level or ''}")
        for other in list(free):
            if (match := pattern.fullmatch(other)) and not _is_deeper(other, name, level, regions):
                values = regions[other].values
                if values is not None and _same(regions[other], outer):
                    layer.attributes[match[1]] = values
                    layer.stored.append(other)
                    del free[other]
        yield layer
        level += 1


def _is_deeper(attribute: str, name: str, level: int, regions: Mapping[str, Regions]) -> bool:
    """np_h1 belongs to np1, even where np1 has the regions of np."""
    return not level and attribute[-1].isdigit() and name + attribute[-1] in regions and attribute[:-1] in regions


def _same(one: Regions, other: Regions) -> bool:
    return np.array_equal(one.starts, other.starts) and np.array_equal(one.ends, other.ends)


def _in(inner: Regions, outer: Regions) -> bool:
    numbers = outer.around(inner.starts)
    return bool((numbers >= 0).all() and (inner.ends <= outer.ends[numbers]).all())


def outermost_first(layers: Sequence[Layer], sentence: str) -> list[Layer]:
    """The order for regions over the same tokens, which a corpus does not store.

    An element comes before those that it is seen to hold elsewhere, and else the registry decides. Phrases come last.
    """
    tops = {layer.name: layer.regions for layer in reversed(layers)}
    order = list(dict.fromkeys(layer.name for layer in layers))
    plain = [name for name in order if name not in ANALYSIS]
    holds = {name: {other for other in plain if other != name and _holds(tops[name], tops[other])} for name in plain}
    ranked: list[str] = []
    while waiting := [name for name in plain if name not in ranked]:
        free = (a for a in waiting if not any(a in holds[b] and b not in holds[a] for b in waiting))
        ranked.append(next(free, waiting[0]))
    if "text" in ranked and sentence in ranked and ranked.index("text") > ranked.index(sentence):
        ranked.remove("text")
        ranked.insert(ranked.index(sentence), "text")
    ranked += ANALYSIS
    return sorted(layers, key=lambda layer: ranked.index(layer.name))


def _holds(outer: Regions, inner: Regions) -> bool:
    """Whether some region of `outer` holds a shorter one of `inner`."""
    numbers = outer.around(inner.starts)
    inside = np.flatnonzero(numbers >= 0)
    starts, ends = outer.starts[numbers[inside]], outer.ends[numbers[inside]]
    return bool(((inner.ends[inside] <= ends) & (inner.ends[inside] - inner.starts[inside] < ends - starts)).any())


def well_nested(layers: Sequence[Layer], sentence: str, report: Report) -> list[Layer]:
    """The layers, with a region that crosses another cut into parts. Texts, sentences and phrases are cut last."""
    first = ("text", sentence, *ANALYSIS)
    placed: dict[int, Layer] = {}
    for n in sorted(range(len(layers)), key=lambda n: (*first, layers[n].name).index(layers[n].name)):
        placed[n] = _cut(layers[n], [layer.regions for layer in placed.values()], report)
    return [placed[n] for n in range(len(layers))]


def _cut(layer: Layer, others: Sequence[Regions], report: Report) -> Layer:
    starts, ends = layer.regions.starts, layer.regions.ends
    cuts = [starts[:0]]
    for other in filter(len, others):
        left, right = other.around(starts), other.around(ends)
        cuts.append(other.ends[left[(left >= 0) & (other.starts[left] < starts) & (other.ends[left] < ends)]] + 1)
        cuts.append(other.starts[right[(right >= 0) & (other.starts[right] > starts) & (other.ends[right] > ends)]])
    inner = np.unique(np.concatenate(cuts))
    if not len(inner):
        return layer
    crossing = np.unique(layer.regions.around(inner))
    what = f"<{layer.name}> regions split into parts, since they cross another"
    report.note(what, len(crossing), f"corpus position {starts[crossing[0]]}")
    starts, ends = np.sort(np.concatenate([starts, inner])), np.sort(np.concatenate([ends, inner - 1]))
    return layer.taken(layer.regions.around(starts), starts, ends)
