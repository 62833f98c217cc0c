"""What the Tab key offers."""

from xmlcorpus.cqp import syntax as ast
from xmlcorpus.cqp.commands.interpreter import COMMANDS
from xmlcorpus.cqp.commands.listings import TOPICS
from xmlcorpus.cqp.commands.options import OPTIONS, full_name
from xmlcorpus.cqp.commands.session import Session
from xmlcorpus.cqp.commands.statements import separated
from xmlcorpus.cqp.results.anchors import SEARCHES
from xmlcorpus.cqp.results.printing import MODES
from xmlcorpus.cqp.results.result import ANCHORS
from xmlcorpus.cqp.scanner import Place, scan

DELIMITERS = " \t\n\"'`[](){}<>=!&|,;:.+-*?@/%"

_OPERATIONS = ("union", "intersect", "diff", "subset")
_WORDS = ["by", "on", "cut", "within", "expand", "to", "where", "from", "with", "as", "descending", "reverse"]
_WORDS += ["randomize", "inclusive", "overwrite", "drop", "overlaps", *ANCHORS, *SEARCHES]


def completions(session: Session, before: str, word: str) -> list[str]:
    """The words that start with `word` and can follow the text `before`."""
    return sorted({name for name in _candidates(session, before, word) if name.lower().startswith(word.lower())})


def _candidates(session: Session, before: str, word: str) -> list[str]:
    scanned = list(scan(before, Place()))
    tokens = separated(scanned)[-1] if scanned and scanned[-1].text != ";" else []
    texts, corpus = [token.text for token in tokens], session.corpus
    regions = list(corpus.regions) if corpus else []
    attributes = [*corpus.columns, *regions] if corpus else []
    results = session.result_names(corpus.name) if corpus else []
    if word.startswith("$"):
        return [f"${name}" for name in session.definitions.lists]
    if tokens and tokens[-1].unclosed:
        return regions if texts[0] == "set" and full_name(texts[1]) == "PrintStructures" else []
    match texts:
        case []:
            return [*COMMANDS, *_OPERATIONS, *session.corpora(), *results]
        case [*_, "<" | "</" | "within"]:
            return regions
        case [*_, "<<"]:
            return regions + results
        case [*_, "/"]:
            return [name for name, _ in session.definitions.macros]
        case [*_, "(", "?"]:
            return list(ast.STRATEGIES)
        case ["show"]:
            return list(TOPICS)
        case ["show", *_]:
            return [*attributes, "cpos", "phrases"]
        case ["info"]:
            return session.corpora()
        case ["set"]:
            return [*OPTIONS, *results]
        case ["set", option, *_] if name := full_name(option):
            values = {"PrintMode": MODES, "MatchingStrategy": ast.STRATEGIES}
            return [*regions, "words"] if name.endswith("Context") else list(values.get(name, ("on", "off")))
        case [_, "="]:
            return [*_OPERATIONS, *results]
        case [command] if command in COMMANDS:
            return results
    if set(texts[-2:]) & set(_OPERATIONS):
        return results
    if "".join(texts).count("[") > "".join(texts).count("]") or texts[-1] == ".":
        return attributes
    return [*attributes, *_WORDS]
