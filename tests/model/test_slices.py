from xmlcorpus.model.document import Sentence
from xmlcorpus.model.slices import cut


def test_slices_grow_up_to_a_bound_and_lose_nothing():
    parts = list(cut((Sentence({"word": [str(n)]}) for n in range(1000)), ["word", "pos"], 10))
    sizes = [len(part) for part in parts[:-1]]
    assert sizes == sorted(sizes)
    assert (sizes[0], sizes[-1]) == (10, 30)
    assert [word for part in parts for word in part.columns["word"].values()] == list(map(str, range(1000)))
    assert {tag for part in parts for tag in part.columns["pos"].values()} == {""}
