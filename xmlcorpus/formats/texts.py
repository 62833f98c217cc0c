"""What all inputs have once they are read: a `text` around each sentence, an id on it, and checked tags."""

import re
import unicodedata
from collections.abc import Iterable, Iterator

from xmlcorpus.formats.reader import SKIPPED, Context, quoted
from xmlcorpus.formats.taglines import xml_name
from xmlcorpus.model.document import Close, Event, Open, Sentence
from xmlcorpus.model.errors import DataError
from xmlcorpus.model.stts import to_stts

# Repeated ids are looked for among so many, which bounds the memory.
_REMEMBERED = 100_000


class Texts:
    """Completes the events of one file after another, and keeps the ids that it makes apart."""

    def __init__(self, id_prefix: str) -> None:
        self._prefix = id_prefix
        self._sentences = 0
        self._stts: set[str] = set()
        self._sentence_ids: set[str] = set()
        self._text_ids: set[str] = set()
        self._copies: dict[str, int] = {}
        self._inherited: dict[str, str] = {}

    @property
    def has_sentences(self) -> bool:
        return bool(self._sentences)

    def complete(
        self, events: Iterable[Event], stem: str, context: Context, *, name_all: bool = False
    ) -> Iterator[Event]:
        """`stem` names the text if the file has none, and with `name_all` each text without an id."""
        return self._in_texts(self._identified(events, context, stem if name_all else None), stem)

    def _identified(self, events: Iterable[Event], context: Context, stem: str | None) -> Iterator[Event]:
        """Give sentences their ids. The output has its own `corpus`, so a text inherits the metadata of the old one."""
        before, skipped, self._inherited = self._sentences, context.report.counts[SKIPPED], {}
        for event in events:
            if isinstance(event, Sentence):
                self._sentences += 1
                if event.attributes or self._sentence_ids:
                    self._identify(event, context)
                else:
                    event.attributes = {"id": f"{self._prefix}{self._sentences}"}
                if not self._stts.issuperset(tags := event.columns.get("pos", ())):
                    self._check_tags(tags, event.attributes["id"], context)
            elif event.name == "corpus":
                if isinstance(event, Open):
                    event.attributes.pop("attributes", None)
                    self._inherited = {xml_name(f"corpus_{key}"): value for key, value in event.attributes.items()}
                continue
            elif event.name == "text" and isinstance(event, Open):
                event.attributes |= {
                    key: value for key, value in self._inherited.items() if key not in event.attributes
                }
                if stem is not None:
                    event.attributes = {"id": event.attributes.get("id") or self._text_id(stem)} | event.attributes
                if "id" in event.attributes and len(self._text_ids) < _REMEMBERED:
                    self._text_ids.add(event.attributes["id"])
            yield event
        if self._sentences == before and context.report.counts[SKIPPED] == skipped:
            raise DataError("holds no token; name a file with text in it, or check --format", context.name, 1)

    def _identify(self, sentence: Sentence, context: Context) -> None:
        name = sentence.attributes.get("id")
        if not self._sentence_ids:
            # Until now all ids were made, and could not clash.
            self._sentence_ids = {f"{self._prefix}{n}" for n in range(1, min(self._sentences, _REMEMBERED + 1))}
        if not name:
            name = f"{self._prefix}{self._sentences}"
            while name in self._sentence_ids:
                name += "a"
            given, sentence.attributes = sentence.attributes, {"id": name}
            if given:
                sentence.attributes |= given | {"id": name}
        elif name in self._sentence_ids:
            context.note("sentence ids that occur twice, kept as given", value=name)
        if len(self._sentence_ids) < _REMEMBERED:
            self._sentence_ids.add(name)

    def _check_tags(self, tags: Iterable[str], sentence: str, context: Context) -> None:
        """The start of a file shows its tagset, but not a stray tag or a change of tagset further down."""
        for tag in tags:
            if tag and not to_stts(tag):
                place = f"{quoted(tag)} in {context.name}, sentence {sentence}"
                context.report.note("tags that are not STTS, for which the tagger's own are parsed", example=place)
            elif len(self._stts) < _REMEMBERED:
                self._stts.add(tag)

    def _in_texts(self, events: Iterable[Event], stem: str) -> Iterator[Event]:
        waiting: list[Event] = []  # Elements outside a text: what follows shows whether they hold texts or lie in one.
        inside: list[Open] | None = None  # What is open in the text that was made, while there is one.
        given = False
        for event in events:
            if isinstance(event, Sentence):
                if not given and inside is None:
                    yield from self._start_text(stem, waiting, inside := [])
                    waiting = []
                yield event
            elif event.name == "text":
                if inside is not None:
                    yield from (Close(element.name) for element in reversed(inside))
                    waiting = [Close("text"), *inside]
                yield from (*waiting, event)
                waiting, inside, given = [], None, isinstance(event, Open)
            elif given:
                yield event
            elif inside is None:
                waiting.append(event)
            else:
                if isinstance(event, Open):
                    inside.append(event)
                elif inside:
                    inside.pop()
                else:
                    yield Close("text")
                    inside = None
                yield event
        yield from waiting if inside is None else [Close("text")]

    def _start_text(self, stem: str, waiting: list[Event], inside: list[Open]) -> Iterator[Event]:
        """Open a text around as many of the waiting elements as can lie in it, and put the open ones into `inside`."""
        first = 0
        for at, event in enumerate(waiting):
            if isinstance(event, Open):
                inside.append(event)
            elif inside:
                inside.pop()
            else:
                first = at + 1
        opening = Open("text", {"id": self._text_id(stem), **self._inherited})
        yield from (*waiting[:first], opening, *waiting[first:])

    def _text_id(self, stem: str) -> str:
        # CWB's tools and CQPweb want ids without blanks and punctuation.
        stem = name = re.sub(r"[^\w-]+", "_", unicodedata.normalize("NFC", stem))
        while name in self._text_ids:
            self._copies[stem] = self._copies.get(stem, 1) + 1
            name = f"{stem}_{self._copies[stem]}"
        self._text_ids.add(name)
        return name
