"""The console's routes."""

import functools
import operator
from importlib.resources import files
from string import Template

import anyio
import msgspec
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import HTMLResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles
from starlette.types import ASGIApp

from systemserver.console.actions import Action
from systemserver.console.errands import Errands, TooManyErrandsError
from systemserver.console.guard import Guard
from systemserver.console.monitor import Monitor
from systemserver.tracing.graph import EventGraph
from systemserver.viewer.assets import SCRIPTS, STYLES
from systemserver.viewer.model import build_model

BODY_BYTES_MAX = 16 * 1024
BODY_TIMEOUT_S = 10.0
NEWS_TIMEOUT_S = 10.0

_ACTIONS = msgspec.json.Decoder(functools.reduce(operator.or_, Action.__subclasses__()))


class Seen(msgspec.Struct):
    """What a page has already."""

    version: int = 0
    events: int = 0


class Routes:
    def __init__(self, monitor: Monitor, errands: Errands) -> None:
        self._monitor = monitor
        self._errands = errands

    async def page(self, request: Request) -> Response:
        template = Template((files(__package__) / "page.html").read_text(encoding="utf-8"))
        styles = [f'<link rel="stylesheet" href="/static/viewer/{name}">' for name in STYLES]
        scripts = [f'<script defer src="/static/viewer/{name}"></script>' for name in SCRIPTS]
        return HTMLResponse(template.substitute(viewer="\n".join([*styles, *scripts])))

    async def state(self, request: Request) -> Response:
        """Answers once there is something that the page has not seen."""
        try:
            seen = msgspec.convert(dict(request.query_params), Seen, strict=False)
        except msgspec.ValidationError as error:
            raise HTTPException(400, f"bad query: {error}") from None
        with anyio.move_on_after(NEWS_TIMEOUT_S):
            await self._monitor.wait_for_news(seen.version)
        window = self._monitor.window
        state = self._monitor.state() | {"errands": self._errands.recent(), "events": window.total}
        if window.total != seen.events:
            state["diagram"] = build_model(EventGraph(window.events))
        return _json(state)

    async def act(self, request: Request) -> Response:
        """How the action ends is in a later state, among the errands."""
        try:
            action = _ACTIONS.decode(await _read_body(request))
        except (msgspec.DecodeError, UnicodeDecodeError, RecursionError) as error:
            raise HTTPException(400, f"bad action: {error}") from None
        try:
            return _json(self._errands.start(action), 202)
        except TooManyErrandsError as error:
            raise HTTPException(429, str(error)) from None

    async def look_again(self, request: Request) -> Response:
        self._monitor.look_again()
        return _json({}, 202)


def make_app(monitor: Monitor, errands: Errands, port: int, token: str) -> ASGIApp:
    routes = Routes(monitor, errands)
    table = [
        Route("/", routes.page),
        Route("/api/state", routes.state),
        Route("/api/actions", routes.act, methods=["POST"]),
        Route("/api/refresh", routes.look_again, methods=["POST"]),
        Mount("/static/viewer", StaticFiles(packages=[("systemserver.viewer", "static")])),
        Mount("/static", StaticFiles(packages=[("systemserver.console", "static")])),
    ]
    return Guard(Starlette(routes=table), port, token)


async def _read_body(request: Request) -> bytes:
    body = b""
    try:
        with anyio.fail_after(BODY_TIMEOUT_S):
            async for chunk in request.stream():
                body += chunk
                if len(body) > BODY_BYTES_MAX:
                    raise HTTPException(413, f"a request may have {BODY_BYTES_MAX} bytes")
    except (TimeoutError, ClientDisconnect):
        raise HTTPException(408, "the request's body did not arrive") from None
    return body


def _json(content: object, status: int = 200) -> Response:
    return Response(msgspec.json.encode(content), status, media_type="application/json")
