"""What is done to one slice. It takes two steps, since the names learnt in the first pass on to later slices."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from xmlcorpus.chunker.cascade import Cascade
from xmlcorpus.chunker.grammar import Grammar
from xmlcorpus.chunker.names import Learnt, Name, Names
from xmlcorpus.formats.streams import PathArg
from xmlcorpus.formats.vrtwriter import vrt_of
from xmlcorpus.formats.xmlwriter import xml_of
from xmlcorpus.lexical.lemmas import supply_lemmas
from xmlcorpus.lexical.readings import stated_readings, supply_readings
from xmlcorpus.lexical.tagger import supply_tags
from xmlcorpus.model import agreement
from xmlcorpus.model.corpus import Bools, Column, Ints, Lexicon
from xmlcorpus.model.phrases import Phrases
from xmlcorpus.model.report import Report
from xmlcorpus.model.slices import Slice
from xmlcorpus.model.stts import to_stts

BASIC_COLUMNS = ("word", "pos", "lemma", "agr")
_MOST_TYPES = 200_000
_NOT_GIVEN, _MALFORMED = -1, -2


@dataclass
class Tagged:
    tags: Column
    learnt: list[Learnt]
    report: Report


@dataclass
class Job:
    part: Slice
    tagged: Tagged
    earlier: Mapping[Name, str]
    """The names that the slice's first text has brought from earlier slices."""

    def names(self) -> Names:
        return Names(self.part.texts(), self.earlier, self.tagged.learnt)


class Analyser:
    def __init__(
        self,
        grammar: Grammar,
        *,
        clauses: bool = True,
        trace: bool = False,
        trust: bool = False,
        model: PathArg | None = None,
    ) -> None:
        self.cascade = Cascade(grammar) if model is None else _learnt_cascade(grammar, model)
        self._has_model = model is not None
        self._clauses, self._trace, self._trust = clauses, trace, trust
        self._lexicons: dict[str, Lexicon] = {}

    def tag(self, part: Slice) -> Tagged:
        report = Report()
        given = part.columns["pos"]
        plain = Column.of(to_stts(tag) or "" for tag in given.lexicon.strings)
        if self._has_model:
            _note_foreign_tags(given, report)
        tags = supply_tags(part.columns["word"], Column(plain.lexicon, plain.ids[given.ids]), part.sentences, report)
        return Tagged(tags, self.cascade.learn(self._for_rules(part, tags), part.sentences), report)

    def to_vrt(self, job: Job) -> tuple[bytes, Report]:
        report = Report()
        columns = self._complete(job, job.names(), report)
        return vrt_of(self._as_shown(job.part, columns)), report

    def to_xml(self, job: Job) -> tuple[bytes, Report]:
        report = Report()
        return xml_of(*self.parse(job, report), report), report

    def parse(self, job: Job, report: Report) -> tuple[Slice, Phrases]:
        names = job.names()
        columns = self._complete(job, names, report)
        phrases = self.cascade.parse(columns, job.part.sentences, names, self._clauses, self._trace, report)
        return self._as_shown(job.part, columns), phrases

    def _lasting(self, name: str, column: Column) -> Column:
        """The column over a lexicon that outlives the slice, so that the rules test a word once, not once a slice."""
        if name not in self._lexicons or len(self._lexicons[name]) > _MOST_TYPES:
            self._lexicons[name] = Lexicon()
        lexicon = self._lexicons[name]
        return Column(lexicon, lexicon.add_all(column.lexicon.strings).take(column.ids))

    def _for_rules(self, part: Slice, tags: Column) -> dict[str, Column]:
        further = {name: column for name, column in part.columns.items() if name not in BASIC_COLUMNS}
        return {"word": self._lasting("word", part.columns["word"]), "pos": self._lasting("pos", tags), **further}

    def _complete(self, job: Job, names: Names, report: Report) -> dict[str, Column]:
        """The columns as the rules see them: plain and repaired tags, lemmas and readings."""
        part, sets = job.part, self.cascade.sets
        columns = self._for_rules(part, job.tagged.tags)
        self.cascade.repair(columns, part.sentences, names)
        words, tags = part.columns["word"], columns["pos"]
        # A lemma that was given with a tag of the wrong word class is of no use to the rules.
        given_lemmas, unknown = part.columns["lemma"], Column(Lexicon([""]), np.zeros(len(part), np.int32))
        usable = _filled(given_lemmas, unknown, _word_classes(tags) != _word_classes(job.tagged.tags))
        lemmas = supply_lemmas(words, tags, usable, part.sentences)
        masks: Ints = supply_readings(words, tags, lemmas)
        if self._trust:
            # RFTagger writes its morphology into the tag.
            in_tag, own = (stated_readings(part.columns.get(name, unknown)) for name in ("pos", "morph"))
            stated = np.where(own == agreement.ALL, in_tag, own)
            masks = np.where((masks & stated != 0) | (masks == 0), masks & stated, stated)
        given = _given_masks(part.columns["agr"])
        malformed = np.flatnonzero(given == _MALFORMED)
        example = part.columns["agr"].values(*(malformed[0] + np.arange(2)))[0] if len(malformed) else ""
        report.note("values of agr replaced, since they are no sets such as |Nom:M:Sg|", len(malformed), example)
        masks = np.where(given <= 0, masks, given if self._trust else masks | given)
        return columns | {"lemma": self._lasting("lemma", lemmas), "agr": Column(sets.readings, sets.ids(masks))}

    def _as_shown(self, part: Slice, columns: Mapping[str, Column]) -> Slice:
        """What the input gave is written as it was given."""
        tags, lemmas, readings = (part.columns[name] for name in ("pos", "lemma", "agr"))
        shown = {
            "pos": _filled(tags, columns["pos"], _missing(tags)),
            "lemma": _filled(lemmas, columns["lemma"], _missing(lemmas)),
            "agr": _filled(readings, columns["agr"], _given_masks(readings) < 0),
        }
        return replace(part, columns=part.columns | shown)


def _learnt_cascade(grammar: Grammar, model: PathArg) -> Cascade:
    # A run without a model should not wait for these to load.
    from xmlcorpus.maxent.cascade import LearntCascade
    from xmlcorpus.maxent.modelfile import parsing_model

    return LearntCascade(grammar, parsing_model(model))


def _missing(column: Column) -> Bools:
    missing: Bools = column.ids == column.lexicon.ids.get("", -1)
    return missing


def _note_foreign_tags(tags: Column, report: Report) -> None:
    foreign = np.flatnonzero(
        tags.lexicon.table("foreign", lambda tag: bool(tag) and not to_stts(tag), np.bool_)[tags.ids]
    )
    if len(foreign):
        what = "tokens whose tag is not STTS, and which the model sees with a tag from the tagger"
        report.note(what, len(foreign), tags.lexicon.strings[tags.ids[foreign[0]]])


def _word_classes(tags: Column) -> Ints:
    """STTS tells verbs, nouns and adjectives apart by the first letter of the tag."""
    classes: Ints = tags.lexicon.table("word class", lambda tag: ord(tag[0]), np.int32)[tags.ids]
    return classes


def _given_masks(column: Column) -> Ints:
    def mask(value: str) -> int:
        try:
            return agreement.from_set(value) if value else _NOT_GIVEN
        except ValueError:
            return _MALFORMED

    masks: Ints = column.lexicon.table("given mask", mask, np.int32)[column.ids]
    return masks


def _filled(given: Column, supplied: Column, missing: Bools) -> Column:
    if not missing.any():
        return given
    lexicon, ids = Lexicon(given.lexicon.strings), given.ids.copy()
    needed = supplied.ids[missing]
    used, table = np.flatnonzero(np.bincount(needed)), np.zeros(len(supplied.lexicon), np.int32)
    table[used] = lexicon.add_all(Column(supplied.lexicon, used).values())
    ids[missing] = table[needed]
    return Column(lexicon, ids)
