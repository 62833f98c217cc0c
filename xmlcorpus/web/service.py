"""What the API and the pages have in common: a question goes in, and a reply or an error with its status comes out."""

from pathlib import Path
from typing import Any

from fastapi import Response

from xmlcorpus.model.errors import DataError, XmlcorpusError
from xmlcorpus.web import questions, replies
from xmlcorpus.web.preparation import Files
from xmlcorpus.web.site import Site
from xmlcorpus.web.workers import Refusal, Workers


class Service:
    def __init__(self, site: Site, seconds: float) -> None:
        self.site, self.seconds = site, seconds
        self._workers, self._files = Workers(site, seconds), Files(site)
        self._descriptions: dict[str, replies.Description] = {}

    def close(self) -> None:
        self._workers.close()
        self._files.close()

    def ask(self, task: str, question: questions.Question) -> Any:
        """A download comes as a finished response."""
        file = None
        if isinstance(question, questions.Trees):
            name, file = self._files.treebank(question.treebank)
            question = question.model_copy(update={"treebank": name})
        elif isinstance(question, questions.Profile) or (isinstance(question, questions.Selection) and question.lemma):
            file = self._files.evidence(question.corpus)
        reply = self._workers.ask(task, question, file)
        if not isinstance(reply, replies.Download):
            return reply
        headers = {"Content-Disposition": f'attachment; filename="{reply.name}"'}
        return Response(reply.content, headers=headers, media_type=reply.media_type)

    def describe(self, corpus: str) -> replies.Description:
        name = self.site.corpus_name(corpus)
        if name not in self._descriptions:
            self._descriptions[name] = self.ask("corpus", questions.OfCorpus(corpus=name))
        return self._descriptions[name]


def problem_of(error: XmlcorpusError) -> tuple[int, replies.Problem]:
    if isinstance(error, DataError):
        # A visitor learns the name of a damaged file, but not where it lies.
        return 500, replies.Problem(
            message=f"{Path(error.path).name}: {error.message}" if error.path else error.message
        )
    status = error.status if isinstance(error, Refusal) else 400
    return status, replies.Problem(message=error.message, line=error.line, column=error.column)
