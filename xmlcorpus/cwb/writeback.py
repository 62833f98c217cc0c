"""Add s-attributes to a finished corpus, whole or not at all. The corpus's own attributes are never touched."""

import os
import re
import shutil
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path

import numpy as np

from xmlcorpus.cwb.files import MAX_ATTRIBUTES, MAX_VALUE_BYTES, STRUCTURE_SUFFIXES, append_ints, check_size, part
from xmlcorpus.cwb.install import staging
from xmlcorpus.cwb.names import Names
from xmlcorpus.cwb.registry import CODECS, Entry, read_entry
from xmlcorpus.model.corpus import Column, Ints
from xmlcorpus.model.errors import DataError
from xmlcorpus.model.report import Report

# The comment tells our attributes from the corpus's own, and makes a later encoding report that they are gone.
_DECLARATION = re.compile(rb"(?m)^STRUCTURE (\S+) # written back with (\S+)[ \t\r]*$\n?")


def write_back(
    registry_file: Path,
    name: str,
    starts: Ints,
    ends: Ints,
    values: Mapping[str, Column],
    *,
    overwrite: bool = False,
) -> None:
    """Store regions as `name`, and each of their `values` as `name_key`; those under the empty key go to `name`.

    `overwrite` replaces all that an earlier call stored under this name.
    """
    if (starts > ends).any() or (starts[1:] <= ends[:-1]).any():
        raise DataError(f"the regions of {name} must ascend without overlapping", registry_file)
    attributes = {name: None, **{f"{name}_{key}" if key else name: column for key, column in values.items()}}
    registry_file = registry_file.resolve()
    home = read_entry(registry_file).home
    if not home.is_dir():
        raise DataError("the data of the corpus are not there; mend HOME in the registry file", home)
    try:
        with staging(home, registry_file) as stage:
            # Read again, now that no other run can change it.
            entry, text = read_entry(registry_file), registry_file.read_bytes()
            earlier = [os.fsdecode(own) for own, owner in _DECLARATION.findall(text) if os.fsdecode(owner) == name]
            if earlier and not overwrite:
                raise DataError(f"{name} has been stored before; choose another name, or say overwrite", registry_file)
            _check_names(list(attributes), earlier, entry, registry_file, overwrite)
            for attribute, column in attributes.items():
                append_ints(part(stage / attribute, "rng"), np.column_stack([starts, ends]))
                if column is not None:
                    _write_values(stage / attribute, column, entry.charset)
            rest = _DECLARATION.sub(lambda found: b"" if os.fsdecode(found[2]) == name else found[0], text)
            # In CWB, a last line that holds only a comment sign would swallow the first new one.
            rest += b"" if rest.endswith(b"\n") else b"\n"
            rest += b"\n" if rest.rstrip(b"\r\n").endswith(b"#") else b""
            added = "".join(f"STRUCTURE {attribute} # written back with {name}\n" for attribute in attributes)
            _install(stage, _files(home, [*earlier, *attributes]), registry_file, rest, rest + added.encode())
    except OSError as error:
        raise DataError(
            f"cannot be written: {error.strerror}; the corpus is as it was", error.filename or home
        ) from None


def _files(home: Path, attributes: list[str]) -> list[Path]:
    paths = {part(home / attribute, suffix) for attribute in attributes for suffix in STRUCTURE_SUFFIXES}
    return sorted(filter(os.path.lexists, paths))


def _check_names(names: list[str], earlier: list[str], entry: Entry, path: Path, overwrite: bool) -> None:
    taken = {other.lower(): other for other in (*entry.columns, *entry.structures) if other not in earlier}
    for name in names:
        if Names(Report()).claim(name) != name:
            raise DataError(f"CWB allows no attribute '{name}'; use ASCII letters, digits and _, and no keyword", path)
        if name.lower() in taken:
            other = taken[name.lower()]
            raise DataError(f"the corpus has an attribute {other}, which cannot be replaced; choose another name", path)
        taken[name.lower()] = name
        if not overwrite and (left := _files(entry.home, [name])):
            raise DataError(
                "is there already, though not in the registry; choose another name, or say overwrite", left[0]
            )
    if len(entry.structures) - len(earlier) + len(names) > MAX_ATTRIBUTES:
        raise DataError(f"CWB takes no more than {MAX_ATTRIBUTES:,} s-attributes", path)


def _write_values(stem: Path, column: Column, charset: str) -> None:
    strings = []
    for value in column.lexicon.strings:
        try:
            strings.append(value.encode(CODECS[charset]))
        except UnicodeEncodeError:
            raise DataError(f"the value {value[:40]!r} of {stem.name} is not {charset}, as the corpus is") from None
        if len(strings[-1]) > MAX_VALUE_BYTES or "\0" in value:
            problem = f"a value has at most {MAX_VALUE_BYTES:,} bytes and no NUL"
            raise DataError(f"CWB cannot hold {value[:40]!r}… in {stem.name}: {problem}; store fewer tokens")
    offsets = np.cumsum([0, *(len(string) + 1 for string in strings)])
    check_size(int(offsets[-1]), "bytes of values")
    part(stem, "avs").write_bytes(b"".join(string + b"\0" for string in strings))
    append_ints(part(stem, "avx"), np.column_stack([np.arange(len(column)), offsets[column.ids]]))


def _install(stage: Path, old: list[Path], registry_file: Path, without: bytes, final: bytes) -> None:
    """While files are exchanged the registry does not list them, so that nobody can open a mixture."""
    moves = [(path, stage / f".old.{path.name}") for path in old]
    moves += [(path, stage.parent / path.name) for path in sorted(stage.iterdir())]
    with ExitStack() as cleanup, ExitStack() as undo:
        versions = [registry_file.with_name(f".{registry_file.name}{stage.name}.{n}") for n in range(3)]
        for path, text in zip(versions, (registry_file.read_bytes(), without, final), strict=True):
            cleanup.callback(path.unlink, missing_ok=True)
            path.write_bytes(text)
            shutil.copymode(registry_file, path)
        undo.callback(versions[0].replace, registry_file)
        versions[1].replace(registry_file)
        for source, target in moves:
            undo.callback(_move_back, source, target)
            source.rename(target)
        versions[2].replace(registry_file)
        undo.pop_all()


def _move_back(source: Path, target: Path) -> None:
    if not os.path.lexists(source):
        target.rename(source)
