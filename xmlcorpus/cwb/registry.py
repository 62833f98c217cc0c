"""The registry file, which names the folder, the character set and the attributes of a corpus."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from xmlcorpus.model.errors import DataError, UsageError, unknown

Folders = str | os.PathLike[str] | None

CORPUS_ID = re.compile(r"[a-z_][a-z0-9_-]*")
_KEYWORDS = "NAME ID HOME PATH INFO ADMIN HOST USER GROUP ATTRIBUTE STRUCTURE ALIGNED DYNAMIC MAPTABLE NGRAM ASSERT"
KEYWORDS = frozenset(_KEYWORDS.split())

_ISO_PARTS = {"latin1": 1, "latin2": 2, "latin3": 3, "latin4": 4, "cyrillic": 5, "arabic": 6, "greek": 7}
_ISO_PARTS |= {"hebrew": 8, "latin5": 9, "latin6": 10, "latin7": 13, "latin8": 14, "latin9": 15}
# CWB's name of a character set, and Python's. Beyond latin6 the two count differently.
CODECS = {"utf8": "utf-8", "ascii": "ascii"}
CODECS |= {name: f"iso-8859-{part}" for name, part in _ISO_PARTS.items()}
CODECS |= {f"iso-8859-{part}": f"iso-8859-{part}" for part in _ISO_PARTS.values()}

_TOKEN = re.compile(r'\s+|(?P<bare>##::|[={}]|[^\s"#={}][^\s"]*)|#.*|"(?P<quoted>(?:[^"\\]|\\.)*)"|(?P<stray>")')
_DROPPED = re.compile(r"(?m)^# dropped as too deep: (\S+) ([0-9]{1,18})\s*$")
_PROPERTY = re.compile(r"(?m)^([ \t]*##::[ \t]*[\w-]+)=")


@dataclass
class Entry:
    """What a registry file says. `folders` holds the attributes that are not stored in `home`."""

    id: str
    home: Path
    charset: str = "latin1"
    language: str = "??"
    title: str = ""
    columns: list[str] = field(default_factory=list)
    structures: list[str] = field(default_factory=list)
    folders: dict[tuple[str, str], Path] = field(default_factory=dict)
    dropped: dict[str, int] = field(default_factory=dict)
    """For each element, how many of its regions were too deep to be encoded. To CWB this is a comment."""

    def stem(self, keyword: str, name: str) -> Path:
        """The path of the files of an ATTRIBUTE or STRUCTURE, without their suffixes."""
        return self.folders.get((keyword, name), self.home) / name


def _folders(registry: Folders) -> list[Path]:
    listed = os.environ.get("CORPUS_REGISTRY", "") if registry is None else os.fspath(registry)
    if not listed:
        raise UsageError("no registry is given; name its folder with -r or in CORPUS_REGISTRY")
    if Path(listed).is_dir():
        return [Path(listed)]
    folders = []
    for part in filter(None, listed.split(os.pathsep)):
        # As in CWB, a leading question mark says that the folder may be absent.
        folder = Path(part.removeprefix("?"))
        if folder.is_dir():
            folders.append(folder)
        elif not part.startswith("?"):
            problem = "is a file" if folder.exists() else "does not exist"
            raise DataError(f"the registry {problem}; name the folder that holds the registry files", folder)
    return folders


def registry_files(registry: Folders) -> dict[str, Path]:
    """The registry files by corpus id. Where several folders have an id, the first counts."""
    files: dict[str, Path] = {}
    for folder in _folders(registry):
        try:
            for path in folder.iterdir():
                if CORPUS_ID.fullmatch(path.name) and path.is_file():
                    files.setdefault(path.name, path)
        except OSError as error:
            raise DataError(f"the registry cannot be read: {error.strerror}", folder) from None
    return files


def find_entry(name: str, registry: Folders) -> Entry:
    files = registry_files(registry)
    if name.lower() not in files:
        place = os.pathsep.join(map(str, _folders(registry)))
        raise DataError(unknown("corpus", name, map(str.upper, files)), place)
    return read_entry(files[name.lower()])


class _Token(NamedTuple):
    text: str
    quoted: bool
    line: int

    @property
    def is_keyword(self) -> bool:
        return not self.quoted and (self.text in KEYWORDS or self.text == "##::")


def _tokens(text: str, path: Path) -> Iterator[_Token]:
    line = 1
    for match in _TOKEN.finditer(_PROPERTY.sub(r"\1 = ", text)):
        if match["stray"]:
            raise DataError("a quotation mark is not closed", path, line)
        if match["bare"]:
            yield _Token(match["bare"], False, line)
        elif match["quoted"] is not None:
            yield _Token(re.sub(r'\\(["\\])', r"\1", match["quoted"]), True, line)
        line += match[0].count("\n")


def _clauses(text: str, path: Path) -> list[tuple[_Token, list[str]]]:
    """Each keyword with the tokens up to the next one."""
    clauses: list[tuple[_Token, list[str]]] = []
    for token in _tokens(text, path):
        if token.is_keyword:
            clauses.append((token, []))
        elif clauses:
            clauses[-1][1].append(token.text)
        else:
            raise DataError(f"is no registry file: it starts with '{token.text[:40]}', not NAME", path, token.line)
    return clauses


def read_entry(path: Path) -> Entry:
    try:
        # Decoded as file names are, since HOME is one.
        text = os.fsdecode(path.read_bytes().removeprefix(b"\xef\xbb\xbf"))
    except OSError as error:
        raise DataError(f"cannot be read: {error.strerror}", path) from None
    entry, home = Entry(path.name, Path()), None
    for keyword, values in _clauses(text, path):
        match keyword.text, values:
            case "NAME", [title]:
                entry.title = title
            case "HOME" | "PATH", [folder]:
                home = Path(folder)
            case "##::", ["charset", "=", charset]:
                if charset.lower() not in CODECS:
                    raise DataError(unknown("charset", charset, CODECS), path, keyword.line)
                entry.charset = charset.lower()
            case "##::", ["language", "=", language]:
                entry.language = language
            case "ATTRIBUTE" | "STRUCTURE", [name, *rest] if len(rest) <= 1:
                (entry.columns if keyword.text == "ATTRIBUTE" else entry.structures).append(name)
                if rest:
                    entry.folders[keyword.text, name] = Path(rest[0])
            case "NAME" | "HOME" | "PATH" | "ATTRIBUTE" | "STRUCTURE", _:
                found = f"'{' '.join(values)}'" if values else "nothing"
                message = f"{keyword.text} is followed by {found}; it takes one value, in quotes if it has blanks"
                raise DataError(message, path, keyword.line)
    if home is None:
        raise DataError("has no HOME line, which names the folder of the data", path)
    if "word" not in entry.columns:
        raise DataError("has no line 'ATTRIBUTE word', which every corpus needs", path)
    entry.home = home
    entry.dropped = {name: int(count) for name, count in _DROPPED.findall(text)}
    return entry


def _quoted(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


def format_entry(entry: Entry) -> bytes:
    """The registry file, in the order that CWB insists on."""
    lines = [
        f"NAME {_quoted(entry.title)}",
        f"ID {entry.id}",
        f"HOME {_quoted(str(entry.home))}",
        f"INFO {_quoted(str(entry.home / '.info'))}",
        "",
        f"##:: charset = {_quoted(entry.charset)}",
        f"##:: language = {_quoted(entry.language)}",
        "",
        *attribute_lines(entry),
    ]
    return os.fsencode("\n".join(lines) + "\n")


def attribute_lines(entry: Entry) -> list[str]:
    return [
        *(f"ATTRIBUTE {name}" for name in entry.columns),
        "",
        *(f"# dropped as too deep: {name} {count}" for name, count in entry.dropped.items()),
        *(f"STRUCTURE {name}" for name in entry.structures),
    ]
