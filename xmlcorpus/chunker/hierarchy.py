"""From all versions of all phrases to one tree, with the readings handed down."""

from collections.abc import Sequence

import numpy as np

from xmlcorpus.chunker import kernels
from xmlcorpus.chunker.application import cases_of
from xmlcorpus.chunker.chart import Chart, Table
from xmlcorpus.chunker.grammar import Grammar
from xmlcorpus.chunker.rules import Rule
from xmlcorpus.chunker.store import ALIVE, CATEGORY, END, FEATURES, HEAD, LAYER, LEMMA, READINGS, RULE, START
from xmlcorpus.model import agreement, featureset
from xmlcorpus.model.corpus import Column, Ints, Lexicon
from xmlcorpus.model.phrases import Phrases

_SHARES = (None, "case", "all")


def hierarchy(chart: Chart, grammar: Grammar, trace: bool) -> Phrases:
    """Of the versions that share a head only the largest is kept; phrases with other heads are nested."""
    versions = chart.table.T.compress(chart.table[ALIVE], axis=0).T
    kinds = versions[CATEGORY]
    keys = (versions[LAYER].astype(np.int64) * len(chart.categories) + kinds) * chart.size + versions[HEAD]
    # The versions of a phrase now stand together, from the first to the last, which is the largest.
    order = np.argsort(keys, kind="stable")
    versions, kinds = versions[:, order], kinds[order]
    last = np.flatnonzero(np.diff(keys[order], append=-1))
    first = np.concatenate([[0], last[:-1] + 1])[: len(last)]
    order = np.lexsort((-versions[LAYER, last], kinds[last], -versions[END, last], versions[START, last]))
    first, last = first[order], last[order]
    tree, kinds = versions[:, last], kinds[last]

    rules = list(grammar.rules.values())
    parents = kernels.parents(tree[START].astype(np.int64), tree[END].astype(np.int64))
    handings = _handings(rules, list(chart.categories))[_attaching_rules(versions, first, last, parents), kinds]
    masks = _handed_down(chart.sets.masks(tree[READINGS]), parents, handings[:, 0], handings[:, 1])
    columns = {
        "f": _features(Column(chart.sets.features, tree[FEATURES]), grammar),
        "h": Column(chart.lemmas, tree[LEMMA]),
        "agr": Column(chart.sets.readings, chart.sets.ids(masks)),
    }
    attributes = {}
    for name, column in columns.items():
        has = np.array([name in category.attributes for category in grammar.categories])[kinds]
        used, ids = np.unique(np.where(has, column.ids, -1), return_inverse=True)
        attributes[name] = Column(Lexicon(column.lexicon.strings[n] if n >= 0 else "" for n in used.tolist()), ids)
    if trace:
        built_by = [rules[number].name for number in versions[RULE].tolist()]
        attributes["rule"] = Column.of(" ".join(built_by[a : b + 1]) for a, b in zip(first, last, strict=True))
    has_head = np.array(["h" in category.attributes for category in grammar.categories])[kinds]
    heads = np.where(has_head, tree[HEAD], -1)
    return Phrases(Column(Lexicon(chart.categories), kinds), tree[START], tree[END], heads, attributes)


def _attaching_rules(versions: Table, first: Ints, last: Ints, parents: Ints) -> Ints:
    """For each phrase the rule that took it in: that of the first version of its parent to hold it. Else -1."""
    result = np.full(len(parents), -1)
    children = np.flatnonzero(parents >= 0)
    tried = first[parents[children]]
    while len(children):
        own = last[children]
        holds = (versions[START, tried] <= versions[START, own]) & (versions[END, own] <= versions[END, tried])
        result[children[holds]] = versions[RULE, tried[holds]]
        children, tried = children[~holds], tried[~holds] + 1
    return result


def _handings(rules: Sequence[Rule], categories: list[str]) -> Ints:
    """By rule and category of the child: the share and the readings. The last row stands for no rule."""
    table = np.tile([0, agreement.ALL], (len(rules) + 1, len(categories), 1))
    for number, rule in enumerate(rules):
        for category, handing in rule.handings.items():
            table[number, categories.index(category)] = _SHARES.index(handing.share), handing.readings
    return table


def _handed_down(masks: Ints, parents: Ints, shares: Ints, fixed: Ints) -> Ints:
    """From the top down. A phrase that would be left without a reading keeps its own."""
    level = np.flatnonzero(parents < 0)
    while len(level):
        is_parent = np.zeros(len(masks) + 1, np.bool_)
        is_parent[level] = True
        level = np.flatnonzero(is_parent[parents])
        above = masks[parents[level]]
        narrowed = masks[level] & fixed[level] & np.choose(shares[level], [agreement.ALL, cases_of(above), above])
        masks[level] = np.where(narrowed != 0, narrowed, masks[level])
    return masks


def _features(features: Column, grammar: Grammar) -> Column:
    """The sets without the grammar's working features, and with the plain one where nothing is special."""
    sets = [{f for f in featureset.members(value) if not f.startswith("_")} for value in features.lexicon.strings]
    plain = {grammar.plain_feature} - {""}
    strings = (featureset.join(own | plain if own <= grammar.ordinary_features else own) for own in sets)
    return Column(Lexicon(strings), features.ids)
