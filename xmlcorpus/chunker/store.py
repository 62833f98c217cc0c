"""The arrays behind a chart, and the compiled loops that keep them. Each costs what it changes, not what is there."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xmlcorpus.model.bits import ONE, Bits
from xmlcorpus.model.compiled import compiled

Array = NDArray[np.int32]
Flags = NDArray[np.bool_]

# The fields of a phrase. Phrases with the same HEAD and LAYER are versions of one phrase; a phrase that holds its head
# phrase as a child, as a coordination does, is one LAYER further out. ALIVE is 0 or 1.
START, END, HEAD, LAYER, FEATURES, LEMMA, READINGS, RULE, ALIVE, CATEGORY, FIELDS = range(11)
# The lists that run through the phrases of one position, the newest first. Firm phrases have the list after these.
BY_HEAD, BY_START, BY_END, LISTS = 0, 1, 3, 5
# The tokens that a category's visible phrases cover, start with and end with.
INSIDE, FIRST, FINAL, EDGES = range(4)
WIDTH = 16


class Store(NamedTuple):
    """Phrase 0 stands for none: its fields are -1, and it ends every list."""

    phrases: Array
    """A row for each phrase: its fields, and then the next phrase in each list."""
    newest: Array
    """By list and position, the first phrase of the list."""
    owners: Array
    """By category and position, the visible phrase there. The last entry serves the position -1."""
    edges: Bits
    """By category and kind of edge."""
    stamps: Array
    """By category and word of 64 positions, the time of the last change."""
    renewed: Array
    """The same by category and sentence."""
    changed_at: Array
    """The same by sentence."""
    sentence_of: Array
    bounds: Array
    """The start of each sentence, and lastly the number of tokens."""
    firm: Array
    """By category, 0 or 1."""


@compiled
def insert(store: Store, count: int, table: Array, category: int) -> None:
    """Put the phrases of a table behind the first `count`."""
    phrases, newest, firm = store.phrases, store.newest, store.firm[category]
    for n in range(table.shape[1]):
        row = count + n
        for field in range(FIELDS):
            phrases[row, field] = table[field, n]
        phrases[row, CATEGORY] = category
        for chain, field in ((BY_HEAD + 0, HEAD + 0), (BY_START + firm, START + 0), (BY_END + firm, END + 0)):
            phrases[row, FIELDS + chain] = newest[chain, table[field, n]]
            newest[chain, table[field, n]] = row


@compiled
def displace(store: Store, count: int, table: Array, category: int) -> Array:
    """Give up the phrases that cannot stand beside those of the table, and return their numbers."""
    phrases, newest, owners, firm = store.phrases, store.newest, store.owners, store.firm
    gone, found = np.empty(count, np.int32), 0
    for n in range(table.shape[1]):
        start, end = table[START, n], table[END, n]
        if not firm[category]:
            for position in range(start, end):
                for chain in range(BY_START, LISTS):
                    row = newest[chain, position + (chain < BY_END)]
                    while row:
                        if phrases[row, ALIVE] and (phrases[row, START] < start or phrases[row, END] > end):
                            phrases[row, ALIVE], gone[found] = 0, row
                            found += 1
                        row = phrases[row, FIELDS + chain]
            continue
        # Whatever holds an edge of a firm phrase lies within the visible phrase at that edge.
        for other in range(len(firm)):
            for edge in (start + 0, end + 1):
                if firm[other] or not owners[other, edge]:
                    continue
                for position in range(phrases[owners[other, edge], START], edge):
                    row = newest[BY_START, position]
                    while row:
                        if phrases[row, ALIVE] and phrases[row, CATEGORY] == other and phrases[row, END] >= edge:
                            phrases[row, ALIVE], gone[found] = 0, row
                            found += 1
                        row = phrases[row, FIELDS + BY_START]
    return gone[:found]


@compiled
def dissolve(store: Store, count: int, numbers: Array) -> Array:
    """Give up all versions of these phrases, and return their numbers."""
    phrases, newest = store.phrases, store.newest
    gone, found = np.empty(count, np.int32), 0
    for number in numbers:
        row = newest[BY_HEAD, phrases[number, HEAD]]
        while row:
            same = phrases[row, CATEGORY] == phrases[number, CATEGORY] and phrases[row, LAYER] == phrases[number, LAYER]
            if same and phrases[row, ALIVE]:
                phrases[row, ALIVE], gone[found] = 0, row
                found += 1
            row = phrases[row, FIELDS + BY_HEAD]
    return gone[:found]


@compiled
def renew(store: Store, numbers: Array, clock: int) -> Flags:
    """Find the maximal phrases anew, in the sentences and categories of these, and return the categories.

    Of equal phrases the newest is visible.
    """
    phrases, newest, owners, edges, stamps, renewed, changed_at, sentence_of, bounds, firm = store
    touched = np.zeros(len(firm), np.bool_)
    for number in numbers:
        category, sentence = phrases[number, CATEGORY], sentence_of[phrases[number, START]]
        if renewed[category, sentence] == clock:
            continue
        renewed[category, sentence] = changed_at[sentence] = clock
        touched[category] = True
        first, stop, chain = bounds[sentence], bounds[sentence + 1], BY_START + firm[category]
        for word in range(first >> 6, ((stop - 1) >> 6) + 1):
            low, high = max(first - 64 * word, 0), min(stop - 64 * word, 64)
            others = ~((((ONE << np.uint64(high - low - 1)) << ONE) - ONE) << np.uint64(low))
            stamps[category, word] = clock
            for edge in range(EDGES):
                edges[category, edge, word] &= others
        reach, owner = -1, 0
        for position in range(first, stop):
            row, bit = newest[chain, position], ONE << np.uint64(position & 63)
            longest = 0
            while row:
                if phrases[row, END] > reach and phrases[row, CATEGORY] == category and phrases[row, ALIVE]:
                    reach, longest = phrases[row, END], row
                row = phrases[row, FIELDS + chain]
            if longest:
                owner = longest
                edges[category, FIRST, position >> 6] |= bit
                edges[category, FINAL, reach >> 6] |= ONE << np.uint64(reach & 63)
            owners[category, position] = owner * (position <= reach)
            edges[category, INSIDE, position >> 6] |= bit * np.uint64(position <= reach)
    return touched


@compiled
def field_at(phrases: Array, owners: Array, field: int, positions: Array) -> Array:
    """A field of the visible phrase at each position, or -1."""
    result = np.empty(len(positions), np.int32)
    for n in range(len(positions)):
        result[n] = phrases[owners[positions[n]], field]
    return result


@compiled
def is_new(store: Store, table: Array, category: int) -> Flags:
    phrases, newest = store.phrases, store.newest
    new = np.ones(table.shape[1], np.bool_)
    for n in range(len(new)):
        start, end, row = table[START, n], table[END, n], newest[BY_HEAD, table[HEAD, n]]
        while row and new[n]:
            if phrases[row, CATEGORY] == category and phrases[row, LAYER] == table[LAYER, n]:
                inside = phrases[row, ALIVE] and phrases[row, START] <= start and end <= phrases[row, END]
                new[n] = not (inside or (phrases[row, START] == start and phrases[row, END] == end))
            row = phrases[row, FIELDS + BY_HEAD]
    return new


@compiled
def crosses_firm(store: Store, table: Array, category: int) -> Flags:
    """Only the newest version of a firm phrase counts."""
    phrases, newest, firm = store.phrases, store.newest, store.firm[category]
    crossing = np.zeros(table.shape[1], np.bool_)
    for n in range(len(crossing)):
        start, end = table[START, n], table[END, n]
        for position in range(start, end):
            for chain in (BY_START + 1, BY_END + 1):
                row = newest[chain, position + (chain < BY_END)]
                while row:
                    if phrases[row, ALIVE] and (not firm or phrases[row, START] < start or phrases[row, END] > end):
                        version = newest[BY_HEAD, phrases[row, HEAD]]
                        while not (
                            phrases[version, ALIVE]
                            and phrases[version, CATEGORY] == phrases[row, CATEGORY]
                            and phrases[version, LAYER] == phrases[row, LAYER]
                        ):
                            version = phrases[version, FIELDS + BY_HEAD]
                        crossing[n] |= version == row
                    row = phrases[row, FIELDS + chain]
            if crossing[n]:
                break
    return crossing


@compiled
def trim(table: Array, outside: Bits, size: int) -> None:
    """Move both ends of each span inwards, past the tokens that must stay outside."""
    for n in range(table.shape[1]):
        for field, step in ((START + 0, 1), (END + 0, -1)):
            position = table[field, n]
            while 0 <= position < size and outside[position >> 6] >> np.uint64(position & 63) & ONE:
                position += step
            table[field, n] = position


@compiled
def lineage(store: Store, count: int) -> tuple[Array, Array]:
    """Of the living phrases: the last version of each, by head, and for every version the one before it."""
    phrases, found = store.phrases, 0
    last, older, superseded = np.empty(count, np.int32), np.zeros(count, np.int32), np.zeros(count, np.bool_)
    for row in store.newest[BY_HEAD]:
        while row:
            other = following = phrases[row, FIELDS + BY_HEAD]
            if phrases[row, ALIVE]:
                while other and not (
                    phrases[other, ALIVE]
                    and phrases[other, CATEGORY] == phrases[row, CATEGORY]
                    and phrases[other, LAYER] == phrases[row, LAYER]
                ):
                    other = phrases[other, FIELDS + BY_HEAD]
                older[row], superseded[other], last[found] = other, True, row
                found += not superseded[row]
            row = following
    return last[:found], older


@compiled
def attaching_rules(phrases: Array, older: Array, tree: Array, parents: NDArray[np.int64]) -> Array:
    """For each phrase the rule that took it in: that of the first version of its parent to hold it. Else -1."""
    result = np.full(len(tree), -1, np.int32)
    for n in range(len(tree)):
        version = tree[parents[n]] if parents[n] >= 0 else 0
        while version:
            if phrases[version, START] <= phrases[tree[n], START] and phrases[tree[n], END] <= phrases[version, END]:
                result[n] = phrases[version, RULE]
            version = older[version]
    return result
