"""Token and sentence F1 of the tokeniser on the sentences of a CoNLL-U file, ten to a paragraph.

    python benchmarks/tokenizer_accuracy.py ../shared/data/formats/ud-gsd-dev.conllu [--errors]

A token or sentence is right if it starts and ends where the treebank's does. `boundary` counts sentence ends alone,
but for the end of a paragraph, which is given. Hyphenated compounds are joined on both sides. `--errors` lists the
differences in the first half only, so that the second stays unseen by whoever writes rules.
"""

import argparse
from collections import Counter
from itertools import accumulate, pairwise
from pathlib import Path

from xmlcorpus.formats.inputs import Inputs
from xmlcorpus.lexical.tokenizer import tokenize
from xmlcorpus.model.document import Sentence
from xmlcorpus.model.report import Report

PARAGRAPH = 10
Spans = set[tuple[int, int]]


def spans(text: str, sentences: list[list[str]]) -> dict[str, Spans]:
    """Tokens, sentences and boundaries, as offsets into the text without its white space."""
    letters = "".join(text.split())
    lengths = [[len("".join(word.split())) for word in sentence] for sentence in sentences]
    if "".join("".join(word for sentence in sentences for word in sentence).split()) != letters:
        raise SystemExit(f"the tokens do not spell the text: {text}")
    blanks = set(accumulate(map(len, text.split())))
    cuts = {0, *accumulate(length for sentence in lengths for length in sentence)}
    for at in range(1, len(letters) - 1):
        if letters[at] == "-" and letters[at - 1].isalnum() and letters[at + 1].isalnum() and not {at, at + 1} & blanks:
            cuts -= {at, at + 1}
    ends = [0, *accumulate(map(sum, lengths))]
    return {
        "token": set(pairwise(sorted(cuts))),
        "sentence": set(pairwise(ends)),
        "boundary": {(end, end) for end in ends[1:-1]},
    }


def compare(sentences: list[Sentence], *, errors: bool) -> Counter[tuple[str, str]]:
    counts: Counter[tuple[str, str]] = Counter()
    for start in range(0, len(sentences), PARAGRAPH):
        paragraph = sentences[start : start + PARAGRAPH]
        text = " ".join(sentence.attributes["text"] for sentence in paragraph)
        gold = spans(text, [sentence.columns["word"] for sentence in paragraph])
        ours = spans(text, [[token.word for token in sentence] for sentence in tokenize(text)])
        letters = "".join(text.split())
        for unit in gold:
            counts[unit, "right"] += len(gold[unit] & ours[unit])
            counts[unit, "both"] += len(gold[unit]) + len(ours[unit])
            for first, last in sorted(gold[unit] ^ ours[unit]) if errors and unit != "sentence" else ():
                side = "missed" if (first, last) in gold[unit] else "extra"
                print(f"{side} {unit}: {letters[:first][-25:]}⟦{letters[first:last]}⟧{letters[last : last + 25]}")
    return counts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("conllu", type=Path)
    parser.add_argument("--errors", action="store_true", help="list the errors of the first half, and score it alone")
    arguments = parser.parse_args()
    with Inputs([arguments.conllu], tokenize, Report(), format="conllu") as inputs:
        sentences = [event for event in inputs.events() if isinstance(event, Sentence)]
    half = round(len(sentences) / 2 / PARAGRAPH) * PARAGRAPH
    parts = {"first half": compare(sentences[:half], errors=arguments.errors)}
    if not arguments.errors:
        parts["second half"] = compare(sentences[half:], errors=False)
        parts["all"] = parts["first half"] + parts["second half"]
    for name, counts in parts.items():
        units = ("token", "sentence", "boundary")
        print(f"{name:12}", *(f"{unit} F1 {200 * counts[unit, 'right'] / counts[unit, 'both']:.2f} " for unit in units))


if __name__ == "__main__":
    main()
