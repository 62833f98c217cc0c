import re
import socket
from concurrent.futures import ThreadPoolExecutor

import pytest
from lxml import etree, html

from tests.bracketed import EXCERPT, HOSTILE, NESTED, corpus, token, write
from xmlcorpus.model.errors import DataError, QueryError, UsageError
from xmlcorpus.model.resources import shipped
from xmlcorpus.pipeline.stylesheets import apply_stylesheet
from xmlcorpus.transform.expressions import Expression
from xmlcorpus.transform.xpath import select


def sheet(body, top="", version="3.0"):
    """`top` is on line 2, and `body` on line 4."""
    return (
        f'<xsl:stylesheet version="{version}" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"'
        ' xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:yac="urn:xmlcorpus:functions">\n'
        f'{top}<xsl:output method="text"/>\n<xsl:template match="/">\n{body}\n</xsl:template></xsl:stylesheet>'
    )


def transformed(tmp_path, stylesheet, text=None, **parameters):
    source = write(tmp_path, text or corpus(NESTED, "Ja"))
    apply_stylesheet(write(tmp_path, stylesheet, "mein Blatt ä.xsl"), source, tmp_path / "out", parameters=parameters)
    return (tmp_path / "out").read_text(encoding="utf-8")


@pytest.mark.parametrize("version", ["1.0", "2.0", "3.0"])
def test_a_users_sheet_sees_the_whole_document_and_its_parameters(tmp_path, version):
    own = sheet('<xsl:value-of select="concat($mark, count(//s))"/>', '<xsl:param name="mark"/>', version)
    assert transformed(tmp_path, own, corpus(*["a"] * 1200), mark="'ü\"<") == "'ü\"<1200"


def test_typed_parameters_and_includes_from_a_thread(tmp_path):
    write(tmp_path, sheet("", '<xsl:param name="n" as="xs:integer"/>'), "part.xsl")
    own = sheet('<xsl:value-of select="$n + 1"/>', '<xsl:import href="part.xsl"/>')
    with ThreadPoolExecutor() as pool:
        assert pool.submit(transformed, tmp_path, own, n="41").result() == "42"


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ('<xsl:value-of select="count(("/>', "XPST0003"),
        ('<xsl:value-of select="1 idiv count(//nothing)"/>', "division by zero"),
        ('<xsl:value-of select="nosuch(.)"/>', "nosuch"),
        ('<xsl:message terminate="yes">no verbs</xsl:message>', "no verbs"),
        ("<xsl:valueof/>", "valueof"),
        ("<a></b>", "broken XML"),
        ('<xsl:result-document href="other">x</xsl:result-document>', "result-document"),
    ],
)
def test_an_error_is_at_the_line_of_the_sheet(tmp_path, body, message):
    with pytest.raises(QueryError, match=message) as caught:
        transformed(tmp_path, sheet(body))
    assert (caught.value.path, caught.value.line) == (str(tmp_path / "mein Blatt ä.xsl"), 4)
    assert not (tmp_path / "out").exists()


def test_saxon_is_not_shown_an_entity(tmp_path):
    write(tmp_path, "secret", "secret.txt")
    with pytest.raises(DataError, match="entity"):
        transformed(tmp_path, sheet(""), '<!DOCTYPE s [<!ENTITY e SYSTEM "secret.txt">]><s>&e;</s>')


def test_a_sheet_reads_local_files_but_no_url(tmp_path):
    write(tmp_path, "<list>stolz</list>", "list.xml")
    assert transformed(tmp_path, sheet("""<xsl:value-of select="doc('list.xml')"/>""")) == "stolz"
    with socket.create_server(("127.0.0.1", 0)) as server:
        url = f"http://127.0.0.1:{server.getsockname()[1]}/list.xml"
        with pytest.raises(QueryError, match="prohibited"):
            transformed(tmp_path, sheet(f"""<xsl:value-of select="doc('{url}')"/>"""))
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


def test_wrong_calls(tmp_path):
    source = write(tmp_path, EXCERPT)
    with pytest.raises(UsageError, match="did you mean 'tiger'"):
        apply_stylesheet("tigre", source, tmp_path / "out")
    with pytest.raises(UsageError, match="overwritten"):
        apply_stylesheet("tiger", source, source)
    with pytest.raises(QueryError, match="is no XSLT"):
        apply_stylesheet(source, source, tmp_path / "out")
    with pytest.raises(UsageError, match="did you mean 'mark'"):
        transformed(tmp_path, sheet("", '<xsl:param name="mark"/>'), marc="x")


@pytest.mark.parametrize(("name", "parse", "part"), [("html", html.parse, "main"), ("tiger", etree.parse, "body")])
def test_saxon_makes_the_same_of_a_built_in_sheet(tmp_path, name, parse, part):
    source = write(tmp_path, corpus(NESTED, "Ja").replace("</text>", EXCERPT + "</text>"))
    results = []
    for stylesheet in (name, shipped("xslt") / f"{name}.xsl"):
        apply_stylesheet(stylesheet, source, tmp_path / "out")
        nodes = parse(str(tmp_path / "out")).find(f".//{part}").iter()
        results.append([(node.tag, dict(node.attrib), (node.text or "").strip()) for node in nodes])
    assert results[0] == results[1]


@pytest.mark.parametrize(
    ("name", "parameters"),
    [
        ("brackets", {"show": "heads,features,agreement,tags,lemmas"}),
        ("brackets", {"style": "penn", "categories": "np,cl"}),
        ("vrt", {}),
        ("conll", {"columns": "sentence,number,word,pos,lemma,agr,chunk,inner,np,pp,clause,field"}),
    ],
)
def test_saxon_writes_the_same_text(tmp_path, name, parameters):
    text = corpus(NESTED, "".join(map(token, [*HOSTILE, "(", "[x]", "a b"]))).replace("</text>", EXCERPT + "</text>")
    source = write(tmp_path, text.replace(' id="s2"', ""))
    apply_stylesheet(name, source, tmp_path / "ours", parameters=parameters)
    apply_stylesheet(shipped("xslt") / f"{name}.xsl", source, tmp_path / "saxon", parameters=parameters)
    assert (tmp_path / "saxon").read_bytes().strip() == (tmp_path / "ours").read_bytes().strip()


def test_a_sheet_that_asks_for_slices(tmp_path):
    body = """<xsl:value-of select="$yac:first, count(//s), //text/@id, $yac:is-last, ';'"/>"""
    own = sheet(body, '<xsl:import href="xmlcorpus:functions.xsl"/><yac:slices size="2"/>')
    assert transformed(tmp_path, own, corpus(*"abcde")) == "1 2 a false ;3 2 a false ;5 1 a true ;"
    with pytest.raises(QueryError, match="number of sentences") as caught:
        transformed(tmp_path, own.replace('size="2"', 'size="0"'))
    assert caught.value.line == 2


def test_slices_of_xml_have_one_declaration_and_a_late_error_leaves_nothing(tmp_path):
    own = sheet('<n><xsl:value-of select="6 idiv count(//t)"/></n>', '<yac:slices size="1"/>').replace(
        '"text"', '"xml"'
    )
    with pytest.raises(QueryError, match="division by zero") as caught:
        transformed(tmp_path, own, corpus("a", "[pb ]"))
    assert (caught.value.line, (tmp_path / "out").exists()) == (4, False)
    result = transformed(tmp_path, own, corpus("a", "a b"))
    assert (result.count("<?xml"), re.findall(r">(\d)<", result)) == (1, ["6", "3"])


def test_errors_and_parameters_of_an_included_module(tmp_path):
    write(tmp_path, sheet('<xsl:value-of select="nosuch()"/>', '<xsl:param name="mark"/>'), "part.xsl")
    own = sheet("<xsl:next-match/>", '<xsl:import href="part.xsl"/>')
    with pytest.raises(UsageError, match="did you mean 'mark'"):
        transformed(tmp_path, own, marc="x")
    with pytest.raises(QueryError, match="nosuch") as caught:
        transformed(tmp_path, own, mark="x")
    assert (caught.value.path, caught.value.line) == ("part.xsl", 4)
    with pytest.raises(QueryError, match=r"missing\.xsl") as caught:
        transformed(tmp_path, own.replace("part", "missing"))
    assert caught.value.line == 2


def test_a_built_in_sheet_can_be_overridden(tmp_path):
    own = sheet(
        "<xsl:next-match/>", '<xsl:import href="xmlcorpus:brackets.xsl"/><xsl:template match="t">x</xsl:template>'
    )
    assert transformed(tmp_path, own, corpus("[np:a a b ]")) == "s1\t[np x x]\n"


def test_the_functions_agree_in_xslt_and_in_both_xpath_engines(tmp_path):
    calls = [
        *(f"yac:{name}(@agr, 'Nom.*|Gen:M')" for name in ("contains", "matches")),
        *(f"yac:{name}(@agr)" for name in ("ambiguity", "cases")),
        "yac:unify(@agr, '|Akk:M:Sg|Gen:M:Sg|')",
        *(f"yac:{name}(.)" for name in ("words", "tags", "lemmas")),
        *(f"yac:words(yac:{name}(.))" for name in ("head", "before", "after")),
        "count(yac:parts(.))",
        *(f"count(yac:{name}(descendant-or-self::*[@h]))" for name in ("head", "before", "after")),
    ]
    joined = "concat(" + ", ';', ".join(calls) + ")"
    text = corpus(NESTED, "a ,/$, b [np:c c ] d und/KON e").replace("</text>", EXCERPT + "</text>")
    own = sheet(
        f'<xsl:value-of select="//*[@h]/{joined}" separator="&#10;"/>', '<xsl:import href="xmlcorpus:functions.xsl"/>'
    )
    lines = transformed(tmp_path, own, text).split("\n")
    assert lines[1].startswith("true;false;2;Nom|Akk;|Akk:M:Sg|;Das Dach des Hauses;ART NN ART NN;d Dach d Haus;")
    assert lines[1].endswith(";Dach;;tropft seit Montag;3;2;2;2")
    assert lines[6].endswith(";c;b;d;1;1;1;1")
    assert [hit.text for hit in select(f"//*[@h]/{joined}", tmp_path / "in.xml")] == lines
    from_libxml2 = Expression(joined)
    assert [from_libxml2(phrase) for phrase in etree.parse(tmp_path / "in.xml").iterfind(".//*[@h]")] == lines
