import shutil

import duckdb
import pytest

import xmlcorpus
from xmlcorpus.formats.trees.reading import read_trees
from xmlcorpus.treebank.search import tree_numbers
from xmlcorpus.treebank.store import Store

TIGER = """<corpus><body><subcorpus name="a"><s id="x"><graph><terminals><t id="1" word="Ja" pos="PTKANT" case="Nom"/>
</terminals></graph></s></subcorpus></body></corpus>"""


def sizes(path):
    with xmlcorpus.open_treebank(path) as treebank:
        return treebank.subcorpora


@pytest.mark.parametrize("name", ["alpino-v4.export", "kallmeyer-figures.export", "pcc", "tiger-secondary-edges.xml"])
def test_the_database_holds_all_that_was_read(shared, tmp_path, name):
    source = shared / "data/treebanks" / name
    xmlcorpus.import_treebank(source, tmp_path / "db")
    store, given = Store(tmp_path / "db"), list(read_trees(source, xmlcorpus.Report()))
    stored = [tree for tree, _ in store.trees(tree_numbers(store, []))]
    assert stored == given
    assert [tree.header for tree in stored] == [tree.header for tree in given]


def test_subcorpora_are_added_and_replaced(garden_file, tmp_path):
    database = tmp_path / "it's a [bank]?" / "Bäume.duckdb"
    (tmp_path / "b.xml").write_text(TIGER)
    xmlcorpus.import_treebank(garden_file, database)
    xmlcorpus.import_treebank(tmp_path / "b.xml", database)
    report = xmlcorpus.import_treebank(garden_file, database)
    assert list(report.warnings()) == ["subcorpora of the same name replaced (see --name): 1 (first: garden)"]
    assert sizes(database) == {"b/a": (1, 1), "garden": (2, 12)}
    with xmlcorpus.open_treebank(database) as treebank:
        queries = ("case(1)=Nom", "case(1)!=Nom", "comment(1)=/.*/", "1>~2")
        assert [treebank.query(query).count() for query in queries] == [1, 2, 1, 1]
        counts = [treebank.query("!(cat(1)=X)", subcorpora=names).count() for names in ("a", "b", ["b/a", "garden"])]
        assert counts == [1, 1, 3]
        assert treebank.query("1..2", subcorpora="b").count() == 0
        with pytest.raises(xmlcorpus.UsageError, match="did you mean 'garden'"):
            treebank.query("1>2", subcorpora="garten")
        xmlcorpus.import_treebank(garden_file, database, name="neu", fresh=True)
        assert sizes(database) == {"neu": (2, 12)}
        assert treebank.query("case(1)=Nom").count() == 1


def test_a_failed_import_changes_nothing(garden_file, garden_db, tmp_path):
    (tmp_path / "bad.mrg").write_text("(S (A b)")
    for database in (shutil.copy(garden_db, tmp_path / "old"), tmp_path / "new"):
        with pytest.raises(xmlcorpus.DataError, match=r"bad\.mrg:1"):
            xmlcorpus.import_treebank([garden_file, tmp_path / "bad.mrg"], database, name="more")
    assert (tmp_path / "old").read_bytes() == garden_db.read_bytes()
    assert sorted(path.name for path in tmp_path.iterdir()) == ["bad.mrg", "old"]


def test_two_imports_at_once_do_not_lose_one(garden_file, tmp_path):
    (tmp_path / "many.mrg").write_text("(S (A b))\n" * 100)

    def meanwhile(*_):
        xmlcorpus.import_treebank(garden_file, tmp_path / "db")

    with pytest.raises(xmlcorpus.DataError, match="another import"):
        xmlcorpus.import_treebank(tmp_path / "many.mrg", tmp_path / "db", progress=meanwhile)
    assert list(sizes(tmp_path / "db")) == ["garden"]


def test_other_files_are_not_overwritten(garden_file, tmp_path):
    duckdb.connect(tmp_path / "other").execute("CREATE TABLE mine (n INTEGER)").close()
    for path in (garden_file, tmp_path / "other"):
        with pytest.raises(xmlcorpus.DataError, match="is in the way"):
            xmlcorpus.import_treebank(garden_file, path, fresh=True)
        with pytest.raises(xmlcorpus.DataError, match="no treebank database"):
            xmlcorpus.open_treebank(path)


def test_a_later_format_and_damage_are_refused(garden_db, tmp_path):
    later = shutil.copy(garden_db, tmp_path / "later")
    duckdb.connect(later).execute("UPDATE meta SET value = '2' WHERE key = 'format_version'").close()
    with pytest.raises(xmlcorpus.DataError, match="format version 2"):
        xmlcorpus.open_treebank(later)
    (tmp_path / "cut").write_bytes(garden_db.read_bytes()[:20_000])
    with pytest.raises(xmlcorpus.DataError, match="import the treebank again"):
        xmlcorpus.open_treebank(tmp_path / "cut")


def test_a_tree_of_any_depth(tmp_path):
    (tmp_path / "deep.mrg").write_text("(S " * 3000 + "(A b)" + ")" * 3000)
    xmlcorpus.import_treebank(tmp_path / "deep.mrg", tmp_path / "db")
    with xmlcorpus.open_treebank(tmp_path / "db") as treebank:
        result = treebank.query("cat(1)=A & 2>>1")
        assert result.count_matches() == 3000
        for format in ("text", "html", "export", "tiger", "brackets"):
            assert result.write(tmp_path / format, format=format).sentences == 1
