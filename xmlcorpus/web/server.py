"""The application, and the server that runs it."""

import os
import socket
from collections import Counter
from collections.abc import AsyncIterator, Callable, Iterable
from contextlib import asynccontextmanager, closing
from importlib.metadata import version
from urllib.parse import unquote_to_bytes

import uvicorn
from anyio import to_thread
from fastapi import Depends, FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from starlette.exceptions import HTTPException

from xmlcorpus.chunker.grammar import load_grammar
from xmlcorpus.cwb.reader import open_entry
from xmlcorpus.formats.streams import PathArg
from xmlcorpus.model.errors import DataError, UsageError, XmlcorpusError
from xmlcorpus.treebank.store import Store
from xmlcorpus.web.api import api_routes
from xmlcorpus.web.guard import MAX_ADDRESS, Guard
from xmlcorpus.web.pages import Pages
from xmlcorpus.web.replies import Problem
from xmlcorpus.web.service import Service, problem_of
from xmlcorpus.web.site import Site, find_site
from xmlcorpus.web.theme import Theme
from xmlcorpus.web.workers import MAX_WORKERS

_EVERYWHERE = ("0.0.0.0", "::")
_REPEATABLE = ("meta", "keep", "near")


def serve(
    path: PathArg,
    *,
    host: str = "127.0.0.1",
    port: int = 8000,
    allow_hosts: str | Iterable[str] = (),
    treebanks: PathArg | Iterable[PathArg] = (),
    theme: PathArg | None = None,
    time_limit: float = 20,
    grammar: PathArg | None = None,
    lists: PathArg | None = None,
    ready: Callable[[str], object] | None = None,
) -> None:
    """Serve a folder of `build`, a CWB registry or a treebank database, until the process is interrupted.

    Requests must name this machine, `host` or one of `allow_hosts`, where `*` is any. `treebanks` are further
    databases, and `theme` is a folder with `templates/` and `static/` that replace ours. `time_limit` is in seconds.
    `grammar` and `lists` are for pasted text. `ready` is called with the address, which tells the port if `port` is 0.
    """
    if not 0 < time_limit <= 86_400:
        raise UsageError(f"the time limit is in seconds, above 0 and up to a day, not {time_limit}")
    site = find_site(path, [treebanks] if isinstance(treebanks, str | os.PathLike) else list(treebanks), grammar, lists)
    _check(site)
    look = Theme(theme)
    hosts = [allow_hosts] if isinstance(allow_hosts, str) else list(allow_hosts)
    with closing(_listening(host, port)) as listener, closing(Service(site, time_limit)) as service:
        app = Guard(_application(service, look), hosts + [host] * (host not in _EVERYWHERE))
        config = uvicorn.Config(
            app,
            log_level="warning",
            http="h11",
            ws="none",
            server_header=False,
            timeout_graceful_shutdown=1,
            h11_max_incomplete_event_size=4 * MAX_ADDRESS,
        )
        shown = "127.0.0.1" if host in _EVERYWHERE else f"[{host}]" if ":" in host else host
        if ready:
            ready(f"http://{shown}:{listener.getsockname()[1]}/")
        uvicorn.Server(config).run([listener])


def _check(site: Site) -> None:
    """What is wrong with the arguments is said at the start. Of several corpora, a broken one only fails by itself."""
    if len(site.corpora) == 1:
        open_entry(next(iter(site.corpora.values())).entry)
    for path in site.treebanks.values():
        Store(path, spill=False).close()
    if site.grammar or site.lists:
        load_grammar(site.grammar, site.lists)


def _listening(host: str, port: int) -> socket.socket:
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, OverflowError) as error:
        reason = (getattr(error, "strerror", None) or str(error)).partition(" (while")[0]
        raise DataError(f"cannot listen on {host}, port {port}: {reason}; give another --port or --host") from None
    # Connections inherit this. Without it, the body of an answer waits 40 ms behind its head.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


async def _check_parameters(request: Request) -> None:
    """FastAPI would take the last of several values, and search for U+FFFD in place of a byte of Latin-1."""
    try:
        unquote_to_bytes(request.scope["query_string"]).decode()
    except UnicodeDecodeError:
        raise UsageError("the address is not in UTF-8; write ä as %C3%A4") from None
    for name, count in Counter(name for name, _ in request.query_params.multi_items()).items():
        if count > 1 and name not in _REPEATABLE:
            raise UsageError(f"the parameter '{name}' is given {count} times, and takes one value")


def _application(service: Service, theme: Theme) -> FastAPI:
    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        # A thread waits for each worker, and others must be left to turn a question down.
        to_thread.current_default_thread_limiter().total_tokens = 4 * MAX_WORKERS
        yield
        # Here already, since after SIGTERM the server ends the process.
        service.close()

    # FastAPI's own pages of documentation would load their scripts from elsewhere.
    app = FastAPI(
        title="xmlcorpus",
        version=version("xmlcorpus"),
        docs_url=None,
        redoc_url=None,
        lifespan=lifespan,
        redirect_slashes=False,
        dependencies=[Depends(_check_parameters)],
    )
    pages = Pages(service, theme)
    app.include_router(api_routes(service))
    app.include_router(pages.routes())

    def refuse(request: Request, error: Exception) -> Response:
        if isinstance(error, XmlcorpusError):
            status, problem = problem_of(error)
        elif isinstance(error, RequestValidationError):
            status, problem = 400, Problem(message="; ".join(map(_complaint, error.errors()[:5])))
        elif isinstance(error, HTTPException):
            status, problem = error.status_code, Problem(message="there is no such page")
        else:
            status, problem = (
                500,
                Problem(message="this is a fault of xmlcorpus; the server's terminal has the details"),
            )
        if request.url.path.startswith("/api/"):
            return JSONResponse(problem.model_dump(), status, {"Retry-After": "3"} if status == 503 else None)
        return pages.problem(status, problem.message)

    for kind in (XmlcorpusError, RequestValidationError, HTTPException, Exception):
        app.add_exception_handler(kind, refuse)
    return app


def _complaint(error: dict[str, object]) -> str:
    place = error["loc"]
    name = place[1] if isinstance(place, tuple) and len(place) > 1 else "the address"
    if error["type"] == "extra_forbidden":
        return f"this view has no parameter '{name}'"
    return f"{name}: {str(error['msg']).lower()}"
