"""The commands that print a result: `cat`, `size`, `dump`, `tabulate`, `count` and `group`."""

import re
import time
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from xmlcorpus.cqp.commands.files import Redirection, read_redirection
from xmlcorpus.cqp.commands.session import Named, Session
from xmlcorpus.cqp.results import sorting
from xmlcorpus.cqp.results.anchors import located
from xmlcorpus.cqp.results.fields import BATCH, Cells, Field, cell_batches, read_anchors, read_field, read_flags
from xmlcorpus.cqp.results.kwic import Display
from xmlcorpus.cqp.results.printing import RULE, Table, concordance_text, kwic_texts, padded, table_text
from xmlcorpus.cqp.results.result import ANCHORS, Anchor
from xmlcorpus.cqp.scanner import Cursor, Token
from xmlcorpus.cqp.values import Rows
from xmlcorpus.model.corpus import Ints
from xmlcorpus.model.report import Report

LONG_TABLE = 50_000
_ESCAPES = {"t": "\t", "n": "\n", "r": "\r"}


def _read_lines(cursor: Cursor) -> slice:
    """The numbers of the first and the last line, from 0."""
    if cursor.peek().kind != "int":
        return slice(None)
    place, first, last = cursor.peek().place, cursor.number(), cursor.number()
    if first > last:
        raise place.error(f"the range {first} {last} is empty; give the first and then the last match, from 0")
    return slice(first, last + 1)


def read_sort_clause(cursor: Cursor) -> tuple[Field, bool, bool]:
    """`by attribute [flags] [on anchors] [descending] [reverse]`."""
    cursor.expect("by")
    name = cursor.take("name", "an attribute")
    flags = read_flags(cursor)
    first, last = read_anchors(cursor) if cursor.accept("on") else (Anchor("match"), Anchor("matchend"))
    direction = cursor.accept("asc", "ascending", "desc", "descending")
    descending = bool(direction and direction.text[0] == "d")
    return Field(first, last, name.value, flags, name.place), descending, bool(cursor.accept("reverse"))


def _write(session: Session, chunks: Iterable[str], target: Redirection | None, report: Report) -> None:
    session.write(chunks, target)
    for warning in report.warnings():
        session.warn(warning)


def _write_table(session: Session, table: Table, target: Redirection | None) -> None:
    report = Report()
    _write(session, table_text(table, session.options.mode, report), target, report)


def auto_show(session: Session, named: Named) -> None:
    if session.options.auto_show:
        _concordance(session, named, None, None)


def cat(session: Session, cursor: Cursor) -> None:
    if cursor.peek().kind == "string":
        text = re.sub(r"\\(.)", lambda found: _ESCAPES.get(found[1], found[0]), cursor.next().value)
        session.write([text], read_redirection(cursor))
    else:
        _concordance(session, session.read_result(cursor), _read_lines(cursor), read_redirection(cursor))


def _concordance(session: Session, named: Named, chosen: slice | None, target: Redirection | None) -> None:
    options, (corpus, _, result) = session.options, named
    if session.screen and not target and options.mode == "ascii":
        session.screen.concordance(named, chosen)
        return
    brackets = options.mode == "html" if options.brackets is None else options.brackets
    display, chosen = replace(session.display_for(corpus), brackets=brackets), chosen or slice(None)
    if options.mode != "ascii":
        lines, report = display.lines(corpus, result, result.rows(chosen)), Report()
        _write(session, concordance_text(lines, display, _title(named), options.mode, report), target, report)
        return

    def text() -> Iterator[str]:
        if options.header and len(result):
            yield _header(named, display)
        texts = kwic_texts(corpus, result, result.rows(chosen), display, options.delimiters)
        if options.numbers:
            texts = (f"{number:6}.\t{line}" for number, line in enumerate(texts, 1))
        while batch := "".join(islice(texts, 1000)):
            yield batch

    session.write(text(), target)


def _title(named: Named) -> str:
    return f"{named}, {len(named.result):,} {'match' if len(named.result) == 1 else 'matches'}"


def _header(named: Named, display: Display) -> str:
    facts = {"User": "<unknown> (<unknown>)", "Date": time.asctime(), "Corpus": f"{named.corpus.name.lower()} ()"}
    facts |= {"Name": str(named), "Size": f"{len(named.result)} intervals/matches"}
    facts |= {"Context": f"{display.left} left, {display.right} right"}
    rule = f"#{'-' * 75}\n"
    return "".join([rule, "#\n", *(f"# {name + ':':9}{fact}\n" for name, fact in facts.items()), "#\n", rule])


def size(session: Session, cursor: Cursor) -> None:
    result = session.read_result(cursor, *ANCHORS).result
    anchor = cursor.accept(*ANCHORS)
    session.write(
        [f"{(result.positions(anchor.text) >= 0).sum() if anchor else len(result)}\n"], read_redirection(cursor)
    )


def _numbers(numbers: Ints) -> list[str]:
    return list(map(str, numbers.tolist()))


def _parts(length: int) -> Iterator[slice]:
    return (slice(first, first + BATCH) for first in range(0, length, BATCH))


def dump(session: Session, cursor: Cursor) -> None:
    named = session.read_result(cursor)
    result = replace(named.result, targets=named.result.positions("target"), keywords=named.result.positions("keyword"))
    fields = [Field(Anchor(name), Anchor(name)) for name in ANCHORS]
    _tabulate(session, named._replace(result=result), _read_lines(cursor), fields, read_redirection(cursor))


def tabulate(session: Session, cursor: Cursor) -> None:
    named, lines, fields = session.read_result(cursor, *ANCHORS), _read_lines(cursor), [read_field(cursor)]
    while cursor.accept(","):
        fields.append(read_field(cursor))
    _tabulate(session, named, lines, fields, read_redirection(cursor))


def _tabulate(session: Session, named: Named, lines: slice, fields: list[Field], target: Redirection | None) -> None:
    rows = named.result.rows(lines)
    cells = [Cells(named.corpus, named.result, field, rows) for field in fields]
    if session.options.mode == "ascii" and len(rows) >= LONG_TABLE:
        from xmlcorpus.cqp.results.bulk import tab_separated  # Not above, since it brings the compiler with it.

        session.write(tab_separated(cells), target)
    else:
        kinds = ["number" if field.attribute is None and field.is_one_token else "text" for field in fields]
        _write_table(session, Table(_title(named), list(map(str, fields)), kinds, cell_batches(cells)), target)


def count(session: Session, cursor: Cursor) -> None:
    """As in CQP, this also sorts the result, so that the line numbers that it prints can be given to `cat`."""
    corpus, _, result = named = session.read_result(cursor, "by")
    field, descending, reverse = read_sort_clause(cursor)
    least = cursor.number() if cursor.accept("cut") else 1
    target = read_redirection(cursor)
    with session.progress():
        key = sorting.Key(corpus, result, field, reverse)
        counts = sorting.count(key, least, descending)
    session.keep(named, result.ordered(counts.order))
    examples = counts.examples
    parts = ((counts.sizes[part], counts.lines[part], key.texts(examples[part])) for part in _parts(len(examples)))
    if session.options.mode == "ascii" and session.options.pretty:
        rows = (row for sizes, lines, texts in parts for row in zip(sizes.tolist(), lines.tolist(), texts, strict=True))
        pretty = (f"{n}\t{text}  [#{line}{f'-#{line + n - 1}' if n > 1 else ''}]\n" for n, line, text in rows)
        session.write(pretty, target)
    else:
        batches = ([_numbers(sizes), _numbers(lines), texts] for sizes, lines, texts in parts)
        table = Table(_title(named), ["count", "line", str(field)], ["number", "number", "text"], batches)
        _write_table(session, table, target)


def group(session: Session, cursor: Cursor) -> None:
    corpus, _, result = named = session.read_result(cursor, *ANCHORS)
    fields = [read_field(cursor)]
    together = bool(cursor.accept("group"))
    if (together and cursor.expect("by")) or cursor.accept("by", "foreach"):
        fields.insert(0, read_field(cursor))
    within = cursor.take("name", "an s-attribute") if cursor.accept("within") else None
    least = cursor.number() if cursor.accept("cut") else 1
    cursor.accept("expand")
    target = read_redirection(cursor)
    regions = None
    if within:
        regions = _common_region(named, fields, within)
        result, regions = result.only(regions >= 0), regions[regions >= 0]
        if lost := len(named.result) - len(result):
            where = f"{within.place.path}:{within.place.line}"
            session.warn(f"{where}: matches not counted, since their anchors lie in no one <{within.value}>: {lost:,}")
    with session.progress():
        keys = [sorting.Key(corpus, result, field, as_lexicon=True) for field in fields]
        counts = sorting.cross_count(keys, least, regions)
        counts = sorting.grouped(counts, keys[0]) if together else counts
    examples = counts.examples
    batches = (
        [*(key.texts(examples[part]) for key in keys), _numbers(counts.sizes[part])] for part in _parts(len(examples))
    )
    if session.options.mode == "ascii" and session.options.pretty:
        session.write(_pretty_groups(batches, together), target)
    else:
        table = Table(_title(named), [*map(str, fields), "count"], ["text"] * len(fields) + ["number"], batches)
        _write_table(session, table, target)


def _common_region(named: Named, fields: list[Field], name: Token) -> Ints:
    """For each match the number of the region that holds all its fields, or -1."""
    regions = Rows(named.corpus, {}, 0).regions(name.value, name.place)
    edges = (edge for field in fields for edge in (field.first, field.last))
    numbers = np.array([regions.around(located(named.result, edge, named.corpus)) for edge in edges])
    return np.where((numbers == numbers[0]).all(axis=0), numbers[0], -1)


def _pretty_groups(batches: Iterable[list[list[str]]], together: bool) -> Iterator[str]:
    before = None
    for columns in batches:
        for *sources, value, frequency in zip(*columns, strict=True):
            if before is None or (together and sources != before):
                yield RULE
            source = "" if sources == before else "".join(sources) or "(none)"
            yield f"{padded(source, 28)}  {padded(value or '(none)', 28)}\t{frequency:>6}\n"
            before = sources
