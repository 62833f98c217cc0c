"""The compiled loops over sets of positions, which take 64 tokens at a step."""

import numpy as np

from xmlcorpus.chunker.spelling import Answers
from xmlcorpus.chunker.store import Array, Flags
from xmlcorpus.cqp import kernel
from xmlcorpus.model.bits import FULL, LAST, NONE, ONE, Bits
from xmlcorpus.model.compiled import compiled

# A step is an operation, the row of its result, and those of its operands. NOT leaves out the second of the first.
AND, OR, NOT, AFTER = range(4)
# The columns of a state for `feasible`: the row of its test, its kind, whether it is final, the pairs of tags that
# are open in it on every path, and the last state from which an edge leads back to it.
ROW, KIND, FINAL, OPEN, AGAIN, STATE_FIELDS = range(6)


@compiled
def test_tokens(out: Bits, ids: Array, answers: Answers, wanted: int, stamps: Array, since: int) -> None:
    """Mark the tokens whose id has the `wanted` answer, in the words that have changed."""
    for word in range(len(out)):
        if stamps[word] > since:
            bits, own = NONE, ids[64 * word : 64 * word + 64]
            for n in range(len(own)):
                bits |= np.uint64(answers[np.uint32(own[n])] == wanted) << np.uint64(n)
            out[word] = bits


@compiled
def test_phrases(
    out: Bits, owners: Array, phrases: Array, field: int, answers: Answers, wanted: int, stamps: Array, since: int
) -> None:
    """The same for a field of the visible phrase around each token."""
    for word in range(len(out)):
        if stamps[word] > since:
            bits, own = NONE, owners[64 * word : 64 * word + 64]
            for n in range(len(own)):
                bits |= np.uint64(answers[phrases[np.uint32(own[n]), field]] == wanted) << np.uint64(n)
            out[word] = bits


@compiled
def combine(rows: Bits, steps: Array) -> None:
    for step in range(len(steps)):
        operation, out, left, right = steps[step, 0], rows[steps[step, 1]], rows[steps[step, 2]], rows[steps[step, 3]]
        if operation == AND:
            for word in range(len(out)):
                out[word] = left[word] & right[word]
        elif operation == OR:
            for word in range(len(out)):
                out[word] = left[word] | right[word]
        elif operation == NOT:
            for word in range(len(out)):
                out[word] = left[word] & ~right[word]
        else:
            out[0] = left[0] << ONE
            for word in range(1, len(out)):
                out[word] = left[word] << ONE | left[word - 1] >> LAST


@compiled
def promising(rows: Bits, needed: Array, bounds: Array, allowed: Flags) -> Bits:
    """The tokens of the allowed sentences in which, or right after which, each needed row has a bit."""
    tokens = np.zeros(rows.shape[1], np.uint64)
    for sentence in range(len(allowed)):
        if not allowed[sentence]:
            continue
        first, stop = bounds[sentence], bounds[sentence + 1]
        low, high = FULL << np.uint64(first & 63), FULL >> np.uint64(63 - (stop & 63))
        found = ONE
        for row in needed:
            word = first >> 6
            found = rows[row, word] & low
            while word < stop >> 6 and not found:
                word += 1
                found = rows[row, word]
            if word == stop >> 6:
                found &= high
            if not found:
                break
        if found:
            for word in range(first >> 6, stop >> 6):
                tokens[word] |= low
                low = FULL
            tokens[stop >> 6] |= low & high >> ONE
    return tokens


@compiled
def feasible(
    rows: Bits,
    states: Array,
    offsets: Array,
    followers: Array,
    back_offsets: Array,
    leaders: Array,
    endings: Array,
    starts: Bits,
    tokens: Bits,
) -> Bits:
    """By word and state, positions from which a final state may be reached: all that can, and few that cannot.

    It goes from right to left, and ignores labels. Paths take only the given `tokens`, and no token that `starts` a
    sentence but their first. `endings` has, for each pair of tags, the row of the last tokens of its regions.
    """
    count, words = len(states), len(tokens)
    result = np.zeros((words + 1, count), np.uint64)
    stale = np.zeros(count, np.bool_)
    for word in range(words - 1, -1, -1):
        places = tokens[word] | tokens[word] << ONE | (tokens[word - 1] >> LAST if word else NONE)
        if not places:
            continue
        before_start = starts[word] >> ONE | (starts[word + 1] << LAST if word + 1 < words else NONE)
        state = count - 1
        for other in range(count):
            stale[other] = states[other, FINAL]
        for other in range(count):
            if result[word + 1, other] & ONE:
                for edge in range(back_offsets[other], back_offsets[other + 1]):
                    stale[leaders[edge]] = True
        while state >= 0:
            if not stale[state]:
                state -= 1
                continue
            stale[state] = False
            is_token = states[state, KIND] == kernel.TOKEN
            bits = rows[states[state, ROW], word] & (tokens[word] if is_token else places)
            if bits and not states[state, FINAL]:
                if is_token:
                    end = look = take = NONE
                    loops = False
                    for edge in range(offsets[state], offsets[state + 1]):
                        follower = followers[edge]
                        ahead = result[word, follower] >> ONE | result[word + 1, follower] << LAST
                        loops |= follower == state
                        if states[follower, KIND] == kernel.END_TAG:
                            end |= ahead
                        elif states[follower, KIND] == kernel.LOOKAHEAD:
                            look |= ahead
                        else:
                            take |= ahead
                    unspent = FULL
                    for pair in range(len(endings)):
                        if states[state, OPEN] >> pair & 1:
                            unspent &= ~rows[endings[pair], word]
                    through = bits & unspent & ~before_start
                    bits &= end | unspent & (look | take & ~before_start)
                    if loops:
                        for power in range(6):
                            bits |= through & bits >> np.uint64(1 << power)
                            through &= through >> np.uint64(1 << power)
                else:
                    here = NONE
                    for edge in range(offsets[state], offsets[state + 1]):
                        here |= result[word, followers[edge]]
                    bits &= here
            if bits != result[word, state]:
                result[word, state] = bits
                for edge in range(back_offsets[state], back_offsets[state + 1]):
                    stale[leaders[edge]] = True
                state = max(state, states[state, AGAIN] + 1)
            state -= 1
    return result


@compiled
def seeds(possible: Bits, tokens: Bits, first: Array, width: int) -> Array:
    """A path for each first state and each of the tokens at which it is possible."""
    count = 0
    for word in range(len(tokens)):
        for n in range(len(first) if tokens[word] else 0):
            bits = possible[word, first[n, 0]] & tokens[word]
            while bits:
                bits &= bits - ONE
                count += 1
    paths = np.full((count, width), -1, np.int32)
    count = 0
    for word in range(len(tokens)):
        for n in range(len(first) if tokens[word] else 0):
            bits = possible[word, first[n, 0]] & tokens[word]
            while bits:
                position, below = 64 * word, ~bits & (bits - ONE)
                while below:  # The compiler makes one instruction of this.
                    below &= below - ONE
                    position += 1
                bits &= bits - ONE
                paths[count, kernel.START] = paths[count, kernel.POSITION] = position
                paths[count, kernel.STATE], paths[count, kernel.FIRST] = first[n, 0], first[n, 1]
                paths[count, kernel.OPEN] = paths[count, kernel.SPENT] = 0
                count += 1
    return paths
