"""German text to sentences of classified tokens. What it knows of German is in `tokenizer_tables/`.

Patterns cut the text between blanks into tokens. The context then decides whether a full stop or an apostrophe belongs
to the token before it, and where sentences end. Each decision looks at a fixed number of tokens.
"""

import re
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

TABLES = Path(__file__).parent / "tokenizer_tables"

_ROMAN = re.compile(r"(?=.)X{0,3}(?:IX|IV|V?I{0,3})")
_NO_VOWEL = re.compile(r"[B-DF-HJ-NP-TV-XZb-df-hj-np-tv-xz][b-df-hj-np-tv-xz]{1,5}")
_INTERJECTION = re.compile(r"(?i)h+m+|m+h+m*|ps+t|sch+t?|ts+|pf+t?|brr+|grr+|[kcm]m|[km]g|[mc]l|qm")
_PARAGRAPH = re.compile(r"\n[^\S\n]*+\n")
_OPENING_QUOTES = frozenset({"„", "‚", "``", ",,", "`"})
_SINGLE_QUOTES = frozenset("'‚‘’`")
_GOES_ON = frozenset(",;:")

# A bracket that is never closed stops holding the sentence together after so many tokens.
_LONGEST_BRACKET = 30
_LONGEST_CACHED = 60


class Token(NamedTuple):
    """`kind` is a class of `classes.txt`, or `ordinal` or `initial`."""

    word: str
    kind: str


_NOTHING = Token("", "")


def tokenize(text: str) -> list[list[Token]]:
    """The sentences of a text. Only white space is lost; a blank line ends a sentence, and a line break does not."""
    return [sentence for paragraph in _PARAGRAPH.split(text) for sentence in _Paragraph(paragraph).sentences()]


def token_classes() -> list[tuple[str, str, str]]:
    """The rows of `classes.txt`: class, example and pattern."""
    parts: dict[str, str] = {}
    rows = []
    for line in _lines("classes.txt"):
        name, example, pattern = line.split(None, 2)
        pattern = re.sub(r"\{([A-Z_]+)\}", lambda part: parts[part[1]], pattern)
        if example == "=":
            parts[name] = pattern
        else:
            rows.append((name, example, pattern))
    return rows


def _lines(table: str) -> list[str]:
    lines = (TABLES / table).read_text(encoding="utf-8").splitlines()
    return [line.strip() for line in lines if line.strip() and not line.startswith("#")]


@cache
def _groups(table: str) -> dict[str, set[str]]:
    groups: dict[str, set[str]] = {}
    for line in _lines(table):
        if line.startswith("["):
            group = groups[line.strip("[]")] = set()
        else:
            group.update(line.split())
    return groups


def _is(group: str, token: Token) -> bool:
    return token.word.lower().removesuffix(".") in _groups("context.txt")[group]


def _starts_sentence(token: Token) -> bool:
    return token.word.istitle() and _is("starters", token)


@lru_cache(maxsize=1 << 14)
def _abbreviation_group(word: str) -> str | None:
    groups = _groups("abbreviations.txt")
    lowered = [word[0].lower() + word[1:]] if len(word) > 1 else []  # A capital letter alone is an initial.
    for form in (word, *lowered):
        for group in ("leading", "plain", "doubtful"):
            if form in groups[group]:
                return group
    last = word.rpartition("-")[2]
    if last != word and len(last) > 1 and (last in groups["plain"] or last in groups["leading"]):
        return "plain"
    return "plain" if word[0].isupper() and word.endswith(tuple(groups["endings"])) else None


@cache
def _scanner() -> tuple[re.Pattern[str], list[str]]:
    rows = token_classes()
    return re.compile("|".join(f"({pattern})" for _, _, pattern in rows)), ["", *(kind for kind, _, _ in rows)]


def _scan(chunk: str) -> tuple[Token, ...]:
    """The tokens of a run of characters without white space."""
    if chunk.isalpha():
        return (Token(chunk, "word"),)
    if chunk[-1] in ".," and chunk[:-1].isalpha():
        return Token(chunk[:-1], "word"), Token(chunk[-1], "final" if chunk[-1] == "." else "punctuation")
    pattern, kinds = _scanner()
    return tuple(Token(match[0], kinds[match.lastindex or 0]) for match in pattern.finditer(chunk))


_scan_cached = lru_cache(maxsize=1 << 16)(_scan)


class _Paragraph:
    """One pass over the scanned tokens. `self._at` is the position of the next one."""

    def __init__(self, text: str) -> None:
        self._tokens: list[Token] = []
        self._after_blank: set[int] = set()
        for chunk in text.split():
            self._after_blank.add(len(self._tokens))
            self._tokens += _scan_cached(chunk) if len(chunk) <= _LONGEST_CACHED else _scan(chunk)
        self._after_blank.add(len(self._tokens))
        self._at = 0
        self._sentence: list[Token] = []
        self._has_words = False
        self._bracket: int | None = None
        self._in_quotes = self._in_single_quotes = False

    def sentences(self) -> list[list[Token]]:
        sentences = []
        while self._at < len(self._tokens):
            if self._step():
                sentences.append(self._sentence)
                self._sentence, self._has_words, self._bracket = [], False, None
        return [*sentences, self._sentence] if self._sentence else sentences

    def _peek(self, ahead: int = 0) -> Token:
        at = self._at + ahead
        return self._tokens[at] if at < len(self._tokens) else _NOTHING

    def _back(self, steps: int) -> Token:
        return self._sentence[-steps] if steps <= len(self._sentence) else _NOTHING

    def _next_word(self) -> Token:
        """The next token, looking past the marks that may open a sentence."""
        ahead = (self._peek(n) for n in range(4))
        return next((token for token in ahead if token.kind not in ("quote", "bracket", "dash")), _NOTHING)

    def _step(self) -> bool:
        """Take a token, and tell whether the sentence has ended."""
        token = self._tokens[self._at]
        if token.kind == "word":
            if token.word[0].isupper() and self._has_words and self._lacks_its_mark(token):
                return True
            self._sentence.append(token)
            self._at += 1
            self._has_words = True
            return False
        attached = self._at not in self._after_blank and bool(self._sentence)
        if attached and token.word in ("'", "’") and self._back(1).kind == "word" and not self._in_single_quotes:
            self._at += 1
            self._extend(token, "word")  # Marx', hab'
            return False
        self._take()
        if attached and token.word == "." and (kind := self._kind_with_stop()):
            self._extend(self._sentence.pop(), kind)
            return self._may_end_with(self._back(1)) and self._ends(sure=False)
        if token.kind == "final":
            return self._ends(sure=True)
        if token.kind == "ellipsis" and attached and self._peek().word.istitle() and self._at in self._after_blank:
            return self._ends(
                sure=not _is("before-ordinals", self._back(2))
            )  # Unless it is a pause: für ein… Butterbrot.
        return token.kind in ("ellipsis", "emoticon", "date") and self._may_end_with(token) and self._ends(sure=False)

    def _take(self) -> None:
        token = self._tokens[self._at]
        if token.word in ("(", "["):
            self._bracket = self._at if self._has_words else None
        elif token.word in (")", "]"):
            self._bracket = None
        elif token.word in _SINGLE_QUOTES:
            self._in_single_quotes = not self._closes()
        elif token.kind == "quote":
            self._in_quotes = not self._closes()
        elif token.word[0].isalnum():
            self._has_words = True
        self._sentence.append(token)
        self._at += 1

    def _extend(self, mark: Token, kind: str) -> None:
        self._sentence[-1] = Token(self._sentence[-1].word + mark.word, kind)

    def _closes(self) -> bool:
        """Whether the next token is a closing mark. The blanks around a quotation mark say more than its shape."""
        token = self._peek()
        if token.kind != "quote" or token.word in _OPENING_QUOTES:
            return token.word in (")", "]")
        before, after = self._at in self._after_blank, self._at + 1 in self._after_blank
        if before != after and (after or self._peek(1).word not in (",", ".", ";")):
            return after
        is_open = self._in_single_quotes if token.word in _SINGLE_QUOTES else self._in_quotes
        return is_open or token.word in ("''", "”") or self._peek(1).kind in ("final", "punctuation")

    def _kind_with_stop(self) -> str | None:
        """The class of the token before the full stop just taken, if the stop is a part of it."""
        token, before, after = self._back(2), self._back(3), self._peek()
        word = token.word
        inside = after.word in _GOES_ON or after.word in ("?", "!", "/")
        goes_on = inside or after.word[:1].islower()
        if token.kind == "number":
            ends_thousands = len(word) == 3 and before.kind == "number"  # 20 000
            counts = word.isdecimal() and len(word) < 4 and not ends_thousands
            return "ordinal" if counts and self._is_ordinal(goes_on) else None
        if token.kind == "abbreviation":
            return "abbreviation"
        if token.kind not in ("word", "compound"):
            return None
        if _ROMAN.fullmatch(word) and (len(word) > 1 or _is("before-ordinals", before) or goes_on):
            return None if not goes_on and _is("labels", before) else "ordinal" if self._is_regnal(goes_on) else None
        if group := _abbreviation_group(word):
            return "abbreviation" if group != "doubtful" or goes_on or after.word[:1].isdecimal() else None
        if len(word) == 1:
            ends = _is("labels", before) or not after.word or (_starts_sentence(after) and self._peek(1).word != ".")
            if ends and not goes_on and before.kind not in ("initial", "abbreviation"):
                return None
            return (
                "initial"
                if word.isupper() and after.word.istitle() and not _abbreviation_group(before.word + word)
                else "abbreviation"
            )
        if (inside and after.word == ",") or (_NO_VOWEL.fullmatch(word) and not _INTERJECTION.fullmatch(word)):
            return "abbreviation"
        return None

    def _is_ordinal(self, goes_on: bool) -> bool:
        before, after = self._back(3), self._next_word()
        if goes_on or not before.word or before.word == ":" or _is("before-ordinals", before):
            return True
        if _is("after-ordinals", after) and not _is("labels", before):
            return True
        if self._peek().kind == "dash" and self._at not in self._after_blank:  # 3.–5. Mai
            return True
        if not after.word or _starts_sentence(after) or _is("labels", before):
            return False
        return not before.word[0].isupper() or before.word.endswith("s") or _is("starters", before)

    def _is_regnal(self, goes_on: bool) -> bool:
        """A Roman figure is an ordinal after a name, too: Heinrich IV."""
        return self._back(3).word.istitle() or self._is_ordinal(goes_on)

    def _may_end_with(self, token: Token) -> bool:
        """Whether a token that is no final mark may stand in for one."""
        if token.kind == "date":
            return token.word.endswith(".")
        if token.kind == "ordinal":
            return len(self._sentence) > 1 and self._back(2).word != ":"
        if token.kind in ("ellipsis", "emoticon"):
            return True
        spaced = self._back(2).word + token.word[:-1]  # z. B.
        leading = "leading" in (_abbreviation_group(token.word[:-1]), _abbreviation_group(spaced))
        return not leading and not (self._peek(1).word == "." and len(self._peek().word) < 3)

    def _ends(self, *, sure: bool) -> bool:
        """After a mark that may end the sentence: take what clings to it, and decide."""
        mark, bracket = self._back(1), self._bracket
        closed = False
        while self._closes() or self._peek().kind in ("final", "emoticon"):
            closed = self._peek().kind != "final"
            sure = sure or not closed
            self._take()
        after, word = self._peek(), self._next_word()
        if not self._has_words or after.word in _GOES_ON:
            return False
        if bracket is not None and self._at - bracket < _LONGEST_BRACKET:
            return self._bracket is None and _starts_sentence(word)
        if not sure:
            return _starts_sentence(word)
        if not word.word[:1].islower():
            return True
        if (closed and self._back(1).kind != "emoticon") or (after.kind == "dash" and mark.word != "."):
            return False
        # People do start sentences in lower case, but „Ach! wie schön“ is one.
        return mark.word == "." or len(self._sentence) > 3

    def _lacks_its_mark(self, token: Token) -> bool:
        """Whether a capitalised word starts a sentence although no mark has ended the last, as after a heading."""
        if not _starts_sentence(token) or _is("weak-starters", token) or len(self._sentence) < 2:
            return False
        before, after = self._back(1), self._peek(1)
        if after.kind != "word" or self._bracket is not None or self._in_quotes:
            return False
        if before.kind != "word":
            return before.word == ")" and self._back(2).kind == "word" and len(self._back(2).word) > 2
        # These lead to a name, a title or a word used as a noun: in Die Zeit, das große Aber, der Film Der Pate.
        if _is("starters", before) or _is("before-ordinals", before):
            return False
        if _is("before-ordinals", self._back(2)) and not before.word.isupper():
            return False
        if before.word.isupper() and self._back(2).word.isupper():  # A heading in capitals.
            return not after.word.isupper()
        return after.word.islower() or (before.word.islower() and not _is("before-ordinals", token))
