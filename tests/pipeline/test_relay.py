from xmlcorpus.model.document import Sentence
from xmlcorpus.model.slices import cut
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
