"""What a worker keeps between questions."""

import sqlite3
from collections import OrderedDict
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from xmlcorpus.chunker.grammar import load_grammar
from xmlcorpus.extract.index import open_index
from xmlcorpus.model.errors import DataError
from xmlcorpus.pipeline.analysis import Analyser
from xmlcorpus.treebank.store import Store
from xmlcorpus.web.answers.corpora import Opened
from xmlcorpus.web.site import Site, Stamp, stamp

if TYPE_CHECKING:
    from xmlcorpus.web.answers.selection import Lines


class Desk:
    def __init__(self, site: Site) -> None:
        self.site = site
        self.file: Path | None = None
        """The evidence or the treebank that the server has found for the present question."""
        self.recent: OrderedDict[str, Lines] = OrderedDict()
        self._corpora: dict[str, Opened] = {}
        self._indexes: dict[Path, sqlite3.Connection] = {}
        self._stores: dict[Path, tuple[Stamp, Store]] = {}

    def corpus(self, wanted: str) -> Opened:
        name = self.site.corpus_name(wanted)
        source = self.site.corpora[name]
        # Attributes are read when first needed, so those of two builds would be mixed.
        if stamp(source.registry_file) != source.stamp:
            raise DataError(f"the corpus {name} has changed since the server was started; start it again")
        if name not in self._corpora:
            self._corpora[name] = Opened(name, source)
        return self._corpora[name]

    @property
    def evidence(self) -> sqlite3.Connection:
        assert self.file is not None, "the server finds the file before it asks"
        if self.file not in self._indexes:
            self._indexes[self.file] = open_index(self.file)
        return self._indexes[self.file]

    @property
    def treebank(self) -> Store:
        assert self.file is not None, "the server finds the file before it asks"
        if self.file in self._stores and self._stores[self.file][0] != stamp(self.file):
            self._stores.pop(self.file)[1].close()
        if self.file not in self._stores:
            self._stores[self.file] = stamp(self.file), Store(self.file, spill=False)
        return self._stores[self.file][1]

    @cached_property
    def analyser(self) -> Analyser:
        return Analyser(load_grammar(self.site.grammar, self.site.lists), trace=True)
