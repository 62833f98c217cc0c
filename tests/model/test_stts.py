import pytest

from xmlcorpus.model.stts import TAGS, to_stts


def test_a_plain_tag_is_itself():
    assert {to_stts(tag) for tag in TAGS} == TAGS
    assert all(to_stts(tag) == tag for tag in TAGS)


@pytest.mark.parametrize(
    "pair",
    [
        "PAV=PROAV",
        "PIDAT=PIAT",
        "$LRB=$(",
        "PTKMA=ADV",
        "VVPPER=VVFIN",
        "EMOASC=XY",
        "VV(FIN)=VVFIN",
        "ADJ(A)=ADJA",
        "N.Reg.Nom.Sg.Masc=NN",
        "N.Name.Gen.Sg.*=NE",
        "ART.Def.Dat.Pl.Fem=ART",
        "VINF.Full.zu=VVIZU",
        "VINF.Full.-=VVINF",
        "SYM.Pun.Comma=$,",
        "SYM.Pun.Sent=$.",
        "PRO.Rel.Subst.-.Nom.Sg.Masc=PRELS",
        "APPR.Dat=APPR",
        "VFIN.Sein.3.Sg.Pres.Ind=VAFIN",
    ],
)
def test_variants(pair):
    variant, plain = pair.split("=")
    assert to_stts(variant) == plain


@pytest.mark.parametrize("tag", ["", "NOUN", "DT", "VBZ", "nn", "Haus", "N.Foo", "VV(X)"])
def test_other_tags_are_not_stts(tag):
    assert to_stts(tag) is None
