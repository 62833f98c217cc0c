"""What each built-in extractor takes and leaves. A line is a sentence, `=`, and its rows."""

import pytest
from lxml import etree

import xmlcorpus
from tests.bracketed import write

CASES = {
    "verb-prepositions": """
        Er wartet auf den Bus . = warten auf Akk
        Auf den Bus wartet er . = warten auf Akk
        Das hängt davon ab , ob er kommt . = abhängen von Dat
        Er bittet den Wirt um einen Rat . = bitten um Akk
        Er wurde von dem Wirt gelobt . =
        Er kommt am Montag . =
        Er singt zum Beispiel . =
        Der Brief an den Wirt fehlt . =
        Er liest in dem Zug einen Roman . =
        Er ist stolz auf den Sohn . =
    """,
    "adjective-prepositions": """
        Die auf ihren Sohn stolze Mutter lacht . = stolz auf Akk
        Die dafür nötigen Mittel fehlen . = nötig für Akk
        Sie ist stolz auf ihren Sohn . = stolz auf Akk
        Darauf ist sie stolz . = stolz auf Dat|Akk
        Er sagt , dass sie auf ihren Sohn nicht stolz ist . = stolz auf Akk
        Sie sind wirtschaftlich von dem Nachbarn abhängig . = abhängig von Dat
        Sie blickt stolz auf ihren Sohn . =
        Er ist schnell in die Stadt gefahren . =
        Er ist neu in dem Amt . =
        Sie ist seit dem Abend müde . =
        Das Brot ist um drei Prozent teurer . =
        Die von dem Rat geplante Straße fehlt . =
    """,
    "noun-prepositions": """
        Die Angst vor dem Hund wächst . = Angst vor Dat
        Mit der Antwort darauf rechnet keiner . = Antwort auf Dat|Akk
        Sie fordern ein „ Recht auf einen Garten “ . = Recht auf Akk
        Er legt das Buch auf den Tisch . =
        Die Leute in dem Dorf schlafen . =
    """,
    "noun-clauses": """
        Die Frage , ob er kommt , bleibt offen . = Frage ob
        Sie hat die Absicht , zu bleiben . = Absicht zu-inf
        Das ist ein Beweis dafür , dass er lügt . = Beweis pp:für.Akk+dass
        Er sagt dem Wirt , dass er geht . =
        Der Wirt , der lacht , bleibt . =
    """,
    "adjective-clauses": """
        Sie ist bereit , zu gehen . = bereit subj+zu-inf
        Es ist wichtig , dass er kommt . = wichtig dass
        Wir sind dankbar dafür , dass er kommt . = dankbar subj+pp:für.Akk+dass
        Er ist so müde , dass er schläft . =
        Er ist froh , weil er gewinnt . =
    """,
    "multiword-names": """
        Wir lesen das „ Wall Street Journal “ . = Wall Street Journal
        Der Verein ( Eintracht Neuhof ) siegt . = Eintracht Neuhof
        Das Programm „ Wege aus der Stille “ endet . = Wege aus der Stille
        Er nennt " Rote Karte " und " Blaue Stunde " . = Blaue Stunde; Rote Karte
        Es geht um „ Arbeit und Lohn “ . =
        Er ruft „ Wir wollen Brot “ . =
        Er nennt es „ kalte Progression “ . =
    """,
    "abbreviations": """
        Der Deutsche Wetterdienst ( DWD ) warnt . = DWD Deutsche Wetterdienst
        Das Amt für Wald und Flur , kurz AWF , prüft . = AWF Amt für Wald und Flur
        Der neue Aktienindex ( Aix ) steigt . = Aix Aktienindex
        Er wohnt in Halle ( Saale ) . =
        Herr Meier , SPD , spricht . =
    """,
    "post-noun-adverbs": """
        Der Plan hingegen ist gut . = hingegen
        Er selbst kennt den Weg . = selbst
        Die Antwort darauf ist kurz . =
        Er kennt den Weg selbst . =
    """,
    "collocations": """
        Er trifft einen klugen Entschluss . = Entschluss adjective-noun klug; Entschluss verb-object treffen
        Der Entschluss wurde getroffen . = Entschluss verb-object treffen
        Das Dach des Hauses brennt . = Dach genitive Haus
        Der alte und müde Hund schläft . = Hund adjective-noun alt; Hund adjective-noun müde
        Die Katze sieht die Maus . =
    """,
}


@pytest.mark.parametrize(
    ("name", "line"), [(name, line.strip()) for name, lines in CASES.items() for line in lines.strip().splitlines()]
)
def test_rows(found, name, line):
    sentence, rows = line.split(" =")
    assert found(name, sentence) == sorted(row.strip() for row in rows.split(";") if row)


def test_learnt_lists_change_the_next_parse(parsed, tmp_path):
    first = write(tmp_path, parsed("Die auf ihren Sohn stolze Mutter liest das Buch „ Wege aus der Stille “ ."))
    for name in ("adjective-prepositions", "multiword-names"):
        xmlcorpus.extract_table(name, first, f"{tmp_path}/lists/", as_list=True)
    text = write(tmp_path, "Sie ist stolz auf ihren Sohn. Er lobt Wege aus der Stille.\n", "next.txt")
    counts = []
    for lists in (None, tmp_path / "lists"):
        xmlcorpus.parse(text, tmp_path / "next.xml", lists=lists, jobs=1)
        tree = etree.parse(tmp_path / "next.xml")
        counts.append([len(tree.xpath(path)) for path in ("//ap/pp", "//np[contains(@f, '|ne|')][count(.//t) = 4]")])
    assert counts == [[0, 0], [1, 1]]
    xmlcorpus.extract_table("adjective-prepositions", tmp_path / "next.xml", tmp_path / "out.tsv")
    assert (tmp_path / "out.tsv").read_text(encoding="utf-8").splitlines()[1].startswith("stolz\tauf\tAkk\t1\t")
