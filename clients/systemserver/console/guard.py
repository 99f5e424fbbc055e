"""Who may talk to the console.

Any web page can make a browser send requests to loopback, and any local user can connect to it. The
Host check stops DNS rebinding, the Origin check other pages, and the token everybody else.
"""

import secrets

from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

HOST_NAMES = ("127.0.0.1", "localhost")
HTTP_PORT = 80
# The page's scripts and styles, which say nothing of the device. There is no cookie to fetch them
# with, because a browser would send that to every other port too.
PUBLIC_PREFIX = "/static/"
HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}


class Guard:
    def __init__(self, app: ASGIApp, port: int, token: str) -> None:
        self._app = app
        self._token = token.encode()
        self._hosts = [f"{name}:{port}" for name in HOST_NAMES]
        if port == HTTP_PORT:
            self._hosts += HOST_NAMES

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(HEADERS)
            await send(message)

        answer = self._refusal(Request(scope)) or self._app
        await answer(scope, receive, send_with_headers)

    def _refusal(self, request: Request) -> Response | None:
        host = request.headers.get("host")
        if host not in self._hosts:
            return PlainTextResponse(f"The console answers only as {self._hosts[0]}.", 403)
        if request.headers.get("origin") not in (None, f"http://{host}"):
            return PlainTextResponse("The console answers only its own page.", 403)
        if request.scope["path"].startswith(PUBLIC_PREFIX) or self._has_token(request):
            return None
        return PlainTextResponse(
            "The token is missing or wrong. Open the address that `systemserver up` printed.", 403
        )

    def _has_token(self, request: Request) -> bool:
        bearer = request.headers.get("authorization", "").removeprefix("Bearer ")
        given = bearer or request.query_params.get("token", "")
        return secrets.compare_digest(given.encode(errors="replace"), self._token)
