import pytest

from xmlcorpus.model.errors import DataError, UsageError


def test_without_declarations_columns_and_elements_are_found(encoded):
    result = encoded('<text xml:id="a" n=1>\n<s>\nR&amp;D \tNN\tR\tx\n\n<b>\tXY\t<unknown>\tx\n</s>\n</text>', "in.vrt")
    assert list(result.corpus.columns) == ["word", "pos", "lemma", "col4"]
    assert result.column("word") == ["R&D", "<b>"]
    assert (result.regions("text_xml_id"), result.regions("text_n")) == ([(0, 1, "a")], [(0, 1, "1")])
    assert result.count("named by their place") == 4


@pytest.mark.parametrize(
    "header", ["<!-- #vrt positional-attributes: word agr/ -->", '<corpus attributes="word agr/">']
)
def test_a_header_names_the_columns(encoded, header):
    assert encoded(f"{header}\nx\t|b|a|\n", "in.vrt").column("agr") == ["|a|b|"]


def test_a_fourth_column_of_readings_is_agr(encoded):
    assert encoded("Hund\tNN\tHund\t|Nom:M:Sg|Akk:M:Sg|\n", "in.vrt").column("agr") == ["|Akk:M:Sg|Nom:M:Sg|"]


def test_a_vertical_file_may_be_called_xml(encoded):
    assert encoded('<?xml version="1.0"?>\n<s>\nx\tNN\n</s>\n', "in.xml").column("pos") == ["NN"]


def test_every_occurrence_of_a_fault_is_counted(encoded):
    flags = {"columns": ["f/"], "structures": ["s:0"], "xml_aware": True}
    result = encoded("a\t|\n" + '<s id="1">\nb\tx\n<hi>\nc\t|\tmehr\n<?\t|\n</s>\n</s>\n' * 3, "in.vrt", flags=flags)
    assert result.column("word") == ["a", *["b", "<hi>", "c"] * 3]
    notes = ("add +id", "no feature set", "declare -S hi", "more than 2 column", "dropped by -x", "without a start")
    assert [result.count(words) for words in notes] == [3] * 6
    assert {example.rpartition(":")[2] for example in result.report.examples.values()} == set("234568")


def test_an_empty_tag_is_a_milestone_only_where_no_depth_is_declared(encoded):
    text = '<pb n="1"/>\na\nb\n<pb n="2"/>\nc\n'
    assert encoded(text, "in.vrt", flags={"structures": ["pb+n"]}).regions("pb_n") == [(0, 1, "1"), (2, 2, "2")]
    nested = encoded(text, "in.vrt", flags={"structures": ["pb:1+n"]})
    assert (nested.regions("pb"), nested.count("without tokens")) == ([], 2)


def test_long_values_are_cut_between_characters_and_members(encoded):
    result = encoded(f"x{'ä' * 3000}\t|{'abcd|' * 1000}\n", "in.vrt", flags={"columns": ["f/"]})
    assert result.column("word") == ["x" + "ä" * 2046 + "$"]
    assert result.column("f") == ["|" + "abcd|" * 818]
    assert result.count("4,095 bytes") == 2


def test_the_charset_is_that_of_input_and_corpus(encoded):
    result = encoded("Füße\r\n".encode("latin-1"), "in.vrt", charset="latin1")
    assert result.files()["word.lexicon"] == b"F\xfc\xdfe\0"
    assert result.column("word") == ["Füße"]
    assert encoded("5€\n".encode("cp1252"), "in.vrt", encoding="cp1252").column("word") == ["5€"]
    with pytest.raises(DataError, match=r"in\.vrt:2: '€' in '5€' is not in latin1"):
        encoded("a\n5€\n", "in.vrt", charset="latin1", encoding="utf-8")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Ein ganzer Satz.\nNoch einer.\n", "1: has several words on a line"),
        ("# text\n1\tJa" + "\t_" * 8 + "\n2\t." + "\t_" * 8 + "\n", "1: is a CoNLL file"),
        ("Wort\nnoch\0eins\n", "2: there is a NUL"),
        ("\n \n", "1: holds no token"),
    ],
)
def test_what_is_no_vertical_file_is_refused(encoded, text, message):
    with pytest.raises(DataError, match=rf"in\.vrt:{message}"):
        encoded(text, "in.vrt")


@pytest.mark.parametrize(
    "flags",
    [
        *({"structures": [text]} for text in ("np+h:2", "np:", "np:x+", "np:10", "np:2+h+h/", "a b", "")),
        {"structures": ["s"], "annotated": ["s"]},
        {"columns": ["word"]},
        {"columns": ["a/b"]},
    ],
)
def test_wrong_declarations_are_refused(encoded, flags):
    with pytest.raises(UsageError):
        encoded("x\n", "in.vrt", flags=flags)


def test_generated_names_never_collide(encoded):
    result = encoded('<np h="a" h1="b">\nx\n</np>\n', "in.vrt", flags={"structures": ["np:1+h+h1"]})
    assert (result.regions("np_h1"), result.regions("np_h1_")) == ([], [(0, 0, "b")])
