from collections import defaultdict

from xmlcorpus.lexical.derive_nouns import inflect, table_lines
from xmlcorpus.lexical.wordlists import ADJECTIVAL, NOUN_TABLE, Entry, listed, look_up
from xmlcorpus.model.agreement import mask


def row(lemma, pos="Substantiv", **cells):
    return defaultdict(str, {"lemma": lemma, "pos": pos} | {key.replace("_", " "): cell for key, cell in cells.items()})


def test_singular_columns_follow_their_gender_and_plural_columns_do_not():
    noun = row("Cola", genus_1="f", genus_2="n", genitiv_singular_2="Colas", dativ_plural_1="Colas")
    assert list(inflect(noun)) == [("Colas", mask("Gen:N:Sg")), ("Colas", mask("Dat:F,N:Pl"))]


def test_regular_variants_are_added():
    assert set(dict(inflect(row("Tisch", genus="m", genitiv_singular="Tisches")))) == {"Tisches", "Tischs", "Tische"}


def test_lines_are_sorted_and_code_the_lemma():
    rows = [row("Ulm", "Substantiv,Toponym"), row("Fuß", genus="m", dativ_plural="Füßen")]
    assert table_lines(rows) == [f"füssen\tn\t5\tuß\t{mask('Dat:M:Pl'):x}", "ulm\te\t0\t\t0"]


def test_the_shipped_table():
    assert NOUN_TABLE.stat().st_size < 2_000_000
    assert look_up("FÜSSEN") == [Entry("Fuß", mask("Dat:M:Pl"))]
    assert look_up("beamt", ADJECTIVAL)
    assert look_up("füsse\t") == look_up("\U0010ffff") == []


def test_name_lists_hold_single_words_and_few_common_nouns():
    assert {"Anna", "Mehmet"} <= listed("first-names")
    assert {"Bremen", "Donau", "Frankreich"} <= listed("places")
    assert not {"Hof", "Berg", "Wolf"} & (listed("places") | listed("first-names"))
    assert all(len(word.split()) == 1 for word in listed("places") | listed("first-names"))
