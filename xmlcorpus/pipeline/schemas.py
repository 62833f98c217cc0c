"""Validation and schemas for the output of a changed grammar."""

from collections import defaultdict
from typing import TYPE_CHECKING

from lxml import etree

from xmlcorpus.formats.streams import PathArg, open_output
from xmlcorpus.formats.xmlstream import Element
from xmlcorpus.model.report import Progress, Report, no_progress
from xmlcorpus.transform.schema import Category, derived_schema, shipped_schema
from xmlcorpus.transform.validation import Problem, find_problems

if TYPE_CHECKING:
    from xmlcorpus.chunker.grammar import Grammar


def validate(
    source: PathArg,
    *,
    grammar: PathArg | None = None,
    limit: int = 100,
    report: Report | None = None,
    progress: Progress = no_progress,
) -> list[Problem]:
    """The first `limit` problems of a file, in the order of their lines: none if it is valid.

    With the folder of a `grammar`, categories and features must be that grammar's. Broken XML is a problem too, and
    the last one. A file that cannot be read is a `DataError`. Repeated sentence ids are noted in `report`.
    """
    schema = shipped_schema() if grammar is None else _schema(grammar)
    return find_problems(source, schema, limit, Report() if report is None else report, progress)


def write_schema(output: PathArg, *, grammar: PathArg | None = None) -> None:
    """Write the RELAX NG schema for what a grammar builds, by default the German one."""
    text = etree.tostring(_schema(grammar).getroottree(), encoding="UTF-8", xml_declaration=True, pretty_print=True)
    with open_output(output) as stream:
        stream.write(text)


def _schema(folder: PathArg | None) -> Element:
    # Validation without a grammar has no need of the query engine.
    from xmlcorpus.chunker.grammar import load_grammar

    grammar = load_grammar(folder)
    features = _features(grammar)
    # Working features, which begin with _, are not written.
    return derived_schema(
        [
            Category(one.name, one.attributes, sorted(f for f in features[one.name] if f and not f.startswith("_")))
            for one in grammar.categories
        ]
    )


def _features(grammar: "Grammar") -> dict[str, set[str]]:
    """The features that the rules can give to each category."""
    features: dict[str, set[str]] = defaultdict(lambda: {grammar.plain_feature})
    for rule in grammar.rules.values():
        features[rule.result].update(*(change.added for change in rule.features))
        if rule.recall:
            features[rule.result].update(learning.result for learning in grammar.learn.rules)
    # A phrase that replaces one of another category takes over its features, and may hand them on in turn.
    for _ in grammar.categories:
        for rule in grammar.rules.values():
            if rule.head_use == "replace" and rule.head and rule.head.category:
                features[rule.result] |= features[rule.head.category]
    return features
