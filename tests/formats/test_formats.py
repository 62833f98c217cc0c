"""What holds for every format: detection, untidy files, bad sentences, limits and damage."""

import re
import subprocess
import sys
import unicodedata
from random import Random

import pytest

from xmlcorpus.formats import decoding, structure
from xmlcorpus.formats.inputs import FORMATS
from xmlcorpus.formats.trees.reading import read_trees
from xmlcorpus.model.errors import DataError
from xmlcorpus.model.report import Report

TAGGED = (
    "Der/ART/der Bär/NN/Bär ist/VAFIN/sein müde/ADJD/müde ./$./.",
    "Die/ART/der Möwe/NN/Möwe hat/VAFIN/haben Hunger/NN/Hunger ./$./.",
    "Das/PDS/der ist/VAFIN/sein schön/ADJD/schön !/$./!",
)
ROWS = [[token.split("/") for token in sentence.split()] for sentence in TAGGED]
WORDS = [[word for word, _, _ in rows] for rows in ROWS]
DOTTED = {"NN": "N.Reg.Nom.Sg.Masc", "VAFIN": "VFIN.Sein.3.Sg.Pres.Ind", "$.": "SYM.Pun.Sent", "ADJD": "ADJD.Pos"}


def written(token, sentence="{tokens}\n", file="{}"):
    def tokens(s, rows):
        fields = ({"s": s, "n": n, "word": w, "pos": p, "lemma": m} for n, (w, p, m) in enumerate(rows, 1))
        return "".join(token.format(**own, dotted=DOTTED.get(own["pos"], own["pos"])) for own in fields)

    return file.format("".join(sentence.format(s=s, tokens=tokens(s, rows)) for s, rows in enumerate(ROWS, 1)))


FILES = {
    "text": "Der Bär ist müde. Die Möwe hat Hunger. Das ist schön!\n",
    "vrt": written("{word}\t{pos}\t{lemma}\n", '<s id="x{s}">\n{tokens}</s>\n', '<text id="a">\n{}</text>\n'),
    "treetagger": written("{word}\t{pos}\t{lemma}\n", "{tokens}"),
    "rftagger": written("{word}\t{dotted}\t{lemma}\n"),
    "conllu": written("{n}\t{word}\t{lemma}\t_\t{pos}\t_\t_\t_\t_\t_\n", "# sent_id = x{s}\n{tokens}\n"),
    "conllup": written("{word}\t{pos}\t{lemma}\n", file="# global.columns = FORM XPOS LEMMA\n{}"),
    "conll2009": written("{s}_{n}\t{word}\t_\t{lemma}\t_\t{pos}\t_\t_\t-1\t0\t_\t_\t_\t_\n"),
    "xml": written(
        "<t><a>{word}</a><a>{pos}</a><a>{lemma}</a></t>\n",
        "<s>{tokens}</s>\n",
        '<corpus attributes="word pos lemma">\n{}</corpus>\n',
    ),
    "tei": written(
        '<w pos="{pos}" lemma="{lemma}">{word}</w>\n',
        "<p><s>{tokens}</s></p>\n",
        "<TEI><teiHeader><title>Zoo</title></teiHeader>\n<text>{}</text></TEI>\n",
    ),
    "tcf": written('<token ID="{s}.{n}">{word}</token>\n', "{tokens}", "<D-Spin><TextCorpus><tokens>\n{}</tokens>")
    + written("{s}.{n} ", '<sentence tokenIDs="{tokens}"/>\n', "<sentences>{}</sentences>")
    + written('<tag tokenIDs="{s}.{n}">{pos}</tag>\n', "{tokens}", "<POStags>{}</POStags>")
    + written('<lemma tokenIDs="{s}.{n}">{lemma}</lemma>\n', "{tokens}", "<lemmas>{}</lemmas></TextCorpus></D-Spin>\n"),
    "tiger": written(
        '<t id="{n}" word="{word}" pos="{pos}" lemma="{lemma}"/>\n',
        '<s id="x{s}"><graph><terminals>\n{tokens}</terminals></graph></s>\n',
        "<corpus><body>\n{}</body></corpus>\n",
    ),
    "export": written("{word}\t{lemma}\t{pos}\t--\t--\t0\n", "#BOS {s}\n{tokens}#EOS {s}\n", "#FORMAT 4\n{}"),
    "brackets": written("\n  ({pos}:HD {word})", "(S:--{tokens})\n"),
    "penn": written(" ({pos} {word})", "(S{tokens})\n"),
}
TREEBANKS = ("tiger", "export", "brackets", "penn")
XML = ("xml", "tei", "tcf", "tiger")


def words(result):
    return [sentence.columns["word"] for sentence in result.sentences]


def trees(folder, content, **options):
    (folder / "in").write_bytes(content.encode() if isinstance(content, str) else content)
    return list(read_trees(folder / "in", Report(), **options))


@pytest.mark.parametrize("format", FORMATS)
def test_each_format_is_detected_and_can_be_named(read, format):
    result = read(FILES[format])
    result.check()
    assert (words(result), result.warnings) == (WORDS, "")
    assert read(FILES[format], format=format).events == result.events
    if format != "text":
        tags = [DOTTED.get(tag, tag) if format == "rftagger" else tag for rows in ROWS for _, tag, _ in rows]
        assert result.column("pos") == tags
    if format not in ("text", "brackets", "penn"):
        assert result.column("lemma") == [lemma for rows in ROWS for _, _, lemma in rows]


SAVED = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-le"),
    "latin-1": lambda text: text.encode("latin-1"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "decomposed": lambda text: unicodedata.normalize("NFD", text),
    "soft hyphens": lambda text: text.replace("Hunger", "Hun\xadger").replace("Möwe", "Mö\u200bwe"),
    "no final newline": lambda text: text.rstrip(),
    "blanks for tabs": lambda text: text.replace("\t", " "),
    "no-break spaces for blanks": lambda text: text if "<" in text else re.sub("[ \t]", "\xa0", text),
    "no-break spaces as padding": lambda text: text.replace("\t", "\xa0\t"),
}


@pytest.mark.parametrize("format", FORMATS)
def test_files_as_people_save_them(read, tmp_path, format):
    text = FILES[format]
    for way, save in SAVED.items():
        if format != "xml" or way != "soft hyphens":  # Our own XML is taken as it is.
            assert read(save(text)).events == read(text).events, way
        if format in TREEBANKS:
            assert trees(tmp_path, save(text)) == trees(tmp_path, text), way


@pytest.mark.parametrize(("way", "warning"), [("latin-1", "Latin-1"), ("soft hyphens", "soft hyphens")])
def test_changes_far_down_are_reported(read, way, warning):
    result = read(SAVED[way]("<s>\nJa\tPTKANT\tja\n</s>\n" * 15_000 + FILES["vrt"]))
    assert words(result)[-3:] == WORDS
    assert warning in result.warnings


@pytest.mark.parametrize("format", FORMATS)
def test_characters_that_xml_cannot_hold(read, format):
    result = read(FILES[format].replace("Hunger", "Hun\x01ger"))
    result.check()
    assert "\ufffd" in "".join(words(result)[1])
    assert "replaced by U+FFFD" in result.warnings


@pytest.mark.parametrize(
    ("format", "text"),
    [
        ("treetagger", re.sub(r"\t(.*)\t(.*)", r"\t\1 \2 0.750000\tXY x 0.250000", FILES["treetagger"])),
        ("treetagger", FILES["treetagger"].replace("Bär\tNN", "Bär NN")),
        ("conllu", "ID\tFORM\tLEMMA\tUPOS\tXPOS\tFEATS\tHEAD\tDEPREL\tDEPS\tMISC\n" + FILES["conllu"]),
        ("conllup", written("{lemma}\t{n}\t{word}\t{pos}\n", file="# global.columns = LEMMA ID FORM XPOS\n{}")),
    ],
)
def test_other_layouts(read, format, text):
    assert [s.columns for s in read(text).sentences] == [s.columns for s in read(FILES[format]).sentences]


def test_a_heading_over_words_alone(read):
    assert words(read("word\nEs\nregnet\n")) == [["Es", "regnet"]]
    assert words(read("word\nEs\nregnet\n", columns=["word"])) == [["word", "Es", "regnet"]]


def test_conll2009_with_given_and_predicted_fields(read):
    result = read(
        "1\tÖl\tÖl\tÖle\tNN\tNE\t_\t_\t0\t_\t--\t_\t_\t_\tA0\n2\t#\t--\t_\tXY\tXY\t_\t_\t1\t_\t--\t_\tY\tx.1\t_\n"
    )
    assert result.columns == ["word", "pos", "lemma", "plemma", "ppos", "dephead", "deprel", "fillpred", "pred"]
    assert (result.column("lemma"), result.column("ppos")) == (["Öl", ""], ["NE", "XY"])
    assert "field APREDS dropped: 1" in result.warnings


FAULTS = [
    ("vrt", "Möwe\t", "\t"),
    ("vrt", '<s id="x2">', '<s id="x2'),
    ("treetagger", "Möwe\t", "\t"),
    ("rftagger", "Möwe\t", "\t"),
    ("conllu", "\tMöwe\tMöwe", "\tMöwe"),
    ("conllup", "Möwe\tNN\t", "Möwe\t"),
    ("conll2009", "2_2", "zwei"),
    ("xml", "<a>Möwe</a><a>NN</a>", "<a>Möwe</a>"),
    ("xml", ">Möwe</a><a>NN", "><b>Möwe</b></a><a>NN"),
    ("xml", "<a>Möwe", "<a>Möwe & Co"),
    ("tei", ">Möwe</w>", ">Möwe"),
    ("tcf", ">Möwe</token>", "></token>"),
    ("tiger", 'word="Möwe"', ""),
    ("tiger", 'word="Möwe"', 'word="Möwe & Co"'),
    ("export", "Möwe\tNN\t--\t--\t0", "Möwe\tNN\t--\t--\t500"),
    ("brackets", "Möwe", "Möwe und"),
    ("penn", "Möwe)", "Möwe))"),
]


def assert_second_is_skipped(read, content):
    result = read(content, skip_bad=True)
    result.check()
    assert words(result) == [WORDS[0], WORDS[2]]
    assert re.search(r"bad sentences skipped: 1 \(first: .*in:\d+: \w*", result.warnings)


@pytest.mark.parametrize("chunk", [61, 1 << 18])
@pytest.mark.parametrize(("format", "good", "bad"), FAULTS)
def test_a_bad_sentence_is_an_error_or_skipped(read, tmp_path, monkeypatch, format, good, bad, chunk):
    monkeypatch.setattr(decoding, "_CHUNK", chunk)
    text = FILES[format].replace(good, bad)
    with pytest.raises(DataError) as error:
        read(text)
    line = text.count("\n", 0, FILES[format].index(good)) + 1
    # An element that is not closed shows at the end of the sentence.
    assert error.value.line == line + 4 * (format == "tei")
    assert_second_is_skipped(read, text)
    if format in TREEBANKS:
        assert [tree.words() for tree in trees(tmp_path, text, skip_bad=True)] == [WORDS[0], WORDS[2]]


@pytest.mark.parametrize(
    ("format", "good", "bad"),
    [
        ("tiger", '</s>\n<s id="x3">', '\n<s id="x3">'),
        ("export", "#EOS 2\n", ""),
        ("penn", "Hunger)", "Hunger"),
    ],
)
def test_a_sentence_that_is_not_closed_costs_no_other(read, format, good, bad):
    assert_second_is_skipped(read, FILES[format].replace(good, bad))


def test_a_broken_start_tag_costs_its_whole_sentence(read):
    text = FILES["vrt"].replace('<s id="x2">', '<s id="x2"\nJa\tPTKANT\tja\n!\t$.\t!')
    assert_second_is_skipped(read, text)
    assert len(read(text, skip_bad=True).warnings.splitlines()) == 1


def test_sentences_whose_tags_share_a_line_are_each_counted(read):
    result = read(FILES["vrt"].replace("</s>\n<s", "</s><s") + FILES["vrt"], skip_bad=True)
    assert words(result) == WORDS
    assert "bad sentences skipped: 3 " in result.warnings


@pytest.mark.parametrize("format", FORMATS)
def test_damaged_bytes_and_long_tokens(read, monkeypatch, format):
    monkeypatch.setattr(structure, "MAX_TOKEN", 50)
    monkeypatch.setattr("xmlcorpus.formats.vrt.MAX_TOKEN", 50)
    for bad, message in (b"Hu\xc3ger", "byte 0xC3"), (b"Hunger" * 9, "more than 50 characters"):
        content = FILES[format].encode().replace(b"Hunger", bad)
        with pytest.raises(DataError, match=rf"in:\d+: .*{message}"):
            read(content)
        assert_second_is_skipped(read, content)


def test_what_is_no_sentence_is_not_skipped(read):
    with pytest.raises(DataError, match="not one whole tag"):
        read(FILES["vrt"] + FILES["vrt"].replace('"a">', '"b'), skip_bad=True)
    with pytest.raises(DataError, match="only bad sentences"):
        read(FILES["conllu"].replace("\t_\n", "\n"), format="conllu", skip_bad=True)


@pytest.mark.parametrize("format", [*XML, "vrt", "text"])
def test_an_entity_declaration_is_refused(read, tmp_path, format):
    text = '<!DOCTYPE x [\n<!ENTITY e "Wal">]>\n' + FILES[format].replace("Möwe", "&e;")
    for options in {}, {"format": format, "skip_bad": True}:
        with pytest.raises(DataError, match="in:2: the entity 'e' is refused"):
            read(text, **options)
    if format in ("xml", "tiger"):
        with pytest.raises(DataError, match="in:2: the entity 'e' is refused"):
            trees(tmp_path, text)


PIECES = [*'\t\n <>/&#"=-._1(): ä\x01\xad', "<s>", "</s>", "<w>", "</w>", "<p>", "</p>", "<note>", "\n\n", "#BOS 9\n"]


def damaged(text, random):
    for _ in range(random.randint(1, 3)):
        at, source = random.randrange(len(text)), random.randrange(len(text))
        new = random.choice(["", random.choice(PIECES), text[source : source + random.randint(1, 60)]])
        text = text[:at] + new + text[at + random.choice([0, 0, 1, 9]) :] + " "
    return text


@pytest.mark.parametrize("format", FORMATS)
def test_a_damaged_file_gives_a_result_or_our_error(read, format):
    random = Random(format)
    for _ in range(30):
        text, options = (
            damaged(FILES[format], random),
            {"format": random.choice([None, None, format, random.choice(FORMATS)])},
        )
        results = []
        for skip_bad in False, True:
            try:
                results.append(read(text, **options, skip_bad=skip_bad))
                results[-1].check()
            except DataError as error:
                assert error.path.endswith("in")
                assert not results, "--skip-bad has refused a good file"
        if len(results) == 2:
            assert results[0].events == results[1].events


ENDLESS = """
import itertools, resource, sys, types
from xmlcorpus.formats.inputs import Inputs
from xmlcorpus.model.errors import DataError
from xmlcorpus.model.report import Report

pages = int(open("/proc/self/statm").read().split()[0])
resource.setrlimit(resource.RLIMIT_AS, (pages * resource.getpagesize() + (300 << 20),) * 2)
for start, repeated in zip(sys.argv[1::2], sys.argv[2::2]):
    chunks = itertools.chain([start.encode()], itertools.repeat(repeated.encode() * ((1 << 18) // len(repeated))))
    sys.stdin = types.SimpleNamespace(buffer=types.SimpleNamespace(read=lambda size: next(chunks)))
    try:
        with Inputs(["-"], lambda text: [], Report()) as inputs:
            for event in inputs.events():
                pass
    except DataError as error:
        print(error)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="needs RLIMIT_AS and /proc")
def test_endless_input_is_refused_under_a_memory_cap():
    cases = [
        ("x", "x", "the line has more than 20,000,000 characters"),
        ("<s>\n", "und\tKON\n", "more than 100,000 tokens"),
        ("<s>\n", "x" * 5000 + "\tKON\n", "more than 20,000,000 characters"),
        ("<TEI><text>", "<div>", "nested more than 100 deep"),
        ('<TEI><text><p n="', "x" * 999 + "\n", "more than 20,000,000 characters"),
    ]
    arguments = [part for case in cases for part in case[:2]]
    done = subprocess.run([sys.executable, "-c", ENDLESS, *arguments], capture_output=True, text=True, timeout=120)
    assert done.stderr == ""
    for line, (_, _, message) in zip(done.stdout.splitlines(), cases, strict=True):
        assert line.startswith("<stdin>:")
        assert message in line


WIDE = written("{n}\t{word}\t{pos}\t{lemma}\tx\tx\tx\tx\t{s}\t{n}\tx\tx\n")


@pytest.mark.parametrize(
    ("format", "text"),
    [
        ("vrt", FILES["treetagger"] + "#BOS\tXY\t#BOS\n"),
        ("vrt", "Heute\n#BOS\n1\n.\n"),
        ("text", FILES["text"] + "#BOS ist ein Thema.\n"),
        ("text", "# Rede\n(Foto (AP Archiv))\n" + FILES["text"]),
        ("vrt", WIDE),
        ("vrt", "<s>\n" + WIDE.replace("NN", "N") + "</s>\n"),
        ("vrt", "n\tword\ttag\tlemma\ta\tb\tc\td\tstart\tend\te\tf\n" + WIDE.lower()),
        ("vrt", written("{word}\t{lemma}\t{pos}\n", file="<TEI>\n<text>\n{}</text>\n</TEI>\n")),
        ("vrt", written("{word} {lemma} {pos}\n", file="<TEI>\n<text>\n{}</text>\n</TEI>\n")),
        ("export", FILES["export"].replace("#FORMAT 4\n", "").replace("OS ", "OS s")),
        ("conll2009", "ID FORM LEMMA PLEMMA POS PPOS FEAT PFEAT HEAD PHEAD DEPREL PDEPREL\n" + FILES["conll2009"]),
    ],
)
def test_files_that_resemble_another_format(read, format, text):
    assert read(text).events == read(text, format=format).events


def test_a_word_that_is_the_name_of_its_field(read):
    assert words(read("# global.columns = FORM\nDie\nForm\n")) == [["Die", "Form"]]


@pytest.mark.parametrize("format", ["xml", "tei"])
@pytest.mark.parametrize("word", ["<s>", "</s>"])
def test_skipping_sees_no_tags_in_cdata(read, format, word):
    result = read(FILES[format].replace("Möwe<", f"<![CDATA[{word}]]><"), skip_bad=True)
    assert words(result)[1][:2] == ["Die", word]
    assert result.warnings == ""
