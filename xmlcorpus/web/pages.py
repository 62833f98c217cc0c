"""The pages: each is a template over the reply that the API would give."""

from collections.abc import Callable
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse

from xmlcorpus.model.errors import XmlcorpusError
from xmlcorpus.web import questions, replies
from xmlcorpus.web.links import Links
from xmlcorpus.web.preparation import NotReady
from xmlcorpus.web.service import Service, problem_of
from xmlcorpus.web.theme import Theme

_PAGES: dict[str, type[questions.Question]] = {
    "search": questions.Search,
    "frequencies": questions.Frequencies,
    "distribution": questions.Distribution,
    "collocates": questions.Collocates,
    "hit": questions.Hit,
    "profile": questions.Profile,
    "trees": questions.Trees,
    "parse": questions.Parse,
}


class Pages:
    def __init__(self, service: Service, theme: Theme) -> None:
        self._service, self._theme = service, theme

    def render(self, page: str, question: questions.Question, status: int = 200, **context: Any) -> Response:
        site = self._service.site
        links = Links(page, question, next(iter(site.corpora), ""))
        html = self._theme.render(
            f"{page}.html",
            page=page,
            question=question,
            links=links,
            corpora=list(site.corpora),
            treebanks=site.treebank_names(),
            seconds=self._service.seconds,
            **({"reply": None, "problem": None, "corpus": None, "is_waiting": False} | context),
        )
        return HTMLResponse(html, status)

    def problem(self, status: int, message: str) -> Response:
        return self.render("problem", questions.OfCorpus(), status, problem=replies.Problem(message=message))

    def _answer(self, page: str, question: questions.Question) -> Response:
        context: dict[str, Any] = {}
        try:
            if isinstance(question, questions.OfCorpus):
                context["corpus"] = self._service.describe(question.corpus)
            if not isinstance(question, questions.Selection) or question.q.strip() or question.lemma:
                context["reply"] = self._service.ask(page, question)
        except XmlcorpusError as error:
            status, problem = problem_of(error)
            shown = "problem" if isinstance(question, questions.OfCorpus) and not context else page
            return self.render(
                shown, question, status, problem=problem, is_waiting=isinstance(error, NotReady), **context
            )
        if isinstance(context.get("reply"), Response):
            response: Response = context["reply"]
            return response
        return self.render(page, question, **context)

    def routes(self) -> APIRouter:
        router = APIRouter(include_in_schema=False)

        def route(page: str, model: type[questions.Question]) -> Callable[..., Response]:
            def answer(question: Annotated[model, Query()]) -> Response:  # type: ignore[valid-type]
                return self._answer(page, question)

            return answer

        for page, model in _PAGES.items():
            router.get(f"/{page}")(route(page, model))

        @router.get("/")
        def home(question: Annotated[questions.Search, Query()]) -> Response:
            return self._answer("search", question) if self._service.site.corpora else RedirectResponse("trees")

        @router.get("/help")
        def help(request: Request, question: Annotated[questions.OfCorpus, Query()]) -> Response:
            return self.render("help", question, api=request.app.openapi())

        @router.get("/static/{name:path}")
        def static(name: str) -> Response:
            return self._theme.static(name) or self.problem(404, "there is no such file")

        return router
