"""Plain text, with a paragraph on each line or hard-wrapped. A file that starts with a tag may have lines of tags."""

import re
from collections.abc import Iterator
from itertools import pairwise

from xmlcorpus.formats.reader import INVISIBLE, INVISIBLE_DROPPED, Blocks, Context, clean, visible
from xmlcorpus.formats.structure import Builder
from xmlcorpus.formats.taglines import parse_tag, unescape
from xmlcorpus.model.document import Event

AFTER_TRUNCATION = re.compile(r"(?:und|oder|bzw|sowie|bis|als|wie|noch|aber|sondern|statt|beziehungsweise)\b|u\.")
DIVIDED = "words divided at the end of a line, joined without the hyphen"

_LONG_PARAGRAPH = 100_000
_WIDEST_WRAP = 140
_ENDS_SENTENCE = re.compile(r"""[.!?…:][)\]"'“”‘’«»‹›]*$""")
# One at the end of a line divides a word, and stays until the lines are joined.
_INNER_INVISIBLE = re.compile(rf"[{INVISIBLE}](?![^\S\n]*+(?:\n|\Z))")
_PAGE_BREAK = re.compile("[\x0b\x0c\x1c-\x1e\x85\u2028\u2029]")
_ITEM = re.compile(r"(?:[•▪◦*]|[a-z]\)|\(?\d{1,2}\))\s")
_RUNS_ON = re.compile(
    r"(?:[,;–(-]|\b(?:d(?:er|ie|as|es|em|en)|ein(?:e[mnrs]?)?|und|oder|i[mn]|vo[mn]|zu[mr]|für|mit|dass))$"
)


def starts_with_tag(head: str) -> bool:
    first = head.lstrip().partition("\n")[0].rstrip()
    return first.startswith("<?xml") or bool((tag := parse_tag(first)) and (tag.attributes or f"</{tag.name}>" in head))


def _wrap_width(head: str) -> int | None:
    """The width at which the text is hard-wrapped: its longer lines are of one length and end in mid-sentence."""
    lines = [line.strip() for line in head.split("\n")]
    lengths = sorted(len(line) for line in lines if line)
    width = lengths[len(lengths) * 49 // 50] if lengths else 0
    full = [line for line, after in pairwise(lines) if after and len(line) > 0.7 * width]
    broken = sum(not _ENDS_SENTENCE.search(line[-8:]) for line in full)
    return width if 25 <= width <= _WIDEST_WRAP and broken > len(full) / 2 else None


class TextReader:
    def __init__(self, head: str, context: Context, *, tags: bool = True) -> None:
        self._context = context
        head = _INNER_INVISIBLE.sub("", head)
        # Headlines or chat messages, one to a line, also end in mid-sentence by their looks; but all of them do.
        self._prose = any(_ENDS_SENTENCE.search(line.rstrip()[-8:]) for line in head.split("\n"))
        self._width = _wrap_width(head)
        self._marked_up = tags and starts_with_tag(head)
        self.columns = ["word", "class"]

    def events(self, blocks: Blocks) -> Iterator[Event]:
        builder = Builder(self._context, self.columns)
        pieces: list[str] = []
        last, size, number, given_paragraphs = "", 0, 0, 0
        for first, block in blocks:
            block = clean(self._without_invisible(_PAGE_BREAK.sub(" ", block), first), first, self._context)
            for number, line in enumerate(block.removesuffix("\n").split("\n"), first):
                line = line.strip()
                tag = parse_tag(line) if self._marked_up and line.startswith("<") else None
                if self._marked_up:
                    line = "" if tag or line.startswith("<?xml") else unescape(line)
                if pieces and not (line and self._continues(last, line, size)):
                    self._paragraph("".join(pieces), number, builder, wrap=not given_paragraphs)
                    pieces, size = [], 0
                if tag:
                    builder.tag(tag, number)
                    given_paragraphs += (tag.name == "p") * (tag.opens - tag.closes)
                elif line:
                    if pieces:
                        pieces[-1] = self._before(last, line, number)
                    pieces.append(line)
                    last, size = line, size + len(line)
            yield from builder.take()
        self._paragraph("".join(pieces), number, builder, wrap=not given_paragraphs)
        yield from builder.finish(number)

    def _without_invisible(self, block: str, line: int) -> str:
        if found := _INNER_INVISIBLE.search(block):
            line += block.count("\n", 0, found.start())
            block, count = _INNER_INVISIBLE.subn("", block)
            self._context.note(INVISIBLE_DROPPED, line, count=count)
        return block

    def _continues(self, last: str, line: str, size: int) -> bool:
        """Whether `line` belongs to the paragraph of the line before it."""
        ended = _ENDS_SENTENCE.search(last[-8:])
        if not self._prose or size > _LONG_PARAGRAPH * (1 if ended else 10) or _ITEM.match(line):
            return False
        if self._width and len(last) + len(line.split(None, 1)[0]) >= 0.8 * self._width:
            return True
        if ended:
            return last[-1] not in ".!?" and line[0].islower()
        return line[0].islower() or line[0] in "–,;" or bool(_RUNS_ON.search(last[-12:]))

    def _before(self, last: str, line: str, number: int) -> str:
        """The line `last` as it is joined to the next: with a blank, unless a word was divided."""
        if last.endswith("\u00ad"):
            return last
        if not (last.endswith("-") and last[-2:-1].isalnum() and line[0].isalnum()) or AFTER_TRUNCATION.match(line):
            return last + " "
        if not (self._width and last[-2].islower() and line[0].islower()):
            return last if self._width else last + " "
        word = f"{last.rsplit(None, 1)[-1]} {line.split(None, 1)[0]}"
        self._context.note(DIVIDED, number - 1, word)
        return last[:-1]

    def _paragraph(self, text: str, line: int, builder: Builder, *, wrap: bool) -> None:
        sentences = self._context.segment(clean(visible(text, line, self._context), line, self._context))
        wrap = wrap and bool(sentences) and not builder.in_sentence
        if wrap:
            builder.open("p", (), line)
        for sentence in sentences:
            builder.tokens([list(column) for column in zip(*sentence, strict=True)], line)
            builder.boundary(line)
        if wrap:
            builder.close("p", line)
