"""A folder of output that appears whole or not at all, and in which only our own files are ever replaced."""

import json
import os
import shutil
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from xmlcorpus.formats.streams import Draft, PathArg, writing
from xmlcorpus.model.errors import DataError
from xmlcorpus.model.locks import locked

MANIFEST = ".xmlcorpus-files"
"""In each folder of output, the list of the files that we wrote there."""

_WORK = ".xmlcorpus-partial"
_LOCK = ".xmlcorpus-lock"


@contextmanager
def staged_folder(target: PathArg, *, expected: Iterable[str] = (), keep: str | None = None) -> Iterator[Path]:
    """Yield an empty folder to write into. If the block ends without an error, its files move into `target`.

    The files of our earlier run in `target` go, and all others stay. A file of someone else's that is in the way is
    an error; name the files to come in `expected`, relative to the folder, to have that error before the work.
    The file `keep` outlives a failed or killed run, with its journal (see `draft_in`), and is there for the next.
    """
    folder = Path(target)
    created: list[Path] = []
    staging = folder / _WORK / "new"
    kept = draft_in(staging, keep) if keep else ()
    try:
        with writing(folder):
            if folder.exists() and not folder.is_dir():
                raise DataError("is a file; name a folder to write", folder)
            created = [path for path in (folder, *folder.parents) if not path.exists()]
            folder.mkdir(parents=True, exist_ok=True)
            # The lock dies with its process, so unfinished work found under it is that of an earlier run.
            with locked(folder / _LOCK, folder):
                _clean_up(folder, kept)
                _check_room(folder, expected)
                try:
                    staging.mkdir(parents=True, exist_ok=True)
                    yield staging
                    _put_in_place(folder)
                    kept = ()
                finally:
                    _clean_up(folder, kept)
    finally:
        _remove_if_empty(created)


def draft_in(staging: Path, name: str) -> Draft:
    """The draft of a file at the top of a staged folder. Its journal is no part of the output."""
    return Draft(staging / name, staging.with_name(f"{name}.journal"))


def clear_folder(target: PathArg) -> None:
    """Remove the files of our earlier run, and the folder too if nothing else is in it."""
    if (Path(target) / MANIFEST).is_file():
        with staged_folder(target):
            pass
        _remove_if_empty([Path(target)])


def _read_names(path: Path) -> list[str]:
    if not path.exists():
        return []
    try:
        names = json.loads(path.read_bytes())
    except ValueError:
        names = None
    if not isinstance(names, list) or not all(isinstance(name, str) and _stays_inside(name) for name in names):
        raise DataError("this list of the files that xmlcorpus wrote is damaged; name another folder", path)
    return names


def _stays_inside(name: str) -> bool:
    return bool(Path(name).parts) and not Path(name).anchor and ".." not in Path(name).parts and "\0" not in name


def _write_names(path: Path, names: list[str]) -> None:
    partial = path.with_name(path.name + ".partial")
    partial.write_text(json.dumps(names, indent=0) + "\n", encoding="ascii")
    partial.replace(path)


def _check_room(folder: Path, names: Iterable[str]) -> None:
    ours = set(_read_names(folder / MANIFEST))
    for name in names:
        path = folder / name
        blocking = [folder / above for above in Path(name).parents if not (folder / above).is_dir()]
        if name not in ours or path.is_dir():
            blocking.append(path)
        for obstacle in blocking:
            if os.path.lexists(obstacle):
                raise DataError(
                    "is in the way, and xmlcorpus did not write it; move it or name another folder", obstacle
                )


def _move(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    # Not a plain rename: a subfolder may be a link to another disk.
    shutil.move(source, target)


def _put_in_place(folder: Path) -> None:
    """Move the old files out and the new ones in. While the journal exists, `_clean_up` undoes it all."""
    new, old, journal = (folder / _WORK / name for name in ("new", "old", "journal"))
    names = sorted(path.relative_to(new).as_posix() for path in new.rglob("*") if not path.is_dir())
    _check_room(folder, names)
    earlier = [*_read_names(folder / MANIFEST), MANIFEST]
    if names:
        _write_names(new / MANIFEST, names)
        names.append(MANIFEST)
    _write_names(journal, names)
    for name in earlier:
        if (folder / name).is_file():
            _move(folder / name, old / name)
    for name in names:
        _move(new / name, folder / name)
    journal.unlink()
    _prune(folder, earlier)


def _clean_up(folder: Path, kept: Collection[Path]) -> None:
    """Remove all work but `kept`, after restoring the earlier output if the exchange of files was cut short."""
    new, old, journal = (folder / _WORK / name for name in ("new", "old", "journal"))
    if journal.exists():
        names = _read_names(journal)
        for name in names:
            if not (new / name).exists() and (folder / name).is_file():
                _move(folder / name, new / name)
        for path in [path for path in old.rglob("*") if not path.is_dir()]:
            _move(path, folder / path.relative_to(old))
        journal.unlink()
        _prune(folder, names)
    if kept and all(path.exists() for path in kept):
        for path in {*new.iterdir(), *new.parent.iterdir()} - {new, *kept}:
            if path.is_dir():
                shutil.rmtree(path)
            else:
                path.unlink()
    elif (folder / _WORK).exists():
        shutil.rmtree(folder / _WORK)


def _prune(folder: Path, names: list[str]) -> None:
    subfolders = {above for name in names for above in Path(name).parents[:-1]}
    _remove_if_empty(folder / above for above in sorted(subfolders, reverse=True))


def _remove_if_empty(folders: Iterable[Path]) -> None:
    for folder in folders:
        with suppress(OSError):
            folder.rmdir()
