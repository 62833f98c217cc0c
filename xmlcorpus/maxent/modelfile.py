"""A model and its file: a line with the format, a line with a checksum, and then JSON and arrays, compressed."""

import hashlib
import json
import re
import zlib
from dataclasses import dataclass
from typing import IO, Any

import numpy as np

from xmlcorpus.formats.streams import PathArg, open_input
from xmlcorpus.maxent.chunks import ANNOTATION, PARSING
from xmlcorpus.maxent.features import BOUNDARY, Features, States
from xmlcorpus.maxent.markov import EXTENDED, FORMS, MarkovModel, layouts
from xmlcorpus.maxent.scheme import Scheme
from xmlcorpus.maxent.shaping import CATEGORIES
from xmlcorpus.maxent.structure import RELATIONS
from xmlcorpus.maxent.training import MOST_STATES, MOST_STATES_OF_TAG
from xmlcorpus.model.errors import DataError, UsageError

FORMAT = 2
"""It changes with the layout of the file, the patterns, and what `observations` makes of a word."""
_FIRST_LINE = re.compile(rb"xmlcorpus maxent model, format ([0-9]{1,9})\n")
_WEIGHING = ("history_weight", "sharpness")
_TYPES = ("<i8", "<i4", "<i4", "<f4")
_LARGEST = 1 << 31
_REMEDY = "copy it again, or make a new one with 'xmlcorpus maxent train'"


@dataclass
class Model:
    """A Markov model for each application. That for parsing is missing if the tags were not STTS."""

    scheme: Scheme
    modes: dict[str, MarkovModel]
    origin: dict[str, str | int]
    """How it was trained, for whoever looks into the file."""


def write_model(model: Model, stream: IO[bytes]) -> None:
    arrays = [
        array.astype(kind).tobytes()
        for part in model.modes.values()
        for features in (part.joint, part.choice)
        for array, kind in zip(features, _TYPES, strict=True)
    ]
    modes = {
        mode: {"form": part.form, **vars(part.states), "rows": part.states.rows.tolist()}
        | {name: getattr(part, name) for name in _WEIGHING}
        for mode, part in model.modes.items()
    }
    scheme = {name: dict(sorted(mapping.items())) for name, mapping in vars(model.scheme).items()}
    header = {"origin": model.origin, "scheme": scheme, "modes": modes, "sizes": list(map(len, arrays))}
    body = zlib.compress(b"".join([json.dumps(header).encode(), b"\n", *arrays]), 1)
    stream.write(f"xmlcorpus maxent model, format {FORMAT}\n{hashlib.sha256(body).hexdigest()}\n".encode() + body)


def read_model(path: PathArg) -> Model:
    with open_input(path) as source:
        start = source.read(64)
        if not (found := _FIRST_LINE.match(start)):
            raise DataError("is no model, or its start is damaged; make one with 'xmlcorpus maxent train'", source.name)
        if not 1 <= (version := int(found[1])) <= FORMAT:
            message = f"is a model of format {version}, and this version reads formats up to {FORMAT}"
            raise DataError(f"{message}; train it again, or use the version that wrote it", source.name)
        checksum, _, body = (start[found.end() :] + source.read()).partition(b"\n")
    if checksum != hashlib.sha256(body).hexdigest().encode():
        raise DataError(f"the model is damaged or cut short, as its checksum shows; {_REMEDY}", source.name)
    try:
        return _unpacked(zlib.decompressobj().decompress(body, _LARGEST), version)
    except (zlib.error, ValueError, TypeError, LookupError, AttributeError, OverflowError, RecursionError, UsageError):
        raise DataError(f"the model is damaged: its parts do not fit together; {_REMEDY}", source.name) from None


def parsing_model(path: PathArg) -> MarkovModel:
    model = read_model(path)
    if PARSING not in model.modes:
        reason = model.origin.get("unfit")
        raise DataError(f"serves only 'maxent annotate'. Train it again on the treebank: {reason}", path)
    return model.modes[PARSING]


def _unpacked(data: bytes, version: int) -> Model:
    offset = data.index(b"\n") + 1
    header: dict[str, Any] = json.loads(data[:offset])
    _require(offset + sum(header["sizes"]) == len(data))
    sizes, modes = iter(header["sizes"]), {}
    for mode, own in header["modes"].items():
        factors = []
        for _ in range(2):
            arrays = []
            for stored, kind in zip(_TYPES, (np.int64, np.int32, np.int32, np.float64), strict=True):
                size = next(sizes, -1)
                arrays.append(np.frombuffer(data[offset : offset + size], stored).astype(kind))
                offset += size
            factors.append(Features(*arrays))
        if version == 1:  # It had the same weighing in every model, and not in the file.
            own |= {"history_weight": 0.5, "sharpness": 2.0 if own["form"] == EXTENDED else 1.0}
        states = States(own["tags"], own["categories"], np.array(own["rows"], np.int32))
        joint, choice = factors
        modes[mode] = MarkovModel(own["form"], states, joint, choice, *(float(own[name]) for name in _WEIGHING))
        _check(modes[mode])
    _require(ANNOTATION in modes)
    _require(PARSING not in modes or set(modes[PARSING].states.categories[1:]) <= set(CATEGORIES))
    return Model(Scheme(**header["scheme"]), modes, dict(header["origin"]))


def _check(model: MarkovModel) -> None:
    """Compiled code checks no index, so none may be out of range, even in a file with the right checksum."""
    states, rows = model.states, model.states.rows
    _require(model.form in FORMS and rows.ndim == 2 and len(rows) == 4 and 1 < len(states) <= MOST_STATES)
    _require(all(0 < getattr(model, name) < 10 for name in _WEIGHING))
    for names in (states.tags, states.categories):
        _require(names[0] == "" and all(isinstance(name, str) for name in names) and len(set(names)) == len(names))
    limits = [len(states.tags), len(RELATIONS), len(states.categories), len(states.categories)]
    _require(rows.min() >= 0 and np.all(rows.max(axis=1) < limits) and np.all(np.diff(rows[0]) >= 0))
    sizes = np.diff(states.of_tag())
    _require(sizes[BOUNDARY] == 1 == sizes.min() and sizes.max() <= MOST_STATES_OF_TAG)
    _require(bool(len(model.choice.keys)) == (model.form == EXTENDED))
    for layout, (keys, starts, parts, weights) in zip(
        layouts(states, model.form), (model.joint, model.choice), strict=True
    ):
        _require(len(starts) == len(keys) + 1 and starts[0] == 0 and starts[-1] == len(parts) == len(weights))
        _require(np.all(np.diff(starts) > 0) and np.all(keys >= 0) and np.all(np.diff(keys) > 0))
        _require(np.all(parts >= 0) and np.all(parts <= layout.parts.max()) and np.all(np.isfinite(weights)))


def _require(condition: object) -> None:
    if not condition:
        raise ValueError
