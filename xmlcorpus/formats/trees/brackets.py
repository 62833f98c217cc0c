"""Reads bracketed trees: Penn's `NP-SBJ-1`, `CAT:FUNCTION`, and numbered words (`3=Hund`) for crossing branches."""

import re
from collections.abc import Iterable, Iterator

from xmlcorpus.formats.reader import Blocks
from xmlcorpus.formats.trees.common import Origin, value_of
from xmlcorpus.model.trees import NO_PARENT, Edge, Header, Node, Tree

INDEX, GAP = "index", "gap"
"""The attributes that hold the numbers of `NP-1` or `*T*-1`, and of `NP=1`."""
TRACE = "trace"
EMPTY_TAG = re.compile(r"-NONE-|\*T[0-9]+\*")

# STTS has the tag `$(`, which some tools leave as it is.
_TAG = r"\$\((?:[:-][^ \t()]+)?"
# A word with its tag, a bracket that opens with its label, one that closes, or stray text.
_ITEM = re.compile(
    rf"\([ \t]*({_TAG}|[^ \t()]+)[ \t]+([^ \t()]+)[ \t]*\)|(\()[ \t]*({_TAG}(?= )|[^ \t()]*)|(\))|([^ \t()]+)"
)
_TREES_TO_TELL_LAYOUT = 10
_LONG_LINE = 100_000
# No-break spaces that stand for blanks: all but those in a word.
_NO_BREAK = re.compile(r"(?m)(\((?:\$\()?[^\s()]*+|\)|^)([ \t]*+\xa0[ \t\xa0]*+)")
_LABEL = re.compile(r"\(\s*([^\s()]+)")
# The categories of TüBa-D/Z may have a hyphen, and the class of a name.
_CATEGORY = r"-[A-Z]+-|(?:[PR]-SIMPX|EN-ADD|.[^-=]*)(?:=[^\W\d]+)?"
_PENN = re.compile(rf"({_CATEGORY})(?:-(.+?))??(?:=(\d+))?(?:-(\d+))?(?:=(\d+))?")
_ESCAPE = re.compile(r"([-#*])([LR])RB\1")
# After a tree with numbered words, treetools writes a tab and the sentence, and disco-dop a tab and a comment.
_TRAILER = re.compile(r"([ \t]*\([^\t]* [0-9]+(?:=[^ \t()]*)?\)+)\t(.*)")
_EMPTY = re.compile(r"\*.*-(\d+)")
_ANOTHER_TREE = re.compile(r"[ \t]*\((?:[^ \t()]|[ \t]*\()")
_NUMBER = re.compile("[0-9]{1,9}")
_NUMBERED = re.compile(r"([0-9]{1,9})=(.*)")
_COMMENT = re.compile(r"[ \t]*(?:%|#|\*|;|//)+(.*)")


def has_colon_labels(head: str) -> bool:
    """`:` alone is a tag of the Penn Treebank."""
    return any(":" in label[1:-1] for label in _LABEL.findall(head))


def starts_trees_at_margin(head: str) -> bool:
    """Whether only trees start at the margin. Where phrases do too, each tree leaves a piece open and another over."""
    pieces = re.split(r"(?m)^(?=\()", re.sub(r"\$\((?=[ :-])", "", head))[1:-1]
    balances = [piece.count("(") - piece.count(")") for piece in pieces]
    left_open, over = sum(balance > 0 for balance in balances), sum(balance < 0 for balance in balances)
    return min(left_open, over) <= len(pieces) / 100 and left_open + over <= len(pieces) / 2


class BracketReader:
    def __init__(self, origin: Origin, penn: bool) -> None:
        self._origin, self._penn = origin, penn
        self._header = Header("penn" if penn else "brackets")
        self._labels: dict[str, tuple[str, str, dict[str, str]]] = {}

    def trees(self, blocks: Blocks) -> Iterator[Tree]:
        words: list[Node] = []
        phrases: list[Node] = []
        # For each open bracket its place in `phrases`. One without a label is no node, and repeats its parent.
        above: list[int] = []
        comments: list[str] = []
        start = count = 0
        unindented = False
        waiting: tuple[str, int] | None = None
        for number, line in _lines(blocks):
            if not above and (comment := _COMMENT.match(line)):
                comments += filter(None, [comment[1].strip()])
                continue
            trailer = ""
            if not above and ")\t" in line:
                line, trailer = _without_trailer(line)
            if above and line.startswith("("):
                # Where only trees start at the margin, a surplus ) further down must not make two of them one.
                if count >= _TREES_TO_TELL_LAYOUT and not unindented:
                    self._unclosed(start, len(above))
                unindented = True
            for tag, word, opens, label, closes, text in self._items(line, number):
                if not above:
                    start = number
                parent = above[-1] if above else NO_PARENT
                if waiting and not closes:
                    self._stray(*waiting)
                if tag:
                    words.append(self._node(tag, word, parent))
                elif opens and label:
                    above.append(len(phrases))
                    phrases.append(self._node(label, None, parent))
                elif opens:
                    above.append(parent)
                elif closes:
                    if not above:
                        self._origin.fail("a ) closes no bracket; take it out, and write a word's ) as -RRB-", number)
                    above.pop()
                    if waiting:
                        words.append(phrases.pop())
                        words[-1].word, waiting = unescaped(waiting[0]), None
                else:
                    # A word on the line after its tag.
                    if parent != len(phrases) - 1 or not above or (words and words[-1].parent == parent):
                        self._stray(text, number)
                    waiting = text, number
                if not above:
                    count += 1
                    yield self._tree(words, phrases, Tree([], str(count), comments=comments), trailer, start)
                    words, phrases, comments = [], [], []
            self._origin.check_size(len(words) + len(phrases) + len(above), start)
        if above:
            self._unclosed(start, len(above))

    def _items(self, line: str, number: int) -> Iterable[tuple[str, ...]]:
        return _ITEM.findall(line) if len(line) < _LONG_LINE else self._items_one_by_one(line, number)

    def _items_one_by_one(self, line: str, number: int) -> Iterator[tuple[str, ...]]:
        """A line may hold a whole treebank, or one endless tree."""
        depth = nodes = 0
        for item in _ITEM.finditer(line):
            depth += bool(item[3]) - bool(item[5])
            nodes = nodes + (not item[5]) if depth > 0 else 0
            self._origin.check_size(nodes, number)
            yield item.groups("")

    def _unclosed(self, start: int, missing: int) -> None:
        self._origin.fail(f"the sentence is not closed: it lacks {missing} ); write a word's ( as -LRB-", start)

    def _stray(self, text: str, line: int) -> None:
        self._origin.fail(f"'{text[:40]}' has no tag of its own; write each word as (TAG word), without blanks", line)

    def _node(self, label: str, word: str | None, parent: int) -> Node:
        if label not in self._labels:
            self._labels[label] = read_label(label, self._penn)
        cat, function, attributes = self._labels[label]
        return Node(cat, word and unescaped(word), parent, function, attributes=attributes.copy())

    def _tree(self, words: list[Node], phrases: list[Node], tree: Tree, trailer: str, line: int) -> Tree:
        if trailer and all(_NUMBER.fullmatch(node.word or "") for node in words):
            sentence, trailer = [unescaped(word) for word in trailer.split(" ") if word], ""
            if len(sentence) != len(words):
                self._origin.fail(f"the tree has {len(words)} words, and the sentence after it {len(sentence)}", line)
            self._put_in_order(words, [int(node.word or "") for node in words], line)
            for node, word in zip(words, sentence, strict=True):
                node.word = word
        elif words and all("=" in (node.word or "") for node in words):
            found = [match for node in words if (match := _NUMBERED.fullmatch(node.word or ""))]
            if len(found) == len(words) and (len(words) > 1 or int(found[0][1]) < 2):
                for node, match in zip(words, found, strict=True):
                    node.word = match[2]
                self._put_in_order(words, [int(match[1]) for match in found], line)
        tree.comments += filter(None, [trailer])
        tree.nodes, tree.header, tree.line = words + phrases, self._header, line
        for node in tree.nodes:
            if node.parent != NO_PARENT:
                node.parent += len(words)
        if self._penn:
            _link_traces(tree.nodes)
            if count := sum(EMPTY_TAG.fullmatch(node.cat) is not None for node in words):
                self._origin.note_on_tree("empty elements such as traces, which count as words", line, count)
        return tree

    def _put_in_order(self, words: list[Node], numbers: list[int], line: int) -> None:
        first = min(*numbers, 1)
        if sorted(numbers) != list(range(first, first + len(words))):
            self._origin.fail(f"the words are numbered, but not from {first} to {first + len(words) - 1}", line)
        for number, node in zip(numbers, words.copy(), strict=True):
            words[number - first] = node


def _without_trailer(line: str) -> tuple[str, str]:
    found = _TRAILER.fullmatch(line)
    if (
        found
        and found[1].count("(") - found[1].count("($(") == found[1].count(")")
        and not _ANOTHER_TREE.match(found[2])
    ):
        return found[1], found[2].strip()
    return line, ""


def _lines(blocks: Blocks) -> Iterator[tuple[int, str]]:
    for first, block in blocks:
        if "\xa0" in block:
            block = _NO_BREAK.sub(r"\1 ", block)
        yield from enumerate(block.split("\n"), first)


def unescaped(text: str) -> str:
    """`-LRB-` is Penn's, `#LRB#` disco-dop's and `*LRB*` NEGRA's."""
    return _ESCAPE.sub(lambda found: "()"[found[2] == "R"], text) if "RB" in text else text


def read_label(label: str, penn: bool) -> tuple[str, str, dict[str, str]]:
    """The category, the function and further attributes."""
    return _penn_label(label) if penn else _colon_label(label)


def _category(text: str) -> str:
    return text if text in ("-LRB-", "-RRB-") else value_of(unescaped(text))


def _colon_label(label: str) -> tuple[str, str, dict[str, str]]:
    cat, _, function = label.rpartition(":")
    if not cat or not function:
        cat, function = label, ""
    return _category(cat), value_of(unescaped(function)), {}


def _penn_label(label: str) -> tuple[str, str, dict[str, str]]:
    parts = _PENN.fullmatch(label if label.startswith("-") else unescaped(label))
    if not parts or (label.startswith("-") and parts[1][-1] != "-"):
        return _category(label), "", {}
    numbers = {INDEX: parts[4], GAP: parts[3] or parts[5]}
    return value_of(parts[1]), value_of(parts[2] or ""), {name: number for name, number in numbers.items() if number}


def _link_traces(nodes: list[Node]) -> None:
    """A phrase that has moved gets a secondary edge from the phrase that holds its trace."""
    moved = {node.attributes[INDEX]: node for node in nodes if INDEX in node.attributes}
    for node in nodes:
        found = _EMPTY.fullmatch(node.word or "") if node.cat == "-NONE-" else None
        if found and found[1] in moved and node.parent != NO_PARENT:
            moved[found[1]].secondary += (Edge(TRACE, node.parent),)
