"""Sentences go through the tagger and the parser, so these tests also hold the extractor to what the parser writes."""

import json

import pytest

from tests.bracketed import corpus, write
from xmlcorpus.pipeline.tables import extract_table

FRAMES = """
    Der Bauer schenkt dem Kind einen Apfel . = schenken subj+acc+dat
    Wir räumen den Keller auf . = aufräumen subj+acc
    Sie hat den Vertrag unterschreiben müssen . = unterschreiben subj+acc
    Wir haben keine Zeit . = haben subj+acc
    Er schläft den ganzen Tag . = schlafen subj
    Er verbringt den Sommer . = verbringen subj+acc
    Er genießt jeden Abend den Wein . = genießen subj+acc
    Er denkt an den Sommer . = denken subj+pp:an.Akk
    Ich merke mir den Namen . = merken subj+refl+acc
    Ich nähere mich den Wagen . = nähern subj+refl+dat
    Der Montag kommt . = kommen subj
    Der Dieb wurde von dem Wächter gefasst . = fassen subj+acc
    Dem Mann wurde geholfen . = helfen subj+dat
    Der Preis wurde ihm verliehen . = verleihen subj+acc+dat
    Der Antrag ist zu prüfen . = prüfen subj+acc
    Der Antrag wird geprüft und abgelehnt . = prüfen subj+acc; ablehnen subj+acc
    Er hofft , gewählt zu werden . = hoffen subj+zu-inf; wählen subj+acc
    Wir freuen uns . = freuen subj+refl
    Er lobt mich . = loben subj+acc
    Er dankt uns . = danken subj+acc|subj+dat
    Er zeigt uns den Weg . = zeigen subj+acc+dat
    Ich helfe der Frau . = helfen subj+dat|subj+gen
    Der Tee ist heiß . = sein subj+pred
    Der Wal ist ein Säugetier . = sein subj+pred
    Es ist wichtig , dass er kommt . = sein subj+pred+dass; kommen subj
    Er läuft schnell . = laufen subj
    Wir sorgen dafür , dass er schläft . = sorgen subj+pp:für.Akk+dass; schlafen subj
    Ich warte darauf , dass er kommt . = warten subj+pp:auf.Dat/Akk+dass; kommen subj
    Ich bedaure es , dass er schweigt . = bedauern subj+dass; schweigen subj
    Ich weiß , warum er lacht . = wissen subj+wh; lachen subj
    Er sagt , er komme morgen . = sagen subj+v2; kommen subj
    Er bleibt , weil er friert . = bleiben subj; frieren subj
    Er spart , um zu reisen . = sparen subj; reisen subj
    Er nutzt den Versuch , ihn zu fragen . = nutzen subj+acc; fragen subj+acc
    Er steht auf und öffnet das Fenster . = aufstehen subj; öffnen subj+acc
    Der Mann , den ich kenne , lacht . = kennen subj+acc; lachen subj
    Ich kenne den Wirt , einen alten Freund , gut . = kennen subj+acc
    Er wartet seit dem Abend zum Beispiel auf den Bus . = warten subj+pp:auf.Akk
    Er liest den Roman von dem Dichter . = lesen subj+acc|subj+acc+pp:von.Dat
    Es gibt einen Ausweg . = geben subj+acc
    Es kommen viele Gäste . = kommen subj
    Er gibt der Frau das Buch . = geben subj+acc+dat
    Sie klagt ihn des Mordes an . = anklagen subj+acc+gen
    Er scheint zu schlafen . = schlafen subj
    Warte auf ihn ! = warten subj+pp:auf.Akk
    Lies/VVIMP/lesen das Buch ! = lesen subj+acc
    Mich friert . = frieren acc
    Er nennt ihn einen Lügner . = nennen subj+acc+pred
"""


@pytest.mark.parametrize("line", FRAMES.strip().splitlines(), ids=str.strip)
def test_frames(found, line):
    sentence, rows = line.split(" = ")
    assert found("verb-frames", sentence) == sorted(rows.split("; "))


def test_the_arguments_of_two_verbs_are_not_given_to_one(found):
    [row] = found("verb-frames", "Er lässt den Gast ein Lied singen .")
    assert row.endswith(" ?")


def test_the_shared_cases(found, shared):
    lines = (shared / "data/cases/frames.tsv").read_text(encoding="utf-8").splitlines()
    cases = [line.split("\t") for line in lines if not line.startswith("#")]
    assert cases
    assert [case for case in cases if f"{case[0]} {case[1]}" not in found("verb-frames", case[2])] == []


def test_an_open_lemma_is_counted_once_and_inline_elements_are_seen_through(table):
    verb = "[vc:gehören|hören:fin gehört/VVFIN ]"
    text = corpus(
        f"[cl:gehören|hören:v2 [vf [hi [np:Hut Hut ] ] ] [lk {verb} ] [mf [pb ] [hi [np:ich:pron:Dat mir ] ] ] ]"
    )
    assert [row[:3] for row in table("verb-frames", text)[1:]] == [["gehören|hören", "subj+dat", "1"]]


def test_evidence_marks_each_argument_at_its_corpus_position(parsed, tmp_path):
    source = write(tmp_path, parsed("Ja !", "Der Wirt gibt dem Gast den Hut zurück ."))
    extract_table("verb-frames", source, tmp_path / "out.jsonl", evidence=True)
    line = json.loads((tmp_path / "out.jsonl").read_text(encoding="utf-8"))
    assert (line["sentence_start"], line["start"], line["end"]) == (2, 2, 9)
    spans = [tuple(span.values()) for span in line["spans"]]
    assert spans == [("subj", 2, 3), ("verb", 4, 4), ("dat", 5, 6), ("acc", 7, 8), ("verb", 9, 9)]
