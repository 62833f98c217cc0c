"""What is typed into the search box, as a CQP query."""

import re
import unicodedata
from itertools import pairwise

from xmlcorpus.cqp import syntax as ast
from xmlcorpus.cqp.parser import parse_query
from xmlcorpus.cqp.scanner import Place, quoted, scan
from xmlcorpus.model.errors import UsageError
from xmlcorpus.web.answers.corpora import Opened
from xmlcorpus.web.questions import Selection
from xmlcorpus.web.replies import Example

_LOOKS_LIKE_CQP = re.compile(r"""(?s)(?=.*["'\[<]|MU\b|TAB\b)(?:["\[<(/@].|'.*'|MU\s*\(|TAB\s|\w+:\s*["\[]|\w+\s*=)""")
_LOOKS_LIKE_PATTERN = re.compile(r"\.[*+]|\w\|\w|\w\[\w|[])][?*+]|\w\?\w|\\\w")
_COMMAND = re.compile(
    r"(?s)\s*(?:(?:cat|count|define|dump|undump|tabulate|group|set|save|store|source|sort|show|size|info)\s|\w+\s*=)"
)
_ONLY_QUERIES = "only one query can be run here: no command, named result or file"


def is_cqp(selection: Selection) -> bool:
    return selection.mode == "cqp" or (selection.mode == "auto" and bool(_LOOKS_LIKE_CQP.match(selection.q.strip())))


def as_cqp(selection: Selection, opened: Opened) -> str:
    """Words are literal and parted by blanks. In a word, `*` stands for any letters; alone, for any word."""
    if is_cqp(selection):
        return selection.q
    words = unicodedata.normalize("NFC", selection.q).split()
    column = "lemma" if selection.mode == "lemma" else "word"
    if column not in opened.corpus.columns:
        raise UsageError("this corpus has no lemmas; search for a word")
    patterns = ("".join(['"', ".*".join(quoted(piece)[1:-1] for piece in word.split("*")), '"']) for word in words)
    return " ".join(f"[{column}={pattern}{'%c' * selection.ignore_case}]" for pattern in patterns)


def parsed(text: str) -> ast.Query:
    """The commands of CQP are not understood here at all; this only words the refusal."""
    tokens = list(scan(text, Place()))
    if _COMMAND.match(text):
        raise tokens[0].place.error(_ONLY_QUERIES)
    for token, following in pairwise(tokens):
        if token.text == ";":
            raise following.place.error(_ONLY_QUERIES)
    return parse_query(text)


def hints(selection: Selection, opened: Opened, hits: int) -> list[str]:
    """What a search may have missed."""
    if is_cqp(selection):
        return ['a CQP query ignores case only where it has %c, as in "haus"%c'] * selection.ignore_case
    found, text = [], unicodedata.normalize("NFC", selection.q.strip())
    if not hits and _LOOKS_LIKE_CQP.match(text):
        found.append("this was searched for as plain words; for a query, choose CQP")
    elif _LOOKS_LIKE_PATTERN.search(text):
        found.append("words are literal, but for *; a regular expression needs CQP, and stands in double quotes")
    elif not hits and re.search(r"\w[,.;:!?]( |$)", text):
        found.append("a punctuation mark is a token of its own; put a blank before it")
    for lemma in dict.fromkeys(text.split()) if selection.mode == "lemma" else ():
        found += [
            f"{example.finds} are left out; {example.q} finds those" for example in missed_by_lemma(lemma, opened)
        ]
    return found


def missed_by_lemma(lemma: str, opened: Opened) -> list[Example]:
    """Queries for the uses of a word that have something else in the column `lemma`."""
    lexicon, found = opened.corpus.columns["lemma"].lexicon, []
    shared = lexicon.table("is open", lambda value: "|" in value, bool).nonzero()[0].tolist()
    if lemma and (others := [lexicon.strings[n] for n in shared if lemma in lexicon.strings[n].split("|")]):
        query = f'[lemma="(.*\\|)?{quoted(lemma)[1:-1]}(\\|.*)?" & lemma!={quoted(lemma)}]'
        found.append(Example(q=query, mode="cqp", finds=f"tokens with an open lemma such as {others[0]}"))
    if {"vc_h", "vc_f"} <= set(opened.valued) and _is_separated(lemma, opened):
        query = f'<vc_h {quoted(lemma)}> <<vc_f contains "sep">>'
        found.append(Example(q=query, mode="cqp", finds=f"uses of {lemma} apart from its particle"))
    return found


def _is_separated(verb: str, opened: Opened) -> bool:
    heads, features = (opened.corpus.regions[name].values for name in ("vc_h", "vc_f"))
    if heads is None or features is None or verb not in heads.lexicon.ids or len(heads) != len(features):
        return False
    apart = features.lexicon.table("is separated", lambda value: "|sep|" in value, bool)
    return bool(apart[features.ids[heads.ids == heads.lexicon.ids[verb]]].any())
