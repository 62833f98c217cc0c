import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from xmlcorpus.lexical.tokenizer import Token, token_classes, tokenize

# The text, in which ¦ marks a cut between tokens where there is no blank, and ‖ the end of a sentence.
CASES = """
Die Frist endet am 30.06.2021¦. ‖ Am 3. Juli zahlen wir¦.
Das gilt z. B. für Äpfel¦, d.h. Obst¦. ‖ Vgl. S. 12 f. ‖ Der Rest folgt¦.
Prof. Dr. med. H. Müller wohnt in der Bahnhofstr. 5¦. ‖ Er hört J. S. Bach¦.
Ludwig XIV. starb 1715¦. ‖ Das war Plan B¦. ‖ Peter lachte¦.
Wir kauften Brot¦, Milch usw. ‖ Dann gingen wir¦.
Das kostet 3 Mio. Euro bzw. ca. 4 Mio. Franken¦.
Nach Art. 3 Abs. 1 gilt das¦. ‖ Das ist seine Art¦. ‖ Peter mag die App¦. ‖ Anna nicht¦.
Er wurde 65¦. ‖ Sein Sohn wurde 2. Sieger¦.
Es kamen 20 000¦. ‖ Polizisten sah man nicht¦.
Lies Seite 12¦. ‖ Fragen klären wir morgen¦.
1. Die Sache eilt¦. ‖ 2. Das Geld fehlt¦.
Der 1. FC Köln gewann um 20.15 Uhr 3:1¦.
Vom 3.¦–¦5. Mai gibt¦'s Kaffee für 3,50¦€ oder 10,- DM¦.
„¦Komm¦!¦“¦, rief er¦. ‖ „¦Wer¦?¦“ fragte sie¦. ‖ „¦Ich¦.¦“ ‖ Dann war Ruhe¦.
"¦Nein¦. ‖ Nie¦.¦" ‖ "¦Doch¦.¦"
»¦Geh¦.¦« ‖ Er ging¦.
`` Es geht los¦. '' ‖ Dann ging er -- sofort¦.
Er kam (¦endlich¦!¦) Montag an¦. ‖ (¦Das war spät¦.¦) ‖ Wir aßen¦.
Sie hat – wer weiß¦? – gewonnen¦. ‖ – Gut so¦.
Er sagte¦: Das geht nicht¦; wir warten¦.
Was¦?¦! ‖ Das ist toll¦!¦! :-) ‖ Wir kommen¦.
Ich dachte¦... aber nein¦... ‖ Schade¦.
das war ein guter tag¦. ‖ morgen wird es besser¦.
Es kam gut¦.‖Dann nicht¦.
Herzlich willkommen ‖ Wir freuen uns¦.
Das stand in Die Zeit¦, und der Film Der dritte Mann lief¦.
An- und Verkauf¦, Warenein- und -ausgang¦, AT&T-Chef¦, 5%-Hürde¦, 1,5-Grad-Ziel¦, B.A.-Studium
Lehrer*innen¦, Lehrer/-innen¦, Lehrer(innen)¦, CDU¦/¦CSU¦, 80¦km/h¦, -5 Grad
Marx' Werk und '¦ein Wort¦' hab' ich¦.
Schreib an a.b@example.org¦. ‖ Siehe (¦https://example.org/a_(b)?c=d&e=1¦)¦.
""".strip().split("\n")


@pytest.mark.parametrize("case", CASES)
def test_tokens_and_sentences(case):
    expected = [sentence.replace("¦", " ").split() for sentence in case.split("‖")]
    assert [[token.word for token in sentence] for sentence in tokenize(re.sub("[¦‖]", "", case))] == expected


@pytest.mark.xfail(reason="a noun after a figure or an abbreviation does not show that a sentence starts")
@pytest.mark.parametrize("text", ["Sie zahlte 100. Müller zahlte nichts.", "Es gab Brot usw. Peter aß nichts."])
def test_known_misses(text):
    assert len(tokenize(text)) == 2


@pytest.mark.parametrize(("kind", "example", "pattern"), token_classes())
def test_each_class_has_its_example(kind, example, pattern):
    text = {"gibt": "gibt's", "250": "250g", "u.dgl": "u.dgl."}.get(example, example)
    assert re.match(pattern, text)[0] == example
    token = tokenize(text)[0][0]
    assert (token.word.rstrip("."), token.kind) == (example.rstrip("."), kind)


def test_classes_from_the_context():
    kinds = [token.kind for token in tokenize("Dr. A. Kurz kam am 3. Mai.")[0]]
    assert kinds == ["abbreviation", "initial", "word", "word", "word", "ordinal", "word", "final"]


def test_only_a_blank_line_breaks_a_sentence():
    assert tokenize("gut\nso\n \nja") == [[Token("gut", "word"), Token("so", "word")], [Token("ja", "word")]]
    assert tokenize(" \n") == []


PIECES = [*" \n.,!?:;-–'\"„“()/@&%*_", "...", "z", "B", "Dr", "3", "12", "IV", "Der", "am", "Haus", "www.", "'s", "usw"]


@settings(max_examples=500)
@given(st.text() | st.lists(st.sampled_from(PIECES), max_size=30).map("".join))
def test_only_white_space_is_lost(text):
    sentences = tokenize(text)
    words = [token.word for sentence in sentences for token in sentence]
    assert "".join(words) == "".join(text.split())
    assert all(sentences)
    assert all(word.split() == [word] for word in words)
