"""The analysis of a pasted text, with the rules that built it."""

from collections.abc import Iterator
from functools import cache
from itertools import takewhile
from pathlib import Path

from lxml import etree

from xmlcorpus.chunker.rules import Rule
from xmlcorpus.extract import clauses
from xmlcorpus.extract.extractor import Extractor
from xmlcorpus.formats.decoding import read_text
from xmlcorpus.formats.reader import Context
from xmlcorpus.formats.text import TextReader
from xmlcorpus.formats.xmlstream import Element
from xmlcorpus.lexical.tokenizer import tokenize
from xmlcorpus.model.document import Sentence
from xmlcorpus.model.report import Report
from xmlcorpus.model.slices import cut
from xmlcorpus.pipeline.analysis import BASIC_COLUMNS, Job
from xmlcorpus.web import questions, replies
from xmlcorpus.web.answers.desk import Desk
from xmlcorpus.web.answers.sentences import Span, analysed


def parse(desk: Desk, question: questions.Parse) -> replies.Analysis:
    report, text = Report(), question.text.replace("\r\n", "\n").replace("\r", "\n")
    # With nothing to look at first, the reader takes no line for markup.
    reader = TextReader("Text.", Context("the text", report, tokenize))
    sentences = [event for event in reader.events([(1, text)]) if isinstance(event, Sentence)]
    found: list[replies.Sentence] = []
    if sentences:
        [part] = cut(sentences, BASIC_COLUMNS, 1 << 30)
        xml, notes = desk.analyser.to_xml(Job(part, desk.analyser.tag(part), {}))
        report.add_notes(notes)
        for element in etree.fromstring(b"<text>" + xml + b"</text>"):
            found.append(_sentence(element, sum(len(sentence.tokens) for sentence in found)))
    names = dict.fromkeys(name for sentence in found for phrase in sentence.phrases for name in phrase.rules)
    rules = desk.analyser.cascade.grammar.rules
    return replies.Analysis(
        sentences=found, rules=[_rule(rules[name]) for name in names if name in rules], warnings=list(report.warnings())
    )


@cache
def _frames() -> Extractor:
    return Extractor("verb-frames")


def _sentence(element: Element, first: int) -> replies.Sentence:
    positions = {token: n for n, token in enumerate(element.iter("t"), first)}
    tokens = [{name: a.text or "" for name, a in zip(BASIC_COLUMNS, token, strict=True)} for token in positions]

    def spans() -> Iterator[Span]:
        for inner in element.iterdescendants():
            if inside := list(inner.iterdescendants("t")):
                attributes = {str(key): str(value) for key, value in inner.items()}
                yield Span(inner.tag, positions[inside[0]], positions[inside[-1]], attributes)

    sentence = analysed(first, tokens, spans())
    sentence.frames = [replies.Frame(verb=cells[0], frame=cells[1]) for cells, _, _ in _frames().instances(element)]
    clauses.forget()
    return sentence


@cache
def _lines(path: str) -> list[str]:
    return read_text(path).split("\n")


def read_rule_files(rules: dict[str, Rule]) -> None:
    """At the start, so that no question leads to a file."""
    for rule in rules.values():
        _lines(rule.place.path or "")


def _rule(rule: Rule) -> replies.Rule:
    lines, at = _lines(rule.place.path or ""), rule.place.line - 1
    comment = list(takewhile(lambda line: line.startswith("#"), reversed(lines[:at])))[::-1]
    body = [lines[at], *takewhile(lambda line: line[:1].isspace(), lines[at + 1 :])]
    text = " ".join(line.lstrip("# ") for line in comment)
    return replies.Rule(name=rule.name, file=Path(rule.place.path or "").name, comment=text, text="\n".join(body))
