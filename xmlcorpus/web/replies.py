"""What the API returns and the templates get. Positions count tokens from 0, and an end is the last token."""

from pydantic import BaseModel, Field


class Problem(BaseModel):
    message: str
    line: int | None = None
    column: int | None = Field(default=None, description="In the query, from 1.")


class Download(BaseModel):
    name: str
    media_type: str
    content: bytes


class Example(BaseModel):
    q: str
    mode: str
    finds: str


class Description(BaseModel):
    name: str
    title: str
    tokens: int
    columns: list[str]
    structures: list[str]
    metadata: dict[str, list[str] | None] = Field(description="The values of each attribute, unless they are many.")
    is_parsed: bool
    examples: list[Example]


class Catalogue(BaseModel):
    corpora: list[str]
    treebanks: list[str]


class Mark(BaseModel):
    role: str
    start: int
    end: int


class Line(BaseModel):
    start: int
    end: int
    first: int = Field(description="The position of the first of `words`.")
    words: list[str] = Field(description="The match with its context; of a very long match, only the beginning.")
    marks: list[Mark] = Field(description="The arguments of evidence, or the target and keyword of a match.")
    reference: dict[str, str] = {}


class Found(BaseModel):
    """What all views of some lines have."""

    corpus: str
    cqp: str = Field(description="The query that was run; empty for evidence.")
    hits: int
    tokens: int = Field(description="The size of the corpus, or of the part that `meta` selects.")
    warnings: list[str]
    rows: int = Field(description="On all pages together.")


class Concordance(Found):
    lines: list[Line]


class Frequency(BaseModel):
    value: str
    count: int


class FrequencyList(Found):
    field: str
    items: list[Frequency]


class Share(BaseModel):
    value: str = Field(description="Empty for the text without one.")
    count: int
    tokens: int
    per_million: float


class DistributionList(Found):
    by: str
    items: list[Share]


class Collocate(BaseModel):
    value: str
    lines: int = Field(description="The hits that have it near them.")
    count: int = Field(description="Its tokens near any hit, each counted once.")
    frequency: int = Field(description="Its tokens anywhere outside the hits.")
    log_likelihood: float
    logdice: float


class CollocateList(Found):
    by: str
    items: list[Collocate]


class Phrase(BaseModel):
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


class Sentence(BaseModel):
    first: int
    tokens: list[dict[str, str]]
    phrases: list[Phrase] = Field(description="The outer before the inner.")
    svg: str
    frames: list[tuple[str, str]] = Field(default=[], description="The verb and frame of each clause of a pasted text.")


class Passage(BaseModel):
    corpus: str
    start: int
    end: int
    metadata: dict[str, str]
    before: list[str]
    sentences: list[Sentence]
    after: list[str]
    warnings: list[str]


class Entry(BaseModel):
    value: str
    count: int
    score: float | None = Field(default=None, description="Log-likelihood.")
    logdice: float | None = None
    is_open: bool = Field(default=False, description="A frame that is ambiguous or unknown.")
    fillers: dict[str, list[Frequency]] = Field(
        default={}, description="For each role, the lemmas that fill it most often."
    )
    example: Line | None = None


class Section(BaseModel):
    relation: str
    title: str
    count: int
    rows: int
    entries: list[Entry]
    slots: list[Frequency] = Field(default=[], description="Of frames: how many clauses surely have each slot.")


class WordProfile(BaseModel):
    corpus: str
    lemma: str
    tokens: int = Field(description="Those that have this lemma. A verb apart from its particle has another.")
    per_million: float
    sections: list[Section]
    similar: list[str]
    frequent: dict[str, list[str]] = Field(description="If there is no profile, lemmas that have one, by word class.")


class TreeNode(BaseModel):
    cat: str
    fct: str
    word: str | None
    parent: int | None
    first: int
    last: int
    variables: list[str]


class TreeHit(BaseModel):
    subcorpus: str
    id: str
    nodes: list[TreeNode] = Field(description="The words first, then the phrases.")
    sentence: str = Field(description="HTML.")
    svg: str


class Values(BaseModel):
    values: list[str]
    count: int


class TreeList(BaseModel):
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


class Rule(BaseModel):
    name: str
    file: str
    comment: str
    text: str


class Analysis(BaseModel):
    sentences: list[Sentence]
    rules: list[Rule]
    warnings: list[str]
