"""Seeded random scripts give the same bytes here and in the real `cqp`.

What docs/cqp-commands.md lists as an intended difference is not generated.
"""

import io
import subprocess
from random import Random

import pytest

from xmlcorpus import encode, open_corpus, run_cqp
from xmlcorpus.cqp.commands import reports

WORDS = "der Der die ein Öl öl Ol ol Straße STRASSE Strasse weiß Zug zug züge a ab aä ä Ä é e 1 10 2 , ! été Ete"
QUERIES = [
    '[pos="A"] @[] @1[pos="N|V"]',
    '[pos="N"] []{0,3} @[pos="V"] @1[]',
    '@1[pos="A|D"] @[]',
    "<np> @1[] []* @[] </np>",
    '@"[Zz].*" @1[] []',
]
ANCHORS = ["match", "matchend", "target", "keyword"]
MARGIN = 12


def write_corpus(folder):
    """Sentences of few words, so that there are many ties. No query matches near the ends of the corpus."""
    random, margin = Random(0), "<s n='0'>\n" + "x\tX\tx\n" * MARGIN + "</s>\n"
    lines = ["<text id='t'>\n", margin]
    for n in range(1, 120):
        lines.append(f"<s n='{n}'>\n")
        for _ in range(random.randint(1, 4)):
            words = random.choices(WORDS.split(), k=random.randint(1, 4))
            tokens = [f"{word}\t{random.choice('ADNV')}\t{word.lower()}\n" for word in words]
            lines += [f"<np h='{words[-1]}'>\n", *tokens, "</np>\n"] if random.random() < 0.5 else tokens
        lines.append("</s>\n")
    (folder / "mixed.vrt").write_text("".join([*lines, margin, "</text>\n"]), encoding="utf-8")
    encode(folder / "mixed.vrt", folder / "data", folder / "registry/mixed")
    return folder / "registry"


@pytest.fixture(scope="module")
def mixed(tmp_path_factory):
    return write_corpus(tmp_path_factory.mktemp("mixed"))


class Commands:
    def __init__(self, seed):
        self.random = Random(seed)
        self.one = lambda *choices: self.random.choice(choices)
        self.number = self.random.randint

    def anchor(self):
        return self.one(*ANCHORS) + self.one("", "", f"[{self.number(-3, 3)}]")

    def span(self):
        return self.one(self.anchor(), f"{self.anchor()} .. {self.anchor()}")

    def token(self):
        return self.one('[pos="N"]', '[pos!="A"]', '"der"%c', '[word="[a-z]+" & np]', "[]")

    def sort_clause(self):
        flags, direction = self.one("", "", "%c", "%d", "%cd"), self.one("", "", "desc", "ascending")
        where = self.one("", f"on {self.span()}")
        return f"by {self.one('word', 'word', 'pos')} {flags} {where} {direction} {self.one('', '', 'reverse')}"

    def change(self):
        """Each leaves all four anchors set."""
        other, low = f"B = {self.one(*QUERIES)};", self.number(0, 30)
        return self.one(
            f"sort A {self.sort_clause()};",
            f"sort A {self.sort_clause()};",
            f"reduce A to maximal matches; sort A randomize {self.number(1, 99999)};",
            f"randomize {self.number(1, 99999)}; sort A randomize;",
            f"randomize {self.number(1, 99999)}; reduce A to {self.one(low + 1, f'{self.number(10, 99)}%')};",
            "reduce A to maximal matches;",
            f"cut A {self.one('', low)} {low + self.number(1, 100)};",
            f"delete A {self.one(low, f'{low} .. {low + 9}')};",
            f"{other} A = {self.one('union', 'intersect', 'diff')} {self.one('A B', 'B A')};",
            # CQP aborts on a subset of nothing.
            f"{other} A = union A B; A = subset A where {self.one(*ANCHORS)}: {self.token()};",
            f"A = A expand {self.one('', 'left', 'right')} to {self.one('s', 'np', '2', '1 s')};",
            self.one("set A target matchend;", "set A keyword match;", "set A keyword target;"),
            f"A; A = @1[] @{self.token()} {self.one('', '!')}; MIXED;",
        )

    def search(self):
        choice, side = self.one("nearest", "farthest", "leftmost", "rightmost"), self.one("", "left", "right")
        scope = self.one("1 word", "3 words", "s", "2 s", "np")
        base = self.one("", f"from {self.one(*ANCHORS)} {self.one('', 'inclusive')}")
        return f"set A {self.one('target', 'keyword')} {choice} {self.token()} within {side} {scope} {base};"

    def display(self):
        contexts = [self.one(self.number(0, 40), f"{self.number(0, 3)} words", "s", "2 s") for _ in "lr"]
        shown = " ".join(self.one("+", "-", "-") + name for name in ("pos", "np", "np_h", "s", "cpos"))
        structures = self.one("", "", "s_n", "np_h, text_id")
        return f'set lc {contexts[0]}; set rc {contexts[1]}; show {shown}; set ps "{structures}";'

    def output(self):
        value = lambda: f"{self.anchor()} {self.one('word', 'pos', 'np_h')}"  # noqa: E731
        columns = [f"{self.span()} {self.one('', 'word', 'word %cd', 'lemma %d', 'np_h')}" for _ in range(3)]
        least, pretty = self.one("", "", "cut 2"), f"set PrettyPrint {self.one('on', 'off')};"
        return self.one(
            "dump A",
            f"{self.search()} dump A",
            f"set A {self.one('match', 'matchend')} {self.one('target', 'keyword')}; tabulate A match word",
            f"{self.display()} cat A {self.one('', '2 9')}",
            f"{pretty} count A {self.sort_clause()} {least}",
            f"count A {self.sort_clause()} > '/dev/null'; dump A",
            f"{pretty} group A {value()} {self.one('', 'by ' + value(), 'group by ' + value())} {least}",
            f"tabulate A {self.one('', '3 7')} {', '.join(columns)}",
        )

    def case(self):
        changes = " ".join(self.change() for _ in range(self.number(0, 3)))
        return f"A = {self.one(*QUERIES)}; {changes} {self.output()}"


def differences(real_cqp, registry, folder, seeds):
    cases = {seed: Commands(seed).case() for seed in seeds}
    scripts = {
        who: "MIXED; set AutoShow off;\n" + "".join(f'{case} > "{folder}/{who}{n}";\n' for n, case in cases.items())
        for who in ("real", "ours")
    }
    subprocess.run([real_cqp, "-c", "-r", registry], input=scripts["real"].encode(), capture_output=True, check=True)
    assert run_cqp(scripts["ours"], registry=registry, out=io.StringIO()) == 0
    for n, case in cases.items():
        real, ours = (path.read_bytes() if (path := folder / f"{who}{n}").exists() else b"" for who in scripts)
        if real != ours:
            yield case, real.decode().split("\n"), ours.decode().split("\n")


@pytest.mark.parametrize(("long_table", "seeds"), [(reports.LONG_TABLE, range(300)), (1, range(300, 500))])
def test_random_commands(real_cqp, mixed, tmp_path, monkeypatch, long_table, seeds):
    monkeypatch.setattr(reports, "LONG_TABLE", long_table)
    assert list(differences(real_cqp, mixed, tmp_path, seeds)) == []
    assert sum(bool(path.stat().st_size) for path in tmp_path.glob("ours*")) > 0.8 * len(seeds)


def real_output(real_cqp, registry, script):
    done = subprocess.run([real_cqp, "-c", "-r", registry], input=f"MIXED; {script}\n".encode(), capture_output=True)
    assert done.stderr == b""
    return done.stdout.decode().split("\n", 1)[1]


def our_output(registry, script):
    out = io.StringIO()
    assert run_cqp(f"set AutoShow off; {script}", registry=registry, out=out) == 0
    return out.getvalue()


@pytest.mark.parametrize(
    "script",
    [
        "info; show +pos +np -cpos; set c 2 s; show cd; set pp off; show cd; show corpora; .EOL.;",
        'A = "Zug"; B = A; show named; set pp off; show named; set ms; set lc; set ps;',
        'A = "Zug"; set ld "[["; set rd "]]"; set po num; show +np_h; set sta off; cat A 2 4; cat "a\\tb\\n";',
        'A = "Zug" @[]?; size A target; B = MIXED:A; discard A; MIXED:B; C = <match> []; dump MIXED:C;',
        "define macro m(1) 'A = \"$0\"; count A by pos'; /m[Zug];",
    ],
)
def test_the_same_output(real_cqp, mixed, script):
    assert our_output(mixed, script) == real_output(real_cqp, mixed, script)


def test_each_program_reads_the_results_that_the_other_saved(real_cqp, mixed, tmp_path):
    start = f'set DataDirectory "{tmp_path}"; MIXED;'
    save = f'{start} A = {QUERIES[1]}; sort A by word; B = "Zug"; C = "none"; save A; save B; save C;'
    load = f"{start} dump A; dump B; size C;"
    our_output(mixed, save)
    theirs = real_output(real_cqp, mixed, load)
    real_output(real_cqp, mixed, save)
    assert our_output(mixed, load) == theirs == our_output(mixed, save + load)


def test_a_sample_from_python_is_cqps(real_cqp, mixed):
    sample = open_corpus(registry=mixed).query("[]").sample(20, seed=7).table("match")
    real = real_output(real_cqp, mixed, "A = []; randomize 7; reduce A to 20; tabulate A match;")
    assert [position for (position,) in sample] == real.split()


def test_cqp_reads_what_was_written_back(real_cqp, tmp_path):
    registry = write_corpus(tmp_path)
    our_output(registry, 'A = [pos="A"] [pos="N"]; store A as nc with word, h = matchend lemma, f = "|x|";')
    script = 'B = <nc_f contains "x"> []+ </nc_f>; tabulate B match, matchend, match nc, match nc_h;'
    expected = our_output(registry, 'A = [pos="A"] [pos="N"]; tabulate A match, matchend, word, matchend lemma;')
    assert real_output(real_cqp, registry, script) == our_output(registry, script) == expected != ""
