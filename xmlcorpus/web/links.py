"""The addresses of the views. They are relative, name their corpus, and leave out what is the default."""

import hashlib
from typing import Any
from urllib.parse import quote, urlencode

from xmlcorpus.web import questions

Pairs = list[tuple[str, str]]
_LONGEST_VALUE = 200


def abridged(value: str) -> str:
    """What stands for a value of `keep` in an address. A whole text can be one value."""
    if len(value) <= _LONGEST_VALUE:
        return value
    return f"{value[: _LONGEST_VALUE // 2]}…{hashlib.sha256(value.encode()).hexdigest()[:16]}"


def _pairs(values: dict[str, Any]) -> Pairs:
    pairs = []
    for name, given in values.items():
        for value in given if isinstance(given, list) else [given]:
            if value is not None and value != "" and value is not False and (name, value) != ("page", 1):
                pairs.append((name, "true" if value is True else str(value)))
    return pairs


def _address(page: str, values: dict[str, Any]) -> str:
    return page + ("?" + query if (query := urlencode(_pairs(values), safe=":,/", quote_via=quote)) else "")


class Links:
    """Made for the templates, from the question of the present page."""

    def __init__(self, page: str, question: questions.Question, first_corpus: str) -> None:
        self._page, self._given = page, question.model_dump(exclude_defaults=True)
        self._corpus = self._given.pop("corpus", first_corpus)
        if isinstance(question, questions.OfCorpus):
            self._given = {"corpus": self._corpus} | self._given

    def to(self, page: str, **values: Any) -> str:
        """Another page, on the same corpus."""
        return _address(page, values if page in ("trees", "parse") else {"corpus": self._corpus} | values)

    def here(self, **changes: Any) -> str:
        """This view with some changes, from its first page unless another is named."""
        return _address(self._page, self._given | {"page": None} | changes)

    def lines(self, page: str, **more: str) -> str:
        """Another view of the same lines. `meta`, `keep` and `near` add a condition."""
        values = {name: value for name, value in self._given.items() if name in questions.Selection.model_fields}
        for name, value in more.items():
            others = values.get(name, [])
            if name == "meta":
                # Values of one attribute are alternatives, so the others must go.
                others = [other for other in others if other.partition("=")[0].strip() != value.partition("=")[0]]
            elif name == "keep":
                field, _, text = value.partition("=")
                value = f"{field}={abridged(text)}"
            values[name] = list(dict.fromkeys([*others, value]))
        return _address(page, values)

    def without(self, name: str, value: str) -> str:
        return self.here(**{name: [other for other in self._given.get(name, []) if other != value]})

    def hidden(self, *leaving: str) -> Pairs:
        """The fields that a form needs to keep this view, but for those that it has itself."""
        return _pairs({name: value for name, value in self._given.items() if name not in (*leaving, "page")})
