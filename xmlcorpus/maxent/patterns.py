"""The feature patterns.

Of a structural tag, `r` is the relation, `t` the tag, `c` the category of the parent and `g` that of the grandparent;
`s` says whether the relation is 0. A pattern names what it takes from the last but one, the last and the coming one.
"""

from typing import NamedTuple


class Pattern(NamedTuple):
    older: str
    newer: str
    future: str


class Cue(NamedTuple):
    """A pattern over the words. `word-1` is the column `word` of `observations` at the token before."""

    columns: tuple[tuple[str, int], ...]
    future: str


def _patterns(text: str) -> tuple[Pattern, ...]:
    return tuple(Pattern(*["", "", *row.split()][-3:]) for row in text.split(","))


def _cues(text: str) -> tuple[Cue, ...]:
    def column(name: str) -> tuple[str, int]:
        return (name[:-2], int(name[-2:])) if name[-1].isdigit() else (name, 0)

    return tuple(Cue(tuple(map(column, row.split()[:-1])), row.split()[-1]) for row in text.split(","))


NGRAMS = _patterns("rtc, rtc rtc, rtc rtc rtc")

# Appendix A of the paper.
PAPER = _patterns("""
    rtc rtc rtc,  stc rtc rtc,  rc rc rtc,  t sc rtc,  st rt rt,  rt rtc rt,  rc rtc rc,  r rtc r,
    rtc rtc rt,  rtc rtc rc,  t rtc rc,
    rtc rtc,  rtc rt,  rtc rc,  st rt,  rt rt,  c rc,  t rt,  r r,
    rtc,  rt,  st
""")

# The grandparent's category, and shorter patterns to fall back on.
FURTHER = _patterns("cg rcg,  rcg rg,  tcg rc,  rg r,  rc rc rc,  tc rtc,  tc rc,  rc rc,  c rtc,  rc,  r")

CUES = _cues("""
    word rc,  word tag rc,  word-1 r,  word-1 tag rc,  word+1 tag rc,  word tag+1 rc,  word tag-1 rc,
    word-1 word r,  word-2 tag-1 tag r,
    ending tag rc,  ending-1 tag-1 tag r,  ending+1 tag+1 tag r,  shape tag-1 tag r,  shape-1 tag-1 tag r,
    agreement r,  agreement tag-1 tag rc,  agreement+1 tag tag+1 rc,  cases rc,  cases tag-1 tag rc,
    cases word tag-1 r,
    tag+1 rc,  tag tag+1 rc,  tag tag+1 tag+2 rc,  tag-1 tag tag+1 rc,  tag tag+1 tag+2 tag+3 rc,
    tag-3 tag-2 tag-1 tag r,
    ahead rc,  ahead tag rc,  ahead tag-1 tag rc,  behind tag rc,  beyond rc,  beyond tag rc,  verbs tag-1 tag r
""")
