"""Treebanks as tagged text."""

import pytest

from xmlcorpus.model.document import Open


def sentence(id, word):
    return f'<s id="{id}"><graph><terminals><t id="1" word="{word}" pos="NN" case="Nom"/></terminals></graph></s>'


def test_export_keeps_its_metadata(read):
    result = read(
        "%% Probe\n#FORMAT 4\n#BOT ORIGIN\n7 zeitung.txt\n#EOT ORIGIN\n#BOS 12 1 99 7 %% geprüft\n"
        "Bären\tBär\tNN\tNom.Pl\t--\t0\n!\t--\t$.\t--\t--\t0\n#EOS 12\n"
    )
    assert result.events[0] == Open("text", {"id": "in", "comment": "Probe"})
    assert result.sentences[0].attributes == {
        "id": "12",
        "editor": "1",
        "date": "99",
        "origin": "7",
        "origin_name": "zeitung.txt",
        "comment": "geprüft",
    }
    assert (result.column("lemma"), result.column("morph"), result.warnings) == (["Bär", ""], ["Nom.Pl", ""], "")


def test_traces_are_no_tokens(read):
    result = read("% Probe\n(S (NP-1 (NE Ida)) (-NONE- *T*-1) ($( -LRB-))\n")
    assert (result.columns, result.column("word")) == (["word", "pos", "lemma"], ["Ida", "("])
    assert result.warnings.startswith("empty elements such as traces dropped: 1")


@pytest.mark.parametrize("padding", [0, 40_000])
def test_an_external_part_is_read_once(read_paths, tmp_path, padding):
    (tmp_path / "a.xml").write_text(f'<subcorpus name="a">{sentence("a1", "Wal")}</subcorpus>')
    body = sentence("m1", "Aal") + "<!-- -->\n" * padding + '<subcorpus external="file:a.xml"/>'
    (tmp_path / "main.xml").write_text(f'<corpus id="k"><head><meta><name>Meer</name></meta></head>{body}</corpus>')
    assert sorted(read_paths([tmp_path]).column("word")) == ["Aal", "Wal"]
    result = read_paths([tmp_path / "main.xml"])
    assert (result.shape, result.column("case")) == ("<text>[Aal]</text><text>[Wal]</text>", ["Nom", "Nom"])
    assert result.events[3].attributes == {"id": "main", "name": "Meer", "subcorpus": "a", "corpus_id": "k"}
