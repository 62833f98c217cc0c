"""What every request must pass, and the headers that keep a page from loading anything from elsewhere."""

import re
from collections.abc import Iterable

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

MAX_ADDRESS = 32_000
LOCAL = ("127.0.0.1", "localhost", "[::1]")
_HOST = re.compile(r"(\[[0-9a-f:.]+\]|[^:\[\]]+?)\.?(?::[0-9]{1,5})?")
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
}


def host_name(text: str) -> str | None:
    found = _HOST.fullmatch(text.lower())
    return found[1] if found else None


class Guard:
    """A page of another site can reach a local server through a name of its own, but cannot change the Host header."""

    def __init__(self, app: ASGIApp, hosts: Iterable[str]) -> None:
        self._app, self._hosts = app, {*LOCAL, *(host_name(host) or f"[{host.lower()}]" for host in hosts)}

    def _refusal(self, scope: Scope) -> PlainTextResponse | None:
        if "*" not in self._hosts and host_name(Headers(scope=scope).get("host", "")) not in self._hosts:
            return PlainTextResponse("This server does not answer to that host name; see --allow-host.\n", 400)
        if scope["method"] not in ("GET", "HEAD"):
            return PlainTextResponse("This server is read-only.\n", 405, {"Allow": "GET, HEAD"})
        if len(scope["query_string"]) + len(scope["path"]) > MAX_ADDRESS:
            return PlainTextResponse(f"An address has at most {MAX_ADDRESS:,} characters.\n", 414)
        return None

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return

        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        # The server drops the body of the answer to HEAD.
        await (self._refusal(scope) or self._app)({**scope, "method": "GET"}, receive, with_headers)
