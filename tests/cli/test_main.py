"""What a command imports decides how soon it starts."""

import json
import subprocess
import sys

import click

from xmlcorpus.cli.main import COMMANDS, command

SCRIPT = """
import json, sys
from xmlcorpus.cli.main import command
for arguments in json.load(sys.stdin):
    assert not command.main(arguments, standalone_mode=False), arguments
print("\\n", *{name.split(".")[0] for name in sys.modules})
"""
SLOWEST = {"numba", "scipy", "HanTa", "dask", "distributed", "saxonche", "fastapi", "duckdb"}


def imported(*calls):
    given = json.dumps(calls, default=str)
    result = subprocess.run([sys.executable, "-c", SCRIPT], input=given, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stderr
    return set(result.stdout.splitlines()[-1].split())


def test_help_loads_no_large_library():
    calls = [["--help"], ["--version"]]
    for name in COMMANDS:
        inner = getattr(command.get_command(click.Context(command), name), "commands", ())
        calls += [[name, "--help"], *([name, word, "--help"] for word in inner)]
    modules = imported(*calls)
    assert "click" in modules
    assert not modules & {*SLOWEST, "numpy", "lxml", "rich", "elementpath", "jinja2", "regex"}


def test_commands_without_compiled_code_load_no_compiler(tmp_path):
    xml = tmp_path / "a.xml"
    xml.write_text(
        '<corpus attributes="word pos lemma agr/"><text id="a"><s id="s1">'
        "<t><a>Ja</a><a>PTKANT</a><a>ja</a><a>|</a></t></s></text></corpus>"
    )
    modules = imported(
        ["validate", xml],
        ["xpath", "//t", xml, "--count"],
        ["evaluate", xml, xml],
        ["extract", "verb-frames", xml],
        *(["transform", sheet, xml, "-o", tmp_path / sheet] for sheet in ("html", "tiger", "vrt")),
        ["grammar", "copy", tmp_path / "grammar"],
    )
    assert "lxml" in modules
    assert not modules & SLOWEST
