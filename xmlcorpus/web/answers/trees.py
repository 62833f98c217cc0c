"""Tree search."""

import io

from xmlcorpus.formats.trees.writing import write_trees
from xmlcorpus.model.errors import QueryError, UsageError
from xmlcorpus.model.report import Report
from xmlcorpus.treebank import listings
from xmlcorpus.treebank.drawing import draw
from xmlcorpus.treebank.page import marked_sentence
from xmlcorpus.treebank.search import Hit, Search, select_subcorpora
from xmlcorpus.treebank.store import Store
from xmlcorpus.web import questions, replies
from xmlcorpus.web.answers import tables
from xmlcorpus.web.answers.desk import Desk
from xmlcorpus.web.site import Site, stamp

_FILES = {
    "tsv": ("tsv", "text/tab-separated-values"),
    "export": ("export", "text/plain"),
    "tiger": ("xml", "application/xml"),
    "brackets": ("mrg", "text/plain"),
}


def trees(desk: Desk, question: questions.Trees) -> replies.TreeList | replies.Download:
    store = desk.treebank
    wanted = [question.subcorpus] if question.subcorpus else []
    names = select_subcorpora(store, wanted)
    reply = replies.TreeList(
        treebank=question.treebank,
        subcorpora=list(store.subcorpora),
        attributes=[name for name in store.columns if name not in ("word", "pos")],
        examples=[],
        searched=sum(store.subcorpora[name][0] for name in names or store.subcorpora),
        warnings=_caveats(desk.site, question.treebank),
    )
    if not question.q.strip():
        if question.format:
            raise UsageError("there is nothing to search for; give a query as q")
        reply.examples = _examples(store)
        return reply
    try:
        search = Search(store, question.q, wanted)
    except QueryError as error:
        raise QueryError(error.message.partition("\n")[0], None, error.line, error.column) from None
    numbers = search.numbers()
    reply.hits = reply.rows = len(numbers)
    reply.variables = list(search.variables)
    reply.warnings += search.warnings()
    if question.frequencies:
        return _frequencies(search, question, reply)
    shown = numbers[tables.window(question, len(numbers), questions.MAX_TREE_DOWNLOAD)]
    if question.format:
        return _download(search, shown, question.format)
    reply.trees = [_hit(hit, reply.variables) for hit in search.hits(shown)]
    return reply


def _caveats(site: Site, name: str) -> list[str]:
    """Where the trees may not be those of the corpus of that name."""
    if (source := site.corpora.get(name)) is None:
        return []
    if name not in site.treebanks:
        return [] if source.xml else source.too_deep("the trees lack them")
    imported, built = stamp(site.treebanks[name]), source.xml and stamp(source.xml)
    if imported and built and imported[1] < built[1]:
        return [f"{site.treebanks[name].name} is older than the corpus; import it again"]
    return []


def _frequencies(
    search: Search, question: questions.Trees, reply: replies.TreeList
) -> replies.TreeList | replies.Download:
    fields = search.fields(question.frequencies)
    rows = search.frequencies(fields)
    reply.fields, reply.rows = [f"{name}({variable})" for name, variable in fields], len(rows)
    shown = rows[tables.window(question, len(rows))]
    if question.format not in (None, "tsv"):
        raise UsageError("frequencies come as tsv")
    if question.format:
        return tables.download("frequencies", "tsv", [*reply.fields, "count"], [(*values, n) for values, n in shown])
    reply.frequencies = [replies.Values(values=list(values), count=count) for values, count in shown]
    return reply


def _download(search: Search, numbers: list[int], format: str) -> replies.Download:
    stream = io.BytesIO()
    if format == "tsv":
        for n, line in enumerate(listings.as_table(search.matches(numbers), search.variables, Report())):
            if n > questions.MAX_DOWNLOAD:
                raise UsageError(f"a download has at most {questions.MAX_DOWNLOAD:,} rows; narrow the query")
            stream.write(line.encode())
    else:
        write_trees((tree for tree, _ in search.store.trees(numbers)), stream, format, Report())
    suffix, media_type = _FILES[format]
    return replies.Download(name=f"trees.{suffix}", media_type=media_type, content=stream.getvalue())


def _hit(hit: Hit, variables: list[str]) -> replies.TreeHit:
    tree, shape = hit.tree, hit.tree.shape()
    nodes = [
        replies.TreeNode(
            cat=node.cat,
            fct=node.function if node.parent >= 0 else "",
            word=node.word,
            parent=node.parent if node.parent >= 0 else None,
            start=shape.first[n],
            end=shape.last[n],
            variables=hit.marks.get(n, []),
        )
        for n, node in enumerate(tree.nodes)
    ]
    svg, sentence = draw(tree, hit.marks, variables), marked_sentence(hit, variables)
    return replies.TreeHit(subcorpus=tree.subcorpus, id=tree.id, nodes=nodes, html=sentence, svg=svg)


def _examples(store: Store) -> list[replies.Example]:
    """Those for the labels that this treebank has, and one that fits any."""
    sample = "FROM (FROM nodes LIMIT 100000)"
    categories = [
        cat for (cat,) in store.rows(f"SELECT cat {sample} GROUP BY cat ORDER BY min(is_word), count(*) DESC, 1")
    ]
    labels = {*categories, *(fct for (fct,) in store.rows(f"SELECT DISTINCT fct {sample}"))}
    top = (
        categories[0]
        if categories[0].isalnum()
        else '"' + categories[0].replace("\\", "\\\\").replace('"', '\\"') + '"'
    )
    examples = [
        ("", f"cat(1)={top}", "the most frequent category"),
        ("np pp", "cat(1)=pp & cat(2)=np & 1>>2 & agr(2) matches /Gen:.*/", "a genitive inside a PP"),
        ("ap pp", "cat(1)=ap & cat(2)=pp & 1>2", "an adjective with its PP"),
        ("mf np pp", "cat(1)=mf & cat(2)=pp & cat(3)=np & 1>2 & 1>3 & 2..3", "a PP before an NP in the Mittelfeld"),
        ("cl np", "cat(1)=cl & !(cat(2)=np & 1>>2)", "a clause without any NP"),
        ("S OA SB", "cat(1)=S & 1>OA 2 & 1>SB 3 & 2..3", "an object before the subject"),
        ("VP VAFIN", "cat(1)=VP & cat(2)=VAFIN & 1!>>2 & 1!..2 & 2!..1", "a VP that an auxiliary interrupts"),
        ("VP NP", "cat(1)=VP & !(cat(2)=NP & 1>>2)", "a VP that contains no NP"),
        ("NP PP", "cat(1)=NP & cat(2)=PP & 1>2", "an NP with a PP"),
        ("PX VF", "cat(1)=VF & cat(2)=PX & 1>>2", "a PP in the Vorfeld"),
    ]
    return [
        replies.Example(q=q, mode="tree", finds=finds) for needs, q, finds in examples if set(needs.split()) <= labels
    ]
