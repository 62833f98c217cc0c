"""A query against what a treebank has: an unknown attribute is an error, and a value that no node has a warning."""

import re
from collections.abc import Callable
from dataclasses import replace
from difflib import SequenceMatcher

from xmlcorpus.model.errors import QueryError, unknown
from xmlcorpus.treebank.conditions import Translator
from xmlcorpus.treebank.parser import error_at
from xmlcorpus.treebank.patterns import for_re2
from xmlcorpus.treebank.rewriting import always_mentioned
from xmlcorpus.treebank.store import Row, Store
from xmlcorpus.treebank.syntax import Query, Relation, Same, Test, atoms

_KINDS = {"cat": "category", "fct": "function", "token": "word"}
_MOST_VALUES = 2_000


def check_names(query: Query, text: str, store: Store) -> None:
    for atom in atoms(query.condition):
        if isinstance(atom, Same):
            names = [(atom.left_attribute, atom.column), (atom.right_attribute, atom.value_column)]
        else:
            names = [(atom.attribute, atom.column)] if isinstance(atom, Test) else []
        for name, column in names:
            if name not in store.columns:
                raise error_at(text, column, unknown("attribute", name, store.columns))
        if isinstance(atom, Test) and atom.pattern is not None:
            try:
                store.rows("SELECT regexp_full_match('', ?)", [for_re2(atom.value, atom.pattern)])
            except (ValueError, QueryError) as error:
                raise error_at(text, atom.value_column, f"bad regular expression: {error}") from None


def doubts(query: Query, store: Store, translator: Callable[[], Translator]) -> list[str]:
    """`translator` makes one that is restricted to the trees that are searched."""
    found = []
    for atom in sorted(atoms(query.condition), key=lambda atom: atom.value_column):
        if isinstance(atom, Relation) and atom.symbol == ">~":
            rows = _select(store, translator(), "DISTINCT label FROM secondary")
            if not (labels := [label or "--" for (label,) in rows]):
                found.append("the treebank has no secondary edges")
            elif atom.label not in (None, *labels):
                found.append(unknown("label of a secondary edge", atom.label or "", labels))
        elif isinstance(atom, Relation) and atom.label is not None:
            found += _doubt(Test(atom.right, "fct", "=", atom.label), store, translator)
        elif isinstance(atom, Test):
            found += _doubt(atom if atom.operator == "=" else replace(atom, operator="contains"), store, translator)
    found += (
        f"variable {variable} is missing on one side of |; where that side holds, it takes each free node in turn"
        for variable in query.variables
        if variable not in always_mentioned(query.condition)
    )
    return list(dict.fromkeys(found))


def _select(store: Store, translator: Translator, what: str, *tests: Test, rest: str = "") -> list[Row]:
    return store.rows(f"SELECT {what}{translator.where(tests)} {rest}", translator.parameters)


def _longer_labels(test: Test, store: Store, translator: Translator) -> list[str]:
    """TüBa-D/Z adds the class of a name to its category, as in `NX=PER`, and Penn joins functions, as in `LOC-CLR`."""
    column, value = store.columns[test.attribute], test.value
    if test.pattern is not None or test.operator != "=" or not test.value.isalnum():
        return []
    if column == "cat":
        pattern = f"{value}(=.*)?"
    elif column == "fct" and store.rows("SELECT 1 FROM headers WHERE content LIKE ?", ['{"format": "penn"%']):
        pattern = f"(.*-)?{value}(-.*)?"
    else:
        return []
    rows = _select(store, translator, f"DISTINCT {column} FROM nodes", replace(test, value=pattern, pattern=""))
    if others := sorted(label for (label,) in rows if label != test.value):
        return [f"{test.value} leaves out {', '.join(others[:5])}{', …' * (len(others) > 5)}; /{pattern}/ takes in all"]
    return []


def _doubt(test: Test, store: Store, translator: Callable[[], Translator]) -> list[str]:
    if longer := _longer_labels(test, store, translator()):
        return longer
    if _select(store, translator(), "1 FROM nodes", test, rest="LIMIT 1"):
        return []
    if translator().restriction and _select(store, Translator(store.columns), "1 FROM nodes", test, rest="LIMIT 1"):
        value = f"'{test.value}'" if test.pattern is None else f"/{test.value}/"
        return [f"the {test.attribute} {value} occurs only outside the chosen subcorpora"]
    column = store.columns[test.attribute]
    kind = _KINDS.get(column, f"value of {test.attribute}")
    if test.pattern is not None:
        return [f"no {kind} matches /{test.value}/; a pattern must match the whole value"]
    nearest_first = f"ORDER BY jaro_similarity(lower({column}), lower(?)) DESC, 1 LIMIT {_MOST_VALUES}"
    used = f"SELECT {column}, count(*) FROM nodes WHERE {column} <> '' GROUP BY 1"
    rows = store.rows(f"{used} {nearest_first}", [test.value])
    counts: dict[str, int] = dict(rows)
    values = set(counts)
    members = {member for value in values if value.startswith("|") for member in value.split("|") if member}
    if not values:
        return [f"no node of the treebank has a {test.attribute}"]
    if test.operator == "=" and test.value in members:
        return [f"{test.attribute} is a set; write {test.attribute}({test.variable}) contains {test.value}"]
    if re.search(r".[*+?]|\||\[.*\]", test.value):
        return [f"unknown {kind} '{test.value}'; a regular expression is written /{test.value}/"]
    known = members if test.operator != "=" and members else values
    if column in ("cat", "fct"):
        # Labels are so short that one wrong letter is too much for the usual measure.
        likeness, _, _, nearest = max(_likeness(test.value, value, counts.get(value, 0)) for value in known)
        if likeness >= 0.5:
            return [f"unknown {kind} '{test.value}'; did you mean '{nearest}'?"]
    elif "did you mean" not in unknown(kind, test.value, known) and len(known) > 12:
        return [f"no node has the {kind} '{test.value}'"]
    return [unknown(kind, test.value, known)]


def _likeness(typed: str, label: str, count: int) -> tuple[float, bool, int, str]:
    a, b = typed.casefold(), label.casefold()
    return SequenceMatcher(None, a, b).ratio(), a[:1] == b[:1], count, label
