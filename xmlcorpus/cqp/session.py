"""The commands of CQP, and what they leave behind for later ones."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import TextIO

from xmlcorpus.cqp import commands
from xmlcorpus.cqp.definitions import Definitions, Macro, list_items
from xmlcorpus.cqp.kwic import CHARACTERS, DEFAULT_CONTEXT, WORDS, Context, Display
from xmlcorpus.cqp.parser import Parser
from xmlcorpus.cqp.scanner import Cursor, Place, Token
from xmlcorpus.cqp.search import HARD_BOUNDARY, Matches, search
from xmlcorpus.cwb.reader import corpus_names, open_corpus
from xmlcorpus.cwb.registry import Folders
from xmlcorpus.formats.decoding import read_text
from xmlcorpus.formats.streams import open_output
from xmlcorpus.model.corpus import Corpus
from xmlcorpus.model.errors import DataError, QueryError, UnsupportedError, unknown

MAX_CONTEXT = 100_000


class Session:
    """Where a result, the corpus or an option is known only by a `Place`, the command there failed to set it."""

    def __init__(self, registry: Folders, out: TextIO, warn: Callable[[str], None]) -> None:
        self.definitions = Definitions()
        self.display = Display()
        self.corpus: Corpus | None = None
        self.finished = False
        self._registry = registry
        self._out = out
        self._warn = warn
        self._results: dict[tuple[str, str], Matches | Place] = {}
        self._failed_activation: Place | None = None
        self._failed_options: dict[str, Place] = {}
        self._strategy = "standard"
        self._hard_boundary = HARD_BOUNDARY
        self._strict_regions = True
        self._auto_show = True

    def activate(self, name: str) -> None:
        self.corpus = corpus = open_corpus(name, self._registry)
        self._failed_activation = None
        old, units = self.display, (CHARACTERS, WORDS, *corpus.regions)
        left, right = (context if context.unit in units else DEFAULT_CONTEXT for context in (old.left, old.right))
        self.display = Display(left, right, position=old.position)

    def execute(self, tokens: Sequence[Token]) -> None:
        """Run one command, given without its semicolon."""
        first = tokens[0]
        known = {"cat": self._cat, "size": self._size, "dump": self._dump, "define": self._define}
        known |= {"def": self._define, "set": self._set, "show": self._show, "info": self._info}
        if commands.is_assignment(tokens):
            self._assign(first, tokens[2:], tokens[1].place._replace(column=tokens[1].place.column + 1))
        elif commands.is_query(tokens):
            matches = self._assign(Token("name", "Last", first.place), tokens, first.place)
            if self._auto_show:
                self._write(self._lines(matches, slice(None), first.place))
        elif first.text in known:
            cursor = Cursor(tokens, first.place)
            cursor.next()
            known[first.text](cursor)
        elif first.text in ("exit", "quit"):
            self.finished = True
        elif first.text in commands.UNSUPPORTED:
            raise first.place.error(f"the command '{first.text}' is not supported", UnsupportedError)
        elif self._is_result(first.value):
            raise first.place.error("subqueries are not supported; 'cat' shows a result", UnsupportedError)
        elif len(tokens) > 1:
            raise first.place.error(unknown("command", first.text, known) + ' (to search for a word, put it in "")')
        elif first.value.upper() in (names := self._corpora()):
            self.activate(first.value)
        else:
            raise first.place.error(unknown("corpus", first.value, names))

    def withdraw(self, tokens: Sequence[Token]) -> None:
        """Make unusable all that a failed command was to change, so that no later one prints a wrong count."""
        place = tokens[0].place
        for kind, name in commands.effects(tokens, self._is_result, self._is_corpus):
            match kind:
                case "result":
                    self._withdraw_result(name, place)
                case "corpus":
                    self.corpus, self._failed_activation = None, place
                case "option":
                    self._failed_options[name] = place
                case "list":
                    self.definitions.lists.pop(name, None)
                case "macro":
                    macros = self.definitions.macros
                    self.definitions.macros = {key: macro for key, macro in macros.items() if key[0] != name}
                case "macros":
                    self.definitions.macros = Definitions().macros

    def _withdraw_result(self, name: str, place: Place) -> None:
        for owner in [self.corpus.name] if self.corpus else {owner for owner, _ in self._results}:
            self._results[owner, name] = place

    def _is_result(self, name: str) -> bool:
        """Without an active corpus, the results of all count."""
        owners = [owner for owner, other in self._results if other == name != owner]
        return self.corpus.name in owners if self.corpus else bool(owners) and name not in self._corpora()

    def _is_corpus(self, name: str) -> bool:
        return name.upper() in self._corpora()

    def _corpora(self) -> list[str]:
        return corpus_names(self._registry)

    def _active(self, place: Place) -> Corpus:
        if self.corpus is None:
            remedy = f"activate a corpus by its name ({', '.join(self._corpora()) or 'the registry has none'})"
            if self._failed_activation:
                raise _after_failure("no corpus is active", self._failed_activation, remedy, place)
            raise place.error(f"no corpus is active; {remedy}")
        return self.corpus

    def _assign(self, name: Token, tokens: Sequence[Token], place: Place) -> Matches:
        corpus = self._active(name.place)
        try:
            if name.value in self._corpora():
                raise name.place.error(f"{name.value} is a corpus; give the result another name")
            matches = self._evaluate(corpus, tokens, place)
        except BaseException:
            # Also after Ctrl-C, a later `size` must not answer for an earlier query.
            for key in {name.value, "Last"} - set(self._corpora()):
                self._withdraw_result(key, name.place)
            raise
        self._results[corpus.name, name.value] = self._results[corpus.name, "Last"] = matches
        return matches

    def _evaluate(self, corpus: Corpus, tokens: Sequence[Token], place: Place) -> Matches:
        if tokens and not commands.is_query(tokens):
            if tokens[0].text in commands.UNSUPPORTED:
                raise tokens[0].place.error(f"the command '{tokens[0].text}' is not supported", UnsupportedError)
            cursor = Cursor(tokens, place)
            matches = self._result(cursor)
            if word := cursor.accept("expand"):
                raise word.place.error("'expand' on a result is not supported; add it to the query", UnsupportedError)
            cursor.finish()
            return matches
        for option, failure in self._failed_options.items():
            raise _after_failure(f"{option} is not set for this query", failure, "mend that command", place)
        parser = Parser(tokens, self.definitions, place)
        query = replace(parser.query(), strict_regions=self._strict_regions)
        parser.cursor.finish()
        matches = search(corpus, query, self._strategy, self._hard_boundary)
        if matches.unfinished:
            self._warn(f"{place.path}:{place.line}: {matches.warning(self._hard_boundary)}")
        return matches

    def _result(self, cursor: Cursor) -> Matches:
        place = cursor.peek().place
        corpus = self._active(place)
        name = cursor.next().value if cursor.peek().kind == "name" else "Last"
        if cursor.peek().text == ":":
            raise place.error("CORPUS:Result is not supported; activate that corpus first", UnsupportedError)
        result = self._results.get((corpus.name, name))
        if result is None:
            raise place.error(unknown("result", name, [n for owner, n in self._results if owner == corpus.name]))
        if isinstance(result, Place):
            raise _after_failure(f"the result '{name}' cannot be used", result, "run its query again", place)
        return result

    def _write(self, lines: Iterable[str], cursor: Cursor | None = None) -> None:
        """Print lines, or write them to the file that the rest of the command names."""
        if cursor and (sign := cursor.accept(">>")):
            raise sign.place.error("appending to a file is not supported", UnsupportedError)
        target = cursor.take("string", "a file name in quotes") if cursor and cursor.accept(">") else None
        if cursor:
            cursor.finish()
        if target is None or target.value == "-":
            self._print(lines)
        else:
            with open_output(_file_name(target)) as stream:
                stream.writelines(f"{line}\n".encode() for line in lines)

    def _print(self, lines: Iterable[str]) -> None:
        try:
            self._out.writelines(line + "\n" for line in lines)
            self._out.flush()
        except BrokenPipeError:
            raise
        except (OSError, UnicodeEncodeError) as error:
            raise DataError(f"the output cannot be written: {error}") from None

    def _lines(self, matches: Matches, chosen: slice, place: Place) -> Iterable[str]:
        hits = self.display.hits(self._active(place), matches.starts[chosen], matches.ends[chosen])
        return map(self.display.line, hits)

    def _cat(self, cursor: Cursor) -> None:
        if cursor.peek().kind == "string":
            raise cursor.peek().place.error("'cat' of a string is not supported", UnsupportedError)
        self._write(self._lines(self._result(cursor), _range(cursor), cursor.peek().place), cursor)

    def _dump(self, cursor: Cursor) -> None:
        matches, chosen = self._result(cursor), _range(cursor)
        fields = (matches.starts, matches.ends, matches.targets, matches.keywords)
        rows = zip(*(positions[chosen] for positions in fields), strict=True)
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
            text = cursor.take("string", "a quoted string")
            items = list_items(read_text(_file_name(text)).split("\n") if sign.text == "<" else text.value.split())
        cursor.finish()
        if sign.text in ("+=", "-="):
            known = self.definitions.word_list(name)
            items = known | items if sign.text == "+=" else known - items
        self.definitions.lists[name.value] = items

    def _define_macro(self, cursor: Cursor) -> None:
        if cursor.accept("<"):
            path = _file_name(cursor.take("string", "a file name in quotes"))
            cursor.finish()
            self.definitions.read_macros(read_text(path), path)
            return
        name = cursor.take("name", "the name of the macro")
        cursor.expect("(")
        count = cursor.number()
        cursor.expect(")")
        body = cursor.take("string", "the body of the macro in quotes").value
        cursor.finish()
        self.definitions.define_macro(name.value, count, Macro(body), name.place)

    def _set(self, cursor: Cursor) -> None:
        name = cursor.take("name", "the name of an option")
        option = commands.option(name.text)
        match option:
            case "MatchingStrategy":
                parser = Parser([cursor.next()], self.definitions, name.place)
                self._strategy = parser.strategy()
            case "HardBoundary":
                self._hard_boundary = cursor.number()
            case "StrictRegions":
                self._strict_regions = _switch(cursor)
            case "Context":
                self.display.left = self.display.right = self._context(cursor)
            case "LeftContext":
                self.display.left = self._context(cursor)
            case "RightContext":
                self.display.right = self._context(cursor)
            case "AutoShow":
                self._auto_show = _switch(cursor)
            case "PrettyPrint" | "ProgressBar":
                _switch(cursor)  # They change none of the output that there is.
            case "AutoSubquery" if not _switch(cursor):
                pass
            case "DefaultNonbrackAttr" if cursor.next().value == "word":
                pass
            case _:
                options = "MatchingStrategy, HardBoundary, StrictRegions, AutoShow and the three of Context"
                message = f"'set {name.text}' is not supported in this form; the options are {options}"
                raise name.place.error(message, UnsupportedError)
        cursor.finish()
        self._failed_options.pop(option, None)

    def _context(self, cursor: Cursor) -> Context:
        size = cursor.number(MAX_CONTEXT) if cursor.peek().kind != "name" else 1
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
            self._write(self._corpora(), cursor)
            return
        if word := cursor.accept("named", "queries", "subcorpora", "var", "variables", "macro", "active"):
            raise word.place.error(f"'show {word.text}' is not supported", UnsupportedError)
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


def _after_failure(what: str, failure: Place, remedy: str, place: Place) -> QueryError:
    return place.error(f"{what}, since the command in line {failure.line} failed; {remedy}")


def _file_name(token: Token) -> str:
    if token.value.strip().startswith("|") or token.value.strip().endswith("|") or token.value == "-":
        raise token.place.error("pipes are not supported; name a file", UnsupportedError)
    return token.value


def _switch(cursor: Cursor) -> bool:
    if word := cursor.accept("on", "yes", "off", "no"):
        return word.text in ("on", "yes")
    raise cursor.surprise("on or off")


def _range(cursor: Cursor) -> slice:
    """The numbers of the first and the last match, from 0."""
    if cursor.peek().kind != "int":
        return slice(None)
    place, first, last = cursor.peek().place, cursor.number(), cursor.number()
    if first > last:
        raise place.error(f"the range {first} {last} is empty; give the first and then the last match, from 0")
    return slice(first, last + 1)
