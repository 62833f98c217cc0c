"""A trained model of one mode at work: from tagged words to phrases."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from xmlcorpus.maxent import patterns
from xmlcorpus.maxent.chunks import ANNOTATION, CHUNKING, PARSING
from xmlcorpus.maxent.features import Features, Floats, Layout, States, directory_of, find_all, layout_of
from xmlcorpus.maxent.observations import Keys, Tokens, cue_keys
from xmlcorpus.maxent.scheme import stand_in
from xmlcorpus.maxent.structure import Brackets, brackets_of
from xmlcorpus.maxent.viterbi import Chain, Memo, Table, best_states
from xmlcorpus.model.corpus import Column, Ints, Lexicon
from xmlcorpus.model.report import Report

INTERPOLATED, PAPER, EXTENDED = FORMS = ("interpolated", "paper", "extended")
# Without a view of the words ahead, the right path can fall further behind. Parsing gives a little for its speed.
_BEAM, _WIDE_BEAM = 1e-3, 1e-4
_EXTENDED_BEAMS = {ANNOTATION: 1e-2, CHUNKING: _BEAM, PARSING: 3e-2}
_JOINT_POWER = 0.7
"""Both factors of the extended form weigh the history, so neither has its full weight."""
_MEMO_CELLS = 1 << 23


def layouts(states: States, form: str) -> tuple[Layout, Layout]:
    """Those of the two factors. The futures of the first have no grandparent; only the extended form has the second."""
    joint = layout_of(states, patterns.NGRAMS if form == INTERPOLATED else patterns.PAPER, (), False)
    joint = joint._replace(parts=joint.parts[np.unique(states.triples(), return_index=True)[1]])
    if form != EXTENDED:
        return joint, layout_of(states, (), ("r",), True)
    return joint, layout_of(states, patterns.PAPER + patterns.FURTHER, [cue.future for cue in patterns.CUES], True)


class Prediction(NamedTuple):
    relations: Ints
    phrases: Brackets


@dataclass
class MarkovModel:
    """`states.tags` has the boundary first, and then the tags from the most frequent on."""

    form: str
    states: States
    joint: Features
    choice: Features
    history_weight: float = 1.0
    """How much the history counts in `choice`."""
    sharpness: float = 1.0
    """The power to which the probabilities of all paths are raised, before that of the best is reported."""

    @cached_property
    def chain(self) -> Chain:
        joint, choice = (
            Table(*layout[:5], own.keys, directory_of(own.keys), *own[1:], int(layout.parts.max()) + 1)
            for layout, own in zip(layouts(self.states, self.form), (self.joint, self.choice), strict=True)
        )
        power = _JOINT_POWER if self.form == EXTENDED else 1.0
        states, linear = self.states, self.form == INTERPOLATED
        return Chain(joint, states.triples(), linear, power, self.history_weight, choice, states.of_tag())

    @cached_property
    def _memo(self) -> Memo:
        def slots(*shape: int) -> tuple[Keys, Floats]:
            count = 1 << ((_MEMO_CELLS // max(math.prod(shape), 32)).bit_length() - 1)
            return np.full(count, -1, np.int64), np.zeros((count, *shape))

        widest = int(np.diff(self.states.of_tag()).max())
        return Memo(*slots(2, widest), *slots(len(self.chain.joint.future_parts)))

    def known_tags(self, tags: Column, report: Report) -> Column:
        """The column over the model's own tags."""
        known, counts = Lexicon(self.states.tags), np.bincount(tags.ids, minlength=len(tags.lexicon))
        numbers = np.ones(len(counts), np.int32)
        for n in np.flatnonzero(counts).tolist():
            tag = tags.lexicon.strings[n]
            read_as = tag if known.ids.get(tag) else stand_in(tag, known.strings[1:])
            numbers[n] = known.ids[read_as]
            if read_as != tag:
                report.note(
                    f"tokens with the tag {tag}, which the model has not seen, read as {read_as}", int(counts[n])
                )
        return Column(known, numbers[tags.ids])

    def best(
        self, tokens: Tokens, report: Report, beam: float, sharpness: float = 1.0, keys: Keys | None = None
    ) -> tuple[Ints, Floats]:
        """The state of each token, and the probability of each sequence's. `keys` are the `cue_keys`."""
        tags, choice = self.known_tags(tokens.tags, report), self.chain.choice
        if self.form != EXTENDED:
            keys = np.empty((len(tokens), 0), np.int64)
        elif keys is None:
            keys = cue_keys(tokens, patterns.CUES)
        cues = find_all(choice.keys, choice.directory, keys)
        numbers, bounds = tags.ids.astype(np.int64), tokens.bounds.astype(np.int64)
        return best_states(self.chain, self._memo, numbers, cues, bounds, beam, sharpness)

    def predict(self, tokens: Tokens, mode: str, report: Report, keys: Keys | None = None) -> Prediction:
        """In the mode `annotation`, each sequence is one phrase."""
        beam = _EXTENDED_BEAMS[mode] if self.form == EXTENDED else _BEAM
        _, relations, parents, grandparents = self.states.rows[:, self.best(tokens, report, beam, keys=keys)[0]]
        return Prediction(relations, brackets_of(relations, parents, grandparents, tokens.bounds, mode == ANNOTATION))

    def probabilities(self, tokens: Tokens) -> Floats:
        """For each sequence that of its best structural tags, given its words and tags."""
        return self.best(tokens, Report(), _WIDE_BEAM, self.sharpness)[1]
