from hypothesis import given
from hypothesis import strategies as st

import xmlcorpus
from xmlcorpus.model.stts import TAGS

ALL = "x y zone"
CENTRE = """
rule seed -> x
    match n:"c"
    head n
rule around -> x
    match a:"a" <x> []+ </x> "b"
    head a
"""


def test_a_level_repeats_until_nothing_grows(analyse, brackets, toy):
    [sentence] = analyse("a a a a c b b b", grammar=toy(CENTRE))
    assert brackets(sentence, ALL) == "a [x a [x a [x a [x c] b] b] b]"


def test_only_the_largest_version_of_a_head_is_written(analyse, brackets, toy):
    rules = CENTRE.replace('a:"a" <x> []+ </x>', '"a" <x> a:[] []* </x>').replace("head a", "head a.x\n    feature big")
    [sentence] = analyse("a a c b b", grammar=toy(rules), trace=True)
    assert brackets(sentence, ALL) == "[x a a c b b]"
    assert dict(sentence[0].attrib) | {"agr": ""} == {
        "f": "|big|",
        "h": "c",
        "agr": "",
        "rule": "seed around around",
        "head": "3",
    }


def test_embedded_phrases_are_not_visible(analyse, toy):
    rules = CENTRE + "mark seen -> x\n    match <x> n:[] []* </x>\n    head n.x\n    feature seen\n"
    [sentence] = analyse("a c b", grammar=toy(rules))
    assert [phrase.get("f") for phrase in sentence.iter("x")] == ["|seen|", "|"]


def test_a_new_phrase_ends_one_that_it_crosses_and_the_rules_do_not_fight(analyse, brackets, toy):
    rules = 'rule first -> x\n    match n:"a" "b"\n    head n\nrule second -> y\n    match "b" n:"c"\n    head n\n'
    assert brackets(analyse("a b c", grammar=toy(rules))[0], ALL) == "a [y b c]"


def test_nothing_crosses_a_firm_phrase(analyse, brackets, toy):
    rules = """
rule zones -> zone
    match o:"[" []* n:"b" []+ e:"]" %l
    span after o .. before e
    head n
rule pair -> x
    match n:"a" "b|]"
    head n
""".replace('"["', '"\\["')
    assert brackets(analyse("[ , a b a ]", grammar=toy(rules))[0], ALL) == "[ , [zone [x a b] a] ]"


def test_the_choice_among_overlapping_matches(analyse, brackets, toy):
    rule = "rule run -> x\n    match n:[!x] [!x]{1,2}\n    head n\n"
    choices = {"": "[x a b c] d", "    prefer right": "a [x b c d]", "    prefer shortest": "[x a b] [x c d]"}
    for statement, expected in choices.items():
        folder = toy(rule + statement)
        folder = folder.rename(folder.with_name(f"grammar{len(statement)}"))
        assert brackets(analyse("a b c d", grammar=folder)[0], ALL) == expected


def test_no_phrase_leaves_its_sentence(analyse, brackets, toy):
    rules = 'rule pair -> x\n    match n:"a" e:[::]\n    span n .. e\n    head n\n'
    assert [brackets(s, ALL) for s in analyse("a b a", "b a", grammar=toy(rules))] == ["[x a b] a", "b a"]


def test_limits_are_reported(toy, tmp_path):
    (tmp_path / "in.vrt").write_text("<s>\n" + "\n".join("aaaacbbbb") + "\n</s>\n")
    for limit, word in (({"rounds": 2}, "most_rounds"), ({"longest": 5}, "longest_match")):
        report = xmlcorpus.parse(tmp_path / "in.vrt", tmp_path / "out.xml", grammar=toy(CENTRE, **limit))
        assert [count for note, count in report.counts.items() if word in note] == [1]
    assert not xmlcorpus.parse(tmp_path / "in.vrt", tmp_path / "out.xml", grammar=toy(CENTRE)).counts


WORDS = {
    "ART": "der die des",
    "NN": "Haus Frau Meter",
    "ADJA": "alte alten",
    "APPR": "mit bis",
    "KON": "und",
    "$,": ",",
}
WORDS |= {"$(": '" ( )', "CARD": "3 1999", "VAFIN": "hat ist", "VVFIN": "sagt", "NE": "Anna Bremens", "$.": ". :"}
TOKENS = [f"{word}/{tag}" for tag in sorted(TAGS) for word in WORDS.get(tag, "wort").split()]


@given(st.lists(st.lists(st.sampled_from(TOKENS), min_size=1, max_size=25), min_size=1, max_size=12))
def test_any_tags_give_a_tree_with_each_token_once(analyse, sentences):
    parsed = analyse(*map(" ".join, sentences))
    assert [[f"{t[0].text}/{t[1].text}" for t in s.iter("t")] for s in parsed] == sentences
    for phrase in (phrase for s in parsed for phrase in s.iterfind(".//*[@h]")):
        assert 1 <= int(phrase.get("head")) <= len(phrase.findall(".//t"))
        assert phrase.get("agr") != "|"


def test_a_rule_with_too_many_matches_takes_the_sentences_in_parts(samples, tmp_path, monkeypatch):
    xmlcorpus.parse(samples / "brief.txt", tmp_path / "whole.xml")
    monkeypatch.setattr("xmlcorpus.chunker.application.MOST_MATCHES", 3)
    xmlcorpus.parse(samples / "brief.txt", tmp_path / "parts.xml")
    assert (tmp_path / "parts.xml").read_bytes() == (tmp_path / "whole.xml").read_bytes()
