"""What two installations must share for their slices to go into one output."""

import hashlib
from functools import cache
from importlib import metadata

from xmlcorpus.model.resources import PACKAGE, shipped

_AT_WORK = ("chunker", "cqp", "cwb", "extract", "formats", "lexical", "maxent", "model", "pipeline", "transform")


@cache
def version() -> str:
    """The releases of xmlcorpus and its tagger, and a digest of code and data, since checkouts share a release."""
    digest = hashlib.sha256()
    for folder in (*(PACKAGE / name for name in _AT_WORK), shipped("grammars"), shipped("xslt")):
        for name in sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()):
            if not any(part.startswith((".", "__pycache__")) or part.endswith("~") for part in name.split("/")):
                digest.update(name.encode() + hashlib.sha256((folder / name).read_bytes()).digest())
    return f"xmlcorpus {_release('xmlcorpus')} ({digest.hexdigest()[:12]}) with HanTa {_release('HanTa')}"


def _release(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return "of unknown release"
