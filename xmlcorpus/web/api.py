"""The JSON API. Each route takes the parameters of the page of the same name."""

from typing import Annotated, Any

from fastapi import APIRouter, Query

from xmlcorpus.web import questions, replies
from xmlcorpus.web.service import Service

_Responses = dict[int | str, dict[str, Any]]
_PROBLEMS: _Responses = {
    400: {"model": replies.Problem, "description": "The query or a parameter is wrong."},
    422: {"model": replies.Problem, "description": "The search was stopped at the time limit."},
    500: {"model": replies.Problem, "description": "The corpus is damaged, or has changed."},
    503: {"model": replies.Problem, "description": "The server is busy, or is preparing the data. Try again."},
}


def _files(*media_types: str) -> _Responses:
    content = {media_type: {"schema": {"type": "string"}} for media_type in media_types}
    return {200: {"description": "The data, or with `format` a file.", "content": content}}


_TABLES = _files("text/tab-separated-values", "text/csv")
_TREES = _files("text/tab-separated-values", "text/plain", "application/xml")


def api_routes(service: Service) -> APIRouter:
    router = APIRouter(prefix="/api", responses=_PROBLEMS, generate_unique_id_function=lambda route: route.name)

    @router.get("/corpora")
    def corpora(question: Annotated[questions.Question, Query()]) -> replies.Catalogue:
        """The names of the corpora and treebanks."""
        return replies.Catalogue(corpora=list(service.site.corpora), treebanks=service.site.treebank_names())

    @router.get("/corpus")
    def corpus(question: Annotated[questions.OfCorpus, Query()]) -> replies.Description:
        """The size, attributes and metadata of a corpus, and example queries."""
        return service.describe(question.corpus)

    @router.get("/search", response_model=replies.Concordance, responses=_TABLES)
    def search(question: Annotated[questions.Search, Query()]) -> Any:
        """Concordance lines: the matches of a query, or the evidence for a count in a profile."""
        return service.ask("search", question)

    @router.get("/frequencies", response_model=replies.FrequencyList, responses=_TABLES)
    def frequencies(question: Annotated[questions.Frequencies, Query()]) -> Any:
        """The lines counted by an attribute."""
        return service.ask("frequencies", question)

    @router.get("/distribution", response_model=replies.DistributionList, responses=_TABLES)
    def distribution(question: Annotated[questions.Distribution, Query()]) -> Any:
        """The lines over the values of some metadata, with the tokens that each value has."""
        return service.ask("distribution", question)

    @router.get("/collocates", response_model=replies.CollocateList, responses=_TABLES)
    def collocates(question: Annotated[questions.Collocates, Query()]) -> Any:
        """The words near the hits, within their sentences."""
        return service.ask("collocates", question)

    @router.get("/hit", response_model=replies.Passage)
    def hit(question: Annotated[questions.Hit, Query()]) -> Any:
        """The sentences around a hit, with their phrases, metadata and wider context."""
        return service.ask("hit", question)

    @router.get("/profile", response_model=replies.WordProfile, responses=_TABLES)
    def profile(question: Annotated[questions.Profile, Query()]) -> Any:
        """The frames, prepositions and collocations of a lemma."""
        return service.ask("profile", question)

    @router.get("/trees", response_model=replies.TreeList, responses=_TREES)
    def trees(question: Annotated[questions.Trees, Query()]) -> Any:
        """Tree search."""
        return service.ask("trees", question)

    @router.get("/parse", response_model=replies.Analysis)
    def parse(question: Annotated[questions.Parse, Query()]) -> Any:
        """The analysis of a German text, with the rules that built each phrase."""
        return service.ask("parse", question)

    return router
