"""Around every request: an id, a line in the log, the metrics, and a last resort for errors."""

import asyncio
import logging
import re
import secrets
import time
from contextlib import suppress

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from arbima_service.api.metrics import Metrics
from arbima_service.api.refusals import internal_error
from arbima_service.api.responses import HUNG_UP, respond
from arbima_service.logs import logger, request_id

CALLERS_ID = re.compile(r"[A-Za-z0-9._:-]{1,128}")
DRAIN_SECONDS = 10
PROBES = ("/healthz", "/readyz", "/metrics")
PLAIN = "{method} {route} {status}, {seconds:.3f} s"


class Exchange:
    """One request's messages, watched as they pass."""

    def __init__(self, headers: Headers, receive: Receive, send: Send) -> None:
        offered = headers.get("x-request-id", "")
        self.id = offered if CALLERS_ID.fullmatch(offered) else secrets.token_hex(16)
        self.status: int | None = None
        self.bytes_in = 0
        self.bytes_out = 0
        self._unread = headers.get("content-length", "0") != "0" or "transfer-encoding" in headers
        self._receive = receive
        self._send = send

    async def receive(self) -> Message:
        message = await self._receive()
        self.bytes_in += len(message.get("body", b""))
        self._unread = message.get("more_body", False)
        return message

    async def send(self, message: Message) -> None:
        if message["type"] == "http.response.start":
            self.status = message["status"]
            added = [(b"x-request-id", self.id.encode()), (b"x-content-type-options", b"nosniff")]
            return await self._send({**message, "headers": [*message.get("headers", ()), *added]})
        self.bytes_out += len(message.get("body", b""))
        if self._unread and not message.get("more_body"):
            await self._send({**message, "more_body": True})
            await self._drain()
            message = {"type": "http.response.body"}
        return await self._send(message)

    async def _drain(self) -> None:
        """Many clients read nothing until they have sent all, and would see a broken pipe for an early refusal."""
        with suppress(TimeoutError):
            async with asyncio.timeout(DRAIN_SECONDS):
                while self._unread:
                    await self.receive()


class Observer:
    def __init__(self, app: ASGIApp, metrics: Metrics, paths: set[str]) -> None:
        self._app = app
        self._metrics = metrics
        self._paths = paths

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        began = time.perf_counter()
        exchange = Exchange(Headers(scope=scope), receive, send)
        token = request_id.set(exchange.id)
        try:
            await self._app(scope, exchange.receive, exchange.send)
        except Exception:
            logger.exception("A request failed.")
            if exchange.status is None:
                await respond(internal_error())(scope, exchange.receive, exchange.send)
        finally:
            self._record(scope, exchange, time.perf_counter() - began)
            request_id.reset(token)

    def _record(self, scope: Scope, exchange: Exchange, seconds: float) -> None:
        # An unknown path is the caller's own text, as is the query.
        route = scope["path"] if scope["path"] in self._paths else "other"
        status = exchange.status or HUNG_UP
        self._metrics.count_request(route, status, seconds)
        fields = {"method": scope["method"], "route": route, "status": status, "seconds": round(seconds, 6)}
        sizes = {"bytes_in": exchange.bytes_in, "bytes_out": exchange.bytes_out}
        level = logging.DEBUG if route in PROBES and status in (200, 503) else logging.INFO
        logger.log(level, "request", extra={"fields": fields | sizes, "plain": PLAIN})
