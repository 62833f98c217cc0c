"""What the two input formats share: how a token or tag becomes the bytes that are stored."""

import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from xmlcorpus.cwb.declarations import WHOLE_TAG, Declarations, found_structure
from xmlcorpus.cwb.files import MAX_VALUE_BYTES
from xmlcorpus.cwb.flatten import Values
from xmlcorpus.cwb.registry import CODECS
from xmlcorpus.cwb.writer import CorpusWriter
from xmlcorpus.model.corpus import Ints
from xmlcorpus.model.errors import DataError
from xmlcorpus.model.featureset import signed_order

UNDEFINED = "__UNDEF__"
ENTITIES = {"lt": "<", "gt": ">", "amp": "&", "quot": '"', "apos": "'"}


class Tag(NamedTuple):
    element: str
    opens: bool
    values: Values


Piece = list[bytes] | Tag | None
"""The columns of a token, a tag, or something to pass over."""


class Dialect(ABC):
    """Cuts one input into pieces and reads them. A piece means the same wherever it stands, so it is read once.

    `read` appends to `notes` what it drops or rewrites. The caller counts these for every occurrence of the piece,
    and adds the place to any error.
    """

    def __init__(self, writer: CorpusWriter, declarations: Declarations, depth: int | None, charset: str) -> None:
        self.notes: list[str] = []
        self._writer = writer
        self._declarations = declarations
        self._depth = depth
        self._charset = charset
        self._codec = CODECS[charset]
        self._sets = [name.endswith("/") for name in writer.header]

    @abstractmethod
    def cut(self, held: bytes, data: bytes, *, final: bool) -> Ints:
        """Where the pieces of `held + data` end. What follows the last one is held for the next call."""

    @abstractmethod
    def read(self, text: str) -> Piece:
        """The meaning of a piece."""

    @abstractmethod
    def _as_set(self, value: str) -> str:
        """What is stored for a value that should be a feature set and is none."""

    def _name_columns(self, header: Sequence[str]) -> None:
        """Take the names that the input gives, unless the user gave others."""
        if header[0] != "word":
            raise DataError(f"the first column is called '{header[0]}', but CWB needs it to be 'word'; rename it")
        if not self._writer.header:
            self._writer.set_columns(header)
            self._sets = [name.endswith("/") for name in header]
        elif list(header) != self._writer.header and not self._declarations.columns:
            before = " ".join(self._writer.header)
            raise DataError(f"the columns are '{' '.join(header)}', but were '{before}' before; encode these apart")

    def _token(self, values: list[str]) -> list[bytes]:
        if "" in values:
            values = list(map(self._filled, values, self._sets, self._writer.header))
        return list(map(self._stored, values, self._sets))

    def _filled(self, value: str, is_set: bool, column: str) -> str:
        if not value:
            value = "|" if is_set else UNDEFINED
            self.notes.append(
                f"tokens whose column '{column.removesuffix('/')}' is empty or missing, stored as {value}"
            )
        return value

    def _empty_element(self, name: str) -> None:
        self.notes.append(f"<{name}> elements without tokens, dropped")

    def _meet(self, name: str) -> None:
        if name not in self._writer.elements:
            self._writer.add_element(found_structure(name, self._depth))

    def _start_tag(self, name: str, pairs: Iterable[tuple[str, str]], whole: str) -> Tag:
        self._meet(name)
        structure = self._writer.elements[name].structure
        sets, values = structure.attributes, {}
        if WHOLE_TAG in sets:
            values[WHOLE_TAG] = self._stored(whole, sets[WHOLE_TAG])
        for key, value in pairs:
            if key not in sets and not structure.declared:
                sets[key] = False
                self._writer.check_width()
            if key in values:
                self.notes.append(f"<{name}> tags that give {key} twice, the first kept")
            elif key in sets:
                values[key] = self._stored(value, sets[key])
            elif WHOLE_TAG not in sets:
                self.notes.append(f"<{name}> attributes {key}, ignored (add +{key} to the declaration)")
        return Tag(name, True, values)

    def _stored(self, value: str, is_set: bool) -> bytes:
        if not value.isascii() and not unicodedata.is_normalized("NFC", value):
            self.notes.append("values normalised to NFC")
            value = unicodedata.normalize("NFC", value)
        if is_set and not value[:1] == value[-1:] == "|":
            value = self._as_set(value) if value else "|"
        try:
            data = value.encode(self._codec)
        except UnicodeEncodeError as error:
            character = value[error.start]
            raise DataError(f"'{character}' in '{value[:40]}' is not in {self._charset}; give -c utf8") from None
        if is_set:
            data = _sorted_set(data)
        return data if len(data) <= MAX_VALUE_BYTES else self._shortened(data, is_set)

    def _shortened(self, data: bytes, is_set: bool) -> bytes:
        self.notes.append(f"values of more than {MAX_VALUE_BYTES:,} bytes, cut to that limit of CWB")
        if is_set:
            return data[: data.rindex(b"|", 0, MAX_VALUE_BYTES) + 1]
        return data[: MAX_VALUE_BYTES - 1].decode(self._codec, "ignore").encode(self._codec) + b"$"


@lru_cache(maxsize=4096)
def _sorted_set(value: bytes) -> bytes:
    members = value.split(b"|")[1:-1]
    return b"|".join([b"", *sorted(members, key=signed_order), b""])
