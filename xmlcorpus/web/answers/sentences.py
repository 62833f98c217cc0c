"""A sentence with its analysis, and the passage of the corpus around a hit."""

from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from xmlcorpus.cwb.names import with_level
from xmlcorpus.model import agreement, featureset
from xmlcorpus.model.errors import UsageError
from xmlcorpus.model.trees import NO_PARENT, Node, Tree
from xmlcorpus.pipeline.corpora import UNDEFINED
from xmlcorpus.treebank.drawing import draw
from xmlcorpus.web import questions, replies
from xmlcorpus.web.answers.corpora import Opened
from xmlcorpus.web.answers.desk import Desk

MOST_TOKENS = 1_000
_WITHOUT_SENTENCES = 20


class Span(NamedTuple):
    category: str
    start: int
    end: int
    attributes: dict[str, str]


def analysed(
    first: int, tokens: list[dict[str, str]], spans: Iterable[Span], hit: range = range(0)
) -> replies.Sentence:
    """`spans` are in the order of their start tags. One that crosses an earlier one, or the sentence, is left out."""
    nodes = [Node(token.get("pos", ""), token["word"], lemma=token.get("lemma", "")) for token in tokens]
    phrases: list[replies.Phrase] = []
    above: list[tuple[int, int, int | None]] = [(NO_PARENT, first + len(tokens) - 1, None)]
    marks = {position - first: ["hit"] for position in hit if 0 <= position - first < len(tokens)}
    for span in spans:
        while len(above) > 1 and above[-1][1] < span.start:
            above.pop()
        if span.start < first or span.end > above[-1][1]:
            continue
        phrase = _phrase(span, len(above) - 1)
        parent, _, head = above[-1]
        details = {"head": phrase.lemma, "features": " ".join(phrase.features), "readings": " ".join(phrase.readings)}
        cases = ["/".join(phrase.cases)] if 0 < len(phrase.cases) < 4 else []
        label = " ".join([span.category, *cases, *(feature for feature in phrase.features if feature != "norm")])
        function = "HD" if head is not None and span.start <= head <= span.end else ""
        nodes.append(Node(label, None, parent, function, attributes=details | {"rules": " ".join(phrase.rules)}))
        for position in range(span.start, span.end + 1):
            nodes[position - first].parent = len(nodes) - 1
            nodes[position - first].function = "HD" if position == phrase.head else ""
        above.append((len(nodes) - 1, span.end, phrase.head))
        phrases.append(phrase)
    return replies.Sentence(first=first, tokens=tokens, phrases=phrases, svg=draw(Tree(nodes), marks, ["hit"]))


def _phrase(span: Span, depth: int) -> replies.Phrase:
    value = span.attributes.get
    readings, head = list(featureset.members(value("agr", "|"))), value("head", "")
    return replies.Phrase(
        category=span.category,
        start=span.start,
        end=span.end,
        depth=depth,
        head=span.start + int(head) - 1 if head.isdecimal() and len(head) < 9 else None,
        lemma=value("h", ""),
        features=list(featureset.members(value("f", "|"))),
        cases=[case for case in agreement.CASES if any(reading.startswith(case) for reading in readings)],
        readings=readings,
        rules=value("rule", "").split(),
    )


def passage(desk: Desk, question: questions.Hit) -> replies.Passage:
    opened = desk.corpus(question.corpus)
    start, end = question.start, question.start if question.end is None else question.end
    if not start <= end < opened.corpus.size:
        raise UsageError(f"a hit lies between the positions 0 and {opened.corpus.size - 1:,}, with start before end")
    shown_end = min(end, start + MOST_TOKENS // 2)
    stretches = _sentences(opened, start, shown_end)
    first, last = stretches[0][0], stretches[-1][1]
    warnings = [f"only the first {last - start + 1:,} tokens of the hit are shown"] * (last < end)
    warnings += opened.source.too_deep("the analysis may lack some")
    left, right = first, last
    texts = opened.excerpts.touching("text", first, last) if "text" in opened.corpus.regions else []
    low, high = (texts[0][0], texts[-1][1]) if texts else (0, opened.corpus.size - 1)
    for _ in range(question.context):
        left = max(_sentences(opened, left - 1, left - 1)[0][0], low) if left > low else left
        right = min(_sentences(opened, right + 1, right + 1)[-1][1], high) if right < high else right
    values = {name: opened.excerpts.touching(name, start, start) for name in (*opened.metadata, *opened.cited)}
    return replies.Passage(
        corpus=opened.name,
        start=start,
        end=end,
        metadata={name: found[0][2] for name, found in values.items() if found and found[0][2]},
        before=opened.words(left, first - 1),
        sentences=[_sentence(opened, *stretch, range(start, shown_end + 1)) for stretch in stretches],
        after=opened.words(last + 1, right),
        warnings=warnings,
    )


def _sentences(opened: Opened, start: int, end: int) -> list[tuple[int, int]]:
    """Stretches that follow each other and hold these tokens: sentences where there are any, cut if very long."""
    found = opened.excerpts.touching(opened.sentence, start, end) if opened.sentence else []
    reach = MOST_TOKENS // 4 if found else _WITHOUT_SENTENCES
    low, high = max(start - reach, 0), min(end + reach, opened.corpus.size - 1)
    if "text" in opened.corpus.regions and (texts := opened.excerpts.touching("text", start, end)):
        low, high = max(low, min(texts[0][0], start)), min(high, max(texts[-1][1], end))
    first, last = (min(found[0][0], start), max(found[-1][1], end)) if found else (low, high)
    cuts = sorted(
        {max(first, low), min(last, high) + 1, *(c for a, b, _ in found for c in (a, b + 1) if low < c <= high)}
    )
    return [(a, b - 1) for a, b in pairwise(cuts)]


def _sentence(opened: Opened, first: int, last: int, hit: range) -> replies.Sentence:
    columns = {name: column.values(first, last + 1) for name, column in opened.corpus.columns.items()}
    rows = zip(*columns.values(), strict=True)
    tokens = [
        {name: "" if v == UNDEFINED and name != "word" else v for name, v in zip(columns, row, strict=True)}
        for row in rows
    ]
    spans = []
    for category in opened.categories:
        for level in opened.levels(category):
            if not (found := opened.excerpts.touching(with_level(category, level), first, last)):
                break
            names = {key: with_level(f"{category}_{key}", level) for key in ("f", "h", "agr", "head", "rule")}
            values = {
                key: {start: value for start, _, value in opened.excerpts.touching(name, first, last)}
                for key, name in names.items()
                if name in opened.valued
            }
            spans += [
                Span(category, a, b, {key: by[a] for key, by in values.items() if by.get(a)}) for a, b, _ in found
            ]
    # Of two over the same tokens, the earlier category is the outer.
    return analysed(first, tokens, sorted(spans, key=lambda span: (span.start, -span.end)), hit)
