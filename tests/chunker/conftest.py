import pytest

MANIFEST = """format = 1
longest_match = {longest}
most_rounds = {rounds}
[[level]]
name = "phrases"
repeat = true
rules = ["main.rules"]
[[category]]
name = "zone"
firm = true
trim = 'word = ","'
[[category]]
name = "x"
attributes = ["f", "h", "agr"]
[[category]]
name = "y"
attributes = ["f", "h"]
"""


@pytest.fixture
def toy(tmp_path):
    """Write a grammar with one repeated level, and return its folder."""

    def write(rules, longest=100, rounds=20):
        folder = tmp_path / "toy"
        (folder / "lists").mkdir(parents=True, exist_ok=True)
        (folder / "lists" / "pets.txt").write_text("# animals\nHund Katze  # more to come\n", encoding="utf-8")
        (folder / "grammar.toml").write_text(MANIFEST.format(longest=longest, rounds=rounds), encoding="utf-8")
        (folder / "main.rules").write_text(rules, encoding="utf-8")
        return folder

    return write
