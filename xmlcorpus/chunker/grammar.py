"""A grammar folder: its manifest, macros, word lists and rule files."""

import re
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from xmlcorpus.chunker import rules
from xmlcorpus.chunker.rulefile import Block, read_blocks, read_rule
from xmlcorpus.chunker.rules import Rule
from xmlcorpus.cqp import syntax as ast
from xmlcorpus.cqp.definitions import Definitions
from xmlcorpus.cqp.parser import Parser
from xmlcorpus.cqp.scanner import Place, scan
from xmlcorpus.formats.decoding import read_text
from xmlcorpus.formats.streams import PathArg
from xmlcorpus.model.errors import DataError, unknown
from xmlcorpus.model.resources import shipped
from xmlcorpus.model.stts import TAGS

MANIFEST = "grammar.toml"
FORMAT = 1
ATTRIBUTES = ("f", "h", "agr")
_RESERVED = ("corpus", "text", "s", "t", "a", "word", "pos", "lemma", "agr")
_T = TypeVar("_T")


@dataclass(frozen=True)
class Category:
    name: str
    attributes: tuple[str, ...]
    firm: bool
    """Nothing may cross a phrase of this category, and only a firm phrase may hold one."""
    trim: ast.Expression | None
    """Tokens for which this holds stay outside at both edges."""


@dataclass
class Level:
    name: str
    rules: list[Rule]
    repeat: bool = False
    clauses: bool | None = None
    """Whether it runs only with clauses, only without them, or (None) always."""


@dataclass
class Grammar:
    categories: list[Category]
    """Of two phrases over the same tokens, the one whose category comes first is the outer."""
    learn: Level
    repair: Level
    levels: list[Level]
    rules: dict[str, Rule]
    definitions: Definitions
    plain_feature: str
    ordinary_features: frozenset[str]
    longest_match: int
    most_rounds: int


def built_in() -> Path:
    return shipped("grammars") / "de"


def load_grammar(folder: PathArg | None = None, lists: PathArg | None = None) -> Grammar:
    """Read a grammar, by default the German one. The word lists in `lists` are added to its own."""
    folder = built_in() if folder is None else Path(folder)
    if not (folder / MANIFEST).is_file():
        raise DataError(f"holds no {MANIFEST}; start your own grammar with 'xmlcorpus grammar copy DIR'", folder)
    manifest = _Table.read(folder / MANIFEST)
    if (version := manifest.get("format", int)) != FORMAT:
        raise manifest.error("format", f"this grammar has format {version}, and this version reads format {FORMAT}")
    definitions = Definitions({path.stem: _word_list(path) for path in sorted((folder / "lists").glob("*.txt"))})
    if lists is not None:
        _add_lists(Path(lists), definitions)
    for name in manifest.names("macros"):
        definitions.read_macros(read_text(folder / name), str(folder / name))
    files = _RuleFiles(folder, definitions, manifest.names("groups"))
    grammar = Grammar(
        [_category(table, definitions) for table in manifest.tables("category")],
        Level("learn", files.rules(manifest.names("learn"))),
        Level("repair", files.rules(manifest.names("repair"))),
        [_level(table, files) for table in manifest.tables("level")],
        files.by_name,
        definitions,
        manifest.get("plain_feature", str, ""),
        frozenset(manifest.names("ordinary_features")),
        max(manifest.get("longest_match", int), 1),
        max(manifest.get("most_rounds", int), 1),
    )
    manifest.finish()
    _check(grammar, manifest)
    return grammar


class _Table:
    """A table of the manifest. TOML keeps no places, so an error points at the first line that has the key."""

    def __init__(self, values: dict[str, Any], path: Path, text: str) -> None:
        self._values, self._path, self._text = values, path, text
        self._asked: set[str] = set()

    @classmethod
    def read(cls, path: Path) -> "_Table":
        text = read_text(path)
        try:
            return cls(tomllib.loads(text), path, text)
        except (ValueError, RecursionError) as error:  # An endless number or list is no TOMLDecodeError.
            found = re.search(r"(.*) \(at line (\d+), column (\d+)\)", str(error))
            place = Place(str(path), int(found[2]), int(found[3])) if found else Place(str(path), text.count("\n") + 1)
            raise place.error(found[1] if found else str(error)) from None

    def place(self, key: str) -> Place:
        found = re.search(rf"^\W*{re.escape(key)}\b", self._text, re.MULTILINE)
        return Place(str(self._path), self._text.count("\n", 0, found.end()) + 1 if found else 1)

    def error(self, key: str, message: str) -> Exception:
        return self.place(key).error(message)

    def has(self, key: str) -> bool:
        self._asked.add(key)
        return key in self._values

    def get(self, key: str, kind: type[_T], default: _T | None = None) -> _T:
        value = self._values[key] if self.has(key) else default
        if not isinstance(value, kind):
            raise self.error(key, f"'{key}' is missing" if value is None else f"'{key}' must be a {kind.__name__}")
        return value

    def names(self, key: str) -> list[str]:
        names = [str(item) for item in self.get(key, list, [])]
        if any("\0" in name for name in names):
            raise self.error(key, f"a name in '{key}' holds the character U+0000; take it out")
        return names

    def tables(self, key: str) -> list["_Table"]:
        tables = self.get(key, list)
        if not all(isinstance(table, dict) for table in tables):
            raise self.error(key, f"write each {key} as a table, under [[{key}]]")
        return [_Table(table, self._path, self._text) for table in tables]

    def finish(self) -> None:
        for key in sorted(self._values.keys() - self._asked):
            raise self.error(key, unknown("key", key, self._asked))


class _RuleFiles:
    """A file is read once, however many levels name it."""

    def __init__(self, folder: Path, definitions: Definitions, group_files: list[str]) -> None:
        self.by_name: dict[str, Rule] = {}
        self._folder, self._definitions = folder, definitions
        self._groups: dict[str, Block] = {}
        self._read: dict[str, list[Rule]] = {}
        self.rules(group_files)

    def rules(self, names: list[str]) -> list[Rule]:
        for name in names:
            if name not in self._read:
                self._read[name] = self._read_file(self._folder / name)
        return [rule for name in names for rule in self._read[name]]

    def _read_file(self, path: Path) -> list[Rule]:
        found = []
        for block in read_blocks(read_text(path), str(path)):
            if other := self._groups.get(block.name) or self.by_name.get(block.name):
                raise block.place.error(f"'{block.name}' is defined already, at {other.place.path}:{other.place.line}")
            if block.kind == "group":
                self._groups[block.name] = block
            else:
                self.by_name[block.name] = read_rule(block, self._groups, self._definitions)
                found.append(self.by_name[block.name])
        return found


def _word_list(path: Path) -> frozenset[str]:
    return frozenset(re.sub(r"(?<!\S)#.*", "", read_text(path)).split())


def _add_lists(folder: Path, definitions: Definitions) -> None:
    paths = sorted(folder.glob("*.txt"))
    if not paths:
        raise DataError("is no folder with word lists; name them as the grammar does, such as time-nouns.txt", folder)
    for path in paths:
        if path.stem not in definitions.lists:
            raise DataError(unknown("word list", path.stem, definitions.lists), path)
        definitions.lists[path.stem] |= _word_list(path)


def _category(table: _Table, definitions: Definitions) -> Category:
    name, attributes = table.get("name", str), table.names("attributes")
    if name in _RESERVED or not re.fullmatch(r"[a-z]+", name):
        raise table.error("category", f"'{name}' cannot be a category; use letters a to z, and none of {_RESERVED}")
    for attribute in attributes:
        if attribute not in ATTRIBUTES:
            raise table.error("attributes", unknown("attribute", attribute, ATTRIBUTES))
    trim = None
    if text := table.get("trim", str, ""):
        parser = Parser(list(scan(text, table.place("trim"))), definitions, table.place("trim"))
        trim = parser.constraint()
        parser.cursor.finish()
    category = Category(name, tuple(attributes), table.get("firm", bool, False), trim)
    table.finish()
    return category


def _level(table: _Table, files: _RuleFiles) -> Level:
    clauses = table.get("clauses", bool) if table.has("clauses") else None
    level = Level(table.get("name", str), files.rules(table.names("rules")), table.get("repeat", bool, False), clauses)
    table.finish()
    return level


def _check(grammar: Grammar, manifest: _Table) -> None:
    names = [category.name for category in grammar.categories]
    if len(set(names)) < len(names):
        raise manifest.error("category", "two categories have the same name")
    stages = [(grammar.learn, [rules.LEARN]), (grammar.repair, [rules.RETAG])]
    for level, kinds in stages + [(level, [rules.BUILD, rules.MARK, rules.RETAG]) for level in grammar.levels]:
        for rule in level.rules:
            if rule.kind not in kinds:
                raise rule.place.error(f"'{level.name}' in {MANIFEST} takes only {' and '.join(kinds)} blocks")
    for rule in grammar.rules.values():
        used = [(reference.place, reference.category) for reference in rule.references() if reference.category]
        used += [(part.place, part.category) for part in rule.parts]
        used += [(handing.place, name) for name, handing in rule.handings.items()]
        for place, name in used + [(rule.place, rule.result)] * (rule.kind in (rules.BUILD, rules.MARK)):
            if name not in names:
                raise place.error(unknown("category", name, names))
        if rule.kind == rules.RETAG and rule.result not in TAGS:
            raise rule.place.error(unknown("tag", rule.result, TAGS))
        if rule.kind == rules.MARK and rule.head and rule.head.category != rule.result:
            raise rule.head.place.error(f"'{rule.name}' marks a {rule.result}, so its head must be one")
