"""What the words around a token say about its tag: agreement, capitals, titles, a subject of the same person.

Each rule adds log odds to the score of a tag where a condition holds. It never adds a tag that the word cannot have.
"""

from collections.abc import Callable, Iterator
from functools import lru_cache

import numpy as np

from xmlcorpus.lexical.hanta import morphemes, tag_numbers
from xmlcorpus.lexical.nouns import analyse_noun
from xmlcorpus.lexical.readings import form_readings
from xmlcorpus.lexical.viterbi import Scores
from xmlcorpus.lexical.wordlists import CACHE_SIZE, is_name, listed, look_up
from xmlcorpus.model.agreement import ALL, CASE_MASKS, CASES, READINGS, mask
from xmlcorpus.model.corpus import Bools, Column, Ints, Regions

Rule = tuple[str, Bools, float]
"""Tags, where, and the log odds to add."""

_DETERMINERS = "ART PDAT PIAT PPOSAT PWAT"
_TITLES = "herr herrn frau fräulein dr. prof. kollege kollegin sankt st. familie"
_DEGREES = "so sehr ganz recht besonders ziemlich äußerst überaus völlig"
_PERSONS = {"ich": "mich mir", "du": "dich dir", "wir": "uns", "ihr": "euch"}
_COMPARATIVES = "mehr weniger eher lieber anders andere anderes anderen anderer anderem nichts besser"


class _Text:
    """Tests on all the tokens of a slice at once. None of them sees past the ends of a sentence."""

    def __init__(self, scores: Scores, words: Column, sentences: Regions) -> None:
        self.words, self.sentences, self.scores = words, sentences, scores
        self.lower = Column.of(word.lower() for word in words.lexicon.strings)
        self.capital = self.test(_is_capitalised)
        self.first = np.zeros(len(words), np.bool_)
        self.first[sentences.starts] = True
        self.sentence = np.cumsum(self.first.astype(np.int64))
        self.stretch = np.cumsum((self.first | self.may_be("$, $.")).astype(np.int64))

    def test(self, function: Callable[[str], bool]) -> Bools:
        return self.words.lexicon.table(function, function, np.bool_)[self.words.ids]

    def among(self, forms: str) -> Bools:
        """Whether the word, in lower case, is one of some."""
        listed = np.zeros(len(self.lower.lexicon), np.bool_)
        listed[[self.lower.lexicon.ids[form] for form in forms.split() if form in self.lower.lexicon.ids]] = True
        return listed[self.lower.ids][self.words.ids]

    def may_be(self, tags: str) -> Bools:
        return np.asarray((self.scores[:, _numbers(tags)] > -np.inf).any(axis=1))

    def readings(self, tag: str, where: Bools) -> Ints:
        """The readings under a tag, and all of them elsewhere than `where`."""
        ids, numbers = np.unique(self.words.ids[where], return_inverse=True)
        result = np.full(len(where), ALL, np.int32)
        result[where] = np.array([_readings(word, tag) for word in Column(self.words.lexicon, ids).values()])[numbers]
        return result

    def following(self, test: Bools) -> Bools:
        """Whether the next token passes."""
        return np.roll(test & ~self.first, -1)

    def preceding(self, test: Bools) -> Bools:
        return np.roll(test, 1) & ~self.first

    def earlier(self, test: Bools, parts: Ints) -> Bools:
        """Whether a token that passes stands earlier in the same sentence or stretch between commas."""
        return np.asarray(np.maximum.accumulate(np.roll(np.where(test, parts, 0), 1) * ~self.first) == parts)

    def later(self, test: Bools, parts: Ints) -> Bools:
        ahead = np.append(np.where(test, parts, len(parts) + 1)[1:], len(parts) + 1)
        return np.asarray(np.minimum.accumulate(ahead[::-1])[::-1] == parts)


def weigh(scores: Scores, words: Column, sentences: Regions) -> None:
    """Change the score of each token under each tag by what its sentence says."""
    text = _Text(scores, words, sentences)
    for rules in (_noun_phrases, _names, _function_words):
        for tags, where, odds in rules(text):
            scores[np.ix_(np.flatnonzero(where), np.array(_numbers(tags)))] += odds


def _noun_phrases(text: _Text) -> Iterator[Rule]:
    noun = text.capital & text.may_be("NN NNA NNI NE")
    adjective = text.may_be("ADJA")
    determiner = text.may_be(_DETERMINERS)
    inflected = text.readings("ADJA", adjective)
    nominal = text.readings("NN", text.capital & text.test(_is_plain_noun))
    determined = text.readings("ART", determiner)
    in_phrase = noun | adjective | text.may_be("CARD TRUNC FM XY NN NE PIS PIAT $(")

    # A determiner agrees with the noun or adjective after it, unless that opens a longer attribute.
    attribute = adjective & text.following(in_phrase | text.may_be("$, KON"))
    attribute_ahead = text.later(attribute & ~noun, text.stretch) | text.later(text.may_be("NNA"), text.stretch)
    allowed = np.where(noun, nominal, 0) | np.where(adjective, inflected, 0)
    clash = text.following(noun | adjective) & (determined & np.roll(allowed, -1) == 0)
    yield _DETERMINERS, clash, -2.0
    yield _DETERMINERS, (clash | ~text.following(in_phrase)) & ~attribute_ahead, -3.0

    # "die bekannten Bilder": an adjective agrees with the noun after it.
    agrees = inflected & np.roll(nominal, -1) != 0
    before_noun = adjective & text.following(noun & ~adjective)
    yield "ADJA", before_noun & ~agrees, -3.0
    yield "ADJA", before_noun & agrees & ~text.capital, 0.7
    yield "ADJA", text.capital & ~text.following(in_phrase | text.may_be("KON")), -4.0
    # "der Blankenfelder Bahnhof": two common nouns seldom stand in a row.
    yield "ADJA", text.test(_may_be_of_place) & text.following(noun & text.test(_is_plain_noun)), 3.0

    # "diese so wichtige Arbeit": after an adverb of degree, adjective and noun both agree with the determiner.
    graded = text.following(text.among(_DEGREES) & text.following(before_noun))
    yield _DETERMINERS, graded & (determined & np.roll(inflected, -2) & np.roll(nominal, -3) != 0), 3.0

    # "Leute, die Karren ziehen": a relative pronoun tends to follow the noun that it agrees with.
    relative = text.may_be("PRELS") & text.preceding(text.among(",") & text.preceding(noun))
    antecedent = _without_case(np.roll(nominal, 2)) & _without_case(text.readings("PRELS", relative))
    yield "PRELS", relative & (antecedent != 0), 1.0

    # A preposition needs something to govern, in its case.
    governed = text.readings("APPR", text.may_be("APPR"))
    yield (
        "APPR",
        text.following(text.among("der die das des dem den")) & (governed & np.roll(determined, -1) == 0),
        -2.0,
    )
    # "das Essen" can be an infinitive, "die Reisen" cannot.
    yield "NNI", text.preceding(determiner & (determined & mask("N:Sg") == 0)), -2.0


def _names(text: _Text) -> Iterator[Rule]:
    named = text.capital & ~text.among(_TITLES)
    yield "NE", named & text.preceding(text.test(_is_first_name)), 3.0
    yield "NE", named & text.preceding(text.among(_TITLES)) & ~text.test(_is_office), 2.5
    yield "NE", named & text.preceding(text.test(_is_office)) & text.test(is_name), 2.0
    article = text.among("ein eine einen einem einer eines des dem den am im vom zum zur beim")
    yield "NN", text.preceding(article) & text.test(_is_noun_or_surname), 2.5
    yield "NE", text.among("herr herrn frau"), -4.0


def _function_words(text: _Text) -> Iterator[Rule]:
    for subject, objects in _PERSONS.items():
        person, pronoun = text.among(subject), text.among(objects)
        bound = text.earlier(person, text.stretch) | text.later(person, text.stretch)
        yield "PRF", pronoun & bound, 3.0
        yield "PRF", pronoun & ~bound, -2.0
    comparison = text.earlier(text.among(_COMPARATIVES) | text.test(_is_comparative), text.sentence)
    yield "KOKOM", text.among("als") & comparison, 1.5
    yield "KON", text.among("als wie") & text.following(text.among("auch")), 2.0
    yield "KON", text.among("noch") & text.earlier(text.among("weder"), text.sentence), 4.0
    yield "KON", text.among("aber denn") & (text.capital | text.preceding(text.may_be("$, $."))), 4.0
    yield "KON", text.among("doch") & text.first, 1.0
    yield "PTKANT", text.among("danke bitte") & text.following(text.among("schön sehr")), 6.0
    # "was" is a relative pronoun after "das", "alles" and the like.
    antecedent = text.preceding(text.preceding(text.among("das dem alles allem etwas nichts vieles manches einiges")))
    yield "PRELS", text.among("was") & antecedent, 2.0
    yield "PIS", text.among("allem") & text.preceding(text.among("vor")), 3.0
    yield "PIS", text.among("anderem") & text.preceding(text.among("unter")), 3.0
    circumposition = text.among("an aus her ab") & text.earlier(text.among("von vom"), text.stretch)
    yield "APZR", ~circumposition & text.among("an aus her ab"), -5.0


def _without_case(readings: Ints) -> Ints:
    """Gender and number alone, in the bits of the first case."""
    width = len(READINGS) // len(CASES)
    return np.asarray(np.bitwise_or.reduce([readings >> n * width for n in range(len(CASES))]) & CASE_MASKS[0])


def _numbers(tags: str) -> list[int]:
    return [tag_numbers()[tag] for tag in tags.split()]


_readings = lru_cache(CACHE_SIZE)(form_readings)


def _is_capitalised(word: str) -> bool:
    return word[:1].isupper() or word.rpartition("-")[2][:1].isupper()


@lru_cache(CACHE_SIZE)
def _is_plain_noun(word: str) -> bool:
    return _is_capitalised(word) and bool(analyse_noun(word)) and not is_name(word)


def _is_noun_or_surname(word: str) -> bool:
    return bool(look_up(word)) and word.istitle() and word not in listed("places")


def _is_first_name(word: str) -> bool:
    return word.rpartition("-")[2] in listed("first-names") and word != "August"


def _is_office(word: str) -> bool:
    return word.lower().removesuffix("in").endswith(("minister", "präsident", "kanzler", "meister", "chef", "sekretär"))


def _may_be_of_place(word: str) -> bool:
    return word.endswith("er") and word[0].isupper() and not look_up(word) and not _is_office(word)


def _is_comparative(word: str) -> bool:
    return word.endswith("er") and word[:-2] in morphemes("ADJ", "ADJ_VAR")
