"""The commands that make or change a result. Each is read to its end before it does anything."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from xmlcorpus.cqp.commands.files import after_failure
from xmlcorpus.cqp.commands.reports import auto_show, read_sort_clause
from xmlcorpus.cqp.commands.session import Named, Session
from xmlcorpus.cqp.commands.statements import SET_OPERATIONS, is_query
from xmlcorpus.cqp.conditions import holds_at
from xmlcorpus.cqp.parser import Parser
from xmlcorpus.cqp.results import anchors, sampling
from xmlcorpus.cqp.results.fields import Field, read_anchor, read_field
from xmlcorpus.cqp.results.queries import NamedResults, answer
from xmlcorpus.cqp.results.result import ANCHORS, Anchor, difference, intersection, maximal, union
from xmlcorpus.cqp.results.saved import undumped
from xmlcorpus.cqp.results.sorting import Key
from xmlcorpus.cqp.scanner import Cursor, Place, Token
from xmlcorpus.model.errors import DataError

_BOTH_SIDES = ("left", "right")


def assign(session: Session, name: Token, tokens: Sequence[Token], place: Place) -> Named:
    """`name = tokens`. Unless that is a plain copy, the result is also `Last`."""
    try:
        _check_name(session, name)
        new = _evaluate(session, tokens, place)
    except BaseException:
        # Also in the shell and after Ctrl-C, a later `size` must not answer for an earlier query.
        for stale in (name.value, "Last"):
            session.withdraw_result(stale, name.place)
        raise
    if new.name == "":
        session.keep(new._replace(name="Last"), new.result)
    return session.keep(new._replace(name=name.value), new.result)


def _check_name(session: Session, name: Token) -> None:
    if name.value in session.corpora():
        raise name.place.error(f"{name.value} is a corpus; give the result another name")


def _evaluate(session: Session, tokens: Sequence[Token], place: Place) -> Named:
    """A new result has no name yet."""
    parser = Parser(tokens, session.definitions, place)
    cursor = parser.cursor
    if not tokens or is_query(tokens):
        return _query(session, parser, place)
    word = cursor.accept(*SET_OPERATIONS)
    if cursor.peek().kind != "name":
        raise cursor.surprise("the name of a result")
    corpus, name, result = session.read_result(cursor)
    if word and word.text == "subset":
        cursor.expect("where")
        anchor = read_anchor(cursor)
        cursor.expect(":")
        result = result.only(holds_at(parser.token_condition(), corpus, anchors.located(result, anchor, corpus)))
    elif word:
        if cursor.peek().kind != "name":
            raise cursor.surprise("the name of a second result")
        other = session.read_result(cursor)
        if other.corpus.name != corpus.name:
            raise word.place.error(f"{corpus.name}:{name} and {other} are results of different corpora")
        result = {"u": union, "j": union, "i": intersection, "d": difference}[word.text[0]](result, other.result)
    if expand := cursor.accept("expand"):
        side = cursor.accept(*_BOTH_SIDES)
        cursor.expect("to")
        result = anchors.expanded(result, corpus, parser.scope(), (side.text,) if side else _BOTH_SIDES)
    cursor.finish()
    return Named(corpus, "" if word or expand else name, result)


def _query(session: Session, parser: Parser, place: Place) -> Named:
    corpus, options = session.active(place), session.options
    for option, failure in session.failed_options.items():
        raise after_failure(f"{option} is not set for this query", failure, "mend that command", place)
    query = replace(parser.query(), strict_regions=options.strict_regions)
    parser.cursor.finish()
    within = None if session.subcorpus is None else session.fetch(corpus, session.subcorpus, place)
    named = NamedResults(session.result_names(corpus.name), lambda name: session.fetch(corpus, name, place))
    with session.progress() as progress:
        result, warnings = answer(corpus, query, options.strategy, options.hard_boundary, within, named, progress)
    for warning in warnings:
        session.warn(f"{place.path}:{place.line}: {warning}")
    return Named(corpus, "", result)


def set_anchor(session: Session, parser: Parser) -> None:
    cursor = parser.cursor
    corpus, _, result = named = session.read_result(cursor)
    anchor = cursor.next()
    if cursor.accept("NULL"):
        if anchor.text not in ("target", "keyword"):
            raise anchor.place.error(f"a match cannot do without its {anchor.text}")
        positions = None
    elif choice := cursor.accept(*anchors.SEARCHES):
        search = _read_search(choice, parser)
        cursor.finish()
        with session.progress():
            positions = search.positions(result, corpus)
    elif cursor.peek().text in ANCHORS:
        positions = anchors.located(result, read_anchor(cursor), corpus)
    else:
        raise cursor.surprise(f"an anchor, NULL, {', '.join(anchors.SEARCHES)}")
    forced = cursor.accept("!")
    cursor.finish()
    if forced and positions is not None and anchor.text in ("match", "matchend"):
        possible = (positions >= 0) & (
            positions <= result.ends if anchor.text == "match" else positions >= result.starts
        )
        result, positions = result.only(possible), positions[possible]
    session.keep(named, anchors.moved(result, anchor.text, positions))


def _read_search(choice: Token, parser: Parser) -> anchors.Search:
    cursor = parser.cursor
    condition = parser.token_condition()
    cursor.expect("within")
    side = cursor.accept(*_BOTH_SIDES)
    scope = parser.scope()
    if scope.attribute == "from":
        scope, base = replace(scope, attribute=None), read_anchor(cursor)
    else:
        base = read_anchor(cursor) if cursor.accept("from") else Anchor("match")
    if not scope.count:
        raise scope.place.error("there is nothing to search within 0 words")
    inclusive = cursor.accept("inclusive", "exclusive")
    sides = (side.text,) if side else _BOTH_SIDES
    return anchors.Search(choice.text, condition, sides, scope, base, bool(inclusive and inclusive.text[0] == "i"))


def sort(session: Session, cursor: Cursor) -> None:
    corpus, _, result = named = session.read_result(cursor, "by", "randomize")
    order = None
    if cursor.accept("randomize"):
        seed = 0 if cursor.at_end() else cursor.number()
        cursor.finish()
        order = (
            sampling.stable_order(result, seed) if seed else _random(session, cursor.peek().place).order(len(result))
        )
    elif not cursor.at_end():
        field, descending, reverse = read_sort_clause(cursor)
        cursor.finish()
        with session.progress():
            order, _ = Key(corpus, result, field, reverse).sorted(descending)
    auto_show(session, session.keep(named, result.ordered(order)))


def randomize(session: Session, cursor: Cursor) -> None:
    seed = None if cursor.at_end() else cursor.number()
    cursor.finish()
    session.random = sampling.Random(seed)
    session.failed_seed = None


def _random(session: Session, place: Place) -> sampling.Random:
    if session.failed_seed:
        raise after_failure("the seed is not set", session.failed_seed, "mend that command", place)
    return session.random


def reduce(session: Session, cursor: Cursor) -> None:
    _, _, result = named = session.read_result(cursor, "to")
    cursor.expect("to")
    if cursor.accept("maximal"):
        cursor.accept("matches")
        cursor.finish()
        session.keep(named, result.keeping(maximal(result)))
        return
    place, wanted = cursor.peek().place, cursor.number()
    percent = cursor.accept("%")
    cursor.finish()
    if not wanted or (percent and wanted > 100):
        raise place.error("a sample has at least 1 match, or 1% to 100% of them")
    wanted = len(result) * wanted // 100 if percent else wanted
    session.keep(named, result.keeping(_random(session, place).sample(len(result), wanted)))


def cut(session: Session, cursor: Cursor) -> None:
    _, _, result = named = session.read_result(cursor)
    first, stop = 0, cursor.number()
    if not cursor.at_end():
        first, stop = stop, cursor.number() + 1
    cursor.finish()
    session.keep(named, result.keeping(result.chosen(result.rows(slice(first, stop)))))


def delete(session: Session, cursor: Cursor) -> None:
    corpus, _, result = named = session.read_result(cursor, "with", "without")
    if word := cursor.accept("with", "without"):
        kept = (anchors.located(result, read_anchor(cursor), corpus) >= 0) == (word.text == "without")
    else:
        first = cursor.number()
        kept = np.ones(len(result), np.bool_)
        kept[first : (cursor.number() if cursor.accept("..") else first) + 1] = False
    cursor.finish()
    session.keep(named, result.keeping(kept))


def discard(session: Session, cursor: Cursor) -> None:
    names = [session.read_name(cursor)]
    while not cursor.at_end():
        names.append(session.read_name(cursor))
    for corpus, name in names:
        if (corpus.name, name.value) not in session.results:
            session.fetch(corpus, name.value, name.place)
    for corpus, name in names:
        # Forgetting a failure would bring back an older result of that name from the disk.
        failed = isinstance(session.results.get((corpus.name, name.value)), Place)
        if not (failed and name.value in session.files.saved_names(corpus.name)):
            session.results.pop((corpus.name, name.value), None)
        session.on_disk.pop((corpus.name, name.value), None)


def undump(session: Session, cursor: Cursor) -> None:
    name = cursor.take("name", "a name for the result")
    _check_name(session, name)
    corpus, width = session.active(name.place), 2
    if cursor.accept("with"):
        extra = []
        while anchor := cursor.accept("target", "keyword"):
            extra.append(anchor.text)
        if sorted(extra) not in (["target"], ["keyword", "target"]):
            raise cursor.surprise("'target' or 'target keyword' after 'with'")
        width += len(extra)
    ascending = cursor.accept("ascending", "asc")
    source = cursor.take("string", "a file name in quotes") if cursor.accept("<") else None
    cursor.finish()
    if source:
        path, number, lines = source.value, 1, session.files.read(source).split("\n")
    else:
        path, (number, size) = name.place.path or "", next(session.input, (name.place.line, ""))
        if not size.strip().isdecimal() or len(size) > 18:
            raise DataError("expected the number of matches on a line of its own, and then the matches", path, number)
        lines = [size, *(line for _, line in islice(session.input, int(size)))]
    result = undumped(lines, width, corpus, path, number)
    if ascending and (result.order is not None or (result.starts[1:] <= result.ends[:-1]).any()):
        raise ascending.place.error("the matches are out of order or overlap; leave out 'ascending'")
    session.keep(Named(corpus, name.value, result), result)


def save(session: Session, cursor: Cursor) -> None:
    place = cursor.peek().place
    chosen = [] if cursor.at_end() else [session.read_result(cursor)]
    while not cursor.at_end():
        if cursor.peek().kind != "name":
            raise cursor.surprise("the name of a result")
        chosen.append(session.read_result(cursor))
    if not chosen:
        keys = [(session.open(corpus), name) for corpus, name in session.results if name != "Last"]
        chosen = [Named(corpus, name, session.fetch(corpus, name, place)) for corpus, name in keys]
    for corpus, name, result in chosen:
        session.files.save(result, corpus, session.registry, name, place)
        session.on_disk[corpus.name, name] = result


def store(session: Session, cursor: Cursor) -> None:
    """`store A as nc with h = matchend lemma, f = "|simple|" drop overlaps overwrite`."""
    corpus, _, result = session.read_result(cursor, "as")
    cursor.expect("as")
    name = cursor.take("name", "a name for the new s-attribute")
    values: dict[str, Field | str] = {}
    while cursor.accept("," if values else "with"):
        key, place = "", cursor.peek().place
        if cursor.peek(1).text == "=":
            key = cursor.take("name", "a name for the value").value
            cursor.next()
        if key in values:
            raise place.error("each value needs a name of its own, as in 'h = matchend lemma'")
        values[key] = (
            cursor.next().value if cursor.peek().kind == "string" else read_field(cursor, ("drop", "overwrite"))
        )
    flags = set()
    while word := cursor.accept("drop", "overwrite"):
        flags.add(cursor.expect("overlaps").text if word.text == "drop" else word.text)
    cursor.finish()
    report = session.files.store(
        result,
        corpus,
        session.registry,
        name,
        values,
        drop_overlaps="overlaps" in flags,
        overwrite="overwrite" in flags,
    )
    session.refresh(corpus.name, name.value)
    for warning in report.warnings():
        session.warn(f"{name.place.path}:{name.place.line}: {warning}")
