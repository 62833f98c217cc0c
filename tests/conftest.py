import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import settings
from lxml import etree

import xmlcorpus
from xmlcorpus.chunker.grammar import load_grammar
from xmlcorpus.model.document import Close, Open, Sentence
from xmlcorpus.model.slices import cut
from xmlcorpus.pipeline.analysis import BASIC_COLUMNS, Analyser, Job

ROOT = Path(__file__).resolve().parent.parent

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of reference data beside the checkout."""
    folder = ROOT.parent / "shared"
    if not (folder / "data").is_dir():
        pytest.skip("the reference data in ../shared is absent")
    return folder


@pytest.fixture(scope="session")
def samples():
    return ROOT / "samples"


@pytest.fixture(scope="session")
def real_cqp():
    """The path of CWB's own `cqp`."""
    return shutil.which("cqp") or pytest.skip("CWB's cqp is not on PATH")


@pytest.fixture(scope="session")
def run():
    """Run an installed command as a user does: `run("xmlcorpus", "validate", path)`."""

    def call(program, *arguments, stdin="", cwd=None):
        command = [str(Path(sys.executable).parent / program), *map(str, arguments)]
        return subprocess.run(command, input=stdin, capture_output=True, encoding="utf-8", cwd=cwd, check=False)

    return call


@pytest.fixture(scope="session")
def analyse():
    """Parse sentences of `word/TAG/lemma` tokens, of which tag and lemma are optional. Returns their `s` elements."""
    analysers = {}

    def call(*sentences, grammar=None, **options):
        key = (grammar, *sorted(options.items()))
        if key not in analysers:
            analysers[key] = Analyser(load_grammar(grammar), **options)
        events = [Open("text")]
        for sentence in sentences:
            rows = [[*(item.split("/") if len(item) > 1 else [item]), "", ""][:3] for item in sentence.split()]
            events.append(Sentence(dict(zip(BASIC_COLUMNS, map(list, zip(*rows, strict=True)), strict=False))))
        [part] = cut([*events, Close("text")], BASIC_COLUMNS, 2**31)
        xml, _ = analysers[key].to_xml(Job(part, analysers[key].tag(part), {}))
        return list(etree.fromstring(xml))

    return call


@pytest.fixture(scope="session")
def brackets():
    """An element as labelled brackets, with only the given categories shown."""

    def show(element, categories="np pp ap advp vc"):
        if element.tag == "t":
            return element[0].text
        inner = " ".join(show(child, categories) for child in element)
        return f"[{element.tag} {inner}]" if element.tag in categories.split() else inner

    return show


@pytest.fixture(scope="session")
def built(samples, tmp_path_factory):
    """The folder that `build` writes for the samples."""
    folder = tmp_path_factory.mktemp("built")
    xmlcorpus.build(samples, folder)
    return folder
