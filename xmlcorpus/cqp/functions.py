"""The built-in functions of CQP."""

import operator
import re
from collections.abc import Callable
from functools import lru_cache, partial

import numpy as np

from xmlcorpus.cqp import syntax as ast
from xmlcorpus.cqp.strings import without_diacritics
from xmlcorpus.cqp.values import OUTSIDE, UNSET, Integers, Rows, Strings, Value, map_strings, of_regions
from xmlcorpus.model import featureset
from xmlcorpus.model.corpus import Bools
from xmlcorpus.model.errors import unknown

Evaluate = Callable[[ast.Expression, Rows], Value]


def call(node: ast.Call, rows: Rows, evaluate: Evaluate) -> Value:
    if node.function not in _FUNCTIONS:
        raise node.place.error(unknown("function", node.function, _FUNCTIONS))
    kinds, function = _FUNCTIONS[node.function]
    if len(node.arguments) != len(kinds):
        raise node.place.error(f"{node.function}() takes {len(kinds)} arguments, not {len(node.arguments)}")
    arguments: list[object] = []
    for kind, argument in zip(kinds, node.arguments, strict=True):
        value = argument if kind is ast.Name else evaluate(argument, rows)
        if not isinstance(value, kind):
            raise argument.place.error(f"{node.function}() expects {_KIND_NAMES[kind]} here")
        arguments.append(value)
    try:
        return function(rows, *arguments)
    except _ArgumentError as error:
        raise node.place.error(f"{node.function}() {error}") from None


class _ArgumentError(Exception):
    pass


def _members(value: str) -> list[str]:
    if not featureset.is_set(value):
        raise _ArgumentError(f"needs feature sets such as |a|b|, but found '{value}'")
    return featureset.members(value)


@lru_cache(maxsize=1 << 16)
def _intersection(a: str | None, b: str | None) -> str | None:
    if a is None or b is None:
        return b if a is None else a
    return featureset.join(set(_members(a)) & set(_members(b)))


def _unify(rows: Rows, a: Strings, b: Strings) -> Strings:
    """An unset label restricts nothing, but a position outside all regions has no value."""
    result = map_strings(_intersection, a, b)
    result.ids[(a.ids == UNSET) & (b.ids == UNSET)] = UNSET
    result.ids[(a.ids == OUTSIDE) | (b.ids == OUTSIDE)] = OUTSIDE
    return result


def _number_of(function: Callable[[str], int], rows: Rows, strings: Strings) -> Integers:
    values, inverse = strings.distinct()
    numbers = np.array([0 if value is None else function(value) for value in values], np.int64)
    return Integers(numbers[inverse], strings.ids >= 0)


def _ambiguity(rows: Rows, sets: Strings) -> Integers:
    return Integers(_number_of(lambda value: len(_members(value)), rows, sets).numbers, sets.ids != OUTSIDE)


def _leading_integer(value: str) -> int:
    found = re.match(r"\s*([-+]?)0*([0-9]+)", value)
    return int(found[1] + (found[2] if len(found[2]) <= 18 else "9" * 18)) if found else 0


def _string_of(function: Callable[[str, str], str], rows: Rows, a: Strings, b: Strings) -> Strings:
    return map_strings(lambda x, y: None if x is None or y is None else function(x, y), a, b)


@lru_cache(maxsize=1 << 16)
def _prefix(a: str, b: str) -> str:
    return a[: next((n for n, (x, y) in enumerate(zip(a, b, strict=False)) if x != y), len(b))]


def _is_prefix(rows: Rows, a: Strings, b: Strings) -> Bools:
    answers = map_strings(lambda x, y: "" if x is not None and y is not None and y.startswith(x) else None, a, b)
    return answers.ids >= 0


def _normalize(value: str, flags: str) -> str:
    value = without_diacritics(value) if "d" in flags else value
    return value.casefold() if "c" in flags else value


def _arithmetic(function: Callable[..., np.ndarray], rows: Rows, a: Integers, b: Integers) -> Integers:
    return Integers(function(a.numbers, b.numbers), a.defined & b.defined)


def _distance(function: Callable[..., np.ndarray], rows: Rows, a: Integers, b: Integers) -> Integers:
    return Integers(function(b.numbers - a.numbers), a.defined & b.defined & (a.numbers >= 0) & (b.numbers >= 0))


def _edge_of(last: bool, rows: Rows, attribute: ast.Name, positions: Integers) -> Integers:
    regions = rows.regions(attribute.name, attribute.place)
    numbers = regions.around(positions.numbers)
    edges = of_regions(regions.ends if last else regions.starts, numbers, -1)
    return Integers(edges.astype(np.int64), (numbers >= 0) & positions.defined)


def _at_edge(last: bool, rows: Rows, attribute: ast.Name) -> Bools:
    regions = rows.regions(attribute.name, attribute.place)
    edges = of_regions(regions.ends if last else regions.starts, rows.region_numbers(regions, "_", attribute.place), -1)
    result: Bools = edges == rows.positions("_", attribute.place)
    return result


def _frequency(rows: Rows, values: Strings) -> Integers:
    for column in rows.corpus.columns.values():
        if column.lexicon is values.lexicon:
            return Integers(values.look_up(column.frequencies, 0), values.ids >= 0)
    raise _ArgumentError("takes a p-attribute, as in f(word)")


_KIND_NAMES = {Strings: "a string", Integers: "a number or a label", ast.Name: "the name of an s-attribute"}
_FUNCTIONS: dict[str, tuple[tuple[type, ...], Callable[..., Value]]] = {
    "unify": ((Strings, Strings), _unify),
    "ambiguity": ((Strings,), _ambiguity),
    "f": ((Strings,), _frequency),
    "int": ((Strings,), partial(_number_of, _leading_integer)),
    "strlen": ((Strings,), partial(_number_of, len)),
    "normalize": ((Strings, Strings), partial(_string_of, _normalize)),
    "prefix": ((Strings, Strings), partial(_string_of, _prefix)),
    "minus": ((Strings, Strings), partial(_string_of, lambda a, b: a[len(_prefix(a, b)) :])),
    "is_prefix": ((Strings, Strings), _is_prefix),
    "add": ((Integers, Integers), partial(_arithmetic, operator.add)),
    "sub": ((Integers, Integers), partial(_arithmetic, operator.sub)),
    "mul": ((Integers, Integers), partial(_arithmetic, operator.mul)),
    "distance": ((Integers, Integers), partial(_distance, operator.pos)),
    "dist": ((Integers, Integers), partial(_distance, operator.pos)),
    "distabs": ((Integers, Integers), partial(_distance, abs)),
    "lbound": ((ast.Name,), partial(_at_edge, False)),
    "rbound": ((ast.Name,), partial(_at_edge, True)),
    "lbound_of": ((ast.Name, Integers), partial(_edge_of, False)),
    "rbound_of": ((ast.Name, Integers), partial(_edge_of, True)),
}
