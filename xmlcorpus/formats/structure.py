"""Tags and tokens in file order become balanced events, with sentences made where the input marks none."""

import re
from collections import deque
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from xmlcorpus.formats.reader import DAMAGED, SKIPPED, UNDECODABLE, Context, quoted
from xmlcorpus.formats.taglines import Tag, xml_name
from xmlcorpus.model.document import Close, Event, Open, Sentence, Span
from xmlcorpus.model.errors import DataError

MAX_DEPTH = 100
MAX_ATTRIBUTES = 5_000
MAX_TOKEN = 100_000
MAX_SENTENCE = 100_000
MAX_SENTENCE_TEXT = 20_000_000
MAX_UNMARKED = 1_000

Line = int | None
"""None in an input without lines."""

SENTENCE_NAMES = frozenset({"s", "S", "sentence", "satz"})
FINAL = re.compile(r"[.!?]+")

# A flattened corpus numbers its embedded phrases: np1, np2.
_OLD_ANALYSIS = re.compile(r"(?:np|pp|ap|advp|vc|cl|koord|lv|vf|lk|mf|rk|nf)\d?")
_RENAMED = {"t": "t_", "a": "a_", **dict.fromkeys(SENTENCE_NAMES, "s")}
_CLOSERS = {"„": '“”"', "“": "”", "»": "«", "«": "»", "‚": "‘’", "›": "‹", "‹": "›", '"': '"', "'": "'", "``": "''"}
_FAULT = "\0"
_CUT = "elements without an end tag, or crossing another's, closed early (write a token's < as &lt;)"


def sentence_ends(words: Sequence[str]) -> Iterator[int]:
    """The position after each sentence of tokenised text, but for the last."""
    quotes: list[str] = []
    ending = ""
    for at, word in enumerate(words):
        closes = bool(quotes and word and word in quotes[-1])
        final = FINAL.fullmatch(word)
        if ending and not (closes or final or word in (")", "]")):
            # „Wer kommt?“ fragte sie.
            if word not in (",", ";", ":") and not (word[0].islower() and ending not in (".", words[at - 1])):
                yield at
            ending = ""
        if closes:
            quotes.pop()
        elif word in _CLOSERS:
            quotes = [*quotes[-1:], _CLOSERS[word]]
        elif final and word != "...":
            ending = word


class Builder:
    """Takes the tags and tokens of one file. `take` hands over the events that are complete.

    Tokens outside `<s>` run up to a `boundary` or a tag that is not `inline`; with `punctuation` they are split at
    final punctuation too. An element in `flat` never holds another of its name, so a second start tag ends the first.
    """

    def __init__(
        self,
        context: Context,
        columns: Sequence[str],
        *,
        punctuation: bool = False,
        inline: Collection[str] = (),
        flat: Collection[str] = (),
    ) -> None:
        self._context = context
        self._names = [name.removesuffix("/") for name in columns]
        self._punctuation, self._inline, self._flat = punctuation, inline, flat
        self._events: list[Event] = []
        self._open: list[str] = []
        self._sentence: dict[str, str] | None = None
        self._cells: list[list[str]] = []
        self._spans: list[Span] = []
        self._open_spans: list[Span] = []
        self._size = 0
        self._fault = ""
        self._faults: deque[str] = deque()

    @property
    def in_sentence(self) -> bool:
        return self._sentence is not None

    @property
    def in_bare_sentence(self) -> bool:
        """Whether an `<s>` without attributes has just been opened."""
        return self._sentence == {} and not (self._cells or self._spans or self._fault)

    def take(self) -> list[Event]:
        events, self._events = self._events, []
        return events

    def tokens(self, cells: list[list[str]], line: Line, *, checked: bool = False) -> None:
        """Add tokens, given as one list for each column. `checked` ones are known to be short and undamaged."""
        if not checked:
            self._check(cells, line)
        if self._fault:
            return
        if self._cells:
            for column, more in zip(self._cells, cells, strict=True):
                column += more
        else:
            self._cells = cells
        if len(self._cells[0]) <= MAX_UNMARKED:
            return
        if self._sentence is None:
            self._split(line, keep_last=True)
        elif len(self._cells[0]) > MAX_SENTENCE:
            self.bad(f"the sentence has more than {MAX_SENTENCE:,} tokens; mark each sentence with <s>, or none", line)

    def bad(self, problem: str, line: Line, *, fatal: bool = False) -> None:
        """Refuse the sentence that has got this far: with an error, or with `skip_bad` by leaving it out."""
        if fatal:
            raise DataError(problem, self._context.name, line)
        fault = self._refused(problem, line)
        if self._sentence is None:
            # Where it ends is not known yet, so a token stands in for the fault.
            self._faults.append(fault)
            self.tokens([[_FAULT], *([""] for _ in self._names[1:])], line, checked=True)
        else:
            self._fault = self._fault or fault
            self._cells, self._spans, self._size = [], [], 0

    def _refused(self, problem: str, line: Line) -> str:
        if not self._context.skip_bad:
            raise DataError(f"{problem}; --skip-bad leaves such sentences out", self._context.name, line)
        return str(DataError(problem.partition("; ")[0], self._context.name, line))

    def _check(self, cells: list[list[str]], line: Line) -> None:
        text = "".join(map("".join, cells))
        if len(text) > MAX_TOKEN or (self._context.skip_bad and DAMAGED in text):
            for at, token in enumerate(zip(*cells, strict=True)):
                if len(value := max(token, key=len)) > MAX_TOKEN:
                    problem = f"the token {quoted(value)} has more than {MAX_TOKEN:,} characters; shorten it"
                elif self._context.skip_bad and DAMAGED in "".join(token):
                    problem = UNDECODABLE
                else:
                    continue
                if self._sentence is not None:
                    self.bad(problem, line)
                    return
                self._faults.append(self._refused(problem, line))
                for n, column in enumerate(cells):
                    column[at] = "" if n else _FAULT
        self._size += len(text)
        if self._size > MAX_SENTENCE_TEXT:
            self._size = 0
            self.bad(f"the sentence has more than {MAX_SENTENCE_TEXT:,} characters; break it up", line)

    def boundary(self, line: Line) -> None:
        """End the tokens that stand outside `<s>`."""
        if self._sentence is None and self._cells:
            self._split(line, keep_last=False)

    def tag(self, tag: Tag, line: Line) -> None:
        if tag.opens:
            self.open(tag.name, tag.attributes, line, empty=tag.closes)
        if tag.closes:
            self.close(tag.name, line)

    def open(
        self, given: str, pairs: Iterable[tuple[str, str]], line: Line, *, empty: bool = False, inline: bool = False
    ) -> None:
        if given == "s" and self._sentence is None and not self._cells and not self._spans:
            self._sentence = self._attributes(pairs, line) if pairs else {}
            return
        if _OLD_ANALYSIS.fullmatch(given):
            self._context.note("phrase and clause elements of the input dropped, to be parsed anew", line, given)
            return
        name = _RENAMED.get(given) or xml_name(given)
        if name != given:
            self._context.note("elements renamed to fit the XML format", line, given)
        attributes = self._attributes(pairs, line) if pairs else {}
        if name != "s" and "f" in attributes and "h" in attributes:
            # With both, every reader of the XML would take it for a phrase.
            self._context.note("attributes renamed to fit the XML format", line, "f")
            attributes = self._attributes([("f_" if k == "f" else k, v) for k, v in attributes.items()], line)
        if len(self._open) + len(self._open_spans) >= MAX_DEPTH:
            message = f"<{given}> is nested more than {MAX_DEPTH} deep; add the missing end tags"
            raise DataError(message, self._context.name, line)
        if self._sentence is not None and name in ("s", "text"):
            self._context.note(_CUT, line, "s")
            self._end_sentence(line)
        if name == "s":
            self._end_loose(line)
            self._sentence = attributes
        elif self._sentence is not None or inline or given in self._inline or (empty and self._runs_on()):
            if len(self._spans) >= MAX_SENTENCE:
                self.bad(f"the sentence has more than {MAX_SENTENCE:,} elements; break it up", line)
            at = len(self._cells[0]) if self._cells else 0
            self._spans.append(Span(name, attributes, at, at))
            self._open_spans.append(self._spans[-1])
        else:
            self._end_loose(line)
            if name in self._open and (name == "text" or given in self._flat):
                self._context.note(_CUT, line, name)
                self._close_down_to(name, line)
            self._open.append(name)
            self._events.append(Open(name, attributes))

    def span(self, name: str, attributes: Mapping[str, str], start: int, stop: int, line: Line) -> None:
        """An element over tokens of the sentence that is about to be added."""
        depth = len(self._open_spans)
        self.open(name, attributes.items(), line, inline=True)
        if len(self._open_spans) > depth:
            span = self._open_spans.pop()
            span.start, span.stop = start, stop

    def close(self, given: str, line: Line) -> None:
        name = _RENAMED.get(given) or xml_name(given)
        if name == "s" and self._sentence is not None:
            self._end_sentence(line)
        elif any(span.name == name for span in self._open_spans):
            while (span := self._open_spans.pop()).name != name:
                self._context.note(_CUT, line, span.name)
                span.stop = len(self._cells[0]) if self._cells else 0
            span.stop = len(self._cells[0]) if self._cells else 0
        elif name in self._open:
            self._end_all(line)
            self._close_down_to(name, line)
        elif not _OLD_ANALYSIS.fullmatch(given):
            self._context.note("end tags of no open element dropped", line, given)
            if name == "s":
                self.boundary(line)

    def finish(self, line: Line) -> list[Event]:
        """The last events of the file."""
        self._end_all(line)
        if self._open:
            self._context.note(_CUT, line, self._open[0])
        while self._open:
            self._close_down_to(self._open[0], line)
        return self.take()

    def _runs_on(self) -> bool:
        return bool(self._cells) and not FINAL.fullmatch(self._cells[0][-1])

    def _attributes(self, pairs: Iterable[tuple[str, str]], line: Line) -> dict[str, str]:
        attributes: dict[str, str] = {}
        for given, value in pairs:
            if len(attributes) >= MAX_ATTRIBUTES:
                self.bad(f"the element has more than {MAX_ATTRIBUTES:,} attributes; take some out", line, fatal=True)
            name = given if given == "xml:lang" else "id" if given == "xml:id" else xml_name(given)
            while name in attributes:
                name = xml_name(name) + "_"
            if name != given:
                self._context.note("attributes renamed to fit the XML format", line, given)
            if self._context.skip_bad and DAMAGED in value:
                value = value.replace(DAMAGED, "\ufffd")
                self._context.note(f"attributes with {UNDECODABLE}, for which U+FFFD stands", line, value)
            attributes[name] = value
        return attributes

    def _close_down_to(self, name: str, line: Line) -> None:
        while (inner := self._open.pop()) != name:
            self._context.note(_CUT, line, inner)
            self._events.append(Close(inner))
        self._events.append(Close(name))

    def _end_all(self, line: Line) -> None:
        if self._sentence is not None:
            self._context.note(_CUT, line, "s")
            self._end_sentence(line)
        self._end_loose(line)

    def _end_loose(self, line: Line) -> None:
        self.boundary(line)
        if self._spans:
            self._spans_alone()

    def _spans_alone(self) -> None:
        """Elements that got no token are kept, empty, between the sentences."""
        for span in self._spans:
            self._events += (Open(span.name, span.attributes), Close(span.name))
        self._spans, self._open_spans = [], []

    def _cut_spans(self, line: Line) -> None:
        for span in self._open_spans:
            self._context.note(_CUT, line, span.name)
            span.stop = len(self._cells[0])
        self._open_spans = []

    def _end_sentence(self, line: Line) -> None:
        if self._fault:
            self._context.report.note(SKIPPED, example=self._fault)
            self._fault, self._spans, self._open_spans = "", [], []
        elif self._cells:
            if self._open_spans:
                self._cut_spans(line)
            columns = dict(zip(self._names, self._cells, strict=True))
            self._events.append(Sentence(columns, self._sentence or {}, self._spans))
            self._cells, self._spans = [], []
        else:
            self._context.note("sentences without a token dropped", line)
            self._spans_alone()
        self._sentence, self._size = None, 0

    def _split(self, line: Line, *, keep_last: bool) -> None:
        """Make sentences of the tokens outside `<s>`. With `keep_last` the last one waits, since it may go on."""
        words = self._cells[0]
        if not keep_last:
            self._cut_spans(line)
        for span in self._open_spans:
            span.stop = len(words)
        inside = {at for span in self._spans for at in range(span.start + 1, span.stop)}
        ends = [at for at in sentence_ends(words) if at not in inside] if self._punctuation else []
        start, spans = 0, self._spans[::-1]
        for end in [*ends, len(words)]:
            waits = keep_last and end == len(words)
            while end - start > (MAX_UNMARKED if waits else 0):
                stop = min(end, start + MAX_UNMARKED)
                if stop < end:
                    self._context.note(f"sentences cut after {MAX_UNMARKED:,} tokens (mark sentences with <s>)", line)
                columns = {name: cells[start:stop] for name, cells in zip(self._names, self._cells, strict=True)}
                sentence = Sentence(columns, {}, self._spans_up_to(spans, start, stop, line))
                if self._faults and (count := words[start:stop].count(_FAULT)):
                    first, *_ = (self._faults.popleft() for _ in range(count))
                    self._context.report.note(SKIPPED, example=first)
                else:
                    self._events.append(sentence)
                start = stop
        self._cells = [cells[start:] for cells in self._cells] if start < len(words) else []
        self._spans, self._size = spans[::-1], 0
        self._open_spans = [span for span in self._open_spans if any(span is other for other in spans)]
        for span in self._spans:
            span.start, span.stop = span.start - start, span.stop - start

    def _spans_up_to(self, waiting: list[Span], start: int, stop: int, line: Line) -> list[Span]:
        spans = []
        while waiting and (waiting[-1].start < stop or stop == len(self._cells[0])):
            span = waiting.pop()
            if span.stop > stop:
                self._context.note(_CUT, line, span.name)
            spans.append(Span(span.name, span.attributes, span.start - start, min(span.stop, stop) - start))
        return spans
