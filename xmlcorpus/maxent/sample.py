"""The sentences of a treebank as one mode sees them: tagged words, their structural tags, and the true phrases."""

from array import array
from dataclasses import dataclass, replace

import numpy as np

from xmlcorpus.maxent.chunks import ANNOTATION, PARSING, Item, chunks_of
from xmlcorpus.maxent.observations import Keys, Tokens, cue_keys
from xmlcorpus.maxent.patterns import CUES
from xmlcorpus.maxent.scheme import Scheme
from xmlcorpus.maxent.shaping import shaped
from xmlcorpus.maxent.structure import Brackets, nested, structural_tags
from xmlcorpus.model.corpus import Bools, Column, Ints, Lexicon
from xmlcorpus.model.trees import Tree


@dataclass
class Sample:
    """In the mode `annotation` a sequence is one chunk, and else a sentence."""

    mode: str
    tokens: Tokens
    sentences: Ints
    """For each sequence the number of its sentence."""
    categories: list[str]
    """The first is `""`, for none."""
    structure: Ints
    """Three rows: the relation of each word, and the categories of its parent and grandparent."""
    phrases: Brackets
    keys: Keys | None = None

    def cue_keys(self) -> Keys:
        """They depend on nothing but a word's own sequence, so the parts of a sample share them."""
        if self.keys is None:
            self.keys = cue_keys(self.tokens, CUES)
        return self.keys

    def part(self, sentences: Bools) -> "Sample":
        chosen, lengths = sentences[self.sentences], np.diff(self.tokens.bounds)
        kept = np.repeat(chosen, lengths)
        words, tags = (Column(column.lexicon, column.ids[kept]) for column in (self.tokens.words, self.tokens.tags))
        moved, own = np.cumsum(kept) - 1, kept[self.phrases.starts]
        return replace(
            self,
            tokens=Tokens(words, tags, np.append(0, np.cumsum(lengths[chosen]))),
            sentences=self.sentences[chosen],
            structure=self.structure[:, kept],
            phrases=nested(
                moved[self.phrases.starts[own]], moved[self.phrases.ends[own]], self.phrases.categories[own]
            ),
            keys=None if self.keys is None else self.keys[kept],
        )


class Collector:
    """Takes one tree after the other, and keeps only numbers."""

    def __init__(self, mode: str, scheme: Scheme) -> None:
        self._mode, self._scheme = mode, scheme
        self._words, self._tags, self._categories = Lexicon(), Lexicon(), Lexicon([""])
        self._tokens, self._phrases, self._sequences = array("i"), array("i"), array("i")
        self._count = 0

    def add(self, tree: Tree) -> None:
        """The tree must have no crossing branches."""
        words, items = tree.words(), chunks_of(tree, self._scheme, self._mode)
        if self._mode == PARSING:
            items = shaped(items, words, tree.header.format == "xml")
        for sequence in [[item] for item in items if item.kind] if self._mode == ANNOTATION else [items]:
            if sequence:
                self._add(sequence, words, tree)
        self._count += 1

    def _add(self, items: list[Item], words: list[str], tree: Tree) -> None:
        offset, category = len(self._tokens) // 5 - items[0].first, self._categories.add
        for n, (relation, parent, grandparent) in enumerate(structural_tags(items), items[0].first):
            word, tag = self._words.add(words[n]), self._tags.add(self._scheme.tag(tree.nodes[n].cat))
            self._tokens.extend((word, tag, relation, category(parent), category(grandparent)))
        for phrase in (phrase for item in items for phrase in item.phrases()):
            self._phrases.extend((phrase.first + offset, phrase.last + offset, category(phrase.label)))
        self._sequences.extend((len(self._tokens) // 5, self._count))

    def sample(self) -> Sample:
        tokens, phrases, sequences = (
            np.array(numbers, np.int32).reshape(-1, width).T
            for numbers, width in ((self._tokens, 5), (self._phrases, 3), (self._sequences, 2))
        )
        words, tags = Column(self._words, tokens[0]), Column(self._tags, tokens[1])
        return Sample(
            self._mode,
            Tokens(words, tags, np.append(0, sequences[0])),
            sequences[1],
            self._categories.strings,
            tokens[2:],
            nested(*phrases),
        )
