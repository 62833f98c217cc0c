"""What a job tells its caller besides its result."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

Progress = Callable[[str, int, int | None], None]
"""Called with the name of a stage, the amount done, and the total if that is known."""


def no_progress(stage: str, done: int, total: int | None) -> None:
    """The `Progress` of a caller who does not watch."""


@dataclass
class Report:
    """The size of a job, and a count of all that it dropped, cut or rewrote."""

    tokens: int = 0
    sentences: int = 0
    counts: Counter[str] = field(default_factory=Counter)
    examples: dict[str, str] = field(default_factory=dict)

    def note(self, what: str, count: int = 1, example: str = "") -> None:
        """Count cases of `what`, a plural phrase that names the remedy if there is one."""
        if count:
            self.counts[what] += count
            if example:
                self.examples.setdefault(what, example)

    def add_notes(self, other: "Report") -> None:
        """Take over the notes of a part of the job."""
        for what, count in other.counts.items():
            self.note(what, count, other.examples.get(what, ""))

    def warnings(self) -> Iterator[str]:
        """One line for each kind of note."""
        for what, count in self.counts.items():
            yield f"{what}: {count:,}" + (f" (first: {self.examples[what]})" if what in self.examples else "")
