"""An input file as a stream of events, whatever its format. `Open` and `Close` are balanced."""

from dataclasses import dataclass, field


@dataclass
class Open:
    """The start of an element above the sentence, such as `text` or `p`. All names are valid in XML."""

    name: str
    attributes: dict[str, str] = field(default_factory=dict)


@dataclass
class Close:
    name: str


@dataclass
class Span:
    """An element of the input inside a sentence, over tokens `start` to `stop - 1`; empty if they are equal."""

    name: str
    attributes: dict[str, str]
    start: int
    stop: int


@dataclass
class Sentence:
    """At least one token. `columns` has `word` and what else the input gave; `""` is a missing value.

    Values are in NFC and hold only characters that XML allows. `spans` are in the order of their start tags.
    """

    columns: dict[str, list[str]]
    attributes: dict[str, str] = field(default_factory=dict)
    spans: list[Span] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.columns["word"])


Event = Open | Close | Sentence
