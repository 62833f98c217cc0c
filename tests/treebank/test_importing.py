import os
import shutil

import duckdb
import pytest

import xmlcorpus
from xmlcorpus.formats.trees.reading import read_trees
from xmlcorpus.treebank.scratch import scratch_folder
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


def test_only_a_plain_file_is_replaced(garden_file, tmp_path):
    os.mkfifo(tmp_path / "pipe")
    for path in (tmp_path / "pipe", tmp_path):
        with pytest.raises(xmlcorpus.DataError, match="a device or a pipe"):
            xmlcorpus.import_treebank(garden_file, path, fresh=True)
    assert (tmp_path / "pipe").is_fifo()


def test_a_private_database_stays_private(garden_file, garden_db, tmp_path):
    shutil.copy(garden_db, database := tmp_path / "db")
    database.chmod(0o600)
    xmlcorpus.import_treebank(garden_file, database)
    assert database.stat().st_mode & 0o777 == 0o600


def test_paths_that_are_not_utf_8(tmp_path):
    (folder := tmp_path / "b\udce4ume").mkdir()
    (folder / "\udce4.mrg").write_text("(S (A b))")
    xmlcorpus.import_treebank(folder, tmp_path / "db")
    assert sizes(tmp_path / "db") == {"b\ufffdume": (1, 1)}
    with pytest.raises(xmlcorpus.DataError, match="not UTF-8"):
        xmlcorpus.import_treebank(folder, folder / "db")


def test_the_folder_of_a_killed_import_goes_and_that_of_a_running_one_stays(garden_file, tmp_path):
    with scratch_folder(tmp_path) as running:
        shutil.copytree(running, running.with_name(running.name.replace(".partial", "-killed.partial")))
        xmlcorpus.import_treebank(garden_file, tmp_path / "db")
        assert set(tmp_path.iterdir()) == {running, tmp_path / "db"}


def test_a_name_selects_one_subcorpus(garden_file, tmp_path):
    for name in "bc":
        (tmp_path / f"{name}.xml").write_text(TIGER)
    xmlcorpus.import_treebank([tmp_path / "b.xml", tmp_path / "c.xml"], tmp_path / "db")
    with xmlcorpus.open_treebank(tmp_path / "db") as treebank, pytest.raises(xmlcorpus.UsageError, match="b/a, c/a"):
        treebank.query("1>2", subcorpora="a")
    xmlcorpus.import_treebank(garden_file, tmp_path / "db", name="a")
    with xmlcorpus.open_treebank(tmp_path / "db") as treebank:
        assert treebank.query("cat(1)!=X", subcorpora="a").count() == 2
        [warning] = treebank.query("cat(1)=NP", subcorpora="b").warnings()
        assert warning == "the cat 'NP' occurs only outside the chosen subcorpora"
        assert any("subcorpora joined" in line for line in treebank.export(tmp_path / "all.export").warnings())


def test_a_second_copy_is_pointed_out(garden_file, tmp_path):
    report = xmlcorpus.import_treebank([garden_file, shutil.copy(garden_file, tmp_path)], tmp_path / "db")
    assert [(what.split()[0], count) for what, count in report.counts.items()] == [("inputs", 1), ("trees", 2)]


def test_an_attribute_with_one_of_our_names(tmp_path):
    (tmp_path / "a.xml").write_text(TIGER.replace('case="Nom"', 'cat="Part"'))
    xmlcorpus.import_treebank(tmp_path / "a.xml", tmp_path / "db")
    with xmlcorpus.open_treebank(tmp_path / "db") as treebank:
        assert treebank.attributes[-1] == "cat_"
        assert treebank.query("cat(1)=PTKANT & cat_(1)=Part").count() == 1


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
