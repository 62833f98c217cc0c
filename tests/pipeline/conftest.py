import time

import pytest

import xmlcorpus

MANIFEST = """format = 1
longest_match = 6
most_rounds = 5
learn = ["names.rules"]
[[level]]
name = "phrases"
rules = ["main.rules"]
[[category]]
name = "np"
attributes = ["f", "h", "agr"]
[[category]]
name = "pp"
attributes = ["f", "h", "agr"]
[[category]]
name = "ap"
attributes = ["f", "h", "agr"]
[[category]]
name = "advp"
attributes = ["f", "h"]
"""
NAMES = """learn addressed -> pers
    example  Frau/NN [Holm/NE]
    match    [word = "Frau"] n:[pos = "NE"]
    span     n .. n
"""
RULES = """rule known-name -> np
    example  Frau/NN Holm/NE und/KON [Holm/NE]
    match    n:[pos = "NE"]
    head     n
    recall

rule pet -> np
    example  [der/ART Hund/NN]
    match    [pos = "ART"] n:[word = $pets]
    head     n
"""


class SmallJob:
    """A grammar that loads at once, and two texts that make 12 slices, with names and warnings across their edges."""

    SLICE_TOKENS = 20

    def __init__(self, folder):
        self.input, self.grammar, self.lists = folder / "in.vrt", folder / "grammar", folder / "lists"
        (self.grammar / "lists").mkdir(parents=True)
        self.lists.mkdir()
        for name, text in {"grammar.toml": MANIFEST, "names.rules": NAMES, "main.rules": RULES}.items():
            (self.grammar / name).write_text(text)
        (self.grammar / "lists" / "pets.txt").write_text("Hund")
        (self.lists / "pets.txt").write_text("Kater")
        self.input.write_text(self._text("Holm", "Lund") + self._text("Lund", "Holm"))
        self.options = {"grammar": self.grammar, "lists": self.lists, "columns": ["word", "pos", "lemma"]}
        self.flags = ["--grammar", self.grammar, "--lists", self.lists, "--columns", "word,pos,lemma"]

    @staticmethod
    def _text(introduced, other):
        body = f"der/ART Kater/NN von/APPR {introduced}/NE und/KON {other}/NE hat/VAFIN {{}}/CARD Leben\a/NN ./$."
        sentences = [f"Frau/NN {introduced}/NE", *map(body.format, range(12))]
        rows = [[token.split("/") for token in sentence.split()] for sentence in sentences]
        lines = ["".join(f"{word}\t{tag}\t{word}\n" for word, tag in row) for row in rows]
        return "<text>\n" + "".join(f"<s>\n{line}</s>\n" for line in lines) + "</text>\n"


@pytest.fixture
def small_job(tmp_path, monkeypatch):
    monkeypatch.setattr("xmlcorpus.pipeline.parse.SLICE_TOKENS", SmallJob.SLICE_TOKENS)
    monkeypatch.setattr("xmlcorpus.model.slices._MOST_GROWTH", 1)
    return SmallJob(tmp_path / "job")


@pytest.fixture
def after_slice(monkeypatch):
    """`after_slice(n, action)` calls `action` once, when `n` more slices are written. It returns a list of them all."""
    from xmlcorpus.pipeline.checkpoints import _Checkpoints

    add = _Checkpoints.add

    def watch(number=0, action=None):
        written = []

        def watched(self, data, finished):
            add(self, data, finished)
            written.append(finished)
            if len(written) == number:
                action()

        monkeypatch.setattr(_Checkpoints, "add", watched)
        return written

    return watch


@pytest.fixture(scope="session")
def until():
    def wait(condition):
        deadline = time.monotonic() + 120
        while not (value := condition()):
            assert time.monotonic() < deadline, "waited in vain"
            time.sleep(0.02)
        return value

    return wait


@pytest.fixture(scope="session")
def contents():
    """The bytes of a file, or of all files in a folder."""

    def read(path):
        files = [path] if path.is_file() else [file for file in path.rglob("*") if file.is_file()]
        return {file.relative_to(path): file.read_bytes() for file in files}

    return read


@pytest.fixture(scope="session")
def small_model(tmp_path_factory):
    """A model that has learnt to see an article and its noun as a phrase of the given category."""
    folder = tmp_path_factory.mktemp("models")

    def train(category):
        trees, model = folder / f"{category}.mrg", folder / f"{category}.model"
        if not model.exists():
            tree = f"(S ({category}-SB (ART-NK der) (NN-NK Kater)) (VAFIN-HD hat) (NP-OA (CARD-NK 7) (NN-NK Leben)))\n"
            trees.write_text(tree * 4)
            xmlcorpus.train_model(trees, model)
        return model

    return train
