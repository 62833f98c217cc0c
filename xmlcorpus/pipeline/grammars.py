"""For those who write rules: a copy of the grammar to change, and a run of its examples."""

import shutil
from collections.abc import Iterator
from pathlib import Path

from xmlcorpus.chunker import rules
from xmlcorpus.chunker.chart import Table
from xmlcorpus.chunker.grammar import built_in, load_grammar
from xmlcorpus.chunker.rules import Rule
from xmlcorpus.chunker.store import END, START
from xmlcorpus.cqp.scanner import Place
from xmlcorpus.formats.streams import PathArg
from xmlcorpus.model.document import Close, Event, Open, Sentence
from xmlcorpus.model.errors import DataError
from xmlcorpus.model.report import Report
from xmlcorpus.model.slices import cut
from xmlcorpus.model.stts import to_stts
from xmlcorpus.pipeline.analysis import BASIC_COLUMNS, Analyser, Job


def copy_grammar(folder: PathArg) -> None:
    """Copy the German grammar into a new or empty folder."""
    target = Path(folder)
    try:
        if target.exists() and (not target.is_dir() or any(target.iterdir())):
            raise DataError("is there already; name a new or empty folder", target)
        # File by file, since copytree would also copy the permissions of a read-only installation.
        for source in built_in().rglob("*.*"):
            copy = target / source.relative_to(built_in())
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, copy)
    except OSError as error:
        raise DataError(f"cannot be written: {error.strerror}", target) from None


def check_grammar(folder: PathArg | None = None, *, lists: PathArg | None = None) -> list[str]:
    """Read a grammar and run its examples. Returns a message for each example to which its rule does not apply."""
    grammar = load_grammar(folder, lists)
    examples = [
        (rule, place, *_example(place, text)) for rule in grammar.rules.values() for place, text in rule.examples
    ]
    [part] = cut(_events([sentence for _, _, sentence, _ in examples]), BASIC_COLUMNS, 2**31)
    applied: set[tuple[str, int, int]] = set()

    def watch(rule: Rule, spans: Table) -> None:
        applied.update((rule.name, *span) for span in zip(spans[START].tolist(), spans[END].tolist(), strict=True))

    for clauses in (True, False):
        analyser = Analyser(grammar, clauses=clauses)
        analyser.cascade.check([])
        analyser.cascade.watcher = watch
        analyser.parse(Job(part, analyser.tag(part), {}), Report())
    failures = []
    for (rule, place, sentence, (first, last)), offset in zip(examples, part.sentences.starts.tolist(), strict=True):
        if (rule.name, offset + first, offset + last) not in applied:
            words = " ".join(sentence.columns["word"][first : last + 1])
            verb = "build" if rule.kind == rules.BUILD else "apply to"
            failures.append(str(place.error(f"'{rule.name}' does not {verb} [{words}]")))
    return failures


def _example(place: Place, text: str) -> tuple[Sentence, tuple[int, int]]:
    """Words with optional tags, as in `den/ART`, and one pair of square brackets."""
    items = text.split()
    opening = [n for n, item in enumerate(items) if item.startswith("[")]
    closing = [n for n, item in enumerate(items) if item.endswith("]")]
    if len(opening) != 1 or len(closing) != 1 or closing < opening:
        raise place.error("an example has one pair of square brackets, as in: Sie sieht [den/ART Hund] .")
    words, tags = [], []
    for item in (item.removeprefix("[").removesuffix("]") for item in items):
        word, _, tag = item.rpartition("/")
        if not item:
            raise place.error("write each bracket of an example close to its word")
        words.append(word if word and to_stts(tag) else item)
        tags.append(tag if word and to_stts(tag) else "")
    return Sentence({"word": words, "pos": tags}), (opening[0], closing[0])


def _events(sentences: list[Sentence]) -> Iterator[Event]:
    for sentence in sentences:
        yield from (Open("text"), sentence, Close("text"))
