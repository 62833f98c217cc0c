"""The engine against the reference matcher, and against CWB's own cqp."""

import subprocess
from dataclasses import replace
from pathlib import Path
from random import Random

import numpy as np
import pytest

from xmlcorpus.cqp import combinations, excerpt, matcher, plan, runs, search
from xmlcorpus.cqp.parser import parse_query
from xmlcorpus.model.corpus import Column, Corpus, Regions

from . import reference
from . import reference_forms as forms
from .reference import Generator, random_text


def as_corpus(text):
    def regions(spans):
        starts, ends = (np.array([span[n] for span in spans], np.int32) for n in (0, 1))
        return Regions(starts, ends, Column.of(span[2] for span in spans))

    return Corpus(len(text.words), {"word": Column.of(text.words)}, {k: regions(v) for k, v in text.regions.items()})


def engine(text, query, **options):
    return search.search(as_corpus(text), replace(parse_query(str(query)), strict_regions=query.strict), **options)


def spans(matches):
    return list(zip(matches.starts.tolist(), matches.ends.tolist(), strict=True))


def cases(seed, count):
    random = Random(seed)
    for _ in range(count):
        query = Generator(random).query()
        query.strict = random.random() < 0.9
        yield random_text(random, random.randint(1, 16)), query


@pytest.fixture(params=["roomy", "cramped", "indexed", "anchored", "undeterminised"])
def room(request, monkeypatch):
    """Forces each of the ways to search on a short text. With little room, every window and buffer overflows."""
    if request.param in ("indexed", "anchored"):
        monkeypatch.setattr(excerpt, "RARE", 0)
        monkeypatch.setattr(plan, "SPARSE", 0 if request.param == "indexed" else 1000)
    if request.param == "undeterminised":
        monkeypatch.setattr(runs, "MAX_TRANSITIONS", 4)
    if request.param == "cramped":
        monkeypatch.setattr(excerpt, "WINDOW", 5)
        monkeypatch.setattr(runs, "ROWS", 2)
        monkeypatch.setattr(combinations, "PIECE", 3)
        monkeypatch.setattr(matcher, "_OUTPUT_ROWS", 2)
        monkeypatch.setattr(matcher, "_FIRST_CAPACITY", 1)
    return request.param


def test_matches_and_targets_are_those_of_the_reference(room):
    with_matches = 0
    for text, query in cases(room, 250):
        expected, found = query.matches(text), engine(text, query)
        assert spans(found) == list(expected), (str(query), text)
        assert all(target in expected[span] for span, target in zip(expected, found.targets, strict=True)), str(query)
        assert not found.unfinished
        with_matches += bool(expected)
    assert with_matches > 70


def test_the_matcher_gives_every_placement_of_the_labels(room):
    for text, query in cases(f"labels, {room}", 80):
        query = replace(query, within=None, strict=True)
        size = len(text.words)
        compiled = matcher.Matcher(parse_query(str(query)), keep=("a", "b", "target"))
        batches = compiled.search(
            matcher.Window(as_corpus(text), 0, size), np.full(size, size - 1), np.ones(size, bool)
        )
        found = matcher.Candidates.join([compiled.none(), *batches])
        labels = sorted(found.labels)
        expected = {(a, b, *(set_.get(label, -1) for label in labels)) for a, b, _, set_ in query.paths(text)}
        assert set(zip(found.starts, found.ends, *map(found.labels.get, labels), strict=True)) == expected, str(query)


def test_the_hard_boundary_changes_no_result_without_a_warning(room):
    changed = 0
    for n, (text, query) in enumerate(cases(f"boundary, {room}", 200)):
        query.within, boundary, cut = None, n % 4, [None, None, 1, 2, 3][n % 5]
        parsed = replace(parse_query(str(query)), strict_regions=query.strict, cut=cut)
        found = search.search(as_corpus(text), parsed, hard_boundary=boundary)
        assert spans(found) == list(query.matches(text, boundary))[:cut], (str(query), text, boundary)
        if spans(found) != list(query.matches(text))[:cut]:
            changed += 1
            assert found.unfinished, (str(query), text, boundary, cut)
    assert changed > 5


def has_no_width(element):
    return not isinstance(element, reference.Token) or element.lookahead


def parts(pattern):
    yield pattern
    for part in [pattern.body] if isinstance(pattern, reference.Repeat) else getattr(pattern, "parts", []):
        yield from parts(part)


def comparable(query):
    """Whether the query is clear of the faults of CQP that docs/cqp.md lists."""
    everything, paired = list(parts(query.pattern)), query.paired()
    repeats = [part for part in everything if isinstance(part, reference.Repeat)]
    choices = repeats + [part for part in everything if isinstance(part, reference.Either)]
    if any(reference.can_skip(part, has_no_width) for part in [query.pattern, *(repeat.body for repeat in repeats)]):
        return False
    if any(has_no_width(element) for part in choices for element in reference.elements(part)):
        return False
    # A paired start tag is a kind of label, and so must have only one place to stand.
    undecided = False
    for part in everything:
        if isinstance(part, reference.StartTag) and part in paired and undecided:
            return False
        undecided |= isinstance(part, reference.Repeat | reference.Either)
    return True


def labelled(random):
    """CQP follows only one placement of the labels, so here there is only one."""
    generator = Generator(random, tags=0, labels=0, lookaheads=0)
    query = generator.query()
    first, last = generator.token(), generator.token()
    first.label, last.label = "a", "b"
    last.condition = random.choice([last.condition, reference.same_word(None, "a", random.random() < 0.5)])
    pattern = reference.Sequence([first, query.pattern, last])
    return replace(query, pattern=pattern, constraint=reference.same_word("a", "b", random.random() < 0.5))


def answers_of_cqp(real_cqp, folder, text, scripts):
    """The spans that each script leaves in A."""
    (folder / "text.vrt").write_text(text.vrt())
    (folder / "data").mkdir()
    tools, run = Path(real_cqp).parent, {"cwd": folder, "check": True, "capture_output": True, "text": True}
    declarations = [part for name in text.regions for part in ("-V", name)]
    subprocess.run([tools / "cwb-encode", "-d", "data", "-f", "text.vrt", "-R", "./t", *declarations], **run)
    subprocess.run([tools / "cwb-makeall", "-r", ".", "T"], **run)
    script = "".join(f'T; {script} dump A > "{n}.txt";\n' for n, script in enumerate(scripts))
    assert not subprocess.run([real_cqp, "-c", "-r", "."], input=script, **run).stderr
    dumps = [(folder / f"{n}.txt").read_text().splitlines() for n in range(len(scripts))]
    return [[tuple(map(int, line.split()[:2])) for line in lines] for lines in dumps]


def test_matches_are_those_of_the_real_cqp(real_cqp, tmp_path):
    random = Random("cqp")
    text = random_text(random, 80)
    queries = [Generator(random, tags=0.3, labels=0).query() for _ in range(900)]
    queries = [*filter(comparable, queries), *(labelled(random) for _ in range(100))]
    scripts = [f"A = {query};" for query in queries]
    for query, theirs in zip(queries, answers_of_cqp(real_cqp, tmp_path, text, scripts), strict=True):
        ours = spans(engine(text, query))
        if any(getattr(element, "lookahead", False) for element in reference.elements(query.pattern)):
            # After the last token, CQP's comparisons depend on how the string is written.
            theirs, ours = ([span for span in side if span[1] < len(text.words) - 1] for side in (theirs, ours))
        assert ours == theirs, str(query)


# Subqueries, MU, TAB and phrases


def as_matches(ranges):
    starts, ends = np.array(sorted(ranges), np.int32).reshape(-1, 2).T
    return search.Matches(starts, ends, np.full(len(starts), -1), np.full(len(starts), -1))


def random_ranges(random, text):
    starts = random.choices(range(len(text.words)), k=random.randrange(5))
    return sorted({(start, min(start + random.randrange(8), len(text.words) - 1)) for start in starts})


def test_subqueries_are_those_of_the_reference(room):
    random, with_matches = Random(room), 0
    for text, query in cases(f"subqueries, {room}", 120):
        query.ranges = random_ranges(random, text)
        expected, found = list(query.matches(text)), engine(text, query, ranges=as_matches(query.ranges))
        assert (spans(found), found.unfinished) == (expected, 0), (str(query), query.ranges, text)
        parsed = replace(parse_query(f"{query} !"), strict_regions=query.strict)
        kept = [(a, b) for a, b in reference.apart(query.ranges) if any(a <= start <= b for start, _ in expected)]
        assert spans(search.search(as_corpus(text), parsed, ranges=as_matches(query.ranges))) == kept
        with_matches += bool(expected)
    assert with_matches > 20


def test_mu_and_tab_are_those_of_the_reference(room):
    random, with_matches = Random(room), 0
    for _ in range(150):
        text, query = random_text(random, random.randint(1, 30)), forms.random_combination(random)
        ranges = random_ranges(random, text) if random.random() < 0.3 else None
        found = search.search(
            as_corpus(text), parse_query(str(query)), ranges=None if ranges is None else as_matches(ranges)
        )
        assert spans(found) == query.matches(text, ranges), (str(query), ranges, text)
        with_matches += bool(found)
    assert with_matches > 50


def test_phrases_at_any_depth_are_those_of_the_reference(room):
    random, embedded = Random(room), 0
    for _ in range(100):
        text, query = forms.nested_text(random, random.randint(1, 20)), forms.random_phrase_query(random)
        expected = forms.matches_at_all_depths(query, text)
        assert spans(engine(text, query)) == expected, (str(query), text)
        embedded += expected != reference.apart(expected)
    assert embedded > 10


def test_mu_tab_and_subqueries_are_those_of_the_real_cqp(real_cqp, tmp_path):
    random = Random("forms")
    text = random_text(random, 120)
    text.words[:6] = "z" * 6  # CQP loses a `meet` whose offsets reach before the corpus.
    plain = filter(comparable, (Generator(random, tags=0.2, labels=0, lookaheads=0).query() for _ in range(300)))
    queries = [*plain, *(forms.random_combination(random, later_versions=False) for _ in range(400))]
    outer = [random.choice(['"a" [] [] []', "<s> []* </s>", '"b" []* "c"', ""]) for _ in queries]
    scripts = [f"X = {first}; X; " * bool(first) + f"A = {query};" for first, query in zip(outer, queries, strict=True)]
    corpus = as_corpus(text)
    for first, query, theirs in zip(outer, queries, answers_of_cqp(real_cqp, tmp_path, text, scripts), strict=True):
        ranges = search.search(corpus, parse_query(first)) if first else None
        assert spans(search.search(corpus, parse_query(str(query)), ranges=ranges)) == theirs, (first, str(query))
