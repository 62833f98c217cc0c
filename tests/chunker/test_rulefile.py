import re
from random import Random

import pytest

from xmlcorpus.chunker.grammar import built_in, load_grammar
from xmlcorpus.chunker.rulefile import read_blocks, read_rule
from xmlcorpus.model.errors import QueryError

RULE = "rule r -> x\n    include g0\n    match n:[]\n    head n\n"


def test_a_damaged_rule_gives_a_rule_or_our_error():
    texts = [path.read_text("utf-8") for path in sorted(built_in().glob("*.rules"))]
    groups = {block.name: block for text in texts for block in read_blocks(text, "") if block.kind == "group"}
    rules = [re.findall(r"\w+|\S|\s+", rule) for text in texts for rule in text.split("\n\n")]
    definitions, random, outcomes = load_grammar().definitions, Random(1), set()
    for _ in range(300):
        pieces = random.choice(rules).copy()
        at = random.randrange(len(pieces))
        pieces[at : at + random.randint(0, 2)] = random.choices(random.choice(rules), k=random.randint(0, 2))
        try:
            blocks = read_blocks("".join(pieces), "x.rules")
            outcomes |= {type(read_rule(block, groups, definitions)) for block in blocks if block.kind != "group"}
        except QueryError as error:
            outcomes.add(QueryError)
            assert error.line >= 1
    assert len(outcomes) == 2


@pytest.mark.parametrize(
    ("depth", "copies", "message"), [(2000, 1, "more than 100 deep"), (50, 2, "more than 10,000 statements")]
)
def test_endless_includes(toy, depth, copies, message):
    groups = "".join(f"group g{n}\n" + f"    include g{n + 1}\n" * copies for n in range(depth))
    with pytest.raises(QueryError, match=message):
        load_grammar(toy(f"{groups}group g{depth}\n    example a\n{RULE}"))


@pytest.mark.parametrize("line", ["a = " + "[" * 3000, "a = " + "9" * 5000, 'macros = ["\\u0000"]'], ids="[90")
def test_a_manifest_that_python_cannot_take(toy, line):
    manifest = toy("") / "grammar.toml"
    manifest.write_text(f"{line}\n{manifest.read_text()}")
    with pytest.raises(QueryError, match=r"grammar\.toml:\d+"):
        load_grammar(manifest.parent)
