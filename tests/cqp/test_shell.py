"""The shell, on a pseudo-terminal."""

import io
import os
import re
import select
import subprocess
import sys
import time

import pytest

from xmlcorpus.cqp.commands.script import run_lines, start
from xmlcorpus.cqp.shell.completion import completions

pty = pytest.importorskip("pty")

# The command, with a terminal of its own for Ctrl-C, and with a search that never ends if its query has `cut 7`.
PROGRAM = """
import fcntl, termios, time
from xmlcorpus.cli.main import main
from xmlcorpus.cqp.results import queries

def search(corpus, query, *arguments, real=queries.search, **options):
    while query.cut == 7:
        options["progress"]("Searching", 1, 4)
        time.sleep(0.01)
    return real(corpus, query, *arguments, **options)

queries.search = search
fcntl.ioctl(0, termios.TIOCSCTTY)
main()
"""


class Shell:
    def __init__(self, registry, home):
        self.terminal, inner = pty.openpty()
        environment = os.environ | {"XDG_STATE_HOME": str(home), "TERM": "xterm", "COLUMNS": "60", "LINES": "10"}
        environment |= {"INPUTRC": os.devnull, "NO_COLOR": "", "LC_ALL": "C.UTF-8"}
        streams = dict.fromkeys(("stdin", "stdout", "stderr"), inner)
        call = [sys.executable, "-c", PROGRAM, "cqp", "-r", registry]
        self.process = subprocess.Popen(call, env=environment, start_new_session=True, **streams)
        os.close(inner)
        self.type("")

    def type(self, keys, until=r"\n[^\n]*SMALL\S*> $"):
        """What appears up to the next prompt."""
        os.write(self.terminal, keys.encode())
        seen, deadline = b"", time.monotonic() + 120
        while not re.search(until, seen.decode(errors="replace")):
            assert select.select([self.terminal], [], [], max(deadline - time.monotonic(), 0))[0], seen
            seen += os.read(self.terminal, 1 << 16)
        return seen.decode()

    def lines(self, keys):
        return re.sub(r"\x1b\[[0-9;?]*[a-zA-Z]|\r", "", self.type(keys)).split("\n")[1:-1]

    def close(self):
        try:
            os.write(self.terminal, b"\x04")
            return self.process.wait(20)
        finally:
            self.process.kill()
            os.close(self.terminal)


@pytest.fixture(scope="module")
def shell(registry, tmp_path_factory):
    yield (running := Shell(registry, tmp_path_factory.mktemp("home")))
    assert running.close() == 0


def test_matches_are_highlighted_aligned_and_fitted_to_the_screen(shell):
    assert "\x1b[1;34mLack\x1b[0m" in shell.type('"Lack";\n')
    *lines, total = shell.lines('[pos="NN"];\n')
    assert (
        len({line.index(f" {word} ") for line, word in zip(lines, ["Öl", "Lack", "Firma", "Straße"], strict=True)}) == 1
    )
    assert (max(map(len, lines)) < 60, total) == (True, "4 matches")


def test_a_long_result_shows_one_screen_and_says_so(shell):
    *lines, total = shell.lines("[];\n")
    assert (len(lines), total) == (7, "15 matches; these are the first 7, and 'cat Last;' shows all")
    assert len(shell.lines("cat Last;\n")) == 15


def test_phrases_are_labelled_brackets(shell):
    assert "[pp aus [np1 Öl]]" in shell.lines('show +phrases; "Öl"; show -phrases;\n')[0]


def test_ctrl_c_stops_a_slow_query_and_leaves_no_old_answer(shell):
    shell.type('A = "Öl"; B = [];\n')
    shell.type("A = [] cut 7; size B;\n", until=r"Searching.*25%")
    assert "interrupted" in shell.type("\x03")
    assert "the result 'A' cannot be used" in shell.lines("size A;\n")[0]
    assert shell.lines("size B;\n") == ["15"]


def test_ctrl_c_drops_a_half_typed_command(shell):
    shell.type("A = [\n", until=r"\.\.\. $")
    # Python notices the signal at once only while it waits for a key.
    time.sleep(0.2)
    shell.type("\x03")
    assert shell.lines("show active;\n") == ["SMALL"]


def test_a_slip_costs_only_the_rest_of_its_line(shell):
    shell.type("A = [];\n")
    assert len(shell.lines("cut A; size A;\n")) == 1
    assert shell.lines("size A;\n") == ["15"]


def test_the_prompt_names_the_active_result(shell):
    assert shell.type('A = [pos="NN"]; A;\n').endswith("SMALL:A[4]> ")
    shell.type("SMALL;\n")


def test_completion_editing_and_a_history_that_lasts(registry, tmp_path):
    first = Shell(registry, tmp_path)
    assert first.lines('= [lem\t="der"]; siz\t A;\x01A \n')[-1] == "3"
    assert first.close() == 0
    second = Shell(registry, tmp_path)
    assert second.lines("\x1b[A\n")[-1] == "3"
    assert second.close() == 0


@pytest.mark.parametrize(
    ("before", "word", "offers"),
    [
        ("", "s", "SMALL save set show size sort source store subset"),
        ("[", "", None),
        ('[pos="NN" & ', "l", "lemma"),
        ("[_.", "np_h", "np_h np_h1 np_h2"),
        ("<", "te", "text text_id"),
        ("size Nouns; cat ", "", "Last Nouns"),
        ("B = union Nouns ", "N", "Nouns"),
        ("count Nouns by ", "po", "pos"),
        ("set ", "printm", "PrintMode"),
        ("set pm ", "", "ascii html jsonl tsv"),
        ("show +", "ph", "phrases"),
        ("[lemma = ", "$", "$days"),
        ("/", "reg", "region"),
        ('[word="', "l", ""),
    ],
)
def test_what_tab_offers(registry, before, word, offers):
    session = start(registry, None, io.StringIO())
    run_lines(session, ['Nouns = [pos="NN"]; define $days = "x";'], "")
    expected = sorted([*session.corpus.columns, *session.corpus.regions]) if offers is None else offers.split()
    assert completions(session, before, word) == expected
