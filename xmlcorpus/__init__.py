"""From German text to nested XML, a CWB corpus and lexicographic evidence.

The names in `__all__` are the public API, which later releases keep. The subpackages are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from xmlcorpus.chunker.queries import rule_query
    from xmlcorpus.cqp.api import IndexedCorpus, QueryResult, open_corpus
    from xmlcorpus.cqp.commands.script import run_cqp
    from xmlcorpus.cwb.declarations import Declarations
    from xmlcorpus.extract.evaluation import evaluate
    from xmlcorpus.lexical.tokenizer import tokenize
    from xmlcorpus.model.errors import DataError, QueryError, UnsupportedError, UsageError, XmlcorpusError
    from xmlcorpus.model.report import Report
    from xmlcorpus.pipeline.addition import add_attributes
    from xmlcorpus.pipeline.build import build
    from xmlcorpus.pipeline.decode import decode
    from xmlcorpus.pipeline.encode import encode
    from xmlcorpus.pipeline.grammars import check_grammar, copy_grammar
    from xmlcorpus.pipeline.learning import annotate_phrases, evaluate_model, train_model
    from xmlcorpus.pipeline.parse import parse, tag
    from xmlcorpus.pipeline.schemas import validate, write_schema
    from xmlcorpus.pipeline.stylesheets import apply_stylesheet
    from xmlcorpus.pipeline.tables import extract_table
    from xmlcorpus.transform.dependencies import dependencies
    from xmlcorpus.transform.xpath import select
    from xmlcorpus.treebank.api import Treebank, TreeResult, open_treebank
    from xmlcorpus.treebank.importing import import_treebank
    from xmlcorpus.web.server import serve

__all__ = [
    "DataError",
    "Declarations",
    "IndexedCorpus",
    "QueryError",
    "QueryResult",
    "Report",
    "TreeResult",
    "Treebank",
    "UnsupportedError",
    "UsageError",
    "XmlcorpusError",
    "add_attributes",
    "annotate_phrases",
    "apply_stylesheet",
    "build",
    "check_grammar",
    "copy_grammar",
    "decode",
    "dependencies",
    "encode",
    "evaluate",
    "evaluate_model",
    "extract_table",
    "import_treebank",
    "open_corpus",
    "open_treebank",
    "parse",
    "rule_query",
    "run_cqp",
    "select",
    "serve",
    "tag",
    "tokenize",
    "train_model",
    "validate",
    "write_schema",
]

# Each name is imported when it is first used, so that a command loads only what it needs.
_MODULES = {
    "chunker.queries": "rule_query",
    "cqp.api": "IndexedCorpus QueryResult open_corpus",
    "cqp.commands.script": "run_cqp",
    "cwb.declarations": "Declarations",
    "extract.evaluation": "evaluate",
    "lexical.tokenizer": "tokenize",
    "model.errors": "DataError QueryError UnsupportedError UsageError XmlcorpusError",
    "model.report": "Report",
    "pipeline.addition": "add_attributes",
    "pipeline.build": "build",
    "pipeline.decode": "decode",
    "pipeline.encode": "encode",
    "pipeline.grammars": "check_grammar copy_grammar",
    "pipeline.learning": "annotate_phrases evaluate_model train_model",
    "pipeline.parse": "parse tag",
    "pipeline.schemas": "validate write_schema",
    "pipeline.stylesheets": "apply_stylesheet",
    "pipeline.tables": "extract_table",
    "transform.dependencies": "dependencies",
    "transform.xpath": "select",
    "treebank.api": "Treebank TreeResult open_treebank",
    "treebank.importing": "import_treebank",
    "web.server": "serve",
}


def __getattr__(name: str) -> object:
    for module, names in _MODULES.items():
        if name in names.split():
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module '{__name__}' has no attribute '{name}'")


def __dir__() -> list[str]:
    return list(__all__)
