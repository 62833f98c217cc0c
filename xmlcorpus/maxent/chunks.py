"""The chunks of a tree: its NPs, PPs, APs and adverb phrases, without the clauses and as far as a mode takes them."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from xmlcorpus.maxent.scheme import (
    ADJECTIVES,
    ADPOSITIONS,
    ADVERBS,
    ADVP,
    AP,
    CHUNK_KINDS,
    CLAUSE,
    DETERMINERS,
    NOUNS,
    NP,
    OTHER,
    PP,
    PREPOSITIONS,
    PRONOUNS,
    Scheme,
    is_mark,
)
from xmlcorpus.model.trees import Tree

ANNOTATION, CHUNKING, PARSING = MODES = ("annotation", "chunking", "parsing")

# Grammatical functions, in the spellings of the schemes that `scheme` knows. A treebank need have none.
GENITIVES = frozenset({"AG", "GL", "GR"})
_HEADS = frozenset({"HD", "PH"})
_CONJUNCTS = frozenset({"CJ", "KONJ", "CNJ"})
_LOOSELY_BOUND = frozenset({"APP", "PAR", "MNR", "MO", "CC", "RE", "RC", "OC", "OP", "PG"})
_PARTICLES = ADVERBS | {"ADJD", "PTKNEG", "KOKOM", "KON"}


@dataclass(slots=True)
class Item:
    """A word, which has no `kind`, or a phrase. One that is `free` stays outside all chunks that were above it."""

    label: str
    first: int
    last: int
    function: str = ""
    kind: str = ""
    children: list["Item"] = field(default_factory=list)
    head: int = 0
    """The number of the child."""
    coordinated: bool = False
    free: bool = False
    loose: bool = False
    """Left out by the kernel of its own phrase. Before the head of a phrase above, it still lies inside that."""

    def is_word(self, tags: frozenset[str] | set[str]) -> bool:
        return not self.kind and self.label in tags

    def is_mark(self) -> bool:
        return not self.kind and is_mark(self.label)

    def is_nominal(self) -> bool:
        return self.kind == NP or self.is_word(NOUNS) or self.is_word(PRONOUNS)

    def head_word(self) -> "Item":
        item = self
        while item.kind:
            item = item.children[item.head]
        return item

    def first_word(self) -> "Item":
        item = self
        while item.kind:
            item = item.children[0]
        return item

    def phrases(self) -> Iterator["Item"]:
        """This and all phrases inside it, each before its children."""
        waiting = [self]
        while waiting:
            if (item := waiting.pop()).kind:
                yield item
                waiting += reversed(item.children)


def chunks_of(tree: Tree, scheme: Scheme, mode: str) -> list[Item]:
    """The outermost chunks and the words between them. The tree must have no crossing branches."""
    shape, ours = tree.shape(), tree.header.format == "xml"
    items: dict[int, list[Item]] = {}
    verbal: set[int] = set()
    for n in reversed(shape.preorder):
        node = tree.nodes[n]
        if node.word is not None:
            items[n] = [Item(scheme.tag(node.cat), n, n, node.function.upper())]
            if items[n][0].label.startswith("V"):
                verbal.add(node.parent)
            continue
        inside = [item for child in shape.children[n] for item in items.pop(child)]
        kind = scheme.kind(node.cat)
        if n in verbal and kind == OTHER and not any(item.is_word({"PTKZU"}) for item in inside):
            kind = CLAUSE
        if kind == CLAUSE:
            items[n] = [replace(item, free=True) for item in inside]
        elif kind == OTHER and ours:
            items[n] = inside
        else:
            phrase = Item(node.cat, 0, 0, node.function.upper(), kind)
            phrase.coordinated = "|coord|" in node.attributes.get("f", "")
            # Our own XML has the shape that parsing is to learn.
            items[n] = _cut(phrase, inside, mode, whole=ours and mode == PARSING)
    wanted = (NP, PP) if mode == CHUNKING else CHUNK_KINDS
    result, waiting = [], [item for root in shape.roots for item in items[root]][::-1]
    while waiting:
        if (item := waiting.pop()).kind and item.kind not in wanted:
            waiting += reversed(item.children)
        else:
            result.append(item)
    return result


def _cut(phrase: Item, inside: list[Item], mode: str, whole: bool) -> list[Item]:
    """The phrase over the stretch around its head, and what it loses on both sides."""
    bound = [n for n, item in enumerate(inside) if not (item.free or item.loose or item.is_mark())]
    if not bound:
        return inside
    phrase.coordinated |= _is_coordination([inside[n] for n in bound])
    head = bound[0 if phrase.coordinated else _head(phrase.kind, [inside[n] for n in bound])]
    start, stop = head, head + 1
    while start and not inside[start - 1].free:
        start -= 1
    while stop < len(inside) and not (inside[stop].free or inside[stop].loose):
        stop += 1
    if not whole:
        if mode != ANNOTATION and not phrase.coordinated:
            start, stop = _kernel(phrase.kind, inside, start, head, stop, genitives=mode == PARSING)
        while inside[start].is_mark() or inside[start].loose:
            start += 1
        while stop - 1 > head and (inside[stop - 1].is_mark() or inside[stop - 1].is_word({"KON"})):
            stop -= 1
    # Punctuation at the edge can still lie inside the phrase above.
    before, after = (
        [item if item.is_mark() else replace(item, loose=True) for item in side]
        for side in (inside[:start], inside[stop:])
    )
    if stop - start == 1 < sum(not item.is_mark() for item in inside):
        return [*before, replace(inside[head], function=phrase.function), *after]
    phrase.children, phrase.head = inside[start:stop], head - start
    phrase.first, phrase.last = inside[start].first, inside[stop - 1].last
    return [*before, phrase, *after]


def _is_coordination(items: list[Item]) -> bool:
    if any(item.function in _CONJUNCTS for item in items):
        return True
    rest = [item for item in items if not item.is_word({"KON"})]
    return 1 < len(rest) < len(items) and all(item.kind and item.kind == rest[0].kind for item in rest)


def _head(kind: str, items: list[Item]) -> int:
    """The child that a chunk is kept around. For a PP that is its noun."""
    marked = [n for n, item in enumerate(items) if item.function in _HEADS and not item.is_word(ADPOSITIONS)]
    if marked:
        return marked[0]
    if kind in (NP, PP):
        own = [(n, item) for n, item in enumerate(items) if item.function not in GENITIVES | _LOOSELY_BOUND]
        found = [n for n, item in own if item.is_word(NOUNS)] or [n for n, item in own if item.is_nominal()]
        return found[0] if found else ([n for n, item in own if not item.is_word(ADPOSITIONS)] or [0])[-1]
    tags = ADJECTIVES if kind == AP else ADVERBS if kind == ADVP else frozenset()
    return ([n for n, item in enumerate(items) if item.is_word(tags)] or [len(items) - 1])[-1]


def _kernel(kind: str, items: list[Item], start: int, head: int, stop: int, genitives: bool) -> tuple[int, int]:
    """Without the focus particles in front and the modifiers behind."""
    if kind not in (NP, PP):
        return start, head + 1 if kind == AP else stop
    while start < head and (items[start].is_mark() or _is_particle(items[start], items[start + 1])):
        start += 1
    end = head + 1
    for n in range(head + 1, stop):
        item, before = items[n], items[n - 1]
        if item.is_mark() and item.label == "$(":
            continue
        if item.function in GENITIVES or (item.kind == NP and _looks_genitive(item)):
            belongs = genitives
        else:
            close = item.function not in _LOOSELY_BOUND or (item.function == "APP" and not before.is_mark())
            belongs = close and (
                item.is_nominal() or item.is_word({"CARD", "ADJA", "APPO", "APZR"}) or item.function in ("NK", "AC")
            )
        if not belongs:
            break
        end = n + 1
    return start, end


def _is_particle(item: Item, following: Item) -> bool:
    if item.is_word(PREPOSITIONS) or item.function in GENITIVES | {"NK", "AC"}:
        return False
    if item.kind:
        return item.kind in (ADVP, PP) or item.function == "MO"
    return item.label in _PARTICLES and not (item.function in ("", "-") and following.is_word({"CARD"}))


def _looks_genitive(phrase: Item) -> bool:
    """For schemes that give a genitive no function of its own."""
    return phrase.function in ("", "-", "NK") and phrase.first_word().is_word(DETERMINERS | {"ADJA"})
