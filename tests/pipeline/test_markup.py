"""Elements of the input never pass for a part of the parse."""

from xmlcorpus import parse, select, validate


def test_an_element_with_f_and_h_is_no_phrase(tmp_path):
    source, output = tmp_path / "in.vrt", tmp_path / "out.xml"
    source.write_text('<s>\nEr\tPPER\n<w f="1" h="2">\nlacht\tVVFIN\n</w>\n</s>\n')
    assert any("attributes renamed" in line for line in parse(source, output, jobs=1).warnings())
    assert validate(output) == []
    assert [hit.text for hit in select("//w[@f_ = 1][@h = 2]", output)] == ["lacht"]
