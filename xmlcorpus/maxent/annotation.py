"""Lines in which the user has marked phrases, and the structure that a model proposes inside them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from xmlcorpus.lexical.tagger import supply_tags
from xmlcorpus.maxent.chunks import ANNOTATION
from xmlcorpus.maxent.modelfile import Model
from xmlcorpus.maxent.observations import Tokens
from xmlcorpus.model.corpus import Column, Regions
from xmlcorpus.model.errors import DataError
from xmlcorpus.model.report import Report
from xmlcorpus.model.stts import TAGS
from xmlcorpus.model.trees import NO_PARENT, Node, Tree

_ITEM = re.compile(r"[][]|(?:\\[][]|[^][\s])+")
_TAG_LIKE = re.compile(r"\$.*|[A-Z]{2,}")
_REMEDY = r"mark each phrase as [ … ], none inside another, and write a bracket of the text as \[ or \]"


@dataclass
class Marked:
    """A sentence. A tag that is not given is `""`; a span is the first word of a phrase and the one after its last."""

    line: int
    words: list[str] = field(default_factory=list)
    tags: list[str] = field(default_factory=list)
    spans: list[tuple[int, int]] = field(default_factory=list)


@dataclass
class Proposal:
    """A sentence's tree, and by node the probability of each marked phrase's structure."""

    tree: Tree
    probabilities: dict[int, float]


def read_marked(text: str, name: str, line: int, model: Model, report: Report) -> Marked:
    sentence, opened = Marked(line), None
    for item in _ITEM.finditer(text):
        if item[0] == "[" and opened is None:
            opened = item.start(), len(sentence.words)
        elif item[0] == "]" and opened and opened[1] < len(sentence.words):
            sentence.spans.append((opened[1], len(sentence.words)))
            opened = None
        elif item[0] in "[]":
            fault = "[ stands inside a phrase" if item[0] == "[" else "] closes " + ("no word" if opened else "no [")
            raise DataError(f"this {fault}; {_REMEDY}", name, line, item.start() + 1)
        else:
            token = re.sub(r"\\([][])", r"\1", item[0])
            word, _, tag = token.rpartition("/")
            if not (word and tag and _is_tag(tag, model)):
                if word and _TAG_LIKE.fullmatch(tag):
                    report.note("tokens read as one word, since no known tag follows their /", example=token)
                word, tag = token, ""
            sentence.words.append(word)
            sentence.tags.append(tag)
    if opened:
        raise DataError(f"this [ is not closed; {_REMEDY}", name, line, opened[0] + 1)
    report.note("sentences without a phrase in [ ], written without structure", not sentence.spans, f"{name}:{line}")
    return sentence


def _is_tag(tag: str, model: Model) -> bool:
    return (plain := model.scheme.tag(tag)) in TAGS or plain in model.modes[ANNOTATION].states.tags


def proposals(sentences: Sequence[Marked], model: Model, report: Report) -> list[Proposal]:
    markov = model.modes[ANNOTATION]
    offsets = np.cumsum([0, *(len(sentence.words) for sentence in sentences)])
    words = Column.of(word for sentence in sentences for word in sentence.words)
    given = Column.of(tag and model.scheme.tag(tag) for sentence in sentences for tag in sentence.tags)
    tags = supply_tags(words, given, Regions(offsets[:-1], offsets[1:] - 1), report)
    spans = [
        range(offset + a, offset + b) for offset, own in zip(offsets, sentences, strict=False) for a, b in own.spans
    ]
    marked = np.array([n for span in spans for n in span], np.int64)
    bounds = np.cumsum([0, *map(len, spans)])
    chunks = Tokens(Column(words.lexicon, words.ids[marked]), Column(tags.lexicon, tags.ids[marked]), bounds)
    phrases, probabilities = markov.predict(chunks, ANNOTATION, report).phrases, markov.probabilities(chunks)
    starts, ends, likelihoods = marked[phrases.starts], marked[phrases.ends], iter(probabilities.tolist())
    result = []
    for offset, sentence in zip(offsets.tolist(), sentences, strict=False):
        supplied = tags.values(offset, offset + len(sentence.words))
        nodes = [Node(own or tag, word) for word, own, tag in zip(sentence.words, sentence.tags, supplied, strict=True)]
        first, stop = np.searchsorted(starts, [offset, offset + len(nodes)]).tolist()
        shift, tops = len(nodes) - first, {}
        for n in range(first, stop):
            parent = NO_PARENT if phrases.parents[n] < 0 else int(phrases.parents[n]) + shift
            nodes.append(Node(markov.states.categories[phrases.categories[n]], None, parent))
            for word in nodes[starts[n] - offset : ends[n] - offset + 1]:
                word.parent = n + shift
            if parent == NO_PARENT:
                tops[n + shift] = next(likelihoods)
        result.append(Proposal(Tree(nodes, str(sentence.line)), tops))
    return result
