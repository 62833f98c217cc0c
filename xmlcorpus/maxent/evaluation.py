"""Cross-validation: what is trained and tested, and what comes of it."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field
from typing import Any, NamedTuple

import numpy as np

from xmlcorpus.maxent.markov import PAPER
from xmlcorpus.maxent.measures import MEASURES, Count, measured
from xmlcorpus.maxent.sample import Sample
from xmlcorpus.maxent.training import IIS, INTERPOLATION, LBFGS, Method, train
from xmlcorpus.model.corpus import Ints
from xmlcorpus.model.errors import DataError
from xmlcorpus.model.report import Report

COMPARED = (Method(INTERPOLATION), Method(IIS, PAPER), Method(LBFGS, PAPER))
_HALVINGS = 5


class Trial(NamedTuple):
    mode: str
    method: Method
    halvings: int
    """How often the training part is halved."""
    fold: int


@dataclass
class Point:
    """A point of a learning curve. `sentences` is the mean size of the training parts."""

    method: str
    sentences: int
    measures: dict[str, Count]


@dataclass
class ModeResult:
    measures: dict[str, Count]
    expressible: Count
    curve: list[Point] = field(default_factory=list)


@dataclass
class Evaluation:
    """The counts are sums over the folds, so each sentence is in them once."""

    method: str
    folds: int
    modes: dict[str, ModeResult]
    report: Report

    def as_json(self) -> dict[str, Any]:
        def count(own: Count) -> dict[str, Any]:
            return asdict(own) | {"recall": own.recall, "precision": own.precision}

        def counts(measures: dict[str, Count]) -> dict[str, Any]:
            return {name: count(own) for name, own in measures.items()}

        modes = {
            mode: {
                "measures": counts(result.measures),
                "expressible": count(result.expressible),
                "curve": [vars(point) | {"measures": counts(point.measures)} for point in result.curve],
            }
            for mode, result in self.modes.items()
        }
        sizes = {"sentences": self.report.sentences, "tokens": self.report.tokens, "folds": self.folds}
        return {"method": self.method, **sizes, "modes": modes, "warnings": list(self.report.warnings())}


class Experiment:
    """A fold is a stretch of the treebank, so that a text is seldom both trained and tested on."""

    def __init__(self, samples: Mapping[str, Sample], sentences: int, folds: int) -> None:
        self._samples, self._folds = samples, folds
        self._fold_of = np.arange(sentences) * folds // sentences

    def trials(self, method: Method, curve: bool) -> list[Trial]:
        others = [other for other in COMPARED if curve and other.name != method.name]
        sizes = [n for n in range(_HALVINGS + 1 if curve else 1) if n == 0 or self._size(n) >= 10]
        return [
            Trial(mode, own, halvings, fold)
            for mode in self._samples
            for own in (*others, method)
            for halvings in reversed(sizes)
            for fold in range(self._folds)
        ]

    def run(self, trial: Trial) -> tuple[dict[str, Count], Report]:
        sample, report = self._samples[trial.mode], Report()
        sample.cue_keys()
        chosen = np.zeros(len(self._fold_of), np.bool_)
        chosen[self._training(trial.fold, trial.halvings)] = True
        training, test = sample.part(chosen), sample.part(self._fold_of == trial.fold)
        if not len(training.tokens):
            raise DataError(f"the sentences that fold {trial.fold + 1} trains on have no chunk; give a larger treebank")
        found = train(training, trial.method).predict(test.tokens, trial.mode, report, keys=test.keys)
        return measured(test, found.relations, found.phrases), report

    def points(self, results: Iterable[tuple[Trial, dict[str, Count]]]) -> dict[str, list[Point]]:
        """By mode. The last is that of the chosen method with all the data."""
        sums: dict[tuple[str, Method, int], dict[str, Count]] = {}
        for trial, counts in results:
            so_far = sums.get(trial[:3], dict.fromkeys(MEASURES, Count()))
            sums[trial[:3]] = {name: so_far[name] + counts[name] for name in MEASURES}
        points: dict[str, list[Point]] = {mode: [] for mode in self._samples}
        for (mode, method, halvings), counts in sums.items():
            points[mode].append(Point(method.name, self._size(halvings), counts))
        return points

    def _training(self, fold: int, halvings: int) -> Ints:
        return np.flatnonzero(self._fold_of != fold)[:: 1 << halvings]

    def _size(self, halvings: int) -> int:
        return round(sum(len(self._training(fold, halvings)) for fold in range(self._folds)) / self._folds)
