import json

import pytest
from click.testing import CliRunner
from lxml import etree

from xmlcorpus.cli.main import command
from xmlcorpus.formats.trees.reading import read_trees
from xmlcorpus.formats.trees.writing import write_trees
from xmlcorpus.model.errors import DataError, UsageError
from xmlcorpus.model.report import Report
from xmlcorpus.pipeline.learning import annotate_phrases, evaluate_model, train_model

LINE = "Sie/PPER wartet/VVFIN [auf/APPR das/ART sehr/ADV alte/ADJA Boot/NN] \\[/$( ./$.\n"


def maxent(*arguments, stdin=None):
    return CliRunner().invoke(command, ["maxent", *map(str, arguments)], stdin, catch_exceptions=False)


@pytest.mark.parametrize("format", ["export", "tiger", "brackets"])
def test_every_format_gives_the_same_model(treebank, model, tmp_path, format):
    with (tmp_path / "trees").open("wb") as stream:
        write_trees(read_trees(treebank, Report()), stream, format, Report())
    result = maxent("train", tmp_path / "trees", "-o", tmp_path / "model")
    assert "parsing: structural tags express 84 of 84 phrases (100.00%)" in result.stderr
    assert (tmp_path / "model").read_bytes() == model.read_bytes()


def test_training_shows_progress_and_can_stop_early(treebank, tmp_path):
    calls = []
    report = train_model(treebank, tmp_path / "model", sentences=6, progress=lambda *call: calls.append(call))
    assert report.sentences == 6
    assert calls[-1] == ("Training for parsing", 80, 80)
    assert ("Training for annotation", 1, 80) in calls


def test_annotate_writes_brackets_with_a_probability(model):
    result = maxent("annotate", "--model", model, stdin="\n" + LINE)
    comment, tree = result.stdout.splitlines()
    assert not result.stderr
    assert comment.endswith(" auf das sehr alte Boot")
    assert 0.5 < float(comment.split()[1].removeprefix("p=")) <= 1
    assert tree == (
        "( (PPER Sie) (VVFIN wartet) (PP (APPR auf) (ART das) (AP (ADV sehr) (ADJA alte)) (NN Boot)) ($-LRB- [) ($. .))"
    )


def test_annotate_tags_words_and_writes_export(model, tmp_path):
    (tmp_path / "in.txt").write_text("[Der Hund] liegt [auf dem Dach des Hauses] .\n\nEs regnet .\n", "utf-8")
    report = annotate_phrases(tmp_path / "in.txt", tmp_path / "out.export", model=model, format="export")
    first, second = read_trees(tmp_path / "out.export", Report())
    shape = first.shape()
    phrases = {(node.cat, shape.first[n], shape.last[n], bool(node.attributes)) for n, node in enumerate(first.nodes)}
    assert phrases >= {("NP", 0, 1, True), ("PP", 3, 7, True), ("NP", 6, 7, False)}
    assert (second.id, [node.cat for node in second.nodes]) == ("3", ["PPER", "VVFIN", "$."])
    assert list(report.counts.values()) == [1]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("a [b", "2:3: this . is not closed"),
        ("a b]", "2:4: this . closes no ."),
        ("[a [b]]", "2:4: .* inside"),
        ("a []", "no word"),
    ],
    ids=["open", "stray", "nested", "empty"],
)
def test_bad_marks(model, tmp_path, line, message):
    (tmp_path / "in.txt").write_text(f"{LINE}{line}\n", "utf-8")
    with pytest.raises(DataError, match=message):
        annotate_phrases(tmp_path / "in.txt", tmp_path / "out", model=model)
    assert not (tmp_path / "out").exists()


def test_evaluate_counts_each_sentence_once_and_plots(treebank, tmp_path):
    result = json.loads(
        maxent("evaluate", treebank, "--folds", 4, "--json", "--curve", tmp_path / "c.svg", "-j1").stdout
    )
    annotation, chunking = result["modes"].values()
    assert chunking["measures"]["tags"]["total"] == result["tokens"] == 172
    assert annotation["measures"]["structural match"]["correct"] == 36
    assert [point["sentences"] for point in annotation["curve"]] == [18] * 4
    assert len(etree.parse(tmp_path / "c.svg").findall(".//{*}circle")) == 8


def test_nothing_is_tested_on_what_it_was_trained_on(tmp_path):
    (tmp_path / "two.mrg").write_text("(NP (ART der) (NN Hund))\n" * 5 + "(PN (ART der) (NN Hund))\n" * 5)
    measures = evaluate_model(tmp_path / "two.mrg", modes=["annotation"], folds=2, jobs=1).modes["annotation"].measures
    assert (measures["bracketing"].correct, measures["labelled bracketing"].correct) == (10, 0)


def test_the_table_does_not_depend_on_jobs(treebank):
    one, two = (maxent("evaluate", treebank, "--mode", "parsing", "-j", jobs).stdout for jobs in (1, 2))
    assert one == two
    assert "external bounds" in one


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"estimator": "lbgfs"}, UsageError, "did you mean 'lbfgs'"),
        ({"estimator": "iis", "variance": 1.0}, UsageError, "no prior"),
        ({"estimator": "interpolation", "patterns": "paper"}, UsageError, "neither patterns"),
        ({"variance": float("nan")}, UsageError, "above 0"),
        ({"categories": {"NG": "noun"}}, UsageError, "unknown kind"),
        ({"modes": ["chunk"]}, UsageError, "did you mean 'chunking'"),
        ({"sentences": 3}, DataError, "too few for 10 folds"),
    ],
    ids=["estimator", "prior", "patterns", "variance", "kind", "mode", "folds"],
)
def test_wrong_calls(treebank, options, error, message):
    with pytest.raises(error, match=message):
        evaluate_model(treebank, **options)
