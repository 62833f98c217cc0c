"""The examples of the manual run as they stand, and its links lead somewhere."""

import doctest
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import click
import pytest

import xmlcorpus
from xmlcorpus.cli.main import COMMANDS, command

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(sh|python)\n(.*?)^```(?:\n```text\n(.*?)^```)?", re.DOTALL | re.MULTILINE)
FILE = re.compile(r'^```\w+ title="([\w.]+)"\n(.*?)^```', re.DOTALL | re.MULTILINE)
SHOWN = re.compile(r"^(?:    |\w*\$ |)(?:\.venv/bin/)?xmlcorpus (\w+ .*[^.,:\n])$", re.MULTILINE)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(page.read_text("utf-8"))], ids=lambda p: p.name
)
def test_examples(page, samples, tmp_path, monkeypatch):
    """The blocks of a page run in order, beside the samples and its titled blocks. A text block is what one prints."""
    (tmp_path / "samples").symlink_to(samples)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    for name, text in FILE.findall(page.read_text("utf-8")):
        (tmp_path / name).write_text(text, "utf-8")
    names = {}
    for language, code, printed in BLOCK.findall(page.read_text("utf-8")):
        if language == "sh":
            result = subprocess.run(["sh", "-ec", code], input="", capture_output=True, text=True, check=False)
            assert result.returncode == 0, f"{code}\n{result.stderr}"
            assert not printed or result.stdout == printed
        elif code.startswith(">>>"):
            test = doctest.DocTestParser().get_doctest(code, names, page.name, str(page), 0)
            assert not doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test, clear_globs=False).failed
            names = test.globs
        else:
            exec(code, names)


def test_commands_that_need_a_server_or_a_terminal_are_well_formed():
    lines = [line for page in PAGES for line in SHOWN.findall(BLOCK.sub("", page.read_text("utf-8")))]
    calls = [shlex.split(line, comments=True) for line in lines if line.split()[0] in COMMANDS]
    assert {"serve", "cqp", "build"} <= {words[0] for words in calls}
    for words in calls:
        called = command
        while isinstance(called, click.Group):
            called = called.get_command(None, words.pop(0))
        called.make_context(called.name, words)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    broken = []
    for path, anchor in re.findall(r"\]\((?!https?:)([\w./-]*)(?:#([\w-]+))?\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8")) if anchor and target.is_file() else []
        anchors = [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
        if not target.exists() or (anchor and anchor not in anchors):
            broken.append(f"{path}#{anchor}")
    assert not broken


def test_every_public_name_is_listed():
    listed = set(re.findall(r"`(\w+)[`(]", (ROOT / "docs" / "python.md").read_text("utf-8")))
    assert set(xmlcorpus.__all__) <= listed
    assert all(getattr(xmlcorpus, name) for name in xmlcorpus.__all__)
