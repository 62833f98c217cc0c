"""The German grammar on sentences of our own. Tags and brackets are model-labelled."""

import re

import pytest
from lxml import etree

import xmlcorpus

# Each line is a sentence with all its NPs and PPs.
SPANS = """
[np Der/ART Bäcker/NN] wohnt/VVFIN [pp im/APPRART [np alten/ADJA Haus/NN]] ./$.
[np Die/ART [pp mit/APPR [np dem/ART [pp am/APPRART [np Hang/NN]] gewachsenen/ADJA Wein/NN]] gefüllten/ADJA Fässer/NN] rollen/VVFIN
[np Der/ART Rand/NN [np des/ART Daches/NN [np der/ART Scheune/NN [np meines/PPOSAT Onkels/NN]]]] bricht/VVFIN
[np das/ART Dach/NN [np des/ART Hauses/NN [np der/ART [pp vom/APPRART [np Sturm/NN]] überraschten/ADJA Tante/NN]]]
[np ein/ART [pp von/APPR [np der/ART Stadt/NN]] gekaufter/ADJA Wagen/NN]
[np die/ART [pp seit/APPR [np 1990/CARD]] geltenden/ADJA Regeln/NN]
[np die/ART [np den/ART Kindern/NN] gewidmeten/ADJA Bücher/NN]
Gestern/ADV gab/VVFIN [np er/PPER] [np dem/ART Hund/NN] [np frisches/ADJA Wasser/NN]
[np Sie/PPER] lobt/VVFIN [np [np Hamburgs/NE] neuen/ADJA Hafen/NN]
[np Sie/PPER] lobt/VVFIN [np den/ART Hafen/NN [np Hamburgs/NE]]
[np Sie/PPER] lobt/VVFIN [np [np deren/PDS] Mut/NN]
Auch/ADV [np die/ART Kinder/NN] lesen/VVFIN [np ein/ART Buch/NN] [pp über/APPR [np Wale/NN]]
[np Sie/PPER] hat/VAFIN [pp im/APPRART [np Winter/NN]] [np mehr/PIAT Zeit/NN]
[np Sie/PPER] kommt/VVFIN [pp nach/APPR [np Hause/NN]] [np eines/ART Tages/NN]
[np Sie/PPER] dankt/VVFIN [pp für/APPR [np [np den/ART Tee/NN] und/KON [np den/ART Kuchen/NN]]]
[np Der/ART Blick/NN] [pp auf/APPR [np die/ART Stadt/NN]] und/KON [np der/ART Wein/NN] locken/VVFIN
[np die/ART Rechte/NN [np [np der/ART Mieter/NN] und/KON [np der/ART Pächter/NN]]]
[pp bis/APPR zum/APPRART [np Abend/NN]] ,/$, [pp innerhalb/APPR von/APPR [np drei/CARD Tagen/NN]]
[np Das/PDS] ist/VAFIN [np eine/ART Idee/NN] ,/$, [np die/ART] [np Mut/NN] macht/VVFIN ./$.
[np Es/PPER] fehlen/VVFIN [np rund/ADV 30/CARD Millionen/NN Euro/NN]
"""  # noqa: E501


@pytest.mark.parametrize("clauses", [True, False])
@pytest.mark.parametrize("line", SPANS.strip().split("\n"))
def test_spans(analyse, brackets, line, clauses):
    [sentence] = analyse(re.sub(r"\[\w+ |\]", "", line), clauses=clauses)
    assert brackets(sentence, "np pp") == re.sub(r"/[^\s\]]+", "", line)


def phrase(sentence, category, words):
    [found] = [e for e in sentence.iter(category) if " ".join(t[0].text for t in e.iter("t")) == words]
    return found


@pytest.mark.parametrize(
    ("text", "category", "words", "readings"),
    [
        ("den/ART neuen/ADJA Tisch/NN", "np", "den neuen Tisch", "Akk:M:Sg"),
        ("den/ART neuen/ADJA Tisch/NN", "ap", "neuen", "Akk:M:Sg"),
        ("die/ART Frau/NN", "np", "die Frau", "Akk:F:Sg Nom:F:Sg"),
        ("der/ART alte/ADJA Lehrer/NN", "np", "der alte Lehrer", "Nom:M:Sg"),
        ("der/ART alten/ADJA Lehrer/NN", "np", "der alten Lehrer", "Gen:M:Pl"),
        ("alte/ADJA Lehrer/NN", "np", "alte Lehrer", "Akk:M:Pl Nom:M:Pl"),
        ("im/APPRART kleinen/ADJA Garten/NN", "ap", "kleinen", "Dat:M:Sg"),
        ("mit/APPR der/ART jungen/ADJA Frau/NN", "ap", "jungen", "Dat:F:Sg"),
        ("das/ART Haus/NN der/ART jungen/ADJA Frau/NN", "ap", "jungen", "Gen:F:Sg"),
        ("das/ART Haus/NN der/ART jungen/ADJA Frau/NN", "np", "das Haus der jungen Frau", "Akk:N:Sg Nom:N:Sg"),
        ("ohne/APPR Brot/NN und/KON Milch/NN", "np", "Milch", "Akk:F:Sg"),
        ("in/APPR Wasser/NN", "pp", "in Wasser", "Akk:N:Pl Akk:N:Sg Dat:N:Sg"),
    ],
)
def test_readings_are_narrowed_as_far_as_is_certain(analyse, text, category, words, readings):
    [sentence] = analyse(text)
    assert phrase(sentence, category, words).get("agr").strip("|").split("|") == readings.split()


def test_a_phrase_that_does_not_agree_keeps_the_readings_of_all_its_words(analyse):
    found = phrase(analyse("Sie/PPER sieht/VVFIN dem/ART Frau/NN")[0], "np", "dem Frau")
    assert "noagr" in found.get("f")
    assert {"Dat:M:Sg", "Akk:F:Sg"} <= set(found.get("agr").split("|"))


def test_adjectives_are_stacked_by_their_endings(analyse, brackets):
    [sentence] = analyse("mit/APPR großem/ADJA öffentlichen/ADJA Interesse/NN")
    assert phrase(sentence, "np", "großem öffentlichen Interesse").get("agr") == "|Dat:N:Sg|"
    [sentence] = analyse("Sie/PPER gibt/VVFIN den/ART kleinen/ADJA frisches/ADJA Brot/NN")
    assert brackets(sentence, "np") == "[np Sie] gibt [np den kleinen] [np frisches Brot]"


@pytest.mark.parametrize(
    ("text", "words", "lemma", "features"),
    [
        ("Sie/PPER singt/VVFIN", "singt", "singen", "fin pres"),
        ("Sie/PPER arbeitet/VVFIN", "arbeitet", "arbeiten", "fin pres"),
        ("Sie/PPER arbeitete/VVFIN", "arbeitete", "arbeiten", "fin past"),
        ("Sie/PPER sang/VVFIN", "sang", "singen", "fin past"),
        ("Sie/PPER nimmt/VVFIN es/PPER mit/PTKVZ", "nimmt", "mitnehmen", "fin pres sep"),
        (
            "Sie/PPER ruft/VVFIN ihn/PPER ,/$, wenn/KOUS es/PPER geht/VVFIN ,/$, an/PTKVZ",
            "ruft",
            "anrufen",
            "fin pres sep",
        ),
        ("Sie/PPER ruft/VVFIN ihn/PPER ,/$, wenn/KOUS es/PPER geht/VVFIN ,/$, an/PTKVZ", "geht", "gehen", "fin pres"),
        ("Es/PPER fällt/VVFIN/fallen|fällen zu/PTKVZ", "fällt", "zufallen|zufällen", "fin pres sep"),
        ("Sie/PPER hat/VAFIN laut/ADJD gesungen/VVPP", "hat", "haben", "aux fin pres"),
        ("Sie/PPER hat/VAFIN laut/ADJD gesungen/VVPP", "gesungen", "singen", "part perf"),
        ("Sie/PPER war/VAFIN gegangen/VVPP", "gegangen", "gehen", "part plup"),
        ("Es/PPER ist/VAFIN geöffnet/VVPP", "geöffnet", "öffnen", "part pres stat"),
        ("Es/PPER wurde/VAFIN gebaut/VVPP", "gebaut", "bauen", "part pass past"),
        ("Sie/PPER wird/VAFIN bauen/VVINF", "bauen", "bauen", "fut inf"),
        ("Es/PPER muss/VMFIN gebaut/VVPP werden/VAINF", "gebaut werden", "bauen", "inf modal pass pres"),
        ("ob/KOUS es/PPER gebaut/VVPP worden/VAPP ist/VAFIN", "gebaut worden ist", "bauen", "fin pass perf"),
        ("ob/KOUS sie/PPER hätte/VAFIN bauen/VVINF dürfen/VMINF", "hätte bauen dürfen", "bauen", "fin modal plup subj"),
        ("um/KOUI es/PPER zu/PTKZU bauen/VVINF", "zu bauen", "bauen", "inf zu"),
    ],
)
@pytest.mark.parametrize("clauses", [True, False])
def test_verb_complexes(analyse, text, words, lemma, features, clauses):
    found = phrase(analyse(text, clauses=clauses)[0], "vc", words)
    assert (found.get("h"), found.get("f").strip("|").split("|")) == (lemma, features.split())


def test_a_name_is_known_for_the_rest_of_its_text(analyse):
    bare = "Heute/ADV stellt/VVFIN Braun/ADJD ein/PTKVZ"
    before, _, after = analyse(bare, "Die/ART Braun/NE AG/NN wächst/VVFIN", bare)
    assert not list(before.iter("np"))
    assert phrase(after, "np", "Braun").get("f") == "|ne|org|"
    assert after.xpath("string(.//t[a='Braun']/a[2])") == "ADJD"


def test_a_repaired_tag_builds_the_phrase_and_the_given_one_is_written(analyse):
    [sentence] = analyse("Sie/PPER stahlen/VVFIN die/ART bekannten/VVFIN/bekennen Bilder/NN")
    found = phrase(sentence, "np", "die bekannten Bilder")
    assert found.find("ap").get("h") == "bekannt"
    assert [a.text for a in found.find("ap/t")][:3] == ["bekannten", "VVFIN", "bekennen"]


def test_hyphen_coordination_gives_the_whole_lemma(analyse):
    [sentence] = analyse("der/ART An-/TRUNC und/KON Verkauf/NN")
    assert sentence.xpath("string(.//t[a='An-']/a[3])") == "Ankauf"


def test_every_example_of_the_grammar_passes():
    assert xmlcorpus.check_grammar() == []


def test_learnt_lists_change_the_parse(tmp_path, brackets):
    (tmp_path / "lists").mkdir()
    (tmp_path / "lists" / "adjective-prepositions.txt").write_text("stolz:auf\n")
    (tmp_path / "lists" / "multiword-names.txt").write_text("Chor_Frohe_Runde\n")
    sentences = [
        "Wir/PPER sehen/VVFIN auf/APPR ihre/PPOSAT Kinder/NN stolze/ADJA Eltern/NN",
        "Sie/PPER ist/VAFIN stolz/ADJD auf/APPR uns/PPER",
        "Der/ART Chor/NN Frohe/ADJA Runde/NN singt/VVFIN",
    ]
    text = "".join("<s>\n" + sentence.replace(" ", "\n").replace("/", "\t") + "\n</s>\n" for sentence in sentences)
    (tmp_path / "in.vrt").write_text(text)
    xmlcorpus.parse(tmp_path / "in.vrt", tmp_path / "out.xml", lists=tmp_path / "lists")
    first, second, third = etree.parse(tmp_path / "out.xml").iter("s")
    assert brackets(first, "ap") == "Wir sehen [ap auf ihre Kinder stolze] Eltern"
    assert phrase(second, "ap", "stolz auf uns").get("f") == "|pp|pred|"
    assert brackets(third, "np") == "[np Der Chor Frohe Runde] singt"
