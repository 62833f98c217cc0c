"""The format of a file, told from its start. A format that has no reader is refused, never taken for plain text."""

import re
from pathlib import PurePath

from xmlcorpus.formats import conllu, vrt
from xmlcorpus.formats.columns import is_stts
from xmlcorpus.formats.conll2009 import is_conll2009
from xmlcorpus.formats.reader import quoted
from xmlcorpus.formats.structure import FINAL
from xmlcorpus.formats.text import starts_with_tag
from xmlcorpus.formats.trees.brackets import has_colon_labels
from xmlcorpus.formats.xmlparser import refused_entity
from xmlcorpus.model.errors import DataError

_SAMPLE = 1_000
_PROLOGUE = r"(?:\s++|<\?[^>]*+>|<!--(?s:.*?)-->|<!DOCTYPE[^>\[]*+(?:\[[^\]]*+\]\s*)?>)*+"
_ROOT = re.compile(_PROLOGUE + r"<(?:[\w.-]+:)?([^\W\d][\w.-]*)[\s/>]")
_ROOTS = {**dict.fromkeys(("tei", "teicorpus", "tei.2", "teicorpus.2"), "tei"), "d-spin": "tcf"}
_REFUSED_ROOTS = {"html": "HTML", "folia": "FoLiA", "xmi": "UIMA XMI"}
_JSON = re.compile(r"""[\s\[]*+\{\s*"[^"\n]*"\s*:""")
_TIGER = re.compile(r"<terminals>|<graph root=|<(?:head|subcorpus)\b[^<>]*\sexternal=|<annotation>\s*<feature\b")
# Without a number or an end, #BOS is a hashtag.
_EXPORT = re.compile(r"(?m)^[ \t]*#(?:BOS|FORMAT)[^\S\n]+\d")
_EXPORT_END = re.compile(r"(?m)^[ \t]*#EOS\b")
_EXPORT_START = re.compile(r"(?m)^[ \t]*#BOS[^\S\n]+\S")
_BRACKETS = re.compile(r"(?:\s*+[%#*;/][^\n]*+)*+\s*+\(\s*+(?:[A-Z][^\s()]*+)?\s*+\([A-Z$][^\s()]*+[\s(]")
_ENTITY = re.compile(
    r"(?:\s++|<\?[^>]*+>|<!--(?s:.*?)-->)*+<!DOCTYPE[^>\[]*+\[(?s:.*?)<!ENTITY\s++(?:%\s++)?([^\s>]*+)"
)
_OUR_TOKEN = re.compile(r"<t[\s>][^<]*+<a[\s/>]")
_INLINE_TAG = re.compile(r"</[^\W\d][\w.:-]*>|<[^\W\d][\w.:-]*(?: [\w.:-]+=|/>)")
_GLUED = re.compile(r"\w\w[.,!?;:]$")


def detect(head: str, name: str, suffix_of: PurePath, *, width: int) -> str:
    """The name of the format, from the text that a file starts with. The file's suffix decides only in doubt.

    `width` is the number of columns that the user named.
    """
    root = _ROOT.match(head)
    lines = vrt.token_lines(head)[:_SAMPLE]
    suffix = suffix_of.suffix.lower()
    if (found := _of_trees_or_xml(head, name, root[1].lower() if root else "", lines)) is not None:
        return "vrt" if found == "tei" and (suffix == ".vrt" or _is_table(lines)) else found
    if suffix in (".conllu", ".conllup") or conllu.declared_fields(head) or _is_conllu(lines):
        return "conllu"
    if not width and is_conll2009(head):
        return "conll2009"
    if vrt.has_blanks_for_tabs(lines) or vrt.has_probabilities(lines):
        return "vrt"
    tabbed = [line.strip().split("\t") for line in lines if "\t" in line.strip()]
    if len(tabbed) > len(lines) / 2:
        if sum(any(" " in cell.strip() for cell in row[:2]) for row in tabbed) <= len(tabbed) / 2 or width > 1:
            return "vrt"
        raise DataError("has running text in a table; cut out that column, or give --format text to read all", name, 1)
    _refuse_other_tagged_text(lines, name)
    if root and (inline := next((line for line in lines if _INLINE_TAG.search(line)), None)):
        if suffix == ".vrt":
            return "vrt"
        message = (
            f"{quoted(inline.strip())} is XML, but not xmlcorpus's with <s>, <t> and <a>; convert the file to plain "
            "text, VRT or TEI, or give --format"
        )
        raise DataError(message, name, head.count("\n", 0, head.find(inline)) + 1)
    fits = sum(len(line.split()) == width for line in lines) > len(lines) / 2
    if fits or not lines or _is_word_list(lines, marked=suffix == ".vrt" or starts_with_tag(head)):
        return "xml" if suffix == ".xml" and root and not lines else "vrt"
    if suffix == ".vrt":
        raise DataError("has blanks in its lines but no tabs; give --columns for a table, or --format text", name, 1)
    return "text"


def refuse_entities(head: str, name: str) -> None:
    """Whatever the format, since a vertical file or plain text may start like XML."""
    if "<!ENTITY" in head and (found := _ENTITY.match(head)):
        raise DataError(refused_entity(found[1]), name, head.count("\n", 0, found.start(1)) + 1)


def _of_trees_or_xml(head: str, name: str, root: str, lines: list[str]) -> str | None:
    if root in _REFUSED_ROOTS or _JSON.match(head):
        what = _REFUSED_ROOTS.get(root, "JSON")
        raise DataError(f"is {what}, which is not read as input; convert it to plain text, VRT or CoNLL-U", name)
    if root in _ROOTS:
        return _ROOTS[root]
    if root and _TIGER.search(head):
        return "tiger"
    if _EXPORT.search(head) or (_EXPORT_START.search(head) and _EXPORT_END.search(head)):
        return "export"
    if _BRACKETS.match(head) and _are_brackets(lines):
        return "brackets" if has_colon_labels(head) else "penn"
    return "xml" if root and _OUR_TOKEN.search(head) else None


def _is_table(lines: list[str]) -> bool:
    """A tagger passes the markup of its input through, so a vertical file may have the root of TEI."""
    tabbed = sum("\t" in line.strip() and not _INLINE_TAG.search(line) for line in lines)
    return tabbed > len(lines) / 2 or vrt.has_blanks_for_tabs(lines)


def _are_brackets(lines: list[str]) -> bool:
    """Running text may start with `(Foto (AP Archiv))`, but does not go on like that."""
    bare = [line for line in map(str.strip, lines) if line[0] not in "%#*;/"]
    return sum(line[0] in "()" or line.endswith("))") for line in bare) > len(bare) / 2


def _is_conllu(lines: list[str]) -> bool:
    rows = [conllu.cells_of(line) for line in lines if not line.startswith("#")]
    fitting = sum(len(row) == 10 and bool(conllu.ID.fullmatch(row[0])) and _is_head(row[6]) for row in rows)
    return fitting > len(rows) / 2


def _is_head(value: str) -> bool:
    return value == "_" or value.isdecimal()


def _is_word_list(lines: list[str], *, marked: bool) -> bool:
    """One token to a line, and not short lines of text, in which punctuation sticks to the words."""
    words = [line.strip() for line in lines]
    if sum(" " in word for word in words) > len(words) / (2.5 if marked else 10):
        return False
    glued = sum(bool(_GLUED.search(word[-3:])) for word in words)
    return marked or glued <= len(words) / 2 or any(map(FINAL.fullmatch, words))


def _refuse_other_tagged_text(lines: list[str], name: str) -> None:
    for mark in ";,":
        rows = [line.replace('"', "").split(mark) for line in lines]
        if any(is_stts([row[at].strip() if len(row) > at else "?" for row in rows]) for at in (1, 2, 3)):
            raise DataError(f"is a table with '{mark}' between its columns; save it with tabs", name, 1)
    items = " ".join(lines[:50]).split()[:_SAMPLE]
    for mark in "/_":
        if is_stts([item.split(mark)[1] if mark in item else "?" for item in items]):
            raise DataError(f"is tagged as word{mark}TAG; put each token on a line, with a tab before its tag", name, 1)
