import json
import re
import subprocess
import sys

import numpy as np
import pytest
from lxml import etree

import xmlcorpus
from xmlcorpus.maxent.markov import MarkovModel
from xmlcorpus.model.errors import DataError
from xmlcorpus.pipeline.learning import train_model

ROOF = "Wir/PPER/wir warten/VVFIN/warten auf/APPR/auf dem/ART/der Dach/NN/Dach der/ART/der Schule/NN/Schule ./$./."


def vertical(path, *sentences):
    lines = ("<s>\n" + "\n".join(token.replace("/", "\t") for token in s.split()) + "\n</s>\n" for s in sentences)
    path.write_text("".join(lines), "utf-8")
    return path


def test_the_xml_has_the_shape_of_the_rules(analyse, brackets, model):
    [learnt], [by_rule] = analyse(ROOF, model=model), analyse(ROOF)
    assert brackets(learnt) == "[np Wir] [vc warten] [pp auf [np dem Dach [np der Schule]]] ."
    assert etree.tostring(learnt) == etree.tostring(by_rule)
    assert [(e.get("h"), e.get("agr")) for e in learnt.xpath(".//pp | .//pp//np")] == [
        ("auf:Dach", "|Dat:N:Sg|"),
        ("Dach", "|Dat:N:Sg|"),
        ("Schule", "|Gen:F:Sg|"),
    ]


def test_no_clauses_and_trace(analyse, model):
    [sentence] = analyse(ROOF, model=model, clauses=False, trace=True)
    assert [(e.tag, e.get("rule")) for e in sentence][:3:2] == [("np", "model"), ("pp", "model")]


def test_words_that_disagree_keep_their_readings(analyse, model):
    [sentence] = analyse("Sie/PPER streicht/VVFIN den/ART Haus/NN ./$.", model=model)
    [phrase] = sentence.xpath(".//np[@h='Haus']")
    assert phrase.get("f") == "|noagr|"
    assert {"Akk:M:Sg", "Akk:N:Sg"} <= set(phrase.get("agr").split("|"))


def test_a_name_in_s_is_not_taken_for_a_genitive(analyse, tmp_path):
    (tmp_path / "names.mrg").write_text("(S (NP (NN Herr) (NE Holm)) (VVFIN liest))\n" * 3)
    train_model(tmp_path / "names.mrg", tmp_path / "names.model")
    [sentence] = analyse("Herr/NN/Herr Althaus/NE/Althaus liest/VVFIN/lesen", model=tmp_path / "names.model")
    assert "|Nom:M:Sg|" in sentence.xpath("string(.//np/np/@agr)")


def test_unknown_tags_are_survived_and_reported(model, tmp_path):
    source = vertical(tmp_path / "in.vrt", *[ROOF] * 5, "Sein/PPOSAT/sein Hund/NN/Hund bellt/VERB9/bellen")
    report = xmlcorpus.parse(source, tmp_path / "out.xml", model=model, jobs=1)
    assert report.counts["tokens with the tag PPOSAT, which the model has not seen, read as ART"] == 1
    assert any("not STTS" in line and "VERB9" in line for line in report.warnings())
    assert etree.parse(tmp_path / "out.xml").xpath("//np[@h='Hund']/t/a[2]/text()") == ["PPOSAT", "NN"]


@pytest.mark.parametrize("clauses", [False, True])
def test_any_states_give_valid_xml(magazine, samples, tmp_path, monkeypatch, clauses):
    train_model(magazine, tmp_path / "own.model", estimator="interpolation")
    random = np.random.default_rng(8)
    monkeypatch.setattr(
        MarkovModel, "best", lambda self, tokens, *_, **__: (random.integers(1, len(self.states), len(tokens)), None)
    )
    (tmp_path / "in.vrt").write_bytes((samples / "magazin.vrt").read_bytes() * 4)
    report = xmlcorpus.parse(tmp_path / "in.vrt", tmp_path / "out.xml", model=tmp_path / "own.model", clauses=clauses)
    parsed = etree.parse(tmp_path / "out.xml")
    assert not xmlcorpus.validate(tmp_path / "out.xml")
    assert parsed.xpath("count(//t)") == report.tokens
    assert not parsed.xpath("//pp[not(np)] | //*[@agr='|']")


def test_our_own_xml_is_learnt_and_all_tools_take_the_result(magazine, samples, tmp_path):
    train_model(magazine, tmp_path / "own.model")
    xmlcorpus.parse(samples / "magazin.vrt", parsed := tmp_path / "out.xml", model=tmp_path / "own.model")
    scores = xmlcorpus.evaluate(magazine, parsed).scores
    assert min(scores[category].f for category in ("np", "pp", "ap", "vc", "cl")) > 95
    for name, source in (("rules", magazine), ("model", parsed)):
        xmlcorpus.extract_table("verb-frames", source, tmp_path / f"{name}.tsv")
    rules, learnt = ({*(tmp_path / f"{name}.tsv").read_text("utf-8").splitlines()} for name in ("rules", "model"))
    assert len(rules & learnt) > 0.9 * len(rules)


def test_another_scheme(treebank, tmp_path):
    renamed = treebank.read_text("utf-8")
    for old, new in {"NP": "NG", "PP": "PG", "CNP": "NG", "PN": "NG", "AP": "AG", "NN": "NA", "ART": "DD"}.items():
        renamed = re.sub(rf"\({old}-", f"({new}-", renamed)
    (tmp_path / "other.mrg").write_text(renamed, "utf-8")
    source, files = vertical(tmp_path / "in.vrt", ROOF), (tmp_path / "other.mrg", tmp_path / "other.model")
    with pytest.raises(DataError, match=r"no phrase of a known kind, only .*NG.*--category"):
        train_model(*files)
    categories = {"NG": "np", "PG": "pp", "AG": "ap"}
    assert any("'maxent annotate' only" in line for line in train_model(*files, categories=categories).warnings())
    with pytest.raises(DataError, match=r"serves only 'maxent annotate'.*NA, DD.*--tag"):
        xmlcorpus.parse(source, tmp_path / "out.xml", model=files[1])
    assert not train_model(*files, categories=categories, tags={"NA": "NN", "DD": "ART"}).counts
    xmlcorpus.parse(source, tmp_path / "out.xml", model=files[1])
    assert etree.parse(tmp_path / "out.xml").xpath("//pp/np/np/@h") == ["Schule"]


def test_the_output_does_not_depend_on_slices_or_jobs(model, samples, tmp_path, monkeypatch):
    xmlcorpus.parse(samples / "magazin.vrt", tmp_path / "one.xml", model=model, clauses=False, jobs=1)
    monkeypatch.setattr("xmlcorpus.pipeline.parse.SLICE_TOKENS", 200)
    xmlcorpus.parse(samples / "magazin.vrt", tmp_path / "two.xml", model=model, clauses=False, jobs=2)
    assert (tmp_path / "one.xml").read_bytes() == (tmp_path / "two.xml").read_bytes()


def test_noun_phrases_of_held_out_news(shared, tmp_path):
    files = sorted((shared / "data" / "treebanks" / "pcc").iterdir())
    train_model([path for n, path in enumerate(files) if n % 10 != 9], tmp_path / "news.model")
    held_out = {s.get("id") for path in files[9::10] for s in etree.parse(path).iter("s")}
    lines = (shared / "data" / "gold" / "news.gold.jsonl").read_text("utf-8").splitlines()
    lines = [line for line in lines if json.loads(line)["id"] in held_out]
    (tmp_path / "gold.jsonl").write_text("\n".join(lines), "utf-8")
    rows = (zip(record["words"], record["tags"], strict=True) for record in map(json.loads, lines))
    text = "".join("<s>\n" + "".join(f"{word}\t{tag}\n" for word, tag in row) + "</s>\n" for row in rows)
    (tmp_path / "in.vrt").write_text(text, "utf-8")
    xmlcorpus.parse(tmp_path / "in.vrt", tmp_path / "out.xml", model=tmp_path / "news.model")
    command = [sys.executable, shared / "tools" / "score.py", "phrases", tmp_path / "gold.jsonl", tmp_path / "out.xml"]
    assert json.loads(subprocess.run(command, capture_output=True, check=True).stdout)["np"]["F"] >= 93
