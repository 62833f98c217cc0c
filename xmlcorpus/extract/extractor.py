"""An extractor: a TOML file of XPath that says what is an instance, and what goes into its columns."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from lxml import etree

from xmlcorpus.formats.streams import PathArg, open_input
from xmlcorpus.formats.xmlstream import Element
from xmlcorpus.model.errors import QueryError, UsageError, unknown
from xmlcorpus.transform.expressions import Expression, as_text, without_literals

_BUILTIN = Path(__file__).with_name("extractors")
_SECTIONS = ("score", "columns", "patterns", "tables")
_ADDED_COLUMNS = ("count", "score", "pattern", "match", "example", "sentence")


def builtin_names() -> list[str]:
    return sorted(path.stem for path in _BUILTIN.glob("*.toml"))


@dataclass(frozen=True)
class Instance:
    """One occurrence: its cells, the pattern that found it, and the elements that the pattern named."""

    cells: tuple[str, ...]
    pattern: str
    nodes: tuple[Element, ...]


@dataclass(frozen=True)
class _Step:
    name: str
    expression: Expression
    line: int | None


class Extractor:
    """Read from a built-in name or a file."""

    def __init__(self, name: PathArg) -> None:
        self.path = _find(name)
        self._lines, definition = _read(self.path)
        for section in definition:
            if section not in _SECTIONS:
                raise self._error(unknown("section", section, _SECTIONS), section)
        self._tables = {
            table: {key.lower(): value for key, value in self._strings(entries, "tables", table).items()}
            for table, entries in self._sections(definition, "tables", {}).items()
        }
        columns = self._strings(definition.get("columns"), "columns")
        self.columns = tuple(columns)
        if taken := set(columns) & set(_ADDED_COLUMNS):
            raise self._error(f"the column '{min(taken)}' is added to every table; rename yours", "columns", min(taken))
        self._columns = [self._step(text, "columns", column) for column, text in columns.items()]
        self._patterns = {
            pattern: [
                self._step(text, "patterns", pattern, variable)
                for variable, text in self._strings(steps, "patterns", pattern).items()
            ]
            for pattern, steps in self._sections(definition, "patterns", None).items()
        }
        self._check_variables()
        self.is_scored = "score" in definition
        if self.is_scored and (definition["score"] != "log-likelihood" or len(columns) < 2):
            raise self._error('the score must be "log-likelihood", and needs two columns or more', "score")

    def instances(self, sentence: Element) -> Iterator[Instance]:
        """Each way of giving the variables of a pattern one element each is an instance."""
        for pattern, steps in self._patterns.items():
            for bound in self._bindings(steps, sentence, {}):
                nodes = tuple(node for (node,) in bound.values())
                cells = tuple(self._cell(column, nodes[-1], bound) for column in self._columns)
                yield Instance(cells, pattern, nodes)

    def _bindings(
        self, steps: list[_Step], context: Element, bound: dict[str, list[Element]]
    ) -> Iterator[dict[str, list[Element]]]:
        step = steps[len(bound)]
        nodes = self._evaluate(step, context, bound)
        if not isinstance(nodes, list) or not all(isinstance(node, etree._Element) for node in nodes):
            raise QueryError(f"'{step.name}' must select elements; values belong in [columns]", self.path, step.line)
        for node in nodes:
            if node.tag != "s" and next(node.iterancestors("s"), None) is None:
                message = f"'{step.name}' selects <{node.tag}>, which is above the sentence; read it in [columns]"
                raise QueryError(message, self.path, step.line)
            more = {**bound, step.name: [node]}
            yield from [more] if len(more) == len(steps) else self._bindings(steps, node, more)

    def _cell(self, column: _Step, context: Element, bound: Mapping[str, list[Element]]) -> str:
        value = self._evaluate(column, context, bound)
        return " ".join(map(as_text, value)) if isinstance(value, list) else as_text(value)

    def _evaluate(self, step: _Step, context: Element, bound: Mapping[str, list[Element]]) -> object:
        try:
            return step.expression(context, bound)
        except QueryError as error:
            raise QueryError(error.message, self.path, step.line) from None

    def _lookup(self, table: str, key: str) -> str:
        if table not in self._tables:
            raise QueryError(unknown("table", table, self._tables))
        return self._tables[table].get(key.lower(), "")

    def _step(self, text: str, *keys: str) -> _Step:
        more = {"lookup": (self._lookup, 2), "either": (lambda value, default: value or default, 2)}
        try:
            return _Step(keys[-1], Expression(text, more), self._line(*keys))
        except QueryError as error:
            raise self._error(error.message, *keys) from None

    def _check_variables(self) -> None:
        """XPath would complain only at the first sentence that gets so far, or never."""
        for pattern, steps in self._patterns.items():
            for position, step in enumerate([*steps, *self._columns]):
                code = without_literals(step.expression.text)
                known = [earlier.name for earlier in steps[:position]]
                local = re.findall(r"\$([\w-]+)\s*(?::=|in\b|as\b)", code)
                for name in re.findall(r"\$([\w-]+)", code):
                    if name not in known + local and "function" not in code:
                        message = f"in the pattern '{pattern}': {unknown('variable', name, known)}"
                        raise QueryError(message, self.path, step.line)

    def _sections(self, definition: dict[str, Any], name: str, default: dict[str, Any] | None) -> dict[str, Any]:
        sections = definition.get(name) or default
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


def _read(path: Path) -> tuple[list[str], dict[str, Any]]:
    with open_input(path) as stream:
        data = stream.read()
    try:
        text = data.decode("utf-8-sig")
        return text.split("\n"), tomllib.loads(text)
    except UnicodeDecodeError as error:
        raise QueryError("is not UTF-8; save it as that", path, data.count(b"\n", 0, error.start) + 1) from None
    except tomllib.TOMLDecodeError as error:
        message, _, place = str(error).partition(" (at ")
        line, column = [*map(int, re.findall(r"\d+", place)), None, None][:2]
        hint = "values need quotes, and so do names with an umlaut"
        raise QueryError(f"is not TOML: {message}; {hint}", path, line, column) from None
