"""From all versions of all phrases to one tree, with the readings handed down."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from xmlcorpus.chunker import kernels, store
from xmlcorpus.chunker.chart import Chart
from xmlcorpus.chunker.grammar import Grammar
from xmlcorpus.chunker.rules import Rule
from xmlcorpus.chunker.store import CATEGORY, END, FEATURES, FIELDS, HEAD, LAYER, LEMMA, READINGS, RULE, START, Array
from xmlcorpus.cqp.values import Strings
from xmlcorpus.model import agreement, featureset
from xmlcorpus.model.corpus import Column, Ints, Lexicon
from xmlcorpus.model.loops import numbered
from xmlcorpus.model.phrases import Phrases


def hierarchy(chart: Chart, grammar: Grammar, trace: bool) -> Phrases:
    """Of the versions that share a head only the largest is kept; phrases with other heads are nested."""
    newest, older = store.lineage(chart.store, chart.table.shape[1] + 1)
    phrases = chart.store.phrases
    tree = phrases.take(newest, axis=0)[:, :FIELDS].T
    extents = tree[START].astype(np.int64) * chart.size - tree[END]
    ranks = (extents * len(chart.categories) + tree[CATEGORY]) * (tree[LAYER].max(initial=0) + 1) - tree[LAYER]
    order = np.argsort(ranks, kind="stable")
    newest, tree = newest[order], tree.take(order, axis=1)
    kinds = tree[CATEGORY]

    rules = list(grammar.rules.values())
    parents = kernels.parents(tree[START].astype(np.int64), tree[END].astype(np.int64))
    handings = _handings(rules, list(chart.categories))[store.attaching_rules(phrases, older, newest, parents), kinds]
    masks = kernels.handed_down(chart.sets.masks(tree[READINGS]), parents, handings)
    columns = {
        "f": _features(Column(chart.sets.features, tree[FEATURES]), grammar),
        "h": Column(chart.lemmas, tree[LEMMA]),
        "agr": Column(chart.sets.readings, chart.sets.ids(masks)),
    }
    attributes = {}
    for name, column in columns.items():
        has = np.array([name in category.attributes for category in grammar.categories])[kinds]
        given = np.where(has, column.ids, -1)
        rows, ids = numbered(given)
        attributes[name] = Column(Lexicon(value or "" for value in Strings(column.lexicon, given).at(rows)), ids)
    if trace:
        histories = (_history(phrases, older, number) for number in newest.tolist())
        attributes["rule"] = Column.of(" ".join(rules[rule].name for rule in history) for history in histories)
    has_head = np.array(["h" in category.attributes for category in grammar.categories])[kinds]
    heads = np.where(has_head, tree[HEAD], -1)
    return Phrases(Column(Lexicon(chart.categories), kinds), tree[START], tree[END], heads, attributes)


def _history(phrases: Array, older: Array, number: int) -> list[int]:
    """The rules that built the versions of a phrase, from the first to the last."""
    history = []
    while number:
        history.append(int(phrases[number, RULE]))
        number = older[number]
    return history[::-1]


def _handings(rules: Sequence[Rule], categories: list[str]) -> Ints:
    """By rule and category of the child: the share and the readings. The last row stands for no rule."""
    table = np.tile([0, agreement.ALL], (len(rules) + 1, len(categories), 1))
    for number, rule in enumerate(rules):
        for category, handing in rule.handings.items():
            table[number, categories.index(category)] = kernels.SHARES.index(handing.share), handing.readings
    return table


def _features(features: Column, grammar: Grammar) -> Column:
    """The sets without the grammar's working features, and with the plain one where nothing is special."""
    plain = frozenset({grammar.plain_feature} - {""})
    shown = (_shown(value, plain, frozenset(grammar.ordinary_features)) for value in features.lexicon.strings)
    return Column(Lexicon(shown), features.ids)


@lru_cache(1 << 14)
def _shown(features: str, plain: frozenset[str], ordinary: frozenset[str]) -> str:
    own = {feature for feature in featureset.members(features) if not feature.startswith("_")}
    return featureset.join(own | plain if own <= ordinary else own)
