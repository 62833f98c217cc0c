"""An open corpus, with its attributes sorted into metadata and analysis."""

import re
from collections import Counter
from functools import cached_property
from itertools import takewhile

import numpy as np

from xmlcorpus.cqp.results.fields import Attribute
from xmlcorpus.cqp.scanner import Place, quoted
from xmlcorpus.cwb.elements import ANALYSIS
from xmlcorpus.cwb.excerpts import Excerpts
from xmlcorpus.cwb.names import with_level
from xmlcorpus.cwb.reader import open_entry
from xmlcorpus.formats.structure import SENTENCE_NAMES
from xmlcorpus.model.corpus import Ints
from xmlcorpus.model.errors import UsageError, unknown
from xmlcorpus.web import replies
from xmlcorpus.web.site import Source

MOST_LISTED = 300
_SAMPLE = 100_000


def natural(text: str) -> list[tuple[int, str]]:
    """A key by which 9 comes before 10."""
    return [
        (len(part.lstrip("0")), part.lstrip("0")) if n % 2 else (0, part.casefold())
        for n, part in enumerate(re.split(r"([0-9]+)", text))
    ]


class Opened:
    def __init__(self, name: str, source: Source) -> None:
        self.name, self.source = name, source
        self.corpus = open_entry(source.entry)
        self.excerpts = Excerpts(source.entry)
        names = source.entry.structures
        self.sentence = "s" if "s" in names else min(SENTENCE_NAMES.intersection(names), default=None)
        others = [name for name in names if name not in ANALYSIS and {f"{name}_f", f"{name}_h"} <= set(names)]
        self.categories = [name for name in (*ANALYSIS, *others) if name in names]
        analysis = re.compile("|".join(rf"{re.escape(name)}(?:\d|_.*)" for name in self.categories) or "$")
        self.valued = [name for name in names if self.excerpts.has_values(name)]
        self.metadata = [n for n in self.valued if not analysis.fullmatch(n) and n not in ("s_id", "s_text")]
        self.cited = [name for name in ("text_id", "s_id") if name in self.valued] or self.metadata[:1]

    def levels(self, category: str) -> list[int]:
        return [level for level in range(10) if with_level(category, level) in self.corpus.regions]

    def at_all_levels(self, name: str) -> list[str]:
        """`np_h`, `np_h1` and so on, for an attribute of regions."""
        return list(takewhile(self.valued.__contains__, (with_level(name, level) for level in range(10))))

    def attribute(self, name: str) -> Attribute:
        if name not in self.corpus.columns and name not in self.valued:
            raise UsageError(unknown("attribute", name, [*self.corpus.columns, *self.valued]))
        return Attribute(self.corpus, name, Place())

    def words(self, start: int, end: int) -> list[str]:
        return self.corpus.columns["word"].values(start, end + 1)

    def sentence_bounds(self, starts: Ints, ends: Ints, reach: int) -> tuple[Ints, Ints]:
        """From the start of one sentence to the end of another, within their texts and `reach` tokens."""
        first, last = (
            np.maximum(starts.astype(np.int64) - reach, 0),
            np.minimum(ends.astype(np.int64) + reach, self.corpus.size - 1),
        )
        for name in (self.sentence, "text"):
            if not name or name not in self.corpus.regions or not len(regions := self.corpus.regions[name]):
                continue
            left, right = regions.around(starts), regions.around(ends)
            first = np.where(left < 0, first, np.maximum(first, regions.starts[left]))
            last = np.where(right < 0, last, np.minimum(last, regions.ends[right]))
        return first, last

    def values_of(self, name: str) -> list[str]:
        column = self.corpus.regions[name].values
        return [] if column is None else column.lexicon.strings

    @cached_property
    def description(self) -> replies.Description:
        values = {name: self.values_of(name) for name in self.metadata}
        return replies.Description(
            name=self.name,
            title=self.source.entry.title or self.name,
            tokens=self.corpus.size,
            columns=list(self.corpus.columns),
            structures=[name for name in self.valued if not name[-1].isdigit() or name in self.metadata],
            nested=[name for name in self.valued if len(self.at_all_levels(name)) > 1],
            metadata={name: sorted(v, key=natural) if len(v) <= MOST_LISTED else None for name, v in values.items()},
            is_parsed=self.source.is_parsed,
            examples=[replies.Example(q=q, mode=mode, finds=finds) for q, mode, finds in self._examples()],
        )

    def _examples(self) -> list[tuple[str, str, str]]:
        """Made of the corpus's own words and attributes, so that they run and find something."""
        columns, regions = self.corpus.columns, self.corpus.regions
        words = columns["word"].values(0, _SAMPLE)
        tags = columns["pos"].values(0, _SAMPLE) if "pos" in columns else [""] * len(words)
        fitting = [n for n, word in enumerate(words) if word.isalpha() and len(word) > 3]
        nouns = [n for n in fitting if n and tags[n] == "NN" and tags[n - 1] == "ADJA"]
        word = Counter(words[n] for n in nouns or fitting or [0]).most_common(1)[0][0]
        found = [(word, "word", "a word form"), (word[:3] + "*", "word", "all words that start so")]
        if "lemma" in columns:
            place = next(n for n in nouns or fitting or [0] if words[n] == word)
            [lemma] = columns["lemma"].values(place, place + 1)
            found.append((lemma, "lemma", "all forms of a lemma"))
            if nouns:
                found.append((f'@[pos="ADJA"] [lemma={quoted(lemma)}]', "cqp", "the adjectives before it, as target"))
        if {"VVFIN", "PTKVZ"} <= set(tags) and self.sentence:
            query = f'[pos="VVFIN"] [pos!="V.FIN"]* [pos="PTKVZ"] within {self.sentence}'
            found.append((query, "cqp", "a verb and its separated particle"))
        if not nouns:
            found.append((f"{quoted(word)} []{{0,3}}", "cqp", "a word, as a CQP query"))
        phrases = (
            ("np_agr1", '<<np_agr* matches "Gen:.*">>', "genitive NPs, at any depth"),
            ("pp_h", '<<pp_h* "mit:.*">>', "PPs with mit"),
            ("cl_f", '<<cl_f* contains "rel">>', "relative clauses"),
            ("vf", "<vf> <<pp>> </vf>", "a PP as the whole Vorfeld"),
        )
        usable = self.source.is_parsed and "pp" in regions
        return found + [
            (query, "cqp", finds) for name, query, finds in phrases if usable and name in self.valued + self.categories
        ]
