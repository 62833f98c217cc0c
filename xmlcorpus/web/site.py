"""What a server serves: the corpora and treebanks that it finds at a path."""

from dataclasses import dataclass, replace
from pathlib import Path

from xmlcorpus.cwb.registry import Entry, read_entry, registry_files
from xmlcorpus.formats.streams import PathArg
from xmlcorpus.model.errors import DataError, UsageError, unknown
from xmlcorpus.pipeline.build import XML
from xmlcorpus.pipeline.corpora import is_registry_file
from xmlcorpus.pipeline.derived import EVIDENCE

Stamp = tuple[int, int] | None


def stamp(path: Path) -> Stamp:
    """What changes when a file is written anew."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_ino, status.st_mtime_ns


@dataclass(frozen=True)
class Source:
    """A CWB corpus, and what `build` has written beside it."""

    entry: Entry
    registry_file: Path
    stamp: Stamp
    xml: Path | None = None
    evidence: Path | None = None

    @property
    def is_parsed(self) -> bool:
        return "np_h" in self.entry.structures

    def too_deep(self, consequence: str) -> list[str]:
        """A warning, if the CWB corpus is known to lack regions."""
        lost = ", ".join(f"{count:,} {name}" for name, count in self.entry.dropped.items())
        return [f"regions were too deep to be encoded ({lost}), so {consequence}; encode with more --depth"] * bool(
            lost
        )


@dataclass(frozen=True)
class Site:
    corpora: dict[str, Source]
    treebanks: dict[str, Path]
    grammar: PathArg | None = None
    lists: PathArg | None = None

    def corpus_name(self, wanted: str) -> str:
        """Without a name, that of the first corpus."""
        if not self.corpora:
            raise UsageError("no corpus is served here, only treebanks")
        name = wanted.lower() or next(iter(self.corpora))
        if name not in self.corpora:
            raise UsageError(unknown("corpus", wanted, self.corpora))
        return name

    def treebank_names(self) -> list[str]:
        """A parsed corpus is a treebank too, once its database is made."""
        return list(dict.fromkeys([*self.treebanks, *(name for name, one in self.corpora.items() if one.is_parsed)]))


def find_site(path: PathArg, treebanks: list[PathArg], grammar: PathArg | None, lists: PathArg | None) -> Site:
    """`path` is a folder of `build`, a registry, one file of a registry, or a treebank database."""
    place = Path(path).absolute()
    if not place.exists():
        raise DataError("does not exist; name a folder that `xmlcorpus build` wrote, or a CWB registry", path)
    if place.is_dir():
        registry = place / "registry" if (place / "registry").is_dir() else place
        files = sorted(filter(is_registry_file, registry_files(registry).values()))
        databases = sorted(place.glob("*.duckdb"))
    else:
        files, databases = ([place], []) if is_registry_file(place) else ([], [place])
    named: dict[str, Path] = {}
    for database in (*databases, *(Path(given).absolute() for given in treebanks)):
        if not named.setdefault(database.stem, database).resolve() == database.resolve():
            raise UsageError(f"two treebanks have the name '{database.stem}'; rename one", database)
    if not files and not databases:
        raise DataError("holds no corpus; name a folder that `xmlcorpus build` wrote, or a CWB registry", path)
    return Site({file.name: _source(file) for file in files}, named, grammar, lists)


def _source(file: Path) -> Source:
    entry, folder = read_entry(file), file.parent.parent
    manifest = folder / ".xmlcorpus-files"
    if not manifest.is_file() or f'"registry/{file.name}"' not in manifest.read_text("ascii", "replace"):
        return Source(entry, file, stamp(file))
    # A folder of `build` that was moved or copied is served from where it is, whatever its HOME says.
    xml, evidence = (path if path.is_file() else None for path in (folder / XML, folder / EVIDENCE))
    return Source(replace(entry, home=folder / "data"), file, stamp(file), xml, evidence)
