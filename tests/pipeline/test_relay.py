import gc

import xmlcorpus
from xmlcorpus.model.document import Sentence
from xmlcorpus.model.slices import cut
from xmlcorpus.pipeline.analysis import Analyser
from xmlcorpus.pipeline.relay import KnownNames, Parcel


def slice_of(*sentences):
    return next(cut([Sentence({"word": text.split()}, attributes) for text, attributes in sentences], ["word"], 99))


def test_a_digest_depends_on_the_values_and_not_on_which_are_one_object():
    one = {"by": "Holm"}
    digest = Parcel(slice_of(("Ja", one), ("Ja", one))).digest
    assert Parcel(slice_of(("Ja", one), ("Ja", dict(one)))).digest == digest
    assert Parcel(slice_of(("Ja", one), ("Ja", {"by": "Lund"}))).digest != digest


def test_a_slice_gets_the_names_of_its_text_that_can_occur_in_it():
    names, part = KnownNames(), slice_of(("Anna Holm und Lund", {}))
    names.take((False, [(("Anna", "Holm"), "pers"), (("Eva", "Holm"), "pers"), (("Braun",), "org")]))
    names.take((False, [(("Lund",), "loc")]))
    assert names.within(part) == {("Anna", "Holm"): "pers", ("Lund",): "loc"}
    names.take((True, [(("Holm",), "org")]))
    assert names.within(part) == {("Holm",): "org"}


def test_the_main_process_works_once_so_that_the_workers_inherit_what_it_loads(small_job, tmp_path, monkeypatch):
    gc.unfreeze()  # Other tests run commands in this process, and a command freezes what it finds.
    here, tag = [], Analyser.tag
    monkeypatch.setattr(Analyser, "tag", lambda *arguments: here.append(1) or tag(*arguments))
    xmlcorpus.parse(small_job.input, tmp_path / "out.xml", **small_job.options, jobs=6)
    assert len(here) == 1
    assert (gc.isenabled(), gc.get_freeze_count()) == (True, 0)
