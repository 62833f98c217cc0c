"""The built-in sheets that write lines of text: labelled brackets, a vertical file, and CoNLL columns."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from lxml import etree

from xmlcorpus.formats.streams import PathArg, display_name, open_output
from xmlcorpus.formats.xmlstream import Slice, read_slices
from xmlcorpus.model.errors import UsageError, unknown
from xmlcorpus.model.report import Progress, Report
from xmlcorpus.transform.builtin import BuiltinSheet, check_choice, check_list, check_parameters, listed
from xmlcorpus.transform.functions import FIELDS, normalize

_SLICE = 100
_CONLL_COLUMNS = ("sentence", "number", "word", "pos", "lemma", "agr", "chunk", "inner", "np", "pp", "clause", "field")
_NOT_IN_PENN = re.compile(r"[()\s]")
_words: Any = etree.XPath("descendant::t/a[1]/text()", smart_strings=False)
_phrases: Any = etree.XPath("descendant::*[@f and @h]")
_embedded: Any = etree.XPath("count(descendant::*[@h][@f][not(self::cl)][ancestor::*[@h and @f and not(self::cl)]])")


def write_brackets(source: PathArg, output: PathArg, parameters: Mapping[str, str], progress: Progress) -> Report:
    check_parameters(parameters, ["style", "show", "categories"])
    check_choice(parameters, "style", ["square", "penn"])
    check_list(parameters, "show", ["heads", "features", "agreement", "tags", "lemmas"])
    is_penn = parameters.get("style") == "penn"
    if is_penn and listed(parameters, "show"):
        raise UsageError("style=penn has a place only for categories, tags and words; leave out show")
    report, known = Report(), {"np", "pp", "ap", "advp", "vc", "cl", *FIELDS}
    wanted = set(listed(parameters, "categories"))
    with open_output(output) as stream:
        for piece, text in _applied("brackets", source, parameters, report, progress):
            stream.write(text)
            if not wanted <= known:
                known.update(phrase.tag for phrase in _phrases(piece.root))
            for word in filter(_NOT_IN_PENN.search, map(normalize, _words(piece.root))) if is_penn else ():
                report.note("words in which ( ) and blanks are written -LRB- -RRB- and _", example=word)
        # Only the end of the file tells a typing error from the category of a changed grammar.
        for name in sorted(wanted - known):
            raise UsageError(unknown("category", name, known))
    return report


def write_conll(source: PathArg, output: PathArg, parameters: Mapping[str, str], progress: Progress) -> Report:
    check_parameters(parameters, ["columns"])
    check_list(parameters, "columns", _CONLL_COLUMNS)
    if "columns" in parameters and not listed(parameters, "columns"):
        raise UsageError("columns is empty; name some, as in columns=word,pos,chunk")
    report = Report()
    with open_output(output) as stream:
        for piece, text in _applied("conll", source, parameters, report, progress):
            stream.write(text)
            empty = sum(next(sentence.iter("t"), None) is None for sentence in piece.sentences)
            report.note("sentences without tokens, left out of the columns", empty)
            if "columns" not in parameters:
                what = "phrases inside others, which the chunk column cannot show; see -p columns=word,pos,chunk,inner"
                report.note(what, int(_embedded(piece.root)))
    return report


def write_vrt(source: PathArg, output: PathArg, parameters: Mapping[str, str], progress: Progress) -> Report:
    check_parameters(parameters, [])
    report = Report()
    with open_output(output) as stream:
        for piece, text in _applied("vrt", source, parameters, report, progress):
            # An element that spans slices is opened by the first of them, and closed by the last.
            lines = text.rstrip(b"\n").split(b"\n")
            stream.write(b"\n".join(lines[piece.resumed : len(lines) - len(piece.originals)]) + b"\n")
            for element in piece.structure():
                if normalize(element.text or ""):
                    report.note("elements outside sentences whose text is left out", example=f"<{element.tag}>")
    return report


def _applied(
    name: str, source: PathArg, parameters: Mapping[str, str], report: Report, progress: Progress
) -> Iterator[tuple[Slice, bytes]]:
    sheet = BuiltinSheet(name, display_name(source), parameters)
    for piece in read_slices(source, size=_SLICE, report=report, progress=progress, stage=f"writing {name}"):
        yield piece, sheet.apply(piece.root, first=piece.first)
