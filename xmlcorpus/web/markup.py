"""The filters of the templates. Those that return markup escape all that comes from a corpus."""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

from markupsafe import Markup, escape

from xmlcorpus.cqp.scanner import quoted
from xmlcorpus.web.replies import Line, Mark, Phrase, Sentence

_CASES = ("subj", "refl", "acc", "dat", "gen", "pred")
_CLAUSES = ("dass", "ob", "wh", "v2", "zu-inf", "clause")
_HEADWORDS = ("verb", "noun", "adjective")
_OPENING, _CLOSING = frozenset("([„‚"), frozenset(",.;:!?)]“‘")
_FIELDS = ("koord", "lv", "vf", "lk", "mf", "rk", "nf")


def number(value: float) -> str:
    return f"{value:,}" if isinstance(value, int) else f"{value:,.2f}"


def role_class(role: str) -> str:
    """A name for the colour of a role."""
    if role in (*_CASES, "target", "keyword", "collocate"):
        return role
    if role in _HEADWORDS or role in _CLAUSES:
        return "head" if role in _HEADWORDS else "clause"
    return "pp" if role.startswith(("pp", "correlate")) else "open"


def role_name(role: str) -> str:
    """`pp:auf.Akk` as a dictionary has it."""
    return re.sub(r"^([^.]+)\.([A-Z][A-Za-z/]+)$", r"\1 + \2", role.removeprefix("pp:")).replace("|", " or ")


def word_class(relation: str) -> str:
    return relation.partition("-")[0]


def lemma_query(lemma: str) -> str:
    return f"[lemma={quoted(lemma)}]"


def marked(line: Line, part: str = "all") -> Markup:
    """The words of a line, or its `left`, `match` or `right`, with the marks that reach into them."""
    last = line.first + len(line.words) - 1
    start, end = {
        "all": (line.first, last),
        "left": (line.first, line.start - 1),
        "match": (line.start, min(line.end, last)),
        "right": (line.end + 1, last),
    }[part]
    words = [str(escape(word)) for word in line.words[start - line.first : end + 1 - line.first]]
    marks = sorted(line.marks, key=lambda mark: (mark.start, -mark.end))
    if part == "all" and all(mark.role in ("target", "keyword") for mark in marks):
        marks.insert(0, Mark(role="verb", start=line.start, end=line.end))
    for mark in reversed(marks):
        if (a := max(mark.start, start)) <= (b := min(mark.end, end)):
            kind = role_class(mark.role)
            is_labelled = b == mark.end and kind not in ("head", "target", "keyword", "collocate") and mark.role != "pp"
            label = f' data-role="{escape(role_name(mark.role))}"' if is_labelled else ""
            words[a - start] = f'<mark class="{kind}"{label}>{words[a - start]}'
            words[b - start] += "</mark>"
    cut = " …" * (line.end > last and part in ("all", "match"))
    return Markup(("".join(map(str.__add__, _blanks(line.words), words)) if part == "all" else " ".join(words)) + cut)


def _blanks(words: Sequence[str]) -> list[str]:
    """What stands before each word of a sentence that is to read as it was written."""
    return ["" if word in _CLOSING or before in _OPENING else " " for before, word in pairwise(["(", *words])]


def details(phrase: Phrase) -> str:
    parts = {"head": phrase.lemma, "features": " ".join(phrase.features), "readings": " ".join(phrase.readings)}
    return "\n".join(f"{name}: {value}" for name, value in (parts | {"rules": " ".join(phrase.rules)}).items() if value)


def cases(phrase: Phrase) -> str:
    return "any case" if len(phrase.cases) == 4 else "/".join(phrase.cases)


def brackets(sentence: Sentence, start: int = 0, end: int = -1) -> Markup:
    """Boxes in boxes, each with its label. The tokens from `start` to `end` are the hit."""
    heads = {phrase.head for phrase in sentence.phrases}
    words = []
    for position, token in enumerate(sentence.tokens, sentence.first):
        classes = "token" + " head" * (position in heads) + " hit" * (start <= position <= end)
        words.append(
            Markup('<span class="{}" title="{}"><span>{}</span> <small>{}</small></span>').format(
                classes, token.get("lemma", ""), token["word"], token.get("pos", "")
            )
        )
    for phrase in reversed(sentence.phrases):
        kind = "field" if phrase.category in _FIELDS else phrase.category
        features = [feature for feature in phrase.features if feature != "norm"]
        label = Markup('<span class="label"><b>{}</b> {} <i>{}</i> {}</span>').format(
            phrase.category, cases(phrase) if phrase.category != "ap" else "", phrase.lemma, " ".join(features)
        )
        opening = Markup('<span class="phrase {}" title="{}">{} <span class="inside">').format(
            kind, details(phrase), label
        )
        words[phrase.start - sentence.first] = opening + words[phrase.start - sentence.first]
        words[phrase.end - sentence.first] += Markup("</span></span>")
    return Markup(" ").join(words)


def bracket_text(sentence: Sentence) -> str:
    words = [token["word"] for token in sentence.tokens]
    for phrase in reversed(sentence.phrases):
        words[phrase.start - sentence.first] = f"[{phrase.category} {words[phrase.start - sentence.first]}"
        words[phrase.end - sentence.first] += "]"
    return " ".join(words)


def words_of(phrase: Phrase, sentence: Sentence) -> str:
    return " ".join(t["word"] for t in sentence.tokens[phrase.start - sentence.first : phrase.end + 1 - sentence.first])


def pointed(query: str, line: int, column: int) -> Markup:
    """The line of a query that has an error, with a caret under it."""
    text = [*query.replace("\t", " ").replace("\r", "").split("\n"), ""][min(line - 1, query.count("\n"))]
    skipped = max(0, column - 61)
    before, at, after = text[skipped : column - 1], text[column - 1 : column] or " ", text[column : column + 60]
    return Markup("{}<mark>{}</mark>{}\n{}^").format(before, at, after, " " * len(before))


FILTERS: dict[str, Callable[..., Any]] = {
    function.__name__: function
    for function in (
        number,
        role_class,
        role_name,
        word_class,
        lemma_query,
        marked,
        cases,
        brackets,
        bracket_text,
        words_of,
        pointed,
    )
}
