"""The parameters of the pages and of the API, with their limits. An unknown one is an error, never ignored."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

MAX_QUERY = 4_000
MAX_TEXT = 2_000
MAX_PAGE = 1_000
MAX_DOWNLOAD = 100_000
MAX_TREE_DOWNLOAD = 5_000

Short = Annotated[str, Field(max_length=500)]
Page = Annotated[int, Field(ge=1, le=1_000_000_000, description="From 1.")]
Size = Annotated[int, Field(ge=1, le=MAX_PAGE, description="Rows on a page.")]
Position = Annotated[int, Field(ge=0, lt=2**31)]
TableFormat = Annotated[Literal["tsv", "csv"] | None, Field(description="Download all rows in place of one page.")]


class Question(BaseModel):
    model_config = ConfigDict(extra="forbid")


class OfCorpus(Question):
    corpus: Short = Field(default="", description="By default the first.")


class Selection(OfCorpus):
    """Some lines: the matches of `q`, or the evidence for a count in the profile of `lemma`."""

    q: str = Field(default="", max_length=MAX_QUERY, description="Words, lemmas, or a CQP query.")
    mode: Literal["auto", "word", "lemma", "cqp"] = Field(default="auto", description="`auto` takes CQP or else words.")
    ignore_case: bool = Field(default=False, description="For words and lemmas.")
    # What a link takes from the corpus has no limit but that of the address.
    lemma: str = Field(default="", description="In place of `q`: the lemma of a profile.")
    relation: Short = Field(default="", description="With `lemma`: a section of its profile, such as `verb-frames`.")
    value: str = Field(default="", description="With `relation`: one row, such as `subj+acc`.")
    slot: str = Field(default="", description="With `verb-frames`: only the frames that surely have this slot.")
    filler: str = Field(default="", description="With `relation`: `ROLE=LEMMA`, such as `acc=Frage`.")
    meta: list[str] = Field(default=[], description="`text_year=2021`. Values of one attribute are alternatives.")
    keep: list[str] = Field(default=[], description="`FIELD=VALUE`: a row of the frequencies, as `match[-1] pos=ART`.")
    near: list[str] = Field(default=[], description="`ATTRIBUTE,LEFT,RIGHT=VALUE`: a collocate.")


class Search(Selection):
    sort: Short = Field(default="position", description="`position`, `left`, `match`, `right`, `random`, or metadata.")
    descending: bool = False
    seed: Position = Field(default=1, description="Of the random order.")
    context: int = Field(default=10, ge=0, le=100, description="Tokens on either side.")
    view: Literal["auto", "kwic", "sentence"] = Field(default="auto", description="`auto` gives evidence as sentences.")
    page: Page = 1
    size: Size = 50
    format: TableFormat = None


class Frequencies(Selection):
    by: Short = Field(default="word", description="Any attribute. `np_h*` is that of the smallest `np` around the hit.")
    at: Short = Field(default="", description="An anchor such as `match[-1]` or `target`; by default the whole match.")
    fold_case: bool = Field(default=False, description="Count capitals and small letters as one.")
    page: Page = 1
    size: Size = 50
    format: TableFormat = None


class Distribution(Selection):
    by: Short = Field(default="", description="An attribute of the metadata; by default one with few values.")
    sort: Literal["value", "count", "per_million"] = "value"
    page: Page = 1
    size: Size = 100
    format: TableFormat = None


class Collocates(Selection):
    by: Short = Field(default="", description="A column; by default `lemma`, if there is one.")
    left: int = Field(default=5, ge=0, le=20, description="Tokens before a hit.")
    right: int = Field(default=5, ge=0, le=20, description="Tokens after a hit.")
    min_near: int = Field(default=2, ge=1, lt=2**31, description="The least `tokens_near`.")
    sort: Literal["logdice", "log_likelihood", "tokens_near"] = "logdice"
    page: Page = 1
    size: Size = 50
    format: TableFormat = None


View = Annotated[Literal["brackets", "tree", "table"], Field(description="What the page shows; the API gives all.")]


class Hit(OfCorpus):
    start: Position = Field(description="A corpus position, from 0.")
    end: Position | None = Field(default=None, description="The last token of the hit.")
    context: int = Field(default=0, ge=0, le=20, description="Sentences on either side.")
    view: View = "brackets"


class Profile(OfCorpus):
    lemma: str = Field(default="", description="Without one, the most frequent lemmas are listed.")
    relation: Short = Field(default="", description="Only this section, page by page.")
    slot: str = Field(default="", description="With `verb-frames`: only the frames that surely have this slot.")
    page: Page = 1
    format: TableFormat = None


class Trees(Question):
    treebank: Short = Field(default="", description="By default the first.")
    q: str = Field(default="", max_length=MAX_QUERY, description="A query in Kallmeyer's language.")
    subcorpus: Short = ""
    frequencies: Short = Field(default="", description="Fields to count, such as `cat(1),lemma(2)`.")
    page: Page = 1
    size: int = Field(default=10, ge=1, le=50, description="Trees or frequencies on a page.")
    format: Literal["tsv", "export", "tiger", "brackets"] | None = Field(
        default=None, description="Download all matches."
    )


class Parse(Question):
    text: str = Field(default="", max_length=MAX_TEXT, description="German text.")
    view: View = "brackets"
