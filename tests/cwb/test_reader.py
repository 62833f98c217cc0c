import tarfile

import pytest

from xmlcorpus.cwb.reader import corpus_names, open_corpus
from xmlcorpus.model.errors import DataError
from xmlcorpus.pipeline.encode import encode


def vertical(size):
    return "".join(f'<s id="s{n}">\nw{n % 23}\tp{n % 5}\nder\tART\n</s>\n' for n in range(size))


def everything(corpus):
    regions = {
        name: (each.starts.tolist(), each.ends.tolist(), each.values.values() if each.values else None)
        for name, each in corpus.regions.items()
    }
    return {name: column.values() for name, column in corpus.columns.items()}, regions


def test_a_corpus_compressed_by_cwb_reads_as_our_own_encoding(shared, tmp_path, monkeypatch):
    with tarfile.open(shared / "data/cwb/gsd-compressed.tar.gz") as archive:
        archive.extractall(tmp_path, filter="data")
    monkeypatch.chdir(tmp_path)
    encode(shared / "data/cwb/gsd.xml", "own", "registry/own")
    (columns, regions), (own_columns, own_regions) = (everything(open_corpus(n, "registry")) for n in ("GSD", "own"))
    assert columns == own_columns
    assert len(regions) == 44
    assert regions == {name: own_regions[name] for name in regions}


PLAIN = ["word.corpus", "word.lexicon", "word.lexicon.idx", "word.corpus.cnt", "pos.corpus", "s_id.rng", "s_id.avs"]
COMPRESSED = ["word.hcd", "word.huf", "word.huf.syn", "pos.hcd", "pos.huf"]


@pytest.mark.parametrize("damage", ["byte", "half", "empty", "absent", "foreign"])
@pytest.mark.parametrize("name", [*PLAIN, "s_id.avx", *COMPRESSED])
def test_a_damaged_file_is_named(encoded, name, damage):
    result = encoded(vertical(200), "in.vrt", compress=name in COMPRESSED)
    path = result.data / name
    data = path.read_bytes()
    if damage == "absent":
        path.unlink()
    elif damage == "foreign":
        path.write_bytes(encoded(vertical(3), "in.vrt", compress=name in COMPRESSED).files()[name])
    else:
        path.write_bytes(data[: {"byte": -1, "half": len(data) // 8 * 4, "empty": 0}[damage]])
    if (name, damage) == ("word.corpus.cnt", "absent"):
        assert result.corpus.size == 400  # As before cwb-makeall has run.
        return
    with pytest.raises(DataError) as caught:
        everything(result.corpus)
    assert name in str(caught.value)


def test_changed_bits_in_a_compressed_stream_are_noticed(encoded):
    result = encoded(vertical(200), "in.vrt", compress=True)
    path = result.data / "word.huf"
    path.write_bytes(bytes(20) + path.read_bytes()[20:])
    with pytest.raises(DataError, match=r"word\.huf: is truncated or belongs"):
        result.column("word")


def test_a_short_list_of_regions_is_noticed_by_its_siblings(encoded):
    result = encoded(vertical(10), "in.vrt")
    path = result.data / "s.rng"
    path.write_bytes(path.read_bytes()[:16])
    with pytest.raises(DataError, match=r"s\.rng: is truncated"):
        result.regions("s")


def test_corpora_are_found_by_the_variable_and_mistyped_names_get_a_hint(encoded, monkeypatch):
    monkeypatch.setenv("CORPUS_REGISTRY", str(encoded("x\n", "in.vrt").registry))
    assert corpus_names() == ["DEMO"]
    assert open_corpus("Demo").size == 1
    with pytest.raises(DataError, match="did you mean 'DEMO'"):
        open_corpus("dem")
