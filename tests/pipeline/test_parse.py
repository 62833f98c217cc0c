import gzip

import pytest
from lxml import etree

import xmlcorpus
from xmlcorpus.pipeline import parse as pipeline


@pytest.fixture
def parsed(tmp_path):
    def call(text, name="in.vrt", **options):
        (tmp_path / name).write_text(text, encoding="utf-8")
        report = xmlcorpus.parse(tmp_path / name, tmp_path / "out.xml", **options)
        return etree.parse(tmp_path / "out.xml").getroot(), report

    return call


def test_the_shape_of_figure_4(parsed):
    root, _ = parsed("Lisa trocknet ihre wegen des Regens nassen Füße ab.", "in.txt", clauses=False)

    def shape(element):
        if element.tag == "t":
            return element[0].text
        return [element.tag, element.get("h"), *map(shape, element)]

    assert root.get("attributes") == "word pos lemma agr/"
    rain = ["pp", "wegen:Regen", "wegen", ["np", "Regen", "des", "Regens"]]
    feet = ["np", "Fuß", "ihre", ["ap", "nass", rain, "nassen"], "Füße"]
    assert shape(root.find(".//s")) == [
        "s",
        None,
        ["np", "Lisa", "Lisa"],
        ["vc", "abtrocknen", "trocknet"],
        feet,
        "ab",
        ".",
    ]


def test_the_bytes_depend_neither_on_jobs_nor_on_slices(samples, tmp_path, monkeypatch):
    whole = xmlcorpus.parse(samples, tmp_path / "whole.xml", jobs=1)
    monkeypatch.setattr(pipeline, "SLICE_TOKENS", 900)
    sliced = xmlcorpus.parse(samples, tmp_path / "sliced.xml.gz", jobs=2)
    assert gzip.decompress((tmp_path / "sliced.xml.gz").read_bytes()) == (tmp_path / "whole.xml").read_bytes()
    assert (sliced.tokens, sliced.sentences, sliced.counts) == (whole.tokens, whole.sentences, whole.counts)
    assert whole.tokens == len(etree.parse(tmp_path / "whole.xml").findall(".//t"))


def test_a_name_passes_to_later_slices_of_its_text_only(parsed, monkeypatch):
    monkeypatch.setattr(pipeline, "SLICE_TOKENS", 1)
    full, other, bare = "<s>\nBraun\tNE\nAG\tNN\n</s>\n", "<s>\nJa\tPTKANT\n</s>\n", "<s>\nBraun\tADJD\n</s>\n"
    root, _ = parsed(f"<text>\n{full}{other}{bare}</text>\n<text>\n{bare}</text>\n", jobs=1)
    assert [s.xpath("string(.//np/@f)") for s in root.iter("s")] == ["|ne|org|", "", "|ne|org|", ""]


def test_structure_and_odd_tokens_are_kept(parsed):
    tokens = 'Der\tART\n<hi>\nalte\tADJA\n</hi>\n<pb n="2"/>\nHund\tNN\n&lt;b&gt;\tXY\n&amp;\tKON\n'
    root, report = parsed(f'<text id="a" by="&quot;x&quot;">\n<p>\n<s id="one">\n{tokens}</s>\n</p>\n</text>\n')
    assert root.find("text").get("by") == '"x"'
    assert [t[0].text for t in root.iterfind("text/p/s[@id='one']//t")] == ["Der", "alte", "Hund", "<b>", "&"]
    assert [child.tag for child in root.find(".//np")] == ["t", "hi", "pb", "t"]
    assert not report.counts


def test_an_element_that_crosses_a_phrase_is_split_and_reported(parsed):
    root, report = parsed('<s>\nSieh\tVVIMP\n<hi id="h">\nnur\tADV\nden\tART\n</hi>\nHund\tNN\n</s>\n', clauses=False)
    assert [(hi.get("id"), hi.findtext(".//a")) for hi in root.iter("hi")] == [("h", "nur"), (None, "den")]
    assert [count for note, count in report.counts.items() if "<hi> elements split" in note] == [1]


@pytest.mark.parametrize(
    ("column", "article", "noun"),
    [("morph", "Case=Nom|Number=Sing", "Case=Nom|Gender=Fem|Number=Sing"), ("agr", "|Nom:F:Sg|", "|Nom:F:Sg|")],
)
def test_given_morphology_narrows_only_on_request(parsed, column, article, noun):
    text, columns = f"<s>\ndie\tART\t{article}\nFrau\tNN\t{noun}\n</s>\n", ["word", "pos", column]
    assert parsed(text, columns=columns)[0].find(".//np").get("agr") == "|Akk:F:Sg|Nom:F:Sg|"
    assert parsed(text, columns=columns, trust_morphology=True)[0].find(".//np").get("agr") == "|Nom:F:Sg|"


def test_the_morphology_in_rftaggers_tags_narrows_only_on_request(parsed):
    text = "die\tART.Def.Nom.Sg.Fem\nFrau\tN.Reg.Nom.Sg.Fem\n"
    assert parsed(text)[0].find(".//np").get("agr") == "|Akk:F:Sg|Nom:F:Sg|"
    assert parsed(text, trust_morphology=True)[0].find(".//np").get("agr") == "|Nom:F:Sg|"


@pytest.mark.parametrize(
    "tags",
    ["ART PAV ADJA NN", "PIDAT PROAV ADJA NN", "ART.Def.Nom.Pl.* PROADV.Dem ADJA.Pos.Nom.Pl.* N.Reg.Nom.Pl.Neut"],
)
def test_variants_of_stts_are_parsed_alike_and_written_as_given(parsed, brackets, tags):
    lines = map("\t".join, zip(["alle", "dafür", "nötigen", "Mittel"], tags.split(), strict=True))
    root, _ = parsed("<s>\n" + "\n".join(lines) + "\n</s>\n")
    assert brackets(root, "np ap") == "[np alle [ap dafür nötigen] Mittel]"
    assert [t[1].text for t in root.iter("t")] == tags.split()


def test_another_tagset_is_named_and_retagged(parsed):
    root, report = parsed("<s>\nDer\tDET\nHund\tNOUN\nbellt\tVERB\n.\tPUNCT\n</s>\n")
    assert [t[1].text for t in root.iter("t")] == ["ART", "NN", "VVFIN", "$."]
    assert any("STTS" in note for note in report.counts)


def test_what_tag_writes_parses_to_the_same_phrases(samples, tmp_path, brackets):
    xmlcorpus.tag(samples / "nachrichten.txt", tmp_path / "tagged.vrt")
    trees = []
    for source in (samples / "nachrichten.txt", tmp_path / "tagged.vrt"):
        xmlcorpus.parse(source, tmp_path / "out.xml")
        root = etree.parse(tmp_path / "out.xml").getroot()
        trees.append((root.get("attributes"), [(s.get("id"), brackets(s)) for s in root.iter("s")]))
    assert trees[0] == trees[1]


def test_tag_reads_standard_input_and_shows_classes(run):
    result = run("xmlcorpus", "tag", "-", "--classes", stdin="Die Frist endet am 30.06.2021. Am 3. Juli zahlen wir.")
    rows = [line.split("\t") for line in result.stdout.splitlines() if not line.startswith("<")]
    assert result.stdout.count("</s>") == 2
    assert [(row[0], row[4]) for row in rows if row[0][0] == "3"] == [("30.06.2021", "date"), ("3.", "ordinal")]


def test_an_input_is_never_overwritten(tmp_path):
    (tmp_path / "a.txt").write_text("Es regnet.")
    with pytest.raises(xmlcorpus.UsageError, match="both input and output"):
        xmlcorpus.tag(tmp_path / "a.txt", tmp_path / "." / "a.txt")


@pytest.mark.parametrize(("job", "output"), [(xmlcorpus.parse, "out.xml"), (xmlcorpus.build, "out")])
def test_output_inside_an_input_folder_is_not_read_the_next_time(tmp_path, job, output):
    (tmp_path / "a.txt").write_text("Es regnet.")
    assert [job(tmp_path, tmp_path / output).tokens for _ in range(2)] == [3, 3]
