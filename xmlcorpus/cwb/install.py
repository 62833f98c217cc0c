"""Put a finished corpus in place of an earlier one: whole or not at all, and deleting only what we wrote."""

import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from itertools import count
from pathlib import Path

from xmlcorpus.cwb.files import COLUMN_SUFFIXES, MANIFEST, STRUCTURE_SUFFIXES
from xmlcorpus.cwb.registry import Entry, attribute_lines, format_entry, read_entry, registry_files
from xmlcorpus.model.errors import DataError
from xmlcorpus.model.report import Report

_STAGE = ".xmlcorpus-encoding-"


def write_manifest(folder: Path) -> None:
    lines = [f"{path.name}\t{path.stat().st_size}\n" for path in sorted(folder.iterdir())]
    (folder / MANIFEST).write_text("".join(lines), "utf-8")


def _our_files(data: Path) -> set[str]:
    if not (data / MANIFEST).is_file():
        return set()
    listed = set((data / MANIFEST).read_text("utf-8", "replace").splitlines())
    files = (path for path in data.iterdir() if path.is_file())
    return {MANIFEST, *(path.name for path in files if f"{path.name}\t{path.stat().st_size}" in listed)}


def check_places(data: Path, registry_file: Path) -> None:
    """Refuse, before the work starts, to write where that would harm something else."""
    if data.exists() and not data.is_dir():
        raise DataError("is a file; -d names the folder for the data", data)
    if registry_file.is_dir() or registry_file.resolve() in (data.resolve(), *data.resolve().parents):
        raise DataError("is a folder; -R names the registry file, as in registry/mycorpus", registry_file)
    # An empty registry file is what a failed cwb-encode leaves.
    if registry_file.exists() and not (registry_file.is_file() and _is_entry_or_empty(registry_file)):
        raise DataError("is there already and is no registry file; choose another name, or remove it", registry_file)
    others = registry_files(registry_file.parent) if registry_file.parent.is_dir() else {}
    for name, path in others.items():
        entry = _entry(path) if name != registry_file.name else None
        if entry and entry.home.resolve() == data.resolve() and (data / "word.lexicon").exists():
            raise DataError(f"holds the corpus {name.upper()}; choose another folder, or remove {path}", data)


def _entry(path: Path) -> Entry | None:
    try:
        # The registry may be any folder, with any large file in it.
        return read_entry(path) if path.stat().st_size < 1 << 20 else None
    except DataError:
        return None


def _is_entry_or_empty(path: Path) -> bool:
    return not path.stat().st_size or _entry(path) is not None


@contextmanager
def staging(data: Path, registry_file: Path) -> Iterator[Path]:
    """An empty folder inside `data`, so on the same file system. If the block fails, no new folder remains."""
    with ExitStack() as stack:
        for folder in (data, registry_file.parent):
            for missing in reversed([path for path in (folder, *folder.parents) if not path.exists()]):
                missing.mkdir(exist_ok=True)
                stack.callback(_remove_if_empty, missing)
        if _lock(data, stack):
            for left in data.glob(f"{_STAGE}*"):  # By a run that was killed.
                shutil.rmtree(left, ignore_errors=True)
        yield Path(stack.enter_context(tempfile.TemporaryDirectory(prefix=_STAGE, dir=data)))


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()


def _lock(data: Path, stack: ExitStack) -> bool:
    """Keep other runs out of the folder, where the system can."""
    if sys.platform == "win32":
        return False
    import fcntl

    descriptor = os.open(data, os.O_RDONLY)
    stack.callback(os.close, descriptor)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise DataError("another run is encoding into this folder; wait for it to end", data) from None
    except OSError:
        return False
    return True


def install(stage: Path, entry: Entry, registry_file: Path, report: Report) -> None:
    """Move the files of `stage` to the folder around it, and write the registry file."""
    data, registry_file = stage.parent, registry_file.resolve()
    new, ours = sorted(path.name for path in stage.iterdir()), _our_files(data)
    # CWB would prefer a stale compressed file to our plain one, and take stale values for an element without any.
    claimed = {f"{name}.{suffix}" for name in entry.columns for suffix in COLUMN_SUFFIXES}
    claimed |= {f"{name}.{suffix}" for name in entry.structures for suffix in STRUCTURE_SUFFIXES}
    foreign = sorted(name for name in claimed - ours if os.path.lexists(data / name))
    edited = _was_edited(registry_file)
    aside = next(path for n in count(1) if not os.path.lexists(path := data / f"replaced-{n}"))
    old, fresh = (registry_file.with_name(f".{registry_file.name}{stage.name}.{state}") for state in ("old", "new"))
    # The registry file goes first and comes last, so that nobody can open a mixture of two corpora.
    moves = [(registry_file, old)] if registry_file.exists() else []
    moves += [(data / name, stage / f".old.{name}") for name in sorted(ours)]
    moves += [(data / name, aside / name) for name in foreign]
    moves += [(stage / name, data / name) for name in new]
    moves += [(fresh, registry_file)]
    with ExitStack() as undo:
        undo.callback(fresh.unlink, missing_ok=True)
        fresh.write_bytes(format_entry(entry))
        if foreign or edited:
            aside.mkdir()
            undo.callback(_remove_if_empty, aside)
        if edited:
            undo.callback((aside / "registry").unlink, missing_ok=True)
            shutil.copyfile(registry_file, aside / "registry")
        for source, target in moves:
            undo.callback(_move_back, source, target)
            source.rename(target)
        undo.pop_all()
    old.unlink(missing_ok=True)
    report.note(f"files of the earlier corpus that xmlcorpus did not write, moved to {aside}", len(foreign) + edited)


def add(stage: Path, added: Entry, registry_file: Path) -> None:
    """Move the attributes that `added` lists from `stage` to their home, and append them to the registry file."""
    data, registry_file = added.home, registry_file.resolve()
    names = [f"{name}.{suffix}" for name in added.columns for suffix in COLUMN_SUFFIXES]
    names += [f"{name}.{suffix}" for name in added.structures for suffix in STRUCTURE_SUFFIXES]
    for name in sorted(set(names) - _our_files(data)):
        if os.path.lexists(data / name):
            raise DataError("is in the way, although the registry file does not name it; move it", data / name)
    for name in names:
        (data / name).unlink(missing_ok=True)  # Ours, from a run that was killed.
    names = [name for name in names if (stage / name).exists()]
    with (data / MANIFEST).open("a", encoding="utf-8") as manifest:
        manifest.writelines(f"{name}\t{(stage / name).stat().st_size}\n" for name in names)
    # The empty line matters: in CWB, a line that holds only a comment sign swallows the next one.
    lines = "\n".join(["", "", *attribute_lines(added), ""]).encode()
    fresh = registry_file.with_name(f".{registry_file.name}{_STAGE}new")
    with ExitStack() as undo:
        undo.callback(fresh.unlink, missing_ok=True)
        fresh.write_bytes(registry_file.read_bytes().rstrip(b"\n") + lines)
        shutil.copymode(registry_file, fresh)
        for name in names:
            undo.callback((data / name).unlink, missing_ok=True)
            (stage / name).rename(data / name)
        fresh.replace(registry_file)
        undo.pop_all()


def _move_back(source: Path, target: Path) -> None:
    if not os.path.lexists(source) and os.path.lexists(target):
        target.rename(source)


def _was_edited(registry_file: Path) -> bool:
    """Whether the registry file holds anything that we would not have written."""
    entry = _entry(registry_file) if registry_file.exists() else None
    return entry is not None and registry_file.read_bytes() != format_entry(replace(entry, title=""))
