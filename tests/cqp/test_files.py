"""What a session reads and writes, and that all of it can be switched off."""

import gzip
import io
from pathlib import Path

import pytest

from xmlcorpus import encode
from xmlcorpus.cqp.commands.files import Files
from xmlcorpus.cqp.commands.script import run_lines, start


def test_appending_also_to_a_compressed_file(cqp):
    assert cqp('A = []; cat "n\\t" >> "a"; size A >> "a"; size A > "b.gz"; size A >> "b.gz";') == ([], [], 0)
    assert (Path("a").read_text(), gzip.decompress(Path("b.gz").read_bytes())) == ("n\t15\n", b"15\n15\n")


@pytest.mark.parametrize("sign", [">", ">>"])
def test_a_failed_command_leaves_its_file_as_it_was(cqp, sign):
    Path("a").write_text("old")
    assert cqp(f'A = []; tabulate A match word, target word {sign} "a";').failures == 1
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [("a", "old")]


def test_undump_reads_what_dump_wrote_in_its_order(cqp):
    script = 'set as off; A = [] @[pos="NN"]; sort A by word; dump A > "a"; undump B with target keyword < "a"; dump B;'
    assert cqp(script).lines == Path("a").read_text().splitlines()
    assert Path("a").read_text().startswith("1\t2\t2\t-1\n5\t6\t6\t-1\n3\t4")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("3\n1 2\n", "a:1: announces 3 matches, but 1 lines follow"),
        ("1 2\n3\n", "a:2: expected 2 numbers (match matchend), found '3'"),
        ("1 2\n\n3 4\n", "a:2: expected 2 numbers"),
        ("1\n1 x\n", "a:2: expected 2 numbers"),
        ("1 2.5\n", "a:1: expected 2 numbers"),
        ("1 2 -1 -1\n", "say 'with target keyword'"),
        ("1 2\n4 3\n", "a:2: '4 3' is no match in SMALL"),
        ("1 15\n", "positions are 0 to 14"),
        ("1 4294967297\n", "positions are 0 to 14"),
        ("-1 -1\n", "is no match"),
    ],
)
def test_a_bad_undump_file(cqp, text, message):
    Path("a").write_text(text)
    assert message in cqp('undump A < "a";').messages[0]


SAVE = 'set dd "."; set as off; A = [] @[pos="NN"]; sort A by word; B = "x"; save;'


def test_a_saved_result_keeps_its_anchors_and_order(cqp):
    expected = cqp(f"{SAVE} dump A; size B;")
    assert cqp('set dd "."; dump A; size B;') == expected
    listed = cqp('set dd "."; set pp off; C = A; show named;').lines
    assert listed == ["-d-\tSMALL:B\t0", "m-*\tSMALL:C\t4", "md-\tSMALL:A\t4"]


def test_a_saved_result_does_not_stand_in_for_a_failed_one(cqp):
    cqp(SAVE)
    assert cqp('set dd "."; A = [pos=]; size A; discard A; size A;')[::2] == ([], 3)
    assert cqp('set dd "."; set dd "missing"; size A;')[::2] == ([], 2)


def test_a_damaged_saved_result_is_an_error_that_names_it(cqp):
    cqp(SAVE)
    data = Path("SMALL:A").read_bytes()
    # Without our last 20 bytes it is a whole file of CQP's.
    for size in set(range(0, len(data), 3)) - {len(data) - 20}:
        Path("SMALL:A").write_bytes(data[:size])
        outcome = cqp('set dd "."; size A;')
        assert (outcome.lines, "SMALL:A: " in outcome.messages[0]) == ([], True), size


def test_a_result_saved_from_an_earlier_encoding_is_refused(cqp, tmp_path):
    for words, script in (("a b c", 'A = "b"; save A;'), ("a a b", "size A;")):
        Path("x.vrt").write_text("<s>\n" + "".join(f"{word}\tX\t{word}\n" for word in words.split()) + "</s>\n")
        encode("x.vrt", "data", "registry/x")
        outcome = cqp(f'set dd "."; {script}', tmp_path / "registry")
    assert "was saved before X was last encoded" in outcome.messages[0]


@pytest.mark.parametrize(
    "command",
    [
        *(f'{printing} > "new"' for printing in ("cat A", "cat 'x'", "dump A", "size A", "info", "show named")),
        *(f'{printing} >> "list"' for printing in ("count A by word", "group A match word", "tabulate A match")),
        'define $l < "list"',
        'define macro < "macros"',
        'undump B < "list"',
        'set DataDirectory "."',
        'set Registry "."',
        "save A",
        "save",
        "store A as new",
    ],
)
def test_with_files_switched_off_none_is_touched(registry, tmp_path, monkeypatch, capsys, command):
    monkeypatch.chdir(tmp_path)
    Path("list").write_text("1 2\n")
    Path("macros").write_text("")

    def files():
        return {path: path.stat().st_mtime_ns for folder in (tmp_path, registry.parent) for path in folder.rglob("*")}

    before, session = files(), start(registry, None, io.StringIO(), Files(allowed=False))
    assert run_lines(session, [f'A = "Öl"; {command};'], "<typed>") == 1
    assert "files can be neither read nor written here" in capsys.readouterr().err
    assert files() == before
