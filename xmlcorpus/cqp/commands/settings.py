"""`set` for options, and `define`."""

import re

from xmlcorpus.cqp.commands.options import FIXED, OPTIONS, SWITCHES, WITHOUT_EFFECT, full_name
from xmlcorpus.cqp.commands.session import Session
from xmlcorpus.cqp.definitions import Macro, list_items
from xmlcorpus.cqp.parser import Parser
from xmlcorpus.cqp.results.kwic import CHARACTERS, MAX_CONTEXT, WORDS, Context
from xmlcorpus.cqp.results.printing import MODES
from xmlcorpus.cqp.scanner import Cursor, Token
from xmlcorpus.formats.decoding import read_text
from xmlcorpus.model.errors import UnsupportedError, unknown

_TRUTH = {"on": True, "yes": True, "true": True, "1": True, "off": False, "no": False, "false": False, "0": False}
_PRINT_OPTIONS = {"hdr": "header", "header": "header", "num": "numbers", "number": "numbers", "numbers": "numbers"}
_PRINT_OPTIONS |= dict.fromkeys(("tbl", "table", "wrap", "bdr", "border"), "")


def set_option(session: Session, cursor: Cursor) -> None:
    name = None if cursor.at_end() else cursor.take("name", "the name of an option or of a result")
    option = full_name(name.text) if name else ""
    if name and not option:
        raise name.place.error(unknown("option", name.text, OPTIONS))
    if name is None or cursor.at_end():
        wanted = ("LeftContext", "RightContext") if option == "Context" else (option,) if option else OPTIONS
        values = _values(session)
        short = {long: f"[{OPTIONS[long]}]" if OPTIONS[long] else "" for long in values}
        session.write(f"{short[long]}\t{long:22}=  {values[long]}\n" for long in wanted if long in values)
    else:
        _set(session, option, name, cursor)
        cursor.finish()
        session.failed_options.pop(option, None)


def _set(session: Session, option: str, name: Token, cursor: Cursor) -> None:
    options, display = session.options, session.options.display
    match option:
        case _ if option in SWITCHES:
            setattr(options, SWITCHES[option], _switch(cursor))
        case _ if option in WITHOUT_EFFECT:
            cursor.next()
        case _ if option in FIXED:
            if FIXED[option] != (_word(_switch(cursor)) if FIXED[option] == "no" else cursor.next().value):
                raise name.place.error(f"{option} other than {FIXED[option]} is not supported", UnsupportedError)
        case "MatchingStrategy":
            options.strategy = Parser([cursor.next()], session.definitions, name.place).strategy()
        case "DefaultNonbrackAttr":
            session.definitions.default_attribute = _string(cursor).value
        case "HardBoundary":
            options.hard_boundary = cursor.number()
        case "QueryLock":
            options.lock = cursor.number()
        case "Registry":
            session.set_registry(_string(cursor))
        case "DataDirectory":
            session.files.set_directory(_string(cursor))
        case "Context" | "LeftContext" | "RightContext":
            context, options.context_is_set = _context(session, cursor), True
            display.left = display.left if option == "RightContext" else context
            display.right = display.right if option == "LeftContext" else context
        case "LeftKWICDelim":
            options.delimiters = (_string(cursor).value, options.delimiters[1])
        case "RightKWICDelim":
            options.delimiters = (options.delimiters[0], _string(cursor).value)
        case "AttributeSeparator":
            display.separator = _string(cursor).value or "/"
        case "ShowTagAttributes":
            display.tag_values = _switch(cursor)
        case "PrintStructures":
            display.structures = _structures(session, _string(cursor))
        case "PrintMode":
            options.mode = _mode(_string(cursor))
        case "PrintOptions":
            words = _string(cursor)
            for word in re.findall(r"[^\s,]+", words.value.lower()):
                if word.removeprefix("no") not in _PRINT_OPTIONS:
                    raise words.place.error(unknown("print option", word, ("hdr", "nohdr", "num", "nonum")))
                if attribute := _PRINT_OPTIONS[word.removeprefix("no")]:
                    setattr(options, attribute, not word.startswith("no"))
        case _:
            raise name.place.error(f"the option {option} is not supported", UnsupportedError)


def _values(session: Session) -> dict[str, object]:
    options, display = session.options, session.options.display
    values: dict[str, object] = {name: _word(getattr(options, attribute)) for name, attribute in SWITCHES.items()}
    return values | {
        **FIXED,
        "MatchingStrategy": options.strategy,
        "DefaultNonbrackAttr": session.definitions.default_attribute,
        "HardBoundary": options.hard_boundary,
        "Registry": session.registry or "<no value>",
        "DataDirectory": session.files.directory or "<no value>",
        "LeftContext": display.left,
        "RightContext": display.right,
        "LeftKWICDelim": options.delimiters[0],
        "RightKWICDelim": options.delimiters[1],
        "AttributeSeparator": display.separator,
        "ShowTagAttributes": _word(display.tag_values),
        "PrintStructures": ", ".join(display.structures) or "<no value>",
        "PrintMode": options.mode,
        "PrintOptions": f"-tbl {'-+'[options.header]}hdr -wrap -bdr {'-+'[options.numbers]}num",
    }


def _word(value: bool | None) -> str:
    return "on a screen and in HTML" if value is None else "yes" if value else "no"


def _switch(cursor: Cursor) -> bool:
    if cursor.peek().value.lower() not in _TRUTH:
        raise cursor.surprise("on or off")
    return _TRUTH[cursor.next().value.lower()]


def _string(cursor: Cursor) -> Token:
    return cursor.next() if cursor.peek().kind == "name" else cursor.take("string", "a value in quotes")


def _mode(word: Token) -> str:
    if word.value.lower() in ("sgml", "latex"):
        raise word.place.error(f"PrintMode {word.value} is not supported; use {', '.join(MODES)}", UnsupportedError)
    if word.value.lower() not in MODES:
        raise word.place.error(unknown("print mode", word.value, MODES))
    return word.value.lower()


def _structures(session: Session, names: Token) -> list[str]:
    wanted = list(dict.fromkeys(re.findall(r"[^\s,]+", names.value)))
    for name in wanted:
        regions = session.active(names.place).regions
        if name not in regions:
            raise names.place.error(unknown("s-attribute", name, regions))
        if regions[name].values is None:
            raise names.place.error(f"the s-attribute '{name}' has no values to print")
    return wanted


def _context(session: Session, cursor: Cursor) -> Context:
    size = cursor.number(MAX_CONTEXT) if cursor.peek().kind not in ("name", "string") else 1
    if cursor.peek().kind not in ("name", "string"):
        return Context(size, CHARACTERS)
    unit = cursor.next()
    if unit.value in ("word", "words", "char", "chars", "character", "characters"):
        return Context(size, WORDS if unit.value[0] == "w" else CHARACTERS)
    if unit.value not in (regions := session.active(unit.place).regions):
        raise unit.place.error(unknown("s-attribute", unit.value, regions))
    return Context(size, unit.value)


def unlock(session: Session, cursor: Cursor) -> None:
    place, key = cursor.peek().place, cursor.number()
    cursor.finish()
    if session.options.lock not in (None, key):
        raise place.error(f"{key} is not the key of the QueryLock")
    session.options.lock = None


def define(session: Session, cursor: Cursor) -> None:
    if cursor.accept("macro"):
        _define_macro(session, cursor)
        return
    name = cursor.take("list", "a word list such as $colours, or 'macro'")
    sign = cursor.accept("=", "+=", "-=", "<")
    if sign is None:
        raise cursor.surprise("=, +=, -= or <")
    if cursor.peek().kind == "list" and sign.text != "<":
        items = session.definitions.word_list(cursor.next())
    else:
        text = cursor.take("string", "a quoted string")
        items = list_items(session.files.read(text).split("\n") if sign.text == "<" else text.value.split())
    cursor.finish()
    if sign.text in ("+=", "-="):
        known = session.definitions.word_list(name)
        items = known | items if sign.text == "+=" else known - items
    session.definitions.lists[name.value] = items


def _define_macro(session: Session, cursor: Cursor) -> None:
    if cursor.accept("<"):
        path = cursor.take("string", "a file name in quotes")
        cursor.finish()
        session.definitions.read_macros(session.files.read(path), str(session.files.path(path)), read_text)
        return
    name = cursor.take("name", "the name of the macro")
    cursor.expect("(")
    # Arguments may be given names, as in "$0=noun $1=verb".
    count = cursor.next().value.count("=") if cursor.peek().kind == "string" else cursor.number()
    cursor.expect(")")
    body = cursor.take("string", "the body of the macro in quotes").value
    cursor.finish()
    session.definitions.define_macro(name.value, count, Macro(body), name.place)
