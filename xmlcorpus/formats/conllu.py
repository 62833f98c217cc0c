"""CoNLL-U and CoNLL-U Plus. A token is what the text has: `zum`, not the syntactic words `zu` and `dem`."""

import re
from collections.abc import Iterator

from xmlcorpus.formats import columns
from xmlcorpus.formats.reader import Blocks, Context, clean, quoted
from xmlcorpus.formats.structure import MAX_SENTENCE, Builder
from xmlcorpus.model.document import Event
from xmlcorpus.model.errors import DataError

ID = re.compile(r"([0-9]{1,9})(?:([-.])([0-9]{1,9}))?")
DECLARED = re.compile(r"# *global\.columns *=(.*)")

_FIELDS = ("ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC")
_NAMES = {"HEAD": "dephead"}
_COMMENT = re.compile(r"#\s*(?:(newdoc|newpar)\b\s*)?(?:([^\s=]+(?: id)?)\s*=\s*(.*))?")


def _cells(line: str) -> list[str]:
    return [cell.strip(" ") for cell in line.rstrip(" \t").split("\t")] if "\t" in line else line.split()


class ConlluReader:
    def __init__(self, head: str, context: Context) -> None:
        self._context = context
        declared = DECLARED.match(head.lstrip())
        fields = declared[1].split() if declared else _FIELDS
        names = columns.from_headings([_NAMES.get(field, field.lower()) for field in fields])
        if names[:1] != ["id"] or "word" not in names:
            raise DataError("global.columns must start with ID and include FORM", context.name, 1)
        rows = [row for line in head.split("\n") if len(row := _cells(line)) == len(names) and row[0].isdecimal()]
        table = [[row[at] for row in rows] for at in range(len(names))]
        # CoNLL-X has the same ten fields, and may have STTS in the first tag field alone.
        if [name for at, name in enumerate(names) if name in ("upos", "pos") and columns.is_stts(table[at])] == [
            "upos"
        ]:
            names = [{"upos": "pos", "pos": "xpos"}.get(name, name) for name in names]
        used = [name if name == "word" or set(table[at]) - {"_"} else "" for at, name in enumerate(names)]
        # The numbers in DEPS are those of syntactic words and empty nodes, which are no tokens.
        kept = [at for at, name in enumerate(used) if name not in ("", "id", "deps")]
        kept.sort(key=lambda at: names[at] != "word")
        self._names, self._kept = names, kept
        self._unused = [at for at in range(1, len(names)) if at not in kept]
        self.columns = columns.vetted([names[at] for at in kept], [table[at] for at in kept], context)

    def events(self, blocks: Blocks) -> Iterator[Event]:
        builder = Builder(self._context, self.columns)
        rows: list[list[str]] = []
        attributes: list[tuple[str, str]] = []
        opened: list[str] = []
        number = 0
        for first, block in blocks:
            for number, line in enumerate(clean(block, first, self._context).removesuffix("\n").split("\n"), first):
                row = self._row(line, number) if line.strip() and line.lstrip()[0] != "#" else None
                # A count that starts again ends a sentence even where the blank line is missing.
                if rows and (not row or (row[0].partition("-")[0] == "1" and not rows[-1][0].startswith(("1-", "0")))):
                    self._sentence(rows, attributes, number - 1, builder)
                    rows, attributes = [], []
                if row:
                    rows.append(row)
                    if len(rows) > MAX_SENTENCE:
                        raise DataError(f"the sentence has over {MAX_SENTENCE:,} tokens", self._context.name, number)
                elif line.strip():
                    self._comment(line.strip(), number, attributes, opened, builder)
            yield from builder.take()
        if rows:
            self._sentence(rows, attributes, number, builder)
        for name in reversed(opened):
            builder.close(name, number)
        yield from builder.finish(number)

    def _row(self, line: str, number: int) -> list[str]:
        row = _cells(line)
        if len(row) != len(self._names) or not ID.fullmatch(row[0]) or not row[self._kept[0]]:
            raise DataError(
                f"{quoted(line)} is no CoNLL-U line of {len(self._names)} fields with a number and a word; "
                "mend it, or give --format vrt and --columns",
                self._context.name,
                number,
            )
        return row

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
        elif comment[2] != "global.columns":
            attributes.append(("id" if comment[2] == "sent_id" else comment[2], comment[3]))

    def _sentence(self, rows: list[list[str]], attributes: list[tuple[str, str]], line: int, builder: Builder) -> None:
        if not "".join([row[0] for row in rows]).isdecimal():
            rows = self._surface(rows, line)
        if not rows:
            return
        table = list(zip(*rows, strict=True))
        for at in self._unused:
            if dropped := len(rows) - table[at].count("_"):
                self._context.note(f"values of the CoNLL-U field {self._names[at].upper()} dropped", line, "", dropped)
        words = list(table[self._kept[0]])
        builder.open("s", attributes, line)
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
