"""The compiled matching loop. It sees only integers: all tests have been looked up for every position.

A path is a row: its start, the element that it started with, its state, its position, the paired regions that
it is in (`OPEN`) and whose last token it has passed (`SPENT`), and its labels.
"""

import numpy as np
from numpy.typing import NDArray

from xmlcorpus.model.bits import ONE, Bits
from xmlcorpus.model.compiled import compiled

Array = NDArray[np.int32]

# The columns of the table of states, and the values of KIND.
KIND, TEST, PAIR, SETS, UNSETS, DEFERRED, FINAL, STATE_FIELDS = range(8)
TOKEN, LOOKAHEAD, START_TAG, END_TAG = range(4)
# The columns of a path. Its labels follow from LABELS on.
START, FIRST, POSITION, STATE, OPEN, SPENT, LABELS = range(7)
# The STATE of a path that is complete; its POSITION is then the one after its last token.
MATCHED = -1
# Which of the matches from one seed are wanted.
EVERY, SHORTEST, LONGEST = range(3)
# Why `advance` returned.
DONE, OUTPUT_FULL, PATHS_FULL = range(3)
# Compiled code does not hear Ctrl-C, so `advance` is DONE early when it has tried so many transitions.
PAUSE_AFTER = 1 << 24


@compiled
def advance(
    states: Array,
    offsets: Array,
    followers: Array,
    tests: Bits,
    endings: Bits,
    limits: Array,
    seeds: Array,
    resumed: bool,
    wanted: int,
    compared: int,
    capacity: int,
    out: Array,
    stopped: NDArray[np.bool_],
) -> tuple[int, int, int]:
    """Follow all paths from each seed, token by token, and write out those that match or meet a deferred test.

    `tests[word, test]` has the bits of the positions where a test holds, `endings[pair, word]` those of the last
    tokens of paired regions, and `limits[start]` is the last token that a match may take. Seeds are `resumed` if they
    have passed their deferred test. Of paths that agree in their first `compared` columns only one is followed.
    `capacity`, a power of two, bounds the paths at one position.

    Returns the status and the numbers of seeds finished and of rows written. `stopped[seed]` says whether a path of
    a finished seed could have gone on beyond its limit.
    """
    width = seeds.shape[1]
    # Two lists of paths, for this position and the next, each with a hash table that finds a path already there.
    paths = np.empty((2, capacity, width), np.int32)
    sizes = np.zeros(2, np.int64)
    slots = np.zeros((2, 2 * capacity), np.int32)
    stamps = np.full((2, 2 * capacity), -1, np.int64)
    path = np.empty(width, np.int32)
    stamp = written = work = 0
    for seed in range(len(seeds)):
        if work > PAUSE_AFTER:
            return DONE, seed, written
        before = written
        match_row = -1
        position = seeds[seed, POSITION]
        limit = limits[seeds[seed, START]]
        now = 0
        for k in range(width):
            paths[0, 0, k] = seeds[seed, k]
        sizes[0], sizes[1] = 1, 0
        stamp += 2
        passed = resumed
        at_limit = False
        while sizes[now]:
            n = -1
            while n + 1 < sizes[now]:
                n += 1
                state = paths[now, n, STATE]
                kind, pair = states[state, KIND], states[state, PAIR]
                for k in range(width):
                    path[k] = paths[now, n, k]
                if kind == END_TAG:
                    if pair & ~path[SPENT]:
                        continue
                    path[OPEN] &= ~pair
                    path[SPENT] &= ~pair
                elif path[SPENT]:
                    continue
                elif kind != LOOKAHEAD and position > limit:
                    at_limit = True
                    continue
                if written == len(out):
                    return OUTPUT_FULL, seed, before
                if states[state, DEFERRED] and not passed:
                    path[POSITION] = position
                    for k in range(width):
                        out[written, k] = path[k]
                    written += 1
                    continue
                passed = False
                if states[state, SETS] | states[state, UNSETS]:
                    for k in range(width - LABELS):
                        if states[state, SETS] >> k & 1:
                            path[LABELS + k] = position
                        elif states[state, UNSETS] >> k & 1:
                            path[LABELS + k] = -1
                step = 0
                if kind == TOKEN:
                    step = 1
                    for k in range(len(endings) if path[OPEN] else 0):
                        if endings[k, position >> 6] >> np.uint64(position & 63) & ONE:
                            path[SPENT] |= path[OPEN] & 1 << k
                elif kind == START_TAG:
                    path[OPEN] |= pair
                after = position + step
                if states[state, FINAL]:
                    row = -1
                    if wanted == EVERY or match_row < 0:
                        row = match_row = written
                        written += 1
                    elif after < out[match_row, POSITION] if wanted == SHORTEST else after > out[match_row, POSITION]:
                        row = match_row
                    if row >= 0:
                        for k in range(width):
                            out[row, k] = path[k]
                        out[row, STATE], out[row, POSITION] = MATCHED, after
                side = now ^ step
                work += offsets[state + 1] - offsets[state]
                for edge in range(offsets[state], offsets[state + 1]):
                    follower = followers[edge]
                    if not tests[after >> 6, states[follower, TEST]] >> np.uint64(after & 63) & ONE:
                        continue
                    path[STATE] = follower
                    slot = 0
                    for k in range(STATE, compared):
                        slot = (slot * 1000003 + path[k]) & 0x7FFFFFFF
                    slot &= 2 * capacity - 1
                    known = False
                    while stamps[side, slot] == stamp + step and not known:
                        known = True
                        for k in range(STATE, compared):
                            known &= paths[side, slots[side, slot], k] == path[k]
                        slot = (slot + 1) & (2 * capacity - 1)
                    if known:
                        continue
                    if sizes[side] == capacity:
                        return PATHS_FULL, seed, before
                    stamps[side, slot], slots[side, slot] = stamp + step, sizes[side]
                    for k in range(width):
                        paths[side, sizes[side], k] = path[k]
                    sizes[side] += 1
            if wanted == SHORTEST and match_row >= 0 and out[match_row, POSITION] <= position + 1:
                at_limit = False
                break
            sizes[now] = 0
            now ^= 1
            position += 1
            stamp += 1
        stopped[seed] = at_limit
    return DONE, len(seeds), written
