"""Conditions, evaluated for many rows at once. A test on a string runs once per lexicon entry."""

import operator
from functools import reduce

import numpy as np

from xmlcorpus.cqp import functions
from xmlcorpus.cqp import syntax as ast
from xmlcorpus.cqp.strings import StringTest
from xmlcorpus.cqp.values import Integers, Rows, Strings, Value
from xmlcorpus.model.corpus import Bools, Corpus, Ints, Lexicon

_ORDER = {"=": operator.eq, "<": operator.lt, ">": operator.gt, "<=": operator.le, ">=": operator.ge}


def holds(condition: ast.Expression, rows: Rows) -> Bools:
    """For each row, whether the condition is true. Mistakes in it are raised even if there are no rows."""
    match condition:
        case ast.Logic():
            return _combine(condition.operator, [holds(part, rows) for part in condition.operands])
        case ast.Comparison():
            if not isinstance(condition.left, ast.Call):
                return _compare(condition, rows)
            if condition not in rows.known:
                rows.known[condition] = _compare(condition, rows)
            return rows.known[condition].copy()
        case ast.Position():
            return rows.positions(condition.label, condition.place) >= 0
        case ast.Name() | ast.Attribute() if condition.name in rows.corpus.regions:
            label = condition.label if isinstance(condition, ast.Attribute) else "_"
            return rows.inside(condition.name, label, condition.place)
    value = evaluate(condition, rows)
    if isinstance(value, Strings | Integers):
        raise condition.place.error('this is a value, not a condition; compare it, as in pos="NN"')
    return value


def holds_at(condition: ast.Expression | None, corpus: Corpus, positions: Ints) -> Bools:
    """Whether the condition of a token pattern is true at each position. Outside the corpus, as at -1, it is not."""
    result: Bools = (positions >= 0) & (positions < corpus.size)
    if condition is not None:
        inside = positions[result].astype(np.int32)
        result[result.copy()] = holds(condition, Rows(corpus, {"_": inside}, len(inside)))
    return result


def holds_after_the_end(condition: ast.Expression, rows: Rows) -> Bools:
    """A look-ahead where there is no token. What is not there equals nothing, so `pos!="NN"` is true of it."""
    if isinstance(condition, ast.Logic):
        return _combine(condition.operator, [holds_after_the_end(part, rows) for part in condition.operands])
    if _reads_the_token(condition):
        return np.full(rows.count, isinstance(condition, ast.Comparison) and condition.negated)
    return holds(condition, rows)


def _reads_the_token(expression: ast.Expression) -> bool:
    match expression:
        case ast.Call(function="lbound_of" | "rbound_of"):
            return any(map(_reads_the_token, expression.arguments[1:]))
        case ast.Call():
            return any(map(_reads_the_token, expression.arguments))
        case ast.Comparison():
            return _reads_the_token(expression.left) or _reads_the_token(expression.right)
        case ast.Position() | ast.Attribute():
            return expression.label == "_"
    return isinstance(expression, ast.Name)


def _combine(sign: str, parts: list[Bools]) -> Bools:
    return ~parts[0] if sign == "!" else reduce(operator.and_ if sign == "&" else operator.or_, parts)


def evaluate(expression: ast.Expression, rows: Rows) -> Value:
    match expression:
        case ast.Text():
            return Strings(Lexicon([expression.text]), np.zeros(rows.count, np.int32))
        case ast.Number():
            return Integers(np.full(rows.count, expression.value, np.int64))
        case ast.Position():
            return Integers(rows.positions(expression.label, expression.place).astype(np.int64))
        case ast.Name(name=name):
            if name in rows.corpus.regions and name not in rows.corpus.columns:
                raise expression.place.error(f"'{name}' is an s-attribute; its value needs a label, as in _.{name}")
            return rows.attribute("_", name, expression.place)
        case ast.Attribute():
            return rows.attribute(expression.label, expression.name, expression.place)
        case ast.Call():
            return functions.call(expression, rows, evaluate)
        case ast.Words():
            raise expression.place.error("a word list stands on the right of = or !=")
    return holds(expression, rows)


def _compare(comparison: ast.Comparison, rows: Rows) -> Bools:
    """A comparison with a missing value is false, negated or not."""
    left, sign, pattern = evaluate(comparison.left, rows), comparison.operator, comparison.right
    if isinstance(left, Strings) and (test := string_test(comparison)):
        return rows.test(left, test, comparison.negated)
    if sign not in _ORDER:
        raise comparison.place.error(f"'{sign}' needs a feature set on its left and a quoted string on its right")
    right = evaluate(pattern, rows)
    if isinstance(left, Strings) and isinstance(right, Strings):
        if sign != "=":
            raise comparison.place.error(f"'{sign}' compares numbers; use int() on a string")
        left, right = Integers(left.ids_in(right.lexicon), left.ids >= 0), Integers(right.ids, right.ids >= 0)
    if isinstance(left, Strings) or isinstance(right, Strings):
        raise comparison.place.error("a string is compared with a number; quote the number, or use int()")
    left, right = (side if isinstance(side, Integers) else Integers(side.astype(np.int8)) for side in (left, right))
    result: Bools = (_ORDER[sign](left.numbers, right.numbers) ^ comparison.negated) & left.defined & right.defined
    return result


def string_test(comparison: ast.Comparison) -> StringTest | None:
    """What a comparison asks of the string on its left, if that is all it depends on. Negation is left aside."""
    sign, pattern = comparison.operator, comparison.right
    if isinstance(pattern, ast.Text) and sign in ("=", "contains", "matches"):
        return StringTest(sign, pattern)
    return StringTest(sign, pattern) if isinstance(pattern, ast.Words) and sign == "=" else None
