import pytest
from hypothesis import given
from hypothesis import strategies as st

from xmlcorpus.lexical.readings import stated_readings, supply_readings
from xmlcorpus.model.agreement import ALL, mask, to_set
from xmlcorpus.model.corpus import Column
from xmlcorpus.model.stts import TAGS

EVERY = "Sg Pl"


def readings(word, tag, lemma=""):
    return int(supply_readings(Column.of([word]), Column.of([tag]), Column.of([lemma]))[0])


def cases(table):
    return [line.split(maxsplit=2) for line in table.strip().splitlines()]


@pytest.mark.parametrize(
    ("word", "tag", "expected"),
    cases(f"""
        Der ART Nom:M:Sg Gen,Dat:F:Sg Gen:Pl
        der PRELS Nom:M:Sg Dat:F:Sg
        einen ART Akk:M:Sg
        keinen PIAT Akk:M:Sg Dat:Pl
        unser PPOSAT Nom:M:Sg Nom,Akk:N:Sg
        eurem PPOSAT Dat:M,N:Sg
        diesen PDAT Akk:M:Sg Dat:Pl Gen:M,N:Sg
        demselben PDAT Dat:M,N:Sg
        dessen PRELAT {EVERY}
        dessen PDS Gen:M,N:Sg
        viel PIAT {EVERY}
        weniger PIAT {EVERY}
        ihr PPER Nom:Pl Dat:F:Sg
        sich PRF Dat,Akk
        man PIS Nom:Sg
        grünem ADJA Dat:M,N:Sg
        grünen ADJA Gen Dat Pl Akk:M:Sg
        Deutscher ADJA Nom:M:Sg Gen,Dat:F:Sg Gen:Pl
        Berliner ADJA {EVERY}
        lila ADJA {EVERY}
        orange ADJA {EVERY}
        3. ADJA {EVERY}
        achtziger ADJA {EVERY}
        zwölf CARD Pl
        250 CARD Pl
        1 CARD {EVERY}
        1989 CARD {EVERY}
        2,5 CARD {EVERY}
        mit APPR Dat
        auf APPR Dat,Akk
        wegen APPR Gen,Dat
        anläßlich APPR Gen Dat:Pl Dat:M,N:Sg
        qua APPR {EVERY}
        zufolge APPO Dat
        zur APPRART Dat:F:Sg
        ins APPRART Akk:N:Sg
        Häusern NN Dat:N:Pl
        Lampe NN F:Sg
        Marktes NN Gen:M:Sg
        Sonne NN F:Sg
        Kongreß NN Nom,Dat,Akk:M:Sg
        Fussgängerzone NN F:Sg
        Gartenzwergmützen NN F:Pl
        EU-Gipfels NN Gen:M:Sg
        Verschlumpfung NN F:Sg
        Lehrer*innen NN Pl
        LehrerInnen NN Pl
        Abgeordnetem NN Dat:M,N:Sg
        Xqzwrt NN {EVERY}
        ÖPNV NN {EVERY}
        Frankreichs NE Gen:Sg
        Marx' NE Gen:Sg
        Lisa NE Sg
        USA NE {EVERY}
    """),
)
def test_readings_are_exactly(word, tag, expected):
    assert to_set(readings(word, tag)) == to_set(mask(expected))


@pytest.mark.parametrize(
    ("word", "tag", "needed"),
    cases("""
        Prozent NN Dat:N:Pl
        Euro NN Gen:M:Sg
        Präsident NN Dat:M:Sg
        Manne NN Dat:M:Sg
        Anrufe NN Dat:M:Sg
        Spielen NN Nom:N:Sg Dat:N:Pl
        Herumsitzen NN Akk:N:Sg
        Rechten NN Dat:N:Pl Gen:F:Sg
        Vollzeitbeschäftigter NN Nom:M:Sg Gen:Pl
        Brückenbauamt NN Nom:N:Sg
        Masse NN Nom:F:Sg Nom:N:Pl
        Essen NN Dat:N:Sg
        Irak NE Gen:M:Sg
        Müllers NE Gen:M:Sg Nom:Pl
    """),
)
def test_readings_include(word, tag, needed):
    assert readings(word, tag) & mask(needed) == mask(needed)


@pytest.mark.parametrize("tag", ["VVFIN", "ADV", "ADJD", "KON", "PROAV", "APZR", "$."])
def test_words_without_case_have_no_readings(tag):
    assert readings("leise", tag) == 0


@given(st.text(max_size=80), st.sampled_from(["NN", "NE", "ADJA", "ART", "PIS", "PPER", "CARD", "APPR", "APPRART"]))
def test_a_word_with_case_never_loses_all_readings(word, tag):
    assert 0 < readings(word, tag) <= ALL


@given(st.sampled_from(["Rechte", "Hunde", "die", "Kosten"]), st.sampled_from(sorted(TAGS)), st.text(max_size=6))
def test_a_lemma_never_narrows(word, tag, lemma):
    assert readings(word, tag) & ~readings(word, tag, lemma) == 0


def test_each_token_gets_the_readings_of_its_own_tag():
    found = supply_readings(
        Column.of(["sein", "sein", "mit"]), Column.of(["VAINF", "PPOSAT", "APPR"]), Column.of("___")
    )
    assert found.tolist() == [0, mask("Nom:M:Sg Nom,Akk:N:Sg"), mask("Dat")]


@pytest.mark.parametrize(
    ("morphology", "expected"),
    [
        ("Case=Acc|Gender=Fem|Number=Sing", "Akk:F:Sg"),
        ("Case=Dat|Gender=Masc,Neut|Gender[psor]=Fem|Number[psor]=Plur", "Dat:M,N"),
        ("case=gen|number=pl|gender=*", "Gen:Pl"),
        ("Nom.Sg.*", "Nom:Sg"),
        ("N.Reg.Dat.Pl.Fem", "Dat:F:Pl"),
        ("|Nom:M:Sg|", "Nom:M:Sg"),
        ("_", EVERY),
        ("", EVERY),
    ],
)
def test_stated_readings(morphology, expected):
    assert stated_readings(Column.of([morphology])).tolist() == [mask(expected)]
