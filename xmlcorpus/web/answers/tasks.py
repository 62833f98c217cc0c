"""The tasks by name, and a first run of each, after which no question waits for a compiler or a lexicon."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from pydantic import BaseModel

from xmlcorpus.model.errors import XmlcorpusError
from xmlcorpus.web import questions, replies
from xmlcorpus.web.answers import concordance, parsing, profiles, sentences, statistics, trees
from xmlcorpus.web.answers.desk import Desk


def _describe(desk: Desk, question: questions.OfCorpus) -> replies.Description:
    return desk.corpus(question.corpus).description


TASKS: dict[str, Callable[[Desk, Any], BaseModel]] = {
    "corpus": _describe,
    "search": concordance.search,
    "frequencies": statistics.frequencies,
    "distribution": statistics.distribution,
    "collocates": statistics.collocates,
    "hit": sentences.passage,
    "profile": profiles.profile,
    "trees": trees.trees,
    "parse": parsing.parse,
}
_SENTENCE = "Die auf ihren Garten stolze Nachbarin des Lehrers hat gesagt, dass sie seit Tagen auf Regen wartet."
_LARGEST_REHEARSED = 30_000_000


def rehearse(desk: Desk) -> None:
    """Only with the first corpus. What fails here fails again, with its message, when it is asked."""
    with suppress(XmlcorpusError):
        opened = desk.corpus("")
        examples = opened.description.examples
        for example in examples if opened.corpus.size <= _LARGEST_REHEARSED else examples[:3]:
            concordance.search(desk, questions.Search.model_validate({"q": example.q, "mode": example.mode}))
        word = examples[0].q
        concordance.search(desk, questions.Search(q=word, mode="word", sort="left", view="sentence"))
        statistics.frequencies(desk, questions.Frequencies(q=word, mode="word"))
        statistics.collocates(desk, questions.Collocates(q=word, mode="word"))
        if opened.metadata:
            statistics.distribution(desk, questions.Distribution(q=word, mode="word"))
        desk.recent.clear()


def rehearse_parsing(desk: Desk) -> None:
    parsing.read_rule_files(desk.analyser.cascade.grammar.rules)
    parsing.parse(desk, questions.Parse(text=_SENTENCE))
