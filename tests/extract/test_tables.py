import csv
from collections import Counter

import pytest

from tests.bracketed import EXCERPT, HOSTILE, corpus, token, write
from xmlcorpus.extract.scores import log_likelihood
from xmlcorpus.extract.tables import extract_table, write_tables
from xmlcorpus.model.errors import QueryError, UsageError

NAME = "adjective-prepositions"
IS = "[vc:sein ist/VAFIN/sein ]"
SHE = "[np:sie:pron Sie/PPER/sie ]"
PROUD = "[ap:stolz:pred stolz/ADJD ]"
ON = "[pp:auf~er::Akk auf/APPR [np:er:pron:Akk ihn/PPER/er ] ]"
FOR = "[pp:für~wir::Akk für/APPR [np:wir:pron:Akk uns/PPER/wir ] ]"
TIRED_AND_PROUD = f"[ap:müde:pred,coord [ap:müde:pred müde/ADJD ] und/KON {PROUD} ]"
WORDS = '[columns]\nword = "."\n[patterns.all]\ntoken = "//t"\n'


def table(tmp_path, text, extractor=NAME, **options):
    extract_table(extractor, write(tmp_path, text), tmp_path / "out.tsv", **options)
    with (tmp_path / "out.tsv").open(encoding="utf-8", newline="") as stream:
        return list(csv.reader(stream, "excel-tab"))


@pytest.mark.parametrize(
    ("sentence", "rows"),
    [
        (f"[np:Frau die/ART [ap:stolz:attr,pp {ON} stolze/ADJA ] Frau ]", ["stolz auf Akk"]),
        (
            f"[np:Frau die/ART [ap:stolz:attr,pp [hi {ON} ] {FOR} stolze/ADJA ] Frau ]",
            ["stolz auf Akk", "stolz für Akk"],
        ),
        (f"[ap:a:attr,coord [ap:a:attr a/ADJA ] und/KON [ap:stolz:attr,pp {ON} stolze/ADJA ] ]", ["stolz auf Akk"]),
        (
            f"[ap:neu:attr,pp [pp:in~Heft::Dat im/APPRART [np:Heft [ap:gut:attr {FOR} guten ] Heft ] ] neue ]",
            ["gut für Akk", "neu in Dat"],
        ),
        ("[ap:reich:attr,pp [pp:an~Erz::Akk,Dat an/APPR [np:Erz Erz ] ] reiche/ADJA ]", ["reich an Dat|Akk"]),
        (f"[ap:gelassen|gelaßen:attr,pp {FOR} gelassene/ADJA ]", ["gelassen|gelaßen für Akk"]),
        ("[ap:nötig:attr dafür/PROAV nötigen/ADJA ]", ["nötig für Akk"]),
        ("[ap:nötig:attr [advp:dafür dafür/PROAV ] nötigen/ADJA ]", ["nötig für Akk"]),
        ("[ap:nötig:attr [pp:dafür~dafür::Akk dafür/PROAV ] nötigen/ADJA ]", ["nötig für Akk"]),
        (f"{SHE} {IS} {PROUD} {ON} ./$.", ["stolz auf Akk"]),
        (f"[cl:sein:v2 [vf {SHE} ] [lk {IS} ] [mf {PROUD} ] [nf {ON} ] ] ./$.", ["stolz auf Akk"]),
        (f"weil/KOUS {SHE} {ON} nicht/PTKNEG {PROUD} {IS}", ["stolz auf Akk"]),
        (f"weil/KOUS {SHE} {PROUD} {IS} {ON}", ["stolz auf Akk"]),
        (f"{SHE} {IS} {FOR} {PROUD} {ON}", ["stolz auf Akk"]),
        (f"{SHE} {IS} {PROUD} darauf/PROAV ,/$, [vc:siegen zu/PTKZU siegen/VVINF ]", ["stolz auf Dat|Akk"]),
        (f"{SHE} {IS} {PROUD} {ON} und/KON [vc:lachen lacht/VVFIN ]", ["stolz auf Akk"]),
        (f"{IS} {ON} nicht/PART.Neg {PROUD} und/CONJ.Coord.- [vc:lachen lacht/VFIN.Full ]", ["stolz auf Akk"]),
        (f"{SHE} {IS} {TIRED_AND_PROUD} {ON}", ["stolz auf Akk"]),
        (f"{SHE} {IS} {FOR} {TIRED_AND_PROUD}", ["müde für Akk"]),
        (f"{SHE} {IS} [ap:echt:pred echt/ADJD ] {ON} {PROUD}", ["stolz auf Akk"]),
        (f"{SHE} {IS} {PROUD} [pp:als~er als/APPR [np:er er/PPER ] ]", []),
        (f"{SHE} [vc:blicken blickt/VVFIN ] {PROUD} {ON}", []),
        (f"{SHE} {IS} {PROUD} {ON} [vc:zugehen zugegangen/VVPP ]", []),
        (f"{SHE} {IS} {PROUD} ,/$, {ON} [vc:hören hört/VVFIN ] {SHE}", []),
        (f"{SHE} {IS} [pp:seit~Mai::Dat seit/APPR [np:Mai:time Mai ] ] {PROUD}", []),
        (f"{SHE} [vc:kaufen kauft/VVFIN ] {FOR} [np:Ei [ap:frisch:attr frische/ADJA ] Eier ]", []),
    ],
    ids=range(26),
)
def test_adjective_prepositions(tmp_path, sentence, rows):
    found = table(tmp_path, corpus(sentence))[1:]
    assert sorted(" ".join(row[:4]) for row in found) == [f"{row} 1" for row in rows]


def test_an_excerpt(tmp_path):
    assert table(tmp_path, EXCERPT) == [
        ["lemma", "preposition", "case", "count", "score", "example", "sentence"],
        ["müde", "wegen", "Gen", "1", "0.00", "Jana holt das wegen des Laufs müde Kind ab .", "s77"],
    ]


def test_order_example_evidence_and_least_count(tmp_path):
    good = f"{SHE} {IS} heute/ADV wieder/ADV {PROUD} {ON} ./$."
    text = corpus(f"{IS} [ap:gut:pred gut/ADJD ] {FOR}", f"{IS} {PROUD} {ON}", good, f"{good} {good}")
    rows = table(tmp_path, text)[1:]
    assert [row[:5] for row in rows] == [["stolz", "auf", "Akk", "4", "5.00"], ["gut", "für", "Akk", "1", "5.00"]]
    assert rows[0][5:] == ["Sie ist heute wieder stolz auf ihn .", "s3"]
    header, *lines = table(tmp_path, text, evidence=True)
    assert header[3:] == ["pattern", "match", "example", "sentence"]
    assert lines[0][3:] == ["predicative", "stolz auf ihn", "ist stolz auf ihn", "s2"]
    assert Counter(tuple(line[:3]) for line in lines) == {tuple(row[:3]): int(row[3]) for row in rows}
    assert table(tmp_path, text, min_count=2)[1:] == rows[:1]
    assert table(tmp_path, text, min_count=2, evidence=True)[1:] == lines[:4]


def test_log_likelihood():
    # 2 (10 ln 2.5 + 10 ln 0.625 + 10 ln 0.625 + 70 ln (70 / 64))
    assert log_likelihood(10, 20, 20, 100) == pytest.approx(12.0714, abs=1e-3)
    assert log_likelihood(4, 20, 20, 100) == 0
    assert log_likelihood(1, 20, 20, 100) < 0


@pytest.mark.parametrize("evidence", [False, True])
def test_corpus_text_stays_text(tmp_path, evidence):
    words = [*HOSTILE, "+1", "-1", "@x", '"=1"', "a\tb\nc"]
    rows = table(tmp_path, corpus(*map(token, words)), write(tmp_path, WORDS, "own.toml"), evidence=evidence)[1:]
    wanted = {"'" * (word[0] in "=+-@") + " ".join(word.split()) for word in words}
    assert {row[0] for row in rows} == {row[-2] for row in rows} == wanted
    assert len(rows) == len(words)


def test_a_users_extractor_with_metadata_and_xpath_3(tmp_path):
    own = '[columns]\ntext = "ancestor::text/@id"\nnoun = "upper-case($np/@h)"\n[patterns.p]\npp = "//pp"\nnp = "np"\n'
    rows = table(tmp_path, corpus(ON, f"{FOR} {ON}"), write(tmp_path, own, "own.toml"))
    assert [row[:3] for row in rows] == [["text", "noun", "count"], ["a", "ER", "2"], ["a", "WIR", "1"]]


@pytest.mark.parametrize(
    ("old", "new", "line", "message"),
    [
        ('"//t"', '"//t["', 4, "bad XPath"),
        ('"//t"', "//t", 4, "not TOML"),
        ('"//t"', "3", 4, "must be a string"),
        ('"//t"', '"//pp/@h"', 4, "must select elements"),
        ('"//t"', '"//text"', 4, "above the sentence"),
        ('"."', '"$tokn"', 2, "did you mean 'token'"),
        ('"."', "\"yac:lookup('x', .)\"", 2, "unknown table"),
        ("word", "count", 2, "added to every table"),
        ("[columns]", "[column]", 1, "did you mean 'columns'"),
        ("[patterns.all]", "[patterns]", 3, "expected sections"),
        ("[columns]", 'score = "dice"\n[columns]', 1, "log-likelihood"),
    ],
)
def test_a_bad_extractor_is_named_with_its_line(tmp_path, old, new, line, message):
    path = write(tmp_path, WORDS.replace(old, new), "own.toml")
    with pytest.raises(QueryError, match=message) as caught:
        table(tmp_path, corpus(ON), path)
    assert (caught.value.path, caught.value.line) == (str(path), line)
    assert not (tmp_path / "out.tsv").exists()


def test_a_mistyped_name(tmp_path):
    with pytest.raises(UsageError, match=f"did you mean '{NAME}'"):
        table(tmp_path, EXCERPT, "adjective-preposition")


def test_the_tables_of_build_are_those_of_extract(tmp_path):
    table(tmp_path, EXCERPT)
    write_tables(tmp_path / "in.xml", tmp_path / "tables")
    assert (tmp_path / "tables" / f"{NAME}.tsv").read_bytes() == (tmp_path / "out.tsv").read_bytes()
