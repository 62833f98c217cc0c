"""What to encode: cwb-encode's declarations, and those that the XML of the parser needs none for."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from xmlcorpus.model.agreement import READINGS
from xmlcorpus.model.errors import UsageError

MAX_DEPTH = 9
USUAL_DEPTH = 2
WHOLE_TAG = ""
"""The key under which `-V` keeps the text of all attributes of a tag."""

_STRUCTURE = re.compile(r"(?P<name>[^\s+/]+?)(?P<set>/)?(?::(?P<depth>[0-9]+))?(?P<attributes>(?:\+[^\s+/]+/?)*)")
_READINGS = re.compile(rf"\|(?:(?:{'|'.join(READINGS)})\|)*")
_ALWAYS_NESTED = ("np", "pp", "ap")
_FEATURES = {"f": True, "h": False}
_ATTRIBUTES = {name: _FEATURES | {"agr": True} for name in _ALWAYS_NESTED}
_ATTRIBUTES |= dict.fromkeys(("advp", "vc", "cl"), _FEATURES)
PHRASES = (*_ALWAYS_NESTED, "advp", "vc")
_NESTED_FIELDS = ("lv", "vf", "mf", "nf")
FIELDS = (*_NESTED_FIELDS, "koord", "lk", "rk")


@dataclass(frozen=True, kw_only=True)
class Declarations:
    """The flags of cwb-encode, in its notation."""

    columns: Sequence[str] = ()
    """`-P`: the columns after `word`, such as `pos` and `agr/`."""
    structures: Sequence[str] = ()
    """`-S`, such as `np:2+f/+h`."""
    annotated: Sequence[str] = ()
    """`-V`: as `-S`, and the text of all attributes is the value of the element."""
    ignored: Sequence[str] = ()
    """`-0`: elements whose tags are passed over."""
    xml_aware: bool = False
    """`-x`: decode entities in columns, and pass over comments."""
    skip_empty: bool = False
    """`-s`: pass over empty lines."""
    strip_blanks: bool = False
    """`-B`: trim lines and values."""

    @property
    def is_empty(self) -> bool:
        """Whether no attribute is declared."""
        return not (self.columns or self.structures or self.annotated or self.ignored)


@dataclass
class Structure:
    """An element to encode. `attributes` says of each of its attributes whether it is a feature set."""

    name: str
    depth: int | None
    """The deepest level that is kept. With None, a start tag ends the region that is open."""
    attributes: dict[str, bool] = field(default_factory=dict)
    declared: bool = False
    """A declared element takes no further attributes."""
    sure_depth: int = 0
    """Down to this level, those without a region are written too."""


def found_structure(name: str, depth: int | None) -> Structure:
    """An element that the user did not declare. With no `depth` it keeps as many levels as can be named."""
    attributes = dict(_ATTRIBUTES.get(name, {}))
    kept, sure = (MAX_DEPTH, USUAL_DEPTH) if depth is None else (depth, depth)
    return Structure(name, kept, attributes, sure_depth=sure * (name in (*_ALWAYS_NESTED, "cl", *_NESTED_FIELDS)))


def declared_structures(declarations: Declarations) -> list[Structure]:
    structures = [_structure("-S", text) for text in declarations.structures]
    structures += [_structure("-V", text) for text in declarations.annotated]
    refuse_repeats([structure.name for structure in structures] + list(declarations.ignored))
    return structures


def _structure(flag: str, text: str) -> Structure:
    parts = _STRUCTURE.fullmatch(text)
    if not parts or re.search(r":(?![^\W\d])", parts["name"] + parts["attributes"]):
        raise UsageError(f"{flag} '{text}' is no declaration; write NAME[:DEPTH][+ATTRIBUTE…], as in np:2+f/+h")
    depth = None if parts["depth"] is None else int(parts["depth"][:9])
    if depth is not None and depth > MAX_DEPTH:
        raise UsageError(f"{flag} '{text}': the depth is at most {MAX_DEPTH}")
    names = parts["attributes"].split("+")[1:]
    refuse_repeats([f"{parts['name']}_{name.removesuffix('/')}" for name in names])
    attributes = {WHOLE_TAG: bool(parts["set"])} if flag == "-V" else {}
    attributes |= {name.removesuffix("/"): name.endswith("/") for name in names}
    return Structure(parts["name"], depth, attributes, declared=True, sure_depth=depth or 0)


def declared_columns(declarations: Declarations) -> list[str]:
    """All columns from `word` on, if any is declared."""
    for text in declarations.columns:
        if not re.fullmatch(r"[^\s/]+/?", text):
            raise UsageError(f"-P '{text}' is no declaration; give one name, and / after it for a feature set")
    columns = ["word", *declarations.columns]
    refuse_repeats([column.removesuffix("/") for column in columns])
    return columns if declarations.columns else []


def usual_columns(values: Sequence[str]) -> list[str]:
    """Names for the columns of this first token, where nothing names them."""
    known = ["word", "pos", "lemma"]
    if len(values) > len(known) and _READINGS.fullmatch(values[len(known)]):
        known.append("agr/")
    return [*known[: len(values)], *(f"col{n + 1}" for n in range(len(known), len(values)))]


def refuse_repeats(names: list[str]) -> None:
    for name, count in Counter(names).items():
        if count > 1:
            remedy = "the first column is always word and needs no -P" if name == "word" else "leave one out"
            raise UsageError(f"the attribute '{name}' is declared twice; {remedy}")
