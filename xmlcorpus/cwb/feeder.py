"""Feed an input to the writer, block by block.

Most tokens and tags of a corpus have been there before. So a compiled loop numbers the pieces of a block, Python reads
only those that are new, and the rest is arithmetic on arrays of these numbers.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from xmlcorpus.cwb.dialect import Dialect
from xmlcorpus.cwb.files import check_size
from xmlcorpus.cwb.flatten import Kinds, Tags
from xmlcorpus.cwb.strings import StringTable
from xmlcorpus.cwb.writer import CorpusWriter
from xmlcorpus.model.corpus import Ints
from xmlcorpus.model.errors import DataError

BLOCK_BYTES = 1 << 23
MAX_PIECE_BYTES = 1 << 24
# Past either limit, all pieces are forgotten and read anew when they come again.
REMEMBERED_PIECES = 600_000
REMEMBERED_BYTES = 1 << 26

# The role of a piece. That of a tag is twice the number of its element, plus one for a start tag.
_TOKEN, _NOTHING = -1, -2


@dataclass
class _Block:
    name: str
    first_line: int
    text: bytes
    starts: Ints
    pieces: Ints

    def line(self, n: int) -> int:
        """The line on which the n-th piece of the block has its first character that is no blank."""
        start = int(self.starts[n])
        piece = self.text[start : int(self.starts[n + 1]) if n + 1 < len(self.starts) else None]
        blanks = len(piece) - len(piece.lstrip()) if piece.strip() else 0
        return self.first_line + self.text.count(b"\n", 0, start + blanks)

    def place(self, chosen: Ints, n: int = 0) -> str:
        return f"{self.name}:{self.line(int(chosen[n]))}"


def feed(name: str, lines: Iterable[str], dialect: Dialect, writer: CorpusWriter) -> None:
    """Encode the input called `name`, which comes as stretches of whole lines."""
    known, held, line = _Known(dialect, writer), b"", 1
    try:
        for data, final in _blocks(lines):
            text = held + data
            if (nul := text.find(0)) >= 0:
                message = "there is a NUL character, which CWB cannot store; remove it"
                raise DataError(message, line=line + text.count(b"\n", 0, nul))
            ends = dialect.cut(held, data, final=final)
            done = int(ends[-1]) if len(ends) else 0
            if len(ends):
                starts = np.concatenate([[0], ends[:-1]])
                known.write(_Block(name, line, text, starts, known.texts.add_slices(text, starts, ends)))
            held, line = text[done:], line + text.count(b"\n", 0, done)
            if len(held) > MAX_PIECE_BYTES:
                raise DataError(f"a token, tag or text of more than {MAX_PIECE_BYTES:,} bytes starts here", line=line)
            if len(known.texts) > REMEMBERED_PIECES or len(known.texts.data) > REMEMBERED_BYTES:
                known = _Known(dialect, writer)
    except DataError as error:
        raise DataError(error.message, error.path or name, error.line, error.column) from None


def _blocks(lines: Iterable[str]) -> Iterator[tuple[bytes, bool]]:
    """UTF-8 in blocks large enough for array operations to pay, and whether a block is the last."""
    parts: list[bytes] = []
    size = 0
    for text in lines:
        if size >= BLOCK_BYTES:
            yield b"".join(parts), False
            parts, size = [], 0
        parts.append(text.encode())
        size += len(parts[-1])
    yield b"".join(parts), True


class _Known:
    """The distinct pieces so far and their meanings, by number."""

    def __init__(self, dialect: Dialect, writer: CorpusWriter) -> None:
        self.texts = StringTable()
        self._dialect = dialect
        self._writer = writer
        self._roles = np.empty(0, np.int16)
        self._ids: defaultdict[int, Ints] = defaultdict(lambda: np.empty(0, np.int32))
        self._kinds = np.empty(0, np.int32)
        self._tags: defaultdict[int, Kinds] = defaultdict(Kinds)
        self._notes: defaultdict[str, list[int]] = defaultdict(list)

    def write(self, block: _Block) -> None:
        writer = self._writer
        self._learn(block)
        self._count_notes(block)
        roles = self._roles[block.pieces]
        is_token = roles == _TOKEN
        tokens = block.pieces[is_token]
        check_size(writer.size + len(tokens), "tokens")
        if len(tokens):
            for n, column in enumerate(writer.columns):
                column.append(self._ids[n][tokens])
        positions = writer.size + np.cumsum(is_token)
        writer.size += len(tokens)
        tags = np.flatnonzero(roles >= 0)
        owners = roles[tags] >> 1
        for n, element in enumerate(writer.elements.values()):
            own = tags[owners == n]
            if len(own):
                opens = (roles[own] & 1).astype(bool)
                kinds = self._kinds[block.pieces[own]]
                element.add(Tags(opens, positions[own], kinds, self._tags[n], partial(block.place, own)))

    def _learn(self, block: _Block) -> None:
        first, notes = len(self._roles), self._dialect.notes
        roles, kinds, tokens = [], [], []
        elements: dict[str, int] = {}
        for number, text in enumerate(self.texts.strings(first), first):
            try:
                piece = self._dialect.read(text.decode())
            except DataError as error:
                raise DataError(error.message, line=block.line(int(np.argmax(block.pieces == number)))) from None
            while notes:
                self._notes[notes.pop()].append(number)
            if isinstance(piece, tuple):
                if piece.element not in elements:
                    elements = {name: n for n, name in enumerate(self._writer.elements)}
                roles.append(2 * elements[piece.element] + piece.opens)
                values = self._tags[elements[piece.element]].values
                kinds.append(len(values))
                values.append(piece.values)
                continue
            kinds.append(0)
            roles.append(_NOTHING if piece is None else _TOKEN)
            if piece is not None:
                tokens.append(piece)
        self._roles = np.concatenate([self._roles, np.array(roles, np.int16)])
        self._kinds = np.concatenate([self._kinds, np.array(kinds, np.int32)])
        numbers = np.flatnonzero(self._roles[first:] == _TOKEN) + first
        for n, column in enumerate(zip(*tokens, strict=True)):
            ids = np.zeros(len(self._roles), np.int32)
            ids[: len(self._ids[n])] = self._ids[n]
            ids[numbers] = self._writer.columns[n].lexicon.add(column)
            self._ids[n] = ids

    def _count_notes(self, block: _Block) -> None:
        if not self._notes:
            return
        report = self._writer.report
        frequencies = np.bincount(block.pieces, minlength=len(self._roles))
        for what, numbers in self._notes.items():
            example = "" if what in report.examples else block.place(np.flatnonzero(np.isin(block.pieces, numbers)))
            report.note(what, int(frequencies[numbers].sum()), example)
