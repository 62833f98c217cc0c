"""The commands of CQP, and what they leave behind for later ones."""

from collections.abc import Callable, Iterable, Sequence
from typing import TextIO

from xmlcorpus.cqp.definitions import Definitions, Macro, list_items
from xmlcorpus.cqp.kwic import CHARACTERS, WORDS, Context, Display
from xmlcorpus.cqp.parser import Parser
from xmlcorpus.cqp.scanner import Cursor, Place, Token
from xmlcorpus.cqp.search import HARD_BOUNDARY, Matches, search
from xmlcorpus.cwb.reader import corpus_names, open_corpus
from xmlcorpus.cwb.registry import Folders
from xmlcorpus.formats.decoding import read_text
from xmlcorpus.formats.streams import open_output
from xmlcorpus.model.corpus import Corpus
from xmlcorpus.model.errors import UnsupportedError, unknown

_UNSUPPORTED = """count cut delete diff difference discard group intersect intersection join reduce save sort subset
    tabulate undump union"""
_OPTIONS = {
    "MatchingStrategy": "ms",
    "HardBoundary": "hb",
    "Context": "c",
    "LeftContext": "lc",
    "RightContext": "rc",
    "PrettyPrint": "pp",
    "AutoShow": "as",
}


class Session:
    def __init__(self, registry: Folders, out: TextIO, warn: Callable[[str], None]) -> None:
        self.definitions = Definitions()
        self.display = Display()
        self.corpus: Corpus | None = None
        self.finished = False
        self._registry = registry
        self._out = out
        self._warn = warn
        self._results: dict[tuple[str, str], Matches] = {}
        self._strategy = "standard"
        self._hard_boundary = HARD_BOUNDARY
        self._auto_show = True

    def activate(self, name: str) -> None:
        self.corpus = open_corpus(name, self._registry)
        contexts = (self.display.left, self.display.right)
        self.display = Display(*(c if c.unit in (CHARACTERS, WORDS) else Display.left for c in contexts))

    def execute(self, tokens: Sequence[Token]) -> None:
        """Run one command, given without its semicolon."""
        first = tokens[0]
        cursor = Cursor(tokens, first.place)
        commands = {"cat": self._cat, "size": self._size, "dump": self._dump, "define": self._define}
        commands |= {"def": self._define, "set": self._set, "show": self._show, "info": self._info}
        if first.kind == "name" and cursor.peek(1).text == "=":
            self._assign(first, tokens[2:], cursor.peek(2).place)
        elif first.kind != "name" or cursor.peek(1).text == ":" or first.text in ("MU", "TAB"):
            matches = self._assign(Token("name", "Last", first.place), tokens, first.place)
            if self._auto_show:
                self._write(self._lines(matches, slice(None), first.place))
        elif first.text in commands:
            cursor.next()
            commands[first.text](cursor)
        elif first.text in ("exit", "quit"):
            self.finished = True
        elif first.text in _UNSUPPORTED.split():
            raise first.place.error(f"the command '{first.text}' is not supported", UnsupportedError)
        elif len(tokens) > 1:
            raise first.place.error(unknown("command", first.text, commands) + ' A word is searched in "quotes"')
        elif self.corpus and (self.corpus.name, first.value) in self._results:
            raise first.place.error("subqueries are not supported", UnsupportedError)
        elif first.value.upper() in (names := corpus_names(self._registry)):
            self.activate(first.value)
        else:
            raise first.place.error(unknown("corpus", first.value, names))

    def _active(self, place: Place) -> Corpus:
        if self.corpus is None:
            names = ", ".join(corpus_names(self._registry)) or "none"
            raise place.error(f"no corpus is active; give its name as a command, or with -D (here: {names})")
        return self.corpus

    def _assign(self, name: Token, tokens: Sequence[Token], place: Place) -> Matches:
        corpus = self._active(name.place)
        if tokens and tokens[0].text in _UNSUPPORTED.split():
            raise place.error(f"the command '{tokens[0].text}' is not supported", UnsupportedError)
        copied = self._results.get((corpus.name, tokens[0].value)) if len(tokens) == 1 else None
        # If the query fails, a later `size` must not answer for an earlier one.
        for key in (name.value, "Last"):
            self._results.pop((corpus.name, key), None)
        if copied is not None and tokens[0].kind == "name":
            matches = copied
        else:
            parser = Parser(tokens, self.definitions, place)
            query = parser.query()
            parser.cursor.finish()
            matches = search(corpus, query, self._strategy, self._hard_boundary)
            if matches.unfinished:
                self._warn(f"{place.path}:{place.line}: {matches.warning(self._hard_boundary)}")
        self._results[corpus.name, name.value] = self._results[corpus.name, "Last"] = matches
        return matches

    def _result(self, cursor: Cursor) -> Matches:
        place = cursor.peek().place
        corpus = self._active(place)
        name = cursor.next().value if cursor.peek().kind == "name" else "Last"
        if (corpus.name, name) not in self._results:
            raise place.error(unknown("result", name, [n for owner, n in self._results if owner == corpus.name]))
        return self._results[corpus.name, name]

    def _write(self, lines: Iterable[str], cursor: Cursor | None = None) -> None:
        """Print lines, or write them to the file that the rest of the command names."""
        if cursor and (sign := cursor.accept(">>")):
            raise sign.place.error("appending to a file is not supported", UnsupportedError)
        target = cursor.take("string", "a file name in quotes") if cursor and cursor.accept(">") else None
        if cursor:
            cursor.finish()
        if target is None:
            self._out.writelines(line + "\n" for line in lines)
            self._out.flush()
        elif target.value.lstrip().startswith("|"):
            raise target.place.error("pipes are not supported; write to a file", UnsupportedError)
        else:
            with open_output(target.value) as stream:
                stream.writelines(f"{line}\n".encode() for line in lines)

    def _lines(self, matches: Matches, chosen: slice, place: Place) -> Iterable[str]:
        hits = self.display.hits(self._active(place), matches.starts[chosen].tolist(), matches.ends[chosen].tolist())
        return map(self.display.line, hits)

    def _cat(self, cursor: Cursor) -> None:
        self._write(self._lines(self._result(cursor), _range(cursor), cursor.peek().place), cursor)

    def _dump(self, cursor: Cursor) -> None:
        matches, chosen = self._result(cursor), _range(cursor)
        fields = (matches.starts, matches.ends, matches.targets, matches.keywords)
        rows = zip(*(positions[chosen].tolist() for positions in fields), strict=True)
        self._write(("\t".join(map(str, row)) for row in rows), cursor)

    def _size(self, cursor: Cursor) -> None:
        matches = self._result(cursor)
        anchors = {"match": matches.starts, "matchend": matches.ends}
        anchors |= {"target": matches.targets, "keyword": matches.keywords}
        anchor = cursor.accept(*anchors)
        self._write([str((anchors[anchor.text if anchor else "match"] >= 0).sum())], cursor)

    def _define(self, cursor: Cursor) -> None:
        if cursor.accept("macro"):
            self._define_macro(cursor)
            return
        name = cursor.take("list", "a word list such as $colours, or 'macro'")
        sign = cursor.accept("=", "+=", "-=", "<")
        if sign is None:
            raise cursor.surprise("=, +=, -= or <")
        if cursor.peek().kind == "list" and sign.text != "<":
            items = self.definitions.word_list(cursor.next())
        else:
            text = cursor.take("string", "a quoted string").value
            items = list_items(read_text(text).splitlines() if sign.text == "<" else text.split())
        cursor.finish()
        if sign.text in ("+=", "-="):
            known = self.definitions.word_list(name)
            items = known | items if sign.text == "+=" else known - items
        self.definitions.lists[name.value] = items

    def _define_macro(self, cursor: Cursor) -> None:
        if cursor.accept("<"):
            path = cursor.take("string", "a file name in quotes").value
            cursor.finish()
            self.definitions.read_macros(read_text(path), path)
            return
        name = cursor.take("name", "the name of the macro")
        cursor.expect("(")
        count = _number(cursor)
        cursor.expect(")")
        body = cursor.take("string", "the body of the macro in quotes").value
        cursor.finish()
        self.definitions.define_macro(name.value, count, Macro(body), name.place)

    def _set(self, cursor: Cursor) -> None:
        name = cursor.take("name", "the name of an option")
        option = next((short for long, short in _OPTIONS.items() if name.text.lower() in (short, long.lower())), None)
        if option == "ms":
            parser = Parser([cursor.next()], self.definitions, name.place)
            self._strategy = parser.strategy()
        elif option == "hb":
            self._hard_boundary = _number(cursor)
        elif option in ("c", "lc", "rc"):
            context = self._context(cursor)
            self.display.left = self.display.left if option == "rc" else context
            self.display.right = self.display.right if option == "lc" else context
        elif option:
            switch = cursor.accept("on", "yes", "off", "no")
            if switch is None:
                raise cursor.surprise("on or off")
            # PrettyPrint changes none of the output that there is.
            self._auto_show = switch.text in ("on", "yes") if option == "as" else self._auto_show
        else:
            message = f"'set {name.text}' is not supported; the options are {', '.join(_OPTIONS)}"
            raise name.place.error(message, UnsupportedError)
        cursor.finish()

    def _context(self, cursor: Cursor) -> Context:
        size = _number(cursor) if cursor.peek().kind != "name" else 1
        if cursor.peek().kind != "name":
            return Context(size, CHARACTERS)
        unit = cursor.next()
        if unit.text in ("word", "words", "char", "chars"):
            return Context(size, WORDS if unit.text[0] == "w" else CHARACTERS)
        if unit.value not in (regions := self._active(unit.place).regions):
            raise unit.place.error(unknown("s-attribute", unit.value, regions))
        return Context(size, unit.value)

    def _show(self, cursor: Cursor) -> None:
        if cursor.accept("corpora") or cursor.at_end():
            self._write(corpus_names(self._registry), cursor)
            return
        corpus = self._active(cursor.peek().place)
        if cursor.accept("cd"):
            self._info(cursor)
            return
        while not cursor.at_end():
            sign = cursor.accept("+", "-")
            if sign is None:
                raise cursor.surprise("corpora, cd, +attribute or -attribute")
            name = cursor.take("name", "an attribute")
            if name.text == "cpos":
                self.display.position = sign.text == "+"
                continue
            is_column = name.value in corpus.columns
            known, shown = (
                (corpus.columns, self.display.columns) if is_column else (corpus.regions, self.display.regions)
            )
            if name.value not in known:
                raise name.place.error(unknown("attribute", name.value, [*corpus.columns, *corpus.regions]))
            shown[:] = [other for other in known if (sign.text == "+" if other == name.value else other in shown)]

    def _info(self, cursor: Cursor) -> None:
        name = cursor.next() if cursor.peek().kind == "name" else None
        corpus = open_corpus(name.value, self._registry) if name else self._active(cursor.peek().place)
        lines = [f"Name: {corpus.name}", f"Size: {corpus.size}"]
        lines += [f"p-attributes: {' '.join(corpus.columns)}", f"s-attributes: {' '.join(corpus.regions)}"]
        self._write(lines, cursor)


def _number(cursor: Cursor) -> int:
    token = cursor.take("int", "a number")
    if not 0 <= int(token.text[:20]) < 2**31:
        raise token.place.error(f"expected a number from 0 to {2**31 - 1}, found {token.text}")
    return int(token.text)


def _range(cursor: Cursor) -> slice:
    """The numbers of the first and the last match, from 0."""
    return slice(_number(cursor), _number(cursor) + 1) if cursor.peek().kind == "int" else slice(None)
