import subprocess
from collections import defaultdict
from pathlib import Path
from unittest.mock import patch

from hypothesis import given, settings
from hypothesis import strategies as st

from xmlcorpus.cwb import feeder
from xmlcorpus.formats import decoding

LINES = st.lists(
    st.sampled_from(
        [
            *["Hund\tNN\t|b|a|", "Füße\tNN\t|ä|Z|a|", "&lt;\t$(\t|", " x \t\tz", "Mu\u0308he", "<3\tXY\t||\tmehr", ""],
            *['<np h="Hund" f="|z|a|">', "<np h='&amp;lt; ' f=x>", "<np>", "<np>", "</np>", "</np>", "</np>"],
            *['<p n="1">', "<p n=2/>", "</p>", "<g/>", "<hi>", "<!-- nichts -->", "<np1>"],
        ]
    ),
    max_size=60,
).map(lambda lines: [*lines, "Ende\tNN\t|"])
FLAGS = {"columns": ["pos", "agr/"], "structures": ["np:1+h+f/"], "annotated": ["p+n"], "ignored": ["g"]}
XSB = {"xml_aware": True, "skip_empty": True, "strip_blanks": True}


def in_tiny_blocks(encoded, text, name, **options):
    with (
        patch.object(decoding, "_CHUNK", 48),
        patch.object(feeder, "BLOCK_BYTES", 1),
        patch.object(feeder, "REMEMBERED_PIECES", 6),
    ):
        return encoded(text, name, **options)


@settings(max_examples=40)
@given(st.lists(st.sampled_from(["x", "x", '<np h="a">', '<np h="b">', "</np>", "</np>"]), max_size=60))
def test_levels_are_those_of_a_plain_stack(encoded, lines):
    lines = [*lines, "x"]
    expected, stack, size, too_deep = defaultdict(list), [], 0, 0
    for line in [*lines, *["</np>"] * len(lines)]:
        if line == "x":
            size += 1
        elif line != "</np>":
            too_deep += len(stack) > 2
            stack.append((size, line[7]))
        elif stack:
            start, head = stack.pop()
            expected[len(stack)] += [(start, size - 1, head)] if start < size else []
    result = in_tiny_blocks(encoded, "\n".join(lines), "in.vrt", flags={"structures": ["np:2+h"]})
    assert [result.regions(name) for name in ("np_h", "np_h1", "np_h2")] == [expected[n] for n in range(3)]
    assert result.count("deeper than level 2") == too_deep


@settings(max_examples=25)
@given(LINES)
def test_files_and_report_do_not_depend_on_the_size_of_blocks(encoded, lines):
    whole = encoded("\n".join(lines), "in.vrt", flags=FLAGS | XSB)
    cut = in_tiny_blocks(encoded, "\n".join(lines), "in.vrt", flags=FLAGS | XSB)
    assert cut.files() == whole.files()
    assert cut.report.counts == whole.report.counts


@settings(max_examples=40)
@given(LINES, st.fixed_dictionaries(dict.fromkeys(XSB, st.booleans())))
def test_untidy_files_give_the_bytes_of_cwb_encode(encoded, real_cqp, lines, switches):
    result = encoded("\n".join(lines) + "\n", "in.vrt", flags=FLAGS | switches)
    folder, tools = result.data.parent, Path(real_cqp).parent
    (folder / "real").mkdir()
    flags = [flag for flag, name in zip(("-x", "-s", "-B"), XSB, strict=True) if switches[name]]
    flags += ["-c", "utf8", "-f", "in.vrt", "-P", "pos", "-P", "agr/", "-S", "np:1+h+f/", "-V", "p+n", "-0", "g"]
    for command in (["cwb-encode", "-d", "real", "-R", "./peer", *flags], ["cwb-makeall", "-r", ".", "PEER"]):
        subprocess.run([tools / command[0], *command[1:]], cwd=folder, capture_output=True, check=True)
    assert result.files() == {path.name: path.read_bytes() for path in (folder / "real").iterdir()}
