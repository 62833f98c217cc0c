"""The commands that read parsed XML, run as a user runs them."""

import pytest

from tests.bracketed import EXCERPT, HOSTILE, corpus, token, write


@pytest.mark.parametrize(
    ("arguments", "wanted"),
    [
        (["transform", "html", "-", "-p", "title=a=b"], "<h1>a=b</h1>"),
        (["transform", "tiger", "-", "-o", "-"], 'word="müde"'),
        (["transform", "brackets", "-"], "s77\t[np Jana] [vc holt]"),
        (["transform", "vrt", "-"], "\nJana\tNE\tJana\n"),
        (["transform", "conll", "-", "-p", "columns=word,chunk"], "Jana\tB-NP\n"),
        (["transform", "dependencies", "-"], '"head": "Kind"'),
        (["transform", "lexicon", "-"], "<h3>müde</h3>"),
        (["xpath", "//pp", "-"], "s77\twegen des Laufs\n"),
        (["xpath", "//np", "-", "--count"], "3\n"),
        (["extract", "adjective-prepositions", "-"], "müde\twegen\tGen\t1\t"),
        (["validate", "-"], "valid"),
        (["evaluate", "in.xml", "-"], "100.00  100.00  100.00"),
    ],
)
def test_good_and_broken_input(run, tmp_path, arguments, wanted):
    write(tmp_path, EXCERPT)
    good = run("xmlcorpus", *arguments, stdin=EXCERPT, cwd=tmp_path)
    assert good.returncode == 0
    assert all("--no-clauses" in warning for warning in good.stderr.splitlines())
    assert wanted in good.stdout
    broken = run("xmlcorpus", *arguments, stdin=EXCERPT.replace("</vc>", "</np>"), cwd=tmp_path)
    assert (broken.returncode, broken.stdout) == (1, "")
    assert broken.stderr.startswith("error: <stdin>:7:")
    assert broken.stderr.count("\n") == 1


def test_xpath_prints_corpus_text_as_it_is(run):
    done = run("xmlcorpus", "xpath", "//t", "-", stdin=corpus("".join(map(token, HOSTILE))))
    assert done.stdout.splitlines() == [f"s1\t{word}" for word in HOSTILE]


def test_a_wrong_call_has_status_2(run):
    assert run("xmlcorpus", "transform", "html", "-", "-p", "title").returncode == 2
