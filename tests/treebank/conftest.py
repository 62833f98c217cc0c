import pytest

import xmlcorpus

# A VP with a gap, loose punctuation, and a subject that two clauses share.
GARDEN = """%% two sentences
#FORMAT 4
#BOT ORIGIN
1	garten.txt
#EOT ORIGIN
#BOT NODETAG
-1	UNKNOWN	not known
1	VP	verb phrase
#EOT NODETAG
#BOS 1 7 1700000000 1 %% fronted object
Die	der	ART	Akk.Pl	NK	500
Äpfel	Apfel	NN	Akk.Pl	NK	500	%% or Birnen
hat	haben	VAFIN	3.Sg	HD	502
Ida	Ida	NE	Nom.Sg	SB	502
geerntet	ernten	VVPP	--	HD	501
.	--	$.	--	--	0
#500	--	NP	--	OA	501
#501	--	VP	--	OC	502
#502	--	S	--	--	0
#EOS 1
#BOS 2 7 1700000001 1
Sie	sie	PPER	Nom.Sg	SB	500	SB	502
sät	säen	VVFIN	3.Sg	HD	500
(	--	$(	--	--	0
und	und	KON	--	CD	503
will	wollen	VMFIN	3.Sg	HD	502
ernten	ernten	VVINF	--	HD	501
#500	--	S	--	CJ	503
#501	--	VP	--	OC	502
#502	--	S	--	CJ	503
#503	--	CS	--	--	0
#EOS 2
"""


@pytest.fixture(scope="session")
def garden_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("garden") / "garden.export"
    path.write_text(GARDEN, "utf-8")
    return path


@pytest.fixture(scope="session")
def garden_db(garden_file):
    xmlcorpus.import_treebank(garden_file, garden_file.with_suffix(".duckdb"))
    return garden_file.with_suffix(".duckdb")


@pytest.fixture(scope="session")
def garden(garden_db):
    with xmlcorpus.open_treebank(garden_db) as treebank:
        yield treebank
