"""An extractor: a TOML file of XPath that says what is an instance, and what goes into its columns."""

import re
import tomllib
from dataclasses import dataclass
from pathlib import Path
from string import Formatter
from typing import Any

from lxml import etree

from xmlcorpus.extract import markup, paths
from xmlcorpus.extract.german import LISTS
from xmlcorpus.extract.scores import MEASURES
from xmlcorpus.formats.decoding import decode_text
from xmlcorpus.formats.streams import PathArg, open_input
from xmlcorpus.formats.xmlstream import Element
from xmlcorpus.model.errors import QueryError, UsageError, unknown
from xmlcorpus.transform.doubts import Doubts
from xmlcorpus.transform.expressions import without_literals

_BUILTIN = Path(__file__).with_name("extractors")
_KEYS = ("score", "within", "list-entry", "columns", "marks", "patterns", "lists")
_ADDED_COLUMNS = (
    *("count", "score", "logdice", "log-likelihood", "example", "sentence"),
    *("pattern", "match", "sentence_start", "start", "end", "spans"),
)
_CLAUSAL = re.compile(r"(?<![\w$@-])(?:cl|koord|lv|vf|lk|mf|rk|nf)(?![\w-])")


def builtin_names() -> list[str]:
    return sorted(path.stem for path in _BUILTIN.glob("*.toml"))


@dataclass(frozen=True)
class _Step:
    name: str
    path: paths.Path
    line: int | None


@dataclass(frozen=True)
class _Pattern:
    name: str
    steps: list[_Step]
    columns: list[_Step]
    marks: list[tuple[_Step, _Step | None]]
    """What to mark, and how to label it if not by the mark's name."""


Instance = tuple[tuple[str, ...], _Pattern, dict[str, Element]]
"""One occurrence: its cells, the pattern that found it, and the elements that the pattern named."""


class Extractor:
    """Read from a built-in name or a file. With `content`, the file need not be on this machine."""

    def __init__(self, name: PathArg, content: bytes | None = None) -> None:
        self.path = _find(name) if content is None else Path(name)
        self.name = self.path.stem
        if content is None:
            with open_input(self.path) as stream:
                content = stream.read()
        self._content = content
        self._lines, definition = _read(self.path, content)
        for key in definition:
            if key not in _KEYS:
                raise self._error(unknown("section", key, _KEYS), key)
        self._lists = dict(LISTS)
        if "lists" in definition:
            for key, entries in self._strings(definition["lists"], "lists").items():
                self._lists[key] = frozenset(entries.split())
        self._steps: list[_Step] = []
        columns = self._strings(definition.get("columns"), "columns")
        self.columns = tuple(columns)
        if taken := set(columns) & set(_ADDED_COLUMNS):
            raise self._error(f"the column '{min(taken)}' is added to every table; rename yours", "columns", min(taken))
        self._columns = {column: self._step(text, "columns", column) for column, text in columns.items()}
        self._marks = self._read_marks(definition["marks"]) if "marks" in definition else None
        self._patterns = [self._pattern(*item) for item in self._sections(definition, "patterns").items()]
        used = [mark for pattern in self._patterns for mark in pattern.marks]
        for mark in self._marks or ():
            if mark not in used:
                raise self._error(f"no pattern has the variables of the mark '{mark[0].name}'", "marks", mark[0].name)
        self._read_scores(definition)
        self.list_entry = self._read_list_entry(definition.get("list-entry"))
        starts_below = all(pattern.steps[0].path.goes_below for pattern in self._patterns)
        self.stays_inside = starts_below and all(step.path.stays_inside for step in self._steps)
        self.names = markup.names_in(step.path.text for step in self._steps)
        self.needs_clauses = any(_CLAUSAL.search(without_literals(one.steps[0].path.text)) for one in self._patterns)

    def __reduce__(self) -> tuple[Any, ...]:
        return Extractor, (self.name,) if self.path.parent == _BUILTIN else (str(self.path), self._content)

    def doubts(self) -> list[Doubts]:
        """A watch for each expression of a user's own file."""
        if self.path.parent == _BUILTIN:
            return []
        firsts = [pattern.steps[0] for pattern in self._patterns]
        return [Doubts(step.path.text, starts_at_sentence=step in firsts) for step in self._steps]

    def instances(self, sentence: Element) -> list[Instance]:
        """Each way of giving the variables of a pattern one element each is an instance."""
        found: list[Instance] = []
        for pattern in self._patterns:
            self._bind(pattern, sentence, sentence, {}, found)
        return found

    def marks(self, instance: Instance, sentence: Element) -> list[tuple[str, Element]]:
        """The elements to be shown in the evidence, each with its role."""
        _, pattern, bound = instance
        if self._marks is None:
            return list(bound.items())
        context = next(reversed(bound.values()))
        found = []
        for select, label in pattern.marks:
            for node in self._elements(select, sentence, context, bound):
                if role := self._string(label, node, bound) if label else select.name:
                    found.append((role, node))
        return found

    def _bind(
        self, pattern: _Pattern, sentence: Element, context: Element, bound: dict[str, Element], found: list[Instance]
    ) -> None:
        step = pattern.steps[len(bound)]
        for node in self._elements(step, sentence, context, bound):
            more = {**bound, step.name: node}
            if len(more) < len(pattern.steps):
                self._bind(pattern, sentence, node, more, found)
                continue
            cells = []
            try:
                for column in pattern.columns:
                    cells.append(column.path.string(node, more))
            except QueryError as error:
                raise QueryError(error.message, self.path, column.line) from None
            found.append((tuple(cells), pattern, more))

    def _elements(self, step: _Step, sentence: Element, context: Element, bound: paths.Bound) -> list[Element]:
        try:
            nodes = step.path(context, bound)
        except QueryError as error:
            raise QueryError(error.message, self.path, step.line) from None
        for node in () if step.path.only_descends else nodes if isinstance(nodes, list) else [None]:
            if not isinstance(node, etree._Element):
                raise QueryError(
                    f"'{step.name}' must select elements; values belong in [columns]", self.path, step.line
                )
            if node is not sentence and sentence not in node.iterancestors("s"):
                message = f"'{step.name}' selects <{node.tag}>, which is above the sentence; read it in [columns]"
                raise QueryError(message, self.path, step.line)
        return nodes  # type: ignore[return-value]

    def _string(self, step: _Step, context: Element, bound: paths.Bound) -> str:
        try:
            return step.path.string(context, bound)
        except QueryError as error:
            raise QueryError(error.message, self.path, step.line) from None

    def _listed(self, name: str, entry: str) -> bool:
        if name not in self._lists:
            raise QueryError(unknown("list", name, self._lists))
        return entry in self._lists[name]

    def _step(self, text: str, *keys: str) -> _Step:
        more = {"listed": (self._listed, 2), "either": (lambda value, default: value or default, 2)}
        try:
            for name in re.findall(r"""yac:listed\(\s*["']([^"']*)["']\s*,""", text):
                self._listed(name, "")
            self._steps.append(_Step(keys[-1], paths.Path(text, more), self._line(*keys)))
        except QueryError as error:
            raise self._error(error.message, *keys) from None
        return self._steps[-1]

    def _pattern(self, name: str, section: dict[str, Any]) -> _Pattern:
        columns = dict(self._columns)
        if "columns" in section:
            for column, text in self._strings(section.pop("columns"), "patterns", name, "columns").items():
                if column not in columns:
                    raise self._error(unknown("column", column, columns), "patterns", name, "columns")
                columns[column] = self._step(text, "patterns", name, "columns", column)
        variables = self._strings(section, "patterns", name)
        steps = [self._step(text, "patterns", name, variable) for variable, text in variables.items()]
        # A mark is for the patterns that have its variables.
        marks = [mark for mark in self._marks or () if set(mark[0].path.variables) <= set(variables)]
        labels = [label for _, label in marks if label]
        # XPath would complain only at the first sentence that gets so far, or never.
        for position, step in enumerate([*steps, *columns.values(), *labels]):
            code = without_literals(step.path.text)
            known = [earlier.name for earlier in steps[:position]]
            local = re.findall(r"\$([\w-]+)\s*(?::=|in\b|as\b)", code)
            for variable in step.path.variables:
                if variable not in known + local and "function" not in code:
                    message = f"in the pattern '{name}': {unknown('variable', variable, known)}"
                    raise QueryError(message, self.path, step.line)
        return _Pattern(name, steps, list(columns.values()), marks)

    def _read_marks(self, section: object) -> list[tuple[_Step, _Step | None]]:
        if not isinstance(section, dict):
            raise self._error('expected a section [marks] with lines of name = "…"', "marks")
        marks = []
        for name, mark in section.items():
            parts = self._strings(mark if isinstance(mark, dict) else {"select": mark}, "marks", name)
            if "select" not in parts or parts.keys() - {"select", "label"}:
                raise self._error('write a mark as "XPath" or as { select = "XPath", label = "XPath" }', "marks", name)
            label = self._step(parts["label"], "marks", name) if "label" in parts else None
            marks.append((self._step(parts["select"], "marks", name), label))
        return marks

    def _read_scores(self, definition: dict[str, Any]) -> None:
        """Sets `measures`, and `roles`: the places of the column to score within, of the first word and the rest."""
        measures = definition.get("score", [])
        self.measures: list[str] = measures if isinstance(measures, list) else [measures]
        for measure in self.measures:
            if not isinstance(measure, str) or measure not in MEASURES:
                raise self._error(f"the score is '{measure}'; give one or both of: {', '.join(MEASURES)}", "score")
        within = definition.get("within")
        if within is not None and within not in self.columns:
            raise self._error(unknown("column", str(within), self.columns), "within")
        others = [place for place, column in enumerate(self.columns) if column != within]
        if self.measures and len(others) < 2:
            raise self._error("a score needs two columns or more", "score")
        self.roles = [place for place in range(len(self.columns)) if place not in others], others[:1], others[1:]

    def _read_list_entry(self, entry: object) -> str | None:
        if entry is None:
            return None
        try:
            if not isinstance(entry, str):
                raise ValueError
            fields = [parts[1:] for parts in Formatter().parse(entry) if parts[1] is not None]
            if any(form or conversion for _, form, conversion in fields):
                raise ValueError
        except ValueError:
            raise self._error('list-entry must be a string such as "{lemma}:{preposition}"', "list-entry") from None
        for column, _, _ in fields:
            if column not in self.columns:
                raise self._error(unknown("column", str(column), self.columns), "list-entry")
        return entry

    def _sections(self, definition: dict[str, Any], name: str) -> dict[str, Any]:
        sections = definition.get(name) or None
        if not isinstance(sections, dict) or not all(isinstance(section, dict) for section in sections.values()):
            raise self._error(f'expected sections [{name}.NAME] with lines of name = "…"', name)
        return sections

    def _strings(self, section: object, *keys: str) -> dict[str, str]:
        if not isinstance(section, dict) or not section:
            raise self._error(f'expected a section [{".".join(keys)}] with lines of name = "…"', *keys)
        for key, value in section.items():
            if not isinstance(value, str):
                raise self._error(f"the value of '{key}' must be a string in quotes", *keys, key)
        return section

    def _error(self, message: str, *keys: str) -> QueryError:
        return QueryError(message, self.path, self._line(*keys))

    def _line(self, *keys: str) -> int | None:
        """tomllib keeps no places, so the keys are looked for in turn, at the start of a line or in a header."""
        found = None
        for key in keys:
            pattern = re.compile(rf"""\s*(?:\[(?:[^\]]*\.)?)?["']?{re.escape(key)}["']?\s*[=.\]]""")
            start = 0 if found is None else found - 1
            found = next((n + 1 for n in range(start, len(self._lines)) if pattern.match(self._lines[n])), found)
        return found


def _find(name: PathArg) -> Path:
    if name in builtin_names():
        return _BUILTIN / f"{name}.toml"
    if re.fullmatch(r"[\w-]+", str(name)) and not Path(name).is_file():
        raise UsageError(unknown("extractor", str(name), builtin_names()))
    return Path(name)


def _read(path: Path, data: bytes) -> tuple[list[str], dict[str, Any]]:
    try:
        text = decode_text(data, str(path))
        return text.split("\n"), tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        message, _, place = str(error).partition(" (at ")
        line, column = [*map(int, re.findall(r"\d+", place)), None, None][:2]
        hint = "values need quotes, and so do names with an umlaut"
        raise QueryError(f"is not TOML: {message}; {hint}", path, line, column) from None
