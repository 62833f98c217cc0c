"""What the API returns and the templates get. Positions count tokens from 0, and an end is the last token."""

from pydantic import BaseModel, ConfigDict, Field


class Reply(BaseModel):
    # Every field is always there.
    model_config = ConfigDict(json_schema_serialization_defaults_required=True)


class Problem(Reply):
    message: str
    line: int | None = None
    column: int | None = Field(default=None, description="In the query, from 1.")


class Download(Reply):
    name: str
    media_type: str
    content: bytes


class Example(Reply):
    q: str
    mode: str
    finds: str


class Description(Reply):
    name: str
    title: str
    tokens: int
    columns: list[str]
    structures: list[str] = Field(description="The attributes of regions that have values.")
    nested: list[str] = Field(description="Those that have deeper levels, which `np_h*` takes in.")
    metadata: dict[str, list[str] | None] = Field(description="The values of each attribute, unless they are many.")
    is_parsed: bool
    examples: list[Example]


class Catalogue(Reply):
    corpora: list[str]
    treebanks: list[str]


class Mark(Reply):
    role: str
    start: int
    end: int


class Line(Reply):
    start: int
    end: int
    first: int = Field(description="The position of the first of `words`.")
    words: list[str] = Field(description="The match with its context; of a very long match, only the beginning.")
    marks: list[Mark] = Field(description="The arguments of evidence, or the target and keyword of a match.")
    reference: dict[str, str] = {}


class Found(Reply):
    """What all views of some lines have."""

    corpus: str
    cqp: str = Field(description="The query that was run; empty for evidence.")
    hits: int
    tokens: int = Field(description="The size of the corpus, or of the part that `meta` selects.")
    warnings: list[str]
    rows: int = Field(description="On all pages together.")


class Concordance(Found):
    lines: list[Line]


class Frequency(Reply):
    value: str
    count: int


class FrequencyList(Found):
    field: str
    items: list[Frequency]


class Share(Reply):
    value: str = Field(description="Empty for the text without one.")
    count: int
    tokens: int
    per_million: float


class DistributionList(Found):
    by: str
    items: list[Share]


class Collocate(Reply):
    value: str
    count: int = Field(description="The hits that have it near them.")
    tokens_near: int = Field(description="Its tokens near any hit, each counted once.")
    tokens_in_all: int = Field(description="Its tokens anywhere outside the hits.")
    log_likelihood: float
    logdice: float


class CollocateList(Found):
    by: str
    items: list[Collocate]


class Phrase(Reply):
    category: str
    start: int
    end: int
    depth: int
    head: int | None = Field(description="The position of its head token.")
    lemma: str
    features: list[str]
    cases: list[str]
    readings: list[str]
    rules: list[str]


class Frame(Reply):
    verb: str
    frame: str


class Sentence(Reply):
    first: int
    tokens: list[dict[str, str]]
    phrases: list[Phrase] = Field(description="The outer before the inner.")
    svg: str
    frames: list[Frame] = Field(default=[], description="One for each clause of a pasted text.")


class Passage(Reply):
    corpus: str
    start: int
    end: int
    metadata: dict[str, str]
    before: list[str]
    sentences: list[Sentence]
    after: list[str]
    warnings: list[str]


class Entry(Reply):
    value: str
    count: int
    log_likelihood: float | None = Field(default=None, description="The `score` of the tables.")
    logdice: float | None = None
    is_open: bool = Field(default=False, description="A frame that is ambiguous or unknown.")
    fillers: dict[str, list[Frequency]] = Field(
        default={}, description="For each role, the lemmas that fill it most often."
    )
    example: Line | None = None


class Section(Reply):
    relation: str
    title: str
    count: int
    rows: int
    entries: list[Entry]
    slots: list[Frequency] = Field(default=[], description="Of frames: how many clauses surely have each slot.")


class WordProfile(Reply):
    corpus: str
    lemma: str
    tokens: int = Field(description="Those that have just this lemma.")
    missed: list[Example] = Field(description="Queries for the uses of the word that `tokens` leaves out.")
    per_million: float
    sections: list[Section]
    similar: list[str]
    frequent: dict[str, list[str]] = Field(description="If there is no profile, lemmas that have one, by word class.")
    warnings: list[str]


class TreeNode(Reply):
    cat: str
    fct: str
    word: str | None
    parent: int | None
    start: int = Field(description="The first of its words, counted from 0 in the sentence.")
    end: int
    variables: list[str]


class TreeHit(Reply):
    subcorpus: str
    id: str
    nodes: list[TreeNode] = Field(description="The words first, then the phrases.")
    html: str = Field(description="The sentence, with its marks.")
    svg: str


class Values(Reply):
    values: list[str]
    count: int


class TreeList(Reply):
    treebank: str
    subcorpora: list[str]
    attributes: list[str]
    examples: list[Example]
    searched: int = Field(description="Trees.")
    hits: int = Field(default=0, description="Matching trees.")
    rows: int = Field(default=0, description="Trees or frequencies, on all pages together.")
    variables: list[str] = []
    warnings: list[str] = []
    trees: list[TreeHit] = []
    fields: list[str] = []
    frequencies: list[Values] = []


class Rule(Reply):
    name: str
    file: str
    comment: str
    text: str


class Analysis(Reply):
    sentences: list[Sentence]
    rules: list[Rule]
    warnings: list[str]
