from hypothesis import given
from hypothesis import strategies as st

from xmlcorpus.cwb.strings import StringTable

STRINGS = st.lists(st.sampled_from(b"ab\xe4"), max_size=5).map(bytes)


@given(st.lists(st.lists(STRINGS, max_size=40), max_size=6))
def test_numbers_strings_as_a_dict_does(batches):
    table, reference = StringTable(), {}
    for batch in batches:
        assert table.add(batch).tolist() == [reference.setdefault(string, len(reference)) for string in batch]
    assert table.strings() == list(reference)
    assert [table.data[offset:].tobytes().split(b"\0")[0] for offset in table.offsets] == list(reference)
