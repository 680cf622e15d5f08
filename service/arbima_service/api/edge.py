"""What proxies and browsers need around the application: a path prefix, CORS and compression."""

import re

from starlette.datastructures import Headers
from starlette.middleware.cors import CORSMiddleware
from starlette.middleware.gzip import GZipMiddleware
from starlette.responses import RedirectResponse
from starlette.types import ASGIApp, Receive, Scope, Send

LEAST_COMPRESSED_BYTES = 4096
_NO_WEIGHT = re.compile(r"\s*q\s*=\s*0(\.0*)?\s*")


class Prefix:
    """Serves each path both with the prefix and without it, so that a proxy may strip it and a probe need not know."""

    def __init__(self, app: ASGIApp, prefix: str) -> None:
        self._app = app
        self._prefix = prefix

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        path = scope.get("path", "")
        if path == self._prefix:  # the workbench's addresses are relative, so it needs the slash
            return await RedirectResponse(path + "/")(scope, receive, send)
        if path.startswith(self._prefix + "/"):
            scope = {**scope, "path": path.removeprefix(self._prefix)}
        return await self._app(scope, receive, send)


class Compression:
    """Starlette's gzip flushes each piece of a stream, and compresses a large one in a thread. It ignores `q=0`."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app
        self._compressing = GZipMiddleware(app, LEAST_COMPRESSED_BYTES, compresslevel=1)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        accepted = scope["type"] == "http" and _accepts_gzip(Headers(scope=scope).get("accept-encoding", ""))
        await (self._compressing if accepted else self._app)(scope, receive, send)


def _accepts_gzip(header: str) -> bool:
    codings = (item.partition(";") for item in header.split(","))
    return any(name.strip() == "gzip" and not _NO_WEIGHT.fullmatch(weight) for name, _, weight in codings)


def with_cors(app: ASGIApp, origins: list[str]) -> ASGIApp:
    return CORSMiddleware(
        app,
        allow_origins=origins,
        allow_methods=["GET", "POST"],
        allow_headers=["*"],
        expose_headers=["X-Request-ID", "Retry-After"],
    )
