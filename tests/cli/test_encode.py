import hashlib
import subprocess
from pathlib import Path

import pytest

from xmlcorpus.cwb.reader import open_corpus
from xmlcorpus.pipeline.encode import encode

FLAGS = (
    "-xsB -c utf8 -P pos -P lemma -P agr/ -S text:0+id+genre -S s:0+id"
    " -S np:2+f/+h+agr/ -S pp:2+f/+h+agr/ -S ap:2+f/+h+agr/ -S vc:0+f/+h -f"
)
NESTED_GENITIVE = (
    '<np_h "Kaffee"> []* (<pp>|<pp1>) []+ (</pp1>|</pp>) []+ <np_agr1 matches "Gen:.*"> []+ </np_agr1> </np_h>'
)


def ask(real_cqp, registry, script):
    done = subprocess.run([real_cqp, "-c", "-r", registry], input=script, capture_output=True, text=True, check=True)
    assert not done.stderr
    return done.stdout.split("\n")[1:-1]


@pytest.mark.parametrize(("name", "flags"), [("gsd.xml", ""), ("gsd.vrt", FLAGS)], ids=["xml", "vrt"])
def test_the_bytes_are_those_of_cwb(run, shared, tmp_path, name, flags):
    folder = shared / "data/cwb"
    done = run("cwb-xml-encode", *flags.split(), folder / name, "-d", "data", "-R", "registry/gsd", cwd=tmp_path)
    assert (done.returncode, done.stdout) == (0, "")
    assert "<np> regions deeper than level 2, dropped" in done.stderr
    expected = dict(line.split()[::-1] for line in (folder / "gsd.sha256").read_text().splitlines())
    assert len(expected) == 136
    assert {file: hashlib.sha256((tmp_path / "data" / file).read_bytes()).hexdigest() for file in expected} == expected


def test_standard_input(run, tmp_path):
    done = run(
        "cwb-xml-encode", "-d", "d", "-R", "r/x", "-0", "g", "-V", "s", stdin="<s a>\nx\n<g/>\n</s>", cwd=tmp_path
    )
    assert done.stderr == "Encoded 1 tokens. Query them with: xmlcorpus cqp -r r -D X\n"
    assert open_corpus("x", tmp_path / "r").regions["s"].values.values() == ["a"]


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [(["absent.xml"], 1, "error: absent.xml: there is no such"), (["--depth", "-1"], 2, "error: the depth is -1")],
)
def test_a_failure_is_one_line(run, tmp_path, arguments, status, message):
    done = run("cwb-xml-encode", *arguments, "-d", "data", "-R", "registry/demo", cwd=tmp_path)
    assert (done.returncode, done.stderr.count("\n")) == (status, 1)
    assert done.stderr.startswith(message)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("compress", [False, True])
def test_the_real_cqp_opens_the_corpus_wherever_it_is(real_cqp, tmp_path, compress):
    words = [f"<t><a>{word}</a><a>x</a></t>" for word in ("der", "mit", "Milch", "süße", "Kaffee", "des", "Bäckers")]
    source, folder = tmp_path / "in.xml", tmp_path / 'Meine "Bücher" (neu)'
    source.write_text(
        '<corpus attributes="word CORPUS"><s xml:id="a"><np h="Kaffee">{}<pp>{}{}</pp>{}{}'
        '<np agr="|Gen:M:Sg|">{}{}</np></np></s></corpus>'.format(*words),
        "utf-8",
    )
    encode(source, folder / "data", folder / "registry/demo", compress=compress)
    script = f'DEMO; A = {NESTED_GENITIVE}; dump A; B = [word="süße" & CORPUS_="x"] :: match.s_xml_id="a"; size B;'
    assert ask(real_cqp, folder / "registry", script) == ["0\t6\t-1\t-1", "1"]


def test_the_real_cwb_reads_all_that_we_compress(real_cqp, samples, tmp_path):
    answers = []
    for name in ("plain", "packed"):
        encode([samples / "magazin.vrt"] * 3, tmp_path / name, tmp_path / "registry" / name, compress=name == "packed")
        script = f'{name.upper()}; A = [lemma="[a-m].*"]; dump A; B = []; tabulate B match word, match pos;'
        answers.append(ask(real_cqp, tmp_path / "registry", script))
        check = [Path(real_cqp).parent / "cwb-makeall", "-V", "-r", tmp_path / "registry", name]
        assert subprocess.run(check, capture_output=True, check=False).returncode == 0
    assert len(answers[0]) > 1500
    assert answers[0] == answers[1]
