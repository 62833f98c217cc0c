"""Vertical files: a token on each line, its columns between tabs, and tags on lines of their own."""

import re
import unicodedata
from collections import Counter
from collections.abc import Generator, Iterator, Sequence
from itertools import zip_longest

from xmlcorpus.formats import columns
from xmlcorpus.formats.reader import DAMAGED, Blocks, Context, Place, clean, is_untidy, quoted, tidied
from xmlcorpus.formats.structure import FINAL, MAX_TOKEN, SENTENCE_NAMES, Builder
from xmlcorpus.formats.taglines import parse_tag, unescape
from xmlcorpus.model.document import Event, Sentence
from xmlcorpus.model.errors import DataError
from xmlcorpus.model.report import Report
from xmlcorpus.model.stts import to_stts

MAX_COLUMNS = 200
TAGGER_COLUMNS = ("word", "pos", "lemma")
"""Those of TreeTagger and RFTagger, whose lemmas are optional."""

_SAMPLE = 1_000
_PIECE = 24_000  # The cells of so many characters fit into the cache of the processor.

_NEXT_SENTENCE = "</s>\n<s>"
# Lines that may be no token: blank ones, and those that start with < or #.
_SPECIAL = re.compile(rf"\n(?=[\s<#])[^\S\n]*+({_NEXT_SENTENCE}|(?:[<#][^\n]*+)?)(?=\n)")
_COMMENT = re.compile(r"<!--.*-->|<\?xml.*\?>|<!DOCTYPE [^\[]*>")
_BROKEN_TAG = re.compile(r"""</?[^\W\d][\w.:-]*+(?: +[\w.:-]++ *=|>[^\t]*+$)|</[^\W\d]\w*+$|<!--[^\t]*+$|<!DOCTYPE """)
_DECLARED = re.compile(r"""<!-- #vrt positional-attributes: (.*?)-->|<corpus\b[^>\n]*\battributes=["'](.*?)["']""")
_QUOTED = re.compile(r'(?<![^\t\n])"((?:[^"\t\n]|""|(?<=\\)"(?=[^\t\n]))*+)"(?![^\t\n])')
_NO_SEPARATORS = bytes(byte for byte in range(256) if byte not in b"\n\t ")
# TreeTagger's -prob: each tag has its lemma and probability in one cell, the best first.
_PROBABLE = re.compile(r"(?m)^([^\t\n]++\t[^\s]++)( [^\t\n]+?)? [01]\.[0-9]{6}(?:\t.*)?$")
_TAG_NAME = re.compile(r"</?([\w.:-]*)")
_SENTENCE_START = re.compile(rf"<(?:{'|'.join(sorted(SENTENCE_NAMES))})[ >]")
_BLANKS = re.compile(r"[ \t]+")
_LONE_HEADING = re.compile(r"(?i)(?:word|token)\n")
_ABOVE_SENTENCES = frozenset({"corpus", "text", "doc", "div", "p", "head", "title", "item", "l", "u", "posting"})


def token_lines(head: str) -> list[str]:
    """The lines of a sample that are neither blank nor markup."""
    return [line for line in head.split("\n") if (bare := line.strip()) and not (bare[0] in "<#" and _is_markup(bare))]


def _is_markup(line: str) -> bool:
    return bool(parse_tag(line)) or _is_comment(line)


def has_blanks_for_tabs(lines: list[str]) -> bool:
    """Only a column of STTS tags tells such a file from short lines of running text."""
    rows = [line.split() for line in lines[:_SAMPLE]]
    spaced = sum(len(row) > 1 and "\t" not in line.strip() for row, line in zip(rows, lines, strict=False))
    return spaced > len(rows) / 2 and any(map(columns.is_stts, _transposed([row[:4] for row in rows], "?")))


def has_probabilities(lines: list[str]) -> bool:
    return bool(lines) and all(map(_PROBABLE.match, lines[:20]))


def _is_quoted(lines: list[str]) -> bool:
    """Whether a spreadsheet or R has saved the file: all cells are quoted, or those that hold a quotation mark."""
    quoted_lines = sum(bool(_QUOTED.match(line)) for line in lines[:_SAMPLE])
    if quoted_lines > min(len(lines), _SAMPLE) / 2:
        return any("\t" in line for line in lines)
    return any(line.startswith(('""""\t', '"<')) and _QUOTED.match(line) for line in lines)


def _unquoted(text: str) -> str:
    return _QUOTED.sub(lambda cell: cell[1].replace('""', '"').replace('\\"', '"'), text)


def _in_pieces(blocks: Blocks) -> Iterator[tuple[int | None, str]]:
    """Only the first piece of a block comes with its line."""
    for line, block in blocks:
        start = 0
        while start < len(block):
            stop = block.find("\n", start + _PIECE) + 1 or len(block)
            yield None if start else line, block[start:stop]
            start = stop


def _decoded(text: str) -> str:
    return unicodedata.normalize("NFC", unescape(text)) if "&" in text else text


def _is_comment(line: str) -> bool:
    return bool(_COMMENT.fullmatch(line)) or (line.startswith("# ") and "\t" not in line and " = " in line)


def _transposed(rows: list[list[str]], filler: str = "") -> list[list[str]]:
    return [list(values) for values in zip_longest(*rows, fillvalue=filler)]


def _best_tags(text: str) -> str:
    return _PROBABLE.sub(lambda row: row[1] + (row[2] or "").replace(" ", "\t", 1), text)


class VrtReader:
    """`usual` are the names of the columns if neither the user nor the file gives any."""

    def __init__(self, head: str, context: Context, usual: Sequence[str] = ()) -> None:
        self._context, self._usual = context, usual
        lines = token_lines(head)
        self._probable = has_probabilities(lines)
        if self._probable:
            context.note("files with TreeTagger's probabilities, of which only the best tags are kept")
            head = _best_tags(head)
            lines = token_lines(head)
        several = len(context.columns or ()) > 1 and not any("\t" in line for line in lines)
        self._spaced = several or has_blanks_for_tabs(lines)
        self._quoted = _is_quoted(lines)
        if self._quoted:
            context.note("files with cells in quotation marks, as spreadsheets save them, read without the marks")
            head = _unquoted(head)
            lines = token_lines(head)
        rows = [self._cells(line) for line in lines[:_SAMPLE]]
        if late := next((at for at, row in enumerate(rows[:10]) if columns.is_header(row)), 0):
            message = f"the header row stands below other lines, such as {quoted(lines[0])}; take those out"
            raise DataError(message, context.name, head.split("\n").index(lines[late]) + 1)
        self._header = rows.pop(0) if rows and columns.is_header(rows[0]) else None
        if not (self._header or context.columns) and len(rows) > 1 and _LONE_HEADING.match(head):
            self._header = rows.pop(0)
            context.note("first lines taken for a header row (keep them with --columns word)", 1, lines[0])
        widest = max([*map(len, rows), *(line.rstrip().count("\t") + 1 for line in lines)], default=0)
        if widest > MAX_COLUMNS:
            raise DataError(f"has more than {MAX_COLUMNS} columns; give each token a line of its own", context.name, 1)
        widths = Counter(map(len, rows))
        self._usual_width = widths.most_common(1)[0][0] if rows else 1
        quiet = Place(context.name, Report())
        table = [tidied(map(unescape, values), None, quiet) for values in _transposed(rows)]
        names = self._names(head, table)
        names = columns.vetted(columns.widened(names, widest), table, context)
        self._width, self._word = len(names), names.index("word")
        self._pos = names.index("pos") if "pos" in names else -1
        self.columns = ["word", *(name for name in names if name != "word")]
        self._survey(head)

    def _names(self, head: str, table: list[list[str]]) -> list[str]:
        if given := self._context.columns:
            if (table and len(given) > len(table) + 1) or (
                table and [name.rstrip("/") for name in given].index("word") >= len(table)
            ):
                message = f"has {len(table)} column(s), but --columns names {len(given)}: {' '.join(given)}"
                raise DataError(message, self._context.name, 1)
            return list(given)
        declared = _DECLARED.search(head)
        headings = (declared[1] or declared[2] or "").split() if declared else []
        names = columns.from_headings([cell.lower() for cell in self._header] if self._header else headings)
        if "word" in names:
            return names
        return list(self._usual[: len(table)] or columns.guess_names(table)) if table else ["word"]

    def _survey(self, head: str) -> None:
        """Find out how sentences are marked, and which elements stand inside them."""
        groups = finals = tokens = 0
        blank = False
        opened: dict[str, int] = {}
        closed: set[str] = set()
        wide = set(_ABOVE_SENTENCES)
        for line in head.split("\n"):
            line = line.strip()
            if not line:
                blank = tokens > 0
            elif line[0] == "<" and (tag := parse_tag(line)):
                blank = False
                if not tag.closes:
                    opened[tag.name] = finals + groups
                elif tag.name in opened:
                    closed.add(tag.name)
                    if opened[tag.name] < finals + groups:
                        wide.add(tag.name)
            else:
                tokens += 1
                groups += blank
                blank = False
                if "." in line or "!" in line or "?" in line:
                    finals += any(FINAL.fullmatch(cell) for cell in line.split()[self._word : self._word + 1])
        self._has_s = not SENTENCE_NAMES.isdisjoint(opened)
        self._blank_lines = not (groups > 3 and groups >= tokens - 1)  # Else the file is double-spaced.
        # Blank lines that are much rarer than full stops mark paragraphs.
        self._punctuation = not self._blank_lines or not groups or groups + 1 <= finals * 0.4
        if groups and self._blank_lines and self._punctuation and not self._has_s:
            self._context.note("files with few blank lines, split at full stops too (mark sentences with <s>)")
        self._inline = set() if self._has_s else closed - wide
        self._flat = set(opened) - closed

    def events(self, blocks: Blocks) -> Iterator[Event]:
        builder = Builder(
            self._context, self.columns, punctuation=self._punctuation, inline=self._inline, flat=self._flat
        )
        header, line = self._header, 1
        for first_line, block in _in_pieces(blocks):
            line = first_line or line
            block = _best_tags(block) if self._probable else block
            block = clean(_unquoted(block) if self._quoted else block, line, self._context)
            # Runs of token lines alternate with special lines. Each line of a run has its line feed in front.
            parts = _SPECIAL.split("\n" + block.removesuffix("\n") + "\n")
            runs, specials = [*parts[:-1:2], parts[-1][:-1]], parts[1::2]
            counts = [run.count("\n") for run in runs]
            if header and any(runs):
                at = next(at for at, run in enumerate(runs) if run)
                first = runs[at][1:].partition("\n")[0]
                if self._cells(first) == header:
                    runs[at : at + 1], counts[at : at + 1] = ["", runs[at][len(first) + 1 :]], [0, counts[at] - 1]
                    specials.insert(at, "")
                header = None
            line = yield from self._block(runs, counts, specials, line, builder)
        yield from builder.finish(line - 1)

    def _block(
        self, runs: list[str], counts: list[int], specials: list[str], line: int, builder: Builder
    ) -> Generator[Event, None, int]:
        """Returns the number of the line after the block."""
        table = self._regular("".join(runs), sum(counts))
        named = list(zip((name.removesuffix("/") for name in self.columns), table or (), strict=False))
        stop, bare = 0, False
        for run, count, special in zip(runs, counts, [*specials, None], strict=True):
            start, stop = stop, stop + count
            if bare and count and special == _NEXT_SENTENCE:
                # The commonest case by far, which would leave the builder as it is.
                yield Sentence({name: values[start:stop] for name, values in named}, {}, [])
                line += count + 2
                continue
            if count and table:
                self._add([values[start:stop] for values in table], line, builder, checked=len(run) < 200 * count)
            elif count:
                self._tokens(run, line, builder)
            line += count
            if special == _NEXT_SENTENCE:
                builder.close("s", line)
                builder.open("s", (), line := line + 1)
            elif special == "</s>":
                builder.close("s", line)
            elif special is not None:
                self._special(special, line, builder)
            line += special is not None
            bare = bool(table) and builder.in_bare_sentence
            # Sentences that pile up until the end of the block keep the garbage collector busy.
            yield from builder.take()
        return line

    def _special(self, text: str, line: int, builder: Builder) -> None:
        bare = text.rstrip()
        if not bare:
            if self._blank_lines:
                builder.boundary(line)
        elif tag := parse_tag(bare):
            builder.tag(tag, line)
        elif _is_comment(bare):
            if not bare.startswith("<?xml") and not _DECLARED.match(bare):
                self._context.note("comments dropped", line, bare)
        elif _BROKEN_TAG.match(bare) and not (self._spaced and len(bare.split()) == self._usual_width > 1):
            self._broken(bare, line, builder)
        else:
            self._tokens("\n" + text, line, builder)

    def _broken(self, tag: str, line: int, builder: Builder) -> None:
        message = f"{quoted(tag)} is not one whole tag; give each tag a line, and write a token's < as &lt;"
        name = (_TAG_NAME.findall(tag) or [""])[0]
        between_sentences = self._has_s and not builder.in_sentence
        # To skip the tag of a text would give its sentences the metadata of another.
        fatal = name in _ABOVE_SENTENCES or not name or (between_sentences and name not in SENTENCE_NAMES)
        if self._has_s and not fatal and _SENTENCE_START.search(tag):
            # The sentence that starts here is skipped whole, and counted apart from one that is still open.
            if builder.in_sentence:
                builder.bad(message, line)
                builder.close("s", line)
            builder.open("s", (), line)
        builder.bad(message, line, fatal=fatal)

    def _regular(self, run: str, count: int) -> list[list[str]] | None:
        """The columns of `count` token lines, by one split, unless a line needs a closer look."""
        run, width = _decoded(run), self._width
        if len(run) > MAX_TOKEN or DAMAGED in run or is_untidy(run):
            return None
        if run.encode().translate(None, _NO_SEPARATORS) != (b"\n" + b"\t" * (width - 1)) * count:
            return None
        cells = run.replace("\n", "\t").split("\t")
        table = self._arranged([cells[at::width] for at in range(1, width + 1)], run)
        return table if all(table[0]) else None

    def _arranged(self, table: list[list[str]], run: str) -> list[list[str]]:
        table.insert(0, table.pop(self._word))
        if "_" in run or "<" in run:
            table[1:] = [columns.mark_missing(values, table[0]) for values in table[1:]]
        return table

    def _tokens(self, run: str, line: int, builder: Builder) -> None:
        table = self._regular(run, run.count("\n"))
        if table is None:
            run = _decoded(run)
            rows = [self._row(text, at) for at, text in enumerate(run[1:].split("\n"), line)]
            if is_untidy(run):
                rows = [tidied(row, at, self._context) for at, row in enumerate(rows, line)]
            table = self._arranged(_transposed(rows), run)
        if all(table[0]) and DAMAGED not in run and len(run) <= MAX_TOKEN:
            self._add(table, line, builder)
            return
        # One by one, so that a fault is told with its line.
        for at, token in enumerate(zip(*table, strict=True), line):
            if token[0]:
                self._add([[value] for value in token], at, builder)
            else:
                builder.bad("the line has no word; fill it in, or name the columns in their order with --columns", at)

    def _add(self, table: list[list[str]], line: int, builder: Builder, *, checked: bool = False) -> None:
        if self._has_s and not builder.in_sentence:
            self._context.note("tokens outside <s>, put into sentences of their own", line, table[0][0], len(table[0]))
        builder.tokens(table, line, checked=checked)

    def _cells(self, text: str) -> list[str]:
        text = text.rstrip(" \t")
        if self._spaced and "\t" not in text.lstrip():
            cells = _BLANKS.split(text.lstrip(" \t"))
            return text.split() if len(cells) == 1 else cells
        return [cell.strip(" ") for cell in text.split("\t")]

    def _row(self, text: str, line: int) -> list[str]:
        row = self._cells(text)
        if len(row) < self._usual_width == len(spaced := text.split()) and self._gains_a_tag(row, spaced):
            self._context.note("lines with blanks in place of tabs, split at the blanks", line, text)
            row = spaced
        if len(row) > self._width:
            what = "values beyond the last column dropped (name all columns with --columns)"
            self._context.note(what, line, text, len(row) - self._width)
        elif len(row) < min(self._usual_width, self._width):
            self._context.note("lines with too few columns, filled up with missing values", line, text)
        return row[: self._width] + [""] * (self._width - len(row))

    def _gains_a_tag(self, row: list[str], spaced: list[str]) -> bool:
        """Else a blank beside tabs belongs to its cell, as in `New York`."""
        at = self._pos
        return len(row) == 1 or (
            0 < at < len(spaced) and bool(to_stts(spaced[at])) and not any(map(to_stts, row[at : at + 1]))
        )
