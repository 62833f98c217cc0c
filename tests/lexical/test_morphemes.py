"""The compiled search over morphemes is held to HanTa's own."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from xmlcorpus.lexical.hanta import model, tag_ids
from xmlcorpus.lexical.morphemes import segment, tag_scores

PARTS = "auf ver ge zu haus bahn lauf nehm sprach grün schön ung lich er en t e s - xq ö 7"
WORDS = st.lists(st.sampled_from(PARTS.split()), min_size=1, max_size=5).map("".join)


@given(WORDS)
def test_scores_are_those_of_hanta(word):
    reference = dict(model().analyze_forward(word))
    expected = np.array([reference.get(number, -np.inf) for number in tag_ids().values()])
    scores = tag_scores(word)
    # HanTa adds up the analyses that end in different morphemes, where we take the best.
    assert (scores <= expected + 1e-6).all()
    assert (scores >= expected - np.log(4)).all()


@given(WORDS, st.sampled_from(["VVFIN", "VVPP", "VVIZU", "NN", "ADJA"]))
def test_segments_are_those_of_hanta(word, tag):
    if parts := segment(word, tag):
        ends = np.cumsum([len(text) for text, _ in parts]).tolist()
        found = [(kind, end) for (_, kind), end in zip(parts, ends, strict=True)]
        assert found == model().analyze_viterbi(word, -tag_ids()[tag])[:-1]


def test_only_known_morphemes_make_a_segmentation():
    assert [text for text, _ in segment("aufzunehmen", "VVIZU")] == ["auf", "zu", "nehm", "en"]
    assert segment("xqxqen", "VVIZU") == []
