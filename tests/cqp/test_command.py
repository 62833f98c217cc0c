"""`xmlcorpus cqp` as a user calls it."""

import subprocess
import sys

import pytest
from click.testing import CliRunner

from xmlcorpus.cli.cqp import command
from xmlcorpus.model.errors import DataError


def test_a_script_goes_on_after_an_error_and_ends_with_status_1(run, registry):
    done = run("xmlcorpus", "cqp", "-r", registry, stdin='\ufeff[lema="x"];\r\nset c 0; "Öl";\r\n')
    assert (done.returncode, done.stdout) == (1, "        2:  <Öl>\n")
    assert done.stderr == "error: <stdin>:1:2: unknown attribute 'lema'; did you mean 'lemma'?\n"


@pytest.mark.parametrize("encoding", ["latin-1", "utf-16"])
def test_a_piped_script_in_another_encoding(registry, encoding):
    done = CliRunner().invoke(command, ["-r", str(registry)], input='A = "Öl";\r\n\r\nsize A;'.encode(encoding))
    assert (done.exit_code, done.output) == (0, "1\n")


def test_a_missing_registry_is_a_wrong_call(run, monkeypatch):
    monkeypatch.delenv("CORPUS_REGISTRY", raising=False)
    done = run("xmlcorpus", "cqp", stdin="[];")
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.startswith("error: no registry is given")


def test_a_script_file_with_the_registry_from_the_environment(two_corpora, tmp_path):
    (tmp_path / "q.cqp").write_text('A = "Öl"; size A;', encoding="utf-8")
    arguments = ["-D", "TWIN", "-f", str(tmp_path / "q.cqp")]
    done = CliRunner().invoke(command, arguments, env={"CORPUS_REGISTRY": str(two_corpora)})
    assert (done.exit_code, done.output) == (0, "1\n")


@pytest.mark.parametrize(
    ("arguments", "stdin", "message"),
    [
        (["-D", "SMAL"], b"", "unknown corpus 'SMAL'; did you mean 'SMALL'?"),
        (["-f", "missing.cqp"], b"", "missing.cqp: cannot be opened"),
        ([], b'\n"\xc3\x96l" | "\xd6l";', "<stdin>:2: "),
    ],
)
def test_bad_data(registry, arguments, stdin, message):
    done = CliRunner().invoke(command, ["-r", str(registry), *arguments], input=stdin)
    assert isinstance(done.exception, DataError)
    assert message in str(done.exception)


def test_macros_an_init_file_and_a_folder_of_saved_results(registry, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "m").write_text('MACRO tag(1)\n[pos="$0"]\n;\n')
    (tmp_path / "i").write_text("A = /tag[NN];")
    first = CliRunner().invoke(command, ["-r", str(registry), "-e", "-M", "m", "-I", "i", "-l", "."], input="save A;")
    second = CliRunner().invoke(command, ["-r", str(registry), "-l", "."], input="size A;")
    assert (first.exit_code, second.exit_code, second.output) == (0, 0, "4\n")


def test_in_child_mode_each_answer_comes_before_the_next_command(registry):
    call = [sys.executable, "-m", "xmlcorpus", "cqp", "-c", "-r", registry]
    with subprocess.Popen(call, stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8") as child:
        assert child.stdout.readline().startswith("CQP version 3.4.16")
        print('[pos="NN"]; size Last;\n.EOL.;', file=child.stdin, flush=True)
        assert [child.stdout.readline() for _ in range(2)] == ["4\n", "-::-EOL-::-\n"]
    assert child.returncode == 0


def test_a_script_loads_nothing_of_the_shell(registry):
    call = [sys.executable, "-X", "importtime", "-m", "xmlcorpus", "cqp", "-r", registry]
    done = subprocess.run(call, input="[];", capture_output=True, encoding="utf-8", check=True)
    modules = {line.split()[-1] for line in done.stderr.splitlines()}
    assert modules & {"rich", "readline", "xmlcorpus.cqp.commands.script"} == {"xmlcorpus.cqp.commands.script"}
