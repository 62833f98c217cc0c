"""Queries that mean the same and need fewer combinations of nodes."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace

from xmlcorpus.treebank.syntax import And, Condition, Not, Or, Query, Test, atoms, conjuncts, variables_of

_MOST_BRANCHES = 32


def mentioned(condition: Condition) -> set[str]:
    return {variable for atom in atoms(condition) for variable in variables_of(atom)}


def always_mentioned(condition: Condition) -> set[str]:
    """The variables that have a condition whichever side of each `|` holds."""
    if isinstance(condition, And | Or):
        found = [always_mentioned(part) for part in condition.parts]
        return set.union(*found) if isinstance(condition, And) else set.intersection(*found)
    return mentioned(condition)


def branches(query: Query) -> list[Query]:
    """Queries whose matches together are those of this one. A `|` across variables would let no test be made early."""
    done: list[Query] = []
    waiting = [conjuncts(query.condition)]
    for n, parts in enumerate(waiting):
        room = _MOST_BRANCHES - len(done) - len(waiting) + n + 1
        choices = (part for part in parts if isinstance(part, Or) and len(part.parts) <= room)
        if choice := next((part for part in choices if _is_wide(part, set(query.variables))), None):
            waiting += [(*(part for part in parts if part is not choice), *conjuncts(side)) for side in choice.parts]
        else:
            done.append(Query(And(parts), query.variables))
    return done


def _is_wide(choice: Or, variables: set[str]) -> bool:
    used = mentioned(choice) & variables
    return len(used) > 2 or (len(used) == 2 and not used <= always_mentioned(choice))


def spare(query: Query, wanted: Sequence[str]) -> set[str]:
    """The variables that only need some free node. Beside a `!( … )` it matters which, as its own must be others."""
    if _quantifies(query.condition):
        return set()
    return set(query.variables) - mentioned(query.condition) - set(wanted)


def _quantifies(condition: Condition) -> bool:
    if isinstance(condition, Not):
        return bool(condition.local) or _quantifies(condition.body)
    return isinstance(condition, And | Or) and any(map(_quantifies, condition.parts))


def interchangeable(condition: Condition, variables: Sequence[str]) -> list[list[str]]:
    """The variables in groups, inside which any two can change places without changing the condition."""
    groups: list[list[str]] = []
    same = _renamed(condition, {})
    for a in variables:
        fitting = (group for group in groups if _renamed(condition, {a: group[0], group[0]: a}) == same)
        if group := next(fitting, None):
            group.append(a)
        else:
            groups.append([a])
    return groups


def _renamed(condition: Condition, names: Mapping[str, str]) -> Hashable:
    if isinstance(condition, And | Or):
        return isinstance(condition, And), frozenset(_renamed(part, names) for part in condition.parts)
    if isinstance(condition, Not):
        return condition.local, _renamed(condition.body, names)
    if isinstance(condition, Test):
        return replace(condition, variable=names.get(condition.variable, condition.variable))
    left, right = (names.get(variable, variable) for variable in variables_of(condition))
    return replace(condition, left=left, right=right)
