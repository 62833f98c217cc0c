import re

import pytest
from lxml import etree, html

import xmlcorpus

QUERY = "cat(1)=VP & 1>2"


def written(result, path, **options):
    result.write(path, **options)
    return path.read_text("utf-8")


def test_text(garden, tmp_path):
    assert written(garden.query(QUERY), tmp_path / "a.txt", limit=1).splitlines() == [
        "garden 1: Die Äpfel hat Ida geerntet .",
        "      S",
        "  #1    VP:OC  [Die Äpfel … geerntet]",
        "  #2      NP:OA  [Die Äpfel]",
        "            ART:NK Die",
        "            NN:NK Äpfel",
        "  #2      VVPP:HD geerntet",
        "        VAFIN:HD hat",
        "        NE:SB Ida",
        "      $. .",
        "",
    ]


def test_a_table_has_a_row_for_each_match(garden, tmp_path):
    result = garden.query(QUERY)
    header, *rows = (line.split("\t") for line in written(result, tmp_path / "a.tsv").splitlines())
    assert header[:6] == ["subcorpus", "id", "positions(1)", "cat(1)", "fct(1)", "token(1)"]
    assert rows[0][:10] == [
        "garden",
        "1",
        "1..2 5",
        "VP",
        "OC",
        "Die Äpfel … geerntet",
        "1..2",
        "NP",
        "OA",
        "Die Äpfel",
    ]
    assert (result.count(), result.count_matches(), len(rows)) == (2, 3, 3)


def test_frequencies_count_a_node_once(garden):
    result = garden.query(QUERY)
    assert result.frequencies("cat(1)") == [(("VP",), 2)]
    assert result.frequencies("1") == [(("Die Äpfel … geerntet",), 1), (("ernten",), 1)]
    assert result.frequencies("fct(2), lemma(2)") == [(("HD", "ernten"), 2), (("OA", "der Apfel"), 1)]
    for fields, message in (("cat(3)", "binds 1, 2"), ("kat(1)", "did you mean 'cat'"), ("cat", "nothing to count")):
        with pytest.raises(xmlcorpus.UsageError, match=message):
            result.frequencies(fields)


def test_a_dash_is_a_word_and_a_root_has_no_function(tmp_path):
    (tmp_path / "a.mrg").write_text("(S:TOP (X:-- --))")
    xmlcorpus.import_treebank(tmp_path / "a.mrg", tmp_path / "db")
    with xmlcorpus.open_treebank(tmp_path / "db") as treebank:
        result = treebank.query("1>2")
        assert written(result, tmp_path / "a.tsv", frequencies="token(2),lemma(2)").endswith("\n'--\t\t1\n")
        assert "TOP" not in written(result, tmp_path / "a.tsv")


def test_the_drawing(garden, tmp_path):
    page = html.fromstring(written(garden.query("cat(1)=VP & cat(2)=/V.FIN/"), tmp_path / "a.html"))
    first, second = page.xpath("//svg")
    assert first.xpath("g[contains(@class, 'marked')]/text[1]/text()") == ["VP", "hat"]
    assert sorted(first.xpath("g[@class='edge']/text/text()")) == ["HD", "HD", "NK", "NK", "OA", "OC", "SB"]
    assert second.xpath("g[@class='edge secondary']/text/text()") == ["SB"]
    # The upright of "hat" runs through the bar of the VP.
    bars, uprights = first.xpath("path[@class='branch']/@d")
    [x], [y] = first.xpath("g/text[.='hat']/@x"), first.xpath("g[text='VP']/rect/@y")
    [(left, right)] = re.findall(rf"M(\d+) {int(y) + 10}H(\d+)", bars)
    [(bottom, top)] = re.findall(rf"M{x} (\d+)V(\d+)", uprights)
    assert int(left) < int(x) < int(right) and int(top) < int(y) < int(bottom)


def test_corpus_text_stays_text(tmp_path):
    (tmp_path / "a.mrg").write_text("(<b>:-- (X:<i> <script>) (Y:-- =1+1))")
    xmlcorpus.import_treebank(tmp_path / "a.mrg", tmp_path / "db")
    with xmlcorpus.open_treebank(tmp_path / "db") as treebank:
        result = treebank.query('token(1)=<script> | token(1)="=1+1"')
        assert not html.fromstring(written(result, tmp_path / "a.html")).xpath("//script | //b | //i")
        assert "\t'=1+1\t" in written(result, tmp_path / "a.tsv")
        assert etree.fromstring(written(result, tmp_path / "a.xml").encode()).xpath("//t/@word") == ["<script>", "=1+1"]


@pytest.mark.parametrize("name", ["a.export", "a.xml.gz", "a.mrg", "a.discbracket"])
def test_hits_as_a_treebank(garden, tmp_path, name):
    garden.query("cat(1)=CS").write(tmp_path / name)
    assert xmlcorpus.import_treebank(tmp_path / name, tmp_path / "db").tokens == 6
    with xmlcorpus.open_treebank(tmp_path / "db") as again:
        assert again.query('token(1)="(" & cat(1)=$(').count() == 1


def test_the_commands(run, garden_file, tmp_path):
    def treebank(*arguments):
        return run("xmlcorpus", "treebank", *arguments, cwd=tmp_path)

    assert treebank("import", garden_file, "-o", "db").stderr == "12 tokens in 2 trees\n"
    assert treebank("query", "db", QUERY, "--count").stdout == "2\n"
    assert treebank("query", "db", QUERY, "--sql").stdout.endswith("ORDER BY tree;\n-- $1 = 'VP'\n")
    assert treebank("query", "db", QUERY, "--frequencies", "fct(2)").stdout == "fct(2)\tcount\nHD\t2\nOA\t1\n"
    assert treebank("export", "db").stdout.count("#BOS") == 2
    assert "12  garden" in treebank("info", "db").stdout
    doubted = treebank("query", "db", "cat(1)=vp", "--count")
    assert (doubted.returncode, doubted.stdout) == (0, "0\n") and "did you mean 'VP'" in doubted.stderr
    (tmp_path / "q.txt").write_bytes(b"\xef\xbb\xbf1>2 &\r\n cat(1)")
    failed = treebank("query", "db", "-f", "q.txt")
    assert failed.returncode == 1 and failed.stderr.startswith("error: q.txt:2:8: expected =")
    assert treebank("query", "db", QUERY, "-o", "db").returncode == 2
