from itertools import permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st

import xmlcorpus


def ids(treebank, query):
    return "".join(dict.fromkeys(match.id for match in treebank.query(query)))


@pytest.mark.parametrize(
    ("query", "trees"),
    [
        ("cat(1)=VP & cat(2)=VAFIN & 1!..2 & 2!..1", "1"),
        ("cat(1)=VP & !(cat(2)=NP & 1>>2)", "2"),
        ("!(cat(1)=NP)", "2"),
        ("cat(1)!=NP", "12"),
        ("cat(1)=S & cat(2)=S", "2"),
        ("cat(1)=S & !(cat(2)=S)", "1"),
        ("cat(1)=CS & !(1>2 & cat(2)=S & !(2>3 & fct(3)=HD))", "2"),
        ("cat(1)=S & !(1>2 & cat(2)=NE) & !(1>2 & cat(2)=PPER)", "2"),
        ("cat(1)=VP & token(1)!=ernten", "12"),
        ("cat(1)=VP & token(1)=/.*/", ""),
        ("fct(1)=--", ""),
        ("cat(1)=$. | cat(1)=$(", "12"),
        ("(cat(1)=$()", "2"),
        ('token(1)="("', "2"),
        ("token(1)=A\u0308pfel", "1"),
        (r"token(1)=/\w{5}/ & cat(1)=NN", "1"),
        ("token(1)=/[[:upper:]]pfel/", "1"),
        ("token(1)=/äpfel/i", "1"),
        ("token(1)=/pfel/", ""),
        ("word(1)=hat & pos(1)=VAFIN & lemma(1)=haben & morph(1)=3.Sg", "1"),
        ("morph(1)=morph(2) & cat(1)=ART", "1"),
        ("comment(1)='or Birnen'", "1"),
        ("cat(1)=NP & cat(2)=VAFIN & 1.2", "1"),
        ("cat(1)=VP & cat(2)=VAFIN & 1 . 2", ""),
        ("cat(1)=NE & cat(2)=VP & 1$2", "1"),
        ("cat(1)=S & cat(2)=$. & 1$2", ""),
        ("1 >OA 2", "1"),
        ("1>- 2", ""),
        ("1>~SB2 & token(2)=Sie & 1>3 & cat(3)=VMFIN", "2"),
        ("1>~OA 2", ""),
        ("cat(01) = NP &\n fct( 1 ) = OA", "1"),
        ('token(1)="\'; DROP TABLE nodes; --"', ""),
    ],
)
def test_language(garden, query, trees):
    assert ids(garden, query) == trees
    assert garden.query(query).count() == len(trees)


def test_the_order_of_conditions_leaves_the_statement_as_it_is(garden):
    parts = ["cat(1)=S", "1>>2", "(fct(2)=OA | cat(2)=NE)", "!(2>3)"]
    assert len({garden.query(" & ".join(order)).sql() for order in permutations(parts)}) == 1


def test_values_are_parameters(garden):
    text, parameters = garden.query("token(1)=Äpfel & cat(2)=/N./ & 2>NK 1").sql()
    assert set(parameters) == {"Äpfel", "N.", "NK"}
    assert not any(value in text for value in parameters)


@pytest.mark.parametrize(
    ("query", "column", "message"),
    [
        ("", 1, "the query ends"),
        ("cat(1)=NP &", 12, "the query ends"),
        ("cat(1)=NP cat(2)=S", 11, "expected & or |"),
        ("cat(x)=NP", 5, "a variable"),
        ("cat(1) NP", 8, "expected ="),
        ("cat(1)==NP", 8, "expected a value"),
        ("(cat(1)=NP | 1>2", 1, "not closed"),
        ("1>2)", 4, "closes no bracket"),
        ("1<2", 2, "expected one of"),
        ("!cat(1)=NP", 2, "cat\\(1\\)!=NP"),
        ('token(1)="für', 10, "not closed"),
        ("token(1)=/a(/", 10, "bad regular expression"),
        (r"token(1)=/\bÖl/", 10, "umlaut"),
        ("token(1)=/a/x", 13, "no flag"),
        ("1>2 & lema(1)=x", 7, "did you mean 'lemma'"),
        ("(" * 99 + "1>2", 31, "nested"),
    ],
)
def test_errors_point_at_their_column(garden, query, column, message):
    with pytest.raises(xmlcorpus.QueryError, match=message) as caught:
        garden.query(query)
    assert (caught.value.line, caught.value.column) == (1, column)


@pytest.mark.parametrize(
    ("query", "warning"),
    [
        ("cat(1)=np", "unknown category 'np'; did you mean 'NP'?"),
        ("!(cat(1)=VQ)", "unknown category 'VQ'; did you mean 'VP'?"),
        ("fct(1)!=SUB", "unknown function 'SUB'; did you mean 'SB'?"),
        ("1>AO 2", "unknown function 'AO'"),
        ('cat(1)="V.*"', "a regular expression is written /V.*/"),
        ("token(1)=Äpfl", "did you mean 'Äpfel'?"),
        ("token(1)=/pfel/", "the whole value"),
        ("cat(1)=S & (1>2 | cat(1)=NP)", "variable 2 is missing on one side of |"),
        ("1>~SP 2", "unknown label of a secondary edge 'SP'"),
    ],
)
def test_warnings(garden, query, warning):
    [line] = garden.query(query).warnings()
    assert warning in line


def test_a_sound_query_gets_no_warning(garden):
    assert garden.query("cat(1)=NP & token(1)=hat & 1>~SB 2 & lemma(2)=--").warnings() == []


def test_longer_labels_are_pointed_out(tmp_path):
    (tmp_path / "a.mrg").write_text("(S (NX=PER (A b)) (NX-LOC-CLR (A b)) (PP-LOC (A b)))")
    xmlcorpus.import_treebank(tmp_path / "a.mrg", tmp_path / "db")
    with xmlcorpus.open_treebank(tmp_path / "db") as treebank:
        assert treebank.query("cat(1)=NX & fct(2)=LOC").warnings() == [
            "NX leaves out NX=PER; /NX(=.*)?/ takes in all",
            "LOC leaves out LOC-CLR; /(.*-)?LOC(-.*)?/ takes in all",
        ]


def test_many_variables_need_not_be_tried_in_every_combination(tmp_path):
    (tmp_path / "a.mrg").write_text("".join(f"(S {'(A b) ' * words})\n" for words in (10, 11, 12, 40)))
    xmlcorpus.import_treebank(tmp_path / "a.mrg", tmp_path / "db")
    children = " & ".join(f"1>{n}" for n in range(2, 13))
    counts = {children: 3, f"cat(1)=S & !({children})": 1, " | ".join(f"cat({n})=S" for n in range(1, 14)): 2}
    with xmlcorpus.open_treebank(tmp_path / "db") as treebank:
        assert {query: treebank.query(query).count() for query in counts} == counts


PIECES = [
    "cat(1)",
    "token(2)",
    "=",
    "!",
    "NP",
    "/",
    '"',
    "\\",
    "(",
    ")",
    "&",
    "|",
    "1",
    "2",
    ">",
    "~",
    ".",
    "$",
    " ",
    "\0",
]


@given(st.lists(st.sampled_from([*PIECES, " contains ", "1>2", "cat(1)=S", "\ud800", "²"]), max_size=9).map("".join))
def test_any_text_gives_a_count_or_our_error(garden, text):
    try:
        assert 0 <= garden.query(text).count() <= 2
    except xmlcorpus.QueryError as error:
        assert 1 <= error.column <= len(text) + 1


def test_the_papers_queries(shared, tmp_path):
    xmlcorpus.import_treebank(shared / "data/treebanks/kallmeyer-figures.export", tmp_path / "db")
    four = "cat(1)=PX & fct(1)=OA-MOD & cat(2)=VF & 2>>1 & cat(3)=MF & cat(4)=NX & fct(4)=OA & 3>>4"
    six = "cat(1)=PWS & cat(2)=SIMPX & 2>>1 & cat(3)=SIMPX & cat(4)=VVFIN & 2!>>3 & 3!>>2 & 2!..3 & 3!..2 & 1..4 & 3>>4"
    with xmlcorpus.open_treebank(tmp_path / "db") as treebank:
        assert [ids(treebank, query) for query in (four, six, "token(1)=über")] == ["1", "2", "1"]


def test_the_counts_on_newspaper_trees(shared, tmp_path):
    xmlcorpus.import_treebank(shared / "data/treebanks/pcc", tmp_path / "db")
    cases = [line.split("\t") for line in (shared / "data/cases/tree-queries.tsv").read_text("utf-8").splitlines()[1:]]
    with xmlcorpus.open_treebank(tmp_path / "db") as treebank:
        assert [treebank.query(query).count() for _, query in cases] == [int(count) for count, _ in cases]
        assert len({match.id for match in treebank.query("cat(1)=S")}) == treebank.query("cat(1)=S").count() > 1000


def test_our_own_xml_counts_as_xpath_does(built, tmp_path):
    xmlcorpus.import_treebank(built / "corpus.xml", tmp_path / "db")
    pairs = {
        "cat(1)=np & cat(2)=pp & 2>>1": "//pp//np",
        "cat(1)=np & agr(1) matches /Gen:.*/": "//np[yac:matches(@agr, 'Gen:.*')]",
        "cat(1)=cl & f(1) contains rel": "//cl[yac:contains(@f, 'rel')]",
        "cat(1)=np & f(1) not contains pron & !(cat(2)=ap & 1>2)": "//np[not(yac:contains(@f, 'pron'))][not(ap)]",
        "cat(1)=pp & 1>HD 2 & token(2)=mit": "//pp[t[a[1] = 'mit']]",
    }
    with xmlcorpus.open_treebank(tmp_path / "db") as treebank:
        for query, path in pairs.items():
            [(_, count)] = treebank.query(query).frequencies("cat(1)")
            assert count == len(list(xmlcorpus.select(path, built / "corpus.xml"))), query
        assert treebank.query("f(1)=rel").warnings() == ["f is a set; write f(1) contains rel"]
