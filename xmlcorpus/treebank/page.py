"""Matching trees as one HTML page that needs no other file."""

from collections.abc import Iterable, Iterator, Sequence
from html import escape
from pathlib import Path

from xmlcorpus.treebank.drawing import COLOURS, draw
from xmlcorpus.treebank.search import Hit

STYLESHEET = Path(__file__).with_name("trees.css")
_START = """<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{query}</title>
<style>
body {{ font: 16px/1.5 system-ui, sans-serif; color: #1f2328; background: #fff; margin: 1.5rem }}
h1 {{ font: 600 1.15rem/1.5 ui-monospace, monospace; white-space: pre-wrap }}
h2 {{ font-size: .85rem; color: #57606a; margin: 0 }}
section {{ border-top: 1px solid #d0d7de; padding: 1rem 0; break-inside: avoid }}
.sentence {{ margin: .2rem 0 .6rem }}
@media print {{ .tree {{ max-width: 100%; height: auto }} }}
{style}</style>
<h1>{query}</h1>
<p>{summary}</p>
"""


def marked_sentence(hit: Hit, variables: Sequence[str]) -> str:
    """Each word has the colour of the lowest marked node above it."""
    tree, colours = hit.tree, dict[int, int | None]()
    for n in tree.shape().preorder:
        colours[n] = variables.index(hit.marks[n][0]) % COLOURS if n in hit.marks else colours.get(tree.nodes[n].parent)
    words = [escape(word) for word in tree.words()]
    return " ".join(w if colours[n] is None else f'<mark class="v{colours[n]}">{w}</mark>' for n, w in enumerate(words))


def as_page(hits: Iterable[Hit], query: str, variables: Sequence[str], summary: str) -> Iterator[str]:
    yield _START.format(query=escape(query), summary=escape(summary), style=STYLESHEET.read_text("utf-8"))
    for hit in hits:
        yield f"<section><h2>{escape(hit.tree.subcorpus)} · {escape(hit.tree.id)}</h2>\n"
        yield f'<p class="sentence" lang="de">{marked_sentence(hit, variables)}</p>\n'
        yield f'<div class="drawing" tabindex="0">{draw(hit.tree, hit.marks, variables)}</div></section>\n'
    yield "</html>\n"
