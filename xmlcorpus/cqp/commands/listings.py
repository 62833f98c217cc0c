"""`show` and `info`: what the session holds, and which attributes a concordance has."""

import re
from collections.abc import Iterable, Iterator

from xmlcorpus.cqp.commands.files import read_redirection
from xmlcorpus.cqp.commands.session import Session
from xmlcorpus.cqp.results.printing import padded
from xmlcorpus.cqp.results.result import Result
from xmlcorpus.cqp.scanner import Cursor
from xmlcorpus.cwb.files import part
from xmlcorpus.cwb.registry import find_entry
from xmlcorpus.model.corpus import Corpus
from xmlcorpus.model.errors import UnsupportedError, unknown

TOPICS = ("corpora", "named", "active", "cd", "var", "macro")
_PHRASE = re.compile(r"(?:np|pp|ap|advp|vc)[0-9]*")


def show(session: Session, cursor: Cursor) -> None:
    lines: Iterable[str]
    if cursor.peek().text in ("+", "-"):
        _choose(session, cursor)
        return
    if cursor.accept("corpora") or cursor.at_end():
        lines = _corpora(session)
    elif cursor.accept("named", "queries", "subcorpora", "sub"):
        lines = _results(session)
    elif cursor.accept("active"):
        lines = [session.active(cursor.peek().place).name + f":{session.subcorpus}" * bool(session.subcorpus)]
    elif cursor.accept("cd"):
        lines = _attributes(session, session.active(cursor.peek().place))
    elif cursor.accept("var", "variables"):
        lines = (line for name, items in session.definitions.lists.items() for line in _list(name, items))
    elif cursor.peek().kind == "list":
        lines = _list(cursor.peek().value, session.definitions.word_list(cursor.next()))
    elif cursor.accept("macro"):
        lines = _macros(session, cursor)
    else:
        raise cursor.surprise(f"{', '.join(TOPICS)}, a $list, +attribute or -attribute")
    session.write((line + "\n" for line in lines), read_redirection(cursor))


def _choose(session: Session, cursor: Cursor) -> None:
    corpus, display = session.active(cursor.peek().place), session.options.display
    position, columns, regions = display.position, set(display.columns), set(display.regions)
    while not cursor.at_end():
        sign = cursor.accept("+", "-")
        if sign is None:
            raise cursor.surprise("+attribute or -attribute")
        name = cursor.take("name", "an attribute")
        shown, names = columns if name.value in corpus.columns else regions, {name.value}
        if name.value not in corpus.columns and name.value not in corpus.regions:
            names = set(filter(_PHRASE.fullmatch, corpus.regions)) if name.value == "phrases" else set()
            if name.value == "cpos":
                position = sign.text == "+"
            elif name.value == "targets" and sign.text == "+":
                raise name.place.error("'show +targets' is not supported; use 'dump'", UnsupportedError)
            elif not names and name.value != "targets":
                raise name.place.error(unknown("attribute", name.value, [*corpus.columns, *corpus.regions, "cpos"]))
        (shown.update if sign.text == "+" else shown.difference_update)(names)
    display.position = position
    display.columns = [name for name in corpus.columns if name in columns]
    display.regions = [name for name in corpus.regions if name in regions]


def _corpora(session: Session) -> list[str]:
    return ["System corpora:", *_rows(session.corpora())] if session.options.pretty else session.corpora()


def _rows(items: list[str]) -> Iterator[str]:
    for first in range(0, len(items), 6):
        yield "    " + "".join(padded(item + " ", 12) for item in items[first : first + 6])


def _list(name: str, items: frozenset[str]) -> list[str]:
    return [f"${name} = ", *_rows(sorted(items))]


def _results(session: Session) -> Iterator[str]:
    """The flags are CQP's: in memory, on disk, changed since."""
    if session.options.pretty:
        yield "Named Query Results:"
    saved = [(corpus, name) for corpus in session.corpora() for name in session.files.saved_names(corpus)]
    for key in [key for key in saved if key not in session.results] + list(reversed(session.results)):
        result = session.results.get(key)
        if result is None or isinstance(result, Result):
            flags = "-d-" if result is None else "md-" if session.on_disk.get(key) is result else "m-*"
            size, name = 0 if result is None else len(result), ":".join(key)
            yield f"   {flags}  {name} [{size}]" if session.options.pretty else f"{flags}\t{name}\t{size}"


def _attributes(session: Session, corpus: Corpus) -> Iterator[str]:
    entry, display = find_entry(corpus.name, session.registry), session.options.display
    with_values = {name for name in entry.structures if part(entry.stem("STRUCTURE", name), "avx").exists()}
    if not session.options.pretty:
        yield from (f"p-Att\t{name}" for name in corpus.columns)
        yield from (f"s-Att\t{name}\t{'-V' * (name in with_values)}" for name in corpus.regions)
        return
    yield from ("===Context Descriptor" + "=" * 39, "")
    yield from (f"left context:     {display.left}", f"right context:    {display.right}")
    yield from (f"corpus position:  {'not ' * (not display.position)}shown", "target anchors:   not shown", "")
    for title, names, shown, marked in (
        ("Positional Attributes:", list(corpus.columns), display.columns, set()),
        ("Structural Attributes:", list(corpus.regions), display.regions, with_values),
        ("Aligned Corpora:", [], [], set()),
    ):
        for n, name in enumerate(names or ["<none>"]):
            yield f"{'' if n else title:24}{' *'[name in shown]} " + (f"{name:20} [A]" if name in marked else name)
        yield ""
    yield "=" * 60


def _macros(session: Session, cursor: Cursor) -> list[str]:
    macros = session.definitions.macros
    name = cursor.next() if cursor.peek().kind == "name" else None
    if name is None or not cursor.accept("("):
        return [f"\t/{other}({count})" for other, count in sorted(macros) if not name or other.startswith(name.value)]
    key = name.value, cursor.number()
    cursor.expect(")")
    if key not in macros:
        raise name.place.error(unknown("macro", "{}({})".format(*key), (f"{other}({n})" for other, n in macros)))
    return ["/{}({}) = ".format(*key), macros[key].body]


def info(session: Session, cursor: Cursor) -> None:
    name = cursor.next() if cursor.peek().kind == "name" else None
    corpus = session.open(name.value) if name else session.active(cursor.peek().place)
    entry = find_entry(corpus.name, session.registry)
    try:
        notes = (entry.home / ".info").read_text("utf-8", "replace")
    except OSError:
        notes = f"No further information available about {corpus.name}\n"
    lines = [f"Name:    {corpus.name}", f"Size:    {corpus.size}", f"Charset: {entry.charset}", "Properties:"]
    lines += [f"\tlanguage = '{entry.language}'", f"\tcharset = '{entry.charset}'", "", notes]
    session.write(["\n".join(lines)], read_redirection(cursor))
