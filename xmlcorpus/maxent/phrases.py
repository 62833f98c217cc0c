"""From the brackets that the model for parsing finds to the phrases of our XML, with heads, readings and features."""

import re
from collections.abc import Callable, Collection, Mapping
from typing import NamedTuple

import numpy as np

from xmlcorpus.chunker.application import cases_of
from xmlcorpus.maxent import scheme
from xmlcorpus.maxent.scheme import ADVP, AP, NP, PP
from xmlcorpus.maxent.shaping import CATEGORIES, COORDINATED_AP, COORDINATED_NP
from xmlcorpus.maxent.structure import Brackets, nested
from xmlcorpus.model import agreement
from xmlcorpus.model.corpus import Bools, Column, Ints
from xmlcorpus.model.report import Report

_NP, _PP, _AP, _ADVP, _CNP, _CAP = map(CATEGORIES.index, (NP, PP, AP, ADVP, COORDINATED_NP, COORDINATED_AP))
_GENITIVE, _PLURAL = agreement.mask("Gen"), agreement.mask("Pl")
_NOWHERE = np.iinfo(np.int64).max
_IN_S = re.compile(r".*[s'’]")
_YEAR = re.compile(r"(1[0-9]|20)[0-9][0-9]([-/–][0-9]+)?")
_ONE_OR_YEAR = re.compile(rf"1|[Ee]in.*|{_YEAR.pattern}")
_INFLECTED_DETERMINER = re.compile(
    r"(?i)d(er|ie|as|es|em|en)|(k?ein|[mds]ein|ihr|unse?r|eue?r|dies|jen|jed|all|welch)e[mnrs]?"
)
# How fit a word is to head an NP. Of equals, the first is taken among common nouns and pronouns, and else the last.
_RANKS = {"NN": 7, "NE": 6, "FM": 5, "XY": 5, "CARD": 3, "ADJA": 2, "TRUNC": 2}
_RANKS |= dict.fromkeys(scheme.PRONOUNS, 4) | dict.fromkeys(scheme.DETERMINERS, 1)


class Built(NamedTuple):
    """Phrases in the order of their start tags."""

    categories: list[str]
    kinds: Ints
    starts: Ints
    ends: Ints
    heads: Ints
    layers: Ints
    """How many phrases of its category and with its head a phrase holds, as a coordination does."""
    objects: Ints
    """For a PP the head of its NP, and else -1."""
    readings: Ints
    features: dict[str, Bools]


class _Words:
    def __init__(self, columns: Mapping[str, Column], lists: Mapping[str, Collection[str]]) -> None:
        self._columns, self._lists = columns, lists

    def test(self, column: str, name: str, test: Callable[[str], object]) -> Bools:
        own = self._columns[column]
        found: Bools = own.lexicon.table(f"learnt {name}", test, np.bool_).take(own.ids)
        return found

    def tagged(self, *tags: str) -> Bools:
        return self.test("pos", " ".join(sorted(tags)), tags.__contains__)

    def listed(self, column: str, *names: str) -> Bools:
        entries = frozenset().union(*(self._lists.get(name, ()) for name in names))
        return self.test(column, str(names), entries.__contains__)

    def matching(self, name: str, column: str = "word") -> Bools:
        """For a list of regular expressions."""
        pattern = re.compile("|".join(sorted(self._lists.get(name, ()))) or "(?!)", re.IGNORECASE)
        return self.test(column, name, pattern.fullmatch)

    def ranks(self) -> Ints:
        tags = self._columns["pos"]
        ranks: Ints = tags.lexicon.table("learnt rank", lambda tag: _RANKS.get(tag, 0), np.int64)[tags.ids]
        return ranks


def phrases_of(
    found: Brackets,
    names: list[str],
    columns: Mapping[str, Column],
    masks: Ints,
    lists: Mapping[str, Collection[str]],
    report: Report,
) -> Built:
    """`names` are those of the categories of `found`, `masks` the readings of the tokens, `lists` the grammar's."""
    words = _Words(columns, lists)
    kinds = np.array([CATEGORIES.index(name) if name else -1 for name in names])[found.categories]
    tree = _Tree(found._replace(categories=kinds), words)
    while not (sound := tree.sound()).all():
        report.note("phrases of the model left out, since nothing in them can be their head", int(np.sum(~sound)))
        tree = _Tree(nested(tree.starts[sound], tree.ends[sound], tree.kinds[sound]), words)
    tree = _Tree(tree.with_single_words(), words)
    heads, layers = tree.heads()
    readings, disagrees = tree.readings(masks, heads)
    objects = np.where(tree.kinds == _PP, heads[tree.first_child(_NP, _CNP)], -1)
    categories = [{COORDINATED_NP: NP, COORDINATED_AP: AP}.get(name, name) for name in CATEGORIES]
    features = tree.features(heads, masks) | {"noagr": disagrees}
    return Built(categories, tree.kinds, tree.starts, tree.ends, heads, layers, objects, readings, features)


class _Tree:
    """All phrases of a slice. A word is a phrase's own if no other phrase lies between them."""

    def __init__(self, phrases: Brackets, words: _Words) -> None:
        self.starts, self.ends, self.kinds, self.parents = phrases
        self.words = words
        self.levels: list[Ints] = []
        """The phrases by their depth, from the outermost."""
        self.owners = np.full(len(words.ranks()), -1)
        level = np.flatnonzero(self.parents < 0)
        while len(level):
            self.levels.append(level)
            lengths = self.ends[level] - self.starts[level] + 1
            covered = np.repeat(self.starts[level] - np.cumsum(lengths) + lengths, lengths) + np.arange(lengths.sum())
            self.owners[covered] = np.repeat(level, lengths)
            level = np.flatnonzero(np.isin(self.parents, level))

    def is_a(self, *kinds: int) -> Bools:
        return np.isin(self.kinds, kinds)

    def own(self, wanted: Bools, last: bool = False) -> Ints:
        """For each phrase the first or last of its own words that is wanted, or -1."""
        return self._pick(self.owners, wanted, last)

    def first_child(self, *kinds: int) -> Ints:
        return self._pick(self.parents, self.is_a(*kinds), False)

    def _pick(self, above: Ints, wanted: Bools, last: bool) -> Ints:
        numbers, picked = np.flatnonzero(wanted), np.full(len(self.kinds) + 1, -1 if last else _NOWHERE)
        (np.maximum if last else np.minimum).at(picked, above[numbers], numbers)
        return np.where(picked == _NOWHERE, -1, picked)[:-1]

    def own_heads(self) -> Ints:
        words, ranks = self.words, self.words.ranks()
        # What a number noun counts is the head: "drei Millionen Euro".
        ranks = np.where(words.listed("lemma", "number-nouns") & (np.roll(ranks, -1) == _RANKS["NN"]), 3, ranks)
        best = np.zeros(len(self.kinds) + 1, np.int64)
        np.maximum.at(best, self.owners, ranks)
        fittest = (ranks == best[self.owners]) & (ranks > 0)
        is_first = np.isin(best[:-1], (_RANKS["NN"], _RANKS["PPER"]))
        # In "bis zum Abend" it is the second preposition that governs.
        preposition = self.own(words.tagged(*scheme.PREPOSITIONS), last=True)
        choices = {
            _NP: np.where(is_first, self.own(fittest), self.own(fittest, last=True)),
            _PP: np.where(preposition >= 0, preposition, self.own(words.tagged("APPO", "APZR"))),
            _AP: self.own(words.tagged(*scheme.ADJECTIVES), last=True),
            _ADVP: self.own(words.tagged(*scheme.ADVERBS, "ADJD"), last=True),
            _CAP: self.own(words.tagged(*scheme.ADJECTIVES)),
        }
        return np.select([self.kinds == kind for kind in choices], list(choices.values()), -1)

    def sound(self) -> Bools:
        """A model can propose anything, such as a PP without an NP."""
        has_head, has_np = self.own_heads() >= 0, self.first_child(_NP, _CNP) >= 0
        conjuncts = np.bincount(self.parents[self.is_a(_NP, _CNP)] + 1, minlength=len(self.kinds) + 1)[1:]
        cases = {
            _NP: has_head | has_np,
            _PP: has_head & has_np,
            _CNP: conjuncts > 1,
            _CAP: (has_head | (self.first_child(_AP) >= 0)) & (self.starts < self.ends),
        }
        return np.select([self.kinds == kind for kind in cases], list(cases.values()), has_head)

    def with_single_words(self) -> Brackets:
        """Each adjective, adverb, noun and pronoun that belongs to no phrase of its kind becomes one."""
        words, around = self.words, np.append(self.kinds, -1)[self.owners]
        is_head = np.zeros(len(around) + 1, np.bool_)
        is_head[self.own_heads()[self.is_a(_AP, _ADVP)]] = True
        free = ~is_head[:-1] & (around != _ADVP)
        adverbial = words.tagged(*scheme.ADVERBS) | (words.tagged("ADJD") & (around == _AP))
        kinds = np.select(
            [free & adverbial, free & words.tagged(*scheme.ADJECTIVES), words.tagged("NN", "NE", *scheme.PRONOUNS)],
            [_ADVP, _AP, np.where(around == _NP, -1, _NP)],
            -1,
        )
        # So does a genitive of one word in front of its noun: "Bremens Hafen", "dessen Hafen".
        opens = (around == _NP) & (np.append(self.starts, -1)[self.owners] == np.arange(len(around)))
        before_noun = np.append(self.own(words.tagged("NN")), -1)[self.owners] > np.arange(len(around))
        whose = words.tagged("PDS") & words.test("word", "whose", re.compile("[Dd]e(ss|r)en").fullmatch)
        kinds[opens & before_noun & (self._genitive_names() | whose)] = _NP
        new = np.flatnonzero(kinds >= 0)
        starts, ends = np.append(self.starts, new), np.append(self.ends, new)
        order = np.argsort(starts, kind="stable")
        return nested(starts[order], ends[order], np.append(self.kinds, kinds[new])[order])

    def _genitive_names(self) -> Bools:
        words = self.words
        ending = words.test("word", "in -s", _IN_S.fullmatch)
        return words.tagged("NE") & ending & ~words.listed("word", "places", "first-names")

    def heads(self) -> tuple[Ints, Ints]:
        """A phrase without a head of its own has that of its first NP, or else of its first AP."""
        heads, layers = self.own_heads(), np.zeros(len(self.kinds), np.int64)
        noun, adjective = self.first_child(_NP, _CNP), self.first_child(_AP, _CAP)
        last_adjective = self._pick(self.parents, self.is_a(_AP), True)
        # In "die neuen" the adjective has become an AP, and is still a better head than the article.
        shared = (self.kinds == _NP) & (self.first_child(_CNP) >= 0) & (self.words.ranks()[heads] <= _RANKS["CARD"])
        elliptical = (self.kinds == _NP) & (last_adjective >= 0) & (self.words.ranks()[heads] < _RANKS["ADJA"])
        below = np.select(
            [shared, elliptical, heads >= 0, self.kinds == _CAP, noun >= 0],
            [self.first_child(_CNP), last_adjective, -1, adjective, noun],
            last_adjective,
        )
        for level in reversed(self.levels):
            level = level[below[level] >= 0]
            heads[level] = heads[below[level]]
            layers[level] = (layers[below[level]] + 1) * (
                self.is_a(_AP, _CAP)[below[level]] == (self.kinds[level] == _CAP)
            )
        return heads, layers

    def readings(self, masks: Ints, heads: Ints) -> tuple[Ints, Bools]:
        """Those that the words leave, from the bottom up and then down again; and where the words do not agree."""
        words, kinds, parents = self.words, self.kinds, self.parents
        masks = np.where(masks == 0, agreement.ALL, masks).astype(np.int64)
        shared, any_of = self._agreeing(masks, heads)
        disagrees = (kinds == _NP) & (shared == 0)
        result = np.where(kinds == _NP, np.where(disagrees, any_of, shared), masks[heads])
        above = np.append(kinds, -1)[parents]
        nominal = self.is_a(_NP, _CNP)
        governed = nominal & (above == _PP) & (self.first_child(_NP, _CNP)[parents] == np.arange(len(kinds)))
        conjunct, repeated = nominal & (above == _CNP), nominal & (above == _NP) & (heads == heads[parents])
        result[kinds == _CNP] = agreement.ALL
        for level in reversed(self.levels):
            conjuncts, objects = level[conjunct[level]], level[governed[level] | repeated[level]]
            np.bitwise_and.at(result, parents[conjuncts], cases_of(result[conjuncts]))
            clash = parents[conjuncts][result[parents[conjuncts]] == 0]
            disagrees[clash] = True
            astray = conjuncts[disagrees[parents[conjuncts]]]
            np.bitwise_or.at(result, parents[astray], cases_of(result[astray]))
            # The article in "zum" agrees with the first conjunct only.
            theirs = result[parents[objects]]
            both = result[objects] & np.where(kinds[objects] == _CNP, cases_of(theirs), theirs)
            disagrees[parents[objects]] |= both == 0
            result[parents[objects]] = np.where(both == 0, theirs, both)
        first = self.starts
        shows_case = words.tagged(*scheme.DETERMINERS, "ADJA", "PDS", "PIS", "PRELS")[first]
        # After its noun, a name in -s may as well be an apposition, unless its lemma has no -s.
        name = self._genitive_names()[heads] & (
            (self.ends < heads[parents]) | ~words.test("lemma", "in -s", _IN_S.fullmatch)[heads]
        )
        apposition = nominal & (above == _NP) & words.tagged("NE")[first] & ~self._genitive_names()[heads]
        apposition &= (self.starts > heads[parents]) & ~words.test("word", "in -s", _IN_S.fullmatch)[heads]
        genitive = nominal & (above == _NP) & ~repeated & (shows_case | name)
        attribute = (kinds == _AP) & (above == _NP) & words.tagged("ADJA")[heads] & ~disagrees[parents]
        for level in self.levels[1:]:
            theirs = result[parents[level]]
            allowed = np.select(
                [(governed | repeated | attribute)[level], (conjunct | apposition)[level], genitive[level]],
                [theirs, cases_of(theirs), _GENITIVE],
                agreement.ALL,
            )
            result[level] = np.where(result[level] & allowed != 0, result[level] & allowed, result[level])
        return result, disagrees

    def _agreeing(self, masks: Ints, heads: Ints) -> tuple[Ints, Ints]:
        """For each NP the readings that its head, determiner and adjectives share, and those that any of them has."""
        words, positions = self.words, np.arange(len(masks))
        owners = self.owners.copy()
        attributes = np.flatnonzero(self.kinds == _AP)
        owners[heads[attributes]] = self.parents[attributes]
        head = np.append(heads, -1)[owners]
        fixed = words.test("word", "fixed", {"paar", "bisschen", "bißchen", "wenig"}.__contains__)
        determiner = words.tagged(*scheme.DETERMINERS - {"PRELAT"}) & ~np.roll(fixed, -1)
        # A number noun takes the agreement on itself, and "ein paar" has none.
        counted = np.append(self.own(words.listed("lemma", "number-nouns")), -1)[owners]
        head = np.where((counted >= 0) & (counted < head), counted, head)
        agreeing = np.flatnonzero((positions == head) | ((determiner | words.tagged("ADJA")) & (positions < head)))
        masks = masks.copy()
        # After a number, a unit is plural whatever its form.
        unit = np.roll(words.tagged("CARD"), 1) & words.listed("lemma", "measure-nouns", "container-nouns")
        masks[unit] |= _PLURAL
        several = words.tagged("CARD") & ~words.test("word", "one or year", _ONE_OR_YEAR.fullmatch)
        counted_noun = np.roll(several, 1) & (np.roll(owners, 1) == owners) & (masks & _PLURAL != 0)
        masks[counted_noun & words.tagged("NN") & ~words.test("word", "clock", "Uhr".__eq__)] &= _PLURAL
        masks &= self._declension(masks, owners)
        shared, any_of = np.full(len(heads) + 1, agreement.ALL), np.zeros(len(heads) + 1, np.int64)
        np.bitwise_and.at(shared, owners[agreeing], masks[agreeing])
        np.bitwise_or.at(any_of, owners[agreeing], masks[agreeing])
        return shared[:-1], np.where(any_of == 0, agreement.ALL, any_of)[:-1]

    def _declension(self, masks: Ints, owners: Ints) -> Ints:
        """What its ending leaves to an adjective after a determiner that shows the case."""
        words = self.words
        shows = self.own(
            words.tagged(*scheme.DETERMINERS) & words.test("word", "shows", _INFLECTED_DETERMINER.fullmatch)
        )
        weak = (np.append(shows, -1)[owners] >= 0) & words.tagged("ADJA") & (masks != agreement.ALL)
        endings = {"e": "Nom:Sg Akk:F,N:Sg", "en": "Gen Dat Pl Akk:M:Sg"}
        has = [weak & words.test("word", f"in -{end}", re.compile(f".*{end}").fullmatch) for end in endings]
        return np.select(has, list(map(agreement.mask, endings.values())), agreement.ALL)

    def features(self, heads: Ints, masks: Ints) -> dict[str, Bools]:
        words, starts, ends = self.words, self.starts, self.ends
        noun, adjective, adverb, adposition = (
            self.is_a(_NP, _CNP),
            self.is_a(_AP, _CAP),
            self.is_a(_ADVP),
            self.is_a(_PP),
        )
        plain = self.kinds == _NP

        def head(*tags: str) -> Bools:
            return words.tagged(*tags)[heads]

        def has(wanted: Bools) -> Bools:
            return self.own(wanted) >= 0

        def has_child(wanted: Bools) -> Bools:
            return self._pick(self.parents, wanted, False) >= 0

        name, place = plain & head("NE"), words.listed("lemma", "places")
        person = name & has(words.tagged("NE") & words.listed("lemma", "first-names") & ~place)
        temporal = words.listed("lemma", "time-nouns", "months") | words.matching("time-compounds", "lemma")
        time = plain & head("NN") & temporal[heads]
        measure = plain & has(words.listed("lemma", "measure-nouns", "number-nouns", "container-nouns"))
        year = plain & head("CARD") & words.test("word", "year", _YEAR.fullmatch)[heads]
        quote = words.test("word", "quote", scheme.QUOTE.fullmatch)
        opening, closing = (words.test("word", mark, mark.__eq__) for mark in "()")
        company = plain & has(words.listed("word", "legal-forms")) & (starts < ends) & has(words.tagged("NE"))
        return {
            "ne": name | company,
            "org": company,
            "loc": name & place[heads] & ~person,
            "pers": person
            | (plain & head("NN") & (has_child(person) | words.listed("lemma", "titles")[heads] & has_child(name))),
            "time": time | (adverb & words.matching("time-adverbs")[heads]),
            "year": year,
            "meas": measure | (adjective & has_child(measure | time)),
            "card": plain & head("CARD") & ~year,
            "pron": (plain & head(*scheme.PRONOUNS, *scheme.DETERMINERS)) | (adverb & head("PROAV")),
            "refl": plain & head("PRF"),
            "rel": plain & head("PRELS", "PRELAT"),
            "wh": (plain & head("PWS")) | (adverb & head("PWAV")),
            "foreign": plain & head("FM"),
            "ellip": plain & head("ADJA"),
            "trunc": (noun | adjective) & has(words.tagged("TRUNC")),
            "quot": (noun | adjective) & (self.own(quote, last=True) == ends),
            "brac": (noun | adjective) & opening[starts] & closing[ends],
            "coord": self.is_a(_CNP, _CAP),
            "attr": adjective & head("ADJA"),
            "invar": adjective & head("ADJA") & (masks[heads] == agreement.ALL),
            "vder": adjective & (words.matching("participle-shapes") & ~words.matching("no-participles"))[heads],
            "pp": adjective & has_child(adposition),
            "post": adposition & head("APPO", "APZR"),
            "circ": adposition & head(*scheme.PREPOSITIONS) & has(words.tagged("APZR")),
        }
