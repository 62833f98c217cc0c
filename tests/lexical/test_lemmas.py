import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from xmlcorpus.lexical.lemmas import supply_lemmas
from xmlcorpus.model.corpus import Column, Regions
from xmlcorpus.model.stts import TAGS


def lemmas(words, tags, given=None):
    sentence = Regions(np.array([0]), np.array([len(words) - 1]))
    return supply_lemmas(Column.of(words), Column.of(tags), Column.of(given or [""] * len(words)), sentence).values()


@pytest.mark.parametrize(
    "phrase",
    """
    Den/ART/der eine/ART/ein unsere/PPOSAT/unser diesem/PDAT/dieser ihm/PPER/er denen/PRELS/der
    Zum/APPRART/zu ins/APPRART/in daß/KOUS/dass Heute/ADV/heute
    Häusern/NN/Haus Firmen/NN/Firma Kongresses/NN/Kongress Kongreß/NN/Kongress Maße/NN/Maß Masse/NN/Masse
    EU-Staaten/NN/EU-Staat Gartenzwergmützen/NN/Gartenzwergmütze Verschlumpfungen/NN/Verschlumpfung NGOs/NN/NGO
    Abgeordneter/NN/Abgeordnete Grünen/NN/Grüne Lehrer*innen/NN/Lehrer*in Zugpflegeleiterinnen/NN/Zugpflegeleiterin
    beim/APPRART/bei Spielen/NN/Spielen den/ART/der Spielen/NN/Spiel
    im/APPRART/in Falle/NN/Fall die/ART/der Rate/NN/Rate
    Bremens/NE/Bremen Marx'/NE/Marx Klaus/NE/Klaus Paris/NE/Paris
    größeren/ADJA/groß besten/ADJA/gut hohe/ADJA/hoch dunkle/ADJA/dunkel teure/ADJA/teuer müden/ADJA/müde
    später/ADJD/spät flexibler/ADJD/flexibel dreist/ADJD/dreist sauber/ADJD/sauber vierten/ADJA/viert
    Berliner/ADJA/Berliner Deutscher/ADJA/deutsch 3./ADJA/3. CO2-freie/ADJA/CO2-frei
    gesetzten/ADJA/gesetzt überzeugende/ADJA/überzeugend empfohlenen/ADJA/empfohlen
    ging/VVFIN/gehen aufzunehmen/VVIZU/aufnehmen abgeschnitten/VVPP/abschneiden wärst/VAFIN/sein muß/VMFIN/müssen
    lässt/VVFIN/lassen faßte/VVFIN/fassen sammelt/VVFIN/sammeln tut/VVFIN/tun gibt's/VVFIN/geben gelegen/VVPP/liegen
    gezeltet/VVPP/zelten angeleint/VVPP/anleinen skypst/VVFIN/skypen hopsten/VVFIN/hopsen
    An-/TRUNC/Ankauf und/KON/und Verkauf/NN/Verkauf
    Vor-/TRUNC/Vorteil und/KON/und Nachteilen/NN/Nachteil
    Obst-/TRUNC/Obstgarten ,/$,/, Kräuter-/TRUNC/Kräutergarten oder/KON/oder Gemüsegärten/NN/Gemüsegarten
    EU-/TRUNC/EU-Staat und/KON/und NATO-Staaten/NN/NATO-Staat
    sozial-/TRUNC/sozialpolitisch und/KON/und wirtschaftspolitische/ADJA/wirtschaftspolitisch
    be-/TRUNC/beladen und/KON/und entladen/VVINF/entladen
    Drogenhandel/NN/Drogenhandel und/KON/und -konsum/NN/Drogenkonsum
    Sozial-/TRUNC/Sozial- und/KON/und andere/ADJA/ander Kosten/NN/Kosten
    """.strip().splitlines(),
)
def test_lemmas(phrase):
    words, tags, expected = zip(*(token.split("/") for token in phrase.split()), strict=True)
    assert lemmas(words, tags) == list(expected)


def test_given_lemmas_are_kept():
    words, tags = ["des", "An-", "und", "Verkaufs"], ["ART", "TRUNC", "KON", "NN"]
    assert lemmas(words, tags, ["d", "An", "", ""]) == ["d", "An", "und", "Verkauf"]


@given(st.text(min_size=1, max_size=70) | st.text("egnstzuÄß-'", min_size=1, max_size=7))
def test_any_word_has_a_lemma_under_any_tag(word):
    assert all(lemmas([word] * len(TAGS), sorted(TAGS)))
