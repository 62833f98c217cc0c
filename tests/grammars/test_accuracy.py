"""The scores on the reference data must not fall below what we promise."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

import xmlcorpus


@pytest.fixture
def score(shared, tmp_path):
    def call(what, file, **options):
        gold = shared / "data" / "gold"
        xmlcorpus.parse(gold / file, tmp_path / "parsed.xml", **options)
        command = [
            shared / "tools" / "score.py",
            what,
            gold / f"{file.split('.')[0]}.gold.jsonl",
            tmp_path / "parsed.xml",
        ]
        return json.loads(subprocess.run([sys.executable, *command], capture_output=True, check=True).stdout)

    return call


def test_phrases_with_gold_tags_are_no_worse_for_the_clauses(score):
    with_clauses, without = score("phrases", "news.vrt"), score("phrases", "news.vrt", clauses=False)
    assert with_clauses["np"]["F"] >= without["np"]["F"] >= 97
    assert with_clauses["pp"]["F"] >= without["pp"]["F"] >= 96


def test_fields(score):
    assert score("fields", "registers.vrt")["all"]["F"] >= 95


def test_phrases_with_our_tags(score):
    assert score("phrases", "news.words.vrt")["np"]["F"] >= 93


def test_case(score):
    scores = score("case", "registers.vrt")
    assert scores["sound"] >= 97
    assert scores["exact"] >= 45


def test_tags_are_no_worse_than_those_of_hanta(score):
    assert score("tags", "registers.words.vrt")["tags"] >= 93.4


@pytest.mark.parametrize("arguments", ["phrases.txt", "clauses.txt", "phrases.txt --no-clauses"])
def test_constructions(shared, arguments):
    cases, *flags = arguments.split()
    parser = [Path(sys.executable).parent / "xmlcorpus", "parse", *flags]
    command = [sys.executable, "-B", shared / "tools" / "check_constructions.py", shared / "data" / "cases" / cases]
    result = subprocess.run([*command, "--", *parser], capture_output=True, encoding="utf-8", check=False)
    assert result.returncode == 0, result.stdout + result.stderr
