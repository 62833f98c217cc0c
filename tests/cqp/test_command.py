"""`xmlcorpus cqp` as a user calls it."""

import io

import pytest
from click.testing import CliRunner

from xmlcorpus.cli.cqp import command
from xmlcorpus.cqp import session, shell
from xmlcorpus.model.errors import DataError


def test_a_script_goes_on_after_an_error_and_ends_with_status_1(run, registry):
    done = run("xmlcorpus", "cqp", "-r", registry, stdin='\ufeff[lema="x"];\r\nset c 0; "Öl";\r\n')
    assert (done.returncode, done.stdout) == (1, "        2: <Öl>\n")
    assert done.stderr == "error: <stdin>:1:2: unknown attribute 'lema'; did you mean 'lemma'?\n"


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
        ([], b'\n"\xd6l";', "<stdin>:2: this line is not UTF-8"),
    ],
)
def test_bad_data(registry, arguments, stdin, message):
    done = CliRunner().invoke(command, ["-r", str(registry), *arguments], input=stdin)
    assert isinstance(done.exception, DataError)
    assert message in str(done.exception)


@pytest.fixture
def converse(registry, monkeypatch, capsys):
    """Type lines, or press a key given as its exception. Returns the prompts, the output and the messages."""

    def call(*typed):
        keys, prompts, out = iter([*typed, EOFError]), [], io.StringIO()

        def read(prompt):
            prompts.append(prompt)
            if isinstance(key := next(keys), str):
                return key
            raise key

        monkeypatch.setattr("builtins.input", read)
        shell.interact(shell.start(registry, None, out))
        return prompts, out.getvalue().split(), capsys.readouterr().err

    return call


def test_ctrl_c_drops_a_half_typed_command(converse):
    prompts, output, _ = converse("A = [", KeyboardInterrupt, 'A = "Öl"', "; size A; exit;", "size A;")
    assert (prompts, output) == (["SMALL> ", "... ", "SMALL> ", "... "], ["1"])


def test_ctrl_c_stops_a_query_and_leaves_no_old_answer(converse, monkeypatch):
    def search(corpus, query, *options, real=session.search):
        if query.cut:
            raise KeyboardInterrupt
        return real(corpus, query, *options)

    monkeypatch.setattr(session, "search", search)
    _, output, messages = converse('A = "Öl"; B = [];', "A = [] cut 3; size B;", "size A;", "size B;")
    assert output == ["15"]
    assert "interrupted" in messages
    assert "the result 'A' cannot be used" in messages


def test_a_slip_at_the_prompt_costs_only_the_rest_of_its_line(converse):
    _, output, messages = converse("A = [];", "sise;", "cut A 1; size A;", "size A;")
    assert (output, messages.count("error:")) == (["15"], 2)
