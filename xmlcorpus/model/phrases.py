"""The finished analysis of a slice."""

from dataclasses import dataclass, field

from xmlcorpus.model.corpus import Column, Ints


@dataclass
class Phrases:
    """Well-nested phrases in the order of their start tags. Both ends are inclusive.

    An attribute whose value is `""` is absent from that phrase, as is a head of -1.
    """

    categories: Column
    starts: Ints
    ends: Ints
    heads: Ints
    attributes: dict[str, Column] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.starts)
