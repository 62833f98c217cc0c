import subprocess

import pytest
from lxml import etree

import xmlcorpus

GENITIVES = '<np_agr1 matches "Gen:.*"> []+ </np_agr1>'


def files(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_all_parts_are_there_and_the_xml_is_valid(built):
    assert xmlcorpus.validate(built / "corpus.xml") == []
    sentences = len(etree.parse(built / "corpus.xml").findall(".//s"))
    assert len(etree.parse(built / "tiger.xml").findall(".//s")) == sentences > 300
    assert "<html" in (built / "html" / "index.html").read_text(encoding="utf-8")
    table = (built / "tables" / "adjective-prepositions.tsv").read_text(encoding="utf-8")
    assert table.startswith("lemma\tpreposition\tcase\tcount\tscore")
    assert "\nstolz\tauf\tAkk\t" in table


def test_the_corpus_has_the_phrases_of_the_xml(built):
    embedded = etree.parse(built / "corpus.xml").xpath("//np[count(ancestor::np) = 1]")
    genitives = [np for np in embedded if all(reading.startswith("Gen") for reading in np.get("agr")[1:-1].split("|"))]
    hits = xmlcorpus.open_corpus(registry=built / "registry").query(GENITIVES).concordance()
    assert [hit.match for hit in hits] == [" ".join(t[0].text for t in np.iter("t")) for np in genitives]
    assert len(hits) > 30


def test_the_real_cqp_answers_as_ours(built, real_cqp, run):
    script = f"CORPUS; A = {GENITIVES}; dump A;\n"
    real = subprocess.run(
        [real_cqp, "-c", "-r", built / "registry"], input=script, capture_output=True, text=True, check=True
    )
    ours = run("xmlcorpus", "cqp", "-r", built / "registry", stdin=script)
    assert ours.stdout.splitlines() == real.stdout.splitlines()[1:] != []


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("empty.txt", b"", "empty.txt:1: is empty"),
        ("missing.txt", None, "missing.txt: cannot be opened"),
        ("broken.xml", b"<corpus>\n<s><t><a>Ja</a></t>\n</corpus>", "broken.xml:3"),
        ("mixed.txt", "Schön.\n".encode() + "Schön.\n".encode("latin-1"), "mixed.txt:2"),
    ],
)
def test_bad_input_gives_one_message_and_leaves_no_output(run, tmp_path, name, content, message):
    if content is not None:
        (tmp_path / name).write_bytes(content)
    result = run("xmlcorpus", "build", name, "-o", "out", cwd=tmp_path)
    assert result.returncode == 1
    assert result.stderr.startswith(f"error: {message}")
    assert result.stderr.count("\n") == 1
    assert not (tmp_path / "out").exists()


def test_a_failed_run_leaves_the_earlier_output_and_a_good_one_replaces_only_ours(tmp_path):
    text, out = tmp_path / "ein Text.txt", tmp_path / "Büro"
    text.write_text("Es regnet.")
    xmlcorpus.build(text, out, name="first")
    (out / "notes.txt").write_text("mine")
    before = files(out)
    with pytest.raises(xmlcorpus.DataError):
        xmlcorpus.build([text, tmp_path / "missing.txt"], out)
    assert files(out) == before
    xmlcorpus.build(text, out, name="SECOND")
    assert [path.name for path in (out / "registry").iterdir()] == ["second"]
    assert (out / "notes.txt").read_text() == "mine"
    second = xmlcorpus.open_corpus("second", registry=out / "registry")
    assert second.query('[pos = "VVFIN"]').table("word") == [("regnet",)]


def test_a_wrong_call_has_status_2(run, samples, tmp_path):
    assert run("xmlcorpus", "build", samples, "-o", tmp_path, "--name", "a b").returncode == 2


def test_the_files_are_the_same_whatever_the_jobs(samples, tmp_path):
    results = []
    for jobs in (1, 3):
        report = xmlcorpus.build(samples / "wetter.conllu", tmp_path, jobs=jobs)
        results.append((files(tmp_path), list(report.warnings())))
    assert results[0] == results[1]


@pytest.mark.parametrize(("depth", "found", "warning"), [(None, 5, ""), (2, 3, "too deep to be encoded: 2")])
def test_a_star_finds_every_phrase_or_says_how_many_it_cannot(tmp_path, run, depth, found, warning):
    (tmp_path / "in.txt").write_text("Die Farbe der Tür des Hauses des Vaters des Kindes.", "utf-8")
    xmlcorpus.build(tmp_path / "in.txt", tmp_path / "out", depth=depth)
    result = run("xmlcorpus", "cqp", "-r", tmp_path / "out/registry", stdin='A = <<np_h* ".*">>; size A; B = <<pp2>>;')
    assert (result.returncode, result.stdout) == (0, f"{found}\n")
    assert warning in result.stderr
    assert result.stderr.count("\n") == bool(warning)
