"""A user's extractor that finds nothing through a slip says so."""

import pytest

from xmlcorpus import extract_table

XML = '<s><cl f="|v2|" h="x"><np f="|pron|" h="er"><t><a>ihn</a><a>PPER</a><a>er</a></t></np></cl></s>'


@pytest.mark.parametrize(
    ("path", "column", "doubt"),
    [
        ("descendant::nps", "$x/@h", "did you mean 'np'"),
        ("descendant::np", "$x/@hh", "did you mean '@h'"),
        ("np", "$x/@h", "write //np"),
        ("descendant::np[@f = 'pron']", "$x/@h", "bare value"),
        ("descendant::cl", "np", ""),
    ],
)
def test_a_slip_draws_a_warning(tmp_path, path, column, doubt):
    source, own = tmp_path / "one.xml", tmp_path / "own.toml"
    source.write_text(XML)
    own.write_text(f'[columns]\nlemma = "{column}"\n[patterns.one]\nx = "{path}"\n')
    report = extract_table(own, source, tmp_path / "out.tsv")
    assert [doubt in warning for warning in report.warnings()] == [True] * bool(doubt)
