"""Which command is which, and what is left of a session after one has failed."""

from collections.abc import Callable, Sequence
from contextlib import suppress

from xmlcorpus.cqp.commands import editing, listings, reports, settings, statements
from xmlcorpus.cqp.commands.session import Session
from xmlcorpus.cqp.definitions import Definitions
from xmlcorpus.cqp.parser import Parser
from xmlcorpus.cqp.scanner import Cursor, Token
from xmlcorpus.model.errors import QueryError, UnsupportedError, unknown

_HELP = """\
[pos="ADJA"]+ [lemma="Jahr"];             a query; its result is Last
A = <np> []+ </np>;   size A;   cat A 0 9;
sort A by word %cd on matchend;           also descending, reverse, randomize
count A by lemma;   group A matchend lemma by match lemma;
tabulate A match text_id, match .. matchend word > "file";
B = union A Last;                         also intersect, diff
B = subset A where match:[pos="ART"];   cut B 100;   reduce B to 10%;
A;                                        search only in A, until a corpus is named
set A target nearest [pos="NN"] within right 1 s from matchend;
store A as name with h = matchend lemma;  write A back into the corpus
show +lemma +phrases;   set Context 1 s;   set PrintStructures "text_id";
set PrintMode tsv;                        also html, jsonl, ascii
show corpora;   show named;   show cd;   info;   set;   exit;
"""


def _exit(session: Session, cursor: Cursor) -> None:
    session.finished = True


def _help(session: Session, cursor: Cursor) -> None:
    session.write([_HELP])


def _source(session: Session, cursor: Cursor) -> None:
    from xmlcorpus.cqp.commands.script import run_lines  # Not above, since it imports this module.

    name = cursor.take("string", "a file name in quotes")
    cursor.finish()
    lines, path, outer = session.files.read(name).split("\n"), session.files.path(name).resolve(), session.input
    if path in session.sourced:
        raise name.place.error(f"{name.text} runs itself")
    session.sourced.append(path)
    try:
        run_lines(session, lines, name.value)
    finally:
        session.sourced.pop()
        session.input = outer


def _unnamed(session: Session, tokens: Sequence[Token]) -> None:
    """A query or a set operation whose result is only `Last`."""
    place = tokens[0].place
    named = editing.assign(session, Token("name", "Last", place), tokens, place)
    if session.options.auto_subquery:
        session.activate(named.corpus.name, named.name)
    reports.auto_show(session, named)


COMMANDS: dict[str, Callable[[Session, Cursor], None]] = {
    "cat": reports.cat,
    "count": reports.count,
    "cut": editing.cut,
    "def": settings.define,
    "define": settings.define,
    "delete": editing.delete,
    "discard": editing.discard,
    "dump": reports.dump,
    "exit": _exit,
    "group": reports.group,
    "help": _help,
    "info": listings.info,
    "quit": _exit,
    "randomize": editing.randomize,
    "reduce": editing.reduce,
    "save": editing.save,
    "set": settings.set_option,
    "show": listings.show,
    "size": reports.size,
    "sort": editing.sort,
    "source": _source,
    "store": editing.store,
    "tabulate": reports.tabulate,
    "undump": editing.undump,
    "unlock": settings.unlock,
}
_UNSUPPORTED = ("sleep", "user", "host")


def execute(session: Session, tokens: Sequence[Token]) -> None:
    """Run one command, given without its semicolon."""
    for command in _expanded(session, tokens):
        _execute(session, command)


def _expanded(session: Session, tokens: Sequence[Token]) -> Sequence[Sequence[Token]]:
    """A macro may stand for commands, or for any part of one. If it is faulty, the command itself will say so."""
    if tokens[0].text not in ("define", "def") and any(token.kind == "macro" for token in tokens):
        with suppress(QueryError):
            return statements.separated(session.definitions.expand(tokens)) or [tokens]
    return [tokens]


def _execute(session: Session, tokens: Sequence[Token]) -> None:
    first, texts = tokens[0], [token.text for token in tokens]
    is_name = len(tokens) == 1 or (len(tokens) == 3 and texts[1] == ":")
    if texts == [".", "EOL", "."]:
        session.print(["-::-EOL-::-\n"])
    elif session.options.lock is not None and not (
        statements.is_assignment(tokens) or statements.is_query(tokens) or first.text == "unlock"
    ):
        raise first.place.error("only queries are allowed while QueryLock is set")
    elif statements.is_assignment(tokens):
        if "from" in texts[2:3] and "to" in texts:
            raise first.place.error("'from … to' on aligned corpora is not supported", UnsupportedError)
        editing.assign(session, first, tokens[2:], tokens[1].place._replace(column=tokens[1].place.column + 1))
    elif statements.is_query(tokens) or first.text in statements.SET_OPERATIONS:
        _unnamed(session, tokens)
    elif statements.sets_anchor(tokens):
        editing.set_anchor(session, Parser(tokens[1:], session.definitions, first.place))
    elif first.text in COMMANDS and not (is_name and session.is_result(first.text)):
        cursor = Cursor(tokens, first.place)
        cursor.next()
        COMMANDS[first.text](session, cursor)
    elif first.text in _UNSUPPORTED and not session.is_result(first.text):
        raise first.place.error(f"the command '{first.text}' is not supported", UnsupportedError)
    elif is_name and (len(tokens) == 3 or session.is_result(first.value)):
        named = session.read_result(Cursor(tokens, first.place))
        session.activate(named.corpus.name, named.name)
    elif is_name:
        if not session.is_corpus(first.value):
            results = session.result_names(session.corpus.name) if session.corpus else []
            raise first.place.error(unknown("corpus", first.value, session.corpora() + results))
        session.activate(first.value)
    elif session.is_result(first.value) or texts[1] == ":":
        _unnamed(session, tokens)
    else:
        known = [*COMMANDS, *statements.SET_OPERATIONS]
        raise first.place.error(unknown("command", first.text, known) + ' (to search for a word, put it in "")')


def _is_unnamed(tokens: Sequence[Token]) -> bool:
    """Whether a command, valid or not, may have been meant to give a result without a name."""
    word = tokens[0].text
    return not statements.is_assignment(tokens) and word not in COMMANDS and word not in _UNSUPPORTED


def withdraw(session: Session, tokens: Sequence[Token]) -> None:
    """Make unusable all that a failed command was to change, so that no later one prints a wrong count."""
    place, definitions = tokens[0].place, session.definitions
    for command in _expanded(session, tokens):
        if session.options.auto_subquery and session.corpus and _is_unnamed(command):
            session.subcorpus = "Last"  # Or the next query would search more than it was meant to.
        for file in [] if statements.is_query(command) else statements.written_files(command):
            session.files.withdraw(file)
        for kind, name in statements.effects(command, session.is_result, session.is_corpus):
            match kind:
                case "result":
                    session.withdraw_result(name, place)
                case "corpus":
                    session.corpus, session.subcorpus, session.failed_activation = None, None, place
                case "option" if name == "DataDirectory":
                    session.files.directory = None
                case "option":
                    session.failed_options[name] = place
                case "seed":
                    session.failed_seed = place
                case "attribute":
                    session.withdraw_attribute(name, place)
                case "list":
                    definitions.lists.pop(name, None)
                case "macro":
                    definitions.macros = {key: macro for key, macro in definitions.macros.items() if key[0] != name}
                case "macros":
                    definitions.macros = Definitions().macros
