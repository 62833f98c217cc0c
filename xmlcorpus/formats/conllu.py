"""CoNLL-U and CoNLL-U Plus. A token is what the text has: `zum`, not the syntactic words `zu` and `dem`."""

import re
from collections.abc import Iterator

from xmlcorpus.formats import columns
from xmlcorpus.formats.reader import DAMAGED, UNDECODABLE, Blocks, Context, clean, is_untidy, quoted, tidied
from xmlcorpus.formats.structure import MAX_ATTRIBUTES, MAX_SENTENCE, MAX_SENTENCE_TEXT, Builder
from xmlcorpus.model.document import Event
from xmlcorpus.model.errors import DataError

ID = re.compile(r"([0-9]{1,9})(?:([-.])([0-9]{1,9}))?")

_DECLARED = re.compile(r"#\s*global\.columns\s*=(.*)")
_FIELDS = ("ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC")
_NAMES = {"HEAD": "dephead", "PHEAD": "pdephead", "FEAT": "morph", "PFEAT": "pmorph"}
_COMMENT = re.compile(r"#\s*(?:(newdoc|newpar)\b\s*)?(?:([^\s=]+(?: id)?)\s*=\s*(.*))?")


def cells_of(line: str) -> list[str]:
    return (
        [cell.strip(" \xa0") or cell.strip(" ") for cell in line.rstrip(" \t").split("\t")]
        if "\t" in line
        else line.split()
    )


def declared_fields(head: str) -> list[str] | None:
    """The fields that `global.columns` or a header row names."""
    first = head.lstrip().partition("\n")[0]
    if declared := _DECLARED.match(first):
        return declared[1].split()
    fields = first.upper().split()
    return fields if fields == list(_FIELDS) else None


class ConlluReader:
    _KIND = "CoNLL-U"

    def __init__(self, head: str, context: Context) -> None:
        self._context = context
        fields = self._fields = self._fields_of(head)
        self._id = fields.index("ID") if "ID" in fields else None
        names = ["ID", *(field for at, field in enumerate(fields) if at != self._id)]
        names = columns.from_headings([_NAMES.get(field, field.lower()) for field in names])
        if "word" not in names:
            raise DataError("global.columns must include FORM", context.name, 1)
        rows = [row for line in head.split("\n") if (row := self._row(line, 1)) and row[0].isdecimal()]
        table = [[row[at] for row in rows] for at in range(len(names))]
        # CoNLL-X has the same ten fields, and may have STTS in the first tag field alone.
        if [name for at, name in enumerate(names) if name in ("upos", "pos") and columns.is_stts(table[at])] == [
            "upos"
        ]:
            names = [{"upos": "pos", "pos": "xpos"}.get(name, name) for name in names]
        used = [name if name == "word" or set(table[at]) - {"_"} else "" for at, name in enumerate(names)]
        # The numbers in DEPS are those of syntactic words and empty nodes, which are no tokens.
        kept = [at for at, name in enumerate(used) if name not in ("", "id", "deps", "apreds")]
        kept.sort(key=lambda at: names[at] != "word")
        self._names, self._kept = names, kept
        self._unused = [at for at in range(1, len(names)) if at not in kept]
        self.columns = columns.vetted([names[at] for at in kept], [table[at] for at in kept], context)

    def _fields_of(self, head: str) -> list[str]:
        return [field.upper() for field in declared_fields(head) or _FIELDS]

    def events(self, blocks: Blocks) -> Iterator[Event]:
        builder = Builder(self._context, self.columns)
        rows: list[list[str]] = []
        attributes: list[tuple[str, str]] = []
        opened: list[str] = []
        number = size = 0
        for first, block in blocks:
            block = clean(block, first, self._context)
            untidy = is_untidy(block)
            for number, line in enumerate(block.removesuffix("\n").split("\n"), first):
                is_token = self._is_token(line)
                row = self._row(line, len(rows) + 1) if is_token else None
                if is_token and (not row or self._id is None) and self._is_header(line):
                    continue
                # A count that starts again ends a sentence even where the blank line is missing.
                again = row and rows and row[0].partition("-")[0] == "1" and not rows[-1][0].startswith(("1-", "0"))
                if builder.in_sentence and (again or not is_token):
                    self._sentence(rows, number - 1, builder)
                    rows, size = [], 0
                if not is_token:
                    if line.strip():
                        self._comment(line.strip(), number, attributes, opened, builder)
                    continue
                if not builder.in_sentence:
                    builder.open("s", attributes or self._attributes(line), number)
                    attributes = []
                size += len(line)
                if problem := self._problem(line, row, len(rows), size):
                    builder.bad(problem, number)
                elif row:
                    rows.append(tidied(row, number, self._context) if untidy else row)
            yield from builder.take()
        if builder.in_sentence:
            self._sentence(rows, number, builder)
        for name in reversed(opened):
            builder.close(name, number)
        yield from builder.finish(number)

    def _is_token(self, line: str) -> bool:
        """Where the word comes first, `#` may be one."""
        bare = line.strip()
        if not bare.startswith("#"):
            return bool(bare)
        return self._id != 0 and len(cells_of(bare)) == len(self._fields) and ("\t" in bare or " " not in bare)

    def _row(self, line: str, position: int) -> list[str] | None:
        """The cells of a line with its number first, if it has all."""
        row = cells_of(line)
        if len(row) != len(self._fields) or (self._id != 0 and not self._is_token(line)):
            return None
        if self._id != 0:
            row.insert(0, str(position) if self._id is None else row.pop(self._id))
        return row if ID.fullmatch(row[0]) else None

    def _is_header(self, line: str) -> bool:
        """With one field, it cannot be told from the word `Form`."""
        return len(self._fields) > 1 and line.upper().split() == self._fields

    def _expected(self) -> str:
        return f"{len(self._fields)} fields"

    def _attributes(self, line: str) -> list[tuple[str, str]]:
        """Those that the first token gives a sentence without comments."""
        return []

    def _problem(self, line: str, row: list[str] | None, tokens: int, size: int) -> str:
        if self._context.skip_bad and DAMAGED in line:
            return UNDECODABLE
        if not row or not row[self._kept[0]]:
            return (
                f"{quoted(line)} is no {self._KIND} line of {self._expected()} with a number and a word; "
                "mend it, or give --format vrt and --columns"
            )
        if tokens >= MAX_SENTENCE or size > MAX_SENTENCE_TEXT:
            return (
                f"the sentence has more than {MAX_SENTENCE:,} tokens or {MAX_SENTENCE_TEXT:,} characters; break it up"
            )
        return ""

    def _comment(
        self, line: str, number: int, attributes: list[tuple[str, str]], opened: list[str], builder: Builder
    ) -> None:
        comment = _COMMENT.fullmatch(line)
        if not comment or not (comment[1] or comment[2]):
            self._context.note("comments dropped", number, line)
        elif comment[1]:
            name = "text" if comment[1] == "newdoc" else "p"
            while opened and (name == "text" or opened[-1] == "p"):
                builder.close(opened.pop(), number)
            builder.open(name, [(comment[2], comment[3])] if comment[2] else [], number)
            opened.append(name)
        elif comment[2] != "global.columns" and len(attributes) <= MAX_ATTRIBUTES:
            attributes.append(("id" if comment[2] == "sent_id" else comment[2], comment[3]))

    def _sentence(self, rows: list[list[str]], line: int, builder: Builder) -> None:
        if not "".join([row[0] for row in rows]).isdecimal():
            rows = self._surface(rows, line)
        if rows:
            table = list(zip(*rows, strict=True))
            for at in self._unused:
                if dropped := len(rows) - table[at].count("_"):
                    what = f"values of the {self._KIND} field {self._names[at].upper()} dropped"
                    self._context.note(what, line, "", dropped)
            words = list(table[self._kept[0]])
            builder.tokens([words, *(columns.mark_missing(list(table[at]), words) for at in self._kept[1:])], line)
        builder.close("s", line)

    def _surface(self, rows: list[list[str]], line: int) -> list[list[str]]:
        """One row for each token of the text, with the heads counted in tokens."""
        groups: list[list[list[str]]] = []
        places, covered = {"0": "0", "_": "_"}, 0
        for row in rows:
            if "." in row[0]:
                self._context.note("empty nodes of CoNLL-U dropped", line)
            elif "-" in row[0]:
                covered = int(row[0].partition("-")[2])
                groups.append([row])
            else:
                if groups and int(row[0]) <= covered:
                    groups[-1].append(row)
                else:
                    groups.append([row])
                places[row[0]] = str(len(groups))
        rows = [self._joined(group[0], group[1:], line) if len(group) > 1 else group[0] for group in groups]
        if "dephead" in self._names:
            at = self._names.index("dephead")
            for row in rows:
                row[at] = places.get(row[at], "_")
        return rows

    def _joined(self, token: list[str], parts: list[list[str]], line: int) -> list[str]:
        """A contraction has the annotation of its first part, or else of its last: the case of `dem`."""
        self._context.note("contractions kept as one token, not as their syntactic words", line, token[self._kept[0]])
        row = [next((value for value in values if value != "_"), "_") for values in zip(token, *parts, strict=True)]
        for at, name in enumerate(self._names):
            if name == "pos" and [part[at] for part in parts] == ["APPR", "ART"]:
                row[at] = "APPRART"
            elif name == "morph" and "Case=" in parts[-1][at] and "PronType=Art" in parts[-1][at]:
                row[at] = parts[-1][at]
        return row
