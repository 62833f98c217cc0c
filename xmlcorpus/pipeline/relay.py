"""Slices on their way through the workers: out to be tagged, back for the names of their text, and out again."""

import hashlib
import io
import pickle
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from xmlcorpus.chunker.names import Name
from xmlcorpus.formats.streams import compressed
from xmlcorpus.model.report import Report
from xmlcorpus.model.slices import Slice
from xmlcorpus.pipeline.analysis import Analyser, Job, Tagged
from xmlcorpus.pipeline.checkpoints import Finished
from xmlcorpus.pipeline.workers import Workers

Finish = Callable[[Analyser, Job], tuple[bytes, Report]]
_HandedOn = tuple[bool, list[tuple[Name, str]]]
"""Whether a slice ends in another text than the one before it, and the names that it adds to that text."""


class Parcel:
    """A slice, pickled once for its digest and for both its journeys."""

    def __init__(self, part: Slice) -> None:
        self.part = part
        stream = io.BytesIO()
        pickler = pickle.Pickler(stream, 5)
        # Without the memo, the bytes depend on the values alone and not on which of them are the same object.
        pickler.fast = True
        pickler.dump(part)
        self._pickled = stream.getvalue()
        self.digest = hashlib.sha256(self._pickled).hexdigest()

    def __getstate__(self) -> bytes:
        return self._pickled

    def __setstate__(self, pickled: bytes) -> None:
        self.part = pickle.loads(pickled)


class KnownNames:
    """The names of the text that is being read. One text may be the whole corpus, so a slice gets only its share."""

    def __init__(self) -> None:
        self._by_last_word: defaultdict[str, dict[Name, str]] = defaultdict(dict)

    def within(self, part: Slice) -> dict[Name, str]:
        words, known = set(part.columns["word"].lexicon.strings), self._by_last_word
        return {
            name: feature
            for word in sorted(known.keys() & words)
            for name, feature in known[word].items()
            if words.issuperset(name)
        }

    def take(self, handed_on: _HandedOn) -> None:
        is_new_text, names = handed_on
        if is_new_text:
            self._by_last_word.clear()
        for name, feature in names:
            self._by_last_word[name[-1]].setdefault(tuple(name), feature)


@dataclass
class _Order:
    parcel: Parcel
    tagged: Tagged
    earlier: dict[Name, str]
    finish: Finish
    compression: str
    handed_on: _HandedOn


def relay(
    workers: Workers[Analyser], parcels: Iterable[Parcel], names: KnownNames, finish: Finish, compression: str
) -> Iterator[tuple[bytes, Finished]]:
    """The bytes of each slice, ready for the file."""

    def orders() -> Iterator[_Order]:
        for parcel, tagged in workers.map(_tag, parcels):
            earlier, text = names.within(parcel.part), int(parcel.part.texts().max(initial=0))
            known = Job(parcel.part, tagged, earlier).names().of_text(text)
            handed_on = text > 0, [item for item in known.items() if text > 0 or item[0] not in earlier]
            names.take(handed_on)
            yield _Order(parcel, tagged, earlier, finish, compression, handed_on)

    for order, (data, checksum, notes) in workers.map(_finish, orders()):
        report = Report(len(order.parcel.part), len(order.parcel.part.sentences))
        report.add_notes(order.tagged.report)
        report.add_notes(notes)
        yield data, Finished(order.parcel.digest, len(data), checksum, report, order.handed_on)


def _tag(analyser: Analyser, parcel: Parcel) -> Tagged:
    return analyser.tag(parcel.part)


def _finish(analyser: Analyser, order: _Order) -> tuple[bytes, int, Report]:
    text, notes = order.finish(analyser, Job(order.parcel.part, order.tagged, order.earlier))
    data = compressed(text, order.compression)
    return data, zlib.crc32(data), notes
