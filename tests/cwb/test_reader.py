import tarfile

import numpy as np
import pytest

from xmlcorpus.cwb import huffman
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
    for column in corpus.columns.values():
        for number in range(min(len(column.lexicon), 30)):
            wanted = np.arange(len(column.lexicon)) % 30 == number
            assert column.positions(wanted).tolist() == np.flatnonzero(wanted[column.ids]).tolist()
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
PLAIN += ["word.corpus.rev", "word.corpus.rdx", "word.lexicon.srt", "pos.corpus.cnt"]
COMPRESSED = ["word.hcd", "word.huf", "word.huf.syn", "pos.hcd", "pos.huf", "word.crc", "word.crx"]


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
    if damage == "absent" and name.endswith(("cnt", "srt")):
        assert len(everything(result.corpus)[0]["word"]) == 400  # Nothing depends on them.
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


@pytest.mark.parametrize("name", ["word.corpus", "word.corpus.rev", "word.corpus.rdx", "word.corpus.cnt", "word.crc"])
def test_a_file_of_the_right_size_from_another_corpus_is_named(encoded, name):
    result = encoded("a\nb\nb\nc\na\na\n", "in.vrt", compress=name == "word.crc")
    other = "a\nb\nc\nb\na\na\n" if name.endswith(("rev", "crc")) else "a\nb\nb\nc\na\nc\n"
    (result.data / name).write_bytes(encoded(other, "in.vrt", compress=name == "word.crc").files()[name])
    with pytest.raises(DataError, match=name):
        everything(result.corpus)


def test_a_corpus_without_an_index_is_searched_all_the_same(encoded):
    result = encoded(vertical(50), "in.vrt")
    before = everything(open_corpus("demo", result.registry))
    for suffix in ("corpus.rev", "corpus.rdx", "corpus.cnt", "lexicon.srt"):
        (result.data / f"word.{suffix}").unlink()
    assert everything(open_corpus("demo", result.registry)) == before


def test_a_long_compressed_stream_is_unpacked_in_pieces_into_a_mapped_file(encoded, monkeypatch):
    expected = everything(encoded(vertical(500), "in.vrt").corpus)
    result = encoded(vertical(500), "in.vrt", compress=True)
    monkeypatch.setattr(huffman, "MAX_IN_MEMORY", 100)
    monkeypatch.setattr(huffman, "CHUNK", 256)
    corpus = open_corpus("demo", result.registry)
    assert everything(corpus) == expected
    assert isinstance(corpus.columns["word"].ids.base, np.memmap)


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
