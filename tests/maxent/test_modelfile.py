import hashlib
import io
import zlib

import pytest

from xmlcorpus.maxent.modelfile import read_model, write_model
from xmlcorpus.model.errors import DataError
from xmlcorpus.pipeline.learning import train_model


def test_the_same_input_gives_the_same_bytes(treebank, model, tmp_path):
    train_model(treebank, tmp_path / "again.model")
    write_model(read_model(model), copy := io.BytesIO())
    assert (tmp_path / "again.model").read_bytes() == model.read_bytes() == copy.getvalue()


def resealed(data, old, new):
    first, _, body = data.split(b"\n", 2)
    assert old in zlib.decompress(body)
    body = zlib.compress(zlib.decompress(body).replace(old, new, 1))
    return b"\n".join([first, hashlib.sha256(body).hexdigest().encode(), body])


DAMAGE = {
    "empty": (lambda data: b"", "is no model"),
    "text": (lambda data: b"Der Hund bellt.\n", "is no model"),
    "newer": (lambda data: data.replace(b"format 2", b"format 3", 1), "format 3, and .* formats up to 2"),
    "cut": (lambda data: data[:-1], "checksum"),
    "only the first line": (lambda data: data[:33], "checksum"),
    "one bit": (lambda data: data[:900] + bytes([data[900] ^ 1]) + data[901:], "checksum"),
    "index out of range": (lambda data: resealed(data, b'"rows": [[0, 1,', b'"rows": [[0, 99,'), "do not fit"),
    "no weight": (lambda data: resealed(data, b'"sharpness": 1.0', b'"sharpness": NaN'), "do not fit"),
    "missing part": (lambda data: resealed(data, b'"scheme"', b'"other"'), "do not fit"),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_damage_is_refused(model, tmp_path, damage):
    change, message = DAMAGE[damage]
    (tmp_path / "bad.model").write_bytes(change(model.read_bytes()))
    with pytest.raises(DataError, match=rf"bad\.model: .*{message}"):
        read_model(tmp_path / "bad.model")


def test_a_failed_run_keeps_the_old_model(tmp_path):
    (tmp_path / "old.model").write_bytes(b"old")
    (tmp_path / "broken.mrg").write_text("(S (NP (ART Der) (NN Hund))")
    with pytest.raises(DataError):
        train_model(tmp_path / "broken.mrg", tmp_path / "old.model")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["broken.mrg", "old.model"]
    assert (tmp_path / "old.model").read_bytes() == b"old"
