"""Lemmas for the tokens that lack one."""

from xmlcorpus.lexical.distinct import combinations
from xmlcorpus.lexical.hanta import model
from xmlcorpus.model.corpus import Column, Regions


def supply_lemmas(words: Column, tags: Column, given: Column, sentences: Regions) -> Column:
    """The given lemmas, with each missing one (`""`) filled in."""
    rows, numbers = combinations(words, tags, given)
    lemmas = Column.of(lemma or _lemma(word, tag) for word, tag, lemma in rows)
    return Column(lemmas.lexicon, lemmas.ids[numbers])


def _lemma(word: str, tag: str) -> str:
    if not word.isalpha() or len(word) > 40:
        return word
    name = f"{tag[:2]}({tag[2:]})" if tag.startswith("V") else {"ADJA": "ADJ(A)", "ADJD": "ADJ(D)"}.get(tag, tag)
    return str(model().analyze(word, name)[0])
