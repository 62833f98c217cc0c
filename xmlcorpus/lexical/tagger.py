"""STTS tags for the tokens that lack one."""

from xmlcorpus.lexical.hanta import model
from xmlcorpus.model.corpus import Column, Regions
from xmlcorpus.model.report import Report
from xmlcorpus.model.stts import to_stts


def supply_tags(words: Column, given: Column, sentences: Regions, report: Report) -> Column:
    """The given tags, with each missing one (`""`) filled in."""
    forms, tags = words.values(), given.values()
    for start, end in zip(sentences.starts.tolist(), sentences.ends.tolist(), strict=True):
        if "" in tags[start : end + 1]:
            found = model().tag_sent([form[-40:] or "_" for form in forms[start : end + 1]], taglevel=0)
            for n, tag in enumerate(found, start):
                tags[n] = tags[n] or to_stts(tag) or "XY"
    return Column.of(tags)
