import io
from typing import NamedTuple

import pytest

from xmlcorpus import run_cqp
from xmlcorpus.pipeline.encode import encode


def tokens(text):
    """`word/pos/lemma/readings`, with commas between the readings."""
    result = ""
    for token in text.split():
        word, pos, lemma, readings = [*token.split("/"), ""][:4]
        agr = "|" + "".join(reading + "|" for reading in sorted(filter(None, readings.split(","))))
        result += f"<t><a>{word}</a><a>{pos}</a><a>{lemma}</a><a>{agr}</a></t>"
    return result


# 0 Der, 1 aus, 2 Öl, 3 gewonnene, 4 Lack, 5 der, 6 Firma, 7 glänzt, 8 .
# 9 Die, 10 alte, 11 große, 12 Straße, 13 ", 14 $1
CORPUS = f"""<corpus attributes="word pos lemma agr/"><text id="t1">
<s><np f="|norm|" h="Lack" agr="|Nom:M:Sg|">{tokens("Der/ART/der/Nom:M:Sg,Gen:F:Sg,Dat:F:Sg")}
<pp f="|" h="aus:Öl" agr="|Dat:N:Sg|">{tokens("aus/APPR/aus")}
<np f="|norm|" h="Öl" agr="|Dat:N:Sg|">{tokens("Öl/NN/Öl/Nom:N:Sg,Dat:N:Sg")}</np></pp>
{tokens("gewonnene/ADJA/gewonnen/Nom:M:Sg,Nom:F:Sg Lack/NN/Lack/Nom:M:Sg,Dat:M:Sg")}
<np f="|norm|" h="Firma" agr="|Gen:F:Sg|">
{tokens("der/ART/der/Nom:M:Sg,Gen:F:Sg,Dat:F:Sg Firma/NN/Firma/Gen:F:Sg,Dat:F:Sg")}</np></np>
{tokens("glänzt/VVFIN/glänzen ./$./.")}</s>
<s><np f="|norm|" h="Straße" agr="|Akk:F:Sg|Nom:F:Sg|">
{tokens("Die/ART/der/Nom:F:Sg,Akk:F:Sg alte/ADJA/alt/Nom:F:Sg,Akk:F:Sg große/ADJA/groß/Nom:F:Sg,Akk:F:Sg")}
{tokens("Straße/NN/Straße/Nom:F:Sg,Akk:F:Sg,Gen:F:Sg")}</np>{tokens('"/$(/" $1/CARD/1')}</s>
</text></corpus>"""


def _registry(folder, *names):
    (folder / "small.xml").write_text(CORPUS, encoding="utf-8")
    for name in names:
        encode(folder / "small.xml", folder / name, folder / "registry" / name)
    return folder / "registry"


@pytest.fixture(scope="session")
def registry(tmp_path_factory):
    """A registry that holds only the corpus SMALL."""
    return _registry(tmp_path_factory.mktemp("one"), "small")


@pytest.fixture(scope="session")
def two_corpora(tmp_path_factory):
    return _registry(tmp_path_factory.mktemp("two"), "small", "twin")


class Outcome(NamedTuple):
    lines: list
    messages: list
    failures: int


@pytest.fixture
def cqp(registry, capsys, tmp_path, monkeypatch):
    """Run a script in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def call(script, registry=registry, **options):
        out = io.StringIO()
        failures = run_cqp(script, registry=registry, out=out, **options)
        return Outcome(out.getvalue().splitlines(), capsys.readouterr().err.splitlines(), failures)

    return call


@pytest.fixture
def find(cqp):
    """The spans of a query, as in `0-6 9`, after some commands that must succeed."""

    def call(query, before=""):
        outcome = cqp(f"{before}\nA = {query}; dump A;")
        assert outcome.messages == []
        rows = [line.split("\t") for line in outcome.lines]
        return " ".join(start if start == end else f"{start}-{end}" for start, end, _, _ in rows)

    return call
