"""Warnings about XPath that is valid, but unlikely to count what its author means."""

import re
from itertools import chain

from xmlcorpus.formats.xmlstream import Element
from xmlcorpus.model.errors import unknown
from xmlcorpus.model.report import Report
from xmlcorpus.transform.expressions import without_literals
from xmlcorpus.transform.functions import contains
from xmlcorpus.transform.reach import leaving_step

# A name that begins a path outside all predicates, and so means a child of the sentence.
_FIRST_STEP = re.compile(r"(?:^|[|(,])\s*([^\W\d][\w.-]*)\s*(?=$|[/|),])")
_NAME_TEST = re.compile(r"(?:^|/|::|\[|\||\s(?:and|or)\s|\b(?:not|count)\()\s*(@?[^\W\d][\w-]*)(?![\w-]|\s*[(:$])")
_PREDICATE = re.compile(r"\[[^\[\]]*\]")
_AS_TEXT = re.compile(r"(?<![\w:.-])(contains|matches)\(\s*(?:[\w./]*/)?@(?:f|agr)\s*,\s*['\"][^'\"|]*['\"]")
_MEMBER_TEST = re.compile(r"""yac:(?:contains|matches)\(\s*(?:[\w./]*/)?@(f|agr)\s*,\s*(["'])(.*?)\2\s*\)""")
_NO_SET = re.compile(r"""@(?:f|agr)\s*(?:!?=|eq|ne)\s*(["'])[^"'|]+\1""")
_PER_SENTENCE = re.compile(r"\s*(?:fn:)?(distinct-values|sort|reverse|head|tail|subsequence)\s*\(")


class Doubts:
    """Watches for the ways in which a valid expression miscounts: a misspelt name or member, no `//` or `yac:`."""

    def __init__(self, expression: str, *, starts_at_sentence: bool = True) -> None:
        code = without_literals(expression)
        self._as_text = sorted(set(_AS_TEXT.findall(expression)))
        self._unseen = set(_NAME_TEST.findall(code))
        self._names: set[str] = set()
        self._unmatched = {(name, pattern) for name, _, pattern in _MEMBER_TEST.findall(expression)}
        self._no_set = found[0] if (found := _NO_SET.search(expression)) else ""
        self._per_sentence = found[1] if (found := _PER_SENTENCE.match(code)) else ""
        self._leaving = leaving_step(code, starts_at_sentence=starts_at_sentence)
        while _PREDICATE.search(code):
            code = _PREDICATE.sub("", code)
        self._deeper = dict.fromkeys(_FIRST_STEP.findall(code) if starts_at_sentence else (), 0)

    def look_at(self, sentence: Element, top: Element) -> None:
        """Names are looked for in, below and above `top`."""
        for name in self._deeper:
            self._deeper[name] += sum(element.getparent() is not sentence for element in sentence.iter(name))
        if self._unmatched:
            self._unmatched = {
                (name, pattern)
                for name, pattern in self._unmatched
                if not any(contains(one.get(name, ""), pattern) for one in sentence.iterfind(f".//*[@{name}]"))
            }
        if self._unseen:
            for element in chain(top.iterancestors(), top.iter()):
                self._names.add(element.tag)
                self._names.update(f"@{name!s}" for name in element.attrib)
            self._unseen -= self._names

    def add(self, other: "Doubts") -> None:
        """Take over what a watch of the same expression has seen in another part of the file."""
        for name, count in other._deeper.items():
            self._deeper[name] += count
        self._unmatched &= other._unmatched
        self._unseen &= other._unseen
        self._names |= other._names

    def note(self, report: Report) -> None:
        for name in self._as_text:
            report.note(f"uses of {name}() that search a set as plain text; yac:{name}() tests its members")
        if self._no_set:
            what = "comparisons of a set, written |a|b|, with a bare value; yac:contains() tests its members"
            report.note(what, example=self._no_set)
        if self._per_sentence:
            what = f"uses of {self._per_sentence}() on each sentence apart; a stylesheet sees the whole document"
            report.note(what)
        if self._leaving:
            what = "paths that reach for other sentences, but see only their own; a stylesheet sees them all"
            report.note(what, example=self._leaving)
        for name, pattern in sorted(self._unmatched):
            what = "patterns that match no whole member of a set in the file; a reading is written Akk:M:Sg"
            report.note(what if name == "agr" else what.partition(";")[0], example=f"'{pattern}' in @{name}")
        for name, count in self._deeper.items():
            report.note(f"<{name}> not directly in the sentence, so not looked at; write //{name} for any depth", count)
        for name in sorted(self._unseen):
            report.note("names that the file does not have", example=unknown("name", name, self._names))
